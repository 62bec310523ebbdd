"""The linear response of a plane beach."""

from dataclasses import dataclass

import numpy as np

from ..core.geometry import Geometry
from ..core.models.roles import Coast, Shoaling
from ..core.transfer import Transfer
from ..numerics.arrays import Array, Complexes, Floats
from ..theory.segments import beach_pair, bessel_pair, flat_pair


@dataclass(frozen=True, kw_only=True, eq=False)
class _PlaneTransfer(Transfer):
    def shore(self, case: int, omega: Array) -> Complexes:
        j0, j1 = bessel_pair(omega * (2 * self.geometry.length[case] / self._celerity(case)))
        return np.asarray(2 / (j0 - 1j * j1), dtype=np.complex128)

    def field(
        self, case: int, omega: Array, x: Floats, angle: float = 0.0
    ) -> tuple[Complexes, Complexes]:
        length, depth = self.geometry.length[case], self.geometry.depth[case]
        celerity = self._celerity(case)
        scaled, along = omega * length / celerity, x[:, None] / length
        level, speed = beach_pair(scaled, 1.0, np.minimum(along, 1))
        level, speed = flat_pair(scaled, level, speed, np.maximum(along - 1, 0))
        shore = self.shore(case, omega)
        return level * shore, -1j * celerity / depth * speed * shore

    def _celerity(self, case: int) -> float:
        return float(np.sqrt(self.geometry.gravity * self.geometry.depth[case]))


class Keller(Shoaling):
    """Linear long waves on a plane beach, in closed form."""

    name = "keller"
    coasts = ("plane",)
    citation = "Keller and Keller (1964), as quoted by Synolakis and Deb, section 2.1"
    validity = "Waves longer than 20 depths and lower than a tenth of the depth at the toe."

    def transfer(self, coast: Coast, geometry: Geometry) -> Transfer:
        return _PlaneTransfer(geometry=geometry, group=geometry.shape)
