"""Adding to a result what its ocean runs gave, and its score against a survey."""

import math
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from ..core.variables import Variable, described
from ..numerics.arrays import Floats
from ..numerics.tiling import Tiling
from ..running.jobs import ocean_jobs
from ..running.journal import Journal
from ..scenario.plan import Plan
from ..scenario.sites.axis import SITE
from ..scenario.sites.ocean_runs import OceanRuns
from .opening import open_stored, study_sizes
from .writing import write_variable

_MAPS = {
    "highest": ("ocean_max_level", described("greatest level of the linear ocean", "m")),
    "arrival": ("ocean_arrival_time", described("when the wave first reaches the cell", "s")),
}
_SCORES = {
    "aida_k": "Aida's K: geometric mean of measured over computed runup",
    "aida_kappa": "Aida's kappa: geometric standard deviation of measured over computed runup",
    "aida_sites": "sites that have both a measured runup and a computed one above 0",
}


def add_ocean(path: Path, plan: Plan, journal: Journal) -> None:
    assert plan.sites
    runs, jobs = plan.sites.runs, ocean_jobs(plan)
    with open_stored(path, "a") as file:
        file.expected_error = runs.chain({}).coast.accuracy
        time = _buoy_time(file, jobs, journal) if runs.buoys.names else None
        for place in np.ndindex(runs.run_of.shape) if runs.maps or runs.buoys.names else ():
            with journal.opened(jobs[runs.run_of[place]]) as arrays:
                for key in _MAPS.keys() & arrays.keys():
                    dims = file["ocean_elevation"].dimensions
                    _stored(file, runs, *_MAPS[key], dims)[*place, ...] = arrays[key]
                if time is not None and "time" in arrays:
                    own = arrays["time"]
                    levels = [np.interp(time, own, v, right=np.nan) for v in arrays["buoy_level"]]
                    attrs = described("change of level since before the earthquake", "m")
                    stored = _stored(file, runs, "buoy_level", attrs, ("buoy", "buoy_time"))
                    stored[*place, ...] = levels
        if "survey_points" in file.variables:
            _add_scores(file)


def aida(measured: Floats, computed: Floats) -> tuple[Floats, Floats, Floats]:
    """K, kappa and the number of sites that count, along the last axis."""
    counts = (measured > 0) & (computed > 0)
    with np.errstate(all="ignore"):
        logs, sites = np.where(counts, np.log(measured / computed), 0), counts.sum(axis=-1)
        mean = logs.sum(axis=-1) / sites
        spread = np.sum(counts * (logs - mean[..., None]) ** 2, axis=-1) / sites
    return np.exp(mean), np.exp(np.sqrt(spread)), sites


def _buoy_time(file: netCDF4.Dataset, jobs: range, journal: Journal) -> Floats | None:
    """Write times that serve all the runs: to the latest end, at a round step below the least."""
    step, end = math.inf, 0.0
    for index in jobs:
        with journal.opened(index) as arrays:
            if "time" in arrays:
                step, end = min(step, arrays["time"][1]), max(end, arrays["time"][-1])
    if not end:
        return None
    decade = 10.0 ** math.floor(math.log10(step))
    step = max(size for size in (decade, 2 * decade, 5 * decade) if size <= step * (1 + 1e-9))
    time = step * np.arange(end // step + 1)
    attrs = described("time since the earthquake", "s")
    write_variable(file, Variable.of("buoy_time", ("buoy_time",), time, attrs))
    return time


def _stored(
    file: netCDF4.Dataset, runs: OceanRuns, name: str, attrs: dict[str, str], dims: tuple[str, ...]
) -> Any:
    """A variable with values for each run, made when it is first needed."""
    if name not in file.variables:
        file.createVariable(name, "f4", (*runs.sizes, *dims), fill_value=np.nan).setncatts(attrs)
    return file[name]


def _add_scores(file: netCDF4.Dataset) -> None:
    sizes, measured = study_sizes(file), file["measured_runup"][:]
    axis = list(sizes).index(SITE)
    del sizes[SITE]
    for name, meaning in _SCORES.items():
        stored = file.createVariable(name, "f8", tuple(sizes), fill_value=np.nan)
        stored.setncatts(described(meaning, "1"))
    for block in Tiling(list(sizes.values()), (1 << 19) // len(measured)):
        computed = file[file.main_output][*block[:axis], :, *block[axis:]]
        scores = aida(measured, np.moveaxis(computed, axis, -1))
        for name, values in zip(_SCORES, scores, strict=True):
            file[name][*block, ...] = values
