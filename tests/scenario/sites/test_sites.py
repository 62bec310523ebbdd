import re
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import xarray as xr
from seas import KM, small_grid, study
from support import scenario, write

import runupsim
from runupsim.scenario.plan_reader import read_plan

TOWNS = "Town,Longitude,Latitude\n=A$1$,0,-0.2\nÅby,-0.01,0\nC,0.01,0.2\n"
NAMED = {"coast": {"model": "coastline", "file": "g.nc", "sites": "towns.csv"}}


@pytest.fixture
def coast(cli):
    write(TOWNS, "towns.csv")
    return study(small_grid("g.nc"))


@pytest.mark.parametrize(
    ("overrides", "complaint"),
    [
        ({"wave.location": [40, 10]}, "is outside the grid"),
        (
            {"wave.location": [-0.3, 0], "wave.magnitude": 5, "wave.depth": "2 km"},
            "only lifts land",
        ),
        ({"wave.length": 100, "wave.width": 50}, 'write "100 km"'),
        ({"wave.slip": 3}, "wave.length is missing"),
        ({"wave.delay": -5}, "wave.delay: the ocean starts at time zero"),
        ({"coast.bounds": [0.5, 0, 1, 0.5]}, "coast.bounds: there is no site"),
        ({"coast.bounds": [0, 1, 2]}, "[west, south, east, north]"),
        ({"coast.bounds": [50, 10, 51, 11]}, "Check coast.bounds"),
        ({"coast.spacing": 1}, "over 20,000 sites"),
        ({"coast.sites": "towns.csv"}, "coast.spacing or coast.sites, not both"),
        ({"propagator.bounds": [0.5, -1, 2, 1]}, "end outside the ocean's grid"),
        ({"propagator.duration": 1e12}, "the ocean is too large"),
        ({"grid": {"coast.spacing": ["20 km", "30 km"]}}, "have different sites"),
        ({"output.buoys": [{"lon": 9, "lat": 0}]}, "is outside the ocean's grid"),
        ({"output.buoys": [{"lon": -0.3, "lat": 0}]}, "is on land"),
        ({"output.buoys": [[1, 0]]}, "is not a list of buoys"),
        ({"output.snapshots": [5]}, "output.x is missing"),
        ({"wave": scenario()["wave"]}, "has no place on a map"),
        ({"coast": scenario()["coast"]}, 'Coast "coastline" would work here'),
        ({"propagator": {"model": "riemann", "distance": 5}}, "Remove the other propagators"),
        ({"survey": {"radius": 5}}, "survey.file is missing"),
        ({"survey": {"file": "towns.csv"}}, "survey.columns.height"),
        ({"survey": {"file": "towns.csv", "where": {"Town": "D"}}}, "no row of towns.csv"),
    ],
)
def test_bad_input_is_refused_before_the_run(coast, overrides, complaint):
    with pytest.raises(runupsim.InputError, match=re.escape(complaint)):
        read_plan(coast, overrides)


@pytest.mark.parametrize(
    ("row", "complaint"),
    [
        ("C,0,0", 'line 5: "C" stands twice'),
        ("D,0,", "line 5: give the site a longitude"),
        ("D,0,140", "line 5: 140 is no lat"),
        ("D,1,0", "111 km from the shore"),
        ("D,5,0", "outside g.nc"),
    ],
)
def test_a_bad_site_is_named(coast, row, complaint):
    write(f"{TOWNS}{row}\n", "towns.csv")
    with pytest.raises(runupsim.InputError, match=complaint):
        read_plan(coast | NAMED)


def test_a_survey_or_buoys_need_a_coast_of_sites():
    with pytest.raises(runupsim.InputError, match="is for a coast of many sites"):
        read_plan(scenario("[output]\nbuoys = []"))


def test_a_global_grid_is_refused_unread_with_the_coarsening_that_fits(coast):
    with netCDF4.Dataset("world.nc", "w") as file:
        for name, count, half in (("lat", 43200, 90), ("lon", 86400, 180)):
            file.createDimension(name, count)
            file.createVariable(name, "f8", (name,))[:] = (np.arange(count) + 0.5) / 240 - half
        file.createVariable("elevation", "i2", ("lat", "lon"), chunksizes=(500, 500))
    with pytest.raises(runupsim.InputError, match=r"too large a grid.*propagator.coarsen = 11"):
        read_plan(coast, {"propagator.file": "world.nc"})


