"""The linear shoreline level, by Fourier synthesis on a window that grows until it is enough.

A case picks its window and transform size from fixed ladders, by its own values alone. So its
answer does not depend on its batch, yet cases on one coast shape share the coast's response.
"""

from dataclasses import dataclass

import numpy as np

from ..core.outputs import ARRIVAL_SHARE
from ..core.signals.signal import MOST_HARMONICS, Signal
from ..core.transfer import Transfer
from ..numerics.arrays import (
    Array,
    Bools,
    Complexes,
    Floats,
    Ints,
    blocks,
    fast_size,
    groups,
    pieces,
)
from ..numerics.extremes import FILL, Extremes, onsets, scan
from ..numerics.kernels import kernel

# A window stops growing at this many harmonics times angles, or 4 times what it began with.
_ENOUGH_WORK = 1 << 21
_FEW = 9
# Samples prepared at once, and transformed at once.
_PREPARED = 1 << 20
_CACHED = 1 << 17


@dataclass(frozen=True, eq=False)
class Synthesis:
    """The outcome for a batch. The extremes have a row a case and a column an angle."""

    extremes: Extremes
    window: Floats
    bandwidth: Floats
    converged: Bools
    arrival: Floats
    """When the shoreline has first moved by its share of a pulse, at any angle."""


def synthesize(signal: Signal, transfer: Transfer, angles: Floats) -> Synthesis:
    """The extremes of the level at the still shoreline, at each angle if the coast has angles."""
    work = _Work(signal, transfer, angles)
    for rows in groups(transfer.group):
        work.solve(rows)
    found = Extremes(*work.found)
    return Synthesis(found, work.window, work.bandwidth, work.converged, work.arrival)


