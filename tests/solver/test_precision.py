"""Single precision, which error control uses for waves that are high enough."""

import numpy as np
import pytest

import runupsim
from runupsim.solver.flume import Flume, Forcing
from runupsim.solver.mesh import lay_bed
from runupsim.solver.refining import FLOORS
from validation import convergence


def test_a_rise_too_slow_to_show_in_one_step_is_kept():
    faces = np.linspace(0, 1, 201)
    mesh = lay_bed(faces, faces[[0, -1]], np.full(2, -1.0))
    mesh.sill[0] = np.inf
    rising = Forcing(np.array([0, 1e-4]), 0, 100)  # 9e-9 a step, where the depth rounds by 6e-8
    flume = Flume(mesh, np.ones(200), rising, wet=1e-5, deep=0.01, single=True)
    while not flume.advance(110)[1]:
        assert flume.step > 0
    assert flume.depth - 1 == pytest.approx(2e-4, rel=0.01)
    assert flume.volume - 1 == pytest.approx(flume.gained, rel=1e-6)


@pytest.mark.parametrize(
    ("wave", "height", "allowed"),
    [("solitary", 0.26, 3e-3), ("sine", 0.26, 3e-3), ("n_wave", 1, 3e-3), ("n_wave", 0.05, 1e-9)],
)
def test_refining_ends_at_the_answer_of_double_precision(wave, height, allowed):
    """A fixed mesh always has double precision, and so has the low wave."""
    scenario = {
        "wave": {"model": wave, "height": height, "period": 600},
        "coast": {"model": "plane", "depth": 50, "slope": 0.05},
        "shoreline": {"model": "shallow_water"},
    }
    refined = runupsim.run(scenario)
    fixed = runupsim.run(scenario, overrides={"shoreline.resolution": float(refined.resolution)})
    for name in FLOORS.keys() & refined.keys():
        near_zero = allowed * (600 if name.endswith("time") else height)
        expected = pytest.approx(float(fixed[name]), rel=allowed, abs=near_zero, nan_ok=True)
        assert float(refined[name]) == expected, name


def test_rounding_does_not_move_the_flood_behind_a_wall():
    """The runup is the wall's top, and the ground behind reaches that level just past the flood."""
    refined, _ = convergence.solved(281)
    fixed, _ = convergence.solved(281, resolution=float(refined.resolution))
    assert refined.inundation_distance == pytest.approx(float(fixed.inundation_distance), rel=1e-3)
