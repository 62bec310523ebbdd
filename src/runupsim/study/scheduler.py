"""Running batches on this machine, under Dask's local scheduler.

Its threads do the work themselves, or each hands it to a forked process. Neither way needs a port,
time to start or a `__main__` guard.
"""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from functools import partial
from typing import Any

from .job import Arrays, Job
from .processes import Compute, can_fork, forked

Finish = Callable[[int, Arrays], None]
Collect = Callable[[Finish], None]
"""Calls `Finish` for each batch as it ends, in the caller's thread."""
Schedule = Callable[[Sequence[int]], Collect]
"""Takes the batches to compute, and may begin them."""
# Dask orders a whole graph before it starts, so long studies go to it in rounds.
_ROUND = 4096


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def local_workers(make: Callable[[int], Job], workers: int, fork: bool) -> Iterator[Schedule]:
    """Threads; or with `fork`, where that is safe, processes, which do not wait for the GIL."""

    def compute(batch: int) -> Arrays:
        return make(batch).run()

    if workers == 1:
        yield lambda batches: partial(_in_turn, compute, batches)
        return
    fork = fork and can_fork()
    with forked(compute, workers) if fork else nullcontext(compute) as work:
        pool = ThreadPoolExecutor(workers, thread_name_prefix="runupsim")

        def schedule(batches: Sequence[int]) -> Collect:
            # Processes can work while this one loads Dask and NetCDF, and writes the inputs.
            begun = {batch: pool.submit(work, batch) for batch in batches[: 2 * workers * fork]}

            def result(batch: int) -> Arrays:
                return begun.pop(batch).result() if batch in begun else work(batch)

            # Twice as many in flight as workers, so that none waits while a batch is written.
            return partial(_under_dask, result, pool, 2 * workers, batches)

        try:
            yield schedule
        finally:
            pool.shutdown(wait=False, cancel_futures=True)


def _in_turn(compute: Compute, batches: Sequence[int], finish: Finish) -> None:
    for batch in batches:
        finish(batch, compute(batch))


def _under_dask(
    compute: Compute, pool: Executor, in_flight: int, batches: Sequence[int], finish: Finish
) -> None:
    from dask.local import get_async

    def boxed(batch: int) -> list[Arrays]:
        return [compute(batch)]

    def collect(key: str, box: list[Arrays], *_: Any) -> None:
        finish(batches[-int(key)], box.pop())  # Dask keeps the box to the end, but not the arrays

    for left in range(len(batches), 0, -_ROUND):
        # Dask starts from the highest key, so the keys count down.
        places = range(left, max(left - _ROUND, 0), -1)
        graph = {f"{place:09}": (partial(boxed, batches[-place]),) for place in places}
        hooks = [(None, None, None, collect, None)]
        get_async(pool.submit, in_flight, graph, list(graph), callbacks=hooks, chunksize=1)
