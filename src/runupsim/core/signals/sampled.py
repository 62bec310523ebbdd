"""Signals known by their samples."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Bools, Complexes, Floats, Ints, fast_size, groups, pieces
from ...numerics.extremes import Extremes
from ...numerics.interpolation import PASS_BAND, REACH, STOP_BAND, interpolate
from .signal import MOST_HARMONICS, Signal

_MOST_SAMPLES = 1 << 19
# Harmonics below this share of the largest are nothing, even to the shoreline's acceleration.
_NEGLIGIBLE = 1e-10


class Series(NamedTuple):
    """Levels at start, start + step, ... A pulse must taper to zero; a period omits its end."""

    start: float
    step: float
    values: Floats
    resolved: bool = True


@dataclass(frozen=True, kw_only=True, eq=False)
class Sampled(Signal):
    """A smooth curve through evenly spaced samples, times a scale for each case."""

    series: tuple[Series, ...]
    index: Ints
    scale: Floats

    @classmethod
    def of(
        cls, series: Sequence[Series], *, periodic: bool = False, clocked: bool = False
    ) -> "Sampled":
        """One case for each series. Use `take` and `times` to share a series among cases."""
        return cls.measured(series, periodic, clocked)[0]

    @classmethod
    def measured(
        cls, series: Sequence[Series], periodic: bool, clocked: bool = False
    ) -> tuple["Sampled", Extremes]:
        """The same, with its extremes."""
        start, step, size = np.array([(s.start, s.step, len(s.values)) for s in series]).T
        bandwidth, frequency = np.array([_band(s.values, periodic) for s in series]).T / step
        margin = 0 if periodic else REACH
        unknown = np.full(len(series), np.nan)
        signal = cls(
            start=start - margin * step,
            end=start + (size + margin) * step,
            bandwidth=bandwidth,
            period=size * step if periodic else 2 * np.pi / frequency,
            crest=unknown,
            trough=unknown,
            periodic=periodic,
            clocked=clocked,
            series=tuple(series),
            index=np.arange(len(series)),
            scale=np.ones(len(series)),
        )
        found = signal.extremes()
        return replace(signal, crest=found.high, trough=found.low), found

    def times(self, factor: Floats) -> "Sampled":
        """The signal with each case multiplied by a factor."""
        ends = np.array([self.crest * factor, self.trough * factor])
        return replace(
            self, scale=self.scale * factor, crest=ends.max(axis=0), trough=ends.min(axis=0)
        )

    @property
    def resolved(self) -> Bools:
        return np.array([series.resolved for series in self.series])[self.index]

    def level(self, time: Floats) -> Floats:
        level = np.empty(time.shape)
        for case, index in enumerate(self.index):
            start, step, values, _ = self.series[index]
            level[case] = interpolate(values, (time[case] - start) / step, self.periodic)
        return level * self.scale[:, None]

    def damped_spectrum(
        self, window: Floats, count: int, damping: float, origin: Floats
    ) -> Complexes:
        keys = np.column_stack([self.index, window, origin])
        _, first, which = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        harmonics = np.minimum(self.bandwidth * window / (2 * np.pi), MOST_HARMONICS)[first]
        shared = np.empty((len(first), count), dtype=np.complex128)
        sizes = fast_size(count + np.maximum(count, harmonics) + 2)
        for alike in groups(sizes):
            for rows in pieces(alike, int(sizes[alike[0]])):
                at = first[rows]
                unit = replace(self.take(at), scale=np.ones(len(at)))
                shared[rows] = Signal.damped_spectrum(unit, window[at], count, damping, origin[at])
        return np.asarray(shared[which.ravel()] * self.scale[:, None])


def pulse(level: Callable[[int, Floats], Floats], start: Floats, end: Floats) -> Signal:
    """A pulse from a smooth function, `level(case, times)`, sampled as finely as it needs.

    Each case's level must have fallen to 1e-8 of its crest at its `start` and `end`.
    """
    spans = enumerate(zip(start, end, strict=True))
    series = [resolve(partial(level, case), first, last) for case, (first, last) in spans]
    for one in series:
        if np.abs(one.values[[0, -1]]).max() > 1e-6 * np.abs(one.values).max():
            raise ValueError("the pulse has not died away at its start or end: widen the span")
    return Sampled.of(series)


def resolve(
    level: Callable[[Floats], Floats],
    start: float,
    end: float,
    *,
    periodic: bool = False,
    least: float = 64,
) -> Series:
    """Sample a smooth function, `least` times or more, until the samples hold all of it.

    A pulse must fall to 1e-8 of its crest at both ends. A function that is not smooth is sampled
    up to a limit, and the theory then flags it as not converged.
    """
    size = int(fast_size(least))
    while True:
        step = (end - start) / size
        values = np.asarray(level(start + step * np.arange(size)), dtype=np.float64)
        resolved = bool(_band(values, periodic)[0] < STOP_BAND)
        if resolved or size >= max(_MOST_SAMPLES, 2 * least):
            return Series(start, step, values, resolved)
        size *= 2


def _band(values: Floats, periodic: bool) -> tuple[float, float]:
    """The bandwidth and the root-mean-square frequency, in radians a sample."""
    size = len(values) if periodic else int(fast_size(len(values)))
    strength = np.abs(np.fft.rfft(values, size))
    phase = 2 * np.pi * np.arange(len(strength)) / size
    if not strength.max() > 0:
        return phase[1], phase[1]
    # A pulse cut off at its ends leaves a floor of that size under the whole spectrum.
    floor = _NEGLIGIBLE * strength.max()
    if not periodic:
        floor += 2 * min(abs(values[0]) + abs(values[-1]), 1e-7 * np.abs(values).max())
    highest = phase[np.flatnonzero(strength > floor)[-1]] + phase[1]
    mean = np.sqrt(np.sum((strength * phase) ** 2) / np.sum(strength**2))
    return highest if highest < PASS_BAND else STOP_BAND, max(mean, phase[1])
