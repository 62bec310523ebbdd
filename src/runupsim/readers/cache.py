"""Files parsed once, for studies that take a thousand profiles or windows from one file."""

from collections.abc import Callable, Hashable
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar

from ..core.errors import InputError

T = TypeVar("T")


def cached(read: Callable[..., T], path: object, *options: Hashable) -> T:
    """`read(path, *options)`, or its recent answer if the file is unchanged. Do not alter it."""
    if not isinstance(path, Path):
        return read(path, *options)
    try:
        stat = path.stat()
    except OSError as error:
        raise InputError(f'cannot read "{path}": {error.strerror}.') from None
    version = (stat.st_ino, stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns)
    found: T | InputError = _read(read, path.absolute(), version, options)
    if isinstance(found, InputError):
        raise InputError(*found.problems)
    return found


@lru_cache(maxsize=6)
def _read(
    read: Callable[..., Any], path: Path, version: Hashable, options: tuple[Hashable, ...]
) -> Any:
    try:
        return read(path, *options)
    except InputError as error:
        return InputError(*error.problems)
