"""What `auto` takes, and that the theory and the solver report alike."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import runupsim
from runupsim.scenario.plan_reader import read_plan

PLANE = {"model": "plane", "depth": 50, "slope": 0.02}
MAXIMA = ["gauge_max_flow_depth", "gauge_max_flow_speed", "gauge_max_momentum_flux"]


def both(wave, coast, theory="carrier_greenspan", **tables):
    scenario = {"wave": wave, "coast": coast, **tables}
    return [
        runupsim.run(scenario | {"shoreline": {"model": model}}, workers=1)
        for model in (theory, "shallow_water")
    ]


@settings(max_examples=10)
@given(st.sampled_from(["solitary", "n_wave", "sine"]), st.floats(0.03, 0.3), st.floats(80, 600))
def test_the_step_from_theory_to_solver_is_under_three_percent(model, slope, period):
    coast, wave = PLANE | {"slope": slope}, {"model": model, "period": period}
    heights = np.geomspace(1e-2, 10, 60)
    auto = {"model": "auto", "step_budget": 1}  # so that only the theory's cases are computed
    scenario = {"wave": wave, "coast": coast, "shoreline": auto, "grid": {"wave.height": heights}}
    last = runupsim.run(scenario, workers=1).runup.dropna("wave_height")[-1]
    solver = {"model": "shallow_water", "resolution": 1}
    wave["height"] = float(last.wave_height)
    solved = runupsim.run({"wave": wave, "coast": coast, "shoreline": solver})
    assert solved.runup == pytest.approx(float(last), rel=0.03)


@pytest.mark.parametrize("model", ["solitary", "n_wave", "sine"])
def test_theory_and_solver_agree_on_gauges_and_arrival(model):
    wave = {"model": model, "height": 0.1, "period": 1200}
    exact, solved = both(wave, PLANE, output={"gauges": [-500, -10, 0, 800, 2000], "steps": 2})
    assert (exact[MAXIMA].isel(gauge=0).to_array() == 0).all()
    for name in MAXIMA:
        assert exact[name].values == pytest.approx(solved[name].values, rel=0.05, abs=1e-4)
    assert exact.arrival_time == pytest.approx(float(solved.arrival_time), abs=3, nan_ok=True)
    assert np.isnan(exact.arrival_time) == (model == "sine")


def test_a_slow_wave_arrives_when_twice_its_level_is_a_twentieth_of_its_crest():
    wave = {"model": "solitary", "height": 0.01, "period": 5000}
    wall = {"model": "profile", "points": [[0, -10], [1000, -10]]}
    expected = 1000 / 98.1**0.5 - np.arccosh(40**0.5) * 5000 / (2 * np.pi)
    result = runupsim.run({"wave": wave, "coast": wall})
    assert result.arrival_time == pytest.approx(expected, abs=1)


def test_flow_past_a_small_island_is_twice_as_fast_at_its_flank():
    """As in potential flow round a cylinder."""
    island = {"model": "island", "depth": 10, "shoreline_radius": 99.9, "toe_radius": 100}
    gauges = [{"radius": 101, "angle": 90}, {"radius": 5000, "angle": 90}]
    wave = {"model": "sine", "height": 0.1, "period": 5000}
    result = runupsim.run({"wave": wave, "coast": island, "output": {"gauges": gauges}})
    near, far = result.gauge_max_flow_speed.values
    assert far == pytest.approx(float(result.incident_crest) * 0.981**0.5, rel=0.01)
    assert near / far == pytest.approx(1 + (100 / 101) ** 2, rel=0.01)


def test_gauges_and_the_crest_are_reported_whichever_model_is_taken(cli):
    bank = {"model": "profile", "points": [[-400, 2], [-250, 5], [0, 0], [2500, -50]]}
    scenario = {
        "wave": {"model": "solitary", "period": 1800},
        "coast": bank,
        "shoreline": {"model": "auto"},
        "grid": {"wave.height": [0.3, 3]},
        "output": {"gauges": [-20]},
    }
    result = runupsim.run(scenario, "bank.nc")
    assert result.method.values.tolist() == [0, 1]
    assert (result[MAXIMA].to_array() > 0).all()
    assert result.crest_level.values == pytest.approx(5)
    assert result.overtopping_volume[0] == 0 < result.overtopping_volume[1]
    assert "Gauge maxima:\n  at -20 m: depth" in cli("show", "bank.nc")[1]
    header, first, _ = cli("export", "bank.nc")[1].splitlines()
    row = dict(zip(header.split(","), first.split(","), strict=True))
    assert float(row["gauge_max_flow_depth at -20 m"]) == result.gauge_max_flow_depth[0, 0]


def test_batches_are_large_only_where_the_theory_will_do():
    def batches(low, high):
        heights = {"wave.height": {"from": low, "to": high, "count": 5000}}
        beach = {"model": "plane", "depth": 1, "slope": 0.05}
        study = {"wave": {"model": "solitary"}, "coast": beach, "shoreline": {"model": "auto"}}
        return len(read_plan(study | {"grid": heights}).tiling)

    assert batches(0.001, 0.004) == 1
    assert batches(0.001, 0.04) == 1000
