"""The time loop of the shallow-water solver: its open boundary, and what it logs at each step."""

import numpy as np

from ..numerics.arrays import Floats, Ints
from ..numerics.kernels import helper, kernel
from . import finite_volume as fv
from . import watching as seen
from .dispersion import disperse
from .finite_volume import (
    BED_RIGHT,
    DEEP,
    DEPTH,
    DEPTH_LEFT,
    DEPTH_RIGHT,
    DISCHARGE,
    LEVEL,
    MASS,
    SPEED,
    SPEED_LEFT,
    SPEED_RIGHT,
    larger,
    smaller,
)

COURANT = 0.9
_NEXT = np.uint64(1)

# The settings of a run. The incident level is a table from ORIGIN, every INTERVAL; one with a
# CYCLE repeats, and grows from nothing over RAMP. Steps are logged at least LOG_EVERY apart.
# CREST and TOE are the columns whose landward faces those are; CREST is 0 if there is none.
# SEA is the first column at sea.
WET, FILM, SWASH, FRICTION, SLACK, CREST, TOE, SEA, LOG_EVERY = range(9)
ORIGIN, INTERVAL, CYCLE, RAMP = range(9, 13)
# The rows of the table: the incident level, the one that sets the Riemann invariant, and the
# pressure. The last two matter only with dispersion.
INCIDENT, ENTERING, PRESSURE = range(3)
# What a run carries from step to step. FIRST is the most landward cell that water has neared.
NOW, STEP, FIRST, WORK, GAINED, SPILLED, LOG_DUE, FRONTS_SEEN = range(8)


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
        cell -= _NEXT
    split = min(int(np.int64(cell)) + 2, end)
    fv.find_levels(w, first - 1, split, end)
    w[LEVEL, 0] = w[LEVEL, 1]
    for row in (LEVEL, SPEED, DISCHARGE):
        w[row, end] = 2.0 * w[row, end - 1] - w[row, end - 2]
    fv.reconstruct_shallow(w, first, split, ahead)
    fv.reconstruct_deep(w, split, end, ahead, slack)
    return int(split)


@kernel
def march(
    w: Floats,
    depth: Floats,
    dispersive: Floats | None,
    fronts: Floats,
    sills: Ints,
    probe_cells: Ints,
    probe_shares: Floats,
    probe_beds: Floats,
    settings: Floats,
    table: Floats,
    run: Floats,
    peaks: Floats,
    log: Floats,
    until: float,
    most_steps: int,
) -> tuple[int, bool]:
    """Step until the next step would pass `until`, the log is full or `most_steps` are taken.

    Returns the steps logged and whether `until` was reached. No step is shortened, so where
    a run pauses has no effect on it. A blow-up leaves run[STEP] not above zero.

    `depth` is the table's, in double precision. `dispersive` is the table of `dispersion`, or
    None. Without it, `fronts` are watched.
    """
    end, sea, logged = w.shape[1] - 1, int(settings[SEA]), 0
    wet, swash, crest = settings[WET], settings[SWASH], int(settings[CREST])
    real = w.dtype.type  # the passes take their numbers in the table's precision
    film, slack = real(settings[FILM]), real(settings[SLACK])
    for _ in range(most_steps):
        now, dt, first = run[NOW], run[STEP], int(run[FIRST])
        if logged == len(log) or not dt > 0.0:
            break
        if now + dt > until:
            return logged, True
        split = _look_ahead(w, first, real(0.5 * dt), slack)
        _open_sea(w, end, _incident(table[ENTERING], settings, now + 0.5 * dt))

        edge, level, speed, top = seen.watch_shore(w, first, split, wet, swash, now, peaks)
        row = log[logged]
        seen.watch_probes(w, probe_cells, probe_shares, probe_beds, wet, peaks, row)
        if now >= run[LOG_DUE]:
            lowest, velocity = seen.watch_swash(w, max(edge, crest), int(settings[TOE]), wet, swash)
            peaks[seen.LOW] = smaller(peaks[seen.LOW], seen.lowest_drained(w, split, wet))
            draining = settings[FRICTION] > 0.0 and speed >= 0.0  # so the edge is a film's
            row[seen.SHORE_LEVEL] = smaller(level, lowest) if draining else level
            row[seen.TIME], row[seen.TIP], row[seen.SHORE_VELOCITY] = now, top, -velocity
            row[seen.PASSED] = peaks[seen.OVERTOPPED]
            at_sea = seen.within(w, end - 1, 1.0)[2]
            row[seen.OUTGOING] = at_sea - _incident(table[INCIDENT], settings, now)
            run[LOG_DUE] = now + settings[LOG_EVERY]
            logged += 1

        if dispersive is not None:
            pressure = _incident(table[PRESSURE], settings, now + 0.5 * dt)
            disperse(w, dispersive, sills, sea, wet, dt, pressure)
        elif now > run[FRONTS_SEEN] + seen.FRONT_LOGS * settings[LOG_EVERY]:
            seen.watch_fronts(w, depth, fronts, sea, now - run[FRONTS_SEEN])
            run[FRONTS_SEEN] = now

        fv.find_fluxes(w, first, end + 1)
        for k in range(len(sills)):
            if sills[k] >= first:
                fv.cross_sill(w, sills[k])
        fv.limit_outflow(w, first, split, dt)
        fv.move_water(w, depth, first, end, real(dt))
        rate = fv.update(w, first, end, real(dt), film)
        if settings[FRICTION] > 0.0:
            fv.apply_friction(w, first, end, real(settings[FRICTION] * dt), film)

        run[NOW], run[STEP] = now + dt, smaller(1.1 * dt, COURANT / rate)
        run[WORK] += end - first
        run[GAINED] -= dt * w[MASS, end]
        run[SPILLED] -= dt * w[MASS, 1]
        if crest >= first:
            peaks[seen.OVERTOPPED] += dt * larger(-w[MASS, crest], 0.0)
        if first > 1 and w[DEPTH, first] > 0.0:
            run[FIRST] = first - 1
    return logged, False
