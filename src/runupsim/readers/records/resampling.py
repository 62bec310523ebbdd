"""Making a measured series fit for a transform: even steps, no spikes, and ends at zero."""

import numpy as np

from ...numerics.arrays import Floats, Ints, fast_size

_RUN = 8


def even_step(time: Floats) -> tuple[float, bool]:
    """The step to sample at, and whether the times already keep to it.

    Uneven times get their finest step that lasts for several samples.
    """
    step = float(time[-1] - time[0]) / (len(time) - 1)
    if np.abs(time - time[0] - step * np.arange(len(time))).max() < 0.02 * step:
        return step, True
    steps = np.diff(time)
    run = min(_RUN, len(steps))
    first = int(np.argmin(time[run:] - time[:-run]))
    usual = float(np.median(steps))
    finest = float(np.median(steps[first : first + run]))
    return usual if finest > 0.6 * usual else max(finest, usual / 64), False


def resample(time: Floats, level: Floats, step: float) -> tuple[float, Floats]:
    """The first time and the levels of an even series, which keeps the largest sample.

    A cubic spline joins the samples, but a straight line does where the spline would stray
    further than the samples around it vary, as it does across a gap.
    """
    from scipy.interpolate import CubicSpline

    anchor = time[np.argmax(np.abs(level))]
    time = time - anchor
    wanted = step * np.arange(np.ceil(time[0] / step - 1e-6), time[-1] / step + 1e-6)
    spline = CubicSpline(time, level)
    run, slope = np.diff(time), spline(time, 1)
    chord = np.diff(level) / run
    stray = run * (np.abs(slope[:-1] - chord) + np.abs(slope[1:] - chord)) / 8
    around = np.lib.stride_tricks.sliding_window_view(np.pad(level, 2, mode="edge"), 6)
    interval = np.clip(np.searchsorted(time, wanted) - 1, 0, len(run) - 1)
    straight = (stray > 0.5 * np.ptp(around, axis=1))[interval]
    values = np.where(straight, np.interp(wanted, time, level), spline(wanted))
    return float(anchor + wanted[0]), values


def find_gaps(time: Floats) -> Ints:
    """The intervals that are much longer than those on both sides of them."""
    steps = np.diff(time)
    if len(steps) < 3:
        return np.empty(0, dtype=np.int64)
    padded = np.pad(steps, 2, mode="reflect")
    before, after = np.minimum(padded[:-4], padded[1:-3]), np.minimum(padded[3:-1], padded[4:])
    return np.flatnonzero(
        steps > np.maximum(1.9 * np.maximum(before, after), 1.5 * np.median(steps))
    )


def find_spikes(level: Floats) -> Ints:
    """Lone samples that leap from a quiet stretch and straight back, by a tenth of the range."""
    if len(level) < 9:
        return np.empty(0, dtype=np.int64)
    rise = np.diff(level)
    leap = np.where(rise[:-1] * rise[1:] < 0, np.minimum(np.abs(rise[:-1]), np.abs(rise[1:])), 0)
    rows = np.flatnonzero(leap > 0.1 * np.ptp(level)) + 1
    nearby = np.clip(rows[:, None] + np.array([-5, -4, -3, -2, 1, 2, 3, 4]), 0, len(rise) - 1)
    quiet: Floats = np.sort(np.abs(rise[nearby]), axis=1)[:, 5]
    return np.asarray(rows[leap[rows - 1] > 8 * quiet])


def samples_a_period(time: Floats, level: Floats) -> float:
    """The samples to a period of the sine that bends as the record does at its largest value."""
    peak = int(np.argmax(np.abs(level)))
    if not 0 < peak < len(level) - 1:
        return np.inf
    run = np.diff(time[peak - 1 : peak + 2])
    bend = abs(np.diff(np.diff(level[peak - 1 : peak + 2]) / run)[0]) / run.mean()
    half_step = np.arcsin(min(np.sqrt(bend / abs(level[peak])) * run.max() / 2, 1))
    return float(np.pi / half_step) if half_step else np.inf


def taper(values: Floats) -> tuple[int, Floats]:
    """Lead the series in from zero and out again, outside its own span, which is left as it is.

    Returns the number of samples put in front, and the longer series.
    """
    size = int(fast_size(len(values)))
    energy = np.cumsum(np.abs(np.fft.rfft(values - values.mean(), size)) ** 2)
    harmonic = max(int(np.searchsorted(energy, energy[-1] / 2)), 1)
    length = max(round(size / harmonic / 2), 8)  # half the dominant period
    lead = _fade(values[::-1], length)[::-1]
    return len(lead), np.concatenate([lead, values, _fade(values, length)])


def _fade(values: Floats, length: int) -> Floats:
    """Continue a series down to zero, keeping its level and its slope at the join."""
    memory = max(length / 10, 1.0)
    back = min(int(memory / 2) + 1, len(values) - 1)
    slope = (values[-1] - values[-1 - back]) / back
    if max(abs(values[-1]), abs(slope) * memory) <= 1e-9 * np.abs(values).max():
        return np.zeros(1)
    after = np.arange(1.0, length + 1)
    share = after / length
    fall = 1 - share + np.sin(2 * np.pi * share) / (2 * np.pi)
    return np.asarray((values[-1] + slope * after * np.exp(-after / memory)) * fall)
