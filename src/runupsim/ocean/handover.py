"""From the ocean's levels and flows at a transect's offshore end to the wave that enters it.

A transect starts at rest, but an earthquake lifts it and its water together. So its wave is
measured from the ground at its shore, which makes a sinking coast a rising sea.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..core.earth.displacement import Displacement
from ..core.earth.seabed import Seabed
from ..core.earth.sites import SiteTransect
from ..core.signals.sampled import Series
from ..numerics.arrays import Array, Floats

CALM = 3600.0
"""The largest waves have passed when none higher has followed for this many seconds."""
# Samples kept in the time that the wave takes to cross one of the ocean's cells.
_SAMPLES_A_CELL = 4
_FEWEST_CELLS = 8
# Dispersion shifts a phase by omega^3 h t / 6 g. From this much, a crest is an eighth lower.
_MOST_PHASE = 0.1
_LAYERS = 64
# Shares of the history: the fade to zero that follows it, and the end in which a crest is in doubt.
_FADE, _LAST = 0.1, 0.1


class History(NamedTuple):
    """The ocean at one place: times, level, discharge east and north, depth, cell size, and the
    time that a wave takes from the source."""

    time: Floats
    level: Array
    east: Array
    north: Array
    depth: float
    cell: float
    travel: float = 0.0


class Handover(NamedTuple):
    """The level that enters a transect, from `start` and every `step`. It and the uplift of the
    shore are linear in the source."""

    start: float
    step: float
    uplift: float
    cell_time: float
    """A wave's time across one of the ocean's cells; infinite if the grid has no such depth."""
    spreading: float
    """The phase that dispersion would have added, over the cube of the frequency."""
    late: bool
    """Whether the main wave has yet to come."""
    open_ended: bool
    """Whether what follows a calm after the largest wave is to be left out."""
    level: Floats

    def until_calm(self) -> "Handover":
        if not self.open_ended:
            return self
        return self._replace(level=self.level[: self._largest() + math.ceil(CALM / self.step)])

    def series(self) -> Series:
        fade = 0.5 + 0.5 * np.cos(np.linspace(0, np.pi, max(int(_FADE * len(self.level)), 16)))
        return Series(self.start, self.step, np.append(self.level, self.level[-1] * fade[1:]))

    def doubts(self) -> tuple[bool, bool, bool]:
        """Whether the wave is unresolved, cut short, and dispersive."""
        power = np.var(self.level) * len(self.level) + 1e-300
        frequency = math.sqrt(np.sum(np.diff(self.level) ** 2) / power) / self.step
        end = self.start + len(self.level) * self.step
        return (
            not 2 * np.pi >= _FEWEST_CELLS * self.cell_time * frequency,
            self.late or self.start + self._largest() * self.step >= (1 - _LAST) * end,
            frequency**3 * self.spreading > _MOST_PHASE,
        )

    def _largest(self) -> int:
        """The sample of the largest wave about the still sea, once the earthquake has begun."""
        begun = int(-self.start / self.step)
        return begun + int(np.argmax(np.abs(self.level[begun:] + self.uplift)))


def hand_over(
    history: History,
    transect: SiteTransect,
    seabed: Seabed,
    sources: Sequence[Displacement],
    gravity: float,
) -> Handover:
    """The incoming part of the ocean's wave, with what the sources lift on the transect itself."""
    from scipy.signal import resample_poly

    speed, heading = math.sqrt(gravity * history.depth), math.radians(transect.heading)
    shoreward = history.east * math.sin(heading) + history.north * math.cos(heading)
    arriving = 0.5 * (history.level + shoreward / speed)

    sea = slice(transect.shore, None)
    depth, places = -transect.z[sea], seabed.place(transect.lon[sea], transect.lat[sea])
    step = float(history.time[1] - history.time[0])
    every = max(int(history.cell / speed / _SAMPLES_A_CELL / step), 1)
    speeds = np.sqrt(gravity * depth)
    travel = np.append(0, np.cumsum(2 * np.diff(transect.x[sea]) / (speeds[1:] + speeds[:-1])))
    lead = every * math.ceil(travel[-1] / step / every + _SAMPLES_A_CELL)
    time = step * np.arange(-lead, len(arriving))
    # Where the ocean's grid is not the coast's, Green's law bridges their depths.
    green = (history.depth / depth[-1]) ** 0.25
    level, uplift = np.append(np.zeros(lead), green * arriving), 0.0
    for source in sources:
        column, row = source.within(seabed, *places)
        lifts = np.array([_sample(seabed, stage, column, row) for stage in source.surface])
        ground = 0.0 if source.ground is None else _sample(seabed, source.ground, column, row)[0]
        # The lift at the offshore end is not a wave: it comes with that on the transect.
        level -= 0.5 * green * np.interp(time, source.times, lifts[:, -1], left=0)
        lags, equal = _as_incoming(lifts[-1] - ground, travel, speeds)
        inner = np.interp(time, source.times[0] + lags, equal)
        spread = min(round(np.ptp(source.times) / step) + 1, len(time))
        level += np.convolve(inner, np.full(spread, 1 / spread))[: len(time)]
        uplift += float(ground)

    level = resample_poly(level, 1, every, padtype="edge")
    deep = max(history.depth, *(_depth_under(source, seabed) for source in sources))
    delays = history.cell / speed, deep * history.travel / (6 * gravity)
    late = bool(history.travel > history.time[-1])
    return Handover(float(time[0]), step * every, uplift, *delays, late, False, level)


def _depth_under(source: Displacement, seabed: Seabed) -> float:
    """The mean depth of the sea that a source moves, which stands for that of the wave's path."""
    depth = np.maximum(-seabed.z[source.window], 0)
    return float(np.average(depth, weights=source.greatest**2 * (depth > 0) + 1e-30))


def _as_incoming(lift: Floats, travel: Floats, speeds: Floats) -> tuple[Floats, Floats]:
    """Times and levels of the wave that moves the shore as water released on the transect does.

    By reciprocity it is the lift weighted by the pulses which together leave the offshore end as
    one. They are followed inward over layers of equal travel time. After time zero it includes
    half of the lift at the offshore end.
    """
    middles = travel[-1] * (1 - (np.arange(_LAYERS) + 0.5) / _LAYERS)
    lifts, speed = np.interp(middles, travel, lift), np.interp(middles, travel, speeds)
    lags = travel[-1] / _LAYERS * (np.arange(-_LAYERS - 1, _LAYERS + 1) + 0.5)
    outgoing, incoming, level = np.zeros((3, len(lags)))
    outgoing[_LAYERS], before = 1.0, speeds[-1]
    for here, height in zip(speed, lifts, strict=True):
        # Level and discharge are the same on both sides of a step.
        both, flow = outgoing + incoming, (outgoing - incoming) * before / here
        level += 0.5 * height * here / speeds[-1] * both
        outgoing, incoming = np.roll(both + flow, -1) / 2, np.roll(both - flow, 1) / 2
        before = here
    return lags, level + 0.5 * lift[-1] * (lags > 0)


def _sample(seabed: Seabed, values: Array, column: Floats, row: Floats) -> Floats:
    """Bilinear values of an array that covers a source's window; zero beyond it."""
    rows, columns = values.shape
    inside = (column > -1) & (column < columns) & (row > -1) & (row < rows)
    return np.where(inside, seabed.sample(values, column, row), 0.0)
