"""Band-limited interpolation of evenly spaced samples."""

import math

import numpy as np

from .arrays import Floats
from .jit import kernel

# The kernel is sinc times a Gaussian. It passes through the samples, is short in time, and its
# spectrum rolls off smoothly about the Nyquist frequency, so nothing built on it rings.
_SPREAD = 4.0
REACH = 24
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
