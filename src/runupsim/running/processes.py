"""Worker processes for Dask's local scheduler.

They are loky's, which start afresh on every system and do not run the user's script again, so that
a script needs no `__main__` guard and a notebook's models travel by value.
"""

import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager, suppress
from typing import Any

import psutil

from ..core.errors import RunError

ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


@contextmanager
def process_pool(count: int) -> Iterator[Any]:
    from loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(count, initializer=_follow, initargs=(os.getpid(),), env=ONE_THREAD)
    try:
        yield pool
    except BrokenExecutor:
        raise RunError(
            "a worker died. If memory ran out, ask for fewer, with --workers; with --workers 1, "
            "a model that crashes shows why."
        ) from None
    finally:
        pool.shutdown(kill_workers=True)


def _follow(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end when it does, however it ends."""

    def wait() -> None:
        with suppress(psutil.Error):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.2)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(sys.stdout, "reconfigure"):  # what a model prints must not die with its worker
        sys.stdout.reconfigure(line_buffering=True)
    threading.Thread(target=wait, daemon=True).start()
