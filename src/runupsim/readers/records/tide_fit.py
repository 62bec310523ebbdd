"""Telling still water from waves in up to three days of a record, by generalised least squares.

The waves count as noise: bands of periods under three hours, which are steady, or die away from
an onset, or rise to a peak and fall. Each band, and each species of the tide, is given the variance
that makes the record most likely. So a wave does not pull at the tide, however large or long its
train, and a tide that is not there is given no size.
"""

from dataclasses import dataclass

import numpy as np

from ...numerics.arrays import Floats, Ints
from .constituents import GROUP, HOUR, LEAST, MEAN, MOST, WEATHER, terms

RISE = 300.0
"""The time that a step takes, and the finest detail that is looked at in finding one."""

_WIDEST_BIN = 1200.0
_LONGEST_PERIOD = 3 * HOUR
_BAND_RATIO, _BAND_WIDTH = 1.17, 0.08
"""From one band's period to the next's, and the spread of each one's frequencies."""
_DECAYS = HOUR * np.array([0.5, 2, 8, 32])
_PASSAGES = HOUR * np.array([0.2, 0.45, 1, 3])
_MOST_TURNS = 20


@dataclass(frozen=True)
class Fit:
    """The amplitude of each term with their covariance, and the largest wave that is left."""

    amplitudes: Floats
    covariance: Floats
    largest: float


@dataclass(frozen=True)
class Bins:
    """Means under overlapping triangles, in which short waves cannot pass for long ones."""

    time: Floats
    level: Floats
    variance: Floats
    """Of the times in each."""
    number: Ints

    @classmethod
    def of(cls, time: Floats, level: Floats, width: float) -> "Bins":
        place, share = np.divmod((time - time[0]) / width, 1)
        numbers, index = np.unique(np.append(place, place + 1), return_inverse=True)
        weight = np.append(1 - share, share) + 1e-12
        count = np.bincount(index, weight)

        def mean(values: Floats) -> Floats:
            return np.asarray(np.bincount(index, weight * values) / count)

        offset = width * np.append(share, share - 1)
        shift = mean(offset)
        # A bin that an end or a gap leaves lopsided does not average the waves as the others do.
        even = (count > 0.3) & (np.abs(shift) < width * (0.03 + 0.15 / count))
        kept = even if even.sum() > max(0.6 * (count > 0.3).sum(), 8) else count > 0.3
        return cls(
            (time[0] + width * numbers + shift)[kept],
            mean(np.tile(level, 2))[kept],
            (mean(offset**2) - shift**2)[kept],
            numbers[kept].astype(np.int64),
        )


@dataclass(frozen=True)
class Event:
    """A record's largest waves, found by how sharply the level bends."""

    onset: float
    """When it first bends half as sharply as it ever does."""
    peak: float
    stands_out: bool

    @classmethod
    def of(cls, time: Floats, level: Floats) -> "Event":
        step = float(np.median(np.diff(time))) if len(time) > 1 else RISE
        bins = Bins.of(time, level, max(RISE, step))
        if len(bins.time) < 5:
            return cls(float(time[0]), float(time[0]), False)
        share = np.diff(bins.time)[:-1] / (bins.time[2:] - bins.time[:-2])
        bend = np.abs(bins.level[1:-1] - (1 - share) * bins.level[:-2] - share * bins.level[2:])
        bend[bins.number[2:] - bins.number[:-2] > 2] = 0
        onset, peak = bins.time[1:-1][[np.argmax(bend >= 0.5 * bend.max()), np.argmax(bend)]]
        return cls(float(onset), float(peak), bool(bend.max() > 8 * np.median(bend)))


def ramp(since: Floats) -> Floats:
    return np.asarray(0.5 + 0.5 * np.tanh(since / RISE))


