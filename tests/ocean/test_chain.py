from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from seas import KM, margin, quake, small_grid, study, write_grid
from support import has_flag

import runupsim
from runupsim.testing import check_model
from validation import earthquakes


@pytest.fixture
def grid(tmp_path):
    return small_grid(tmp_path / "grid.nc")


class Ridge(runupsim.Source):
    """A ridge of water along a meridian."""

    name = "ridge"
    validity = "Tests."
    example = {"height": 1}
    height = runupsim.Number("m", "its height")

    def displace(self, seabed):
        lon, _ = seabed.centres()
        return runupsim.Displacement(self.height[0] * np.exp(-(((lon / KM - 90) / 25) ** 2)))


class Swell(runupsim.Ocean):
    """The same westward pulse everywhere. It logs each run in a file."""

    name = "swell"
    validity = "Tests."
    log = runupsim.File("the log")

    def propagate(self, seabed, displacements, lon, lat, gravity):
        with self.log.open("a") as file:
            file.write("run\n")
        time = np.arange(0.0, 2000, 5)
        crest = displacements[0].surface.max()
        level = crest / np.cosh((time - 1000) / 100) ** 2 * np.ones((len(lon), 1))
        east = -np.sqrt(gravity * 100) * level
        return runupsim.OceanWaves(time=time, level=level, east=east, north=0 * level)


@pytest.fixture
def swell(plug, grid, tmp_path):
    plug(Ridge, Swell)
    (log := tmp_path / "log").touch()
    ocean = {"model": "swell", "log": str(log)}
    return study(grid, wave={"model": "ridge", "height": 1}, propagator=ocean), log


@pytest.mark.parametrize(
    ("turn", "middle", "width", "height", "manning"),
    [(0, 90, 20, 1.0, 0.025), (30, 70, 15, -0.5, 0.0), (0, 12, 8, 0.5, 0.025)],
)
def test_a_uniform_coast_gives_the_runup_of_its_profile(
    tmp_path, turn, middle, width, height, manning
):
    cos, sin = np.cos(np.radians(turn)), np.sin(np.radians(turn))

    def lift(km):
        return height * np.exp(-(((km - middle) / width) ** 2))

    x, y = KM * np.arange(-150.25, 300, 0.75), KM * np.arange(-300, 300, 0.75 if turn else 3)
    files = [
        write_grid(tmp_path / name, x, y, lambda x, y, f=f: f((x * cos + 0.9933 * y * sin) / KM))
        for name, f in (("bed.nc", margin), ("lift.nc", lift))
    ]
    (tmp_path / "site.csv").write_text("name,lon,lat\nhere,0,0\n")
    coast = {"file": files[0], "sites": tmp_path / "site.csv", "manning": manning}
    shoreline = {"model": "shallow_water", "resolution": 2}
    whole = runupsim.run(
        {
            "wave": {"model": "sea_surface", "file": files[1]},
            "coast": {"model": "coastline", **coast},
            "propagator": {"model": "ocean", "duration": "35 min"},
            "shoreline": shoreline,
        }
    )
    km, corners = np.arange(0, 200, 0.25), np.array([-30, 0, 15, 50, 200])
    points = np.c_[1000 * corners, margin(corners)].tolist()
    line = runupsim.run(
        {
            "wave": {"model": "initial_surface", "data": {"x": 1000 * km, "level": lift(km)}},
            "coast": {"model": "profile", "points": points, "manning": manning},
            "shoreline": shoreline,
        }
    )
    assert whole["runup"].item() == pytest.approx(line["runup"].item(), rel=0.03)
    assert whole["runup_time"].item() == pytest.approx(line["runup_time"].item(), rel=0.03)


def test_a_coast_that_sinks_slowly_is_flooded_to_the_level_of_the_sea(grid, tmp_path):
    x = np.arange(-60, 220, 4)
    sinking = np.tile(-np.exp(-((x / 40) ** 2)), (2, 1))
    header = "\n".join(map(str, [len(x), 2, 2, KM * x[0], -1, 0, 4 * KM, 2, 40_000]))
    np.savetxt(tmp_path / "d.tt3", [*0 * sinking, *sinking], header=header, comments="")
    wave = {"model": "sea_surface", "file": tmp_path / "d.tt3"}
    result = runupsim.run(study(grid, wave=wave, propagator={"model": "ocean", "duration": "12 h"}))
    assert result["coast_uplift"].values == pytest.approx(-1, abs=0.01)
    assert result["runup"].values == pytest.approx(0, abs=0.06)
    assert result["runup_level"].values == pytest.approx(1, abs=0.06)
    assert result["inundation_distance"].values == pytest.approx(100, abs=6)


