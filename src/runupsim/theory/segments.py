"""Linear long waves over a piecewise-linear bed, for unit gravity.

The level and its flux, h d(level)/dx, are carried seaward with one 2x2 matrix a segment. The
matrix is made of Bessel functions, which lose their digits on a nearly flat segment. So it is
summed as a power series in omega^2 where the segment is short against the wave, and from
Hankel's expansion where it is long. Segments are first split until the depth changes by a fifth
at most, which leaves no gap between the two ranges.
"""

import math

import numpy as np
import scipy

from ..numerics.arrays import Array, Floats, Ints
from ..numerics.kernels import helper, kernel

_DEPTH_RATIO = 1.2
_TERMS = 14
_WIDEST = 24
_INVERSE = 1.0 / np.arange(1, 2 * _TERMS + _WIDEST + 4)
_SHORT = 3.0
"""Radians across a segment up to which the power series serves."""


def _hankel_terms(order: int) -> Floats:
    k = np.arange(1, 8)
    terms = np.cumprod(np.append(1.0, (4 * order**2 - (2 * k - 1) ** 2) / (8 * k)))
    return np.asarray(terms * np.resize([1, 1, -1, -1], len(terms)))


_HANKEL = np.array([_hankel_terms(0), _hankel_terms(1)])


def bessel_pair(x: Floats) -> tuple[Floats, Floats]:
    return scipy.special.j0(x), scipy.special.j1(x)


def beach_pair(omega: Floats, slope: float, x: Array | float) -> tuple[Floats, Floats]:
    """The level that is 1 at the shoreline of a plane beach, and its -d/dx over omega."""
    phase = 2 * omega * np.sqrt(x / slope)
    j0, j1 = bessel_pair(phase)
    with np.errstate(invalid="ignore", divide="ignore"):
        ratio = np.where(phase > 1e-8, 2 * j1 / phase, 1.0)
    return j0, omega * ratio / slope


def flat_pair(omega: Floats, level: Floats, speed: Floats, x: Floats) -> tuple[Floats, Floats]:
    """Carry the pair of `beach_pair` a distance x over unit depth."""
    cos, sin = np.cos(omega * x), np.sin(omega * x)
    return level * cos - speed * sin, speed * cos + level * sin


class Segments:
    """A bed made ready for sweeps. It keeps the values at each of `stops`, which lie on it."""

    def __init__(self, x: Floats, depth: Floats, stops: Floats) -> None:
        self._slope = 0.0 if depth[0] > 0 else depth[1] / x[1]
        if self._slope:
            x, depth = x[1:], depth[1:]
        self._first, self._first_depth, self._stops = x[0], depth[0], stops
        self._stop_depth = np.interp(stops, x, depth)
        inner = stops[stops > x[0]]
        place = np.searchsorted(x, inner)
        share = (inner - x[place - 1]) / (x[place] - x[place - 1])
        between = depth[place - 1] + share * (depth[place] - depth[place - 1])
        order = np.argsort(inner)
        x = np.insert(x, place[order], inner[order])
        depth = np.insert(depth, place[order], between[order])
        self._x, self._depth = _split(x, depth)
        self._series = _power_series(self._x, self._depth)
        self._kept = np.searchsorted(self._x, stops)

    def sweep(self, omega: Floats) -> tuple[Floats, Floats]:
        """The pair of `beach_pair`, with a row a stop, for unit level at the shoreline."""
        order = np.argsort(omega, kind="stable")
        rising = omega[order]
        level, flux = np.ones(len(omega)), np.zeros(len(omega))
        if self._slope:
            level, speed = beach_pair(rising, self._slope, self._first)
            flux = -speed * rising * self._first_depth
        nodes, rows = np.unique(self._kept, return_inverse=True)
        kept = np.empty((2, len(nodes), len(omega)))
        _sweep(self._x, self._depth, self._series, rising, level, flux, nodes, kept)
        levels, speeds = np.empty((2, len(rows), len(omega)))
        levels[:, order], speeds[:, order] = kept[0][rows], kept[1][rows]
        speeds /= -np.where(omega > 0, omega, np.inf) * self._stop_depth[:, None]
        if self._slope:
            near = self._stops < self._first
            levels[near], speeds[near] = beach_pair(omega, self._slope, self._stops[near, None])
        return levels, speeds


