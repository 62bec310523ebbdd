"""How a wave that runs shoreward enters the dispersive equations, in unit depth and gravity.

Each function gives three rows: the level, the level of a shallow-water wave with the same Riemann
invariant, and the pressure beyond the hydrostatic.
"""

import numpy as np

from ..numerics.arrays import Floats
from .dispersion import ALPHA


def phase_speed(omega: Floats) -> Floats:
    """The equations' speed for a low wave of this angular frequency."""
    half = 0.5 * (1 - ALPHA * omega**2 / 3)
    return np.asarray(np.sqrt(half + np.sqrt(half**2 + (ALPHA - 1) * omega**2 / 3)))


def any_wave(levels: Floats, interval: float, periodic: bool) -> Floats:
    """Exact for low waves and for long ones, and to first order for both effects together."""
    count = len(levels) - 1
    # A pulse may end at another level than it began, so it is mirrored.
    cycle = levels[:-1] if periodic else np.concatenate([levels, levels[-2:0:-1]])
    omega = 2 * np.pi * np.fft.rfftfreq(len(cycle), interval)
    speed = phase_speed(omega)
    spectrum = np.fft.rfft(cycle) * np.exp(-((omega / 3) ** 8))  # nothing so short is modelled
    slower, pressure, rise = (
        np.fft.irfft(spectrum * factor, len(cycle))[np.arange(count + 1) % len(cycle)]
        for factor in (speed - 1, speed**2 - 1, 1j * omega)
    )
    depth = np.maximum(1 + levels, 0.1)
    alike = (np.sqrt(depth) + slower / (4 * depth)) ** 2 - 1
    return np.array([levels, alike, pressure - rise**2 / (3 * depth)])


def solitary_wave(levels: Floats, interval: float, height: float) -> Floats:
    """The equations' own solitary wave, in place of the sech^2 that `levels` holds.

    In the wave's frame, the squared slope obeys a linear equation in the level. It must vanish at
    both foot and crest, which gives the speed.
    """
    from scipy.optimize import brentq

    phase = np.linspace(10, 0, 1501)
    level = height / np.cosh(phase) ** 2
    depth, power = 1 + level, 2 - 4 / (3 * ALPHA)

    def squared_slope(speed: float) -> Floats:
        factor = 1 - ALPHA + ALPHA * speed**2 / depth**3
        rate = 6 * _steady_pressure(level, speed) * factor ** (power - 1) / depth**3
        areas = np.append(rate[0] * level[0], (rate[1:] + rate[:-1]) * np.diff(level)) / 2
        return np.asarray(np.cumsum(areas) / factor**power)

    speed = brentq(lambda speed: squared_slope(speed)[-1], 1, 1 + height, xtol=1e-15)
    slope = np.sqrt(np.abs(squared_slope(speed)))
    after = np.append(0, np.cumsum((2 * np.diff(level) / (slope[1:] + slope[:-1]))[::-1])) / speed
    time = interval * np.arange(len(levels))
    level = np.interp(np.abs(time - np.average(time, weights=levels)), after, level[::-1])
    root = 0.25 * speed * level / (1 + level) + 0.5 * (np.sqrt(1 + level) + 1)
    return np.array([level, root**2 - 1, _steady_pressure(level, speed)])


def _steady_pressure(level: Floats, speed: float) -> Floats:
    return level * (speed**2 / (1 + level) - 1 - level / 2)
