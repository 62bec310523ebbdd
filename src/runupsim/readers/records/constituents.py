"""The terms that still water is made of: the tide's constituents, the weather and a mean level."""

import numpy as np

from ...numerics.arrays import Floats

HOUR = 3600.0

_Lines = list[tuple[float, float]]
"""Speeds in degrees an hour, each with its usual size within its species."""
_Q1, _O1, _K1, _J1 = (13.3986609, 0.15), (13.9430356, 0.7), (15.0410686, 1.0), (15.5854433, 0.1)
_N2, _M2, _S2 = (28.4397295, 0.2), (28.9841042, 1.0), (30.0, 0.45)
_MU2, _L2 = (27.9682084, 0.05), (29.5284789, 0.05)


def _compound(first: _Lines, second: _Lines) -> _Lines:
    """The constituents that shallow water makes of two sets: M4 and MS4 of M2 and S2, and so on."""
    lines: dict[float, float] = {}
    for speed, size in first:
        for other, weight in second:
            key = round(speed + other, 4)
            lines[key] = lines.get(key, 0) + size * weight
    top = max(lines.values())
    return [(speed, size / top) for speed, size in lines.items() if size > 0.1 * top]


_SEMIDIURNAL = [_N2, _M2, _S2]
_QUARTER = _compound(_SEMIDIURNAL, _SEMIDIURNAL)
_SIXTH = _compound(_QUARTER, _SEMIDIURNAL)
# Each species, and the least and the most that it is likely to be of the two main ones together.
_SPECIES = (
    ([_Q1, _O1, _K1, _J1], 0.2, 1.0),
    ([*_SEMIDIURNAL, _MU2, _L2], 0.2, 1.0),
    (_compound(_SEMIDIURNAL, [_O1, _K1]), 0.002, 0.05),
    (_QUARTER, 0.007, 0.15),
    (_compound(_QUARTER, [_O1, _K1]), 0.0005, 0.01),
    (_SIXTH, 0.002, 0.05),
    (_compound(_SIXTH, _SEMIDIURNAL), 0.0007, 0.015),
)
_WEATHER = [(1.5, 1.0), (4.0, 0.6), (6.5, 0.3), (9.0, 0.15), (11.5, 0.1)]
_GROUPS = [*(lines for lines, *_ in _SPECIES), _WEATHER]
_SPEEDS = np.radians([speed for lines in _GROUPS for speed, _ in lines]) / HOUR
_SIZES = np.array([size for lines in _GROUPS for _, size in lines])

LEAST, MOST = np.array([limits for _, *limits in _SPECIES]).T
WEATHER, MEAN, STEP = range(len(_SPECIES), len(_SPECIES) + 3)
GROUP = np.array([*[n for n, lines in enumerate(_GROUPS) for _ in lines] * 2, MEAN, STEP])
"""Each term's group: a species of the tide, from zero, or one of the three above."""


def terms(time: Floats, variance: Floats | float = 0.0, step: Floats | float = 0.0) -> Floats:
    """A column a term, of its usual size. Each row is a mean over times of some `variance`."""
    phase = time[:, None] * _SPEEDS
    sizes = _SIZES * np.exp(-0.5 * np.multiply.outer(variance, _SPEEDS**2))
    even = np.ones(len(time))
    return np.column_stack([sizes * np.cos(phase), sizes * np.sin(phase), even, even * step])
