"""Extremes of a band-limited periodic signal and of its first two derivatives."""

import math
from typing import NamedTuple

import numpy as np

from .arrays import Floats, Ints
from .jit import kernel

FILL = 0.3
"""The most harmonics a signal may hold, as a share of its samples."""

_REACH = 14
_ORDER = 14
# A peak at the top of the band can look this much lower in differences of the samples.
_CANDIDATE = 0.4
# A shoreline slower than this share of its top speed counts as turning: both rising and falling.
_TURNING = 1e-3


def _taylor_filters() -> Floats:
    """Filters that turn the samples round a point into the Taylor coefficients there."""
    phase = 2 * np.pi * FILL * np.cos(np.linspace(0, np.pi, 400))
    waves = np.exp(1j * np.outer(phase, np.arange(-_REACH, _REACH + 1)))
    terms = np.stack([(1j * phase) ** p / math.factorial(p) for p in range(_ORDER)], axis=1)
    return np.ascontiguousarray(np.linalg.lstsq(waves, terms, rcond=None)[0].real.T)


_FILTERS = _taylor_filters()


class Extremes(NamedTuple):
    """One entry a row of samples."""

    high: Floats
    high_time: Floats
    low: Floats
    rise: Floats
    fall: Floats
    bend_rising: Floats
    """The highest peak of the second derivative while the signal rises."""
    bend_falling: Floats
    tail: Floats
    """The largest magnitude in the closing part of the window."""


def find_extremes(
    samples: Floats,
    step: Floats,
    first: Ints,
    quiet: Ints,
    bend_of_note: Floats,
    damping: float = 0.0,
) -> Extremes:
    """Locate extremes between the samples.

    Sample j of a row lies at time j * step, modulo the window. The window opens at sample `first`
    and its last `quiet` samples give `tail`. Lesser peaks of the second derivative are looked at
    only if they could reach `bend_of_note`. The samples have been damped by exp(-damping) over
    the window, which is undone here.
    """
    found = _scan(samples, first, quiet, bend_of_note * step**2, damping, _FILTERS)
    high, at, low, rise, fall, rising, falling, tail = found.T
    return Extremes(
        high, at * step, low, rise / step, fall / step, rising / step**2, falling / step**2, tail
    )


@kernel()
def _derivative(taylor: Floats, order: int, offset: float) -> float:
    total = 0.0
    for p in range(_ORDER - 1, order - 1, -1):
        term = taylor[p]
        for k in range(order):
            term *= p - k
        total = total * offset + term
    return total


@kernel()
def _polish(
    line: Floats, centre: int, order: int, sign: float, filters: Floats, taylor: Floats
) -> tuple[float, float]:
    """Climb sign times a derivative, within a sample of `centre`: its peak and the offset."""
    near = line[centre - _REACH : centre + _REACH + 1]
    for p in range(_ORDER):
        total = 0.0
        for k in range(2 * _REACH + 1):
            total += filters[p, k] * near[k]
        taylor[p] = total
    offset = 0.0
    for _ in range(12):
        slope = sign * _derivative(taylor, order + 1, offset)
        bend = sign * _derivative(taylor, order + 2, offset)
        move = -slope / bend if bend < 0 else math.copysign(0.25, slope)
        offset = min(1.0, max(-1.0, offset + min(0.5, max(-0.5, move))))
        if abs(move) < 1e-4:
            break
    return sign * _derivative(taylor, order, offset), offset


@kernel(fastmath=True)
def _bounds(values: Floats) -> tuple[float, float]:
    # Four running pairs, as one would wait on its own last comparison.
    a = b = c = d = e = f = g = h = values[len(values) - 1]
    for i in range(0, len(values) - 3, 4):
        a, e = max(a, values[i]), min(e, values[i])
        b, f = max(b, values[i + 1]), min(f, values[i + 1])
        c, g = max(c, values[i + 2]), min(g, values[i + 2])
        d, h = max(d, values[i + 3]), min(h, values[i + 3])
    for i in range(len(values) & ~3, len(values)):
        a, e = max(a, values[i]), min(e, values[i])
    return max(max(a, b), max(c, d)), min(min(e, f), min(g, h))


@kernel()
def _scan(
    samples: Floats, first: Ints, quiet: Ints, of_note: Floats, damping: float, filters: Floats
) -> Floats:
    rows, size = samples.shape
    pad = _REACH + 2
    found = np.zeros((rows, 8))
    line = np.empty(size + 2 * pad)
    change = np.empty(size + 2)
    taylor = np.empty(_ORDER)
    growth = np.exp(damping * (np.arange(size + 2 * pad) - pad) / size)
    for row in range(rows):
        source, filled = (first[row] - pad) % size, 0
        while filled < len(line):
            run = min(size - source, len(line) - filled)
            into, out_of, gain = line[filled:], samples[row, source:], growth[filled:]
            for i in range(run):
                into[i] = out_of[i] * gain[i]
            source, filled = 0, filled + run
        live = size - quiet[row]
        if live < size:
            top, bottom = _bounds(line[pad + live : pad + size])
            found[row, 7] = max(top, -bottom)
        before, here, after = line[pad - 2 :], line[pad - 1 :], line[pad:]
        for order in range(3):
            if order == 0:
                for i in range(live + 2):
                    change[i] = here[i]
            elif order == 1:
                for i in range(live + 2):
                    change[i] = 0.5 * (after[i] - before[i])
            else:
                for i in range(live + 2):
                    change[i] = after[i] + before[i] - 2 * here[i]
            top, bottom = _bounds(change[1 : live + 1])
            floor = 1e-7 * max(top, -bottom)
            upper = max(_CANDIDATE * (min(top, of_note[row]) if order == 2 else top), floor)
            lower = -math.inf if order == 2 else min(_CANDIDATE * bottom, -floor)
            highest, lowest = (top, bottom) if order < 2 else (0.0, 0.0)
            middle = change[1:]
            for i in range(live):
                value = middle[i]
                if lower <= value <= upper:
                    continue
                sign = 1.0 if value > upper else -1.0
                if sign * value < sign * change[i] or sign * value < sign * change[i + 2]:
                    continue
                peak, offset = _polish(line, pad + i, order, sign, filters, taylor)
                if order == 2:
                    speed = _derivative(taylor, 1, offset)
                    turning = _TURNING * max(found[row, 3], found[row, 4])
                    if speed >= -turning:
                        found[row, 5] = max(found[row, 5], peak)
                    if speed <= turning:
                        found[row, 6] = max(found[row, 6], peak)
                elif sign < 0:
                    lowest = min(lowest, -peak)
                elif peak >= highest - floor:
                    highest = max(highest, peak)
                    if order == 0:
                        found[row, 1] = first[row] + i + offset
            if order == 0:
                found[row, 0], found[row, 2] = highest, lowest
            elif order == 1:
                found[row, 3], found[row, 4] = highest, -lowest
    return found
