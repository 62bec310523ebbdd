"""The tide in a water-level record, fitted so that a tsunami on top of it is left alone.

Each day and a half is fitted with the tide's species, whose amplitudes may drift, and the fits
are blended. The model holds no period under six hours, and samples far from it lose their weight.
"""

import numpy as np

from .arrays import Floats

HALF_WINDOW = 18 * 3600.0
"""Samples further than twice this from a time have no bearing on the tide there."""

_HOP = 12 * 3600.0
_BIN = 300.0
_LUNAR_DAY = 24.8412 * 3600
# Cycles a lunar day, and the likely size of the amplitude and of its drift and curvature.
_SPECIES = ((1, (1.0, 0.2)), (2, (1.0, 0.2, 0.03)), (3, (0.01,)), (4, (0.03, 0.01)))
_WEATHER = (100.0, 0.1, 0.03)
# A tsunami's residuals are alike over about this long, so bins are not independent evidence.
_MEMORY = 1800.0


def fit_tide(time: Floats, level: Floats) -> Floats:
    """The tide and mean level at each of the increasing times."""
    centres, medians = _bins(time, level)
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
            base = np.median(medians[bins])
            amplitudes = _robust_fit(centres[bins] - middle, medians[bins] - base)
            # The fit is smooth, so it is evaluated each half minute and interpolated.
            knots = np.arange(time[near][0], time[near][-1] + 30, 30.0)
            tide = base + np.interp(time[near], knots, _basis(knots - middle) @ amplitudes)
        weight = np.cos(np.pi / 2 * (time[near] - middle) / (HALF_WINDOW + 60)) ** 4
        total[near] += weight * tide
        weights[near] += weight
    return total / weights


def _bins(time: Floats, level: Floats) -> tuple[Floats, Floats]:
    """Medians over a few minutes: blind to spikes and shaking, and to how fast samples come."""
    width = min(_BIN, (time[-1] - time[0]) / 60)
    starts = np.flatnonzero(np.diff((time - time[0]) // width, prepend=-1))
    ends = np.append(starts[1:], len(time))
    ordered = level.copy()
    for start, end in zip(starts[ends - starts > 2], ends[ends - starts > 2], strict=True):
        ordered[start:end].sort()
    low, high = (starts + ends - 1) // 2, (starts + ends) // 2
    return (time[low] + time[high]) / 2, (ordered[low] + ordered[high]) / 2


def _basis(time: Floats) -> Floats:
    drift = time / HALF_WINDOW
    columns = [size * drift**power for power, size in enumerate(_WEATHER)]
    for cycles, sizes in _SPECIES:
        phase = 2 * np.pi * cycles * time / _LUNAR_DAY
        for wave in (np.cos(phase), np.sin(phase)):
            columns += [size * drift**power * wave for power, size in enumerate(sizes)]
    return np.column_stack(columns)


def _robust_fit(time: Floats, level: Floats) -> Floats:
    """Least squares with Cauchy weights, and a prior that keeps a short record's fit stiff."""
    basis, span = _basis(time), time[-1] - time[0]
    amplitudes = np.zeros(basis.shape[1])
    spread = np.ptp(level)
    if spread == 0:
        return amplitudes
    size = spread * max(1.0, 3 * 3600 / span)
    alike = max(1.0, min(_MEMORY, span / 6) * len(time) / span)
    residual = level
    for _ in range(20):
        noise = max(1.5 * float(np.median(np.abs(residual))), 1e-4 * spread)
        weighted = basis.T / (1 + (residual / (2.4 * noise)) ** 2)
        prior = alike * (noise / size) ** 2 * np.eye(len(amplitudes))
        amplitudes = np.linalg.solve(weighted @ basis + prior, weighted @ level)
        residual = level - basis @ amplitudes
    return amplitudes
