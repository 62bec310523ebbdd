"""Kernels: functions that Numba compiles on first use, cached on disk and free of the GIL.

Numba takes a second to start, even with all its work cached, and a second core cannot share that.
So it is imported late, and a standalone kernel that has been compiled once runs without it.
"""

import inspect
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

from . import machine_code
from .machine_code import Kinds

F = TypeVar("F", bound=Callable[..., Any])
Procedure = TypeVar("Procedure", bound=Callable[..., None])
_INNER = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True, "cache": False}
_WRAPPING = threading.Lock()


def kernel(**options: Any) -> Callable[[F], F]:
    """Compile a function with Numba. Keywords override the defaults passed to `numba.njit`."""

    def decorate(function: F) -> F:
        return cast(F, Kernel(function, options))

    return decorate


def helper(function: F) -> F:
    """A kernel for other kernels to call. It allocates nothing, so it counts no references."""
    return kernel(**_INNER)(function)


def inlined(function: F) -> F:
    """A helper that is merged into its callers."""
    return kernel(_nrt=False, forceinline=True, no_cfunc_wrapper=True, cache=False)(function)


def standalone(function: Procedure) -> Procedure:
    """A kernel that takes arrays and numbers, allocates nothing and returns nothing.

    Its helpers must be in its own file or in this package, where changes are seen.
    """
    return cast(Procedure, Standalone(function))


class Kernel:
    """Stands for a function, and has Numba wrap it when it is first needed."""

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        self.function, self._options = function, options
        self._dispatcher: Any = None
        self._stamp = self._changed()

    @property
    def dispatcher(self) -> Any:
        """The function as Numba wraps it."""
        if self._dispatcher is None:
            from . import compiler

            # After an upgrade, code that was imported before it must stay out of the cache.
            outdated = {"cache": False} if self._changed() != self._stamp else {}
            with _WRAPPING:
                if self._dispatcher is None:
                    self._dispatcher = compiler.wrap(self.function, self._options | outdated)
        return self._dispatcher

    @property
    def _numba_type_(self) -> Any:
        """How Numba sees this object when another kernel calls it."""
        return self.dispatcher._numba_type_

    def __call__(self, *arguments: Any) -> Any:
        return self.dispatcher(*arguments)

    def _changed(self) -> int | None:
        with suppress(OSError):
            return Path(inspect.getfile(self.function)).stat().st_mtime_ns
        return None


class Standalone(Kernel):
    """Calls stored machine code. Where there can be none, it is a kernel like any other."""

    def __init__(self, function: Callable[..., None]) -> None:
        super().__init__(function, {"_nrt": False})
        self._store = machine_code.Store(function, self._compile)
        self._entries: dict[Kinds, Callable[..., int] | None] = {}

    def __call__(self, *arguments: Any) -> None:
        kinds = machine_code.kinds_of(arguments)
        try:
            entry = self._entries[kinds]
        except KeyError:
            entry = self._entries[kinds] = self._store.load(kinds)
        if entry is None:
            self.dispatcher(*arguments)
        elif entry(*arguments) not in machine_code.RETURNED:
            raise RuntimeError(f"{self.function.__name__} failed")

    def _compile(self, kinds: Kinds) -> tuple[str, str]:
        from . import compiler

        return compiler.entry_point(self.function, _INNER, kinds)
