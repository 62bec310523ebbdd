"""How kernels are compiled: cached on disk and free of the GIL."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])

# Everything in LLVM's fast-math but the assumption that NaN and infinity never occur.
_REORDER = {"contract", "reassoc", "nsz", "arcp"}


def kernel(**options: Any) -> Callable[[F], F]:
    """Compile a function with Numba. Keywords override the defaults passed to `numba.njit`."""
    settings = {"cache": True, "nogil": True, "error_model": "numpy", "fastmath": _REORDER}

    def decorate(function: F) -> F:
        return cast(F, numba.njit(**(settings | options))(function))

    return decorate
