"""Signals known by their harmonics."""

from dataclasses import dataclass, replace

import numpy as np

from ...numerics.arrays import Array, Complexes, Floats, fast_size
from ...numerics.interpolation import interpolate
from .signal import MOST_HARMONICS, Signal


@dataclass(frozen=True, kw_only=True, eq=False)
class Periodic(Signal):
    """A periodic wave. A subclass gives `spectrum`, and the level follows from it."""

    periodic: bool = True

    def spectrum(self, window: Floats, count: int) -> Complexes | Floats:
        raise NotImplementedError

    def level(self, time: Floats) -> Floats:
        level = np.empty(time.shape)
        for case, period in enumerate(self.period):
            count = int(min(self.bandwidth[case] * period / (2 * np.pi) + 2, MOST_HARMONICS))
            size = int(fast_size(4 * count))
            spectrum = self.take(np.array([case])).spectrum(np.array([period]), count)[0]
            samples = np.fft.irfft(spectrum, size, norm="forward")
            level[case] = interpolate(samples, time[case] * (size / period), True)
        return level


@dataclass(frozen=True, kw_only=True, eq=False)
class Harmonics(Periodic):
    """The real part of the sum of amplitudes[k - 1] exp(2 pi i k t / period), for k from 1."""

    amplitudes: Complexes | Floats

    @classmethod
    def of(cls, period: Floats, amplitudes: Array) -> "Harmonics":
        """`amplitudes` has a row a case and a column a harmonic."""
        first = np.abs(amplitudes[:, 0])
        signal = cls(
            start=np.zeros(len(period)),
            end=period,
            bandwidth=2 * np.pi * amplitudes.shape[1] / period,
            period=period,
            crest=first,
            trough=-first,
            amplitudes=amplitudes,
        )
        if amplitudes.shape[1] == 1:
            return signal
        found = signal.extremes()
        return replace(signal, crest=found.high, trough=found.low)

    def spectrum(self, window: Floats, count: int) -> Complexes:
        spectrum = np.zeros((len(self), count), dtype=np.complex128)
        kept = self.amplitudes[:, : count - 1]
        spectrum[:, 1 : kept.shape[1] + 1] = kept / 2
        return spectrum
