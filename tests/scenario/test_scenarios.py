import csv
import json
import tomllib
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from support import BEACH, beach, has_flag, scenario, solve, write

import runupsim
from runupsim.core.units import to_si
from runupsim.numerics.tiling import Tiling
from runupsim.waves.solitary import Solitary


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("1.85 cm", "m", 0.0185),
        ("3ft", "m", 0.9144),
        ("20 min", "s", 1200),
        ("1:20", "slope", 0.05),
        ("1 in 20", "slope", 0.05),
        ("5 %", "slope", 0.05),
        ("45 deg", "slope", 1),
        ("0.01 1/yr", "year-1", 0.01),
    ],
)
def test_units(text, unit, value):
    assert to_si(text, unit) == pytest.approx(value)


@pytest.mark.parametrize(
    "text", ["1,5", "1,5 m", "1 1", "1.2.3", "2*3", "1 Mm", "", "1e999", True, [1]]
)
def test_doubtful_numbers_are_refused(text):
    with pytest.raises(runupsim.InputError):
        to_si(text, "m")
    with pytest.raises(runupsim.InputError):
        to_si(text, "1")


def test_a_single_case_has_no_study_dimension():
    result = runupsim.run(scenario())
    assert result.runup.dims == ()
    assert result.runup == solve(Solitary(height=0.01), beach(20), gravity=9.81)["runup"][0]
    assert tomllib.loads(result.scenario) == scenario()


def test_grid_axes_keep_their_order_and_their_values():
    grid = """[grid]
    "coast.slope" = ["1:10", "1:20"]
    wave.relative_height = { from = 0.002, to = 0.032, count = 5, spacing = "log" }
    "shoreline.model" = ["linear", "runup_law"]
    """
    result = runupsim.run(scenario(grid))
    assert result.runup.dims == ("coast_slope", "wave_relative_height", "shoreline_model")
    assert result.wave_relative_height.values == pytest.approx([0.002, 0.004, 0.008, 0.016, 0.032])
    one = result.sel(coast_slope=0.1, wave_relative_height=0.032, shoreline_model="linear")
    assert one.runup == pytest.approx(solve(Solitary(height=0.032), beach(10))["runup"][0])
    assert one.law.isnull()


def test_labels_survive_storing_and_export(cli):
    write(BEACH + '[grid]\nwave = [{ label = "Å, 津波" }, { label = "=1+1", height = 0.02 }]')
    cli("run", "beach.toml")
    assert xr.load_dataset("beach.nc").incident_crest.sel(wave="Å, 津波") == 0.01
    assert cli("export", "beach.nc", "-o", "beach.csv")[0] == 0
    with Path("beach.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert [(row["wave"], row["incident_crest"]) for row in rows] == [
        ("Å, 津波", "0.01"),
        ("'=1+1", "0.02"),
    ]


def test_labelled_tables_compare_unlike_coasts_and_share_keys():
    grid = """[grid]
    coast = [
        { label = "plane" },
        { label = "the same, from points", model = "profile", points = [[0, 0], [20, -1]] },
        { model = "island", shoreline_radius = 5, toe_radius = 25 },
    ]
    """
    result = runupsim.run(scenario(grid))
    assert result.coast.values.tolist() == ["plane", "the same, from points", "island"]
    assert result.runup[0] == pytest.approx(result.runup[1].item(), rel=1e-7)
    assert result.runup_around.notnull().all("angle").values.tolist() == [False, False, True]


def test_propagators_chain_and_are_addressed_by_position():
    chain = """
    [[propagator]]
    model = "kishi"
    distance = 50
    start_depth = 2
    [[propagator]]
    model = "riemann"
    [grid]
    "propagator.2.distance" = [0, 300]
    "propagator.width_ratio" = [1, 0.25]
    """
    result = runupsim.run(scenario(chain))
    green = 0.01 * 2**0.25 * np.array([1, 2])
    assert result.incident_crest[0].values == pytest.approx(green, rel=0.02)
    assert (result.runup.diff("propagator_2_distance") > 0).all()


def test_waves_are_summed_from_several_tables():
    twice = scenario() | {"wave": [scenario()["wave"]] * 2, "grid": {"wave.2.delay": [0, 1000]}}
    single = runupsim.run(scenario()).runup.item()
    assert runupsim.run(twice).runup.values == pytest.approx([2 * single, single], rel=1e-5)


