"""Storing the waves that enter the transects: each ocean run's, or each design event's."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from ..core.variables import described
from ..numerics.arrays import Floats
from ..ocean.chain import OceanChain
from ..ocean.crossing import handover_in
from ..ocean.handover import Handover
from ..ocean.summation import Handed
from ..running.jobs import ocean_jobs, site_waves
from ..running.journal import Journal
from ..scenario.plan import Plan
from ..scenario.sites.axis import SITE
from ..scenario.sites.ocean_runs import dimensions_of
from ..scenario.varied.grid import CASE
from .opening import open_stored

_STEP = "offshore_step"
_MEANINGS = {
    "offshore_time": ("time since the earthquake", "s"),
    "offshore_level": ("wave that enters the transect, above the ground's own rise", "m"),
}
_STILL = described("still water above the datum, for the offshore history", "m")
Placed = tuple[tuple[int, ...], Handed]


def add_offshore(path: Path, plan: Plan, journal: Journal) -> None:
    assert plan.sites
    runs, cases = plan.sites.runs, plan.cases
    waves: Iterable[Placed]
    with open_stored(path, "a") as file:
        if "design_event" in file.variables:
            dims = still_dims = file["design_event"].dimensions
            waves, still = _of_design_events(plan, journal, file["design_event"][...])
        elif runs.maps:
            dims, waves = (*runs.sizes, SITE), _of_runs(plan, journal)
            tides = [
                v for v in cases.varied if v.given.parts.name in ("water_level", "sea_level_rise")
            ]
            sizes = dimensions_of(
                cases, tides + [v for v in cases.varied if v.given.path == "coast"]
            )
            places = (dict(zip(sizes, at, strict=True)) for at in np.ndindex(*sizes.values()))
            still = np.reshape([runs.chain(at).still_level[0] for at in places], [*sizes.values()])
            still_dims = tuple(sizes)
        else:
            return
        file.createVariable("offshore_still_level", "f8", still_dims).setncatts(_STILL)
        file["offshore_still_level"][...] = still
        file.createDimension(_STEP, None)
        for name, (meaning, unit) in _MEANINGS.items():
            chunk = (*[1] * len(dims), 1024)
            stored = file.createVariable(
                name, "f4", (*dims, _STEP), fill_value=np.nan, chunksizes=chunk
            )
            stored.setncatts(described(meaning, unit))
        for index, wave in waves:
            if isinstance(wave, Handover):
                start, step, level, _ = wave.until_calm().series()
                file["offshore_time"][*index, : len(level)] = start + step * np.arange(len(level))
                file["offshore_level"][*index, : len(level)] = level


def _of_runs(plan: Plan, journal: Journal) -> Iterator[Placed]:
    assert plan.sites
    run_of, jobs = plan.sites.runs.run_of, ocean_jobs(plan)
    for place in np.ndindex(run_of.shape):
        arrays = journal.load(jobs[run_of[place]])
        for site in range(plan.cases.sizes[SITE]):
            yield (*place, site), handover_in(arrays, site)


def _of_design_events(plan: Plan, journal: Journal, events: Floats) -> tuple[list[Placed], Floats]:
    assert plan.sites
    assert list(plan.cases.sizes)[-1] == CASE
    waves, still = [], np.full(events.shape, np.nan)
    for index in np.ndindex(events.shape):
        if np.isfinite(events[index]):
            block = tuple(slice(i, i + 1) for i in (*index[:-1], int(events[index])))
            ((_, chain),) = plan.cases.chains(block, plan.request)
            assert isinstance(chain, OceanChain)
            own = site_waves(plan, chain, plan.sites.runs.runs_in(block), journal)
            waves.append((index, own.of(np.arange(1))[0]))
            still[index] = chain.still_level[0]
    return waves, still
