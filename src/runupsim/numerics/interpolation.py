"""Band-limited interpolation of evenly spaced samples."""

import math

import numpy as np

from .arrays import Floats
from .jit import kernel

# The kernel is sinc times a Gaussian. It passes through the samples, is short in time, and its
# spectrum rolls off smoothly about the Nyquist frequency, so nothing built on it rings.
_SPREAD = 4.0
REACH = 28
"""Samples either side of a point that bear on it."""
PASS_BAND = 1.75
"""Radians a sample below which content is reproduced to 1e-8."""
STOP_BAND = 4.55
"""Radians a sample above which the interpolant holds nothing."""

_TAPS = np.arange(1 - REACH, REACH + 1).astype(np.float64)
_WEIGHTS = (-1.0) ** _TAPS * np.exp(-0.5 * (_TAPS / _SPREAD) ** 2)


@kernel()
def value_at(samples: Floats, position: float, periodic: bool) -> float:
    """The interpolant at a position counted in samples; zero beyond the ends unless periodic."""
    size = len(samples)
    if not periodic and not -REACH < position < size + REACH:
        return 0.0
    base = math.floor(position + 1e-9)
    offset = position - base
    if periodic:
        base %= size
    if offset < 1e-9:
        return float(samples[base]) if 0 <= base < size else 0.0
    ratio = math.exp(offset / _SPREAD**2)
    bell = math.exp((offset * (1 - REACH) - 0.5 * offset**2) / _SPREAD**2)
    total = 0.0
    for tap in range(2 * REACH):
        index = base + tap + 1 - REACH
        if periodic and not 0 <= index < size:
            index %= size
        if 0 <= index < size:
            total += samples[index] * _WEIGHTS[tap] * bell / (offset - _TAPS[tap])
        bell *= ratio
    return total * math.sin(math.pi * min(offset, 1 - offset)) / math.pi


@kernel()
def interpolate(samples: Floats, positions: Floats, periodic: bool) -> Floats:
    """The interpolant at each of `positions`."""
    values = np.empty(len(positions))
    for i in range(len(positions)):
        values[i] = value_at(samples, positions[i], periodic)
    return values


@kernel()
def retime(shift: Floats, positions: Floats, periodic: bool) -> Floats:
    """Solve p + shift(p) = position for each position, all counted in samples.

    Where the map folds, the earliest solution is given.
    """
    size = len(shift)
    margin = int(np.abs(shift).max()) + REACH + 2
    reached = np.empty(size + 2 * margin + 1)
    furthest = -math.inf
    for i in range(len(reached)):
        furthest = max(furthest, i - margin + value_at(shift, float(i - margin), periodic))
        reached[i] = furthest
    solved = positions.copy()
    for i in range(len(positions)):
        turns = size * math.floor(positions[i] / size) if periodic else 0
        target = positions[i] - turns
        after = np.searchsorted(reached, target)
        if 0 < after < len(reached):
            solved[i] = turns + _root(shift, float(after - 1 - margin), target, periodic)
    return solved


@kernel()
def _root(shift: Floats, low: float, target: float, periodic: bool) -> float:
    """The Anderson-Bjorck method, on the sample interval that starts at `low`."""
    a, b = low, low + 1
    miss_a = a - target + value_at(shift, a, periodic)
    miss_b = b - target + value_at(shift, b, periodic)
    for _ in range(40):
        if miss_a == miss_b:
            break
        c = b - miss_b * (b - a) / (miss_b - miss_a)
        if abs(c - b) < 1e-11:
            return c
        miss_c = c - target + value_at(shift, c, periodic)
        if miss_c * miss_b < 0:
            a, miss_a = b, miss_b
        else:
            shrink = 1 - miss_c / miss_b
            miss_a *= shrink if shrink > 0 else 0.5
        b, miss_b = c, miss_c
    return b


@kernel()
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
