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

# Between two samples the interpolant is a polynomial, to 1e-12 in the pass band.
# _PIECE gives its coefficients from the samples round them.
_TERMS = 12
_OFFSETS = 0.5 - 0.5 * np.cos(np.linspace(0, np.pi, _TERMS))
_DISTANCES = _OFFSETS[:, None] - np.arange(1 - REACH, REACH + 1)
_WEIGHTS = np.sinc(_DISTANCES) * np.exp(-0.5 * (_DISTANCES / _SPREAD) ** 2)
_PIECE = np.ascontiguousarray(np.linalg.solve(np.vander(_OFFSETS, increasing=True), _WEIGHTS))
_PIECE[0] = _DISTANCES[0] == 0
_BEYOND = np.arange(-2 * REACH, 2 * REACH + 1)


def padded(samples: Floats, periodic: bool) -> Floats:
    """Rows of samples with 2 REACH more at each end: zeros, or the neighbouring periods."""
    rows = samples.reshape(-1, samples.shape[-1])
    wider = np.zeros((len(rows), rows.shape[1] + len(_BEYOND)))
    wider[:, 2 * REACH : -2 * REACH - 1] = rows
    if periodic:
        ends = rows.take(_BEYOND, axis=1, mode="wrap")
        wider[:, : 2 * REACH], wider[:, -2 * REACH - 1 :] = (
            ends[:, : 2 * REACH],
            ends[:, 2 * REACH :],
        )
    return wider


@helper
def no_pieces(rows: int) -> Floats:
    """Room for one polynomial of each row, and after it the sample at which that starts."""
    return np.full((rows, _TERMS + 1), np.nan)


@helper
def find_piece(rows: Floats, pieces: Floats, row: int, base: float, periodic: bool) -> None:
    """Put in `pieces` a padded row's polynomial from sample `base` on, unless it is there.

    It takes no slice, whose references would be counted.
    """
    if pieces[row, _TERMS] == base:
        return
    size = rows.shape[1] - 4 * REACH - 1
    inside = math.isfinite(base) if periodic else -REACH <= base < size + REACH
    start = int(base) if inside else 0
    first = np.uint64((start % size if periodic else start) + REACH + 1)
    for p in range(0, _TERMS, 4):
        a = b = c = d = 0.0
        for k in range(np.uint64(2 * REACH * inside)):
            sample = rows[row, first + k]
            a, b = a + sample * _PIECE[p, k], b + sample * _PIECE[p + 1, k]
            c, d = c + sample * _PIECE[p + 2, k], d + sample * _PIECE[p + 3, k]
        pieces[row, p], pieces[row, p + 1], pieces[row, p + 2], pieces[row, p + 3] = a, b, c, d
    pieces[row, _TERMS] = base


@helper
def along(pieces: Floats, row: int, u: float) -> tuple[float, float]:
    """A row's polynomial and its slope, at the share `u` of the way to the next sample."""
    value = slope = 0.0
    for p in range(_TERMS - 2, -1, -2):  # Horner's rule, two terms at a time
        slope = slope * (u * u) + (2 * u * value + pieces[row, p + 1])
        value = value * (u * u) + (pieces[row, p] + u * pieces[row, p + 1])
    return value, slope


def interpolate(samples: Floats, positions: Floats, periodic: bool) -> Floats:
    """The interpolant of each row, at positions counted in samples. It is zero beyond the ends
    unless periodic. The rows share their positions, or each has its own."""
    values = _interpolate(padded(samples, periodic), np.atleast_2d(positions), periodic)
    return values.reshape(*samples.shape[:-1], positions.shape[-1])


@kernel
def _interpolate(rows: Floats, positions: Floats, periodic: bool) -> Floats:
    values, pieces = np.empty((len(rows), positions.shape[1])), no_pieces(len(rows))
    for row in range(len(rows)):
        for i, position in enumerate(positions[row % len(positions)]):
            base = np.floor(position)
            find_piece(rows, pieces, row, base, periodic)
            values[row, i] = along(pieces, row, position - base)[0]
    return values
