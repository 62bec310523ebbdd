"""Band-limited interpolation of evenly spaced samples."""

import math

import numpy as np

from .arrays import Floats, Ints
from .kernels import helper, kernel

# The kernel is sinc times a Gaussian. It passes through the samples, is short in time, and its
# spectrum rolls off smoothly about the Nyquist frequency, so nothing built on it rings.
_SPREAD = 4.0
REACH = 28
"""Samples either side of a point that bear on it."""
PASS_BAND = 1.75
"""Radians a sample below which content is reproduced to 1e-8."""
STOP_BAND = 4.55
"""Radians a sample above which the interpolant holds nothing."""

# The weights, tabulated against the offset from a sample. Cubics through them err by 3e-11.
_OFFSETS = 512
_DISTANCES = np.arange(-1, _OFFSETS + 2)[:, None] / _OFFSETS - np.arange(1 - REACH, REACH + 1)
_WEIGHTS = np.sinc(_DISTANCES) * np.exp(-0.5 * (_DISTANCES / _SPREAD) ** 2)
_BEYOND = np.arange(-2 * REACH, 2 * REACH + 1)


def _padded(samples: Floats, periodic: bool) -> Floats:
    """The samples with 2 REACH more at each end: zeros, or the neighbouring periods."""
    ends = samples.take(_BEYOND, mode="wrap") if periodic else np.zeros(len(_BEYOND))
    return np.concatenate((ends[: 2 * REACH], samples, ends[2 * REACH :]))


@helper
def _value(padded: Floats, position: float, periodic: bool) -> float:
    size = len(padded) - 4 * REACH - 1
    if not (math.isfinite(position) if periodic else -REACH < position < size + REACH):
        return 0.0 if math.isfinite(position) else math.nan
    base = math.floor(position)
    place = min((position - base) * _OFFSETS, _OFFSETS - 1e-9)
    if periodic and not 0 <= base < size:
        base %= size
    if place == 0:
        return float(padded[base + 2 * REACH])
    row = int(place)
    u, near = place - row, padded[base + REACH + 1 :]
    a, b = -u * (u - 1) * (u - 2) / 6, (u + 1) * (u - 1) * (u - 2) / 2
    c, d = -(u + 1) * u * (u - 2) / 2, (u + 1) * u * (u - 1) / 6
    total = 0.0
    for k in range(2 * REACH):
        blend = a * _WEIGHTS[row, k] + b * _WEIGHTS[row + 1, k]
        total += near[k] * (blend + c * _WEIGHTS[row + 2, k] + d * _WEIGHTS[row + 3, k])
    return total


def interpolate(samples: Floats, positions: Floats, periodic: bool) -> Floats:
    """The interpolant at positions counted in samples; zero beyond the ends unless periodic."""
    return _interpolate(_padded(samples, periodic), positions, periodic)


def retime(shift: Floats, positions: Floats, periodic: bool) -> Floats:
    """Solve p + shift(p) = position for each position, all counted in samples.

    Where the map folds, the earliest solution is given.
    """
    margin = int(np.abs(shift).max()) + REACH + 2
    grid = np.arange(-margin, len(shift) + margin + 1, dtype=np.float64)
    padded = _padded(shift, periodic)
    reached = grid + _interpolate(padded, grid, periodic)
    turns: Floats = len(shift) * np.floor(positions / len(shift)) * periodic
    within = positions - turns
    after = np.searchsorted(np.maximum.accumulate(reached), within)
    _roots(padded, grid, reached, after, within, periodic)
    return turns + within


@kernel
def _interpolate(padded: Floats, positions: Floats, periodic: bool) -> Floats:
    values = np.empty(len(positions))
    for i in range(len(positions)):
        values[i] = _value(padded, positions[i], periodic)
    return values


@kernel
def _roots(
    shift: Floats, grid: Floats, reached: Floats, after: Ints, targets: Floats, periodic: bool
) -> None:
    """Replace each target by its root on the grid's interval that ends at `after`.

    The method is Anderson and Bjorck's.
    """
    for i, target in enumerate(targets):
        if not 0 < after[i] < len(grid):
            continue
        a, b = grid[after[i] - 1], grid[after[i]]
        miss_a, miss_b = reached[after[i] - 1] - target, reached[after[i]] - target
        for _ in range(40):
            if miss_a == miss_b:
                break
            c = b - miss_b * (b - a) / (miss_b - miss_a)
            if abs(c - b) < 1e-9:
                b = c
                break
            miss_c = c - target + _value(shift, c, periodic)
            if miss_c * miss_b < 0:
                a, miss_a = b, miss_b
            else:
                shrink = 1 - miss_c / miss_b
                miss_a *= shrink if shrink > 0 else 0.5
            b, miss_b = c, miss_c
        targets[i] = b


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
