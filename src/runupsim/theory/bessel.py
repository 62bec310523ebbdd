"""The Bessel functions J0 and J1. SciPy's take longer to import than a small study to run."""

import math

import numpy as np

from ..numerics.arrays import Floats
from ..numerics.jit import inlined, standalone

# From here, 18 terms of Hankel's series are right to rounding.
_FAR = 25.0


def _hankel_terms(order: int) -> Floats:
    k = np.arange(1, 18)
    terms = np.cumprod(np.append(1.0, (4 * order**2 - (2 * k - 1) ** 2) / (8 * k)))
    return np.asarray(terms * np.resize([1, 1, -1, -1], len(terms)))


_HANKEL = np.array([_hankel_terms(0), _hankel_terms(1)])


def bessel_pair(x: Floats) -> tuple[Floats, Floats]:
    """J0 and J1 of real x."""
    pair = np.empty((2, *x.shape))
    _fill(np.abs(x).ravel(), pair.reshape(2, -1))
    return pair[0], pair[1] * np.sign(x)


@inlined
def hankel(order: int, t: float, pairs: int) -> complex:
    """Hankel's series in t = 1 / argument, to `pairs` of terms, without its phase and decay."""
    even, odd = _HANKEL[order, 2 * pairs - 2], _HANKEL[order, 2 * pairs - 1]
    square = t * t
    for k in range(pairs - 1):
        at = 2 * (pairs - 2 - k)
        even, odd = even * square + _HANKEL[order, at], odd * square + _HANKEL[order, at + 1]
    return complex(even, t * odd)


@inlined
def _near(x: float) -> tuple[float, float]:
    """Miller's method: recur down from an order too high to matter; J0 + 2 J2 + ... is 1."""
    if x < 1e-4:
        return 1 - x * x / 4, x / 2 * (1 - x * x / 8)
    ratio, even, odd, total = 2 / x, 1.0, 0.0, 0.0
    order = 2 * int(0.5 * x + 3.2 * math.sqrt(x) + 5)
    while order:
        total += 2 * even
        odd = order * ratio * even - odd
        even = (order - 1) * ratio * odd - even
        order -= 2
    return even / (total + even), odd / (total + even)


@standalone
def _fill(x: Floats, pair: Floats) -> None:
    for i in range(len(x)):
        if x[i] < _FAR:
            pair[0, i], pair[1, i] = _near(x[i])
        else:
            t, cos, sin = 1 / x[i], math.cos(x[i]), math.sin(x[i])
            wave = math.sqrt(t / math.pi) * complex(cos + sin, sin - cos)
            pair[0, i], pair[1, i] = (wave * hankel(0, t, 9)).real, (wave * hankel(1, t, 9)).imag
