"""A profile cut from an elevation grid."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from ..core.errors import InputError
from ..core.models.parameters import Choice, File, Point, Text
from ..core.models.surveyed_coast import Surveyed, sea_is_last
from ..core.units import shown
from ..numerics.arrays import Bools, Floats
from ..readers.cache import cached
from ..readers.grids.grid import Grid
from ..readers.grids.netcdf_grid import read_netcdf_grid
from ..readers.grids.text_grid import read_text_grid
from ..readers.netcdf import is_netcdf
from ..readers.profiles.points import MOST_POINTS
from ..readers.settings import Length, about
from ..readers.text import read_text

_Projection = Callable[[Floats, Floats], tuple[Floats, Floats]]
_POINTS_A_CELL = 2


class Transect(Surveyed):
    """A profile cut from a GEBCO, ETOPO, ESRI or GeoClaw grid along a geodesic."""

    name = "transect"
    validity = (
        "A coast that is uniform alongshore, with the line square to it. A global grid's cells "
        "are too coarse to give the slope at the shoreline."
    )

    file = File("a NetCDF, ESRI ASCII or GeoClaw grid of elevation")
    start = Point(("lon", "lat"), "degree", "one end of the line, usually on land")
    end = Point(("lon", "lat"), "degree", "the other end")
    spacing = Length("distance between points; by default half a cell", default=None)
    variable = Text("the NetCDF variable, if there are several", default=None)
    positive = Choice(("up", "down"), "the sign of the values, if it is not plain", default=None)
    crs = Text('the projection of a grid that is not in degrees, as "EPSG:32654"', default=None)

    def setup(self) -> None:
        for name, (lon, lat) in (("start", self.start), ("end", self.end)):
            if abs(lat) > 90 or abs(lon) > 360:
                raise self.refuse(name, f"[{lon:g}, {lat:g}] is no place. Write [lon, lat].")
        if self.spacing is not None and self.spacing <= 0:
            raise self.refuse("spacing", "it must be above 0.")
        with about(self, "file"):
            if is_netcdf(self.file):
                grid = cached(read_netcdf_grid, self.file, self.variable)
            else:
                grid = cached(read_text_grid, self.file)
        positive = self.positive or grid.positive
        if positive is None:
            raise self.refuse(
                "file",
                f"{self.file.name} could hold depth or elevation. Set coast.positive = "
                '"up" if the sea bed is negative, or "down" if it is positive.',
            )
        x, z = self._cut(grid)
        z = z if positive == "up" else -z
        self.notes.append(
            f"{self.file.name}: {grid.description}, positive {positive}; {len(grid.x):,} by "
            f"{len(grid.y):,} cells over {grid.extent}"
        )
        seaward = sea_is_last(z)
        self.notes.append(
            f"{len(x):,} points {x[1]:,.5g} m apart along a geodesic of {x[-1]:,.0f} m; the sea "
            f"is at coast.{'start' if seaward is False else 'end'}"
        )
        if seaward is None or z.max() < 0:
            self.notes.append(
                f"warning: the line does not run plainly from land to sea: its ends are at "
                f"{z[0]:.4g} and {z[-1]:.4g} m. "
                + ("It meets no land, so a wall ends it." if z.max() < 0 else "Check the ends.")
            )
        self.adopt(x, z[::-1] if seaward is False else z)

    def _cut(self, grid: Grid) -> tuple[Floats, Floats]:
        project = self._projection(grid)
        length, lon, lat = self._line(65)
        if length < 1e-3:
            raise self.refuse("end", "it is the same place as coast.start.")
        column, row, inside = grid.places(*project(lon, lat))
        self._require(inside, lon, lat, grid)
        cells = 64 * np.median(np.hypot(np.diff(column), np.diff(row)))
        steps = length / self.spacing if self.spacing else max(_POINTS_A_CELL * cells, 8)
        if steps >= MOST_POINTS:
            raise self.refuse("spacing", f"the line would have over {MOST_POINTS:,} points.")
        count = max(int(np.ceil(steps - 1e-6)), 1) + 1
        _, lon, lat = self._line(count)
        places = project(lon, lat)
        self._require(grid.places(*places)[2], lon, lat, grid)
        with about(self, "file"):
            z = grid.sample(*places)
        if len(holes := np.flatnonzero(np.isnan(z))):
            raise self.refuse(
                "file",
                f"{self.file.name} has missing values on the line, first at "
                f"[{lon[holes[0]]:.6g}, {lat[holes[0]]:.6g}]. Move coast.start or coast.end, or "
                "fill the grid.",
            )
        return np.linspace(0, length, count), z

    def _line(self, count: int) -> tuple[float, Floats, Floats]:
        """The geodesic's length, and evenly spaced points on it."""
        from pyproj import Geod

        earth = Geod(ellps="WGS84")
        azimuth, _, length = earth.inv(*self.start, *self.end)
        lon, lat, heading = (np.full(count, value) for value in (*self.start, azimuth))
        lon, lat, _ = earth.fwd(lon, lat, heading, np.linspace(0, length, count))
        return length, lon, lat

    def _require(self, inside: Bools, lon: Floats, lat: Floats, grid: Grid) -> None:
        if inside.all():
            return
        covers = f"{self.file.name}, which covers {grid.extent}"
        for name, point, at in (("start", self.start, 0), ("end", self.end, -1)):
            if not inside[at]:
                raise self.refuse(
                    name, f"[{point[0]:g}, {point[1]:g}] is outside {covers}. Write [lon, lat]."
                )
        out = int(np.argmin(inside))
        raise self.refuse(
            "end",
            f"at [{lon[out]:.6g}, {lat[out]:.6g}] the geodesic bends out of {covers}. "
            "Keep the ends further from its edge.",
        )

    def _projection(self, grid: Grid) -> _Projection:
        """What takes longitude and latitude to the grid's own coordinates."""
        if grid.degrees:
            return lambda lon, lat: (lon, lat)
        beside = self.file.with_suffix(".prj")
        if self.crs is None and not beside.is_file():
            raise self.refuse(
                "file",
                f"{self.file.name} covers {grid.extent}, which are not degrees. Set coast.crs to "
                'its projection, as "EPSG:32654".',
            )
        if self.crs is None:
            self.files.append(beside)
        with about(self, "crs"):
            return _from_degrees(self.crs or read_text(beside))


@lru_cache(maxsize=4)
def _from_degrees(crs: str) -> _Projection:
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    try:
        return Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform
    except ProjError:
        raise InputError(
            f'{shown(crs)} is not a known projection. Write it as "EPSG:32654".'
        ) from None
