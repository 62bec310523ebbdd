"""The time loop of the shallow-water solver: its open boundary, and what it logs at each step."""

import numpy as np

from ..numerics.arrays import Floats, Ints
from ..numerics.kernels import helper, kernel
from . import finite_volume as fv
from .finite_volume import (
    BED_LEFT,
    BED_RIGHT,
    DEEP,
    DEPTH,
    DEPTH_LEFT,
    DEPTH_RIGHT,
    DISCHARGE,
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

COURANT = 0.9
_ONE = np.uint64(1)

# The settings of a run. The incident level is a table from ORIGIN, every INTERVAL; one with a
# CYCLE repeats, and grows from nothing over RAMP. Steps are logged at least LOG_EVERY apart.
WET, FILM, SWASH, FRICTION, SLACK, LOG_EVERY, ORIGIN, INTERVAL, CYCLE, RAMP = range(10)
# What a run carries from step to step. FIRST is the most landward cell that water has neared.
NOW, STEP, FIRST, WORK, GAINED, SPILLED, LOG_DUE, LAST_EDGE, TRAVELLED = range(9)
# The extremes so far. The highest depth, speed and momentum flux at each probe follow.
HIGH, HIGH_TIME, LOW, REACH, PROBE_PEAKS = range(5)
# The rows of the log. PATH is the edge's x without its jumps. The level at each probe follows.
TIME, EDGE_LEVEL, PATH, OUTGOING, PROBE_LEVELS = range(5)


@helper
def _incident(table: Floats, settings: Floats, time: float) -> float:
    since, share = time - settings[ORIGIN], 1.0
    if settings[CYCLE] > 0.0:
        grown = smaller(since / settings[RAMP], 1.0)
        share = grown * grown * grown * (10.0 + grown * (6.0 * grown - 15.0))
        since -= settings[CYCLE] * np.floor(since / settings[CYCLE])
    place = smaller(larger(since / settings[INTERVAL], 0.0), len(table) - 1.0)
    i = min(int(place), len(table) - 2)
    return float(share * (table[i] + (place - i) * (table[i + 1] - table[i])))


@helper
def _open_sea(w: Floats, end: int, incident: float) -> None:
    """Set the state beyond the last face from the incident wave's Riemann invariant and the one
    that leaves."""
    still = -w[BED_RIGHT, end - 1]
    rest = np.sqrt(still)
    entering = 2.0 * rest - 4.0 * np.sqrt(larger(still + incident, 0.0))
    leaving = w[SPEED_RIGHT, end - 1] + 2.0 * np.sqrt(larger(w[DEPTH_RIGHT, end - 1], 0.0))
    celerity = larger(0.25 * (leaving - entering), 0.0)
    speed = 0.5 * (leaving + entering)
    if speed < -celerity:  # supercritical inflow: nothing leaves
        celerity = np.sqrt(larger(still + incident, 0.0))
        speed = 2.0 * (rest - celerity)
    w[DEPTH_LEFT, end], w[SPEED_LEFT, end] = celerity * celerity, speed


@helper
def _look_ahead(w: Floats, first: int, ahead: float, slack: float) -> int:
    """Reconstruct every cell. Returns the column from which all the water is deep."""
    end = w.shape[1] - 1
    cell = np.uint64(end - 1)
    while w[DEPTH, cell] > w[DEEP, cell]:  # the dry ghost stops it
        cell -= _ONE
    split = min(int(np.int64(cell)) + 2, end)
    fv.find_levels(w, first - 1, split, end)
    w[LEVEL, 0] = w[LEVEL, 1]
    for row in (LEVEL, SPEED, DISCHARGE):
        w[row, end] = 2.0 * w[row, end - 1] - w[row, end - 2]
    fv.reconstruct_shallow(w, first, split, ahead)
    fv.reconstruct_deep(w, split, end, ahead, slack)
    return int(split)


@helper
def _ends(w: Floats, i: int) -> tuple[float, float]:
    """The depth at a cell's ends now, without the half step's gain, which overshoots at a bore."""
    left, right = w[DEPTH_LEFT, i], w[DEPTH_RIGHT, i]
    gain = larger(left, right) - fv.deep_end(w[DEPTH, i], abs(right - left), w[WEDGE, i])
    return left - gain, right - gain


@helper
def _within(w: Floats, i: int, share: float) -> tuple[float, float, float]:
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
    _, speed, level = _within(w, i, share)
    if share == 0.0:  # the water stands against a wall, or is about to pass this face
        level = smaller(level, w[SILL, i] + wet)
    rise = w[BED_LEFT, i] - w[BED_RIGHT, i]
    if share > 0.0 and rise > swash and i < w.shape[1] - 2 and w[DEPTH_LEFT, i + 1] > wet:
        # A cell that rises by more than the swash fills late, so the water before it is read.
        level = larger(_within(w, i + 1, 0.0)[2], w[BED_RIGHT, i] + wet)
        share = larger(1.0 - (level - wet - w[BED_RIGHT, i]) / rise, 0.0)
    return w[FACE, i] + share * w[WIDTH, i], level, speed


@helper
def _watch_shore(w: Floats, split: int, settings: Floats, run: Floats, peaks: Floats) -> float:
    """Follow the edge of the water that is joined to the sea, and the tip of all water.

    Returns the edge's level.
    """
    wet, swash = settings[WET], settings[SWASH]
    tip, edge = int(run[FIRST]), split - 1
    while edge > tip and w[DEPTH_LEFT, edge] + w[BED_LEFT, edge] > w[SILL, edge] + wet:
        edge -= 1
    while tip < edge and larger(w[DEPTH_LEFT, tip], w[DEPTH_RIGHT, tip]) <= wet:
        tip += 1
    place, level, speed = _edge_in(w, edge, wet, swash)
    reach, top, _ = _edge_in(w, tip, wet, swash)
    # No water crosses two cells in a step: such an edge has jumped, as when a film parts.
    moved = place - run[LAST_EDGE]
    run[TRAVELLED] += moved if abs(moved) < 2.0 * w[WIDTH, edge] else speed * run[STEP]
    run[LAST_EDGE] = place
    if larger(level, top) > peaks[HIGH] + 1e-6 * wet:  # on flat land, rounding sets no record
        peaks[HIGH], peaks[HIGH_TIME] = larger(level, top), run[NOW]
    # A front that crosses low ground behind a dune is no rundown.
    peaks[LOW] = smaller(peaks[LOW], larger(level, 0.0) if place < 0.0 else level)
    peaks[REACH] = smaller(peaks[REACH], reach)
    return level


@kernel
def march(
    w: Floats,
    sills: Ints,
    probe_cells: Ints,
    probe_shares: Floats,
    settings: Floats,
    table: Floats,
    run: Floats,
    peaks: Floats,
    log: Floats,
    until: float,
    most_steps: int,
) -> tuple[int, bool]:
    """Step until the next step would pass `until`, the log is full or `most_steps` are taken.

    Returns the columns logged and whether `until` was reached. No step is shortened, so where
    a run pauses has no effect on it. A blow-up leaves run[STEP] not above zero.
    """
    end, logged = w.shape[1] - 1, 0
    wet, film = settings[WET], settings[FILM]
    for _ in range(most_steps):
        now, dt, first = run[NOW], run[STEP], int(run[FIRST])
        if logged == log.shape[1] or not dt > 0.0:
            break
        if now + dt > until:
            return logged, True
        split = _look_ahead(w, first, 0.5 * dt, settings[SLACK])
        _open_sea(w, end, _incident(table, settings, now + 0.5 * dt))

        log[OUTGOING, logged] = _within(w, end - 1, 1.0)[2] - _incident(table, settings, now)
        log[EDGE_LEVEL, logged] = _watch_shore(w, split, settings, run, peaks)
        log[TIME, logged], log[PATH, logged] = now, run[TRAVELLED]
        for probe in range(len(probe_cells)):
            depth, speed, level = _within(w, probe_cells[probe], probe_shares[probe])
            log[PROBE_LEVELS + probe, logged] = level if depth > wet else np.nan
            if depth > wet:
                at = PROBE_PEAKS + 3 * probe
                peaks[at] = larger(peaks[at], depth)
                peaks[at + 1] = larger(peaks[at + 1], abs(speed))
                peaks[at + 2] = larger(peaks[at + 2], depth * speed * speed)
        if now >= run[LOG_DUE]:
            run[LOG_DUE] = now + settings[LOG_EVERY]
            logged += 1

        fv.find_fluxes(w, first, end + 1)
        for k in range(len(sills)):
            if sills[k] >= first:
                fv.cross_sill(w, sills[k])
        fv.limit_outflow(w, first, end, dt)
        rate = fv.update(w, first, end, dt, film)
        if settings[FRICTION] > 0.0:
            fv.apply_friction(w, first, end, settings[FRICTION] * dt, film)

        run[NOW], run[STEP] = now + dt, smaller(1.1 * dt, COURANT / rate)
        run[WORK] += end - first
        run[GAINED] -= dt * w[MASS, end]
        run[SPILLED] -= dt * w[MASS, 1]
        if first > 1 and w[DEPTH, first] > 0.0:
            run[FIRST] = first - 1
    return logged, False
