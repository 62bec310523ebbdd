"""A rectangle of sea floor and land, and where its cells lie on the Earth."""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

import numpy as np

from ...numerics.arrays import Array, Bools, Floats

Bounds = tuple[float, float, float, float]
"""West, south, east and north, in degrees. East is the greater, and may pass 180."""
Window = tuple[slice, slice]
"""Rows, then columns."""


@cache
def earth() -> Any:
    """pyproj's geodesics on WGS 84."""
    from pyproj import Geod

    return Geod(ellps="WGS84")


@cache
def projection(crs: str) -> Any:
    """pyproj's transformer from longitude and latitude."""
    from pyproj import Transformer

    return Transformer.from_crs("EPSG:4326", crs, always_xy=True)


def near_longitude(lon: Any, middle: float) -> Any:
    """The same meridians, numbered within half a turn of `middle`."""
    return lon - 360 * np.round((lon - middle) / 360)


@dataclass(frozen=True, eq=False)
class Seabed:
    """Elevation `z[row, column]` in metres, at cell centres `x` and `y`, which both increase.

    They are longitude and latitude, unless `crs` names a projection.
    """

    x: Floats
    y: Floats
    z: Array
    crs: str | None = None

    def place(self, lon: Any, lat: Any) -> tuple[Floats, Floats]:
        """Points as a column and a row, with fractions. Those off the grid go on counting."""
        if self.crs:
            x, y = projection(self.crs).transform(lon, lat)
        else:
            x, y = near_longitude(np.asarray(lon), 0.5 * (self.x[0] + self.x[-1])), lat
        return _along(x, self.x, _counts(self.x)), _along(y, self.y, _counts(self.y))

    def lon_lat(self, column: Any, row: Any) -> tuple[Floats, Floats]:
        """The inverse of `place`."""
        x, y = _along(column, _counts(self.x), self.x), _along(row, _counts(self.y), self.y)
        x, y = (np.array(values) for values in np.broadcast_arrays(x, y))
        if self.crs:
            x, y = projection(self.crs).transform(x, y, direction="INVERSE")
        return np.asarray(x), np.asarray(y)

    def centres(self) -> tuple[Floats, Floats]:
        """The longitude and latitude of every cell."""
        return self.lon_lat(_counts(self.x), _counts(self.y)[:, None])

    def holds(self, column: Floats, row: Floats, margin: float = -0.5) -> Bools:
        """Which places lie `margin` cells or more inside the outermost centres."""
        inside = (column >= margin) & (column <= len(self.x) - 1 - margin)
        return inside & (row >= margin) & (row <= len(self.y) - 1 - margin)

    def sample(self, values: Array, column: Floats, row: Floats) -> Floats:
        """Bilinear values of an array that is shaped like `z`."""
        from scipy.ndimage import map_coordinates

        places = np.array(np.broadcast_arrays(row, column))
        return map_coordinates(values, places, np.float64, order=1, mode="nearest")

    def part(self, window: Window) -> "Seabed":
        rows, columns = window
        return replace(self, x=self.x[columns], y=self.y[rows], z=self.z[window])

    def sizes(self, column: Any, row: Any) -> tuple[Floats, Floats]:
        """The true width and height of the cells at some places, in metres."""
        across = earth().inv(*self.lon_lat(column - 0.5, row), *self.lon_lat(column + 0.5, row))
        along = earth().inv(*self.lon_lat(column, row - 0.5), *self.lon_lat(column, row + 0.5))
        return np.asarray(across[2]), np.asarray(along[2])

    def bearing(self, column: Any, row: Any) -> Floats:
        """The way that y grows at some places, in radians east of north."""
        ends = *self.lon_lat(column, row), *self.lon_lat(column, row + 0.5)
        return np.asarray(np.radians(earth().inv(*ends)[0]))

    @cached_property
    def cell(self) -> float:
        """The longer side of a usual cell, in metres."""
        return max(float(np.median(sizes)) for sizes in self.spacing)

    @cached_property
    def spacing(self) -> tuple[Floats, Floats]:
        """The width and the height of the cells of each row, in metres."""
        return self.sizes(0.5 * (len(self.x) - 1), _counts(self.y))

    @property
    def extent(self) -> str:
        names = ("x", "y") if self.crs else ("longitude", "latitude")
        spans = zip(names, (self.x, self.y), strict=True)
        return " and ".join(f"{name} {axis[0]:.7g} to {axis[-1]:.7g}" for name, axis in spans)


def _counts(axis: Floats) -> Floats:
    return np.arange(len(axis), dtype=np.float64)


def _along(points: Any, known: Floats, values: Floats) -> Floats:
    """Linear interpolation, continued beyond the ends."""
    first, last = ((values[i + 1] - values[i]) / (known[i + 1] - known[i]) for i in (0, -2))
    beyond = first * np.minimum(points - known[0], 0) + last * np.maximum(points - known[-1], 0)
    return np.asarray(np.interp(points, known, values) + beyond)
