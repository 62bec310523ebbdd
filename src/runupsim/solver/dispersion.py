"""The Serre-Green-Naghdi terms, as a push on the shallow-water equations, for unit gravity.

The water's vertical acceleration gives it a pressure beyond the hydrostatic one. That pressure is
found at the faces from the horizontal acceleration, which depends on it in turn, so each step
solves one tridiagonal system. The system is symmetric and positive on any bed.
"""

import numpy as np

from ..numerics.arrays import Floats, Ints
from ..numerics.kernels import helper
from . import finite_volume as fv
from .finite_volume import BED_LEFT, BED_RIGHT, FACE, PER_WIDTH, PUSH, WIDTH, larger, smaller

ALPHA = 1.159
"""Bonneton's factor, which fits the phase speed to Airy's up to k d = 3."""
# A crest breaks when it falls with this share of gravity, as that of the highest Stokes wave does.
_BREAKING = 0.39
# From this squared Froude number, water is surf or swash.
_RUSHING = 0.5
# It stays broken while the water behind its front is deeper by this share: a Froude number of 1.3.
_STRONG = 0.4
# Dispersion is off within this many depths of a breaker, and comes back over as many again. Once
# the breaker has gone, it does so over twice this time, in roots of the depth.
_ROLLER, _HEALING = 2.0, 2.0

# A cell's water at the half step, and its row of the system.
DEPTH, SPEED, LEVEL, TILT, DIAGONAL, KNOWN = range(6)
# At a face, the surface rises over the bed with the acceleration BEFORE and AFTER times those of
# the two cells, plus STRETCH. The bed's water rises with RAMP times their sum. MASS is its weight.
SLOPE, BEFORE, AFTER, RAMP, STRETCH, MASS, COUPLING = range(6, 13)
# From 1 up, a face has no dispersion. A breaker sets it to 2.
BROKEN = 13
ROWS = 14
_NEXT = np.uint64(1)


@helper
def _faces(w: Floats, d: Floats, first: int, end: int, wet: float, dt: float) -> None:
    """How each face's vertical accelerations follow from its cells, where the bed is continuous."""
    for i in range(np.uint64(first - 1), np.uint64(end)):
        low, high = w[fv.DEPTH_LEFT, i], w[fv.DEPTH_RIGHT, i]
        depth = 0.5 * (low + high) if smaller(low, high) > wet else 0.0
        d[DEPTH, i], d[SPEED, i] = depth, 0.5 * (w[fv.SPEED_LEFT, i] + w[fv.SPEED_RIGHT, i])
        d[LEVEL, i] = depth + 0.5 * (w[BED_LEFT, i] + w[BED_RIGHT, i])
    for i in range(np.uint64(first), np.uint64(end)):
        before = i - _NEXT
        gap = 0.5 * (w[WIDTH, before] + w[WIDTH, i])
        per_gap, depth = 1.0 / gap, 0.5 * (d[DEPTH, before] + d[DEPTH, i])
        covered = smaller(d[DEPTH, before], d[DEPTH, i]) > 0.0
        slope = (d[LEVEL, i] - d[LEVEL, before]) * per_gap
        strain = (d[SPEED, i] - d[SPEED, before]) * per_gap
        d[SLOPE, i] = slope if covered else 0.0
        d[BEFORE, i], d[AFTER, i] = depth * per_gap, -depth * per_gap
        d[RAMP, i] = 0.5 * (slope - (d[DEPTH, i] - d[DEPTH, before]) * per_gap)
        d[STRETCH, i] = 2.0 * depth * strain * strain
        root = np.float64(np.sqrt(np.float32(depth + wet)))
        d[BROKEN, i] = larger(d[BROKEN, i] - dt / (_HEALING * root), 0.0)
        # Dispersion fades out toward the land, where the still depth is a small part of the whole.
        felt = larger(smaller(depth, -4.0 * w[BED_LEFT, i]), 0.0)
        d[MASS, i] = gap * felt * larger(1.0 - d[BROKEN, i], 0.0) if covered else 0.0


@helper
def _sill(w: Floats, d: Floats, i: int, first: int) -> None:
    """At a step the discharge is continuous, not the velocity. At a wall there is none."""
    before, after = d[DEPTH, i - 1] * (i > first), d[DEPTH, i]
    gap = 0.5 * (w[WIDTH, i - 1] * (before > 0.0) + w[WIDTH, i] * (after > 0.0)) + 1e-100
    depth = (before * before + after * after) / (before + after + 1e-100)
    d[BEFORE, i], d[AFTER, i], d[RAMP, i] = before / gap, -after / gap, 0.0
    strain = (after * d[SPEED, i] - before * d[SPEED, i - 1]) / gap
    d[STRETCH, i] = 2.0 * strain * strain / (depth + 1e-100)
    felt = larger(smaller(depth, -4.0 * smaller(w[BED_LEFT, i], w[BED_RIGHT, i - 1])), 0.0)
    d[MASS, i] = gap * felt * larger(1.0 - d[BROKEN, i], 0.0)


