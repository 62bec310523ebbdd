"""A progress bar, drawn only on a terminal."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TextIO

from rich.console import Console
from rich.progress import BarColumn, Progress, TimeRemainingColumn

from .interrupt import stop_if_pressed


@contextmanager
def progress_bar(stream: TextIO) -> Iterator[Callable[[int, int], None]]:
    """Yields what to call with the cases done and their total: first with those already kept."""
    columns = BarColumn(), "{task.completed:,}/{task.total:,}", TimeRemainingColumn(), "left"
    with Progress(
        *columns,
        console=Console(file=stream),
        transient=True,
        redirect_stdout=False,
        disable=not stream.isatty(),
    ) as bar:

        def update(done: int, total: int) -> None:
            stop_if_pressed()
            if not bar.task_ids:
                if done:
                    print(f"Resuming: {done:,} of {total:,} cases are done.", file=stream)
                bar.add_task("", total=total, completed=done)
            bar.update(bar.task_ids[0], completed=done)

        yield update
