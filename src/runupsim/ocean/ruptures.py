"""Random earthquakes on a fault of subfaults: their size, their place and their slip."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from ..core.batch import Batch
from ..core.earth.fault import DEGREE, Subfaults
from ..core.earth.seabed import near_longitude
from ..numerics.arrays import Floats, Ints, pieces
from ..numerics.draws import uniform

LAWS = {
    "strasser": ((-2.477, 0.585, 0.180), (-0.882, 0.351, 0.173), np.inf),
    "allen_hayes": ((-2.90, 0.63, 0.182), (-1.91, 0.48, 0.137), 2.29),
}
"""For length and width, a, b and the scatter in log10(km) = a + b Mw; then the most log width."""
# The scatter is cut off at this many standard deviations.
_MOST_SCATTER = 2.0
_MODES = 24
# The dimensions of the draws start here, clear of those of a sample with the same seed.
_FIRST_DRAW = 1000
# Subfaults are neighbours if their centres are within this many of their mean diagonals.
_NEIGHBOURS = 1.1


@dataclass(frozen=True, eq=False)
class Fault:
    """Subfaults laid flat, with a row for along the strike and one for down the dip."""

    subfaults: Subfaults
    centres: Floats
    sizes: Floats
    piece: Ints
    """Subfaults that touch are one piece. A rupture stays on one."""

    @classmethod
    def of(cls, subfaults: Subfaults) -> "Fault":
        """The places that best agree with the steps between neighbours, so any bend will do."""
        from scipy.sparse.csgraph import connected_components
        from scipy.sparse.linalg import splu
        from scipy.spatial import KDTree

        f, count = subfaults, len(subfaults)
        lon, lat = np.radians([f.lon, f.lat])
        on_sphere = np.column_stack([np.cos(lon), np.sin(lon), np.tan(lat)]) * np.cos(lat)[:, None]
        diagonal = np.hypot(f.length, f.width)
        reach = np.radians(_NEIGHBOURS * diagonal.max() / DEGREE)
        a, b = KDTree(on_sphere).query_pairs(reach, output_type="ndarray").T
        east = near_longitude(f.lon[b] - f.lon[a], 0) * np.cos(0.5 * (lat[a] + lat[b]))
        strike = np.exp(1j * np.radians(f.strike))
        step = (
            DEGREE
            * (f.lat[b] - f.lat[a] + 1j * east)
            / np.exp(1j * np.angle(strike[a] + strike[b]))
        )
        down = step.imag / np.cos(np.radians(np.minimum(0.5 * (f.dip[a] + f.dip[b]), 45)))
        sunk = (f.depth[b] - f.depth[a]) / np.sin(np.radians(np.maximum(f.dip[a], 45)))
        steps = np.column_stack([step.real, np.where(f.dip[a] + f.dip[b] < 90, down, sunk)])
        near = np.hypot(*steps.T) < _NEIGHBOURS * 0.5 * (diagonal[a] + diagonal[b])
        near &= (strike[a] / strike[b]).real > 0.5  # faults that meet at an angle are two
        links, ends = np.tile(np.arange(near.sum()), 2), np.append(a[near], b[near])
        signs = np.repeat([-1.0, 1.0], near.sum())
        differ = scipy.sparse.csc_array((signs, (links, ends)), shape=(near.sum(), count))
        normal = differ.T @ differ + 1e-9 * scipy.sparse.eye_array(count)
        centres = splu(normal.tocsc()).solve(differ.T @ steps[near]).T
        piece = connected_components(normal, directed=False)[1]
        return cls(f, centres, np.array([f.length, f.width]), piece.astype(np.int64))

    @property
    def areas(self) -> Floats:
        return np.asarray(self.sizes.prod(axis=0))

    def ends(self) -> Floats:
        """The least and the greatest place of each piece, by direction."""
        ends = np.full((2, 2, self.piece.max() + 1), np.inf)
        for side, sign in enumerate((1, -1)):
            for way in range(2):
                np.minimum.at(
                    ends[side, way], self.piece, sign * self.centres[way] - self.sizes[way] / 2
                )
        return np.array([ends[0], -ends[1]])


@dataclass(frozen=True, eq=False)
class Events(Batch):
    """What makes each earthquake. Its draws depend on `seed` and its `number` alone."""

    number: Ints
    magnitude: Floats
    potency: Floats
    scatter: Floats
    """A factor on the law's."""
    variability: Floats
    """The slip's standard deviation over its mean."""
    correlation: Floats
    """The length over which slip is alike, as a share of the rupture's."""
    seed: int
    law: str

    def draws(self, first: int, count: int) -> Floats:
        dimensions = range(_FIRST_DRAW + first, _FIRST_DRAW + first + count)
        return np.array([uniform("random", self.seed, d, self.number, 0) for d in dimensions])

    def sizes(self) -> Floats:
        """The length and the width that the law gives."""
        *terms, widest = LAWS[self.law]
        a, b, spread = np.array(terms).T[:, :, None]
        low = scipy.special.ndtr(-_MOST_SCATTER)
        normal = scipy.special.ndtri(low + (1 - 2 * low) * self.draws(0, 2))
        mean = np.minimum(a + b * self.magnitude, [[np.inf], [widest]])
        return np.asarray(1e3 * 10 ** (mean + self.scatter * spread * normal))


