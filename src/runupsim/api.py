"""Studies from Python, as xarray datasets."""

import atexit
import os
import shutil
import tempfile
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import xarray as xr

from .core.errors import InputError, suggest
from .hazards.curves import hazard_variables, weight_names
from .results import opening
from .scenario.document import ScenarioLike, plain
from .scenario.hazard import read_hazard
from .scenario.varied.grid import CASE
from .study import execute, prepare

ResultLike = xr.Dataset | str | os.PathLike[str]


def run(
    scenario: ScenarioLike,
    output: str | os.PathLike[str] | None = None,
    client: Any = None,
    *,
    workers: int | None = None,
    overrides: Mapping[str, Any] | None = None,
) -> xr.Dataset:
    """Run a scenario, given as a path or a dict, and return its result.

    With `output` the result is stored there, and an interrupted run resumes. `client` is a
    dask.distributed client or a scheduler's address. Without one, the work goes to `workers` on
    this machine; without either, to the active client, or to a worker a core. `overrides` maps
    dotted paths to values. A result over 32 MiB is returned lazily, backed by its file.
    """
    scratch = Path(tempfile.mkdtemp(prefix="runupsim-")) if output is None else None
    path = scratch / "result.nc" if scratch else Path(output or "")
    try:
        execute(prepare(scenario, overrides, path), path, client, workers)
        result = open_result(path)
        if scratch and path.stat().st_size > opening.LAZY_BYTES:
            atexit.register(shutil.rmtree, scratch, ignore_errors=True)
            scratch = None
        return result
    finally:
        if scratch:
            shutil.rmtree(scratch, ignore_errors=True)


def open_result(result: ResultLike) -> xr.Dataset:
    """A stored result, checked for its format: in memory if small, else lazy."""
    if isinstance(result, xr.Dataset):
        opening.check_format(result.attrs, "the dataset")
        return result
    return opening.open_dataset(result)


def hazard(
    result: ResultLike,
    *,
    rate: float | str,
    levels: Sequence[float | str] | None = None,
    return_periods: Sequence[float] | None = None,
    sigma: float | None = None,
    branches: Mapping[str, Sequence[float]] | None = None,
    quantiles: Sequence[float] | None = None,
    variable: str | None = None,
) -> xr.Dataset:
    """Hazard curves from a result, with the keys of [hazard]. `rate` may name a variable."""
    data = open_result(result)
    section = {
        "rate": rate,
        "levels": levels,
        "return_periods": return_periods,
        "sigma": sigma,
        "branches": branches,
        "quantiles": quantiles,
        "variable": variable or data.attrs["main_output"],
    }
    if "status" not in data:
        raise InputError("the dataset has no status and flags. Give the whole result.")
    dims = sorted(map(str, data["status"].dims), key=CASE.__eq__)
    each = {str(k): v for k, v in data.variables.items() if set(v.dims) == set(dims)}
    units = {name: v.attrs.get("units", "") for name, v in each.items()}
    settings = read_hazard(plain(section), units, "branch" in data.dims)
    sizes = {dim: data.sizes[dim] for dim in dims}
    settings.check(sizes)
    for text in settings.warnings("coast_water_level" in data.variables):
        warnings.warn(text, stacklevel=2)
    wanted = {settings.variable: dims, "flags": dims}
    if isinstance(settings.rate, str):
        wanted[settings.rate] = [CASE]
    for name, along in wanted.items():
        known = [str(k) for k, v in data.variables.items() if set(v.dims) == set(along)]
        if name not in known or data[name].dtype.kind not in "fi":
            raise InputError(
                f'the result has no numbers "{name}" for each case. {suggest(name, known)}'
            )
    arrays = {name: data.variables[name].transpose(*along) for name, along in wanted.items()}
    for name in weight_names(data.attrs, data.variables):
        if name not in data.variables:
            raise InputError(f"the dataset has lost its {name}. Give the whole result.")
        arrays[name] = data.variables[name].transpose(*dims, ..., missing_dims="ignore")
    found = hazard_variables(arrays, sizes, settings)
    return xr.Dataset(
        {v.name: (v.dims, v.whole(), v.attrs) for v in found},
        coords={d: data[d] for d in {d for v in found for d in v.dims} if d in (*dims, "branch")},
        attrs=data.attrs,
    )
