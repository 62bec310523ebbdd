"""A sine wave steepened by shallow water."""

from dataclasses import dataclass

import numpy as np
from scipy.special import jv

from ..core.parameters import Number
from ..core.periodic import Periodic
from ..core.roles import Sea
from ..core.signal import Signal
from ..numerics.arrays import Complexes, Floats
from .sizes import PeriodicWave


@dataclass(frozen=True, kw_only=True, eq=False)
class _Steepened(Periodic):
    progress: Floats
    """The share of the way to breaking, 1 - s0/s."""

    def spectrum(self, window: Floats, count: int) -> Complexes:
        n = np.arange(1, count)
        progress, index = np.unique(np.maximum(self.progress, 1e-12), return_inverse=True)
        argument = np.outer(progress, n)
        spectrum = np.zeros((len(self), count), dtype=np.complex128)
        spectrum[:, 1:] = -1j * self.crest[:, None] * (jv(n, argument) / argument)[index]
        return spectrum


class RiemannWave(PeriodicWave):
    """A sine wave whose front has steepened by a given ratio."""

    name = "riemann"
    citation = "Didenkulova et al., Runup of nonlinear asymmetric waves, equations 33 and 34"
    validity = "Low waves, short of breaking."
    example = {"height": 0.01, "period": 120.0, "steepness_ratio": 2.0}
    cost = 1e-4

    steepness_ratio = Number("1", "the front's steepness over a sine wave's, s/s0", at_least=1)

    def generate(self, sea: Sea) -> Signal:
        amplitude, period = self.height_in(sea) / 2, self.period_in(sea)
        progress = 1 - 1 / self.steepness_ratio
        # Harmonic n falls off as exp(-decay n).
        root = np.sqrt(1 - np.maximum(progress, 1e-6) ** 2)
        decay = np.maximum(np.arctanh(root) - root, 1e-12)
        return _Steepened(
            start=np.zeros(len(self)),
            end=period,
            bandwidth=(2 + 18 / decay) * 2 * np.pi / period,
            period=period,
            crest=amplitude,
            trough=-amplitude,
            progress=progress,
        )
