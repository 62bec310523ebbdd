"""A profile cut from an elevation grid."""

from collections.abc import Callable

import numpy as np

from ..core.models.parameters import Choice, File, Point, Text
from ..core.models.surveyed_coast import Surveyed, sea_is_last
from ..numerics.arrays import Floats
from ..readers.grids.terrain import LOCAL, Terrain
from ..readers.profiles.points import MOST_POINTS
from ..readers.projections import read_frame
from ..readers.settings import Length, Unit, about

_Line = Callable[[int], tuple[Floats, Floats, Floats, Floats]]
"""Evenly spaced points: as the scenario gives places, and in the grid's own coordinates."""
_POINTS_A_CELL = 2
_FLATTEST = 2e-5
"""No coast is so flat, but a tank is if its metres are taken for degrees."""


class Transect(Surveyed):
    """A profile cut from an elevation grid along a geodesic."""

    name = "transect"
    validity = (
        "A coast that is uniform alongshore, with the line square to it. A global grid's cells "
        "are too coarse to give the slope at the shoreline."
    )

    file = File("a grid of elevation: NetCDF, GeoTIFF, ESRI, GeoClaw, Surfer or x, y, z")
    start = Point(("lon", "lat"), "degree", "one end, usually on land; x and y on a local grid")
    end = Point(("lon", "lat"), "degree", "the other end")
    spacing = Length("distance between points; by default half a cell", default=None)
    variable = Text("the NetCDF variable or the band, if there are several", default=None)
    positive = Choice(("up", "down"), "the sign of the values, if it is not plain", default=None)
    crs = Text('the projection, as "EPSG:32654" or "local", in place of the grid\'s', default=None)
    unit = Unit("the unit of the values, in place of the grid's", default=None)

    def setup(self) -> None:
        if self.spacing is not None and self.spacing <= 0:
            raise self.refuse("spacing", "it must be above 0.")
        if self.crs is not None and self.crs.lower() != LOCAL:
            with about(self, "crs"):
                read_frame(self.crs)
        with about(self, "file"):
            terrain = Terrain.open(self.file, self.variable, self.crs, self.unit)
        self.files += terrain.files
        self.notes += terrain.notes
        x, z = self._cut(terrain)
        z = self._upward(terrain, z)
        seaward = sea_is_last(z)
        self.notes.append(
            f"{len(x):,} points {x[1]:,.5g} m apart along a line of {x[-1]:,.6g} m; the sea "
            f"is at coast.{'start' if seaward is False else 'end'}"
        )
        if seaward is None or z.max() < 0:
            self.notes.append(
                f"warning: the line does not run plainly from land to sea: its ends are at "
                f"{z[0]:.4g} and {z[-1]:.4g} m. "
                + ("It meets no land, so a wall ends it." if z.max() < 0 else "Check the ends.")
            )
        guessed = terrain.degrees and not (terrain.frame or terrain.grid.axis_unit)
        if guessed and np.ptp(z) < _FLATTEST * x[-1]:
            self.notes.append(
                f"warning: {self.file.name} was taken to be in degrees, which makes the line "
                f'{x[-1] / 1000:,.0f} km long. If it is in metres, set coast.crs = "{LOCAL}".'
            )
        self.adopt(x, z[::-1] if seaward is False else z)

    def _upward(self, terrain: Terrain, z: Floats) -> Floats:
        positive, sure = (self.positive, True) if self.positive else terrain.sign(z)
        doubt = (
            f"{self.file.name} could hold depth or elevation. Set coast.positive = "
            '"up" if the sea bed is negative, or "down" if it is positive.'
        )
        if positive is None:
            raise self.refuse("file", doubt)
        z = z if positive == "up" else -z
        taken = f"positive {positive}, from {z.min():.4g} to {z.max():.4g} m along the line"
        self.notes.append(taken if sure else f"warning: {doubt} It was taken as {taken}.")
        return z

    def _cut(self, terrain: Terrain) -> tuple[Floats, Floats]:
        length, line = (
            self._geodesic(terrain) if self._in_degrees(terrain) else self._straight(terrain)
        )
        if length < 1e-3:
            raise self.refuse("end", "it is the same place as coast.start.")
        column, row = self._on_grid(terrain, *line(65))
        cells = 64 * np.median(np.hypot(np.diff(column), np.diff(row)))
        steps = length / self.spacing if self.spacing else max(_POINTS_A_CELL * cells, 8)
        if steps >= MOST_POINTS:
            raise self.refuse("spacing", f"the line would have over {MOST_POINTS:,} points.")
        count = max(int(np.ceil(steps - 1e-6)), 1) + 1
        east, north, x, y = line(count)
        self._on_grid(terrain, east, north, x, y)
        with about(self, "file"):
            z = terrain.sample(x, y)
        if len(holes := np.flatnonzero(np.isnan(z))):
            raise self.refuse(
                "file",
                f"{self.file.name} has missing values on the line, first at "
                f"[{east[holes[0]]:.7g}, {north[holes[0]]:.7g}]. Move coast.start or coast.end, "
                "or fill the grid. If it is not in metres, set coast.unit.",
            )
        return np.linspace(0, length, count), z

    def _in_degrees(self, terrain: Terrain) -> bool:
        """Whether the ends are longitude and latitude, and not the grid's own x and y."""
        x, y = np.transpose([self.start, self.end])
        could_be = (np.abs(x) <= 360) & (np.abs(y) <= 90)
        if terrain.degrees and not could_be.all():
            at = int(np.argmin(could_be))
            place = f"[{x[at]:g}, {y[at]:g}]"
            raise self.refuse(("start", "end")[at], f"{place} is no place. Write [lon, lat].")
        if terrain.on_earth or not could_be.all():
            return bool(could_be.all())
        column, row, inside = terrain.grid.places(x, y, False)
        drawn_on_it = inside.all() and np.hypot(np.ptp(column), np.ptp(row)) >= 2
        if self.crs is None and not (drawn_on_it and (terrain.grid.axis_unit or terrain.frame)):
            raise self.refuse(
                "file",
                f"{self.file.name} covers {terrain.grid.extent(False)}, which are not degrees. Set "
                f'coast.crs to its projection, as "EPSG:32654", or to "{LOCAL}" and give the ends '
                "as x and y.",
            )
        return False

    def _geodesic(self, terrain: Terrain) -> tuple[float, _Line]:
        from pyproj import Geod

        earth = Geod(ellps="WGS84")
        azimuth, _, length = earth.inv(*self.start, *self.end)

        def line(count: int) -> tuple[Floats, Floats, Floats, Floats]:
            lon, lat, heading = (np.full(count, value) for value in (*self.start, azimuth))
            lon, lat, _ = earth.fwd(lon, lat, heading, np.linspace(0, length, count))
            with about(self, "crs"):
                return lon, lat, *terrain.from_degrees(lon, lat)

        return length, line

    def _straight(self, terrain: Terrain) -> tuple[float, _Line]:
        """A line between ends that are in the grid's own coordinates."""

        def line(count: int) -> tuple[Floats, Floats, Floats, Floats]:
            x, y = np.linspace(self.start, self.end, count).T
            return x, y, x, y

        with about(self, "crs"):
            return terrain.length(*line(2)[:2]), line

    def _on_grid(
        self, terrain: Terrain, east: Floats, north: Floats, x: Floats, y: Floats
    ) -> tuple[Floats, Floats]:
        """The points, counted in cells. All must be on the grid."""
        column, row, inside = terrain.grid.places(x, y, terrain.degrees)
        if inside.all():
            return column, row
        covers = f"{self.file.name}, which covers {terrain.grid.extent(terrain.degrees)}"
        form = "[lon, lat]" if terrain.on_earth else "[x, y] as the grid has them"
        for name, point, at in (("start", self.start, 0), ("end", self.end, -1)):
            if not inside[at]:
                raise self.refuse(
                    name, f"[{point[0]:.7g}, {point[1]:.7g}] is outside {covers}. Write {form}."
                )
        out = int(np.argmin(inside))
        raise self.refuse(
            "end",
            f"at [{east[out]:.6g}, {north[out]:.6g}] the geodesic bends out of {covers}. "
            "Keep the ends further from its edge.",
        )
