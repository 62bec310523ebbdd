"""The bore that replaces an overturned wave."""

import math

import numpy as np

from ..numerics.arrays import Floats
from ..numerics.interpolation import interpolate


def equal_area(level: Floats, shift: Floats, periodic: bool) -> tuple[float, float, Floats]:
    """The level after sample i has moved to i + shift[i], with jumps that keep the volume.

    Returns the first position and the step, both in the old samples, and the new samples. A jump
    is spread over a few of them, so that interpolation does not overshoot.
    """
    size = len(level)
    step = 1 / math.ceil(4096 / size)
    margin = math.ceil(np.abs(shift).max()) + 16
    source = np.arange(-2 * margin, size + 2 * margin, step, dtype=np.float64)
    value = interpolate(level, source, periodic)
    arrival = source + interpolate(shift, source, periodic)
    volume = np.append(0, np.cumsum(np.diff(arrival) * (value[1:] + value[:-1]) / 2))
    # Of the branches that reach a time, the true one has let the most water pass.
    edges = np.arange(-margin, size + margin, step) - step / 2
    passed = np.full(len(edges), -np.inf)
    turns = np.flatnonzero(np.diff(np.diff(arrival) > 0)) + 1
    for first, last in zip(np.append(0, turns), np.append(turns, len(arrival) - 1), strict=True):
        if arrival[last] > arrival[first]:
            met = slice(*np.searchsorted(edges, arrival[[first, last]]))
            branch = slice(first, last + 1)
            passed[met] = np.maximum(
                passed[met], np.interp(edges[met], arrival[branch], volume[branch])
            )
    bell = np.exp(-0.5 * (np.arange(-8, 9) / 2) ** 2)
    fitted = np.convolve(np.diff(passed) / step, bell / bell.sum(), mode="same")
    if periodic:
        return 0.0, step, fitted[round(margin / step) :][: round(size / step)]
    return -margin, step, fitted
