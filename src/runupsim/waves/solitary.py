"""The solitary wave."""

from dataclasses import dataclass

import numpy as np

from ..core.roles import Sea
from ..core.signal import Signal
from ..numerics.arrays import Floats
from .sizes import PulseWave


def sech_squared(phase: Floats) -> Floats:
    decay: Floats = np.exp(-2 * np.abs(phase))
    return 4 * decay / (1 + decay) ** 2


def sech_squared_spectrum(rate: Floats, window: Floats, count: int) -> tuple[Floats, Floats]:
    """u = pi omega / (2 rate) at each harmonic, and u / sinh(u).

    The Fourier coefficients of sech^2(rate t) are 2 / (rate window) times the latter.
    """
    u = np.outer(np.pi**2 / (rate * window), np.arange(count))
    shape = np.empty_like(u)
    shape[:, 0] = 1
    growth = np.exp(np.minimum(u[:, 1:], 700))
    growth -= 1 / growth
    np.divide(u[:, 1:], growth, out=shape[:, 1:])
    shape[:, 1:] *= 2
    return u, shape


@dataclass(frozen=True, kw_only=True, eq=False)
class _Hump(Signal):
    rate: Floats

    def level(self, time: Floats) -> Floats:
        return self.crest[:, None] * sech_squared(self.rate[:, None] * time)

    def spectrum(self, window: Floats, count: int) -> Floats:
        _, shape = sech_squared_spectrum(self.rate, window, count)
        shape *= (2 * self.crest / (self.rate * window))[:, None]
        return shape


class Solitary(PulseWave):
    """A solitary wave, H sech^2(gamma t), with gamma = sqrt(3 g H / 4) / d."""

    name = "solitary"
    citation = "Synolakis and Deb, On the maximum runup of cnoidal waves, equation 10"
    validity = "H/d below 0.78. A real tsunami is not a true solitary wave: give its period."
    example = {"height": 0.01}

    def generate(self, sea: Sea) -> Signal:
        rate = self.rate_in(sea, np.sqrt(0.75))
        # The level is 1e-8 of the crest at the ends; the spectrum is 2e-8 of its peak at the top.
        return _Hump(
            start=-10 / rate,
            end=10 / rate,
            bandwidth=14 * rate,
            period=2 * np.pi / rate,
            crest=self.height_in(sea),
            trough=np.zeros(len(self)),
            rate=rate,
        )
