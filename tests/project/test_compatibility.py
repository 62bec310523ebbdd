import importlib.util
import inspect
import re
import sys
import tomllib
from functools import reduce
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import xarray as xr

import runupsim
import runupsim.testing
from runupsim.scenario import registry
from validation.reference import model_reference
from validation.released import SCENARIOS, theory_numbers

HERE = Path(__file__).parent
MODEL = re.compile(r"\w+ \w+:")
RELEASED = HERE / "released"
STORED = RELEASED / "format_1.nc"
PROMISED = [line for line in (HERE / "public_api.txt").read_text().splitlines() if line[:1] != "#"]


def entry(path):
    """A public name with its parameters and their defaults, or with its members."""
    *owners, name = path.split(".")
    owner = reduce(getattr, owners, runupsim)
    if name in getattr(owner, "__dataclass_fields__", ()):
        return path
    value = getattr(owner, name)
    if not callable(value) or name == "hookimpl" or name in ("InputError", "RunError", "Status"):
        return path
    signature = inspect.signature(value)
    bare = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
    return path + str(signature.replace(parameters=bare, return_annotation=signature.empty))


def test_the_public_names_are_those_promised():
    promised = {re.match(r"\w+", line)[0] for line in PROMISED if not MODEL.match(line)}
    assert promised == {*runupsim.__all__, "testing"}


def test_no_released_line_has_changed():
    assert set((RELEASED / "public_api.txt").read_text().splitlines()[1:]) <= set(PROMISED)


@pytest.mark.parametrize("path", SCENARIOS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_released_scenarios_and_plugins_give_the_released_numbers(path, plug, monkeypatch):
    monkeypatch.setattr(registry.metadata, "entry_points", lambda group: [])
    registry.installed.cache_clear()
    for source in RELEASED.glob("plugins/*.py"):
        spec = importlib.util.spec_from_file_location(f"released_{source.stem}", source)
        module = importlib.util.module_from_spec(spec)
        monkeypatch.setitem(sys.modules, spec.name, module)
        spec.loader.exec_module(module)
        runupsim.register(module)
    found, prefix = theory_numbers(path), f"{path.parent.name}/{path.stem}/"
    with np.load(RELEASED / "numbers.npz") as stored:
        released = {name: stored[name] for name in stored if name.startswith(prefix)}
    assert released
    for name, old in released.items():
        # A rundown can be nothing but rounding, so it is measured against the runup.
        size = np.nanmax(np.abs(released[name.replace("/rundown", "/runup")]))
        np.testing.assert_allclose(found[name], old, rtol=0, atol=1e-10 * size, err_msg=name)


@pytest.mark.parametrize("line", PROMISED)
def test_signatures_and_model_parameters_stay(line):
    if MODEL.match(line):
        role, name, *parameters = line.replace(":", "").split()
        assert set(parameters) <= set(runupsim.model(role, name).parameters())
    else:
        assert entry(line.partition("(")[0]) == line


def test_a_result_of_format_1_opens_whole(cli):
    result = runupsim.open_result(STORED)
    assert result.format_version == 1
    assert result.identical(xr.load_dataset(STORED))
    assert result.coast.values.tolist() == ["beach", "island"]
    assert "leaves no water" in result.reason[result.reason_code].sel(coast="beach")[-1].item()
    assert runupsim.hazard(STORED, rate="rate", levels=result.level.values).exceedance_rate.equals(
        result.exceedance_rate
    )
    assert len(cli("export", STORED)[1].splitlines()) == 1 + result.status.size
    assert cli("show", STORED)[0] == 0
    for kind in ("hazard", "measured", "polar", "surface", "history", "line"):
        assert cli("plot", STORED, "--kind", kind)[0] == 0


def test_its_scenario_still_gives_that_layout():
    old, new = runupsim.open_result(STORED), runupsim.run(STORED.with_suffix(".toml"))
    assert tomllib.loads(old.scenario) == tomllib.loads(new.scenario)
    for name, variable in old.variables.items():
        assert (new[name].dims, new[name].attrs.get("units")) == (
            variable.dims,
            variable.attrs.get("units"),
        )
    assert new["flags"].flag_meanings.startswith(old["flags"].flag_meanings)
    assert new["status"].flag_meanings.startswith(old["status"].flag_meanings)


def test_a_later_format_is_refused_by_name(cli):
    Path("later.nc").write_bytes(STORED.read_bytes())
    with netCDF4.Dataset("later.nc", "a") as file:
        file.format_version = 99
    assert "Upgrade runupsim" in cli("show", "later.nc")[1]


def test_the_model_reference_is_current():
    assert (HERE.parents[1] / "docs/models.md").read_text("utf-8") == model_reference()
