import tomllib
from pathlib import Path

import numpy as np
import pytest
from scipy.special import j0, j1
from seas import small_grid, study
from support import has_flag, scenario, write

import runupsim
from runupsim.core.ground import with_crest

DIKE = tomllib.loads((Path(__file__).parents[2] / "scenarios/dike.toml").read_text())
SINE = {"model": "sine", "period": 600}


def gain(period, slope, depth=50):
    """Keller and Keller's runup over the amplitude."""
    phase = 4 * np.pi / period * depth / slope / np.sqrt(9.81 * depth)
    return 2 / np.hypot(j0(phase), j1(phase))


def test_the_height_for_a_runup_is_the_closed_forms(cli):
    given = {
        "wave": SINE,
        "coast": {"model": "plane", "depth": 50},
        "grid": {"coast.slope": {"from": 0.01, "to": 0.1, "count": 200}},
        "find": {"vary": "wave.height", "between": [0.01, "5 m"], "runup": "150 cm"},
    }
    result = runupsim.run(given, "r.nc")
    np.testing.assert_allclose(result.wave_height, 3 / gain(600, result.coast_slope), rtol=1e-3)
    np.testing.assert_allclose(result.runup, 1.5, rtol=1e-3)
    assert "wave_height: 0." in cli("show", "r.nc")[1]
    assert runupsim.plot(result).axes[0].get_ylabel() == "wave height (m)"


def test_a_root_that_is_not_linear_and_a_target_for_each_row(cli):
    write("place,wave.height,deposit (cm)\nA,1,200\nB,1,300\nC,1,5000\nD,1,\n", "c.csv")
    given = {
        "wave": SINE,
        "coast": {"model": "plane", "depth": 50},
        "cases": {"file": "c.csv"},
        "find": {"vary": "coast.slope", "between": ["1:500", "1:20"], "runup": "deposit"},
    }
    result = runupsim.run(given, "r.nc")
    np.testing.assert_allclose(gain(600, result.coast_slope[:2]) / 2, [2, 3], rtol=1e-3)
    assert result.status.values.tolist() == [0, 0, 3, 3]
    assert result.coast_slope[2:].isnull().all()
    said = " ".join(cli("show", "r.nc")[1].split())
    assert (
        "1 case (C): no coast_slope from 0.002 to 0.05 gives the target: runup stays below" in said
    )


def test_several_solutions_and_a_leap_are_flagged(plug):
    class Bumpy(runupsim.Shoreline):
        """A hump and a step."""

        name = "bumpy"
        outputs = (runupsim.Output("runup", "m", "hump"), runupsim.Output("step_up", "m", "step"))

        def respond(self, arrival):
            h = arrival.signal.crest
            return runupsim.Response(len(h), runup=h * (1 - h), step_up=1.0 * (h > 0.3))

    plug(Bumpy)
    given = scenario(
        '[shoreline]\nmodel = "bumpy"\n[find]\nvary = "wave.height"\nbetween = [0.05, 0.75]'
    )
    hump, step = (
        runupsim.run(given, overrides=o) for o in ({"find.runup": 0.21}, {"find.step_up": 0.5})
    )
    assert [hump.wave_height, step.wave_height] == pytest.approx([0.3, 0.3], rel=1e-3)
    assert has_flag(hump, "several_solutions") and not has_flag(hump, "target_jumped")
    assert has_flag(step, "target_jumped") and not has_flag(step, "several_solutions")


def test_the_crest_at_which_overtopping_just_stops():
    dike = DIKE | {"grid": {"coast.water_level": [2.0]}, "output": None}
    dike["shoreline"] = {"model": "shallow_water", "resolution": 1}
    find = {"vary": "coast.crest_level", "between": [4, 9], "points": 3, "tolerance": 1e-3}
    result = runupsim.run(dike | {"find": find | {"overtopping_volume": 0}}).squeeze()
    crest = result.coast_crest_level.item()
    assert (result.overtopping_volume, result.flags) == (0, 0)
    assert result.crest_level == pytest.approx(crest)
    dike["grid"]["coast.crest_level"] = [crest - 0.02, crest + 0.02, 9]
    near = runupsim.run(dike).squeeze()
    assert (near.overtopping_volume > 0).values.tolist() == [True, False, False]
    assert near.runup_level[2] == pytest.approx(crest, rel=0.02)
    held = find | {"between": [8, 9], "overtopping_volume": 0}
    assert "stays at it" in runupsim.run(dike | {"grid": None, "find": held}).reason.values[1]


def test_raising_a_crest_leaves_the_beach_and_the_polder():
    x, z = (
        np.array([-900, -500, -55, -45, -40, -20, 0, 500.0]),
        np.array([8, 1, 2, 5, 5, 1, 0, -8.0]),
    )
    places = [-700, -200, -55, -50, -42, -32.5, -25, -10, 100]
    lift = np.interp(places, *with_crest(x, z, 7)) - np.interp(places, x, z)
    assert lift == pytest.approx([0, 0, 0, 1, 2, 1, 0, 0, 0])
    for ground, level, words in ((z, 1.5, "stand above"), (np.sort(z)[::-1], 7, "no crest")):
        with pytest.raises(runupsim.InputError, match=words):
            with_crest(x, ground, level)


def test_the_sea_level_rise_that_floods_each_site(tmp_path):
    find = {"vary": "coast.sea_level_rise", "between": [0, 4], "runup_level": 4, "points": 2}
    given = study(small_grid(tmp_path / "grid.nc"), find=find)
    result = runupsim.run(given)
    np.testing.assert_allclose(result.runup_level, 4, rtol=5e-3)
    with pytest.raises(runupsim.InputError, match="share one ocean"):
        runupsim.run(given, overrides={"find.vary": "wave.magnitude", "find.between": [7, 8]})


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("between = [1, 2]\nrunup = 1", "find.vary is missing"),
        ('vary = "wave.height"\nrunup = 1', "two ends"),
        ('vary = "wave.hieght"\nbetween = [1, 2]\nrunup = 1', 'Did you mean "height"'),
        ('vary = "height"\nbetween = [1, 2]\nrunup = 1', "find.vary"),
        ('vary = "wave.height"\nbetween = [1, -2]\nrunup = 1', "find.between"),
        ('vary = "wave.height"\nbetween = [0, 2]\nrunup = 1', "find.between"),
        ('vary = "wave.height"\nbetween = [1, 2]', "one output"),
        ('vary = "wave.height"\nbetween = [1, 2]\nrunnup = 1', 'Did you mean "runup"'),
        ('vary = "wave.height"\nbetween = [1, 2]\nrunup = "high"', "find.runup"),
        (
            'vary = "coast.depth"\nbetween = [1, 2]\nrunup = 1\n[grid]\n"coast.depth" = [1]',
            "elsewhere",
        ),
    ],
)
def test_a_bad_question_says_why(text, words):
    with pytest.raises(runupsim.InputError, match=words):
        runupsim.run(scenario(f"[find]\n{text}"))
