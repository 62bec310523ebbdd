"""Coordinate reference systems: where a map's coordinates lie, and what its heights are in."""

import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from importlib import import_module
from typing import Any

import numpy as np

from ..core.errors import InputError
from ..core.units import shown
from ..numerics.arrays import Floats


class Frame:
    """A coordinate reference system, as far as reading a file needs it."""

    def __init__(self, crs: Any) -> None:
        parts = crs.sub_crs_list or [crs]
        self._plane = parts[0].source_crs if parts[0].is_bound else parts[0]
        self._whole = parts[0]
        self.name: str = crs.name
        self.wkt: str = self._whole.to_wkt()
        """Its x and y, without its heights, as well-known text."""
        self.degrees: bool = self._plane.is_geographic
        self.on_earth: bool = self.degrees or self._plane.is_projected
        axes = [
            axis
            for part in parts
            for axis in (part.source_crs if part.is_bound else part).axis_info
        ]
        level = [axis for axis in axes if axis.direction not in ("up", "down")]
        self.unit: str = level[0].unit_name if level else "metre"
        self.metres: float = level[0].unit_conversion_factor if level else 1.0
        """The size of a unit of x and y, unless they are degrees."""
        upright = next((axis for axis in axes if axis.direction in ("up", "down")), None)
        self.vertical_unit: str = upright.unit_name if upright else ""
        self.vertical_metres: float | None = upright.unit_conversion_factor if upright else None
        self.positive: str | None = upright.direction if upright else None
        self._transformer: Any = None

    def from_degrees(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        """Its coordinates of places given on WGS84."""
        return self._transform(lon, lat, "FORWARD")

    def to_degrees(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        return self._transform(x, y, "INVERSE")

    def distortion(self, x: float, y: float) -> float:
        """The largest share by which a length on the map differs from that on the ground."""
        from pyproj import Geod

        step = 100 / self.metres
        lon, lat = self.to_degrees(np.array([x + step, x, x]), np.array([y, y, y + step]))
        return float(np.abs(np.divide(Geod(ellps="WGS84").line_lengths(lon, lat), 100) - 1).max())

    def _transform(self, x: Floats, y: Floats, direction: str) -> tuple[Floats, Floats]:
        from pyproj import Transformer

        with _offline(self.name):
            if self._transformer is None:
                self._transformer = Transformer.from_crs(4326, self._whole, always_xy=True)
            found: tuple[Floats, Floats] = self._transformer.transform(x, y, direction=direction)
        return found


@lru_cache(maxsize=8)
def read_frame(text: str) -> Frame:
    """From a code such as "EPSG:32654", well-known text or a PROJ string."""
    from pyproj import CRS

    with _offline(text):
        return Frame(CRS(re.sub(r"(?i)^\s*(?=\d+\s*$)", "EPSG:", text).strip()))


def frame_of_grid_mapping(attributes: Mapping[str, Any]) -> Frame:
    """From the attributes of a CF grid mapping."""
    from pyproj import CRS

    with _offline(str(attributes.get("grid_mapping_name", "the grid mapping"))):
        return Frame(CRS.from_cf(dict(attributes)))


@contextmanager
def _offline(name: str) -> Iterator[None]:
    """PROJ may be set to fetch the grids of a datum shift. Here it makes do with those it has."""
    from pyproj.exceptions import ProjError

    network: Any = import_module("pyproj.network")  # its type stubs leave out these two

    was = network.is_network_enabled()
    network.set_network_enabled(False)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (ProjError, KeyError, TypeError, ValueError):
        raise InputError(
            f'{shown(name)} is not a known projection. Write it as "EPSG:32654".'
        ) from None
    finally:
        network.set_network_enabled(was)
