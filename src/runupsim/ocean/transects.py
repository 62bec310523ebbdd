"""Transects from places on the shore, through the water, to where the ocean hands its wave over."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..core.earth.seabed import Seabed, earth
from ..core.earth.sites import SiteTransect
from ..numerics.arrays import Bools, Floats, Ints
from .routes import quickest
from .shore import along, chainage, contours, nearest, nearest_on

_POINTS_A_CELL = 2
# Fewer deep cells together than this are a hole in the shelf, or a fault of the grid.
_LEAST_BASIN = 25
# A grid that is nowhere deep enough is cut at this share of its greatest depth.
_OF_DEEPEST = 0.8
# A line that leaves the shore may graze it for this many cells; it is then this deep, in metres.
_GRAZING, _AWASH = 0.5, 0.01
# The land is followed to this height or this far, in metres, unless the sea comes first.
_HIGH_GROUND, _INLAND = 100.0, 20_000.0
# In cells: the shortest transect, the narrowest inlet, and the least distance from the grid's edge.
_FEWEST_CELLS, _INLET_CELLS, _EDGE_CELLS = 2, 3, 5
_MOST_TURN = 20.0


class Doubts(NamedTuple):
    sheltered: bool
    unresolved: bool
    at_edge: bool


@dataclass(frozen=True, eq=False)
class Cutter:
    """Cuts transects on a grid whose only water is the sea.

    Each heads for the nearest open water that is `depth` deep, and ends there or after `reach`.
    """

    seabed: Seabed
    depth: float
    reach: float

    def cut(self, shores: Floats) -> list[tuple[SiteTransect, Doubts]]:
        """A transect for each row of longitude and latitude, and what speaks against it."""
        goals = nearest_on(self._deep_edge, *shores.T)[0] if self._deep_edge else shores
        found = []
        for shore, goal in zip(shores, goals, strict=True):
            way, turn = self._way(shore, goal)
            transect = self._sample(way)
            found.append((transect, self._doubts(transect, way, turn)))
        return found

    @cached_property
    def _cut_depth(self) -> float:
        deepest = -float(self.seabed.z.min())
        return self.depth if deepest > self.depth else _OF_DEEPEST * deepest

    @cached_property
    def _deep(self) -> Bools:
        from scipy.ndimage import label

        bodies = np.asarray(label(self.seabed.z < -self._cut_depth)[0])
        sizes = np.bincount(bodies.ravel())
        sizes[0] = 0
        return np.asarray((sizes >= min(_LEAST_BASIN, sizes.max()))[bodies])

    @cached_property
    def _deep_edge(self) -> list[Floats]:
        above = self.seabed.z + self._cut_depth
        return contours(self.seabed, np.where(self._deep, above, np.abs(above)))

    @cached_property
    def _routes(self) -> tuple[Floats, Ints]:
        from scipy.ndimage import binary_erosion

        inner = binary_erosion(self._deep, np.ones((3, 3), dtype=bool), border_value=1)
        return quickest(self.seabed, (self.seabed.z < 0) & ~inner, self._deep)

    def _way(self, shore: Floats, goal: Floats) -> tuple[Floats, float]:
        """The corners of a way to deep water: straight, or else the quickest, pulled taut.

        Also the degrees through which it turns, which are infinite if it does not get there.
        """
        if self._is_clear(shore, goal, _GRAZING):
            return np.array([shore, goal]), 0.0
        route, arrives = self._route(shore)
        corners, at = [shore], -1
        while at < len(route) - 1:
            ahead = at + 1
            while ahead + 1 < len(route) and self._is_clear(
                corners[-1], route[ahead + 1], _GRAZING * (at < 0)
            ):
                ahead += 1
            corners.append(route[at := ahead])
        way = np.array(corners)
        headings = np.unwrap(earth().inv(*way[:-1].T, *way[1:].T)[0], period=360)
        return way, float(np.ptp(headings)) if arrives else np.inf

    def _route(self, shore: Floats) -> tuple[Floats, bool]:
        """The cells from the one nearest to a place to deep water, and whether they get there."""
        z, (time, before) = self.seabed.z, self._routes
        column, row = (round(float(v)) for v in self.seabed.place(*shore))
        top, left = max(row - 2, 0), max(column - 2, 0)
        rows, columns = np.nonzero(z[top : row + 3, left : column + 3] < 0)
        rows, columns = rows + top, columns + left
        first = nearest(*self.seabed.lon_lat(columns, rows), shore[:1], shore[1:])[0][0]
        cells = [rows[first] * z.shape[1] + columns[first]]
        while before[cells[-1]] >= 0:
            cells.append(before[cells[-1]])
        rows, columns = np.unravel_index(cells, z.shape)
        arrives = np.isfinite(time[cells[0]]) or self._deep.flat[cells[0]]
        return np.column_stack(self.seabed.lon_lat(columns, rows)), bool(arrives)

    def _is_clear(self, start: Floats, end: Floats, grazing: float) -> bool:
        """Whether a straight line is under water, but for its first `grazing` cells."""
        (left, right), (low, high) = self.seabed.place(*np.transpose([start, end]))
        cells = float(np.hypot(right - left, high - low))
        share = np.arange(cells, grazing, -0.1) / max(cells, 1e-9)
        z = self.seabed.sample(
            self.seabed.z, left + share * (right - left), low + share * (high - low)
        )
        return bool(cells > 1e-6 and (z < 0).all())

    def _sample(self, way: Floats) -> SiteTransect:
        corners, step = chainage(way), self.seabed.cell / _POINTS_A_CELL
        length = min(corners[-1], self.reach)
        # Where the shelf is narrower than the grid can show, go on until the ocean has room.
        room = _FEWEST_CELLS * self.seabed.cell
        if length < room:
            heading = earth().inv(*way[-2], *way[-1])[1] + 180
            further = np.array(earth().fwd(*way[-1], heading, room - length)[:2])
            on_grid = self.seabed.holds(*self.seabed.place(*further), 0)
            if on_grid and self._is_clear(way[-1], further, 0):
                way, length = np.vstack([way, further]), room
                corners = chainage(way)
        x = np.linspace(0, length, max(round(length / step), 4) + 1)
        x = np.union1d(x, corners[(corners < length) & (np.abs(corners[:, None] - x).min(1) > 1)])
        lon, lat = along(way, corners, x).T
        z = np.minimum(self._elevation(lon, lat), -_AWASH)
        # The first cells mix land with sea, and show flats and bars that are not there.
        near = min(room, length)
        z = np.where(x < near, np.minimum(z, np.interp(near, x, z) * x / near), z)
        z[0] = 0.0
        inland = earth().inv(*way[0], *way[1])[0] + 180
        land = self._land(way[0], inland, step)
        heading = earth().inv(lon[-1], lat[-1], lon[-2], lat[-2])[0]
        lon, lat, x, z = np.hstack([land[:, ::-1], [lon, lat, x, z]])
        return SiteTransect(lon, lat, x, z, float(heading))

    def _land(self, shore: Floats, heading: float, step: float) -> Floats:
        """Rows of longitude, latitude, x and z, going inland to the highest ground on the way."""
        inland = step * np.arange(1, max(_INLAND / step, 4))
        lon, lat, _ = earth().fwd(*np.broadcast_arrays(*shore, heading, inland))
        z = self._elevation(lon, lat)
        ends = (z <= 0) | ~self.seabed.holds(*self.seabed.place(lon, lat))
        ends[1:] |= z[:-1] >= _HIGH_GROUND
        count = int(np.argmax(np.append(ends, True)))
        count = int(np.argmax(z[:count])) + 1 if count else 0
        return np.array([lon, lat, -inland, z])[:, :count]

    def _doubts(self, transect: SiteTransect, way: Floats, turn: float) -> Doubts:
        corners, cell = chainage(way), self.seabed.cell
        # The water's width, square to the way, at places along it.
        x = np.linspace(min(cell, corners[-1]), corners[-1], 24)
        lon, lat = along(way, corners, x).T
        ahead = earth().inv(*along(way, corners, x - 1).T, lon, lat)[0]
        aside = np.maximum(x, _INLET_CELLS * cell)[:, None] * np.linspace(0, 1, 33)[1:]
        width = np.zeros(len(x))
        for side in (-90, 90):
            rays = np.broadcast_arrays(lon[:, None], lat[:, None], ahead[:, None] + side, aside)
            dry = self._elevation(*earth().fwd(*rays)[:2]) >= 0
            width += np.min(aside, axis=1, where=dry, initial=np.inf)
        inlet = width < _INLET_CELLS * cell
        places = self.seabed.place(transect.lon[transect.shore :], transect.lat[transect.shore :])
        return Doubts(
            sheltered=bool(turn > _MOST_TURN or (width < x).any()),
            unresolved=bool(inlet.any() or corners[-1] < cell or transect.shore < _POINTS_A_CELL),
            at_edge=not self.seabed.holds(*places, _EDGE_CELLS).all(),
        )

    def _elevation(self, lon: Floats, lat: Floats) -> Floats:
        return self.seabed.sample(self.seabed.z, *self.seabed.place(lon, lat))