@helper
def _solve(w: Floats, d: Floats, first: int, end: int, wet: float, pressure: float) -> None:
    """Leave in KNOWN each cell's acceleration, as the dispersive terms see it."""
    # The last cell must see the level that the open boundary pushes it with.
    beyond = w[fv.DEPTH_LEFT, end] + w[BED_RIGHT, end - 1]
    d[SLOPE, end] = 2.0 * (beyond - d[LEVEL, end - 1]) * w[PER_WIDTH, end - 1]
    for i in range(np.uint64(first), np.uint64(end)):
        after = i + _NEXT
        held = larger(d[DEPTH, i], wet) * w[WIDTH, i] * (1 / ALPHA)
        a, b, p, q = d[AFTER, i], d[RAMP, i], d[BEFORE, after], d[RAMP, after]
        near, far, tilt = d[MASS, i], d[MASS, after], 0.5 * (d[SLOPE, i] + d[SLOPE, after])
        d[TILT, i] = tilt
        d[DIAGONAL, i] = held + near * (a * (a / 3 + b) + b * b) + far * (p * (p / 3 + q) + q * q)
        d[COUPLING, i] = near * (a * d[BEFORE, i] / 3 + 0.5 * (a + d[BEFORE, i]) * b + b * b)
        stretched = (
            near * (a / 3 + b / 2) * d[STRETCH, i] + far * (p / 3 + q / 2) * d[STRETCH, after]
        )
        d[KNOWN, i] = -held * tilt - stretched
    d[KNOWN, end - 1] -= pressure
    inverse = known = 0.0
    for i in range(np.uint64(first), np.uint64(end)):
        coupling = d[COUPLING, i]
        known = d[KNOWN, i] - coupling * inverse * known
        inverse = 1.0 / (d[DIAGONAL, i] - coupling * coupling * inverse)
        d[KNOWN, i], d[DIAGONAL, i] = known * inverse, inverse
    known = 0.0
    for k in range(np.uint64(end - first)):
        at = np.uint64(end - 1) - k
        known = d[KNOWN, at] - d[COUPLING, at + _NEXT] * d[DIAGONAL, at] * known
        d[KNOWN, at] = known


@helper
def _is_strong(w: Floats, d: Floats, i: int, first: int, end: int) -> bool:
    """Whether the level leaps at a face as it does at a breaking bore."""
    low = high = d[LEVEL, i]
    least = d[DEPTH, i]
    for way in (-1, 1):
        k = i + way
        while first <= k < end and d[DEPTH, k] > 0.0:
            if abs(k - i) > 3 and abs(w[FACE, k] - w[FACE, i]) > d[DEPTH, i]:
                break
            low, high = smaller(low, d[LEVEL, k]), larger(high, d[LEVEL, k])
            least, k = smaller(least, d[DEPTH, k]), k + way
    return bool(high - low > _STRONG * least)


@helper
def _break(w: Floats, d: Floats, i: int, first: int, end: int) -> None:
    """Switch dispersion off round a face."""
    reach = larger(_ROLLER * larger(d[DEPTH, i], d[DEPTH, i - 1]), 2.0 * w[WIDTH, i])
    for way in (-1, 1):
        k = i
        while first <= k < end and abs(w[FACE, k] - w[FACE, i]) < 2.0 * reach:
            d[BROKEN, k] = larger(d[BROKEN, k], 2.0 - abs(w[FACE, k] - w[FACE, i]) / reach)
            k += way


@helper
def _find_breakers(w: Floats, d: Floats, first: int, end: int) -> None:
    for i in range(first + 1, end):
        depth, broken = d[DEPTH, i], d[BROKEN, i]
        if depth == 0.0 or broken > 1.8:
            continue
        if broken < 0.5:
            rise = (d[BEFORE, i] + d[RAMP, i]) * d[KNOWN, i - 1] + d[STRETCH, i]
            rise += (d[AFTER, i] + d[RAMP, i]) * d[KNOWN, i]
            breaks = rise < -_BREAKING and d[MASS, i] > 0.0
        else:
            steep = abs(d[SLOPE, i]) > 0.1 * smaller(depth * w[PER_WIDTH, i], 2.0)
            breaks = steep and _is_strong(w, d, i, first, end)
        if breaks or d[SPEED, i] ** 2 > _RUSHING * depth:
            _break(w, d, i, first, end)


@helper
def disperse(
    w: Floats, d: Floats, sills: Ints, first: int, wet: float, dt: float, pressure: float
) -> None:
    """Add the push at the half step to the force on each cell from column `first` on.

    `pressure` is that of the wave that enters.
    """
    end = w.shape[1] - 1
    _faces(w, d, first, end, wet, dt)
    d[MASS, first] = 0.0
    for i in sills:
        if i >= first:
            _sill(w, d, i, first)
    _solve(w, d, first, end, wet, pressure * larger(1.0 - d[BROKEN, end - 1], 0.0))
    for i in range(np.uint64(first), np.uint64(end)):
        w[PUSH, i] = (d[KNOWN, i] + d[TILT, i]) * (1 / ALPHA) if d[DEPTH, i] > 0.0 else 0.0
        # Where dispersion acts and the cells resolve it there are no shocks, only crests to spare.
        smooth = smaller(d[MASS, i], d[MASS, i + _NEXT]) > 0.7 * w[WIDTH, i] * d[DEPTH, i]
        w[fv.SPARE, i] = 0.2 if smooth and w[WIDTH, i] < d[DEPTH, i] else 0.0
        w[fv.FORCE, i] += w[PUSH, i] * d[DEPTH, i] * w[WIDTH, i]
    _find_breakers(w, d, first, end)
