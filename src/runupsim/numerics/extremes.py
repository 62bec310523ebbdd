"""Extremes of a band-limited periodic signal and of its first two derivatives."""

import math
from typing import NamedTuple

import numpy as np

from .arrays import Array, Floats, Ints
from .kernels import helper, kernel

FILL = 0.3
"""The most harmonics a signal may hold, as a share of its samples."""

_REACH = 14
_TAPS = 32  # 29 in use, and zeros to fill the processor's vectors
_PAD = 20
_ORDER = 12
# A peak at the top of the band can look this much lower in differences of the samples.
_CANDIDATE = 0.4
# A shoreline slower than this share of its top speed counts as turning: both rising and falling.
_TURNING = 1e-3


def _taylor_filters() -> Floats:
    """Filters from the samples round a point to the Taylor coefficients of each derivative."""
    rate = 2j * np.pi * FILL * np.cos(np.linspace(0, np.pi, 100))
    waves = np.exp(np.outer(rate, np.arange(-_REACH, _REACH + 1)))
    terms = [rate ** (order + p) / math.factorial(p) for order in range(3) for p in range(_ORDER)]
    filters = np.zeros((3 * _ORDER, _TAPS))
    filters[:, : 2 * _REACH + 1] = np.linalg.lstsq(waves, np.transpose(terms))[0].real.T
    return filters.reshape(3, _ORDER, _TAPS)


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


@helper
def _polish(
    line: Floats, centre: int, order: int, sign: float, taylor: Floats
) -> tuple[float, float]:
    """Climb sign times a derivative, within a sample of `centre`: its peak and the offset."""
    near = line[centre - _REACH :]
    for p in range(_ORDER):
        total = 0.0
        for k in range(_TAPS):
            total += _FILTERS[order, p, k] * near[k]
        taylor[p] = sign * total
    offset = peak = 0.0
    for _ in range(12):
        value = slope = bend = 0.0
        for p in range(_ORDER):
            bend = bend * offset + slope
            slope = slope * offset + value
            value = value * offset + taylor[_ORDER - 1 - p]
        move = -0.5 * slope / bend if bend < 0 else math.copysign(0.25, slope)
        move = min(1.0, max(-1.0, offset + min(0.5, max(-0.5, move)))) - offset
        offset, peak = offset + move, value + move * (slope + move * bend)
        if abs(move) < 1e-3:
            break
    return peak, offset


@helper
def _slope(line: Floats, centre: int, offset: float, bend: Floats) -> float:
    """The first derivative beside a sample, from the second one's Taylor coefficients."""
    gained = 0.0
    for p in range(_ORDER):
        gained = (gained + bend[_ORDER - 1 - p] / (_ORDER - p)) * offset
    near = line[centre - _REACH :]
    for k in range(_TAPS):
        gained += _FILTERS[1, 0, k] * near[k]
    return gained


@helper
def _differences(line: Floats, count: int, into: Floats) -> None:
    """The level and its first two differences, from one sample before the window to one after."""
    # Slices, as an index with an offset might be negative, and that check defeats vectorising.
    before, here, after = line[_PAD - 2 :], line[_PAD - 1 :], line[_PAD:]
    for i in range(count + 2):
        into[0, i] = here[i]
    for i in range(count + 2):
        into[1, i] = 0.5 * (after[i] - before[i])
    for i in range(count + 2):
        into[2, i] = after[i] + before[i] - 2 * here[i]


@helper
def _turns(values: Floats, count: int, noise: float, marks: Array, places: Ints) -> int:
    """List the places where values[1:] turn away from zero, above `noise` times their rms."""
    before, here, after = values, values[1:], values[2:]
    power = 0.0
    for i in range(count):
        power += here[i] * here[i]
    least = noise * noise * power / count
    for i in range(count):
        square = here[i] * here[i]
        marks[i] = square >= max(least, max(here[i] * before[i], here[i] * after[i]))
    marks[count : count + 8] = 0
    eights, found = marks.view(np.uint64), 0
    for eight in range((count + 7) >> 3):
        if eights[eight]:
            for i in range(8 * eight, 8 * eight + 8):
                places[found] = i
                found += marks[i]
    return found if power > 0 else 0


