"""Running batches on this machine, with Dask's threaded scheduler.

The hot loops release the GIL, so threads scale; and unlike processes they need no port, no
start-up time and no `__main__` guard.
"""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

from .job import Arrays, Job

Finish = Callable[[int, Arrays], None]
Schedule = Callable[[Callable[[int], Job], Sequence[int], Finish], None]
# Dask orders a whole graph before it starts, so long studies go to it in rounds.
_ROUND = 4096


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_locally(
    make: Callable[[int], Job], batches: Sequence[int], finish: Finish, workers: int
) -> None:
    """Compute the batches. `finish` is called for each, in this thread."""
    if workers == 1 or len(batches) <= 1:
        for batch in batches:
            finish(batch, make(batch).run())
        return
    from dask.local import get_async

    def compute(batch: int) -> list[Arrays]:
        return [make(batch).run()]

    def collect(key: tuple[str, int], boxed: list[Arrays], *_: Any) -> None:
        finish(key[1], boxed.pop())  # Dask keeps the box to the end, but not the arrays

    pool = ThreadPoolExecutor(workers, thread_name_prefix="runupsim")
    try:
        for first in range(0, len(batches), _ROUND):
            graph = {("batch", b): (partial(compute, b),) for b in batches[first : first + _ROUND]}
            hooks = [(None, None, None, collect, None)]
            # Twice as many in flight as threads, so that none waits while a batch is written.
            get_async(pool.submit, 2 * workers, graph, list(graph), callbacks=hooks, chunksize=1)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
