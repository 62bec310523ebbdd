"""The kernel of the linear long-wave equations, on a staggered grid in single precision.

Levels lie at the centres of cells and at whole steps. Volumes that cross a face in one step lie at
half steps. Each row's faces are updated as soon as its levels are, while they are in the cache.
"""

from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Array, Floats, Ints
from ..numerics.kernels import helper, kernel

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


@helper
def _absorb(water: Water, known: Coefficients, j: int, first: int, last: int) -> None:
    """Levels in the layer, where flow along each axis is damped apart (Berenger's splitting)."""
    span, ahead = slice(first, last), slice(first + 1, last + 1)
    level, part = water.level[j, span], water.part[j, span]
    west, east = water.east[j, span], water.east[j, ahead]
    south, north = water.north[j, span], water.north[j + 1, span]
    keep_x, keep_y, per_area = known.keep_x[1, span], known.keep_y[1, j], known.per_area[j]
    for i in range(len(level)):
        along = keep_x[i] * (keep_x[i] * part[i] - per_area * (east[i] - west[i]))
        across = keep_y * (keep_y * (level[i] - part[i]) - per_area * (north[i] - south[i]))
        part[i], level[i] = along, along + across


@helper
def _levels(water: Water, known: Coefficients, j: int) -> None:
    rows, columns = water.level.shape
    if j < LAYER or j >= rows - LAYER:
        _absorb(water, known, j, 0, columns)
        return
    _absorb(water, known, j, 0, LAYER)
    _absorb(water, known, j, columns - LAYER, columns)
    level, per_area = water.level[j, LAYER : columns - LAYER], known.per_area[j]
    west, east = water.east[j, LAYER:], water.east[j, LAYER + 1 :]
    south, north = water.north[j, LAYER:], water.north[j + 1, LAYER:]
    for i in range(len(level)):
        level[i] -= per_area * (east[i] - west[i] + north[i] - south[i])


@helper
def _flows(water: Water, known: Coefficients, j: int) -> None:
    level, ahead = water.level[j], water.level[j, 1:]
    east, push, keep_x = water.east[j, 1:], known.east[j, 1:], known.keep_x[0, 1:]
    for i in range(len(ahead)):
        east[i] = keep_x[i] * (keep_x[i] * east[i] - push[i] * (ahead[i] - level[i]))
    if j:
        below, north, push = water.level[j - 1], water.north[j], known.north[j]
        keep_y = known.keep_y[0, j]
        for i in range(len(level)):
            north[i] = keep_y * (keep_y * north[i] - push[i] * (level[i] - below[i]))


@kernel
def march(water: Water, known: Coefficients, cells: Ints, weights: Floats, log: Array) -> None:
    """Take a step for each row of `log`, and write there the level and flows at some places.

    `cells` and `weights` hold, for each of the three and each place, the four values to blend.
    """
    fields = water.level.ravel(), water.east.ravel(), water.north.ravel()
    for step in range(len(log)):
        for j in range(len(water.level)):
            _levels(water, known, j)
            _flows(water, known, j)
        for kind in range(3):
            field = fields[kind]
            for place in range(cells.shape[1]):
                total = 0.0
                for corner in range(4):
                    total += weights[kind, place, corner] * field[cells[kind, place, corner]]
                log[step, kind, place] = total


@kernel
def watch(level: Array, highest: Array, first: Array, time: float, threshold: float) -> None:
    """Keep the highest level of each cell inside the layer, and when it first passed a height."""
    now, height = np.float32(time), np.float32(threshold)
    for j in range(len(highest)):
        row, most, when = level[j + LAYER, LAYER:], highest[j], first[j]
        for i in range(len(most)):
            most[i] = max(most[i], row[i])
            when[i] = min(when[i], now if abs(row[i]) > height else np.float32(np.inf))
