"""The Stokes wave."""

import numpy as np
from numpy.polynomial.polynomial import polyval

from ..core import flags
from ..core.models.parameters import Integer
from ..core.models.roles import Sea
from ..core.models.sized_wave import PeriodicWave
from ..core.outputs import URSELL
from ..core.response import Response
from ..core.signals.periodic import Harmonics
from ..core.signals.signal import Signal
from ..numerics.arrays import Floats
from ..theory.dispersion import depth_wavenumber

# Where the second harmonic puts a crest in the trough of a long wave.
_HIGHEST_URSELL = 8 * np.pi**2 / 3


class Stokes(PeriodicWave):
    """A Stokes wave of order 1 to 5, with the full dispersion relation and no mean current."""

    name = "stokes"
    citation = "Fenton (1985); coefficients checked against the package raschii 2.0"
    validity = "Ursell number below 26, and H/L below 0.142 tanh(k d)."
    outputs = (URSELL,)
    flags = (flags.FALSE_CRESTS, flags.OUTSIDE_RANGE)
    example = {"height": 0.01, "period": 8.0}

    order = Integer("order of the series", at_least=1, at_most=5, default=5)

    def generate(self, sea: Sea) -> Signal:
        relative = self.height_in(sea) / sea.depth
        kd, frequency = self._dispersion(sea)
        amplitudes = _harmonics(kd, kd * relative / 2, self.order) * (sea.depth / kd)[:, None]
        return Harmonics.of(2 * np.pi * sea.depth / (frequency * sea.celerity), amplitudes)

    def assess(self, signal: Signal, sea: Sea) -> Response:
        relative, kd = self.height_in(sea) / sea.depth, self._dispersion(sea)[0]
        ursell = relative * (2 * np.pi / kd) ** 2
        response = Response(len(self), ursell_number=ursell)
        response.flag(flags.FALSE_CRESTS, ursell > _HIGHEST_URSELL)
        response.flag(flags.OUTSIDE_RANGE, relative * kd / (2 * np.pi) > 0.142 * np.tanh(kd))
        return response

    def _dispersion(self, sea: Sea) -> tuple[Floats, Floats]:
        """k d and omega sqrt(d/g). Where the series has diverged, linear theory's stand in."""
        relative = self.height_in(sea) / sea.depth
        if "wavelength" in self.given:
            kd = 2 * np.pi * sea.depth / self.wavelength
            linear, series = _frequency(kd, relative, 1), _frequency(kd, relative, self.order)
            return kd, np.where(np.abs(series / linear - 1) < 0.3, series, linear)
        frequency = 2 * np.pi * sea.depth / (self.period * sea.celerity)
        kd = linear = depth_wavenumber(frequency)
        for _ in range(12):
            miss = _frequency(kd, relative, self.order) - frequency
            slope = (_frequency(kd * (1 + 1e-7), relative, self.order) - frequency - miss) / 1e-7
            kd = np.clip(kd * (1 - miss / slope), 0.6 * linear, 1.3 * linear)
        solved = np.abs(_frequency(kd, relative, self.order) / frequency - 1) < 1e-9
        return np.where(solved, kd, linear), frequency


def _sech_twice(kd: Floats) -> tuple[Floats, Floats]:
    """Fenton's S = sech(2 k d), and 1 - S without cancellation."""
    square = np.tanh(kd) ** 2
    return (1 - square) / (1 + square), 2 * square / (1 + square)


def _frequency(kd: Floats, relative_height: Floats, order: int) -> Floats:
    s, rest = _sech_twice(kd)
    square = (kd * relative_height / 2) ** 2
    speed = np.ones(len(kd))
    if order >= 3:
        speed += square * (2 + 7 * s**2) / (4 * rest**2)
    if order >= 5:
        speed += square**2 * polyval(s, (4, 32, -116, -400, -71, 146)) / (32 * rest**5)
    return np.sqrt(kd * np.tanh(kd)) * speed


def _harmonics(kd: Floats, steepness: Floats, order: int) -> Floats:
    """k times the amplitude of each cosine."""
    s, rest = _sech_twice(kd)
    coth, zero = 1 / np.tanh(kd), np.zeros(len(kd))
    fourth = coth / ((3 + 2 * s) * rest**4)
    fifth = 1 / ((3 + 2 * s) * (4 + s) * rest**6)
    b22 = coth * (1 + 2 * s) / (2 * rest)
    b31 = -3 * polyval(s, (1, 3, 3, 2)) / (8 * rest**3)
    b42 = fourth / 6 * polyval(s, (6, -26, -182, -204, -25, 26))
    b44 = fourth / 24 * polyval(s, (24, 92, 122, 66, 67, 34))
    b53 = fifth * 9 / 128 * polyval(s, (132, 17, -2216, -5897, -6292, -2687, 194, 467, 82))
    b55 = fifth * 5 / 384 * polyval(s, (300, 1579, 3176, 2949, 1188, 675, 1326, 827, 130))
    by_order = np.array(
        [
            [zero + 1, zero, zero, zero, zero],
            [zero, b22, zero, zero, zero],
            [b31, zero, -b31, zero, zero],
            [zero, b42, zero, b44, zero],
            [-b53 - b55, zero, b53, zero, b55],
        ]
    )
    return np.transpose(sum(by_order[i, :order] * steepness ** (i + 1) for i in range(order)))
