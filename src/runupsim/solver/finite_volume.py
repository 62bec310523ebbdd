"""The passes of one MUSCL-Hancock step of the shallow-water equations, for unit gravity.

All work on one table with a row a quantity and a column a cell. Cells run seaward from column 1,
with a ghost at each end, and face i is the landward (left) face of cell i. Each pass covers the
columns from `first` up to `last`. Those in `VECTORISED` compile to SIMD loops, which is why they
index with unsigned integers, choose in place of branching, and take maxima over integers.
"""

from typing import Any

import numpy as np

from ..numerics.arrays import Floats
from ..numerics.kernels import helper

# The mesh. SILL is the level that water must pass at a face: the bed, a step's top or a crest.
FACE, WIDTH, PER_WIDTH, BED_LEFT, BED_RIGHT, SILL = range(6)
# A cell is deep from the mean depth DEEP. A wedge of water answers faster than a wave crosses its
# cell, so it is at most WEDGE times the mean depth, and counts as STIFF cells in unit time.
DEEP, WEDGE, STIFF = range(6, 9)
# The state. TAPER is the size of the last step's change of depth across the cell, and KEPT the
# share of its speed that friction then left in half a step.
DEPTH, DISCHARGE, SPEED, LEVEL, TAPER, KEPT = range(9, 15)
# Each cell's two ends at the half step. Depth is a line, negative at the dry end of a wedge.
DEPTH_LEFT, DEPTH_RIGHT, SPEED_LEFT, SPEED_RIGHT, FORCE = range(15, 20)
# The fluxes through each face, and the fastest signal there.
MASS, MOMENTUM, SIGNAL = range(20, 23)
# The acceleration that dispersion added in the last step, and the limiter's slack where it acts.
PUSH, SPARE = range(23, 25)
ROWS = 25

_NEXT = np.uint64(1)
# The table has single or double precision. Beside these constants it keeps it; beside a plain
# number, single becomes double, at half the speed.
_ZERO, _HALF, _ONE, _TWO, _FOUR = np.array([0, 0.5, 1, 2, 4], dtype=np.float32)
_TINY, _THOUSANDTH, _THIRD = np.array([1e-18, 1e-3, 1 / 3], dtype=np.float32)


@helper
def larger(a: float, b: float) -> float:
    return a if a > b else b


@helper
def smaller(a: float, b: float) -> float:
    return a if a < b else b


@helper
def _limited(before: float, here: float, after: float, steepest: float, slack: float) -> float:
    """The change across a cell: central, up to `steepest` times either one-sided difference.

    It may pass that limit by the share `slack` of the value, which spares a smooth crest.
    """
    a, b = here - before, after - here
    low = smaller(steepest * larger(a, b), _ZERO)
    high = larger(steepest * smaller(a, b), _ZERO)
    spare = slack * abs(here)
    return smaller(larger(_HALF * (a + b), low - spare), high + spare)


@helper
def deep_end(depth: float, change: float, cap: float) -> float:
    """The greatest depth in a cell, given the mean and the size of the change across it."""
    wedge = smaller(np.sqrt(_TWO * depth * change), cap * depth)
    return wedge if _TWO * depth < change else depth + _HALF * change


@helper
def riemann(hl: float, ul: float, hr: float, ur: float) -> tuple[float, float, float]:
    """The HLL fluxes of mass and momentum between two states, and the fastest signal."""
    # The signal speeds only set the dissipation, so the quicker single-precision root will do.
    cl, cr = np.sqrt(np.float32(hl)), np.sqrt(np.float32(hr))
    ul, ur = (ul if hl > 0.0 else ur), (ur if hr > 0.0 else ul)
    slow = smaller(smaller(ul - cl, ur - cr), -_TINY)
    fast = larger(larger(ul + cl, ur + cr), _TINY)
    share = _ONE / (fast - slow)
    left, right = fast * hl * (ul - slow), slow * hr * (fast - ur)
    pressure = _HALF * (fast * hl * hl - slow * hr * hr)
    return (left + right) * share, (left * ul + right * ur + pressure) * share, larger(fast, -slow)


