"""Parameters that waves share: a height, and a period or a wavelength."""

from typing import ClassVar

import numpy as np

from ...numerics.arrays import Floats
from .parameters import Number
from .roles import Sea, Wave


class SizedWave(Wave):
    """A wave whose height is given in metres or as a share of the depth."""

    one_of: ClassVar[tuple[tuple[str, ...], ...]] = (("height", "relative_height"),)

    height = Number("m", "height of the crest", default=None, above=0)
    relative_height = Number("1", "height over depth, H/d", default=None, above=0)

    def height_in(self, sea: Sea) -> Floats:
        return self.height if "height" in self.given else self.relative_height * sea.depth


class PulseWave(SizedWave):
    """A single wave whose width follows from its height, unless a period is given."""

    period = Number("s", "2 pi / gamma; frees the width from the height", default=None, above=0)

    def rate_in(self, sea: Sea, factor: float) -> Floats:
        """Gamma: factor times sqrt(g H) / d, or from the period."""
        if "period" in self.given:
            return 2 * np.pi / self.period
        return factor * np.sqrt(sea.gravity * self.height_in(sea)) / sea.depth


class PeriodicWave(SizedWave):
    """A wave that repeats for ever."""

    kind = "periodic"
    one_of = (*SizedWave.one_of, ("period", "wavelength"))
    example = {"height": 0.01, "period": 20.0}

    height = Number("m", "height from trough to crest", default=None, above=0)
    period = Number("s", "period", default=None, above=0)
    wavelength = Number("m", "wavelength where the wave is given", default=None, above=0)

    def period_in(self, sea: Sea) -> Floats:
        """The period, with a wavelength travelling at the long-wave speed."""
        return self.period if "period" in self.given else self.wavelength / sea.celerity
