import subprocess
import sys
import tomllib

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support import BEACH, scenario, write

import runupsim
from runupsim import InputError, Request, compute, model

Solitary, Solver = model("wave", "solitary"), model("shoreline", "shallow_water")
WAVE, COAST = Solitary(height=1, period=900), model("coast", "plane")(depth=50, slope=0.02)
THREADS = """
from concurrent.futures import ThreadPoolExecutor
import runupsim
from runupsim.results import opening

opening.LAZY_BYTES = {lazy}
with ThreadPoolExecutor(4) as pool:
    print(*set(pool.map(lambda _: f"{{runupsim.run('beach.toml').runup.item():.9f}}", range(48))))
"""


@pytest.mark.parametrize("lazy", [0, 1e9])
def test_studies_run_from_several_threads_at_once(cli, lazy):
    xr.Dataset({"elevation": ("distance", [0.5, -1.0])}, {"distance": [-5.0, 10]}).to_netcdf("p.nc")
    write(BEACH[: BEACH.index("[coast]")] + '[coast]\nmodel = "profile"\nfile = "p.nc"')
    said = subprocess.check_output([sys.executable, "-c", THREADS.format(lazy=lazy)], text=True)
    assert said == f"{runupsim.run('beach.toml').runup.item():.9f}\n"


def test_a_name_or_a_class_stands_for_a_model():
    built = compute(WAVE, COAST, shoreline=Solver())["runup"]
    for shoreline in ("shallow_water", Solver):
        assert compute(WAVE, COAST, propagators="keller", shoreline=shoreline)["runup"] == built


@pytest.mark.parametrize(
    "call",
    [
        lambda: compute(COAST, WAVE),
        lambda: compute([], COAST),
        lambda: compute("solitary", COAST),
        lambda: compute(WAVE, {"model": "plane"}),
        lambda: compute(WAVE, COAST, shoreline="exact"),
        lambda: compute(WAVE, COAST, gravity=-1),
        lambda: compute(WAVE, COAST, request={"steps": 5}),
        lambda: compute(WAVE, COAST, request=Request(snapshots=[10])),
        lambda: Request(gauges=["near"]),
        lambda: Solitary(height=pd.Series([1.0, None])),
        lambda: Solitary(height=np.ones((2, 2))),
        lambda: runupsim.run(None),
        lambda: runupsim.run(scenario(), overrides=["wave.height=1"]),
        lambda: runupsim.open_result(None),
        lambda: runupsim.hazard(runupsim.run(scenario())[["runup"]], rate=1, levels=[1]),
    ],
)
def test_slips_raise_input_errors(call):
    with pytest.raises(InputError):
        call()


@pytest.mark.parametrize(
    "heights",
    [
        pd.Series([1.0, 2.0]),
        pd.Index([1, 2]),
        range(1, 3),
        xr.DataArray([100, 200], attrs={"units": "cm"}),
    ],
)
def test_numbers_come_from_pandas_and_xarray_with_their_unit(heights):
    assert Solitary(height=heights).height.tolist() == [1, 2]
    study = scenario() | {"grid": {"coast.depth": heights}}
    assert runupsim.run(study).coast_depth.values.tolist() == [1, 2]


def test_a_response_holds_every_output_even_if_all_cases_fail():
    failed, whole = (compute(WAVE, COAST, shoreline=Solver(step_budget=n)) for n in (10, 1e9))
    assert failed.status.all() and np.isnan(failed["runup"]).all()
    assert set(failed) == set(whole) == set(pd.DataFrame(dict(whole)).columns)
    with pytest.raises(KeyError, match='Did you mean "runup"'):
        whole["run_up"]


def test_gauges_need_no_steps():
    response = compute(WAVE, COAST, shoreline=Solver(), request=Request(gauges=[-50]))
    depth = np.nanmax(response["gauge_level"]) - 1
    assert response["gauge_max_flow_depth"].item() == pytest.approx(depth, rel=1e-3)


def test_series_name_their_time():
    result = runupsim.run(scenario("[output]\ngauges = [1]"))
    assert "time" in result.shore_level.coords and "time" in result.gauge_level.coords
    assert "time" not in result.runup.coords


def test_a_scenario_takes_a_record_and_a_profile_as_objects_and_keeps_them():
    time = np.arange(-2000.0, 2000, 10)
    level = pd.Series(100 / np.cosh(2 * np.pi * time / 900) ** 2, time, name="level [cm]")
    bed = xr.DataArray([5.0, -50], {"distance": [-250.0, 2500]}, name="elevation")
    for coast in ({"data": bed}, {"points": bed.to_dataframe().reset_index()}):
        study = {"wave": {"model": "record", "data": level}, "coast": {"model": "profile"} | coast}
        result = runupsim.run(study)
        assert result.runup.item() == pytest.approx(compute(WAVE, COAST)["runup"][0], rel=1e-4)
        assert runupsim.run(tomllib.loads(result.scenario)).runup == result.runup