class _Work:
    def __init__(self, signal: Signal, transfer: Transfer, angles: Floats) -> None:
        self.signal, self.transfer, self.angles = signal, transfer, angles
        self.channels = len(angles) if transfer.around else 1
        self.damping = 0.0 if signal.periodic else transfer.damping
        self.travel, self.echo = transfer.geometry.travel_time, transfer.echo_time
        self.breaking_bend = transfer.geometry.gravity * transfer.geometry.slope**2
        band = _needed_band(signal, transfer.tolerance) if transfer.damping else signal.bandwidth
        self.bandwidth = np.minimum(band, transfer.highest_frequency)
        self.converged = signal.resolved & (band <= self.bandwidth)
        # The window, in travel times. A pulse's is a power of the square root of two.
        self.ratio = (signal.end - signal.start) / self.travel
        if not signal.periodic:
            ringing = (2 if self.damping else 4) * self.echo / self.travel
            self.ratio = 2 ** (np.ceil(2 * np.log2(self.ratio + ringing)) / 2)
        self.found = np.zeros((len(Extremes._fields), len(signal), self.channels))
        self.arrival = np.full(len(signal), np.nan)
        self.enough = ARRIVAL_SHARE * np.maximum(signal.crest, -signal.trough)
        self.known: dict[float, Complexes] = {}
        self.scratch: Array = np.empty(0)

    @property
    def window(self) -> Floats:
        if self.signal.periodic:
            return self.signal.end - self.signal.start
        return self.ratio * self.travel

    def solve(self, rows: Ints) -> None:
        """Solve cases that share a response."""
        self.known.clear()
        window = self.window[rows]
        most = MOST_HARMONICS // min(self.channels, 16)
        limit = np.clip(4 * self._harmonics(rows, window), _ENOUGH_WORK // self.channels, most)
        while len(rows):
            wanted = self._harmonics(rows, window)
            self.converged[rows] &= wanted <= most
            wanted = np.minimum(wanted, most)
            counts = np.where(wanted <= _FEW, wanted, FILL * fast_size(wanted / FILL)).astype(int)
            for alike in groups(-counts):
                count = int(counts[alike[0]])
                size = int(fast_size(count / FILL))
                for part in pieces(alike, size * self.channels, _PREPARED):
                    self._transform(rows[part], window[part], count, size)
            if self.signal.periodic:
                return
            # What still rings at the window's end wraps round onto the answer.
            found = Extremes(*self.found[:, rows])
            wrapped = found.tail.max(axis=1) * np.exp(-self.damping)
            ringing = wrapped > self.transfer.tolerance / 2 * np.abs(found.high).max(axis=1)
            again = ringing & (2 * wanted <= limit)
            self.converged[rows] &= again | ~ringing
            rows, window, limit = rows[again], 2 * window[again], limit[again]
            self.ratio[rows] *= 2

    def _harmonics(self, rows: Ints, window: Floats) -> Floats:
        return np.floor(self.bandwidth[rows] * window / (2 * np.pi) + 1e-6) + 1

    def _transform(self, rows: Ints, window: Floats, count: int, size: int) -> None:
        signal, step = self.signal.take(rows), window / size
        first = np.zeros(len(rows), dtype=np.int64)
        quiet = first.copy()
        if not signal.periodic:
            first = np.floor((signal.start + self.travel[rows]) / step).astype(np.int64)
            quiet = np.maximum(np.ceil(self.echo[rows] / step), size // 8).astype(np.int64)
        spectrum: Array
        if self.damping:
            spectrum = signal.damped_spectrum(window, count, self.damping, first * step)
        else:
            spectrum = signal.spectrum(window, count)
        table, index = self._response(rows, count)
        spectrum, each = np.ascontiguousarray(spectrum), self.channels
        step, first, quiet = step.repeat(each), first.repeat(each), quiet.repeat(each)
        bend = self.breaking_bend[rows].repeat(each)
        # Transform a few rows at a time, in the same memory: it stays in the processor's cache.
        height = max(_CACHED // (size * each), 1)
        lines = min(height, len(rows)) * each
        if len(self.scratch) < lines * (2 * size + 2):
            self.scratch = np.empty(max(lines * (2 * size + 2), 3 * _CACHED))
        samples, rest = (
            self.scratch[: lines * size].reshape(lines, size),
            self.scratch[lines * size :],
        )
        product = rest[: lines * (size + 2)].view(np.complex128).reshape(lines, -1)
        product[:, count:] = 0
        found = np.empty((len(rows) * each, len(Extremes._fields)))
        enough, onset = self.enough[rows].repeat(each), np.full(len(rows) * each, np.nan)
        for top in range(0, len(rows), height):
            cases, at = slice(top, top + height), slice(top * each, (top + height) * each)
            used = len(step[at])
            _multiply(table, index[cases], spectrum[cases], product)
            np.fft.irfft(product[:used], size, norm="forward", out=samples[:used])
            found[at] = scan(samples[:used], step[at], first[at], quiet[at], bend[at], self.damping)
            if not signal.periodic:
                onset[at] = onsets(samples[:used], step[at], first[at], enough[at], self.damping)
        self.found[:, rows] = found.T.reshape(-1, len(rows), each)
        self.arrival[rows] = np.fmin.reduce(onset.reshape(-1, each), axis=1)

    def _response(self, rows: Ints, count: int) -> tuple[Complexes, Ints]:
        """The coast's response for each distinct window, and which one each case has."""
        ratios, index = np.unique(self.ratio[rows], return_inverse=True)
        if self.signal.periodic:
            table = self._evaluate(rows[0], ratios, count)
        else:
            for ratio in ratios:
                if ratio not in self.known or self.known[ratio].shape[-1] < count:
                    self.known[ratio] = self._evaluate(rows[0], np.array([ratio]), count)[0]
            table = np.array([self.known[ratio][:, :count] for ratio in ratios])
        return np.ascontiguousarray(table), index

    def _evaluate(self, case: int, ratios: Floats, count: int) -> Complexes:
        turns = 2 * np.pi * np.arange(count)
        omega = np.outer(
            1 / (ratios * self.travel[case]), turns + 1j * self.damping if self.damping else turns
        ).ravel()
        if self.transfer.around:
            response = self.transfer.shore_around(case, omega, self.angles)
        else:
            response = self.transfer.shore(case, omega)
        # Transfer functions go with exp(-i omega t), and the transform with exp(+i omega t).
        return np.conj(response).reshape(self.channels, len(ratios), count).swapaxes(0, 1)


@kernel
def _multiply(table: Complexes, index: Ints, spectrum: Array, product: Complexes) -> None:
    """Begin a row for each case and angle with response times spectrum."""
    _, channels, count = table.shape
    for case in range(len(index)):
        which = index[case]
        for channel in range(channels):
            row = case * channels + channel
            for k in range(count):
                product[row, k] = table[which, channel, k] * spectrum[case, k]


def _needed_band(signal: Signal, tolerance: float) -> Floats:
    """The part of the bandwidth that matters at a loose tolerance, where frequencies are dear."""
    band = signal.bandwidth.copy()
    window = signal.end - signal.start
    counts = fast_size(np.minimum(band * window / (2 * np.pi) + 2, MOST_HARMONICS))
    for count, rows in blocks(counts):
        # A beach amplifies as the root of the frequency.
        weight = np.abs(signal.take(rows).spectrum(window[rows], count))
        weight *= np.sqrt(np.arange(count) + 1)
        beyond = np.cumsum(weight[:, ::-1], axis=1)
        kept = np.sum(beyond > tolerance / 20 * beyond[:, -1:], axis=1)
        band[rows] = np.minimum(band[rows], 2 * np.pi * np.maximum(kept, 1) / window[rows])
    return band