def slips(fault: Fault, events: Events) -> tuple[Any, Floats]:
    """A sparse row of slips for each event, and the share of its area that found room."""
    parts = []
    for rows in pieces(np.arange(len(events.number)), len(fault.piece), 1 << 20):
        parts.append(_slips(fault, events.take(rows)))
    matrices, rooms = zip(*parts, strict=True)
    return scipy.sparse.vstack(matrices, format="csr"), np.concatenate(rooms)


def _slips(fault: Fault, events: Events) -> tuple[Any, Floats]:
    wanted, place = events.sizes(), events.draws(2, 3)
    middle = np.searchsorted(np.cumsum(fault.areas), place[0] * fault.areas.sum())
    middle = np.minimum(middle, len(fault.piece) - 1)
    low, high = fault.ends()[:, :, fault.piece[middle]]
    # A rupture that is too wide for the fault grows longer, and then one that is too long wider.
    length = np.minimum(wanted[0] * np.maximum(wanted[1] / (high - low)[1], 1), (high - low)[0])
    size = np.array([length, np.minimum(wanted.prod(axis=0) / length, (high - low)[1])])
    centre = fault.centres[:, middle] + (place[1:] - 0.5) * fault.sizes[:, middle]
    centre = np.minimum(np.maximum(centre, low + size / 2), high - size / 2)

    apart = fault.centres[:, None, :] - centre[:, :, None]
    both = size[:, :, None], fault.sizes[:, None, :]
    overlap = np.clip((both[0] + both[1]) / 2 - np.abs(apart), 0, np.minimum(*both)).prod(axis=0)
    overlap *= fault.piece == fault.piece[middle, None]
    row, column = np.nonzero(overlap > 1e-6 * overlap.max(axis=1, keepdims=True))
    area = potency = overlap[row, column]
    if events.variability.any():
        field = _field(events, row, apart[:, row, column] / (events.correlation * size)[:, row])
        potency = area * np.exp(np.sqrt(np.log1p(events.variability[row] ** 2)) * field)
    slip = potency / np.bincount(row, potency)[row] * events.potency[row] / fault.areas[column]
    matrix = scipy.sparse.csr_array((slip, (row, column)), shape=overlap.shape)
    return matrix, np.asarray(np.bincount(row, area) / wanted.prod(axis=0))


def _field(events: Events, row: Ints, places: Floats) -> Floats:
    """A sum of random waves: unit variance, and a correlation of exp(-distance^2 / 2)."""
    total = np.zeros(len(row))
    for mode in range(_MODES):
        draws = events.draws(5 + 3 * mode, 3)
        phase = np.sum(scipy.special.ndtri(draws[:2])[:, row] * places, axis=0)
        total += np.cos(phase + 2 * np.pi * draws[2, row])
    return np.asarray(total * np.sqrt(2 / _MODES))
