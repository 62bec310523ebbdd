import csv
import json
from pathlib import Path

import numpy as np
import pytest
import rasterio
from pyproj import Transformer
from seas import hazard_study, small_grid, study
from support import write

import runupsim

NAMES = ['<script>alert("a")</script>', "=1+1", "宮古"]


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("coast")
    with (folder / "sites.csv").open("w", encoding="utf-8", newline="") as file:
        rows = [(name, 180, lat) for name, lat in zip(NAMES, (-0.2, 0.1, 0.3), strict=True)]
        csv.writer(file).writerows([("name", "lon", "lat"), *rows])
    given = study(grid := small_grid(folder / "grid.nc", lon=180), lon=180, title="</title>")
    given["coast"] = {"model": "coastline", "file": grid, "sites": folder / "sites.csv"}
    runupsim.run(given | {"grid": {"coast.water_level": [0, 1]}}, folder / "r.nc")
    return folder / "r.nc"


def test_sites_as_geojson_and_csv_keep_their_names_as_text(cli, stored):
    result = runupsim.open_result(stored)
    assert cli("export", stored, "-o", "s.geojson")[0] == 0
    layer = json.loads(Path("s.geojson").read_text("utf-8"))
    assert layer["name"] == "</title>"
    assert [f["properties"]["site"] for f in layer["features"]] == NAMES
    first = layer["features"][0]
    assert np.abs(first["geometry"]["coordinates"]).tolist() == [180, 0.2]
    assert first["properties"]["runup at coast water level 1 m"] == result.runup[1, 0]
    assert first["properties"]["crest_level at coast water level 1 m"] is None
    cli(
        "export",
        stored,
        "-o",
        "s.geojson",
        "--select",
        "coast.water_level=0",
        "--select",
        "site=宮古",
    )
    (only,) = json.loads(Path("s.geojson").read_text("utf-8"))["features"]
    assert only["properties"]["runup"] == result.runup[0, 2]
    rows = list(csv.DictReader(cli("export", stored)[1].splitlines()))
    assert [row["site"] for row in rows[:3]] == [NAMES[0], "'=1+1", NAMES[2]]


def test_the_ocean_as_geotiff(cli, stored):
    result = runupsim.open_result(stored)
    assert cli("export", stored, "-o", "m.tif", "--variable", "ocean_arrival_time")[0] == 0
    cell = result.ocean_arrival_time[20, 30]
    with rasterio.open("m.tif") as file:
        assert (file.crs.to_epsg(), file.units) == (4326, ("s",))
        row, column = file.index(cell.lon.item(), cell.lat.item())
        assert file.xy(row, column) == pytest.approx((cell.lon.item(), cell.lat.item()))
        assert file.read(1)[row, column] == cell
        assert np.isnan(file.read(1)[:, 0]).all()


def test_the_boundary_files_give_the_sites_runup_again(cli, stored):
    assert "--select site=" in cli("export", stored, "-o", "b.bzi")[1]
    chosen = "--select", "site==1+1", "--select", "coast.water_level=1"
    assert "EPSG:32601" in cli("export", stored, "-o", "b.bzi", *chosen)[1]
    site = runupsim.open_result(stored).sel(site="=1+1", coast_water_level=1)
    line = site[[f"transect_{k}" for k in ("lon", "lat", "distance", "elevation")]]
    lon, lat, x, z = line.dropna("transect_point").to_dataarray().values
    place = Transformer.from_crs(4326, 32601, always_xy=True).transform(lon[-1], lat[-1])
    assert np.loadtxt("b.bnd") == pytest.approx(place)
    slow, wave = np.loadtxt("b.bzs"), np.loadtxt("b.bzi")
    assert (slow[:, 0] == wave[:, 0]).all() and wave[0, 0] == 0 and (slow[:, 1] == 1).all()
    given = {
        "wave": {"model": "record", "data": {"time [s]": wave[:, 0], "level [m]": wave[:, 1]}},
        "coast": {"model": "profile", "points": np.column_stack([x, z]), "water_level": 1},
        "shoreline": {"model": "shallow_water", "resolution": 0.5},
    }
    again = runupsim.run(given, overrides={"wave.detide": False, "coast.manning": 0.025})
    assert again.runup_level == pytest.approx(site.runup_level.item(), rel=5e-3)


def test_a_hazard_study_hands_over_its_levels_and_design_events(cli, tmp_path):
    result = runupsim.run(hazard_study(tmp_path, budget=20), "h.nc")
    cli("export", "h.nc", "-o", "s.geojson", "--select", "return_period=300")
    values = json.loads(Path("s.geojson").read_text("utf-8"))["features"][2]["properties"]
    assert values["return_level at return period 300 year"] == result.return_level[2, 1]
    cli("export", "h.nc", "-o", "b.bzs", "--select", "site=2", "--select", "return_period=300")
    assert np.loadtxt("b.bzi")[:, 1].max() == pytest.approx(
        result.offshore_level[2, 1].max().item(), abs=1e-4
    )


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("-o", "a.tif", "--variable", "runup"), "no map"),
        (("-o", "a.csv", "--select", "site=宮古"), "--select is for"),
        (
            (
                "-o",
                "a.bzi",
                "--select",
                "site=宮古",
                "--select",
                "coast.water_level=0",
                "--crs",
                "EPSG:4326",
            ),
            "in metres",
        ),
    ],
)
def test_what_cannot_be_exported_says_why(cli, stored, options, words):
    code, said = cli("export", stored, *options)
    assert (code, words in said) == (2, True)


@pytest.mark.parametrize("name", ["a.geojson", "a.tif", "a.bzi"])
def test_maps_need_a_coastline(cli, name):
    cli(
        "run",
        write(
            'wave = {model="solitary", height=0.01}\ncoast = {model="plane", depth=1, slope=0.1}'
        ),
    )
    code, said = cli("export", "beach.nc", "-o", name)
    assert (code, "coastline" in said) == (2, True)
