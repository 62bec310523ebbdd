"""Dikes, dunes, reefs and tides at the default settings: right, or flagged with the cause.

The expected values come from meshes 8 to 32 times finer than the coarsest.
"""

import numpy as np
import pytest
from support import has_flag

import runupsim
from runupsim.core.errors import Status
from runupsim.core.variables import raised
from runupsim.plots.selection import flag_names
from runupsim.reports.summary import summarise
from runupsim.solver.refining import FLOORS
from validation import convergence
from validation.coasts import generate

DIKE = [[-1500, 8], [-1000, 2], [-55, 2], [-45, 5], [-40, 5], [-20, 1], [0, 0], [500, -8]]
DIKE += [[5000, -50]]
DUNE = [[-2000, 15], [-800, 2], [-120, 1.5], [-70, 6], [-40, 2], [0, 0], [150, -3], [200, -1.5]]
DUNE += [[260, -4], [3000, -20], [12000, -50]]
CLIFF = [[-60, 60], [-30, 2], [0, 0], [500, -10], [5000, -100]]
REEF = [[-600, 30], [0, 0], [20, -1], [600, -1.5], [620, -0.5], [700, -30], [1200, -100]]
REEF_WALL = [[0, -2], [800, -2], [900, -60]]
PLANE = {"model": "plane", "depth": 50, "slope": 0.01}


def study(height, period, coast, *, wave="solitary", solver=(), **more):
    """Keys that are not tables go to the coast."""
    tables = {key: more.pop(key) for key in ("grid", "output", "sample", "hazard") if key in more}
    if isinstance(coast, list):
        coast = {"model": "profile", "points": coast, "manning": 0.025}
    return tables | {
        "wave": {"model": wave, "height": height, "period": period},
        "coast": coast | more,
        "shoreline": {"model": "auto", **dict(solver)},
    }


def run(*given, **more):
    return runupsim.run(study(*given, **more), workers=1)


@pytest.fixture
def summary(cli):
    def of(*given, **more):
        runupsim.run(study(*given, **more), "coast.nc", workers=1)
        return " ".join(cli("show", "coast.nc")[1].split())

    return of


@pytest.mark.parametrize(
    ("height", "period", "points", "expected"),
    [
        (5, 3600, CLIFF, {"runup": 10.628, "inundation_distance": 34.46}),
        (2, 3600, DUNE, {"runup": 4.85, "inundation_distance": 61.33, "overtopping_volume": 0}),
        (5, 3600, DUNE, {"max_flow_speed": 5.68, "max_momentum_flux": 27.4}),
        (0.3, 900, REEF, {"runup": 0.881}),
        (1, 600, REEF_WALL, {"runup": 2.62, "max_flow_speed": 0}),
    ],
    ids=["cliff", "dune holds", "dune overtopped", "reef", "reef and wall"],
)
def test_the_mesh_follows_the_coast(height, period, points, expected):
    result = run(height, period, points)
    assert {name: float(result[name]) for name in expected} == pytest.approx(expected, rel=0.05)
    assert result.flags == 0


def test_flow_on_a_dike_and_behind_it():
    result = run(1.5, 900, DIKE, water_level=1.5, output={"gauges": [-20, -200]})
    assert result.gauge_max_flow_depth.values == pytest.approx([0.437, 0.21], rel=0.03)
    assert result.gauge_max_flow_speed.values == pytest.approx([1.603, 1.108], rel=0.05)
    assert result.gauge_max_momentum_flux.values == pytest.approx([1.12, 0.16], rel=0.03)
    assert (result.gauge_max_flow_depth_error < 0.03 * result.gauge_max_flow_depth).all()
    assert result.flags == 0


def test_sea_level_rise_sends_more_water_over_a_dike(summary):
    text = summary(2, 900, DIKE, grid={"coast.water_level": [-1, 0, 1.5]})
    assert "Overtopping: 2 of 3 cases" in text
    result = runupsim.open_result("coast.nc")
    assert result.crest_level.values == pytest.approx(5)
    assert result.runup_level.values == pytest.approx(result.runup + result.coast_water_level)
    assert result.crest_water_level[0] == result.runup_level[0] < 5
    assert result.crest_water_level[2] == pytest.approx(6.5, abs=0.1)
    assert result.inundation_distance[2] == pytest.approx(1020, rel=0.02)
    for name in ("overtopping_volume", "overtopping_discharge"):
        assert 0 == result[name][0] < result[name][1] < result[name][2]


