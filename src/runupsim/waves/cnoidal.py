"""The cnoidal wave."""

from dataclasses import dataclass

import numpy as np

from ..core.models.roles import Sea
from ..core.models.sized_wave import PeriodicWave
from ..core.outputs import URSELL
from ..core.response import Response
from ..core.signals.periodic import Periodic
from ..core.signals.signal import Signal
from ..numerics.arrays import Floats
from ..theory.dispersion import cnoidal_shape


@dataclass(frozen=True, kw_only=True, eq=False)
class _Train(Periodic):
    decay: Floats
    amplitude: Floats

    def spectrum(self, window: Floats, count: int) -> Floats:
        n = np.arange(1, count)
        power = np.outer(self.decay, n)
        spectrum = np.zeros((len(self), count))
        spectrum[:, 1:] = self.amplitude[:, None] * n * np.exp(-power) / -np.expm1(-2 * power)
        return spectrum


class Cnoidal(PeriodicWave):
    """A cnoidal wave, H cn^2 less its mean, from nearly sinusoidal to nearly solitary."""

    name = "cnoidal"
    citation = "Synolakis and Deb, On the maximum runup of cnoidal waves, equations 9 and 16"
    validity = "Long waves, at any Ursell number."
    outputs = (URSELL,)

    def generate(self, sea: Sea) -> Signal:
        height, period, ursell = self.height_in(sea), self.period_in(sea), self._ursell(sea)
        shape = cnoidal_shape(ursell)
        return _Train(
            start=np.zeros(len(self)),
            end=period,
            bandwidth=(2 + 23 / shape.decay) * 2 * np.pi / period,
            period=period,
            crest=height * shape.crest,
            trough=height * (shape.crest - 1),
            decay=shape.decay,
            amplitude=16 / 3 * np.pi**2 * height / ursell,
        )

    def assess(self, signal: Signal, sea: Sea) -> Response:
        return Response(len(self), ursell_number=self._ursell(sea))

    def _ursell(self, sea: Sea) -> Floats:
        return self.height_in(sea) * (self.period_in(sea) * sea.celerity) ** 2 / sea.depth**3
