"""Subfaults' ocean runs, kept on disk under a hash of all that made them, for later studies."""

import hashlib
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np

from ..ocean.crossing import Crossing
from ..ocean.summation import OnSubfaults
from ..scenario.plan import Plan
from .jobs import ocean_jobs
from .journal import Journal, is_whole


def cache_folder() -> Path:
    home = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    return Path(
        os.environ.get("RUNUPSIM_CACHE") or Path(home or Path.home() / ".cache", "runupsim")
    )


@contextmanager
def kept_responses(plan: Plan, journal: Journal, code: str) -> Iterator[None]:
    """Put those that are known in the journal, and keep what the block adds, even if it is cut
    short. A cache that cannot be used costs only time."""
    places: dict[int, Path] = {}
    with suppress(RuntimeError):  # there is no home
        places = _places(plan, code)
    for index, path in places.items():
        if is_whole(path):
            with np.load(path, allow_pickle=False) as stored:
                journal.save(index, dict(stored))
    try:
        yield
    finally:
        for index, path in places.items():
            with suppress(OSError), journal.opened(index) as arrays:
                if not arrays["status"] and not is_whole(path):
                    path.parent.mkdir(parents=True, exist_ok=True)
                    draft = shutil.copyfile(
                        journal.path(index), path.with_name(os.urandom(8).hex())
                    )
                    draft.replace(path)


def _places(plan: Plan, code: str) -> dict[int, Path]:
    if not (plan.sites and plan.sites.runs.summed):
        return {}
    runs, jobs, places = plan.sites.runs, ocean_jobs(plan), dict[int, Path]()
    for first, last in zip(runs.starts, runs.starts[1:], strict=False):
        folder = cache_folder() / "responses" / _digest(runs.crossing(int(first)), code)
        places |= {jobs[run]: folder / f"{run - first}.npz" for run in range(first, last)}
    return places


def _digest(crossing: Crossing, code: str) -> str:
    (source,), seabed, ocean = crossing.sources, crossing.seabed, crossing.ocean
    assert isinstance(source, OnSubfaults)
    lift = [getattr(source, name, None) for name in ("name", "horizontal", "smoothing", "delay")]
    settings = [ocean.name, *(getattr(ocean, name) for name in ocean.parameters())]
    parts = [seabed.x, seabed.y, seabed.z, *vars(source.subfaults).values()]
    parts += [part for transect in crossing.sites.transects for part in transect]
    digest = hashlib.sha256(repr((code, seabed.crs, crossing.gravity)).encode())
    for part in (*lift, *settings, *parts):
        digest.update(part.tobytes() if isinstance(part, np.ndarray) else repr(part).encode())
    return digest.hexdigest()[:24]
