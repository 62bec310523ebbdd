"""What is read off the water as the solver steps: its edge, its swash, and the flow at probes."""

import numpy as np

from ..numerics.arrays import Floats, Ints
from ..numerics.kernels import helper
from . import finite_volume as fv
from .finite_volume import (
    BED_LEFT,
    BED_RIGHT,
    DEPTH,
    DEPTH_LEFT,
    DEPTH_RIGHT,
    FACE,
    LEVEL,
    MASS,
    SILL,
    SPEED,
    SPEED_LEFT,
    SPEED_RIGHT,
    WEDGE,
    WIDTH,
    larger,
    smaller,
)

# The extremes so far, and the water that has passed the crest. Each probe's highest depth follows.
HIGH, HIGH_TIME, LOW, REACH, OVERTOPPED, PROBE_PEAKS = range(6)
# The rows of the log. TIP is the level of the water's furthest edge, joined to the sea or not, and
# PASSED is OVERTOPPED so far. The level and the seaward velocity at each probe follow.
TIME, SHORE_LEVEL, SHORE_VELOCITY, TIP, PASSED, OUTGOING, PROBES = range(7)
# The rows of the fronts, for each cell at sea: the shoreward part of the wave and its rate when
# last seen, and its highest rise and bend in time. They are seen once in FRONT_LOGS logs.
SEEN_PART, SEEN_RATE, RISE, BEND, FRONT_ROWS = range(5)
FRONT_LOGS = 3


@helper
def _ends(w: Floats, i: int) -> tuple[float, float]:
    """The depth at a cell's ends now, without the half step's gain, which overshoots at a bore."""
    left, right = w[DEPTH_LEFT, i], w[DEPTH_RIGHT, i]
    gain = larger(left, right) - fv.deep_end(w[DEPTH, i], abs(right - left), w[WEDGE, i])
    return left - gain, right - gain


@helper
def within(w: Floats, i: int, share: float) -> tuple[float, float, float]:
    """Depth, velocity and level now, at a share of the way across a cell."""
    left, right = _ends(w, i)
    depth = left + share * (right - left)
    speed = w[SPEED, i] + (share - 0.5) * (w[SPEED_RIGHT, i] - w[SPEED_LEFT, i])
    return depth, speed, depth + w[BED_LEFT, i] + share * (w[BED_RIGHT, i] - w[BED_LEFT, i])


@helper
def _edge_in(w: Floats, i: int, wet: float, swash: float) -> tuple[float, float, float]:
    """Place, level and velocity where the depth falls to `wet`, in cell i or at its sea face."""
    left, right = _ends(w, i)
    if larger(left, right) <= wet and i < w.shape[1] - 2:
        i += 1
        left, right = _ends(w, i)
    share = smaller((wet - left) / (right - left), 1.0) if left < wet and left < right else 0.0
    _, speed, level = within(w, i, share)
    if share == 0.0:  # the water stands against a wall, or is about to pass this face
        level = smaller(level, w[SILL, i] + wet)
    rise = w[BED_LEFT, i] - w[BED_RIGHT, i]
    if share > 0.0 and rise > swash and i < w.shape[1] - 2 and w[DEPTH_LEFT, i + 1] > wet:
        # A cell that rises by more than the swash fills late, so the water before it is read.
        level = larger(within(w, i + 1, 0.0)[2], w[BED_RIGHT, i] + wet)
        share = larger(1.0 - (level - wet - w[BED_RIGHT, i]) / rise, 0.0)
    return w[FACE, i] + share * w[WIDTH, i], level, speed


@helper
def watch_shore(
    w: Floats, first: int, split: int, wet: float, swash: float, now: float, peaks: Floats
) -> tuple[int, float, float, float]:
    """Follow the edge of the water that is joined to the sea, and the tip of all water.

    Returns the edge's cell, level and velocity, and the level of the higher of the two.
    """
    tip, edge = first, split - 1
    while edge > tip and w[DEPTH_LEFT, edge] + w[BED_LEFT, edge] > w[SILL, edge] + wet:
        edge -= 1
    while tip < edge and larger(w[DEPTH_LEFT, tip], w[DEPTH_RIGHT, tip]) <= wet:
        tip += 1
    place, level, speed = _edge_in(w, edge, wet, swash)
    reach, top, _ = _edge_in(w, tip, wet, swash)
    top = larger(level, top)
    if top > peaks[HIGH] + 1e-3 * wet:  # on flat land, rounding sets no record
        peaks[HIGH], peaks[HIGH_TIME] = top, now
    # A front that crosses low ground behind a dune is no rundown, nor a sheet that shoots down.
    if 4.0 * speed * speed < larger(w[DEPTH, edge], w[DEPTH, edge + 1]) or place < 0.0:
        peaks[LOW] = smaller(peaks[LOW], larger(level, 0.0) if place < 0.0 else level)
    peaks[REACH] = smaller(peaks[REACH], reach)
    return edge, level, speed, top


