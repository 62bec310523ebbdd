"""Kernels: functions that Numba compiles on first use, cached on disk and free of the GIL."""

import inspect
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])
# Everything in LLVM's fast-math but the assumption that NaN and infinity never occur.
_REORDER = {"contract", "reassoc", "nsz", "arcp"}
_compile = partial(numba.njit, nogil=True, error_model="numpy", fastmath=_REORDER)


def helper(function: F) -> F:
    """A function for the kernels of its own folder to call.

    It is merged into them. Else fresh and cached code would round differently.
    """
    return cast(F, _compile(function, forceinline=True))


def kernel(function: F, **options: Any) -> F:
    """A function for Python to call. It works where its cache is damaged or cannot be written."""
    # Numba's cache goes by this name, and would not see a change to a helper in another file.
    function.__qualname__ += f"_{_helpers_checksum(Path(inspect.getfile(function)).parent):x}"
    compiled = uncached = _compile(function, **options)
    with suppress(RuntimeError):  # there is no folder that can be written
        compiled = _compile(function, cache=True, **options)

    @wraps(function)
    def call(*arguments: Any) -> Any:
        nonlocal compiled
        used = compiled
        try:
            return used(*arguments)
        except Exception as error:
            ran = tuple(map(numba.typeof, arguments)) in used.signatures
            if ran and not isinstance(error, OSError):
                raise
            if used is uncached:
                raise ImportError(f"Numba could not compile a kernel: {error}") from error
        compiled = uncached
        with suppress(Exception):  # empties the cache's index, for the next process to fill
            _compile(function, cache=True, **options).recompile()
        return call(*arguments)

    return cast(F, call)


@cache
def _helpers_checksum(folder: Path) -> int:
    texts = (path.read_bytes() for path in sorted(folder.glob("*.py")))
    return zlib.crc32(b"".join(text for text in texts if b"@helper" in text))