def test_a_survey_is_scored_drawn_and_exported(cli, coast):
    computed = runupsim.run(coast | NAMED)["runup"].values
    points = [
        *((0, -0.2, 2 * computed[0] * factor, 5) for factor in (0.1, 1, 3)),
        *((0, 0.001, computed[1] * factor, 5) for factor in (0.4, 0.6)),
        (0, 0, 99, 2),  # of another kind
        (0, 6 * KM, 99, 5),  # too far
        (0, 0.2, 99, 5),  # alone
    ]
    np.savetxt("s.csv", points, delimiter=",", header="lon,lat,height,kind", comments="")
    survey = {"file": "s.csv", "where": {"kind": 5}, "min_points": 2}
    more = {"survey": survey, "output": {"buoys": [{"name": "$b$_", "lon": 1, "lat": 0}]}}
    result = runupsim.run(coast | NAMED | more | {"grid": {"wave.rake": [90, 45]}}, "r.nc")
    assert result["site"].values.tolist() == ["=A$1$", "Åby", "C"]
    assert result["survey_points"].values.tolist() == [3, 2, 1]
    scores = result[["aida_k", "aida_kappa", "aida_sites"]].sel(wave_rake=90)
    assert scores.to_array().values == pytest.approx([1, 2, 2])
    assert result["aida_k"].sel(wave_rake=45) > 1.1
    summary = cli("show", "r.nc")[1]
    assert "at 2 of its 2 sites: Aida's K 1.00 to" in summary and "Expect an error" in summary
    assert "'=A$1$,0.0,-0.2" in cli("export", "r.nc")[1]
    for kind in ("map", "alongshore", "measured", "transect", "buoys"):
        assert cli("plot", "r.nc", "--kind", kind)[0] == 0
    assert cli("plot", "r.nc", "--select", "site=C")[0] == 0
    assert "Åby" in [text.get_text() for text in runupsim.plot(result).axes[0].texts]


def test_two_grids_are_compared_at_named_sites(coast):
    grid = {"coast.offshore_depth": [60, 120], "propagator.coarsen": [1, 2]}
    result = runupsim.run(coast | NAMED | {"grid": grid})
    assert "ocean_max_level" not in result
    deepest = result["transect_elevation"].min(("site", "transect_point"))
    assert deepest.values == pytest.approx([-60, -120], abs=0.1)
    assert np.abs(result["runup"] / result["runup"][0, 0] - 1).max() < 0.25


def test_a_sample_of_earthquakes_gives_a_hazard_at_each_site(cli, coast):
    sample = {"count": 24, "wave.magnitude": {"distribution": "uniform", "low": 7, "high": 7.6}}
    more = {"sample": sample, "hazard": {"rate": 0.1, "return_periods": [20]}}
    result = runupsim.run(
        coast | NAMED | more | {"output": {"maps": False}, "shoreline": {"model": "linear"}}, "r.nc"
    )
    assert result["return_level"].dims == ("site", "return_period")
    middle = result["runup"].median("case").values
    assert result["return_level"].values[:, 0] == pytest.approx(middle, rel=0.2)
    assert cli("plot", "r.nc")[0] == 0


def test_the_example_runs_with_no_download(cli):
    assert cli("init", "my quake.toml", "--example", "earthquake")[0] == 0
    code, said = cli("check", "my quake.toml")
    assert code == 0
    for fact in ("Mw 8.60", "extent: longitude", "peak uplift", "the centroid", "Rough time"):
        assert fact in said
    text = Path("my quake.toml").read_text().replace("\nspacing", "\n#").replace("# sites", "sites")
    assert cli("run", write(text, "towns.toml"))[0] == 0
    result = xr.load_dataset("towns.nc")
    assert not result["flags"].any() and (result["runup"] > 2 * result["incident_crest"]).all()
    assert cli("init", "my quake.toml", "--example", "earthquake")[0] == 2