@pytest.mark.parametrize("height", [2, 3])
def test_the_overtopping_volume_is_the_water_behind_the_crest(height):
    output = {"snapshots": [6000], "x": {"from": -1500, "to": -40, "count": 5841}}
    result = run(height, 900, DIKE, output=output, solver={"resolution": 2})
    held = (result.surface[0] - result.bed).fillna(0).integrate("x")
    assert result.overtopping_volume == pytest.approx(float(held), rel=0.01)


def test_overtopping_is_measured_where_it_is_asked_for():
    polder = {"solver": {"crest": -500, "resolution": 2}, "water_level": 1.5}
    there, first = run(2, 900, DIKE, **polder), run(2, 900, DIKE, water_level=1.5)
    assert there.crest_level == pytest.approx(2)
    assert 0.3 < there.overtopping_volume / first.overtopping_volume < 1
    assert run(2, 900, DIKE, solver={"crest": -9000}).status != 0


def test_what_has_not_settled_is_flagged_and_named(summary):
    """With no friction, a thin jet runs further up the dune on every finer mesh."""
    text = summary(1, 1200, DUNE, wave="n_wave", manning=0, solver={"step_budget": 5e7})
    result = runupsim.open_result("coast.nc")
    assert has_flag(result, "not_converged")
    assert "Not settled on the finest mesh tried: runup (1 case)" in text
    assert result.runup_error > 0.03 * result.runup


def test_a_bore_from_a_long_shelf_is_refined():
    shelf = [[-500, 25], [0, 0], [600, -30], [60000, -30]]
    result = run(0.4, 1200, shelf, wave="n_wave", solver={"step_budget": 3e8})
    assert result.runup == pytest.approx(1.936, rel=0.03)


def test_a_tighter_tolerance_takes_a_finer_mesh():
    result = run(1, 900, PLANE, grid={"shoreline.tolerance": [0.1, 0.01]})
    assert result.resolution[0] < result.resolution[1]
    assert result.runup_error[1] < 0.01 * result.runup[1]


def test_an_end_time_before_the_peak_is_flagged():
    coast = PLANE | {"slope": 0.005, "manning": 0.025}
    result = run(2, 900, coast, grid={"shoreline.end_time": [600, 6000]})
    assert has_flag(result, "cut_short").values.tolist() == [True, False]
    assert result.runup[1] == pytest.approx(5.25, rel=0.02)


def test_places_stay_on_the_ground_as_the_tide_moves():
    tides, x = {"coast.water_level": [-1, 0, 1.5]}, [-200.0, 500]
    output = {"gauges": [-200], "origin": "datum", "snapshots": [0], "x": x}
    result = run(1, 900, PLANE, manning=0.025, grid=tides, output=output)
    assert result.gauge_max_flow_depth[1:, 0].values == pytest.approx([1.15, 2.35], rel=0.02)
    assert (result.bed + result.coast_water_level).values == pytest.approx(np.tile([2, -5], (3, 1)))
    assert result.inundation_distance.values == pytest.approx(100 * result.runup_level, abs=1)
    assert "datum's shoreline" in result.inundation_distance.long_name


def test_drowned_land_is_flagged_unless_it_is_extended():
    beach, tides = [[-100, 2], [0, 0], [2500, -50]], {"coast.water_level": [1.9, 2.1, 3]}
    short = run(1, 900, beach, manning=0, grid=tides)
    assert has_flag(short, "land_end_reached").all()
    assert has_flag(short, "land_drowned").values.tolist() == [False, True, True]
    extended = run(1, 900, beach, manning=0, grid=tides, extend_land=True)
    assert extended.runup[2] == pytest.approx(2.97, rel=0.02)
    assert extended.inundation_distance[2] == pytest.approx(148.5, rel=0.02)
    assert not extended.flags.any()