def test_overrides_beat_the_table_and_the_grid(cli):
    write(BEACH + '[grid]\n"wave.height" = [0.01, 0.02]\n')
    sets = ["wave.relative_height=0.005", "coast.depth=30 cm", "grid.coast.slope=[0.1, 0.2]"]
    assert cli("run", "beach.toml", *(f"--set={pair}" for pair in sets))[0] == 0
    result = xr.load_dataset("beach.nc")
    assert result.incident_crest.values == pytest.approx([0.0015, 0.0015])
    assert 'coast.depth = "30 cm"' in result.overrides


def test_case_table_sets_converts_and_carries(cli):
    write(
        "Site;wave.height [cm];Coast.Slope;runup;code\n=A1;1,5;1:20;7;007\nÅ;2;5 %;;010\n", "c.csv"
    )
    write(BEACH + '[cases]\nfile = "c.csv"\n[grid]\n"coast.depth" = [1, 2]\n')
    assert cli("run", "beach.toml")[0] == 0
    result = xr.load_dataset("beach.nc")
    assert result.runup.dims == ("coast_depth", "case")
    assert result.incident_crest[0].values == pytest.approx([0.015, 0.02])
    assert result.coast_slope.values == pytest.approx([0.05, 0.05])
    assert result.Site.values.tolist() == ["=A1", "Å"]
    assert result.code.values.tolist() == ["007", "010"]
    assert result.table_runup[0] == 7
    assert json.loads(result.input_files)["c.csv"].startswith("sha256:")
    assert ",'=A1," in cli("export", "beach.nc")[1]


def test_case_table_chooses_models_row_by_row(cli):
    write("wave.model,wave.period\nsine,30\nsolitary,30\nsine,60\n", "c.csv")
    result = runupsim.run(scenario('[cases]\nfile = "c.csv"'))
    assert result.incident_crest.values.tolist() == [0.005, 0.01, 0.005]


def test_files_by_glob_and_profiles_by_id(cli):
    for name, length in (("a", 10), ("b", 20)):
        write(f"distance,elevation\n-5,{5 / length}\n{length},-1\n", f"site_{name}.csv")
    write("id,distance,elevation\nN,-5,0.5\nN,10,-1\nS,-5,0.25\nS,20,-1\n", "all.csv")
    planes = runupsim.run(scenario('[grid]\n"coast.slope" = [0.1, 0.05]')).runup.values
    globbed = runupsim.run(scenario() | {"coast": {"model": "profile", "file": "site_*.csv"}})
    assert globbed.coast_file.values.tolist() == ["site_a.csv", "site_b.csv"]
    assert globbed.runup.values == pytest.approx(planes)
    coast = {"model": "profile", "file": "all.csv", "columns": {"id": "id"}}
    assert runupsim.run(scenario() | {"coast": coast}).runup.sel(coast_id="S") == pytest.approx(
        planes[1]
    )


@pytest.mark.parametrize("mapped", [True, False])
def test_transects_from_a_table_of_end_points(cli, data, mapped):
    header = "a,b,c,d" if mapped else "coast.start.lon,coast.start.lat,coast.end.lon,coast.end.lat"
    write(f"{header}\n140.9,37.3,142.5,37.3\n140.9,37.5,142.5,37.5\n", "ends.csv")
    coast = {"model": "transect", "file": data("grids/etopo1min139E147E34N41N.asc")}
    columns = {"coast.start": ["a", "b"], "coast.end": ["c", "d"]} if mapped else {}
    base = {"wave": {"model": "solitary", "height": 0.5}, "coast": coast}
    result = runupsim.run(base | {"cases": {"file": "ends.csv", "columns": columns}})
    alone = runupsim.run(base | {"coast": coast | {"start": [140.9, 37.5], "end": [142.5, 37.5]}})
    assert result.runup[1] == alone.runup
    assert result.coast_start_lat.values.tolist() == [37.3, 37.5]


def test_laboratory_table_runs_unchanged(data):
    cases = {
        "file": data("simple_beach_lab/Lab_runup.txt"),
        "columns": {"wave.relative_height": 1, "coast.depth": {"column": 3, "unit": "cm"}},
        "measured": {"column": "R/d", "times": "coast.depth"},
    }
    result = runupsim.run(scenario() | {"cases": cases}, overrides={"coast.slope": "1:19.85"})
    assert result.sizes["case"] == 77
    assert result.R_d[0] == 0.019
    assert result.measured_runup[0] == pytest.approx(0.019 * 0.3352)
    breaking = result.wave_relative_height > 0.045
    assert has_flag(result, "breaking_uprush")[breaking].sum() == 48
    assert (result.runup / result.measured_runup)[~breaking].mean() == pytest.approx(
        1.23, abs=0.005
    )


