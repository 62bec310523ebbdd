import os
from pathlib import Path

import numpy as np
import pytest
from seas import hazard_study, law, quake, small_grid, study, write_fault
from support import has_flag, scenario

import runupsim
from runupsim.ocean.crossing import Crossing, handover_in
from runupsim.ocean.summation import SiteWaves
from runupsim.reports.summary import summarise
from runupsim.scenario.plan_reader import read_plan


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("fault")


@pytest.fixture(scope="module")
def budgeted(folder):
    return runupsim.run(hazard_study(folder, budget=40), folder / "budget.nc", workers=1)


def exceeding(magnitude, low, high, b):
    return (10 ** (-b * (magnitude - low)) - 10 ** (-b * (high - low))) / (
        1 - 10 ** (b * (low - high))
    )


@pytest.mark.parametrize("ocean", [{"duration": "40 min"}, {}])
def test_the_sum_of_the_subfaults_is_the_events_own_ocean_run(folder, ocean):
    given = hazard_study(folder) | {"propagator": {"model": "ocean", **ocean}}
    runs = read_plan(given).sites.runs
    assert (runs.summed, len(runs)) == (True, 6)
    units = [runs.crossing(i).run() for i in range(6)]
    for case in (0, 7):
        chain = runs.chain({"case": case})
        own = chain.crossing().run()
        for site in range(3):
            waves = SiteWaves([handover_in(unit, site) for unit in units], chain.waves[0].slips())
            (summed,), alone = waves.of([0]), handover_in(own, site)
            assert np.abs(summed.level - alone.level).max() < 1e-4 * alone.level.max()
            assert summed.uplift == pytest.approx(alone.uplift, abs=1e-6)


@pytest.mark.parametrize("method", ["sobol", "random"])
def test_the_samples_rates_are_gutenberg_and_richters(method):
    """On a wave's height, which then stands for the magnitude."""
    b = {"values": [0.8, 1.2], "weights": [0.3, 0.7]}
    high = {"values": [8.5, 9.2], "weights": [0.5, 0.5]}
    given = {
        "wave": {"model": "solitary", "period": 900},
        "coast": {"model": "plane", "depth": 4000, "slope": 0.1},
        "sample": {"count": 4000, "method": method, "wave.height": law(low=7.5, high=high, b=b)},
        "hazard": {"rate": 0.1, "variable": "incident_crest", "levels": [7.6, 8, 8.4, 9]},
    }
    result = runupsim.run(given)
    assert (result.wave_height > 8.8).mean() > 0.2
    mixes = [(high, b) for high in (8.5, 9.2) for b in (0.8, 1.2)]
    exact = 0.1 * np.maximum([exceeding(result.level.values, 7.5, *mix) for mix in mixes], 0)
    assert (abs(result.exceedance_rate - exact) <= 3 * result.exceedance_rate_error).all()
    mean = np.array([0.15, 0.35, 0.15, 0.35]) @ exact
    assert result.mean_exceedance_rate.values == pytest.approx(mean, rel=0.1)
    again = runupsim.hazard(result, rate=0.2, variable="incident_crest", levels=result.level.values)
    np.testing.assert_allclose(again.mean_exceedance_rate, 2 * result.mean_exceedance_rate)


def test_a_budget_comes_near_solving_every_event(folder, budgeted):
    every = runupsim.run(hazard_study(folder))
    solved = budgeted.solved == 1
    assert solved.sum("case").values.tolist() == [40] * 3
    assert (has_flag(budgeted, "estimated") == ~solved).all()
    np.testing.assert_allclose(budgeted.runup.where(solved), every.runup.where(solved), rtol=1e-9)
    assert np.median(abs(budgeted.runup / every.runup - 1)) < 0.1
    np.testing.assert_allclose(budgeted.return_level, every.return_level, rtol=0.08)
    assert (budgeted.return_level_low <= every.return_level).all()
    assert (budgeted.return_level_high >= every.return_level).all()
    assert (budgeted.exceedance_rate_error[:, 1] > every.exceedance_rate_error[:, 1]).any()
    again = runupsim.hazard(budgeted, rate=0.1, return_periods=[100, 300])
    np.testing.assert_array_equal(again.return_level, budgeted.return_level)
    said = " ".join(summarise(folder / "budget.nc")[0].split())
    assert "hazard.sigma is not set" in said
    assert "sigma = 0.6" in said


def test_the_design_event_gives_its_level_when_run_alone(folder, budgeted):
    at = budgeted.isel(site=1, return_period=1)
    assert at.design_level == pytest.approx(at.return_level.item(), rel=0.02)
    alone = runupsim.run(hazard_study(folder), overrides={"sample.only": int(at.design_event)})
    assert alone.runup[1].item() == pytest.approx(at.design_level.item(), rel=1e-3)
    assert "ocean_max_level" in alone
    ours, own = (r.offshore_level.dropna("offshore_step") for r in (at, alone.isel(site=1, case=0)))
    np.testing.assert_allclose(ours, own, atol=1e-3)
    for name in ("magnitude_share", "subfault_share"):
        assert at[name].sum() == pytest.approx(1)
    assert (budgeted.mean_magnitude[:, 1] > budgeted.mean_magnitude[:, 0]).all()
    # A site's own stretch of the fault counts most.
    lat = (budgeted.subfault_share * budgeted.subfault_lat.mean("subfault_corner")).sum("subfault")
    assert (np.diff(lat[np.argsort(budgeted.site_lat.values), 0]) > 0).all()


