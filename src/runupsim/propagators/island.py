"""The linear response of a round island."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..core.geometry import Geometry
from ..core.models.roles import Coast, Shoaling
from ..core.transfer import Transfer
from ..numerics.arrays import Array, Complexes, Floats
from ..theory.radial import modes

_MOST_MODES = 1500


@dataclass(frozen=True, kw_only=True, eq=False)
class _IslandTransfer(Transfer):
    tolerance: ClassVar[float] = 1e-3
    # Edge waves circle an island for ever, so no window would outlast them undamped.
    damping: ClassVar[float] = 5.0
    around: ClassVar[bool] = True

    @property
    def _crossing_time(self) -> Floats:
        geometry = self.geometry
        return (geometry.of_shape("radius") + 1) * geometry.length / geometry.celerity

    @property
    def echo_time(self) -> Floats:
        return 2 * self.geometry.travel_time + np.pi * self._crossing_time

    @property
    def highest_frequency(self) -> Floats:
        return _MOST_MODES / self._crossing_time

    def shore(self, case: int, omega: Array) -> Complexes:
        return np.asarray(self.shore_around(case, omega, np.zeros(1))[0])

    def shore_around(self, case: int, omega: Array, angles: Floats) -> Complexes:
        r, depth, scaled = self._scaled(case, omega)
        response = np.ones((len(angles), len(omega)), dtype=np.complex128)
        waves = np.empty((len(angles), 0))
        for i in np.argsort(-np.abs(scaled))[: np.count_nonzero(scaled)]:
            level = modes(r, depth, complex(scaled[i]), r[:1])[0][0]
            if waves.shape[1] < len(level):
                waves = np.cos(np.outer(np.radians(angles), np.arange(len(level))))
            response[:, i] = np.einsum("an,n->a", waves[:, : len(level)], level)
        return response

    def field(
        self, case: int, omega: Array, x: Floats, angle: float = 0.0
    ) -> tuple[Complexes, Complexes]:
        r, depth, scaled = self._scaled(case, omega)
        # The velocity is 0/0 at the shoreline itself, and smooth beside it.
        stops = r[0] + np.maximum(x / self.geometry.length[case], 1e-9)
        section = stops * np.interp(stops, r, depth)
        facing = np.cos(np.radians(angle))
        level = np.ones((len(x), len(omega)), dtype=np.complex128)
        velocity = np.zeros_like(level)
        for i in np.flatnonzero(scaled):
            levels, fluxes = modes(r, depth, complex(scaled[i]), stops)
            waves = np.cos(np.radians(angle) * np.arange(levels.shape[1]))
            plane = (stops > r[-1]) * np.exp(1j * scaled[i] * (r[-1] - stops * facing))
            level[:, i] = (levels * waves).sum(axis=1) + plane
            velocity[:, i] = (
                1j * (fluxes * waves).sum(axis=1) / (section * scaled[i]) + facing * plane
            )
        return level, velocity * self.geometry.celerity[case] / self.geometry.depth[case]

    def _scaled(self, case: int, omega: Array) -> tuple[Floats, Floats, Array]:
        geometry = self.geometry
        shape = geometry.shapes[geometry.shape[case]]
        x, depth = shape.wet
        return x + shape.radius, depth, omega * geometry.length[case] / geometry.celerity[case]


class IslandModes(Shoaling):
    """Linear long waves round an island, as azimuthal modes carried over rings."""

    name = "island"
    coasts = ("island",)
    citation = "Kanoglu and Synolakis, Long wave runup on coastal structures, equation 22"
    validity = "Low, long waves; up to 1,500 of the shortest wavelengths round the toe."

    def transfer(self, coast: Coast, geometry: Geometry) -> Transfer:
        return _IslandTransfer(geometry=geometry, group=geometry.shape)
