"""Places on a coast, and the transect that stands for each."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Bools, Floats
from ..flags import Flag


class Places(NamedTuple):
    """Longitudes and latitudes, with a name for each or for none."""

    lon: Floats
    lat: Floats
    names: tuple[str, ...] = ()


NOWHERE = Places(np.empty(0), np.empty(0))


class SiteTransect(NamedTuple):
    """Points from the land to the sea. `x` is metres seaward of the shoreline, along the line."""

    lon: Floats
    lat: Floats
    x: Floats
    z: Floats
    heading: float
    """The way to the shore from the offshore end, in degrees from north."""

    @property
    def shore(self) -> int:
        """The position of the point on the shoreline."""
        return int(np.searchsorted(self.x, 0.0))


@dataclass(frozen=True, eq=False)
class Sites:
    places: Places
    transects: tuple[SiteTransect, ...]
    doubts: Mapping[Flag, Bools]

    def __len__(self) -> int:
        return len(self.transects)

    @property
    def shores(self) -> Places:
        return Places(*np.array([(t.lon[t.shore], t.lat[t.shore]) for t in self.transects]).T)

    @property
    def offshore_ends(self) -> Places:
        return Places(*np.array([(t.lon[-1], t.lat[-1]) for t in self.transects]).T)
