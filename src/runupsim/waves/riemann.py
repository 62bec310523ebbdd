"""A sine wave steepened by shallow water."""

import math
from dataclasses import dataclass

import numpy as np

from ..core.models.parameters import Number
from ..core.models.roles import Sea
from ..core.models.sized_wave import PeriodicWave
from ..core.signals.signal import Signal
from ..numerics.arrays import Floats
from ..numerics.kernels import kernel


@dataclass(frozen=True, kw_only=True, eq=False)
class _Steepened(Signal):
    progress: Floats
    """The share of the way to breaking, 1 - s0/s."""

    def level(self, time: Floats) -> Floats:
        phase = 2 * np.pi * time / self.period[:, None]
        return self.crest[:, None] * _steepened_sine(phase, self.progress)


@kernel
def _steepened_sine(phase: Floats, progress: Floats) -> Floats:
    """sin(E), where E - p sin(E) = phase. Its harmonics are 2 J_n(n p) / (n p)."""
    level = np.empty(phase.shape)
    for case in range(len(progress)):
        p, angle, last, slope = progress[case], 0.0, 0.0, 1.0
        for i in range(phase.shape[1]):
            target = phase[case, i]
            # Newton's method from the last root, kept inside a bracket that closes on this one.
            low, high = target - p, target + p
            angle += (target - last) / slope
            for _ in range(60):
                if not low <= angle <= high:
                    angle = (low + high) / 2
                sine, cosine = math.sin(angle), math.cos(angle)
                miss, slope = angle - p * sine - target, 1 - p * cosine
                low, high = (low, angle) if miss > 0 else (angle, high)
                angle -= miss / slope
                if abs(miss) < 1e-6 * slope**1.5:
                    break
            level[case, i], last = sine - cosine * miss / slope, target
    return level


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
            periodic=True,
            progress=progress,
        )