def test_series_gauges_and_snapshots_are_stored(cli):
    write(BEACH + "[output]\nseries = true\ngauges = [-0.2, 9.95]\nsnapshots = [5.0, 12.0]\n")
    cli("run", "beach.toml")
    result = xr.load_dataset("beach.nc")
    assert result.time.dtype == float
    assert result.shore_level.max() == pytest.approx(result.runup.item(), rel=1e-4)
    for time in result.snapshot.values:
        at_gauge = np.interp(time, result.time, result.gauge_level.sel(gauge=9.95))
        assert result.surface.sel(snapshot=time).interp(x=9.95) == pytest.approx(at_gauge, abs=1e-6)
    assert (result.surface >= result.bed - 1e-9).sum() == result.surface.count()
    assert 0 < result.gauge_level.sel(gauge=-0.2).count() < result.sizes["step"] / 2
    lines = cli("export", "beach.nc", "--variable", "gauge_level")[1].splitlines()
    assert len(lines) == 1 + result.gauge_level.size
    assert {"time", "gauge", "gauge_level"} <= set(lines[0].split(","))


def test_auto_takes_theory_where_it_is_valid_and_the_solver_elsewhere():
    grid = """[grid]
    "shoreline.model" = ["auto", "carrier_greenspan", "shallow_water"]
    "wave.height" = [0.005, 0.02]
    "coast.manning" = [0, 0.01]
    [output]
    steps = 50
    """
    auto, theory, solver = (runupsim.run(scenario(grid)).isel(shoreline_model=i) for i in range(3))
    assert auto.method.values.tolist() == [[0, 1], [1, 1]]
    for name in ("runup", "shore_level", "flags"):
        expected = theory[name].where(
            auto.method.drop_vars("shoreline_model") == 0, solver[name].values
        )
        np.testing.assert_array_equal(auto[name], expected)
    np.testing.assert_array_equal(auto.breaking_number, theory.breaking_number)


def test_auto_equals_the_theory_when_every_case_is_valid():
    grid = """[grid]
    "shoreline.model" = ["auto", "carrier_greenspan"]
    "wave.height" = [0.002, 0.005]
    """
    result = runupsim.run(scenario(grid))
    auto, theory = (result.isel(shoreline_model=i, drop=True) for i in range(2))
    assert auto.method.values.tolist() == [0, 0]
    for name in ("runup", "rundown", "uprush_speed", "breaking_number", "flags"):
        np.testing.assert_array_equal(auto[name], theory[name])


def test_auto_runs_a_bore_from_a_shelf_and_falls_back_on_an_island():
    shelf = '[[propagator]]\nmodel = "riemann"\ndistance = 3000\n[shoreline]\nmodel = "auto"'
    bore = runupsim.run(scenario(shelf + "\nresolution = 1"))
    assert (bore.status, bore.method) == (0, 2)  # so weak a bore is undular
    assert has_flag(bore, "shelf_breaking")
    cone = {"model": "island", "depth": 1, "shoreline_radius": 5, "toe_radius": 9}
    island = runupsim.run(scenario('[shoreline]\nmodel = "auto"') | {"coast": cone})
    assert island.runup == runupsim.run(scenario() | {"coast": cone}).runup


@given(st.lists(st.integers(1, 9), max_size=4), st.integers(0, 300), st.randoms())
def test_batches_cover_every_case_once(shape, budget, random):
    order = random.sample(range(len(shape)), len(shape))
    covered = np.zeros(shape)
    for block in Tiling(shape, budget, order):
        covered[block] += 1
        assert covered[block].size <= max(budget, 1)
    assert (covered == 1).all()


def test_a_result_open_elsewhere_is_replaced_whole(cli):
    runupsim.run(scenario(), "out.nc")
    with xr.open_dataset("out.nc") as old:
        new = runupsim.run(scenario(), "out.nc", overrides={"wave.height": 0.02})
        assert (old.incident_crest, new.incident_crest) == (0.01, 0.02)
    assert [path.name for path in Path().iterdir()] == ["out.nc"]