def fit_terms(
    time: Floats, level: Floats, event: Event | None, step_at: float | None = None
) -> Fit:
    """Fit the terms to increasing times around zero; the step too, if it has a time.

    With no `event`, the waves are taken to be steady, which is quicker.
    """
    base, spread, span = float(np.median(level)), float(np.ptp(level)), time[-1] - time[0]
    constant = np.where(GROUP == MEAN, base, 0.0)
    if len(time) < 6 or spread == 0:
        return Fit(constant, np.zeros((len(GROUP), len(GROUP))), 0.0)
    width = max(min(_WIDEST_BIN, span / 72), float(np.median(np.diff(time))))
    bins = Bins.of(time, (level - base) / spread, width)
    step = 0.0 if step_at is None else Bins.of(time, ramp(time - step_at), width).level
    basis = terms(bins.time, bins.variance, step)
    waves = _Waves(bins, width, event)
    first = 0.3 * max(1.0, 3 * HOUR / span)  # a short record shows only a part of the range
    sizes = np.array([*(first * MOST), 0.03, 1.0, 0.3]) ** 2
    # A step is believed only if no likely tide or weather could stand in for it.
    least = np.append(LEAST, 0.01) if step_at is None else np.append(MOST / 2, 0.05)
    amplitudes = np.zeros(len(GROUP))
    for turn in range(_MOST_TURNS):
        prior = sizes[GROUP]
        inverse = _inverse((basis * prior) @ basis.T + waves.covariance())
        surprise, weighted = inverse @ bins.level, inverse @ basis
        held, expected = basis.T @ surprise, (weighted * basis).sum(axis=0) + 1e-30
        before, amplitudes = amplitudes, prior * held
        largest = float(np.abs(bins.level - basis @ amplitudes).max())
        if turn > 5 and np.abs(basis @ (amplitudes - before)).max() < 1e-3 * largest:
            break
        growth = _growth(_by_group(held**2), _by_group(expected))
        sizes[:MEAN] = np.clip(sizes * growth, 1e-12, 40 * first**2)[:MEAN]
        main = sizes[:2].sum()
        sizes[:MEAN] = np.maximum(sizes[:MEAN], least**2 * main)
        sizes[:WEATHER] = np.minimum(sizes[:WEATHER], MOST**2 * main)
        waves.learn(surprise, inverse)
    size = np.sqrt(prior)
    precision = (basis * size).T @ _inverse(waves.covariance()) @ (basis * size)
    covariance = np.outer(size, size) * np.linalg.inv(precision + np.eye(len(size)))
    return Fit(constant + spread * amplitudes, spread**2 * covariance, spread * largest)


class _Waves:
    """What is left when still water is taken away: a variance for each envelope and band."""

    def __init__(self, bins: Bins, width: float, event: Event | None) -> None:
        self._lags = np.abs(bins.number[:, None] - bins.number)
        lag = width * np.arange(self._lags.max() + 1)
        bands = [1.0 * (lag == 0), _hump(lag / HOUR), np.exp(-lag / HOUR)]
        period = min(_LONGEST_PERIOD, lag[-1] / 2)
        while period > 2 * width:
            phase = 2 * np.pi * lag / period
            bands.append(np.cos(phase) * _hump(_BAND_WIDTH * phase / np.sqrt(2)))
            period /= _BAND_RATIO
        self._bands = np.array(bands)
        dying, passing = [], []
        if event:
            since = bins.time - event.onset + RISE
            rise = 0.5 + 0.5 * np.tanh(since / max(RISE, width / 2))
            dying = [rise * np.exp(-np.maximum(since, 0) / decay) for decay in _DECAYS]
            passing = [_hump((bins.time - event.peak) / passage) for passage in _PASSAGES]
        envelopes = np.array([np.ones(len(bins.time)), *dying, *passing])
        self._pairs = envelopes[:, :, None] * envelopes[:, None, :]
        self._power = np.full((len(envelopes), len(bands)), 1e-4)
        self._power[0] = 1e-5
        self._power[: 1 + len(dying), 1] = 0  # a smooth rise and fall is a wave only if it is brief

    def covariance(self) -> Floats:
        by_lag = self._power @ self._bands
        return np.asarray(
            sum(pair * each[self._lags] for pair, each in zip(self._pairs, by_lag, strict=True))
        )

    def learn(self, surprise: Floats, inverse: Floats) -> None:
        def by_band(weights: Floats) -> Floats:
            sums = [
                np.bincount(self._lags.ravel(), (pair * weights).ravel()) for pair in self._pairs
            ]
            return np.asarray(sums @ self._bands.T)

        self._power *= _growth(by_band(np.outer(surprise, surprise)), by_band(inverse))
        self._power[0, 0] = max(self._power[0, 0], 1e-8)  # which keeps the covariance invertible


def _by_group(values: Floats) -> Floats:
    return np.bincount(GROUP, values).astype(np.float64)


def _growth(held: Floats, expected: Floats) -> Floats:
    """A variance grows if the record holds more of its shape than is expected, and else shrinks."""
    return np.maximum(held, 1e-30) / np.maximum(expected, 1e-30)


def _hump(x: Floats) -> Floats:
    return np.asarray(np.exp(-np.minimum(x**2, 60)))


def _inverse(covariance: Floats) -> Floats:
    from scipy.linalg import lapack

    lower = lapack.dpotri(np.linalg.cholesky(covariance), lower=True)[0]
    return np.asarray(lower + np.tril(lower, -1).T)