@helper
def find_levels(w: Floats, first: int, split: int, last: int) -> None:
    """The level at each cell's centre: for a wedge, before `split`, that of its surface's line."""
    for i in range(np.uint64(first), np.uint64(split)):
        middle = deep_end(w[DEPTH, i], w[TAPER, i], w[WEDGE, i]) - _HALF * w[TAPER, i]
        w[LEVEL, i] = _HALF * (w[BED_LEFT, i] + w[BED_RIGHT, i]) + middle
    for i in range(np.uint64(split), np.uint64(last)):
        w[LEVEL, i] = _HALF * (w[BED_LEFT, i] + w[BED_RIGHT, i]) + w[DEPTH, i]


@helper
def reconstruct_shallow(w: Floats, first: int, last: int, ahead: float) -> None:
    """Each cell's ends a time `ahead` from now, and the bed's force on its water.

    Level and velocity are linear in a cell. Where the level meets the bed the water is a wedge.
    """
    for i in range(np.uint64(first), np.uint64(last)):
        before, after = i - _NEXT, i + _NEXT
        h, u = w[DEPTH, i], w[SPEED, i]
        rise = w[BED_RIGHT, i] - w[BED_LEFT, i]
        steepest = _TWO if h > abs(rise) else _ONE
        level = w[LEVEL, i]
        # Against a wall the surface is level, whatever stands behind the wall.
        behind = level if w[SILL, i] > larger(level, w[BED_LEFT, i]) else w[LEVEL, before]
        beyond = level if w[SILL, after] > larger(level, w[BED_RIGHT, i]) else w[LEVEL, after]
        tilt = _limited(behind, level, beyond, steepest, w[SPARE, i])
        du = _limited(w[SPEED, before], u, w[SPEED, after], steepest, w[SPARE, i])
        dh = tilt - rise
        most = deep_end(h, abs(dh), w[WEDGE, i])
        least = most - abs(dh)

        ratio = ahead * w[PER_WIDTH, i]
        reach = w[WEDGE, i] * most  # a wedge held back by its cap fills no faster than this
        gain = -ratio * (u * smaller(larger(dh, -reach), reach) + h * du)
        gain = smaller(larger(gain, -_HALF * most), most)
        hl = (least if dh > 0.0 else most) + gain
        hr = (most if dh > 0.0 else least) + gain
        u = w[KEPT, i] * (u - ratio * (u * du + tilt) + ahead * w[PUSH, i])
        w[DEPTH_LEFT, i], w[DEPTH_RIGHT, i] = hl, hr
        w[SPEED_LEFT, i], w[SPEED_RIGHT, i] = u - _HALF * du, u + _HALF * du
        hl, hr = larger(hl, _ZERO), larger(hr, _ZERO)
        w[FORCE, i] = _HALF * (hr - hl) * (hr + hl) - (h + gain if least > 0.0 else h) * tilt


@helper
def reconstruct_deep(w: Floats, first: int, last: int, ahead: float, slack: float) -> None:
    """The same with level and discharge linear, as both stay smooth over a rough bed."""
    for i in range(np.uint64(first), np.uint64(last)):
        before, after = i - _NEXT, i + _NEXT
        h, u, q = w[DEPTH, i], w[SPEED, i], w[DISCHARGE, i]
        rise = w[BED_RIGHT, i] - w[BED_LEFT, i]
        spare = slack + w[SPARE, i]
        tilt = _limited(w[LEVEL, before], w[LEVEL, i], w[LEVEL, after], _TWO, spare)
        dq = _limited(w[DISCHARGE, before], q, w[DISCHARGE, after], _TWO, spare)
        dh = tilt - rise

        ratio = ahead * w[PER_WIDTH, i]
        q += ahead * h * w[PUSH, i] - ratio * (u * (_TWO * dq - u * dh) + h * tilt)
        q *= w[KEPT, i]
        h -= ratio * dq
        hl, hr = larger(h - _HALF * dh, _THOUSANDTH * h), larger(h + _HALF * dh, _THOUSANDTH * h)
        inverse = _ONE / (hl * hr)
        w[DEPTH_LEFT, i], w[DEPTH_RIGHT, i] = hl, hr
        w[SPEED_LEFT, i] = (q - _HALF * dq) * hr * inverse
        w[SPEED_RIGHT, i] = (q + _HALF * dq) * hl * inverse
        w[FORCE, i] = -h * rise


