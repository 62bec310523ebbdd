"""The ocean is linear, so an earthquake's wave at a site is the sum of its subfaults' waves."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.earth.displacement import Displacement
from ..core.earth.fault import Subfaults
from ..core.earth.seabed import Seabed
from ..core.earth.sites import Places
from ..core.errors import Status
from ..core.models.ocean_roles import Source
from ..numerics.arrays import Ints
from .handover import CALM, Handover
from .routes import travel_times

Handed = Handover | tuple[Status, str]
"""A case's wave, or why its ocean run failed."""


class OnSubfaults(Source):
    """A source whose cases differ only in how far the same subfaults slip."""

    @property
    def subfaults(self) -> Subfaults:
        raise NotImplementedError

    def slips(self) -> Any:
        """A SciPy sparse array of metres, with a row a case and a column a subfault."""
        raise NotImplementedError

    def unit(self, subfault: int) -> Source:
        """The source in which one subfault slips by a metre."""
        raise NotImplementedError

    def duration(self, seabed: Seabed, places: Places, gravity: float) -> float:
        """Long enough for the main wave of any subfault to reach every place, and for a calm."""
        fault, marked = self.subfaults, np.zeros_like(seabed.z)
        column, row = np.round(seabed.place(fault.lon, fault.lat)).astype(np.int64)
        marked[row.clip(0, len(seabed.y) - 1), column.clip(0, len(seabed.x) - 1)] = 1
        nearest = travel_times(seabed, [Displacement(marked)], places, gravity).max()
        ends = np.hypot(np.ptp(column) * np.mean(seabed.spacing[0]), np.ptp(row) * seabed.cell)
        speed = np.sqrt(gravity * max(-float(seabed.z[marked > 0].mean()), 500))
        return float(self.delay[0] + nearest + ends / speed + 2 * CALM)


@dataclass(frozen=True, eq=False)
class SiteWaves:
    """Some cases' waves, each a weighted sum of `parts`: its subfaults' or, with a weight of 1,
    that of its own ocean run."""

    parts: Sequence[Handed]
    weights: Any
    """A sparse array, with a row a case."""

    def of(self, cases: Ints) -> list[Handed]:
        return [self._sum(self.weights[[case]]) for case in cases]

    def _sum(self, row: Any) -> Handed:
        waves: list[Handover] = []
        for part in (self.parts[int(i)] for i in row.indices):
            if not isinstance(part, Handover):
                return part
            waves.append(part)
        count, shares = min(len(wave.level) for wave in waves), row.data / row.data.sum()
        return waves[0]._replace(
            level=row.data @ np.array([wave.level[:count] for wave in waves]),
            uplift=row.data @ [wave.uplift for wave in waves],
            spreading=shares @ [wave.spreading for wave in waves],
            late=bool(shares @ [wave.late for wave in waves] > 0.5),
        )
