"""A wave as a level against time, for a batch of cases."""

from dataclasses import dataclass

import numpy as np

from ...numerics.arrays import Bools, Complexes, Floats, blocks, fast_size
from ...numerics.extremes import FILL, Extremes, scan
from ..batch import Batch

MOST_HARMONICS = 3 << 21
"""No transform holds more harmonics than this. A case that needs more is flagged."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Signal(Batch):
    """The incident level at one place. A subclass adds its own fields and `level`."""

    start: Floats
    end: Floats
    """A pulse is negligible outside start to end. A periodic wave repeats that span for ever."""
    bandwidth: Floats
    """The angular frequency above which the level and its first derivatives hold nothing.

    It is infinite for a bore.
    """
    period: Floats
    """The period, or for a pulse the time scale that stands for one."""
    crest: Floats
    trough: Floats
    periodic: bool = False
    clocked: bool = False
    """Whether times are on a record's own clock, so that travel delays the wave."""

    def __len__(self) -> int:
        return len(self.start)

    @property
    def broken(self) -> Bools:
        """The cases whose wave has become a bore, which no bandwidth holds."""
        return np.isinf(self.bandwidth)

    @property
    def resolved(self) -> Bools:
        """The cases whose wave is known to full accuracy."""
        return np.ones(len(self), dtype=bool)

    def level(self, time: Floats) -> Floats:
        """The level at `time`, which has a row a case."""
        raise NotImplementedError

    def spectrum(self, window: Floats, count: int) -> Complexes | Floats:
        """The first `count` Fourier coefficients c of the signal repeated every `window`.

        The level is the sum of c[k] exp(2 pi i k t / window) over positive and negative k. For a
        periodic wave `window` is `end - start`. Override this where there is a closed form.
        """
        return self.damped_spectrum(window, count, 0.0, self.start)

    def damped_spectrum(
        self, window: Floats, count: int, damping: float, origin: Floats
    ) -> Complexes:
        """`spectrum` of the level times exp(-damping (t - origin) / window)."""
        harmonics = min(float(np.max(self.bandwidth * window)) / (2 * np.pi), MOST_HARMONICS)
        size = int(fast_size(count + max(count, harmonics) + 2))
        step = (window / size)[:, None]
        used = min(size, int(np.max((self.end - self.start) / step[:, 0])) + 3)
        index = np.floor(self.start[:, None] / step).astype(np.int64) + np.arange(used)
        level = self.level(index * step)
        if damping:
            level = level * np.exp(-damping * (index * step - origin[:, None]) / window[:, None])
        samples = np.zeros((len(self), size))
        np.put_along_axis(samples, index % size, level, axis=1)
        return np.asarray(np.fft.rfft(samples, norm="forward")[:, :count], dtype=np.complex128)

    def extremes(self) -> Extremes:
        """The highest and lowest level and rate of change."""
        window = (self.end - self.start) * (1.0 if self.periodic else 1.1)
        harmonics = np.minimum(self.bandwidth * window / (2 * np.pi) + 2, MOST_HARMONICS)
        sizes = fast_size(harmonics / FILL)
        found = np.empty((len(Extremes._fields), len(self)))
        for size, rows in blocks(sizes):
            spectrum = self.take(rows).spectrum(window[rows], int(FILL * size))
            step = window[rows] / size
            found[:, rows] = scan(
                np.asarray(np.fft.irfft(spectrum, size, norm="forward"), dtype=np.float64),
                step,
                np.floor(self.start[rows] / step).astype(np.int64),
                np.zeros(len(rows), dtype=np.int64),
                np.full(len(rows), np.inf),
                0.0,
            ).T
        return Extremes(*found)


@dataclass(frozen=True, kw_only=True, eq=False)
class Release(Signal):
    """No incident wave: the water starts at rest, at time zero, with a displaced surface.

    `crest` and `trough` are those of the surface, and `period` is its time scale.
    """

    surface: tuple[Floats, Floats]
    """Increasing x, and the level there before scaling. The level is zero seaward of the last x."""
    scale: Floats

    def level(self, time: Floats) -> Floats:
        return np.zeros(np.shape(time))