@helper
def find_fluxes(w: Floats, first: int, last: int) -> None:
    """The fluxes through faces where the bed is continuous."""
    for i in range(np.uint64(first), np.uint64(last)):
        before = i - _NEXT
        w[MASS, i], w[MOMENTUM, i], w[SIGNAL, i] = riemann(
            larger(w[DEPTH_RIGHT, before], _ZERO),
            w[SPEED_RIGHT, before],
            larger(w[DEPTH_LEFT, i], _ZERO),
            w[SPEED_LEFT, i],
        )


@helper
def _over_sill(h: float, u: float, height: float) -> tuple[float, float, float]:
    """Depth and velocity on top of a sill, for water that moves toward it at `u`, and the speed
    that the sill's face takes from that water.

    Water that climbs keeps its discharge and its energy or, if that is too little, is critical.
    """
    above, q = larger(h - height, 0.0), h * u
    if u <= 0.0 or height <= 0.0:
        limit = larger(abs(u), np.sqrt(above))
        return above, smaller(larger(q / larger(above, _TINY), -limit), limit), 0.0
    energy = larger(h - height + 0.5 * u * u, 0.0)
    top = energy * (2 / 3)
    if q * q >= top * top * top:
        return top, np.sqrt(top), u - np.sqrt(top)
    # The root of top + q^2 / (2 top^2) = energy on the same side of critical flow as h.
    angle = np.arccos(1.0 - 2.0 * q * q / (top * top * top)) - (2 * np.pi if u * u > h else 0.0)
    top = larger(energy * (1.0 + 2.0 * np.cos(angle / 3)) / 3, q / np.sqrt(2.0 * energy))
    return top, q / top, u - q / top


@helper
def cross_sill(w: Floats, i: int) -> None:
    """Replace the fluxes through a face that is a step, a crest or a wall."""
    hl, ul = larger(w[DEPTH_RIGHT, i - 1], 0.0), w[SPEED_RIGHT, i - 1]
    hr, ur = larger(w[DEPTH_LEFT, i], 0.0), w[SPEED_LEFT, i]
    top_l, over_l, lost_l = _over_sill(hl, ul * (hl > 0.0), w[SILL, i] - w[BED_RIGHT, i - 1])
    top_r, over_r, lost_r = _over_sill(hr, -ur * (hr > 0.0), w[SILL, i] - w[BED_LEFT, i])
    mass, momentum, signal = riemann(top_l, over_l, top_r, -over_r)
    w[MASS, i], w[MOMENTUM, i] = mass, momentum
    w[SIGNAL, i] = larger(signal, larger(abs(ul) + np.sqrt(hl), abs(ur) + np.sqrt(hr)))
    # The face bears the still pressure below the sill, and that of the flow which it turns back.
    if hl > 0.0:
        turned = (np.sqrt(hl) + larger(ul, 0.0)) * (hl * ul - mass) / hl
        w[FORCE, i - 1] -= (hl - top_l) * 0.5 * (hl + top_l) + larger(hl - top_l, 0.0) * turned
        w[FORCE, i - 1] -= top_l * over_l * lost_l
    if hr > 0.0:
        turned = (np.sqrt(hr) + larger(-ur, 0.0)) * (mass - hr * ur) / hr
        w[FORCE, i] += (hr - top_r) * 0.5 * (hr + top_r) + larger(hr - top_r, 0.0) * turned
        w[FORCE, i] += top_r * over_r * lost_r


