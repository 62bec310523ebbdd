"""Long-wave runup in a narrow bay whose cross-section is z ~ |y|^m and whose axis is plane."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from runupsim import CaseError, Coast, Geometry, Number, Shoaling, Transfer, hookimpl

Array = NDArray[Any]


class Bay(Coast):
    """A U- or V-shaped bay with a plane axis, entered from a level channel of the same section."""

    name = "bay"
    kind = "bay"
    propagator = "bay"
    validity = "Bays much narrower than the wave is long. Levels are averages across the bay."
    example = {"depth": 1.0, "slope": "1:19.85", "exponent": 2.0}

    depth = Number("m", "depth on the axis at the mouth, below the datum", above=0)
    slope = Number("slope", "slope of the axis", above=0)
    exponent = Number("1", "m in z ~ |y|^m: 1 is a V, 2 a parabola, more a U", at_least=0.25)

    def geometry(self, gravity: float = 9.81) -> Geometry:
        depth = self.depth + self.water_level
        if (depth <= 0).any():
            raise CaseError("coast.water_level leaves the bay dry. Raise it.", depth <= 0)
        return Geometry.similar(depth / self.slope, depth, self.manning, gravity)


def _bessel(order: float, z: Array) -> Array:
    """Gamma(1 + order) (2/z)^order J(order, z), which is 1 at z = 0."""
    return np.asarray(scipy.special.hyp0f1(order + 1, -(z**2) / 4))


@dataclass(frozen=True, kw_only=True, eq=False)
class BayTransfer(Transfer):
    order: Array
    """1/m. The section's mean depth is the axis's over 1 + order, which slows the wave."""

    @property
    def echo_time(self) -> Array:
        return np.asarray(2 * self.geometry.travel_time * np.sqrt(1 + self.order))

    def shore(self, case: int, omega: Array) -> Array:
        level, speed = self._standing(case, omega, np.ones(1))
        return np.asarray(2 / (level - 1j * speed)[0])

    def field(self, case: int, omega: Array, x: Array, angle: float = 0.0) -> tuple[Array, Array]:
        length = self.geometry.length[case]
        level, speed = self._standing(case, omega, np.minimum(x / length, 1))
        celerity = self.geometry.celerity[case] / np.sqrt(1 + self.order[case])
        phase = np.outer(np.maximum(x - length, 0), omega / celerity)
        cos, sin, shore = np.cos(phase), np.sin(phase), self.shore(case, omega)
        velocity = -1j * self.geometry.gravity / celerity * (speed * cos + level * sin)
        return (level * cos - speed * sin) * shore, velocity * shore

    def _standing(self, case: int, omega: Array, along: Array) -> tuple[Array, Array]:
        """The level that is 1 at the head, and its slope over minus the mouth's wavenumber."""
        order = self.order[case]
        mouth = omega * self.geometry.travel_time[case] * np.sqrt(1 + order)
        z = np.outer(np.sqrt(along), mouth)
        return _bessel(order, z), mouth / (2 + 2 * order) * _bessel(order + 1, z)


class BayModes(Shoaling):
    """Linear long waves along a bay, in closed form."""

    name = "bay"
    coasts = ("bay",)
    validity = "Waves longer than 20 depths and lower than a tenth of the depth at the mouth."

    def transfer(self, coast: Coast, geometry: Geometry) -> Transfer:
        assert isinstance(coast, Bay)
        group = np.unique(coast.exponent, return_inverse=True)[1]
        return BayTransfer(geometry=geometry, group=group, order=1 / coast.exponent)


@hookimpl
def runupsim_coasts() -> list[type[Coast]]:
    return [Bay]


@hookimpl
def runupsim_propagators() -> list[type[Shoaling]]:
    return [BayModes]
