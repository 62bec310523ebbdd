"""The sine wave."""

from ..core.periodic import Harmonics
from ..core.roles import Sea
from ..core.signal import Signal
from .sizes import PeriodicWave


class Sine(PeriodicWave):
    """A sine wave, (H / 2) sin(omega t)."""

    name = "sine"
    validity = "Low waves."

    def generate(self, sea: Sea) -> Signal:
        return Harmonics.of(self.period_in(sea), -0.5j * self.height_in(sea)[:, None])