@helper
def limit_outflow(w: Floats, first: int, last: int, dt: float) -> None:
    """Cut the flow out of any cell that would give more water than it has."""
    for i in range(np.uint64(first), np.uint64(last)):
        after = i + _NEXT
        out = dt * (larger(w[MASS, after], 0.0) - smaller(w[MASS, i], 0.0))
        held = w[DEPTH, i] * w[WIDTH, i]
        if out > held:
            cut = 1.0 - held / out
            if w[MASS, i] < 0.0:
                w[MOMENTUM, i] -= cut * w[MASS, i] * w[SPEED_LEFT, i]
                w[MASS, i] -= cut * w[MASS, i]
            if w[MASS, after] > 0.0:
                w[MOMENTUM, after] -= cut * w[MASS, after] * w[SPEED_RIGHT, i]
                w[MASS, after] -= cut * w[MASS, after]


@helper
def move_water(w: Floats, depth: Floats, first: int, last: int, dt: float) -> None:
    """Apply the fluxes of mass. `depth` has double precision, or a slow rise would be lost."""
    for i in range(np.uint64(first), np.uint64(last)):
        gain = dt * w[PER_WIDTH, i] * (w[MASS, i] - w[MASS, i + _NEXT])
        w[DEPTH, i] = depth[i] = larger(0.0, depth[i] + gain)  # which keeps a NaN


@helper
def update(w: Floats, first: int, last: int, dt: float, film: float) -> float:
    """Apply the forces. Returns the most cells that a signal crosses in unit time, or NaN.

    Water thinner than `film` is kept, but has no velocity.
    """
    highest: Any = np.int32(0)
    for i in range(np.uint64(first), np.uint64(last)):
        after = i + _NEXT
        ratio = dt * w[PER_WIDTH, i]
        h = w[DEPTH, i]
        q = w[DISCHARGE, i] - ratio * (w[MOMENTUM, after] - w[MOMENTUM, i] - w[FORCE, i])
        signal = larger(w[SIGNAL, i], w[SIGNAL, after])
        # Positive floats sort as their bits do, with NaN on top. The product passes a NaN on.
        pace = larger(w[STIFF, i] if h > film else _ZERO, signal * w[PER_WIDTH, i])
        rate: Any = np.float32(abs(pace + _ZERO * (h + q)))
        highest = max(highest, np.float32(rate).view(np.int32))
        # What is left in a cell that all but drains cannot outrun the signals that drained it.
        limit = signal + ratio * abs(w[BED_RIGHT, i] - w[BED_LEFT, i])
        u = smaller(larger(q / larger(h, film), -limit), limit)
        u = u if h > film else _ZERO
        w[SPEED, i], w[DISCHARGE, i] = u, h * u
        w[TAPER, i] = abs(w[DEPTH_RIGHT, i] - w[DEPTH_LEFT, i])
    return float(np.int32(highest).view(np.float32))


@helper
def inverse_cube_root(value: float) -> Any:
    """To 1e-9 or the value's precision, by Newton's method from a guess at the exponent.

    The library's is not SIMD.
    """
    bits: Any = np.float32(value).view(np.int32)
    root: Any = np.int32(0x54A2FA8C - np.int32(np.float32(bits) * _THIRD)).view(np.float32)
    for _ in range(3):
        root += _THIRD * root * (_ONE - value * root * root * root)
    return root


@helper
def apply_friction(w: Floats, first: int, last: int, drag: float, film: float) -> None:
    """Manning's friction, by a backward Euler step. `drag` is n squared times the time step."""
    for i in range(np.uint64(first), np.uint64(last)):
        root = inverse_cube_root(larger(w[DEPTH, i], film))
        loss = drag * abs(w[SPEED, i]) * (root * root) * (root * root)
        kept = _TWO / (_ONE + np.sqrt(_ONE + _FOUR * loss))
        w[SPEED, i] *= kept
        w[DISCHARGE, i] *= kept
        w[KEPT, i] = _HALF * (_ONE + kept)


VECTORISED: tuple[Any, ...] = (
    find_levels,
    reconstruct_shallow,
    reconstruct_deep,
    find_fluxes,
    move_water,
    update,
    apply_friction,
)