@kernel
def scan(
    samples: Floats, step: Floats, first: Ints, quiet: Ints, of_note: Floats, damping: float
) -> Floats:
    """Locate extremes between the samples, and give a row with each row's `Extremes`.

    Sample j of a row lies at time j * step, modulo the window. The window opens at sample `first`
    and its last `quiet` samples give `tail`. Lesser peaks of the second derivative are looked at
    only if they could reach `of_note`. The samples have been damped by exp(-damping) over
    the window, which is undone here.
    """
    rows, size = samples.shape
    work, marks = np.empty((6, size + 2 * _PAD)), np.zeros((size + 16) & ~7, dtype=np.uint8)
    found, places = np.zeros((rows, 8)), np.empty(size + 8, dtype=np.int64)
    line, taylor, growth, changes = work[0], work[1], work[2], work[3:]
    for i in range(len(growth)):
        growth[i] = math.exp(damping * (i - _PAD) / size) if damping else 1.0
    for row in range(rows):
        source, filled = (first[row] - _PAD) % size, 0
        while filled < len(line):
            run = min(size - source, len(line) - filled)
            into, out_of, gain = line[filled:], samples[row, source:], growth[filled:]
            for i in range(run):
                into[i] = out_of[i] * gain[i]
            source, filled = 0, filled + run
        live, tail = size - quiet[row], 0.0
        for value in line[_PAD + live : _PAD + size]:
            tail = max(tail, abs(value))
        found[row, 7] = tail
        _differences(line, live, changes)
        noted = of_note[row] * step[row] ** 2
        for order in range(3):
            # A peak lies beside a turn of the samples. Climb those that could be the highest.
            turns = _turns(changes[order], live, 1e-3 if order else 1e-6, marks, places)
            highest = lowest = changes[0, 1] if order == 0 else 0.0
            for turn in range(turns):
                value = changes[order, places[turn] + 1]
                highest, lowest = max(highest, value), min(lowest, value)
            upper = _CANDIDATE * (min(highest, noted) if order == 2 else highest)
            lower = -math.inf if order == 2 else _CANDIDATE * lowest
            for turn in range(turns):
                i = places[turn]
                value = changes[order, i + 1]
                if lower < value < upper:
                    continue
                sign = math.copysign(1.0, value)
                peak, offset = _polish(line, _PAD + i, order, sign, taylor)
                if order == 2:
                    speed = _slope(line, _PAD + i, offset, taylor)
                    turning = _TURNING * max(found[row, 3], found[row, 4])
                    if speed >= -turning:
                        found[row, 5] = max(found[row, 5], peak)
                    if speed <= turning:
                        found[row, 6] = max(found[row, 6], peak)
                elif sign < 0:
                    lowest = min(lowest, -peak)
                elif peak >= highest * (1 - 1e-7):
                    highest = max(highest, peak)
                    if order == 0:
                        found[row, 1] = first[row] + i + offset
            if order == 0:
                found[row, 0], found[row, 2] = highest, lowest
            elif order == 1:
                found[row, 3], found[row, 4] = highest, -lowest
        found[row, 1] *= step[row]
        for rate in range(3, 7):
            found[row, rate] /= step[row] if rate < 5 else step[row] ** 2
    return found


@kernel
def onsets(samples: Floats, step: Floats, first: Ints, enough: Floats, damping: float) -> Floats:
    """When each row's magnitude first passes `enough`, or NaN. The rest is as for `scan`."""
    rows, size = samples.shape
    found, near, gain = np.full(rows, np.nan), np.empty(4), math.exp(damping / size)
    for row in range(rows):
        at, i, least = first[row] % size, 0, enough[row]
        while i < size and abs(samples[row, at]) <= least:
            at, i, least = at + 1 if at + 1 < size else 0, i + 1, least / gain
        if i == size:
            continue
        for k in range(4):
            near[k] = samples[row, (at + k - 2) % size] * gain ** (k - 2)
        low, high = 0.0, 1.0  # bisect the cubic through them, between the middle two
        for _ in range(12):
            s = 0.5 * (low + high)
            inner = (s - 2) * (s + 1) * (near[1] * (s - 1) - near[2] * s) / 2
            outer = s * (s - 1) * (near[3] * (s + 1) - near[0] * (s - 2)) / 6
            low, high = (low, s) if abs(inner + outer) > least else (s, high)
        found[row] = (first[row] + i - 1 + 0.5 * (low + high)) * step[row]
    return found
