"""Cells for the shallow-water solver, laid over a piecewise-linear bed, for unit gravity."""

from typing import NamedTuple

import numpy as np

from .arrays import Floats, Ints

_FEWEST_CELLS = 4
# A crest narrower than a cell is kept if it takes this share of the water's depth.
_BLOCKING = 0.5


class Mesh(NamedTuple):
    """Faces in increasing x, the bed at each end of each cell, and the sill at each face."""

    faces: Floats
    left: Floats
    right: Floats
    sill: Floats


class Spacing(NamedTuple):
    """Cell sizes, as the time that a wave takes to cross one in water `head` above still level."""

    shore: float
    sea: float
    growth: float
    """The logarithm of the ratio of one cell's time to the last's, from `shore` up to `sea`."""
    head: float


def sea_faces(x: Floats, depth: Floats, spacing: Spacing) -> Floats:
    """Faces from the first x to the last, and on the steps between."""
    speed = np.sqrt(depth + spacing.head)
    run = x[1:] - x[:-1]
    travel = np.concatenate(([0.0], np.cumsum(2 * run / (speed[1:] + speed[:-1]))))
    graded = int(np.log(spacing.sea / spacing.shore) / spacing.growth)
    index = np.arange(graded + int(travel[-1] / spacing.sea) + 3.0)
    times = np.minimum(
        spacing.shore * np.exp(spacing.growth * np.minimum(index, graded + 1)), spacing.sea
    )
    ladder = np.cumsum(times) - times
    steps = _steps(x, -depth, spacing.head)
    total = float(np.interp(travel[-1], ladder, index))
    counts, pinned, kept = _pin(total, np.interp(travel[steps], ladder, index))
    wanted = np.interp(counts, index, ladder)
    # On one slope the speed is linear in the travel time.
    i = np.minimum(np.searchsorted(travel, wanted, side="right") - 1, len(run) - 1)
    since = wanted - travel[i]
    share = since / np.maximum(travel[i + 1] - travel[i], 1e-300)
    faces = x[i] + since * (speed[i] + 0.5 * share * (speed[i + 1] - speed[i]))
    faces[pinned], faces[0], faces[-1] = x[steps[kept]], x[0], x[-1]
    return np.asarray(faces)


def land_faces(x: Floats, z: Floats, width: float, head: float) -> Floats:
    """Faces about `width` apart from the first x, which is negative, up to but without zero."""
    steps = _steps(x, z, head)
    counts, pinned, kept = _pin(-x[0] / width, (x[steps] - x[0]) / width, fewest=1)
    faces = x[0] + counts * width
    faces[pinned] = x[steps[kept]]
    return faces[:-1]


def _steps(x: Floats, z: Floats, head: float) -> Ints:
    """Where the steps that matter begin, the highest first."""
    at = np.flatnonzero(x[1:] == x[:-1])
    if len(at) == 0:
        return at
    height = np.abs(z[at + 1] - z[at]) / (np.maximum(-z[at], 0) + head)
    return at[np.argsort(-height, kind="stable")[: np.count_nonzero(height > 0.02)]]


def _pin(
    total: float, marks: Floats, fewest: int = _FEWEST_CELLS
) -> tuple[Floats, list[int], list[int]]:
    """Numbers about one apart from 0 to `total`, among them each mark that has room.

    Also returns where those marks fall among the numbers, and which marks they are.
    """
    cells = max(round(total), fewest)
    places, kept = {0: 0.0, cells: total}, {}
    for which, mark in enumerate(marks * (cells / total)):
        place = round(mark)
        near = (places.get(place + side, np.inf) * cells / total for side in (-1, 1))
        if place not in places and all(abs(mark - other) > 0.6 for other in near):
            places[place], kept[place] = float(marks[which]), which
    order = sorted(places)
    counts = np.interp(np.arange(cells + 1.0), order, [places[place] for place in order])
    return counts, list(kept), list(kept.values())


def lay_bed(faces: Floats, x: Floats, z: Floats) -> Mesh:
    """The bed on the cells: its mean round each face, but for steps, crests and the shoreline."""
    width = faces[1:] - faces[:-1]
    before, after = np.searchsorted(x, faces), np.searchsorted(x, faces, side="right")
    bed = np.interp(faces, x, z)
    stepped = after - before > 1
    half = np.zeros(len(faces))
    half[1:-1] = 0.5 * np.minimum(width[1:], width[:-1])
    # A single corner near a face needs no smoothing, and at the shoreline it must have none.
    corners = np.searchsorted(x, faces + half) - np.searchsorted(x, faces - half)
    rough = np.flatnonzero((corners > 1) & ~stepped & (faces != 0))
    if len(rough):
        ends = area_under(x, z, faces[rough] + np.outer([-1, 1], half[rough]))
        bed[rough] = (ends[1] - ends[0]) / (2 * half[rough])
    landward = np.where(stepped, z[np.minimum(before, len(z) - 1)], bed)
    seaward = np.where(stepped, z[after - 1], bed)
    sill = np.maximum(landward, seaward)

    peaks = 1 + np.flatnonzero((z[1:-1] >= z[:-2]) & (z[1:-1] >= z[2:]))
    if len(peaks):
        nearest = np.searchsorted(faces[:-1] + 0.5 * width, x[peaks])
        # A crest on land stays on land, so that the sea's edge is open to the ground before it.
        nearest -= (faces[nearest] == 0) & (x[peaks] < 0) & (nearest > 0)
        blocks = (x[peaks] <= 0) | (z[peaks] > _BLOCKING * sill[nearest])
        np.maximum.at(sill, nearest[blocks], z[peaks[blocks]])
    return Mesh(faces, seaward[:-1], landward[1:], sill)


def area_under(x: Floats, z: Floats, at: Floats) -> Floats:
    """The integral of a piecewise-linear z from the first x; z is constant beyond its ends."""
    area = np.concatenate(([0.0], np.cumsum(0.5 * (z[1:] + z[:-1]) * (x[1:] - x[:-1]))))
    i = np.maximum(np.searchsorted(x, at, side="right") - 1, 0)
    return np.asarray(area[i] + 0.5 * (z[i] + np.interp(at, x, z)) * (at - x[i]))
