"""A fault as rectangles that slip."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...numerics.arrays import Floats
from ..batch import Batch
from .seabed import Bounds, near_longitude

DEGREE = 6371e3 * np.pi / 180
"""Metres, on the sphere of mean radius, on which subfaults are laid out."""
RIGIDITY = 4e10
# The way from each point that a position may mean to the centroid: in lengths along the strike,
# in widths down the dip on the map, and in widths down the dip in depth.
REFERENCES = {
    "centroid": (0.0, 0.0, 0.0),
    "top_centre": (0.0, 0.5, 0.5),
    "top_corner": (0.5, 0.5, 0.5),
    "noaa": (0.0, -0.5, 0.5),
}
REFERENCE_WORDS = {
    "centroid": "the centroid",
    "top_centre": "the centre of the top edge",
    "top_corner": "the top corner at which the strike starts",
    "noaa": "the centre of the bottom edge, with the depth of the top",
}


def magnitude_of(moment: Any) -> Any:
    """Moment magnitude, from newton metres."""
    return (np.log10(moment) - 9.1) / 1.5


def moment_of(magnitude: Any) -> Any:
    return 10 ** (1.5 * magnitude + 9.1)


@dataclass(frozen=True, kw_only=True, eq=False)
class Subfaults(Batch):
    """Rectangles placed by their centroids, in metres, degrees and seconds.

    Each keeps one compass bearing, its strike, and dips to the right of it.
    A rake of 90 is a thrust.
    """

    lon: Floats
    lat: Floats
    depth: Floats
    length: Floats
    width: Floats
    strike: Floats
    dip: Floats
    rake: Floats
    slip: Floats
    rupture_time: Floats
    rise_time: Floats

    @classmethod
    def placed(cls, reference: str, **columns: Any) -> "Subfaults":
        """From positions and depths that mean one of `REFERENCES`. The times may be left out."""
        columns = {"rupture_time": 0.0, "rise_time": 0.0} | columns
        arrays = np.broadcast_arrays(*(np.atleast_1d(v).astype(float) for v in columns.values()))
        return cls(**dict(zip(columns, arrays, strict=True))).shifted(*REFERENCES[reference])

    def shifted(self, along: Any, across: Any, down: Any) -> "Subfaults":
        """Moved within their planes, by the shares that `REFERENCES` describes."""
        dip = np.radians(self.dip)
        ahead, right = along * self.length, across * self.width * np.cos(dip)
        way = (ahead + 1j * right) * np.exp(1j * np.radians(self.strike))  # north, and i times east
        lat = self.lat + way.real / DEGREE
        lon = self.lon + way.imag / (DEGREE * np.cos(np.radians(0.5 * (lat + self.lat))))
        depth = self.depth + down * self.width * np.sin(dip)
        return replace(self, lon=near_longitude(lon, self.lon[0]), lat=lat, depth=depth)

    def __len__(self) -> int:
        return len(self.lon)

    @property
    def top(self) -> Floats:
        """The depth of each top edge."""
        return np.asarray(self.depth - 0.5 * self.width * np.sin(np.radians(self.dip)))

    def underground(self) -> "Subfaults":
        """Without the parts that stand above the surface."""
        lost = np.maximum(-self.top, 0) / np.maximum(2 * (self.depth - self.top), 1e-9)
        return replace(self.shifted(0.0, lost / 2, lost / 2), width=self.width * (1 - lost))

    @property
    def potency(self) -> float:
        """Area times slip, which the rigidity makes a moment."""
        return float(np.sum(self.length * self.width * np.abs(self.slip)))

    def corners(self) -> tuple[Floats, Floats]:
        """Longitudes and latitudes, with a row for each of the four corners."""
        moved = [self.shifted(a, b, b) for a in (-0.5, 0.5) for b in (-0.5, 0.5)]
        return np.array([part.lon for part in moved]), np.array([part.lat for part in moved])

    @property
    def bounds(self) -> Bounds:
        lon, lat = self.corners()
        return float(lon.min()), float(lat.min()), float(lon.max()), float(lat.max())
