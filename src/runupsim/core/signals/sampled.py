"""Signals known by their samples."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Bools, Complexes, Floats, Ints, blocks, fast_size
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
        bands = np.empty((2, len(series)))
        for _, rows in blocks(size):
            bands[:, rows] = _bands(np.array([series[row].values for row in rows]), periodic)
        bandwidth, frequency = bands / step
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
        series = [self.series[index] for index in self.index.tolist()]
        sizes = np.array([len(each.values) for each in series])
        for _, rows in blocks(sizes, time.shape[1]):
            start, step, values, _ = map(np.array, zip(*(series[i] for i in rows), strict=True))
            positions = (time[rows] - start[:, None]) / step[:, None]
            level[rows] = interpolate(values, positions, self.periodic)
        return level * self.scale[:, None]

    def damped_spectrum(
        self, window: Floats, count: int, damping: float, origin: Floats
    ) -> Complexes:
        keys = np.column_stack([self.index, window, origin])
        _, first, which = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        harmonics = np.minimum(self.bandwidth * window / (2 * np.pi), MOST_HARMONICS)[first]
        shared = np.empty((len(first), count), dtype=np.complex128)
        sizes = fast_size(count + np.maximum(count, harmonics) + 2)
        for _, rows in blocks(sizes):
            at = first[rows]
            unit = replace(self.take(at), scale=np.ones(len(at)))
            shared[rows] = Signal.damped_spectrum(unit, window[at], count, damping, origin[at])
        return np.asarray(shared[which.ravel()] * self.scale[:, None])


def pulse(level: Callable[[int, Floats], Floats], start: Floats, end: Floats) -> Signal:
    """A pulse from a smooth function, `level(case, times)`, sampled as finely as it needs.

    Each case's level must have fallen to 1e-8 of its crest at its `start` and `end`.
    """
    series = resolve(level, np.asarray(start), np.asarray(end))
    for one in series:
        if np.abs(one.values[[0, -1]]).max() > 1e-6 * np.abs(one.values).max():
            raise ValueError("the pulse has not died away at its start or end: widen the span")
    return Sampled.of(series)


def resolve(
    level: Callable[[int, Floats], Floats],
    start: Floats,
    end: Floats,
    *,
    periodic: bool = False,
    least: Ints | int = 64,
) -> list[Series]:
    """Sample each case's smooth function, `least` times or more, until the samples hold all of it.

    A pulse must fall to 1e-8 of its crest at both ends. A function that is not smooth is sampled
    up to a limit, and the theory then flags it as not converged.
    """
    least, found = np.broadcast_to(least, len(start)), dict[int, Series]()
    sizes, left = fast_size(least), np.arange(len(start))
    while len(left):
        for size, among in blocks(sizes[left]):
            rows = left[among]
            cases, step = rows.tolist(), (end[rows] - start[rows]) / size
            times = start[rows, None] + step[:, None] * np.arange(size)
            values = np.array(list(map(level, cases, times)), dtype=np.float64)
            resolved = (_bands(values, periodic)[0] < STOP_BAND).tolist()
            found.update(zip(cases, map(Series, start[rows], step, values, resolved), strict=True))
        left = left[[not found[case].resolved for case in left.tolist()]]
        left = left[sizes[left] < np.maximum(_MOST_SAMPLES, 2 * least[left])]
        sizes[left] *= 2
    return [found[case] for case in range(len(start))]


def _bands(values: Floats, periodic: bool) -> Floats:
    """The bandwidth and the root-mean-square frequency of each row, in radians a sample."""
    size = values.shape[1] if periodic else int(fast_size(values.shape[1]))
    strength = np.abs(np.fft.rfft(values, size))
    phase = 2 * np.pi * np.arange(strength.shape[1]) / size
    floor = _NEGLIGIBLE * strength.max(axis=1)
    moves = floor > 0
    if not periodic:  # a pulse cut off at its ends leaves a floor of that size under the spectrum
        ends = np.abs(values[:, [0, -1]]).sum(axis=1)
        floor += 2 * np.minimum(ends, 1e-7 * np.abs(values).max(axis=1))
    highest = phase[::-1][np.argmax(strength[:, ::-1] > floor[:, None], axis=1)] + phase[1]
    power = np.where(moves, np.sum(strength**2, axis=1), 1.0)
    mean = np.sqrt(np.sum((strength * phase) ** 2, axis=1) / power)
    found = np.where(highest < PASS_BAND, highest, STOP_BAND), np.maximum(mean, phase[1])
    return np.where(moves, found, phase[1])