@helper
def _calm_level(w: Floats, i: int, wet: float) -> float:
    """A covered cell's level, unless its water shoots down the bed to end below the sea's."""
    covered = smaller(w[DEPTH_LEFT, i], w[DEPTH_RIGHT, i]) > 0.0 and w[DEPTH, i] > wet
    return float(w[LEVEL, i]) if covered and 4.0 * w[SPEED, i] ** 2 < w[DEPTH, i] else np.inf


@helper
def watch_swash(w: Floats, first: int, last: int, wet: float, swash: float) -> tuple[float, float]:
    """The swash's lowest level, and its water's mean velocity.

    It runs from the edge out to water that is neither thin nor drained to half its still depth.
    Where friction leaves a film on the beach, the lowest level is where that film meets the sea.
    """
    lowest, mass, momentum = np.inf, 0.0, 0.0
    for i in range(first, last):
        depth, still = w[DEPTH, i], -0.5 * (w[BED_LEFT, i] + w[BED_RIGHT, i])
        share = 1.0 if still < 0.0 else 1.0 - depth / larger(0.5 * still, 0.1 * swash)
        if share <= 0.0:
            break
        lowest = smaller(lowest, _calm_level(w, i, wet))
        mass += share * depth * w[WIDTH, i]
        momentum += share * depth * w[WIDTH, i] * w[SPEED, i]
    return lowest, momentum / larger(mass, wet * wet)


@helper
def lowest_drained(w: Floats, split: int, wet: float) -> float:
    """The lowest level wherever the sea has drained to half its depth: on a beach, bar or reef."""
    lowest = np.inf
    for i in range(split - 1, 0, -1):
        if w[FACE, i] < 0.0:
            break
        if w[DEPTH, i] < -0.25 * (w[BED_LEFT, i] + w[BED_RIGHT, i]):
            lowest = smaller(lowest, _calm_level(w, i, wet))
    return lowest


@helper
def watch_probes(
    w: Floats, cells: Ints, shares: Floats, beds: Floats, wet: float, peaks: Floats, row: Floats
) -> None:
    """Depth is measured from the surveyed bed, which the cells may have smoothed."""
    for probe in range(len(cells)):
        held, speed, level = within(w, cells[probe], shares[probe])
        depth, at, logged = level - beds[probe], PROBE_PEAKS + probe, PROBES + 2 * probe
        if shares[probe] == 0.0 and w[SILL, cells[probe]] > w[BED_LEFT, cells[probe]] + wet:
            speed = w[MASS, cells[probe]] / larger(held, wet)  # at a wall, only what passes it
        row[logged], row[logged + 1] = np.nan, 0.0
        if smaller(held, depth) > wet:
            row[logged], row[logged + 1] = level, speed
            peaks[at] = larger(peaks[at], depth)


@helper
def watch_fronts(w: Floats, depth: Floats, fronts: Floats, sea: int, elapsed: float) -> None:
    per_time = 1.0 / elapsed
    for i in range(np.uint64(sea), np.uint64(w.shape[1] - 1)):
        # Half the Riemann invariant that runs shoreward, which an echo leaves alone.
        part = np.sqrt(depth[i]) - 0.5 * w[SPEED, i]
        rate = (part - fronts[SEEN_PART, i]) * per_time
        fronts[RISE, i] = larger(fronts[RISE, i], rate)
        fronts[BEND, i] = larger(fronts[BEND, i], abs(rate - fronts[SEEN_RATE, i]) * per_time)
        fronts[SEEN_PART, i], fronts[SEEN_RATE, i] = part, rate
