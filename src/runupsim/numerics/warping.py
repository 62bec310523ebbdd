"""Samples that each come at a time of their own, as in a simple wave or at a moving shoreline.

A row's sample p comes at the position p + shift(p), all counted in samples. Where that map folds,
the earliest sample is taken.
"""

from typing import NamedTuple

import numpy as np

from .arrays import Floats
from .interpolation import REACH, along, find_piece, no_pieces, padded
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

    With a `search`, there are only the four rows round the wanted place, which are all that
    `across` needs. A third result gives their `places`.
    """
    margin = int(np.abs(shift).max()) + REACH + 2
    grid = np.arange(-margin, shift.shape[-1] + margin + 1)
    inside = periodic or (grid >= 0) & (grid < shift.shape[-1])
    reached = np.atleast_2d(grid + shift.take(grid, axis=-1, mode="wrap") * inside)
    within = positions % shift.shape[-1] if periodic else positions
    rows = padded(values, periodic), padded(shift, periodic)
    search = search or Search(np.empty(0), 0.0, 0.0, False)
    furthest = np.maximum.accumulate(reached, axis=1)
    found = _warp(*rows, reached, furthest, -margin, within, periodic, search)
    return found if shift.ndim > 1 else found[:, 0]


@helper
def _root(shifts: Floats, row: int, target: float, u: float) -> tuple[float, float]:
    """The share of an interval that comes at the target, and its shift, from the guess `u`.

    This is Newton's method, with bisection wherever that would leave the bracket.
    """
    low, high = 0.0, 1.0
    for _ in range(60):
        shift, slope = along(shifts, row, u)
        miss = u + shift - target
        move = -miss / (1.0 + slope)
        if abs(move) < 1e-6:
            return u + move, shift + slope * move
        low, high = (u, high) if miss < 0 else (low, u)
        u = u + move if low < u + move < high else 0.5 * (low + high)
    return u, shift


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
    searching = len(search.places) > 0
    height = min(rows, 4) if searching else rows
    found = np.empty((2 + searching, height, len(targets)))
    value, lag, known = np.empty(rows), np.empty(rows), np.full(rows, -1)
    afters, levels, shifts = np.zeros(rows, np.int64), no_pieces(rows), no_pieces(rows)

    def work_out(row: int, column: int) -> None:
        """Targets mostly rise, so the last one's interval is near."""
        target, after = targets[column], afters[row]
        while after > 0 and furthest[row, after - 1] >= target:
            after -= 1
        while after < size and furthest[row, after] < target:
            after += 1
        bracketed = 0 < after < size
        base = start + after - 1.0 if bracketed else np.floor(target)
        find_piece(shift, shifts, row, base, periodic)
        find_piece(values, levels, row, base, periodic)
        if bracketed:
            low, high = reached[row, after - 1], reached[row, after]
            u, lag[row] = _root(shifts, row, target - base, (target - low) / (high - low))
        else:
            u, lag[row] = target - base, along(shifts, row, target - base)[0]
        value[row] = along(levels, row, u)[0]
        afters[row], known[row] = after, column

    def is_beyond(row: int, column: int) -> bool:
        if known[row] != column:
            work_out(row, column)
        return bool(search.places[row] - value[row] + search.drift * lag[row] ** 2 > search.wanted)

    last = rows - 2
    for column in range(len(targets)):
        first = 0
        if height < rows:
            last = rows - 2 if search.folds else last
            while last < rows - 2 and not is_beyond(last + 1, column):
                last += 1
            while last > 0 and is_beyond(last, column):
                last -= 1
            first = min(max(last - 1, 0), rows - 4)
        for k in range(height):
            if known[first + k] != column:
                work_out(first + k, column)
            found[0, k, column], found[1, k, column] = value[first + k], lag[first + k]
            if searching:
                found[2, k, column] = search.places[first + k]
    return found


@kernel
def across(x: Floats, values: Floats, wanted: Floats) -> Floats:
    """Interpolate each column of each table in `values`, against that of `x`, to the `wanted` x.

    A table gets a row for each wanted x, NaN where it lies before a column's range. Cubic where x
    increases down the column; where it folds, linear on the last branch.
    """
    rows, columns = x.shape
    found = np.full((len(values), len(wanted), columns), np.nan)
    at, least = np.empty(rows), np.empty(rows)
    for column in range(columns):
        for i in range(rows):
            at[i] = least[i] = x[i, column]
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
            found[:, k, column] = 0.0
            for j in range(first, first + count):
                weight = 1.0
                for other in range(first, first + count):
                    if other != j:
                        weight *= (wanted[k] - at[other]) / (at[j] - at[other])
                for table in range(len(values)):
                    found[table, k, column] += weight * values[table, j, column]
    return found
