"""The dispersive solver against closed forms, the theory and flumes, and its flags."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq
from support import has_flag

import runupsim
from runupsim.solver.flume import Flume, Forcing
from runupsim.solver.mesh import lay_bed
from validation import convergence, flumes

BEACH = {"model": "plane", "depth": 1, "slope": 1 / 19.85}


def run(wave, coast=BEACH, model="boussinesq", **settings):
    tables = {key: settings.pop(key) for key in ("output", "grid") if key in settings}
    shoreline = {"model": model, **settings}
    scenario = {"gravity": 1, "wave": wave, "coast": coast, "shoreline": shoreline, **tables}
    return runupsim.run(scenario, workers=1)


def channel(length, cell, forcing):
    """Unit depth, with a wall at x = 0."""
    faces = np.linspace(0, length, round(length / cell) + 1)
    mesh = lay_bed(faces, faces[[0, -1]], np.full(2, -1.0))
    mesh.sill[0] = np.inf
    flume = Flume(mesh, np.ones(len(faces) - 1), forcing, wet=1e-6, deep=0.1, dispersive=True)
    return flume, 0.5 * (faces[1:] + faces[:-1])


def advance(flume, until):
    while not flume.advance(until)[1]:
        assert flume.step > 0


@pytest.mark.parametrize("height", [0.05, 0.2, 0.5])
def test_a_solitary_wave_keeps_its_height_over_200_depths(height):
    flat = {"model": "profile", "points": [[0, 0], [5, -1], [260, -1]]}
    wave, end = {"model": "solitary", "height": height}, 225 / (1 + height) ** 0.5
    result = run(wave, flat, resolution=1.5, lead_in=0, end_time=end, output={"gauges": [250, 50]})
    assert result.gauge_max_flow_depth.values - 1 == pytest.approx(height, rel=0.005)
    first, last = result.time[result.gauge_level.argmax("step")].values
    assert 200 / (last - first) == pytest.approx((1 + height) ** 0.5, rel=0.01)


@pytest.mark.parametrize("number", [0.5, 1, 2, 3])
def test_the_phase_speed_is_airys(number):
    """A standing wave between walls swings at the frequency of its wavenumber."""
    flume, x = channel(40 * np.pi / number, 0.05 / number, Forcing())
    flume.depth[:] += 1e-6 * np.cos(number * x)
    omega = (number * np.tanh(number)) ** 0.5
    times, levels = [], []
    for time in np.linspace(0, 1.5 * 2 * np.pi / omega, 200):
        advance(flume, time)
        times.append(flume.time)
        levels.append(flume.depth[0] - 1)
    third = brentq(np.interp, times[140], times[-1], args=(times, levels))
    assert 2.5 * np.pi / third == pytest.approx(omega, rel=0.02)


def test_a_short_periodic_wave_enters_at_its_height():
    cycle = 2 * np.pi / np.tanh(1) ** 0.5
    levels = 1e-4 * np.sin(np.linspace(0, 2 * np.pi, 257))
    flume, x = channel(200, 0.1, Forcing(levels, 0.0, cycle / 256, cycle, 5 * cycle))
    advance(flume, 150)
    assert np.abs(flume.depth[x > 170] - 1).max() == pytest.approx(1e-4, rel=0.01)


def test_a_solitary_wave_climbs_a_wall_as_su_and_mirie_found():
    wall = {"model": "profile", "points": [[0, -1], [30, -1]]}
    result = run({"model": "solitary", "height": 0.2}, wall, resolution=2)
    assert result.runup == pytest.approx(2 * 0.2 + 0.2**2 / 2 + 0.75 * 0.2**3, rel=0.01)


@pytest.mark.parametrize(
    ("wave", "coast"),
    [
        ({"model": "solitary", "height": 0.002}, BEACH),
        ({"model": "n_wave", "height": 0.001}, BEACH),
        ({"model": "sine", "height": 0.002, "period": 100}, BEACH),
        (
            {"model": "solitary", "height": 0.001},
            {"model": "profile", "points": [[0, -0.2], [8, -0.3], [8, -0.8], [20, -1]]},
        ),
    ],
    ids=["solitary", "n_wave", "sine", "wall and step"],
)
def test_low_waves_follow_the_theory(wave, coast):
    exact = float(run(wave, coast, "linear").runup)
    assert run(wave, coast, resolution=1).runup == pytest.approx(exact, rel=0.02)


@settings(max_examples=8)
@given(st.floats(0.02, 0.6), st.floats(0.05, 2), st.floats(0.1, 1000))
def test_similar_cases_have_similar_answers(height, slope, depth):
    wave, coast = {"model": "solitary", "relative_height": height}, BEACH | {"slope": slope}
    small, large = run(wave, coast, resolution=0.25, grid={"coast.depth": [1, 1 + depth]}).runup
    assert large == pytest.approx(float(small) * (1 + depth), rel=0.01)


@pytest.mark.parametrize(
    ("flume", "limits"),
    [(flumes.sriram, 0.1), (flumes.grilli, 0.1), (flumes.matsuyama, [0.15] * 3 + [0.25] * 2)],
)
def test_first_crests_in_flumes(data, flume, limits):
    """On one mesh, to be quick. Shallow water is far too low there, and says so."""
    flume = flume()
    assert (np.abs(flume.errors(flume.run("boussinesq", resolution=1))) < limits).all()
    plain = flume.run("shallow_water", resolution=0.5)
    assert flume.errors(plain).min() < -0.2
    assert has_flag(plain, "dispersive")


@pytest.mark.parametrize("seed", [1003, 1005, 1006, 1009, 1024, 1025])
def test_on_generated_coasts_unflagged_shallow_water_agrees(seed):
    plain, _ = convergence.solved(seed, resolution=1)
    dispersive, _ = convergence.solved(seed, model="boussinesq", resolution=1)
    assert plain.flags == dispersive.status == 0
    assert max(convergence.errors(plain, dispersive).values()) < 0.1


def test_auto_takes_the_cheapest_valid_model():
    grid = {"wave.height": [0.002, 0.02, 0.2]}
    result = run({"model": "solitary"}, BEACH | {"slope": 0.04}, "auto", resolution=0.5, grid=grid)
    assert result.method.values.tolist() == [0, 1, 2]
    assert not result.flags.any()


def test_auto_keeps_a_flag_when_no_model_is_valid():
    steep, settings = BEACH | {"slope": 1}, {"resolution": 0.3, "end_time": 60}
    short = run({"model": "sine", "height": 0.01, "period": 3}, steep, "auto", **settings)
    assert short.method == 2
    assert has_flag(short, "too_deep")
    wave, shelf = {"model": "solitary", "height": 0.1, "period": 60}, [[0, -1], [900, -1]]
    coast = {"model": "profile", "points": shelf}
    dear = run(wave, coast, "auto", resolution=1, step_budget=2e7)
    assert dear.method == 1
    assert has_flag(dear, "dispersive")


def test_a_low_pulse_that_spreads_over_a_long_shelf_is_flagged_in_the_theory():
    wave = {"model": "solitary", "height": 1e-5, "period": 40}
    for length, spreads in ((10, False), (300, True)):
        coast = {"model": "profile", "points": [[0, -1], [length, -1]]}
        exact = run(wave, coast, "linear")
        assert has_flag(exact, "dispersive") == spreads
        assert (run(wave, coast, resolution=1).runup < 0.95 * exact.runup) == spreads


def test_the_lee_of_an_island_is_flagged_before_the_front_breaks():
    cone = {"model": "island", "depth": 0.32, "shoreline_radius": 2.32, "toe_radius": 3.6}
    grid = {"wave.relative_height": [0.02, 0.091]}
    result = run({"model": "solitary"}, cone, "auto", grid=grid)
    assert result.flags[0] == 0
    assert has_flag(result, "steepens")[1]
