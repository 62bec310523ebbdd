"""Cells for the shallow-water solver, laid over a piecewise-linear bed, for unit gravity."""

from functools import partial
from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Floats
from ..numerics.kernels import helper, kernel

# A crest under water is kept, however narrow, if it leaves under this share of the depth round it.
_BLOCKING = 0.5


class Mesh(NamedTuple):
    """Faces in increasing x, the bed at each end of each cell, and the sill at each face."""

    faces: Floats
    left: Floats
    right: Floats
    sill: Floats
    toe: int = 0
    """The face at the seaward end of the beach, beyond which there is no swash."""
    crest: int | None = None
    """The face over which overtopping is measured."""


def lay_bed(faces: Floats, x: Floats, z: Floats, roughness: float = 0.0) -> Mesh:
    """The bed on the cells: its mean round each face, but for steps, crests and the shoreline."""
    bed = np.empty((3, len(faces)))
    _sample_bed(faces, x, z, roughness, bed)
    return Mesh(faces, bed[1, :-1], bed[0, 1:], bed[2])


def cell_means(faces: Floats, x: Floats, z: Floats) -> Floats:
    """Each cell's mean of a piecewise-linear z, which is constant beyond its ends."""
    area = np.concatenate(([0.0], np.cumsum(0.5 * (z[1:] + z[:-1]) * np.diff(x))))
    i = np.maximum(np.searchsorted(x, faces, side="right") - 1, 0)
    area = area[i] + 0.5 * (z[i] + np.interp(faces, x, z)) * (faces - x[i])
    return np.asarray(np.diff(area) / np.diff(faces))


@helper
def _level(x: Floats, z: Floats, i: int, at: float) -> float:
    """The bed at a place between points i and i + 1."""
    return float(z[i] + (z[i + 1] - z[i]) * (at - x[i]) / (x[i + 1] - x[i]))


@partial(kernel, fastmath=False)
def _sample_bed(faces: Floats, x: Floats, z: Floats, roughness: float, bed: Floats) -> None:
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
                if x[i] != at or abs(area / (4 * half) - level) < roughness:
                    level = area / (4 * half)
        bed[0, face], bed[1, face] = level, z[j] if j > i else level
        bed[2, face] = z[i : j + 1].max() if j > i else level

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
            if z[i] - roughness > (ends if x[i] <= 0 else _BLOCKING * ends):
                bed[2, near] = max(bed[2, near], z[i])
