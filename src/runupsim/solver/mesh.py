"""Cells for the shallow-water solver, laid over a piecewise-linear bed, for unit gravity."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Floats, Ints
from ..numerics.kernels import helper, kernel

# A step gets a face of its own if it is this share of the water's depth. A crest under water is
# kept, however narrow, if it leaves less than this share of the depth round it.
_STEP = 0.02
_BLOCKING = 0.5
# In the logarithm of the depth: the change that makes a segment a scarp, the wandering that is
# only roughness, and the most across one cell, as a multiple of the spacing's growth.
_SCARP = 0.3
_ROUGH = 0.1
_CHANGE = 4.0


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


def square_scarps(x: Floats, z: Floats, spacing: Spacing) -> Floats:
    """x, with each scarp under water that is too narrow for any cell made a step."""
    speed = np.sqrt(spacing.head - np.minimum(z, 0))
    fall = 2 * np.log(speed[1:] / speed[:-1])
    narrow = x[1:] - x[:-1] < 0.5 * min(spacing.shore, spacing.sea / 4) * (speed[1:] + speed[:-1])
    x = x.copy()
    for i in np.flatnonzero(narrow & (np.abs(fall) > _SCARP) & (x[:-1] > 0)):
        x[i : i + 2] = x[i] if fall[i] > 0 else x[i + 1]
    return x


def sea_faces(x: Floats, z: Floats, spacing: Spacing) -> Floats:
    """Faces from the first x to the last, on steps and on scarps' tops. There are 5 or more."""
    shore, sea, growth, head = spacing
    marks = _steps(x, z, head)
    if len(x) > 3 or (len(x) == 3 and z[1] != z[2]):
        fall = np.diff(np.log(head - z))
        tops = 1 + np.flatnonzero(np.maximum(-fall[:-1], fall[1:]) > _SCARP)
        marks = np.concatenate((marks, tops[np.argsort(-z[tops], kind="stable")]))
        # Scarps are cut into parts of equal ratio, so that cells can crowd at their tops.
        parts = 1 + (np.abs(fall) / _SCARP).astype(np.int64) * (x[1:] > x[:-1])
        parts[0] = 1  # the shore has its own grading
        starts = np.concatenate(([0], np.cumsum(parts)))
        i = np.repeat(np.arange(len(parts)), parts)
        share = (np.arange(len(i)) - starts[i]) / parts[i]
        cut = parts[i] > 1
        share[cut] = np.expm1(share[cut] * fall[i[cut]]) / np.expm1(fall[i[cut]])
        x, z = (np.append(v[i] + share * (v[i + 1] - v[i]), v[-1]) for v in (x, z))
        marks = starts[marks]
    return _faces(x, np.sqrt(head - z), marks, shore, sea, growth, 4)


def land_faces(x: Floats, z: Floats, width: float, head: float) -> Floats:
    """Faces about `width` apart from the first x to the last, and on the steps between."""
    return _faces(x, np.ones(len(x)), _steps(x, z, head), width, width, 1.0, 1)


def lay_bed(faces: Floats, x: Floats, z: Floats) -> Mesh:
    """The bed on the cells: its mean round each face, but for steps, crests and the shoreline."""
    bed = np.empty((3, len(faces)))
    _sample_bed(faces, x, z, bed)
    return Mesh(faces, bed[1, :-1], bed[0, 1:], bed[2])


def cell_means(faces: Floats, x: Floats, z: Floats) -> Floats:
    """Each cell's mean of a piecewise-linear z, which is constant beyond its ends."""
    area = np.concatenate(([0.0], np.cumsum(0.5 * (z[1:] + z[:-1]) * np.diff(x))))
    i = np.maximum(np.searchsorted(x, faces, side="right") - 1, 0)
    area = area[i] + 0.5 * (z[i] + np.interp(faces, x, z)) * (faces - x[i])
    return np.asarray(np.diff(area) / np.diff(faces))


def _steps(x: Floats, z: Floats, head: float) -> Ints:
    """Where the steps that matter begin, the highest first."""
    at = np.ascontiguousarray((x[1:] == x[:-1]).nonzero()[0])
    if len(at) == 0:
        return at
    height = np.abs(z[at + 1] - z[at]) / (np.maximum(-z[at], 0) + head)
    return at[np.argsort(-height, kind="stable")[: np.count_nonzero(height > _STEP)]]


