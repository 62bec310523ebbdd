"""A kernel's machine code, kept beside its bytecode and called through ctypes."""

import ctypes
import hashlib
import inspect
import os
import platform
import sys
import threading
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

Kinds = tuple[Any, ...]
"""For each argument: a number's type, or an array's dtype, dimensions and whether in C order."""
RETURNED = (0, -2)
"""The statuses of a function that did not raise."""

_ENTRY = "entry"
_NUMBERS: dict[Any, Any] = {
    bool: ctypes.c_int64,
    int: ctypes.c_int64,
    float: ctypes.c_double,
    np.float64: ctypes.c_double,
}
_LOADING = threading.Lock()
_UNREAD = ctypes.c_void_p()
_engines: list[Any] = []  # they own the memory that the code runs from


def kinds_of(arguments: tuple[Any, ...]) -> Kinds:
    return tuple(
        [
            (a.dtype, a.ndim, a.flags.c_contiguous) if type(a) is np.ndarray else type(a)
            for a in arguments
        ]
    )


def supported() -> bool:
    """Only where it is tested, and where no setting asks Numba to compile another way."""
    settings = {name for name in os.environ if name.startswith("NUMBA_")}
    harmless = {"NUMBA_CACHE_DIR", "NUMBA_NUM_THREADS"}
    return (sys.platform, platform.machine()) == ("linux", "x86_64") and settings <= harmless


class Store:
    """One function's code, in a file for each processor and each mix of arguments.

    `make` gives the LLVM code and the function's name in it, and is called if none is stored.
    """

    def __init__(self, function: Callable[..., None], make: Callable[[Kinds], tuple[str, str]]):
        self._source, self._name = Path(inspect.getfile(function)), function.__name__
        self._make = make
        # Read on import, as the files may have changed by the time that the code is made.
        self._digest = _package_digest() + hashlib.sha256(self._source.read_bytes()).digest()

    def load(self, kinds: Kinds) -> Callable[..., int] | None:
        """The function for such arguments, which returns a status; None if it cannot be stored."""
        if not supported() or not all(k[2] if type(k) is tuple else k in _NUMBERS for k in kinds):
            return None
        with _LOADING:
            try:
                address = _link(self._code(kinds))
            except Exception:  # a read-only folder, or a Numba that has changed
                return None
        # By Numba's convention, places for the result and for an exception come first.
        given = [ctypes.c_void_p] * 2 + [_NUMBERS.get(kind, ctypes.py_object) for kind in kinds]
        unread = ctypes.addressof(_UNREAD)
        return partial(ctypes.CFUNCTYPE(ctypes.c_int, *given)(address), unread, unread)

    def _code(self, kinds: Kinds) -> bytes:
        """Made afresh, unless the file's seal shows it whole and made from these sources."""
        variant = hashlib.sha256(repr((kinds, _processor(), object.__basicsize__)).encode())
        folder = Path(os.environ.get("NUMBA_CACHE_DIR") or self._source.parent / "__pycache__")
        path = folder / f"{self._source.stem}.{self._name}-{variant.hexdigest()[:12]}.kernel"
        kept = path.read_bytes() if path.exists() else b""
        if kept == self._sealed(kept[32:]):
            return kept[32:]
        folder.mkdir(exist_ok=True, parents=True)
        if not os.access(folder, os.W_OK):
            raise PermissionError(folder)
        code, draft = _assemble(*self._make(kinds)), path.with_suffix(f".{os.urandom(8).hex()}")
        try:
            draft.write_bytes(self._sealed(code))
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
        return code

    def _sealed(self, code: bytes) -> bytes:
        return hashlib.sha256(self._digest + code).digest() + code


@cache
def _package_digest() -> bytes:
    files = sorted(Path(__file__).parent.glob("*.py"))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).digest()


def _assemble(text: str, name: str) -> bytes:
    """An object file that needs nothing but the C library."""
    llvm = _llvm()
    module = llvm.parse_assembly(text)
    maths = ctypes.CDLL("libm.so.6")
    for function in module.functions:
        outside = function.is_declaration and not function.name.startswith("llvm.")
        if outside and not hasattr(maths, function.name):
            raise LookupError(f"{function.name} is Numba's or Python's")
    module.get_function(name).name = _ENTRY
    return bytes(_target().emit_object(module))


def _link(code: bytes) -> int:
    llvm = _llvm()
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _target())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    _engines.append(engine)
    return int(engine.get_function_address(_ENTRY))


def _target() -> Any:
    """A new one each time, as an engine takes it over."""
    _, name, features = _processor()
    target = _llvm().Target.from_default_triple()
    return target.create_target_machine(name, features, opt=3, reloc="static", jit=True)


@cache
def _processor() -> tuple[Any, str, str]:
    llvm = _llvm()
    features = llvm.get_host_cpu_features().flatten()
    return llvm.llvm_version_info, llvm.get_host_cpu_name(), features


@cache
def _llvm() -> Any:
    from llvmlite import binding

    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    return binding