def test_the_answer_is_the_same_across_the_antimeridian_and_on_a_projection(grid, tmp_path):
    here = runupsim.run(study(grid))
    with xr.open_dataset(small_grid(tmp_path / "a.nc", lon=179.6)) as far:
        far.assign_coords(lon=(far["lon"] + 180) % 360 - 180).to_netcdf(tmp_path / "b.nc")
    there = study(tmp_path / "b.nc", 179.6, wave=quake(179.6 - 360))
    assert runupsim.run(there)["runup"].values == pytest.approx(here["runup"].values, rel=1e-3)

    x, y = 1000.0 * np.arange(-41, 200, 2), 993.3 * np.arange(-100, 101, 2)
    flat = study(write_grid(tmp_path / "c.nc", x, y, lambda x, y: margin(x / 1000), ("x", "y")))
    result = runupsim.run(flat, overrides={"coast.crs": "+proj=tmerc +ellps=WGS84"})
    assert result["runup"].values == pytest.approx(here["runup"].values, rel=0.01)
    assert runupsim.plot(result).axes[0].get_xlabel() == "x"


def test_a_coarser_and_wider_ocean_feeds_a_fine_coast(grid, tmp_path):
    x, y = KM * np.arange(-10.25, 20, 0.5), KM * np.arange(-50, 50, 0.5)
    fine = write_grid(tmp_path / "fine.nc", x, y, lambda x, y: margin(x / KM))
    (tmp_path / "s.csv").write_text("name,lon,lat\nhere,0,0.1\n")
    coast = {"model": "coastline", "sites": tmp_path / "s.csv"}
    alone = runupsim.run(study(grid, coast=coast | {"file": grid}))
    nested = runupsim.run(
        study(grid, coast=coast | {"file": fine}), overrides={"propagator.file": grid}
    )
    assert nested["runup"].item() == pytest.approx(alone["runup"].item(), rel=0.01)
    assert nested["ocean_max_level"].shape == (101, 121)


def test_maps_and_buoys_hold_the_wave(plug, grid):
    plug(Ridge)
    buoys = [{"name": "deep", "lon": 171 * KM, "lat": 0}]
    scenario = study(grid, wave={"model": "ridge", "height": 2}, output={"buoys": buoys})
    result = runupsim.run(scenario, overrides={"propagator.arrival_level": 0.5})
    # Half of the ridge runs east at the speed of long waves.
    level, speed = result["buoy_level"].sel(buoy="deep"), np.sqrt(9.81 * 2000)
    assert level.max() == pytest.approx(1, rel=0.01)
    assert level.idxmax() == pytest.approx(81e3 / speed, abs=10)
    cell = result.sel(lon=171 * KM, lat=0, method="nearest")
    assert cell["ocean_max_level"] == pytest.approx(1, rel=0.02)
    assert cell["ocean_arrival_time"] == pytest.approx(
        (81e3 - 25e3 * np.log(2) ** 0.5) / speed, abs=20
    )
    assert result["ocean_max_level"].isnull().equals(result["ocean_elevation"] >= 0)


def test_a_run_that_ends_too_soon_is_flagged_and_the_default_does_not(grid):
    scenario = study(grid, propagator={"model": "ocean"})
    short = runupsim.run(scenario, overrides={"propagator.duration": "5 min"})
    assert has_flag(short, "ocean_cut_short").all()
    usual = runupsim.run(scenario)
    long = runupsim.run(scenario, overrides={"propagator.duration": "5 h"})
    assert not has_flag(usual, "ocean_cut_short").any()
    assert usual["runup"].values == pytest.approx(long["runup"].values, rel=0.01)


