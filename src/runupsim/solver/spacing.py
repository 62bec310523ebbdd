"""How wide the solver's cells are along a coast, and where their faces lie, for unit gravity."""

from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Floats, Ints

# Cells to a rise of one swash height or, in deeper water, of one depth.
_CELLS_TO_A_RISE = 16
# Land this many swash heights up is seldom wet, so its cells grow.
_HIGH_GROUND = 3
_CELLS_TO_A_SOLITON = 6
_GROWTH = 0.05
_MOST_CORNERS = 48
_SHEER = 2.0
"""The slope from which a face is a step."""
# Where widths are worked out along each straight stretch: closely near its ends.
_NEAR = np.geomspace(1e-5, 0.2, 72)
_SHARES = np.concatenate(([0], _NEAR, np.linspace(0.2, 0.8, 25)[1:-1], 1 - _NEAR[::-1], [1]))


class Spacing(NamedTuple):
    """Cell sizes at a resolution of 1, as the time that a wave takes to cross one."""

    sea: float
    """The longest, in water much deeper than the swash."""
    surf: float
    """The longest in shallower water, where bores form, and on land."""
    finest: float
    """The shortest, which bounds the time step. Only a narrow feature has shorter ones."""
    swash: float
    """About the height of the runup."""
    sharpness: float = 1.0
    """How much finer the cells on land are, for a steep front."""
    undular: float = 0.0
    """Out to this x, the cells must hold the undulations that a front splits into."""
    amplitude: float = 1.0
    """The wave's, at the offshore end."""

    def for_undulations(self, z: Floats) -> Floats:
        """A share of the width of a solitary wave as high as the wave is by Green's law."""
        depth = np.maximum(-z, self.amplitude**0.8)  # in less, it has broken
        return np.asarray(depth**1.625 / (_CELLS_TO_A_SOLITON * self.amplitude**0.5))

    def speed(self, z: Floats) -> Floats:
        return np.asarray(np.sqrt(2 * self.swash - np.minimum(z, 0)))

    def rise(self, z: Floats) -> Floats:
        """How far the bed may rise across a cell."""
        return np.maximum(np.maximum(-z, z / _HIGH_GROUND), self.swash) / _CELLS_TO_A_RISE


def corners(x: Floats, z: Floats, shore: int, spacing: Spacing, roughness: float) -> Ints:
    """The ends, the shoreline, and the crests, toes and edges that shape the coast.

    The point furthest from the outline so far is added, until none is a cell's rise from it.
    """
    found = sorted({0, shore, len(x) - 1})
    if len(found) == len(x):
        return np.array(found)
    along = x + 1e-9 * (x[-1] - x[0]) * np.linspace(0, 1, len(x))  # so that a step has two ends
    while len(found) < _MOST_CORNERS:
        outline = np.interp(along, along[found], z[found])
        between = np.clip(0, np.minimum(z, outline), np.maximum(z, outline))
        off = np.abs(z - outline) / np.maximum(spacing.rise(between), roughness)
        if off.max() <= 1:
            break
        found = sorted([*found, int(off.argmax())])
    return np.array(found)


def square_off(x: Floats, z: Floats, marks: Ints, spacing: Spacing, gauges: Floats) -> Floats:
    """x, with corners that are too close to need cells between them moved to one place.

    So a sheer face becomes a step, a thin wall a sill, and a narrow hole nothing. Ground that holds
    a gauge stays as it is. This is the same at every resolution, so it must never matter.
    """
    x, rise = x.copy(), np.abs(np.diff(z[marks]))
    sheer = np.minimum(rise / _SHEER, np.maximum(0.5 * spacing.swash, 0.1 * rise))
    brief = spacing.finest / 10 * spacing.speed(np.maximum(z[marks[1:]], z[marks[:-1]]))
    least = np.maximum(np.maximum(sheer, brief), 0.02 * spacing.swash)
    free = np.diff(np.sort(gauges).searchsorted(x[marks], side="right")) == 0
    while True:
        room = np.where(free & (np.diff(x[marks]) > 0), np.diff(x[marks]) / least, np.inf)
        if room.min() >= 1:
            return x
        start, end = x[marks[room.argmin() :][:2]]
        span = (x >= start) & (x <= end)
        x[span] = 0.0 if start <= 0 <= end else end if end < 0 else x[span][z[span].argmax()]


def widths(
    x: Floats, z: Floats, spacing: Spacing, gauges: Floats, crest: float
) -> tuple[Floats, Floats]:
    """Places along an outline, a row for each stretch, and the cells' width at resolution 1."""
    long = np.diff(x) > 0
    run, rise = np.diff(x)[long, None], np.diff(z)[long, None]
    at, bed = x[:-1][long, None] + run * _SHARES, z[:-1][long, None] + rise * _SHARES
    at[:, -1] = x[1:][long]
    speed, slope = spacing.speed(bed), np.abs(rise / run) + 1e-300
    for_wave = speed * np.clip(spacing.sea * -bed / (4 * spacing.swash), spacing.surf, spacing.sea)
    width = np.minimum(for_wave, spacing.rise(bed) / slope)
    width[at == crest] /= 4  # the flow turns critical there
    near = gauges[(gauges < 0) & (gauges > x[0])]  # thin flow on land changes over short lengths
    places = at.ravel().searchsorted(near)
    width.ravel()[places] = np.minimum(width, for_wave / 4).ravel()[places]
    # A wedge of water on a steep cell limits the time step more than a wave does.
    least = np.minimum(np.maximum(spacing.finest * speed, 6 * slope * spacing.finest**2), run / 2)
    width = np.clip(width, least, run / 2)
    width = np.where(at <= 0, np.maximum(width / spacing.sharpness, least), width)
    fine = np.where((at >= 0) & (at < spacing.undular), spacing.for_undulations(bed), np.inf)
    width, least = np.minimum(width, fine), np.minimum(least, fine)
    grown, flat = _GROWTH * at.ravel(), width.ravel()
    from_land = np.minimum.accumulate(flat - grown) + grown
    from_sea = np.minimum.accumulate((flat + grown)[::-1])[::-1] - grown
    # A step may lead into much deeper water, where the same width would shorten the time step.
    return at, np.maximum(np.minimum(from_land, from_sea).reshape(at.shape), least)


def faces(at: Floats, width: Floats, resolution: float) -> Floats:
    """A face at each end of each stretch, and between them as the widths ask."""
    counts = np.cumsum(2 * np.diff(at) / (width[:, 1:] + width[:, :-1]), axis=1) * resolution
    found = [at[0, :1]]
    for places, count in zip(at, counts, strict=True):
        fewest = 4 if places[-1] == at[-1, -1] and places[0] == 0 else 1
        even = np.linspace(0, count[-1], max(round(count[-1]), fewest) + 1)[1:]
        found.append(np.interp(even, np.append(0, count), places))
    return np.concatenate(found)
