"""The tide in a water-level record, fitted so that a tsunami on top of it is left alone.

Each day and a half is fitted with the tide's species, whose amplitudes may drift, and the fits
are blended. The model holds no period under six hours, and samples far from it lose their weight.
"""

import numpy as np

from ...numerics.arrays import Floats

HALF_WINDOW = 18 * 3600.0
"""Samples further than twice this from a time have no bearing on the tide there."""

_HOP = 12 * 3600.0
_BIN = 600.0
_LUNAR_DAY = 24.8412 * 3600
# Cycles a lunar day, and the likely size of the amplitude and of its drift and curvature.
_SPECIES = ((1, (1.0, 0.2)), (2, (1.0, 0.2, 0.03)), (3, (0.01,)), (4, (0.03, 0.01)))
_WEATHER = (100.0, 0.1, 0.03)
# The time over which waves are averaged out, and residuals are taken to be alike.
_MEMORY = 1800.0


def fit_tide(time: Floats, level: Floats) -> Floats:
    """The tide and mean level at each of the increasing times."""
    centres, means = _bins(time, level)
    span = time[-1] - time[0]
    if span <= 2 * HALF_WINDOW:
        middles = np.array([(time[0] + time[-1]) / 2])
    else:
        count = int(np.ceil((span - 2 * HALF_WINDOW) / _HOP)) + 1
        middles = np.linspace(time[0] + HALF_WINDOW, time[-1] - HALF_WINDOW, count)
    total, weights = np.zeros(len(time)), np.zeros(len(time))
    for middle in middles:
        edges = [middle - HALF_WINDOW - 1, middle + HALF_WINDOW + 1]
        near, bins = slice(*np.searchsorted(time, edges)), slice(*np.searchsorted(centres, edges))
        if near.start == near.stop:
            continue
        if bins.stop - bins.start < 6:
            tide = np.full(near.stop - near.start, np.median(level[near]))
        else:
            base = np.median(means[bins])
            amplitudes = _robust_fit(centres[bins] - middle, means[bins] - base)
            # The fit is smooth, so it is evaluated each minute and interpolated.
            knots = np.arange(time[near][0], time[near][-1] + 60, 60.0)
            tide = base + np.interp(time[near], knots, _basis(knots - middle) @ amplitudes)
        weight = np.cos(np.pi / 2 * (time[near] - middle) / (HALF_WINDOW + 60)) ** 4
        total[near] += weight * tide
        weights[near] += weight
    return total / weights


def _bins(time: Floats, level: Floats) -> tuple[Floats, Floats]:
    """Means over ten minutes, so that fast samples count no more than slow ones."""
    width = min(_BIN, (time[-1] - time[0]) / 60)
    starts = np.flatnonzero(np.diff((time - time[0]) // width, prepend=-1))
    counts = np.diff(starts, append=len(time))
    return np.add.reduceat(time, starts) / counts, np.add.reduceat(level, starts) / counts


def _basis(time: Floats) -> Floats:
    drift = time / HALF_WINDOW
    columns = [size * drift**power for power, size in enumerate(_WEATHER)]
    for cycles, sizes in _SPECIES:
        phase = 2 * np.pi * cycles * time / _LUNAR_DAY
        for wave in (np.cos(phase), np.sin(phase)):
            columns += [size * drift**power * wave for power, size in enumerate(sizes)]
    return np.column_stack(columns)


def _robust_fit(time: Floats, level: Floats) -> Floats:
    """Least squares in which stretches count less the more they move about the fit.

    Level and basis are smoothed alike, which takes out a train of waves and biases nothing. A
    prior on the amplitudes keeps a short record's fit stiff.
    """
    basis, span = _basis(time), time[-1] - time[0]
    amplitudes: Floats = np.zeros(basis.shape[1])
    spread = float(np.ptp(level))
    if spread == 0:
        return amplitudes
    step = float(np.median(np.diff(time)))
    reach = max(min(_MEMORY, span / 12), step)
    nearness = np.exp(-(((time[:, None] - time) / reach) ** 2))
    nearness[nearness < 1e-30] = 0

    def unrest(residual: Floats) -> Floats:
        variance = nearness @ residual**2 / nearness.sum(axis=1)
        return np.asarray(variance + np.median(variance) + (1e-6 * spread) ** 2)

    size = 0.5 * spread * max(1.0, 3 * 3600 / span)
    prior = np.eye(len(amplitudes)) / size**2
    both = np.column_stack([basis, level])
    for _ in range(15):
        weight = 1 / unrest(level - basis @ amplitudes)
        smooth = nearness @ (both * weight[:, None]) / (nearness @ weight)[:, None]
        model, data = smooth[:, :-1], smooth[:, -1]
        weighted = model.T / (2 * reach / step * unrest(data - model @ amplitudes))
        before, amplitudes = amplitudes, np.linalg.solve(weighted @ model + prior, weighted @ data)
        if np.abs(basis @ (amplitudes - before)).max() < 1e-5 * spread:
            break
    return amplitudes