@kernel
def _faces(
    x: Floats, speed: Floats, marks: Ints, shore: float, sea: float, growth: float, fewest: int
) -> Floats:
    """Faces at even steps of a count of cells, which is stretched to put them on the marks."""
    graded = math.log(sea / shore) / growth
    bend = (sea - shore) / growth  # the travel time at which cells stop growing
    travel, plain, count = np.empty(len(x)), np.empty(len(x)), np.empty(len(x))
    travel[0] = plain[0] = count[0] = 0.0
    trend = 2 * math.log(speed[0])
    for i in range(1, len(x)):
        time = travel[i] = travel[i - 1] + 2 * (x[i] - x[i - 1]) / (speed[i] + speed[i - 1])
        if time < bend:
            plain[i] = math.log1p(growth * time / shore) / growth
        else:
            plain[i] = graded + (time - bend) / sea
        # Where the depth changes fast the cells shrink, as far as the time step allows.
        change = 2 * math.log(speed[i]) - trend
        beyond = max(abs(change) - _ROUGH, 0.0)
        trend += math.copysign(beyond, change)
        room = min(shore + growth * travel[i - 1], sea) / min(shore, sea / 4)
        usual = plain[i] - plain[i - 1]
        count[i] = count[i - 1] + max(usual, min(beyond / (_CHANGE * growth), usual * room))
    cells = max(int(count[-1] + 0.5), fewest)
    unit = count[-1] / cells

    # The point that each face is pinned to, or -1. A mark too near an earlier one has no face.
    point = np.empty(cells + 1, dtype=np.int64)
    point[:] = -1
    point[0], point[cells] = 0, len(x) - 1
    for i in marks:
        face = int(count[i] / unit + 0.5)
        free = point[face] < 0
        for other in (face - 1, face + 1):
            free = free and (point[other] < 0 or abs(count[point[other]] - count[i]) > 0.6 * unit)
        if free:
            point[face] = i

    faces = np.empty(cells + 1)
    before = after = i = 0
    for face in range(cells + 1):
        if point[face] >= 0:
            faces[face], before = x[point[face]], face
            continue
        while after <= before or point[after] < 0:
            after += 1
        low, high = count[point[before]], count[point[after]]
        at = low + (high - low) * (face - before) / (after - before)
        while count[i + 1] <= at:
            i += 1
        at = plain[i] + (plain[i + 1] - plain[i]) * (at - count[i]) / (count[i + 1] - count[i])
        time = bend + (at - graded) * sea
        if at < graded:
            time = shore * math.expm1(growth * at) / growth
        # On one slope the speed is linear in the travel time.
        since = time - travel[i]
        gain = 0.5 * since * (speed[i + 1] - speed[i]) / (travel[i + 1] - travel[i])
        faces[face] = x[i] + since * (speed[i] + gain)
    return faces


@helper
def _level(x: Floats, z: Floats, i: int, at: float) -> float:
    """The bed at a place between points i and i + 1."""
    return float(z[i] + (z[i + 1] - z[i]) * (at - x[i]) / (x[i + 1] - x[i]))


@partial(kernel, fastmath=False)
def _sample_bed(faces: Floats, x: Floats, z: Floats, bed: Floats) -> None:
    """Fill `bed` with the level just landward of each face, just seaward of it, and its sill."""
    last, i = len(faces) - 1, 0
    for face in range(last + 1):
        at = faces[face]
        while x[i] < at:
            i += 1
        j = i
        while j + 1 < len(x) and x[j + 1] == at:
            j += 1
        level = z[i] if x[i] == at else _level(x, z, i - 1, at)
        if 0 < face < last and at != 0 and i == j:
            half = 0.5 * min(at - faces[face - 1], faces[face + 1] - at)
            low = high = i
            while x[low - 1] > at - half:
                low -= 1
            while x[high] < at + half:
                high += 1
            if high - low > 1:  # a single corner needs no smoothing
                area = (x[low] - at + half) * (z[low] + _level(x, z, low - 1, at - half))
                area += (at + half - x[high - 1]) * (
                    z[high - 1] + _level(x, z, high - 1, at + half)
                )
                for k in range(low, high - 1):
                    area += (x[k + 1] - x[k]) * (z[k + 1] + z[k])
                level = area / (4 * half)
        bed[0, face], bed[1, face] = level, z[j] if j > i else level
        bed[2, face] = max(level, bed[1, face])

    face = 0
    for i in range(1, len(x) - 1):
        if z[i] >= z[i - 1] and z[i] >= z[i + 1]:
            while face < last - 1 and x[i] > faces[face + 1]:
                face += 1
            # Only a crest above both ends of its cell is hidden by the cell.
            ends = max(bed[1, face], bed[0, face + 1])
            near = face + 1 if x[i] > 0.5 * (faces[face] + faces[face + 1]) else face
            # A crest on land stays on land, so that the ground before it is open to the sea.
            near = face if near == last or (x[i] < 0 and faces[near] == 0) else near
            if z[i] > (ends if x[i] <= 0 else _BLOCKING * ends):
                bed[2, near] = max(bed[2, near], z[i])
