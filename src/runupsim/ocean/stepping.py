"""The kernel of the linear long-wave equations, on a staggered grid in single precision.

Levels lie at the centres of cells and at whole steps. Volumes that cross a face in one step lie at
half steps. Each row's faces are updated as soon as its levels are, and each step follows one row
behind the step before it, so a row is fetched from memory once for all the steps of a call.
"""

from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Array, Floats, Ints
from ..numerics.kernels import kernel

LAYER = 12
"""The cells beyond each edge of the grid that absorb what leaves it."""


class Water(NamedTuple):
    """The state, with a row for each y. `east` is at a cell's west face, `north` at its south."""

    level: Array
    east: Array
    north: Array
    part: Array
    """In the layer, the part of the level that flow along x has made."""


class Coefficients(NamedTuple):
    east: Array
    north: Array
    """The volume that a metre's fall of the level adds to a face; zero at land."""
    per_area: Array
    """For each row."""
    keep_x: Array
    keep_y: Array
    """What half a step leaves undamped: a row for faces, and one for centres."""


class Taps(NamedTuple):
    """The values that are blended at some places, in the order of their rows."""

    starts: Ints
    """Each row's first tap, and after them the number of taps."""
    kind: Ints
    """0 for the level, 1 for the flow east, and 2 for the flow north."""
    column: Ints
    place: Ints
    weight: Floats


@kernel
def march(water: Water, known: Coefficients, taps: Taps, log: Array) -> None:
    """Take a step for each row of `log`, and add there the level and flows at some places.

    It is one function with no slices, as counting their references would double the time.
    """
    level, east, north, part = water
    push_x, push_y, per_area, keep_x, keep_y = known
    rows, columns = level.shape
    for lead in range(rows + len(log) - 1):
        for step in range(max(lead - rows + 1, 0), min(lead + 1, len(log))):
            j = max(lead - step, 0)
            share, keep = per_area[j], keep_y[1, j]
            inner = max(columns - 2 * LAYER, 0) if LAYER <= j < rows - LAYER else 0
            for k in range(inner):
                i = LAYER + k
                level[j, i] -= share * (east[j, i + 1] - east[j, i] + north[j + 1, i] - north[j, i])
            # In the layer, flow along each axis is damped apart (Berenger's splitting).
            for first, count in ((0, LAYER), (LAYER + inner, columns - LAYER - inner)):
                for k in range(count):
                    i = max(first, 0) + k  # known not to be negative, so the loop is vectorised
                    along = keep_x[1, i] * part[j, i] - share * (east[j, i + 1] - east[j, i])
                    across = keep * (level[j, i] - part[j, i])
                    across -= share * (north[j + 1, i] - north[j, i])
                    part[j, i] = keep_x[1, i] * along
                    level[j, i] = keep_x[1, i] * along + keep * across
            keep, below = keep_y[0, j], max(j - 1, 0)
            for i in range(columns - 1):
                here = level[j, i]
                fall = push_x[j, i + 1] * (level[j, i + 1] - here)
                east[j, i + 1] = keep_x[0, i + 1] * (keep_x[0, i + 1] * east[j, i + 1] - fall)
                north[j, i] = keep * (keep * north[j, i] - push_y[j, i] * (here - level[below, i]))
            i = columns - 1
            fall = push_y[j, i] * (level[j, i] - level[below, i])
            north[j, i] = keep * (keep * north[j, i] - fall)
            for tap in range(taps.starts[j], taps.starts[j + 1]):
                kind, i = taps.kind[tap], taps.column[tap]
                value = level[j, i] if kind == 0 else east[j, i] if kind == 1 else north[j, i]
                log[step, kind, taps.place[tap]] += taps.weight[tap] * value


@kernel
def watch(level: Array, highest: Array, first: Array, time: float, threshold: float) -> None:
    """Keep the highest level of each cell, and when it first passed a height. All are flat."""
    now, height, never = np.float32(time), np.float32(threshold), np.float32(np.inf)
    for i in range(len(level)):
        seen = now if abs(level[i]) > height else never
        highest[i] = level[i] if level[i] > highest[i] else highest[i]
        first[i] = seen if seen < first[i] else first[i]
