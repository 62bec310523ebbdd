"""Signals scaled, delayed and summed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...numerics.arrays import Bools, Complexes, Floats
from ..errors import require
from .signal import Signal

_MOST_CYCLES = 200


@dataclass(frozen=True, kw_only=True, eq=False)
class Moved(Signal):
    """Another signal, scaled and delayed."""

    source: Signal
    gain: Floats
    delay: Floats

    @property
    def resolved(self) -> Bools:
        return self.source.resolved

    def level(self, time: Floats) -> Floats:
        return self.gain[:, None] * self.source.level(time - self.delay[:, None])

    def spectrum(self, window: Floats, count: int) -> Complexes | Floats:
        spectrum = self.gain[:, None] * self.source.spectrum(window, count)
        if not self.delay.any():
            return spectrum
        return spectrum * np.exp(-2j * np.pi * np.outer(self.delay / window, np.arange(count)))


def move(signal: Signal, gain: Floats, delay: Floats) -> Signal:
    """Multiply each case by a positive gain, and delay it."""
    if not delay.any() and (gain == 1).all():
        return signal
    return Moved(
        start=signal.start + delay,
        end=signal.end + delay,
        bandwidth=signal.bandwidth,
        period=signal.period,
        crest=signal.crest * gain,
        trough=signal.trough * gain,
        periodic=signal.periodic,
        clocked=signal.clocked,
        source=signal,
        gain=gain,
        delay=delay,
    )


@dataclass(frozen=True, kw_only=True, eq=False)
class Sum(Signal):
    """The sum of other signals."""

    parts: tuple[Signal, ...]

    @property
    def resolved(self) -> Bools:
        return np.asarray(np.all([part.resolved for part in self.parts], axis=0))

    def level(self, time: Floats) -> Floats:
        return np.asarray(sum(part.level(time) for part in self.parts))

    def spectrum(self, window: Floats, count: int) -> Complexes | Floats:
        if self.periodic:
            return super().spectrum(window, count)
        return np.asarray(sum(part.spectrum(window, count) for part in self.parts))


def add(parts: Sequence[Signal]) -> Signal:
    """Sum signals that are all pulses or all periodic."""
    first = parts[0]
    if len(parts) == 1:
        return first
    if first.periodic:
        start = np.zeros(len(first))
        end = _common_period(np.array([part.end - part.start for part in parts]))
    else:
        start = np.array([part.start for part in parts]).min(axis=0)
        end = np.array([part.end for part in parts]).max(axis=0)
    total = Sum(
        start=start,
        end=end,
        bandwidth=np.array([part.bandwidth for part in parts]).max(axis=0),
        period=np.array([part.period for part in parts]).min(axis=0),
        crest=first.crest,
        trough=first.trough,
        periodic=first.periodic,
        clocked=any(part.clocked for part in parts),
        parts=tuple(parts),
    )
    found = total.extremes()
    return replace(total, crest=found.high, trough=found.low)


def _common_period(periods: Floats) -> Floats:
    longest = periods.max(axis=0)
    common = np.full(len(longest), np.nan)
    for cycles in range(_MOST_CYCLES, 0, -1):
        turns = cycles * longest / periods
        whole = (np.abs(turns - np.round(turns)) < 1e-9).all(axis=0)
        common[whole] = cycles * longest[whole]
    require(
        np.isfinite(common),
        f"the summed periodic waves do not repeat within {_MOST_CYCLES} periods. "
        "Round their periods to a simple ratio.",
    )
    return common
