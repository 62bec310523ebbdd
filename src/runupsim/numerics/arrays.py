"""Array types and small array helpers."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def groups(keys: Array) -> Iterator[Ints]:
    """Yield the positions that share a key (or a row of keys), in order of key."""
    if len(keys) == 0:
        return
    if (keys == keys[0]).all():
        yield np.arange(len(keys))
        return
    table = keys.reshape(len(keys), -1)
    order = np.lexsort(table.T[::-1])
    changes = (table[order[1:]] != table[order[:-1]]).any(axis=1)
    yield from np.split(order, np.flatnonzero(changes) + 1)


def pieces(rows: Ints, width: int, budget: int = 1 << 18) -> Iterator[Ints]:
    """Split rows so that a piece, at `width` numbers a row, stays near the processor's cache."""
    height = max(1, budget // max(width, 1))
    for first in range(0, len(rows), height):
        yield rows[first : first + height]


def blocks(widths: Array, extra: int = 0, budget: int = 1 << 18) -> Iterator[tuple[int, Ints]]:
    """Yield a width and some rows that have it, in `pieces`. A row holds `extra` numbers more."""
    for alike in groups(widths):
        width = int(widths[alike[0]])
        for rows in pieces(alike, width + extra, budget):
            yield width, rows


def fast_size(least: Array | float) -> Ints:
    """Round up to 4, 5 or 6 times a power of two: few distinct sizes, all quick to transform."""
    wanted = np.maximum(least, 32.0)
    unit = 2.0 ** (np.floor(np.log2(wanted)) - 2)
    multiple = np.ceil(wanted / unit)
    return np.asarray(np.where(multiple == 7, 8, multiple) * unit, dtype=np.int64)