def test_a_dike_under_the_tide_is_flagged():
    assert has_flag(run(0.5, 900, DIKE, water_level=5.2, solver={"resolution": 1}), "land_drowned")


def test_a_wave_too_high_for_its_depth_is_flagged():
    grid, coast = {"wave.height": [5, 9]}, PLANE | {"depth": 10, "manning": 0.025}
    result = run(1, 900, coast, grid=grid, solver={"resolution": 0.5})
    assert has_flag(result, "breaks_at_entry").values.tolist() == [False, True]


def test_a_record_shoaled_past_breaking_is_flagged():
    time = np.linspace(0, 3600, 200)
    record = {"time [s]": time, "level [m]": np.sin(time / 573) ** 3}
    result = runupsim.run(
        {
            "wave": {"model": "record", "data": record, "depth": 5000, "detide": False},
            "coast": {"model": "plane", "slope": 0.1},
            "grid": {"coast.depth": [10, 200]},
        }
    )
    assert has_flag(result, "shoaled_past_breaking").values.tolist() == [True, False]


def test_a_bad_sounding_is_warned_of_and_does_no_harm(summary):
    points = [[0, 20], [500, 0], [1000, -10], [1001, -100], [1002, -10], [3000, -40]]
    assert "warning: the profile has 1 lone spike" in summary(2, 300, points, manning=0)
    assert runupsim.open_result("coast.nc").runup == pytest.approx(7.95, rel=0.02)


def test_friction_leaves_a_rundown_and_a_backwash():
    """A film stays on the beach, and the sea's edge is read below it."""
    result = run(1, 1800, PLANE | {"slope": 0.05}, wave="n_wave", grid={"coast.manning": [0, 0.01]})
    for name in ("rundown", "backwash_speed"):
        assert result[name][1] == pytest.approx(float(result[name][0]), rel=0.1)


@pytest.mark.parametrize("seed", range(2000, 2032))
def test_generated_coasts_agree_with_a_finer_mesh_or_are_flagged(seed):
    """With a budget that keeps this quick. `validation` runs 300 with the usual one."""
    result, _ = convergence.solved(seed, step_budget=3e7)
    if result.status or result.flags:
        assert flag_names(result) == "not_converged" or result.status == Status.OVER_BUDGET
    else:
        finer, _ = convergence.solved(seed, resolution=2 * float(result.resolution))
        assert not convergence.misses(result, finer)


def test_a_flux_that_grows_from_mesh_to_mesh_is_not_taken_as_settled():
    result, _ = convergence.solved(134)
    assert not convergence.misses(result, convergence.solved(134, resolution=16)[0])


def test_a_bore_that_meets_a_cliff_does_not_overshoot():
    """The reflected bore leaves the water level between the cliff and the shoreline."""
    cliff = [[-540, 25], [-40, 15], [-35, 1.4], [-10, 0], [1120, -8.6], [7000, -38.6]]
    result = run(2.6, 580, cliff, grid={"shoreline.resolution": [1, 4]})
    assert result.runup.values == pytest.approx(result.max_flow_depth.values, rel=0.02)


def test_settling_the_runup_alone_leaves_out_what_has_not_settled(tmp_path):
    whole, _ = convergence.solved(1)
    scenario = generate(1)
    scenario["shoreline"]["settle"] = "runup"
    quick = runupsim.run(scenario, output=tmp_path / "quick.nc").squeeze("gauge")
    assert quick.resolution < whole.resolution
    assert not quick.flags
    withheld = raised(quick.unsettled, int(quick.unsettled))
    assert "uprush_speed" in withheld
    for name in FLOORS:
        assert np.isnan(quick[name]) == (name in withheld)
    for name in ("runup", "inundation_distance", "gauge_max_flow_depth", "overtopping_volume"):
        assert quick[name] == pytest.approx(float(whole[name]), rel=0.03)
    assert 'settle = "all"' in " ".join(summarise(tmp_path / "quick.nc")[0].split())
