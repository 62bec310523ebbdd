"""Worker processes forked from this one, so that they start at once and share what it has read.

Each has a pipe of its own, on which its death shows at once. The standard library's pools share
one, and wait for ever on a worker that is killed as it writes.
"""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from queue import SimpleQueue

from ..core.errors import RunError
from .job import Arrays

Compute = Callable[[int], Arrays]
Worker = tuple[BaseProcess, Connection]


def can_fork() -> bool:
    """A fork copies the locks that other threads hold, and macOS's libraries do not survive one."""
    return sys.platform == "linux" and threading.active_count() == 1


@contextmanager
def forked(compute: Compute, count: int) -> Iterator[Compute]:
    """`compute`, done in `count` processes. As many threads may call it at once."""
    workers: list[Worker] = []
    idle: SimpleQueue[Worker] = SimpleQueue()

    def delegate(batch: int) -> Arrays:
        process, pipe = idle.get()
        try:
            pipe.send(batch)
            arrays: Arrays | None = pipe.recv()
        except (EOFError, OSError):
            raise _cause_of_death(process) from None
        finally:
            idle.put((process, pipe))
        return compute(batch) if arrays is None else arrays  # so that its error is raised here

    try:
        for _ in range(count):
            workers.append(_start(compute))
            idle.put(workers[-1])
        yield delegate
    finally:
        for worker, _ in workers:
            worker.kill()
        for worker, _ in workers:
            worker.join()


def _start(compute: Compute) -> Worker:
    context = multiprocessing.get_context("fork")
    try:
        ours, theirs = context.Pipe()
        with theirs:
            process = context.Process(target=_serve, args=(compute, theirs))
            process.start()
    except OSError as error:
        raise RunError(
            f"a worker could not start ({error.strerror}). Ask for fewer, with --workers."
        ) from None
    return process, ours


def _serve(compute: Compute, pipe: Connection) -> None:
    if callable(signal.getsignal(signal.SIGINT)):  # die of Ctrl-C, with no traceback
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=_die_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            batch = pipe.recv()
            try:
                arrays = compute(batch)
            except Exception:
                arrays = None
            print(end="", flush=True)  # what a model has printed
            pipe.send(arrays)


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _cause_of_death(process: BaseProcess) -> BaseException:
    process.join(1)
    code = process.exitcode or 0
    if code == -signal.SIGINT:  # it may have reached the worker alone, or first
        return KeyboardInterrupt()
    if code in (-signal.SIGKILL, -signal.SIGTERM):
        return RunError("a worker was killed. If memory ran out, ask for fewer, with --workers.")
    how = signal.strsignal(-code) if code < 0 else f"exit code {code}"
    return RunError(f"a model ended its worker ({how}).")
