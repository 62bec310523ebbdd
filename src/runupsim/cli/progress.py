"""A progress bar, drawn only on a terminal."""

import time
from datetime import timedelta
from typing import Self, TextIO

_WIDTH = 20


class ProgressBar:
    def __init__(self, stream: TextIO) -> None:
        self._stream, self._drawn = stream, stream.isatty()
        self._first: int | None = None
        self._began = self._last = 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._drawn:
            print("\r\x1b[K", end="", file=self._stream, flush=True)

    def __call__(self, done: int, total: int) -> None:
        now = time.monotonic()
        if self._first is None:
            self._first, self._began = done, now
            if done:
                print(f"Resuming: {done:,} of {total:,} cases are done.", file=self._stream)
        if not self._drawn or (now - self._last < 0.1 and done < total):
            return
        self._last = now
        line = f"[{'#' * (_WIDTH * done // total):<{_WIDTH}}] {done:,}/{total:,}"
        if done > self._first:
            rate = (done - self._first) / max(now - self._began, 1e-9)
            left = timedelta(seconds=round((total - done) / rate))
            line += f"  {rate:,.{0 if rate >= 10 else 2}f} cases/s  {left} left"
        print(f"\r{line}\x1b[K", end="", file=self._stream, flush=True)
