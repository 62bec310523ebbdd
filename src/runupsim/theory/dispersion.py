"""Relations between a water wave's period, length and shape."""

from typing import NamedTuple

import numpy as np
import scipy

from ..numerics.arrays import Floats


def depth_wavenumber(frequency: Floats) -> Floats:
    """Solve k d tanh(k d) = frequency^2 for k d, with frequency = omega sqrt(d / g)."""
    square = frequency**2
    kd: Floats = square / np.sqrt(np.tanh(square))
    for _ in range(6):
        tanh = np.tanh(kd)
        kd = kd - (kd * tanh - square) / (tanh + kd * (1 - tanh**2))
    return kd


class CnoidalShape(NamedTuple):
    crest: Floats
    """The crest's height over the wave's height: (1 - E/K) / m."""
    decay: Floats
    """Minus the logarithm of the nome."""


def cnoidal_shape(ursell: Floats) -> CnoidalShape:
    """Solve 16 m K(m)^2 / 3 = ursell.

    The unknown is y = -log(1 - m), as m is 1 to machine precision above about 2,000.
    """
    low, high = np.full(len(ursell), -60.0), np.full(len(ursell), 30.0)
    for _ in range(56):
        middle = (low + high) / 2
        m, first = _parameter(np.exp(middle))
        over = 16 / 3 * m * first**2 > ursell
        low, high = np.where(over, low, middle), np.where(over, middle, high)
    m, first = _parameter(np.exp(low))
    crest = np.where(m < 1e-5, 0.5 + m / 16, (1 - scipy.special.ellipe(m) / first) / m)
    return CnoidalShape(crest, np.pi * scipy.special.ellipkm1(m) / first)


def _parameter(y: Floats) -> tuple[Floats, Floats]:
    first = np.where(
        y > 100, np.log(4) + y / 2, scipy.special.ellipkm1(np.exp(-np.minimum(y, 100)))
    )
    return -np.expm1(-y), first
