"""Samples that each come at a time of their own, as in a simple wave or at a moving shoreline.

A row's sample p comes at the position p + shift(p), all counted in samples. Where that map folds,
the earliest sample is taken.
"""

from typing import NamedTuple

import numpy as np

from .arrays import Floats
from .interpolation import REACH, padded, value_at
from .kernels import helper, kernel


class Search(NamedTuple):
    """Row r lies at places[r] - value + drift * shift^2, which rises with r unless it `folds`."""

    places: Floats
    drift: float
    wanted: float
    folds: bool


def warp(
    values: Floats, shift: Floats, positions: Floats, periodic: bool, search: Search | None = None
) -> Floats:
    """The value and the shift that come at each position, each with the rows of `shift`.

    With a `search`, only the rows that `across` needs for the wanted place are worked out. The
    others get an infinite value, which puts them on their side of it.
    """
    margin = int(np.abs(shift).max()) + REACH + 2
    grid = np.arange(-margin, shift.shape[-1] + margin + 1)
    inside = periodic | ((grid >= 0) & (grid < shift.shape[-1]))
    reached = np.atleast_2d(grid + shift.take(grid, axis=-1, mode="wrap") * inside)
    within = positions % shift.shape[-1] if periodic else positions
    rows = padded(values, periodic), padded(shift, periodic)
    search = search or Search(np.empty(0), 0.0, 0.0, False)
    furthest = np.maximum.accumulate(reached, axis=1)
    found = _warp(*rows, reached, furthest, -margin, within, periodic, search)
    return found.reshape(2, *shift.shape[:-1], len(positions))


@helper
def _root(
    shift: Floats,
    row: int,
    a: float,
    miss_a: float,
    miss_b: float,
    target: float,
    periodic: bool,
) -> float:
    """The sample between a and a + 1 that comes at the target, by Anderson and Bjorck's method."""
    b = a + 1
    for _ in range(40):
        if miss_a == miss_b:
            break
        c = b - miss_b * (b - a) / (miss_b - miss_a)
        if abs(c - b) < 1e-9:
            return c
        miss_c = c - target + value_at(shift, row, c, periodic)
        if miss_c * miss_b < 0:
            a, miss_a = b, miss_b
        else:
            shrink = 1 - miss_c / miss_b
            miss_a *= shrink if shrink > 0 else 0.5
        b, miss_b = c, miss_c
    return b


@kernel
def _warp(
    values: Floats,
    shift: Floats,
    reached: Floats,
    furthest: Floats,
    start: int,
    targets: Floats,
    periodic: bool,
    search: Search,
) -> Floats:
    rows, size = reached.shape
    found = np.zeros((2, rows, len(targets)))
    at, afters, last = np.empty(rows), np.zeros(rows, dtype=np.int64), rows - 2

    def place(row: int, column: int) -> float:
        """Work out one value, once. Targets mostly rise, so the last one's interval is near."""
        if np.isnan(at[row]):
            source = target = targets[column]
            after = afters[row]
            while after > 0 and furthest[row, after - 1] >= target:
                after -= 1
            while after < size and furthest[row, after] < target:
                after += 1
            if 0 < after < size:
                low, high = reached[row, after - 1] - target, reached[row, after] - target
                source = _root(shift, row, start + after - 1.0, low, high, target, periodic)
            value, lag = (
                value_at(values, row, source, periodic),
                value_at(shift, row, source, periodic),
            )
            found[0, row, column], found[1, row, column], afters[row] = value, lag, after
            at[row] = search.drift * lag * lag - value
            at[row] += search.places[row] if len(search.places) else 0.0
        return float(at[row])

    for column in range(len(targets)):
        for row in range(rows):
            at[row] = np.nan
        low, high = 0, rows
        if len(search.places) > 4:
            last = rows - 2 if search.folds else last
            while last < rows - 2 and place(last + 1, column) <= search.wanted:
                last += 1
            while last > 0 and place(last, column) > search.wanted:
                last -= 1
            low = min(max(last - 1, 0), rows - 4)
            high = low + 4
        for row in range(rows):
            if low <= row < high:
                place(row, column)
            else:
                found[0, row, column] = np.inf if row < low else -np.inf
    return found


@kernel
def across(x: Floats, values: Floats, wanted: Floats) -> Floats:
    """Interpolate each column of `values`, against that column of `x`, to the `wanted` x.

    Returns a row for each wanted x, NaN where it lies before a column's range. Cubic where x
    increases down the column; where it folds, linear on the last branch.
    """
    rows, columns = x.shape
    found = np.full((len(wanted), columns), np.nan)
    least = np.empty(rows)
    for column in range(columns):
        at, value = x[:, column], values[:, column]
        least[-1] = at[-1]
        for i in range(rows - 2, -1, -1):
            least[i] = min(least[i + 1], at[i])
        for k in range(len(wanted)):
            i = min(np.searchsorted(least, wanted[k], side="right") - 1, rows - 2)
            if i < 0:
                continue
            first = min(max(i - 1, 0), rows - 4)
            gap = at[i + 1] - at[i]
            count = 4
            for j in range(first, first + 3):
                if not at[j + 1] - at[j] > 0.1 * gap > 0:
                    count = 2
            if count == 2:
                first = i
            total = 0.0
            for j in range(first, first + count):
                weight = 1.0
                for other in range(first, first + count):
                    if other != j:
                        weight *= (wanted[k] - at[other]) / (at[j] - at[other])
                total += weight * value[j]
            found[k, column] = total
    return found
