"""The N-wave."""

from dataclasses import dataclass

import numpy as np

from ..core.models.parameters import Choice, Number
from ..core.models.roles import Sea
from ..core.models.sized_wave import PulseWave
from ..core.signals.signal import Signal
from ..numerics.arrays import Complexes, Floats
from .solitary import sech_squared, sech_squared_spectrum


@dataclass(frozen=True, kw_only=True, eq=False)
class _Dipole(Signal):
    """sech^2(x) (even + odd x + isosceles tanh x), with x = rate t."""

    rate: Floats
    even: Floats
    odd: Floats
    isosceles: Floats

    def level(self, time: Floats) -> Floats:
        x = self.rate[:, None] * time
        factor = self.even[:, None] + self.odd[:, None] * x + self.isosceles[:, None] * np.tanh(x)
        return np.asarray(factor * sech_squared(x))

    def spectrum(self, window: Floats, count: int) -> Complexes:
        u = np.outer(np.pi**2 / (self.rate * window), np.arange(count))
        sine = self.isosceles[:, None] * u / np.pi
        if self.odd.any():
            sine[:, 1:] += self.odd[:, None] * np.pi / 2 * (1 / np.tanh(u[:, 1:]) - 1 / u[:, 1:])
        shape = sech_squared_spectrum(np.ones(len(self)), self.rate, window, count)
        return np.asarray(shape * (self.even[:, None] - 1j * sine))


def _unequal(ratio: Floats) -> tuple[Floats, Floats]:
    """The x0 that gives (x - x0) sech^2(x) this trough over crest, and that crest."""

    def peak(x0: Floats) -> tuple[Floats, Floats]:
        """The peak's height, and minus the rate of its logarithm with x0."""
        # It lies where x - 1 / (2 tanh x) = x0. Newton's method climbs there from below.
        x = 0.25 / (np.abs(x0) + 1)
        for _ in range(10):
            x = x - (x - 0.5 / np.tanh(x) - x0) / (1 + 0.5 / np.sinh(x) ** 2)
        return (x - x0) * sech_squared(x), 2 * np.tanh(x)

    x0 = np.log(ratio) / 3
    for _ in range(5):
        (crest, crest_rate), (trough, trough_rate) = peak(x0), peak(-x0)
        x0 = x0 - np.log(trough / (crest * ratio)) / (crest_rate + trough_rate)
    return x0, peak(x0)[0]


class NWave(PulseWave):
    """An N-wave: a trough and a crest, (3 sqrt(3) / 2) H tanh(gamma t) sech^2(gamma t)."""

    name = "n_wave"
    citation = "Tadepalli and Synolakis (1994), as cited by Kanoglu and Synolakis"
    validity = (
        "Low waves. A trough_ratio other than 1 uses (t - t0) sech^2(gamma t), which is a little "
        "wider, so results step slightly at 1."
    )
    example = {"height": 0.002}

    leading = Choice(("trough", "crest"), "which comes first", default="trough")
    trough_ratio = Number(
        "1", "trough's depth over the crest", default=1, at_least=0.01, at_most=100
    )

    def generate(self, sea: Sea) -> Signal:
        height, rate = self.height_in(sea), self.rate_in(sea, 1.5 * 0.75**0.25)
        sign = 1.0 if self.leading == "trough" else -1.0
        equal = self.trough_ratio == 1
        ratios, index = np.unique(self.trough_ratio, return_inverse=True)
        x0, crest = (values[index] for values in _unequal(ratios))
        size = np.where(equal, 0, height / crest)
        return _Dipole(
            start=-12 / rate,
            end=12 / rate,
            bandwidth=15.5 * rate,
            period=2 * np.pi / rate,
            crest=height,
            trough=-height * self.trough_ratio,
            rate=rate,
            even=-size * x0,
            odd=sign * size,
            isosceles=np.where(equal, sign * 1.5 * np.sqrt(3) * height, 0),
        )
