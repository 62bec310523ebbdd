"""Ctrl-C, remembered.

Python raises it wherever the program happens to be. There, NetCDF's code or a finaliser may swallow
it, and `zipfile` may turn it into another error.
"""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_pressed = False


@contextmanager
def heeding_ctrl_c() -> Iterator[None]:
    """Any error that follows Ctrl-C leaves as a `KeyboardInterrupt`."""
    usual = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    ours = usual and threading.current_thread() is threading.main_thread()
    if ours:
        signal.signal(signal.SIGINT, _remember)
    try:
        yield
    except Exception:
        stop_if_pressed()
        raise
    finally:
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)


def stop_if_pressed() -> None:
    if _pressed:
        raise KeyboardInterrupt


def _remember(*_: object) -> None:
    global _pressed
    _pressed = True
    sys.unraisablehook = lambda _: None  # half-made objects complain as they are dropped
    raise KeyboardInterrupt
