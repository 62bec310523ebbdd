"""Running batches on this machine, under Dask's threaded or multiprocessing scheduler.

Threads start at once, and serve while the work is short or leaves the GIL free. If they fail to
keep the cores busy and much is left to do, the rest goes to processes.
"""

import pickle
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from typing import Any

import cloudpickle
import dask.multiprocessing
import dask.threaded
from dask.system import CPU_COUNT

from ..scenario.plan import Plan
from .jobs import Job, job
from .journal import Journal
from .processes import process_pool

# Seconds: what loading the kernels adds to the first batches, and the work that repays processes.
_START_UP = 1.5
_WORTH_PROCESSES = 6.0
_BUSY = 0.85


def run_locally(
    plan: Plan,
    batches: Sequence[int],
    journal: Journal,
    done: Callable[[int], None],
    workers: int | None,
    threads_only: bool,
) -> None:
    """Compute the batches into the journal, calling `done` for each in this thread."""
    workers = min(workers or CPU_COUNT, len(batches))
    if workers <= 1:
        for index in batches:
            done(_compute(job(plan, index, journal), index, journal))
        return
    report = [(None, None, None, lambda key, index, *_: done(index), None)]
    with ExitStack() as stack:
        threads = ThreadPoolExecutor(workers, thread_name_prefix="runupsim")
        stack.callback(threads.shutdown, wait=False, cancel_futures=True)
        get: Any = partial(dask.threaded.get, pool=threads)
        first, decided = 0, threads_only
        while first < len(batches):
            # Rounds are short at first, to judge the pace, and never so long that they fill memory.
            indices = batches[first : first + min(max(first, workers), max(64, 8 * workers))]
            began, used = time.perf_counter(), time.process_time()
            graph = {
                f"batch-{i}": (partial(_compute, job(plan, i, journal), i, journal),)
                for i in indices
            }
            get(graph, list(graph), callbacks=report, chunksize=1)
            took, used = time.perf_counter() - began, time.process_time() - used
            pace = (took - _START_UP * (first == 0)) / len(indices)
            first += len(indices)
            idle = used < _BUSY * workers * took
            if idle and not decided and pace * (len(batches) - first) > _WORTH_PROCESSES:
                decided, pool = True, stack.enter_context(process_pool(workers))
                if _can_travel(plan, pool):
                    get = partial(dask.multiprocessing.get, pool=pool)


def _compute(batch: Job, index: int, journal: Journal) -> int:
    journal.save(index, batch.run())
    return index


def _can_travel(plan: Plan, pool: Any) -> bool:
    """A model may hold what cannot be pickled, or come from where a new process cannot import."""
    try:
        pool.submit(_load, cloudpickle.dumps(plan.cases.examples)).result()
    except Exception:
        return False
    return True


def _load(pickled: bytes) -> None:
    pickle.loads(pickled)
