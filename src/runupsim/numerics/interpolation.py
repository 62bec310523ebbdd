"""Band-limited interpolation of evenly spaced samples."""

import math

import numpy as np

from .arrays import Floats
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
_WEIGHTS[[1, -2]] = _DISTANCES[[1, -2]] == 0
_BEYOND = np.arange(-2 * REACH, 2 * REACH + 1)


def padded(samples: Floats, periodic: bool) -> Floats:
    """Rows of samples with 2 REACH more at each end: zeros, or the neighbouring periods."""
    rows = samples.reshape(-1, samples.shape[-1])
    ends = rows.take(_BEYOND, axis=1, mode="wrap")
    if not periodic:
        ends[:] = 0
    return np.concatenate((ends[:, : 2 * REACH], rows, ends[:, 2 * REACH :]), axis=1)


@helper
def value_at(rows: Floats, row: int, position: float, periodic: bool) -> float:
    """The interpolant of one padded row. It takes no slice, whose references would be counted."""
    size = rows.shape[1] - 4 * REACH - 1
    inside = math.isfinite(position) if periodic else -REACH < position < size + REACH
    base = math.floor(position if inside else 0.0)
    place = min((position - base) * _OFFSETS, _OFFSETS - 1e-9) if inside else 0.0
    if periodic and not 0 <= base < size:
        base %= size
    at, first = int(place), np.uint64(base + REACH + 1)
    u = place - at
    a, b = -u * (u - 1) * (u - 2) / 6, (u + 1) * (u - 1) * (u - 2) / 2
    c, d = -(u + 1) * u * (u - 2) / 2, (u + 1) * u * (u - 1) / 6
    total = 0.0
    for k in range(np.uint64(2 * REACH)):
        blend = a * _WEIGHTS[at, k] + b * _WEIGHTS[at + 1, k]
        total += rows[row, first + k] * (blend + c * _WEIGHTS[at + 2, k] + d * _WEIGHTS[at + 3, k])
    return total if inside else 0.0 * position


def interpolate(samples: Floats, positions: Floats, periodic: bool) -> Floats:
    """The interpolant of each row, at positions counted in samples. It is zero beyond the ends
    unless periodic."""
    values = _interpolate(padded(samples, periodic), positions, periodic)
    return values.reshape(*samples.shape[:-1], len(positions))


@kernel
def _interpolate(rows: Floats, positions: Floats, periodic: bool) -> Floats:
    values = np.empty((len(rows), len(positions)))
    for row in range(len(rows)):
        for i in range(len(positions)):
            values[row, i] = value_at(rows, row, positions[i], periodic)
    return values
