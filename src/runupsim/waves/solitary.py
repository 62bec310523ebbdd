"""The solitary wave."""

import math
from dataclasses import dataclass

import numpy as np

from ..core.models.roles import Sea
from ..core.models.sized_wave import PulseWave
from ..core.signals.signal import Signal
from ..numerics.arrays import Floats
from ..numerics.kernels import kernel


def sech_squared(phase: Floats) -> Floats:
    decay: Floats = np.exp(-2 * np.abs(phase))
    return 4 * decay / (1 + decay) ** 2


@kernel
def sech_squared_spectrum(size: Floats, rate: Floats, window: Floats, count: int) -> Floats:
    """The Fourier coefficients of size sech^2(rate t), a row a case.

    They are 2 size / (rate window) times u / sinh(u), with u = pi omega / (2 rate).
    """
    spectrum, decay = np.empty((len(rate), count)), np.empty(count + 8)
    for case in range(len(rate)):
        step = math.pi**2 / (rate[case] * window[case])
        mean = 2 * size[case] / (rate[case] * window[case])
        # exp(-u) by products: eight at a time, so that none waits for the one before.
        decay[0], decay[1] = 1.0, math.exp(-step)
        for k in range(2, 9):
            decay[k] = decay[k - 1] * decay[1]
        eighth = decay[8]
        for k in range(count):
            decay[k + 8] = decay[k] * eighth
        for k in range(count):
            spectrum[case, k] = 2 * mean * step * np.int32(k) * decay[k] / (1 - decay[k] ** 2)
        spectrum[case, 0] = mean
    return spectrum


@dataclass(frozen=True, kw_only=True, eq=False)
class _Hump(Signal):
    rate: Floats

    def level(self, time: Floats) -> Floats:
        return self.crest[:, None] * sech_squared(self.rate[:, None] * time)

    def spectrum(self, window: Floats, count: int) -> Floats:
        return sech_squared_spectrum(self.crest, self.rate, window, count)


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
