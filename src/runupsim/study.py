"""A study from scenario to stored result."""

import hashlib
import math
import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from numbers import Integral
from pathlib import Path
from typing import Any

from rich.filesize import decimal

from .core.errors import InputError, Problems, RunError
from .hazards.curves import add_hazard
from .hazards.disaggregation import add_disaggregation
from .results.ocean import add_ocean
from .results.offshore import add_offshore
from .results.provenance import provenance
from .results.writing import write_result
from .running.code import code_of
from .running.jobs import ocean_jobs
from .running.journal import Journal, folder_of, open_journal
from .running.local import run_locally
from .running.responses import kept_responses
from .scenario.document import ScenarioLike
from .scenario.plan import Plan
from .scenario.plan_reader import read_plan

Progress = Callable[[int, int], None]
"""Called with the cases done and their total: first with those kept from an earlier run."""


def prepare(source: ScenarioLike, overrides: Mapping[str, Any] | None, output: Path) -> Plan:
    """Check the scenario and the output together, so that every problem is listed at once."""
    problems = Problems()
    with problems.catch():
        plan = read_plan(source, overrides)
    with problems.catch(f"{output}: "):
        _check_output(output)
    problems.raise_any()
    if any(output.exists() and path.samefile(output) for path in plan.files.values()):
        raise InputError(f"{output}: it is an input of this study. Choose another name.")
    check_space(plan, output)
    return plan


def check_space(plan: Plan, output: Path) -> None:
    """The finished batches and the result stand side by side until the end."""
    kept = sum(path.stat().st_size for path in folder_of(output).glob("batch-*"))
    needed, free = 2 * plan.result_bytes - kept, shutil.disk_usage(output.absolute().parent).free
    if needed > free:
        raise InputError(
            f"{plan.name}: the study needs {decimal(needed)} of disk (twice its result), "
            f"and {decimal(free)} is free. Ask for less under [output], or for fewer cases."
        )


def execute(
    plan: Plan,
    output: Path,
    client: Any = None,
    workers: int | None = None,
    progress: Progress = lambda done, total: None,
) -> None:
    """Compute what an earlier run has not, then write the result."""
    if workers is not None and (not isinstance(workers, Integral) or workers < 1):
        raise InputError(f"workers: {workers!r} is not a count. Give 1 or more.")
    if client is None and workers is None and "distributed" in sys.modules:
        from .running.cluster import default_client

        client = default_client(plan.packages)
    attributes, code, output = provenance(plan), code_of(plan.cases.classes), output.resolve()
    # Finished batches are kept under all that could change a number.
    study = repr((attributes, code.digest, plan.tiling.tile)).encode()
    now = f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}"
    attributes["history"] = f"{now} created by {attributes['source']}"
    count, oceans = 0, ocean_jobs(plan)

    def done(*batches: int) -> None:
        nonlocal count
        count += sum(math.prod(plan.tiling.shape_of(i)) for i in batches if i not in oceans)
        progress(count, plan.cases.count)

    def compute(jobs: list[int], journal: Journal) -> None:
        if client is None:
            run_locally(plan, jobs, journal, done, workers, threads_only=code.edited)
        elif jobs:
            from .running.cluster import run_on_cluster

            run_on_cluster(plan, jobs, journal, done, client)

    try:
        with open_journal(output, hashlib.sha256(study).hexdigest()[:20]) as journal:
            with kept_responses(plan, journal, code.digest):
                kept = journal.finished()
                done(*kept)
                compute([index for index in oceans if index not in kept], journal)
            compute([index for index in range(len(plan.tiling)) if index not in kept], journal)
            write_result(journal.draft, plan, attributes, journal)
            if plan.sites:
                add_ocean(journal.draft, plan, journal)
            if plan.hazard:
                add_hazard(journal.draft, plan.cases.sizes, plan.hazard)
                if plan.sites and len(plan.hazard.return_periods):
                    add_disaggregation(journal.draft, plan)
            if plan.sites:
                add_offshore(journal.draft, plan, journal)
            journal.publish(output)
    except (OSError, RuntimeError) as error:  # NetCDF reports a full disk as a RuntimeError
        hint = "" if isinstance(error, RunError) else " Is the disk full, or the result in use?"
        raise RunError(
            f"{output.name} was not written: {str(error).rstrip('.')}.{hint} "
            "Finished batches are kept: the same command goes on from them."
        ) from error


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