def test_a_second_study_takes_its_oceans_from_the_cache(folder, budgeted, monkeypatch):
    runs, original = [], Crossing.run
    monkeypatch.setattr(Crossing, "run", lambda self: runs.append(self) or original(self))
    small = hazard_study(folder, count=7)
    first = runupsim.run(small, overrides={"sample.seed": 3}, workers=1)
    assert not runs
    for path in Path(os.environ["RUNUPSIM_CACHE"]).rglob("2.npz"):
        path.write_bytes(path.read_bytes()[:100])
    assert runupsim.run(small, overrides={"sample.seed": 3}, workers=1).runup.equals(first.runup)
    assert len(runs) == 1
    runupsim.run(small, overrides={"wave.smoothing": False}, workers=1)
    assert len(runs) == 7


def test_several_faults_with_their_rates_a_tide_record_and_a_risen_sea(folder):
    time = 3600.0 * np.arange(24 * 30)
    levels = np.column_stack([time, 3 + np.sin(2 * np.pi * time / 44712)])
    np.savetxt(folder / "tide.csv", levels, "%.4f", ",", header="time (s),level (m)", comments="")
    given = hazard_study(folder, count=400, budget=20, rate=None, variable="runup_level")
    far = write_fault(folder / "far.csv", along=2, down=1, east=170)
    faults = [given.pop("wave") | {"label": "near"}, far | {"label": "far"}]
    given["sample"] |= {
        "wave": {"distribution": "choice", "values": faults, "rates": [0.02, 0.08]},
        "wave.magnitude": law(high=[8.0, 7.5]),
        "coast.water_level": {"distribution": "record", "file": folder / "tide.csv"},
    }
    result = runupsim.run(given | {"grid": {"coast.sea_level_rise": [0, 1]}})
    far = result.wave == "far"
    assert float(result.event_weight.where(far).sum()) / 400 == pytest.approx(0.8, rel=0.05)
    assert result.wave_magnitude[far].max() < 7.5 < result.wave_magnitude[~far].max()
    tide = result.coast_water_level
    assert [tide.mean(), tide.std(), tide.max()] == pytest.approx([0, 0.707, 1], abs=0.02)
    rise = result.runup_level - result.runup + result.coast_uplift - tide
    np.testing.assert_allclose(rise - result.coast_sea_level_rise, 0, atol=1e-9)
    assert result.return_level.diff("coast_sea_level_rise").mean() == pytest.approx(1, abs=0.25)
    assert result.sizes["subfault"] == 8


def test_a_catalogue_of_slip_files_with_a_budget(tmp_path):
    rows = ["wave.file,rate"]
    for i in range(24):
        (tmp_path / f"{i}.csv").write_text(
            "lon,lat,depth (km),length (km),width (km),strike,dip,rake,slip (m)\n"
            f"0.8,0,15,80,40,180,15,90,{1 + i / 4}\n"
        )
        rows.append(f"{tmp_path}/{i}.csv,0.001")
    (tmp_path / "events.csv").write_text("\n".join(rows))
    given = study(
        small_grid(tmp_path / "grid.nc"),
        wave={"model": "earthquake", "reference": "centroid"},
        cases={"file": tmp_path / "events.csv"},
        hazard={"rate": "rate", "return_periods": [200], "budget": 20},
    )
    result = runupsim.run(given)
    assert (result.solved.sum("case") == 20).all()
    np.testing.assert_allclose(result.return_level[:, 0], result.runup[:, -5], rtol=0.01)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"sample.wave.magnitude": law(high=[8, 9])}, "a value for each fault"),
        ({"sample.wave.magnitude": law(b={"values": [1, 2], "weights": [1, 1]})}, "add up to 1"),
        ({"sample.wave.magnitude": law(high=11)}, "at most 10"),
        ({"sample.wave.magnitude": law(high=6.5)}, "low must be less"),
        ({"sample.only": 300}, "from 0 to 299"),
        ({"hazard.budget": 3}, "hazard.budget"),
        ({"hazard.budget": 50, "output.series": True}, "stores no series"),
        ({"sample.coast.water_level": {"distribution": "record", "file": "no.csv"}}, "no.csv"),
    ],
)
def test_what_cannot_be_done_says_why(folder, changes, words):
    with pytest.raises(runupsim.InputError, match=words):
        runupsim.run(hazard_study(folder), overrides=changes)


def test_a_budget_needs_sites_and_weights_are_warned_of(folder):
    sample = (
        '[sample]\ncount = 9\n"wave.height" = {distribution = "uniform", low = 0.01, high = 0.02}'
    )
    with pytest.raises(runupsim.InputError, match="coast of many sites"):
        runupsim.run(scenario(f"{sample}\n[hazard]\nrate = 1\nlevels = [1]\nbudget = 20"))
    plan = read_plan(hazard_study(folder, count=2) | {"wave": quake(), "hazard": None})
    assert any("not equally likely" in note for note in plan.notes)
