"""The sine wave."""

from ..core.models.roles import Sea
from ..core.models.sized_wave import PeriodicWave
from ..core.signals.periodic import Harmonics
from ..core.signals.signal import Signal


class Sine(PeriodicWave):
    """A sine wave, (H / 2) sin(omega t)."""

    name = "sine"
    validity = "Low waves."

    def generate(self, sea: Sea) -> Signal:
        return Harmonics.of(self.period_in(sea), -0.5j * self.height_in(sea)[:, None])
