"""What surveyed points show of the ground: its noise, its spikes and its first crest.

Points are in metres, and run seaward.
"""

import numpy as np

from ..numerics.arrays import Floats, Ints
from .errors import InputError

# From this many points, most bends between neighbours are taken for noise, up to a limit in metres.
_DENSE = 100
_MOST_NOISE = 0.25
_SMOOTHED_POINTS = 15


def noise(x: Floats, z: Floats) -> float:
    """How far a dense survey's noise can lift one point over another: 7 standard deviations."""
    if len(x) < _DENSE:
        return 0.0
    return min(8.5 * float(np.median(np.abs(_bends(x, z)))), _MOST_NOISE)


def smoothed(x: Floats, z: Floats) -> Floats:
    """z as a running mean, wherever that lies within the noise of it."""
    if not (limit := noise(x, z)):
        return z
    weights = np.full(_SMOOTHED_POINTS, 1 / _SMOOTHED_POINTS)
    middles, means = (np.convolve(values, weights, "valid") for values in (x, z))
    mean = np.interp(x, middles, means, np.nan, np.nan)
    return np.where(np.abs(mean - z) < 0.5 * limit, mean, z)


def first_crest(z: Floats, level: float, rough: float) -> int | None:
    """The first point, going inland, that is above `level` and has lower ground behind it.

    It is the seaward end of a level top. A fall of `rough` or less does not count.
    """
    inland = z[::-1]
    top = np.maximum.accumulate(inland)
    behind = np.flatnonzero((top > level) & (inland < top - rough))
    return len(z) - 1 - int(np.argmax(inland[: behind[0]])) if len(behind) else None


def spikes(x: Floats, z: Floats) -> Ints:
    """Lone points that leap from their neighbours and straight back, as a bad sounding does."""
    rise, run = np.diff(z), np.diff(x)
    leap = np.where(rise[:-1] * rise[1:] < 0, np.minimum(np.abs(rise[:-1]), np.abs(rise[1:])), 0)
    around = np.abs(z[:-2] + z[2:]) / 2
    rows = np.flatnonzero(leap > np.maximum(0.3 * around, 3 * noise(x, z)))
    nearby = np.clip(rows[:, None] + np.array([-4, -3, -2, -1, 2, 3, 4, 5]), 0, len(rise) - 1)
    sheer = leap[rows] > run[rows] + run[rows + 1]
    alone = leap[rows] > 8 * np.sort(np.abs(rise[nearby]), axis=1)[:, 5]
    return np.asarray(rows[sheer | (alone & (len(x) > 9))] + 1)


def _bends(x: Floats, z: Floats) -> Floats:
    share = (x[1:-1] - x[:-2]) / (x[2:] - x[:-2] + 1e-300)
    return np.asarray(z[1:-1] - z[:-2] - share * (z[2:] - z[:-2]))


def with_crest(x: Floats, z: Floats, level: float) -> tuple[Floats, Floats]:
    """The ground with its first crest at another level. What stands above the foot behind the
    crest is stretched, so the structure keeps its width. Raises `InputError` if that cannot be."""
    if (top := first_crest(z, 0.0, noise(x, z))) is None:
        raise InputError("the profile has no crest with lower ground behind it, to raise or lower.")
    higher = np.flatnonzero(z[:top] > z[top] + noise(x, z))
    start = int(higher[-1]) if len(higher) else 0
    lowest = top - int(np.argmin(z[start : top + 1][::-1]))
    # The foot is where the ground sags most below the line from the crest to the lowest point.
    behind = slice(lowest, top + 1)
    sag = np.interp(x[behind], x[[lowest, top]], z[[lowest, top]]) - z[behind]
    foot = lowest + int(np.argmax(sag)) if sag.max() > 0.25 * (z[top] - z[lowest]) else lowest
    base = max(float(z[foot]), 0.0)
    if not level > base:
        raise InputError(f"a crest must stand above the ground behind it, which is at {base:g} m.")
    crest, stretched = z[top], np.zeros(len(z), dtype=bool)
    below = np.flatnonzero(z[top:] <= base)
    front = top + int(below[0]) if len(below) else len(z)
    stretched[foot:front] = z[foot:front] > base
    raised = np.where(stretched, base + (z - base) * (level - base) / (crest - base), z)
    if front == len(z) or z[front] == base:
        return x, raised
    toe = np.interp(base, z[[front, front - 1]], x[[front, front - 1]])
    return np.insert(x, front, toe), np.insert(raised, front, base)