def _split(x: Floats, depth: Floats) -> tuple[Floats, Floats]:
    run, growth = np.diff(x), np.log(depth[1:] / depth[:-1])
    parts = np.where(run > 0, np.abs(growth) // math.log(_DEPTH_RATIO), 0).astype(np.int64) + 1
    owner = np.repeat(np.arange(len(run)), parts)
    done = (np.arange(len(owner)) - np.repeat(np.cumsum(parts) - parts, parts)) / parts[owner]
    with np.errstate(invalid="ignore"):
        share = np.where(done > 0, np.expm1(growth[owner] * done) / np.expm1(growth[owner]), 0)
    return (
        np.append(x[owner] + share * run[owner], x[-1]),
        np.append(depth[owner] * np.exp(growth[owner] * done), depth[-1]),
    )


@kernel
def _power_series(x: Floats, depth: Floats) -> Floats:
    """Each segment's matrix as polynomials in omega^2, by repeated integration across it."""
    series, terms = np.zeros((len(x) - 1, 4, _TERMS)), np.empty(_WIDEST)
    for i in range(len(x) - 1):
        run = x[i + 1] - x[i]
        tilt = depth[i + 1] / depth[i] - 1
        if run == 0:
            continue
        width = min(_WIDEST, 2 + int(-35 / math.log(abs(tilt) + 1e-18)))
        for column in range(2):
            # `terms` holds a polynomial in the position across the segment, from power `lowest`.
            terms[:] = 0
            terms[0] = 1
            lowest = 0
            for k in range(_TERMS):
                if column == 1 or k > 0:
                    flux = level = carried = 0.0
                    for j in range(width):
                        flux += terms[j]
                        carried = terms[j] - tilt * carried
                        terms[j] = carried * _INVERSE[lowest + j]
                        level += terms[j]
                    lowest += 1
                else:
                    flux, level = 0.0, 1.0
                series[i, column, k] = level * (run / depth[i] if column else 1.0)
                series[i, 2 + column, k] = flux * (1.0 if column else depth[i] / run)
                for j in range(width):
                    terms[j] *= -_INVERSE[lowest + j]
                lowest += 1
    return series


@kernel
def _sweep(
    x: Floats,
    depth: Floats,
    series: Floats,
    omega: Floats,
    level: Floats,
    flux: Floats,
    nodes: Ints,
    kept: Floats,
) -> None:
    for first in range(0, len(omega), 1024):
        part = slice(first, first + 1024)
        block, levels, fluxes = omega[part], level[part], flux[part]
        stop = 0
        for i in range(nodes[-1] + 1):
            if i == nodes[stop]:
                for j in range(len(block)):
                    kept[0, stop, first + j], kept[1, stop, first + j] = levels[j], fluxes[j]
                stop += 1
            if stop == len(nodes) or x[i + 1] == x[i]:
                continue
            run = x[i + 1] - x[i]
            time = 2 * run / (math.sqrt(depth[i]) + math.sqrt(depth[i + 1]))
            short = len(block)
            while short and block[short - 1] * time > _SHORT:
                short -= 1
            _cross_short(series[i], run * run / depth[i], block[:short], levels, fluxes)
            for j in range(short, len(block)):
                levels[j], fluxes[j] = _cross_long(
                    run, depth[i], depth[i + 1], block[j], levels[j], fluxes[j]
                )


@helper
def _cross_short(series: Floats, scale: float, omega: Floats, level: Floats, flux: Floats) -> None:
    for j in range(len(omega)):
        z = scale * omega[j] * omega[j]
        a = b = c = d = 0.0
        for k in range(_TERMS):
            a = a * z + series[0, _TERMS - 1 - k]
            b = b * z + series[1, _TERMS - 1 - k]
            c = c * z + series[2, _TERMS - 1 - k]
            d = d * z + series[3, _TERMS - 1 - k]
        level[j], flux[j] = a * level[j] + b * flux[j], c * level[j] + d * flux[j]


@helper
def _hankel(order: int, t: float) -> complex:
    """Hankel's series in t = 1 / argument, without its phase and decay."""
    even = odd = 0.0
    for at in (6, 4, 2, 0):
        even, odd = even * t * t + _HANKEL[order, at], odd * t * t + _HANKEL[order, at + 1]
    return complex(even, t * odd)


@helper
def _cross_long(
    run: float, near: float, far: float, omega: float, level: float, flux: float
) -> tuple[float, float]:
    root_near, root_far = math.sqrt(near), math.sqrt(far)
    t = (far - near) / (2 * run * omega)
    phase = 2 * omega * run / (root_near + root_far)
    # The complex weight of the seaward-going solution whose real part matches at the near end.
    weight = level * _hankel(1, t / root_near).conjugate()
    weight -= 1j * (flux / (omega * root_near)) * _hankel(0, t / root_near).conjugate()
    weight *= complex(math.cos(phase), math.sin(phase)) * math.sqrt(root_near / root_far)
    return (
        (weight * _hankel(0, t / root_far)).real,
        -omega * root_far * (weight * _hankel(1, t / root_far)).imag,
    )
