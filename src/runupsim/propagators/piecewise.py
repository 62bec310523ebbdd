"""The linear response of any piecewise-linear profile."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..core.geometry import Geometry
from ..core.models.roles import Coast, Shoaling
from ..core.profile import Profile
from ..core.transfer import Transfer
from ..numerics.arrays import Array, Complexes, Floats
from ..theory.segments import Segments, flat_pair


@lru_cache(maxsize=8)
def _whole(shape: Profile) -> Segments:
    return Segments(*shape.wet, shape.x[-1:])


@dataclass(frozen=True, kw_only=True, eq=False)
class _ProfileTransfer(Transfer):
    def shore(self, case: int, omega: Array) -> Complexes:
        geometry = self.geometry
        scaled = omega * geometry.length[case] / geometry.celerity[case]
        level, speed = _whole(geometry.shapes[geometry.shape[case]]).sweep(scaled)
        return np.asarray(2 / (level[0] - 1j * speed[0]))

    def field(
        self, case: int, omega: Array, x: Floats, angle: float = 0.0
    ) -> tuple[Complexes, Complexes]:
        geometry = self.geometry
        shape, celerity = geometry.shapes[geometry.shape[case]], geometry.celerity[case]
        scaled, along = omega * geometry.length[case] / celerity, x / geometry.length[case]
        nodes, depth = shape.wet
        end = nodes[-1]
        level, speed = Segments(nodes, depth, np.append(np.minimum(along, end), end)).sweep(scaled)
        shore = 2 / (level[-1] - 1j * speed[-1])
        level, speed = flat_pair(
            scaled, level[:-1], speed[:-1], np.maximum(along - end, 0)[:, None]
        )
        return level * shore, -1j * celerity / geometry.depth[case] * speed * shore


class Piecewise(Shoaling):
    """Linear long waves over slopes, flats, bars, steps and a wall, by 2x2 matrices."""

    name = "piecewise"
    coasts = ("plane", "profile")
    citation = "Kanoglu and Synolakis, Long wave runup on coastal structures, equations 1 to 21"
    validity = "Waves longer than 20 depths and lower than a tenth of the depth on any bar or wall."

    def transfer(self, coast: Coast, geometry: Geometry) -> Transfer:
        return _ProfileTransfer(geometry=geometry, group=geometry.shape)