def test_other_sources_and_oceans_take_the_place_of_ours(swell, grid):
    scenario, log = swell
    result = runupsim.run(scenario, overrides={"shoreline.resolution": 2})
    line = runupsim.compute(
        runupsim.model("wave", "solitary")(height=1, period=200 * np.pi),
        runupsim.model("coast", "plane")(depth=100, slope=0.01, manning=0.025),
        shoreline="shallow_water",
    )
    assert result["runup"].values == pytest.approx(line["runup"][0], rel=0.01)
    coast = runupsim.model("coast", "coastline")(file=grid, spacing="50 km")
    shoreline = runupsim.model("shoreline", "shallow_water")(resolution=0.5)
    check_model(Ridge, coast=coast, shoreline=shoreline)
    check_model(Swell, {"log": log}, wave=Ridge(height=1), coast=coast, shoreline=shoreline)


def test_cases_share_an_ocean_and_keep_their_own_answers(swell, tmp_path):
    scenario, log = swell
    (tmp_path / "cases.csv").write_text("h,n\n1,0.02\n2,0.02\n1,0.03\n0,0.02\n")
    cases = {"file": tmp_path / "cases.csv", "columns": {"wave.height": "h", "coast.manning": "n"}}
    result = runupsim.run(scenario | {"cases": cases, "grid": {"coast.water_level": [0, 1]}})
    assert log.read_text().count("run") == 2
    assert result["runup"].dims == ("coast_water_level", "site", "case")
    assert (result["status"] == [0, 0, 0, 1]).all()
    one = runupsim.run(scenario, overrides={"coast.manning": 0.03, "coast.water_level": 1})
    assert one["runup"].values == pytest.approx(result["runup"][1, :, 2].values, rel=1e-9)


def test_a_study_resumes_without_running_its_ocean_again(swell, tmp_path, monkeypatch):
    scenario, log = swell
    scenario["grid"] = {"wave.height": [1, 2]}
    monkeypatch.setattr("runupsim.results.provenance._sha256", lambda path: "")  # of the log
    with monkeypatch.context() as patch, pytest.raises(runupsim.RunError):
        patch.setattr("runupsim.running.batch.Batch.run", lambda self: Path(tmp_path).read_text())
        runupsim.run(scenario, tmp_path / "r.nc", workers=1)
    assert log.read_text().count("run") == 2
    assert runupsim.run(scenario, tmp_path / "r.nc")["runup"].notnull().all()
    assert log.read_text().count("run") == 2


def test_the_direct_call_gives_the_studys_answer(grid):
    local = runupsim.run(study(grid) | {"grid": {"wave.magnitude": [7.4, 7.6]}})
    wave, coast, ocean, shoreline = (
        runupsim.model(role, keys["model"])(**{k: v for k, v in keys.items() if k != "model"})
        for role, keys in study(grid).items()
    )
    direct = runupsim.compute(wave, coast, propagators=[ocean], shoreline=shoreline)
    assert direct["runup"] == pytest.approx(local["runup"][1].values, rel=1e-9)


def test_tohoku_against_its_survey_and_its_buoys(data):
    data("earthquakes/tohoku2011/satake2013_subfaults.csv")
    result = earthquakes.result("Satake")
    north = result.where(result["site_lat"] > 38.45, drop=False)
    logs = np.log(north["measured_runup"] / north["runup"])
    assert result["aida_sites"] == 115
    assert 0.85 <= result["aida_k"] <= 1.18
    assert np.exp(logs.std()) <= 1.45
    # Over the whole coast the scatter is only held to beat a constant's; see docs/validation.md.
    assert result["aida_kappa"] < np.exp(np.log(result["measured_runup"]).std())
    crests = [
        earthquakes.first_crest(result["buoy_time"], level)
        / earthquakes.first_crest(*earthquakes.buoy_record(level["buoy"].item()))
        for level in result["buoy_level"]
    ]
    assert np.mean(np.abs(np.subtract(crests, 1))) < 0.25


def test_a_narrow_source_in_deep_water_is_flagged_as_dispersive(grid):
    sources = [quake(magnitude=8.2), quake(magnitude=6.3, depth="3 km")]
    wide, narrow = (runupsim.run(study(grid, wave=source)) for source in sources)
    assert not has_flag(wide, "ocean_dispersive").any()
    assert has_flag(narrow, "ocean_dispersive").all()
