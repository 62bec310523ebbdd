"""A study from scenario to stored result."""

import math
import os
import shutil
import tempfile
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from ..core.errors import InputError, Problems, RunError
from .job import Arrays
from .journal import Journal, folder_of, open_journal
from .plan import Plan
from .provenance import Provenance
from .scenario import ScenarioLike
from .scheduler import Schedule, available_cores, local_workers

Progress = Callable[[int, int], None]
"""Called with the cases done and their total: first with those kept from an earlier run."""


def prepare(source: ScenarioLike, overrides: Mapping[str, Any] | None, output: Path) -> Plan:
    """Check the scenario and the output together, so that every problem is listed at once."""
    problems = Problems()
    with problems.catch():
        plan = Plan(source, overrides)
    with problems.catch(f"{output}: "):
        _check_output(output)
    problems.raise_any()
    if any(output.exists() and path.samefile(output) for path in plan.files):
        raise InputError(f"{output}: it is an input of this study. Choose another name.")
    check_space(plan, output)
    return plan


def check_space(plan: Plan, output: Path) -> None:
    """The finished batches and the result stand side by side until the end."""
    kept = sum(path.stat().st_size for path in folder_of(output).glob("batch-*"))
    needed, free = 2 * plan.result_bytes - kept, shutil.disk_usage(output.absolute().parent).free
    if needed > free:
        raise InputError(
            f"{plan.scenario.name}: the study needs {in_bytes(needed)} of disk (twice its result), "
            f"and {in_bytes(free)} is free. Ask for less under [output], or for fewer cases."
        )


def in_bytes(size: int) -> str:
    power = min(int(math.log10(max(size, 1000)) // 3), 5)
    return f"{size / 1000**power:.3g} {' kMGTP'[power]}B"


def execute(
    plan: Plan,
    output: Path,
    client: Any = None,
    workers: int | None = None,
    progress: Progress | None = None,
    fork: bool = False,
) -> None:
    """Compute what an earlier run has not, then write the result.

    `fork` allows worker processes. It is for the command line, which knows what its process holds.
    """
    if workers is not None and (type(workers) is not int or workers < 1):
        raise InputError(f"workers: {workers!r} is not a count. Give 1 or more.")
    provenance, output = Provenance(plan), output.resolve()
    with ExitStack() as stack:
        if client is None:  # before the journal, so that no worker holds its lock
            count = min(workers or available_cores(), len(plan.tiling))
            schedule = stack.enter_context(local_workers(plan.job, count, fork))
        else:
            from .cluster import cluster_workers

            schedule = stack.enter_context(cluster_workers(plan.job, client, provenance.packages))
        try:
            journal = stack.enter_context(open_journal(output, provenance.fingerprint()))
            attributes = provenance.attributes | {"history": provenance.history()}
            _fill(plan, attributes, journal, schedule, progress or (lambda done, total: None))
            journal.publish(output)
        except (OSError, RuntimeError) as error:  # NetCDF reports a full disk as a RuntimeError
            hint = "" if isinstance(error, RunError) else " Is the disk full, or the result in use?"
            raise RunError(
                f"{output.name} was not written: {str(error).rstrip('.')}.{hint} "
                "Finished batches are kept: the same command goes on from them."
            ) from error


def _fill(
    plan: Plan, attributes: dict[str, Any], journal: Journal, schedule: Schedule, progress: Progress
) -> None:
    """Write the journal's draft: the batches kept, then the others as they finish."""
    kept = journal.finished()
    collect = schedule([batch for batch in range(len(plan.tiling)) if batch not in kept])
    from .store import writing  # NetCDF loads late, so that bad input is refused sooner

    done = sum(math.prod(plan.tiling.shape_of(batch)) for batch in kept)
    progress(done, plan.cases.count)
    with writing(journal.draft, plan, attributes, journal.load) as write:
        for batch in sorted(kept):
            write(batch, journal.load(batch))

        def finish(batch: int, arrays: Arrays) -> None:
            nonlocal done
            journal.save(batch, arrays)
            write(batch, arrays)
            done += len(arrays["status"])
            progress(done, plan.cases.count)

        collect(finish)


def _check_output(output: Path) -> None:
    try:
        if output.exists() and (not output.is_file() or not _is_replaceable(output)):
            raise InputError("it exists and is not a NetCDF file. Choose another name.")
        if not output.absolute().parent.is_dir():
            raise InputError("its folder does not exist. Create it, or choose another.")
        if output.exists() and not os.access(output, os.W_OK):
            raise InputError("it is read-only. Choose another name, or make it writable.")
        if folder_of(output).exists() and not folder_of(output).is_dir():
            raise InputError(f"{folder_of(output).name} is in the way. Remove it.")
        tempfile.TemporaryFile(dir=output.resolve().parent).close()
    except OSError as error:
        raise InputError(
            f"it cannot be written ({error.strerror}). Choose another place."
        ) from None


def _is_replaceable(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) in (b"", b"\x89HDF", b"CDF\x01", b"CDF\x02")
