"""The command line. It loads the numerical libraries only once a command needs them."""

import os
import sys
from collections.abc import Sequence

from ..core.errors import InputError, RunError
from ..running.processes import ONE_THREAD
from .arguments import parser
from .interrupt import heeding_ctrl_c, stop_if_pressed


def main(argv: Sequence[str] | None = None) -> int:
    """Exit 0: done. 1: could not finish. 2: bad input, nothing run. 3: some cases failed."""
    options = parser().parse_args(argv)
    for name in ONE_THREAD:  # the workers already fill the cores
        os.environ.setdefault(name, "1")
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        with heeding_ctrl_c():
            from . import commands

            code: int = getattr(commands, options.command)(options)
            stop_if_pressed()
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (RunError, OSError) as error:
        print(error, file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        kept = " Finished batches are kept: the same command goes on from them."
        print(f"\nStopped.{kept * (options.command == 'run')}", file=sys.stderr, flush=True)
        os._exit(130)  # without waiting for the batches that are still running
    return code
