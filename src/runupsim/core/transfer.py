"""A coast's linear response, frequency by frequency."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..numerics.arrays import Array, Complexes, Floats, Ints
from .batch import Batch
from .geometry import Geometry


@dataclass(frozen=True, kw_only=True, eq=False)
class Transfer(Batch):
    """The response to a wave exp(-i omega t) of unit level at the offshore end.

    Cases with one `group` have the same `shore` as a function of omega times
    `geometry.travel_time`, so it is computed once for all of them.
    """

    geometry: Geometry
    group: Ints

    tolerance: ClassVar[float] = 1e-5
    """The accuracy to which the runup is to be synthesised."""
    damping: ClassVar[float] = 0.0
    """If above zero, pulses are damped by exp(-damping) over their window and omega is complex."""
    around: ClassVar[bool] = False
    """Whether the response varies with the angle round an island."""

    @property
    def echo_time(self) -> Floats:
        """The longest a pulse can leave the shoreline quiet before it comes back."""
        return 2 * self.geometry.travel_time

    @property
    def highest_frequency(self) -> Floats:
        """The angular frequency above which the response costs too much to compute."""
        return np.full(len(self.group), np.inf)

    def shore(self, case: int, omega: Array) -> Complexes:
        """The level at the still shoreline, for each angular frequency (zero included)."""
        raise NotImplementedError

    def shore_around(self, case: int, omega: Array, angles: Floats) -> Complexes:
        """`shore` with a row for each angle in degrees. Needed only if `around`."""
        raise NotImplementedError

    def field(
        self, case: int, omega: Array, x: Floats, angle: float = 0.0
    ) -> tuple[Complexes, Complexes]:
        """Level and landward velocity, with a row for each x >= 0, beyond the coast too.

        Needed only for series, gauges and snapshots.
        """
        raise NotImplementedError(f"{type(self).__name__} gives no levels away from the shoreline")
