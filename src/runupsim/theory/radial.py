"""Linear long waves round an island, one azimuthal mode at a time, for unit gravity.

Each mode's level and flux, r h d(level)/dr, are carried outward over thin rings by a
fourth-order Magnus step, then matched to the incident and scattered waves at the toe.
"""

import cmath
import math

import numpy as np
import scipy

from ..numerics.arrays import Complexes, Floats
from ..numerics.kernels import helper, kernel

_GAUSS = 0.5 - math.sqrt(3) / 6


def modes(r: Floats, depth: Floats, omega: complex, stops: Floats) -> tuple[Complexes, Complexes]:
    """Level and flux, with a row for each radius in `stops` and a column a mode cos(n angle).

    The profile has unit depth at its toe, where the incident wave has unit level at the front.
    Beyond the toe the values are those of the scattered wave alone.
    """
    toe = r[-1]
    size = abs(omega) * toe
    n = np.arange(int(size + 3 * size ** (1 / 3)) + 6)
    inside = stops <= toe
    radii, row = np.unique(np.append(stops[inside], toe), return_inverse=True)
    state, scale = _integrate(r, depth, omega, len(n), radii)
    log_hankel, slope = _outgoing(omega * toe, len(n))
    incident = np.where(n, 2, 1) * (-1j) ** (n % 4) * np.exp(1j * omega * toe)
    weight = incident * (2j / np.pi) / (state[-1, 0] * slope - state[-1, 1])
    state *= (weight * np.exp(scale - scale[-1] - log_hankel))[:, None]
    found = np.empty((len(stops), 2, len(n)), dtype=np.complex128)
    found[inside] = state[row[:-1]]
    if not inside.all():
        scattered = state[-1, 0] - incident * scipy.special.jv(n, omega * toe)
        for i in np.flatnonzero(~inside):
            log_there, slope_there = _outgoing(omega * stops[i], len(n))
            found[i, 0] = scattered * np.exp(log_there - log_hankel)
            found[i, 1] = found[i, 0] * slope_there
    return found[:, 0], found[:, 1]


def _outgoing(z: complex, count: int) -> tuple[Complexes, Complexes]:
    """log H_n(z) and z H_n'(z) / H_n(z), from ratios, as H_n itself overflows."""
    return _recur(
        complex(z),
        complex(scipy.special.hankel1(0, z)),
        complex(scipy.special.hankel1(1, z)),
        count,
    )


@kernel
def _recur(z: complex, zeroth: complex, first: complex, count: int) -> tuple[Complexes, Complexes]:
    logs, slopes = np.empty(count, np.complex128), np.empty(count, np.complex128)
    log, ratio = cmath.log(zeroth), first / zeroth
    for n in range(count):
        logs[n], slopes[n] = log, n - z * ratio
        log += cmath.log(ratio)
        ratio = 2 * (n + 1) / z - 1 / ratio
    return logs, slopes


@kernel
def _integrate(
    r: Floats, depth: Floats, omega: complex, count: int, stops: Floats
) -> tuple[Complexes, Floats]:
    """Each mode's pair at the increasing `stops`, and the logarithm of the scale taken out."""
    kept = np.empty((len(stops), 2, count), dtype=np.complex128)
    scales = np.empty((len(stops), count))
    state, scale = np.zeros((4, count)), np.zeros(count)
    state[0] = 1
    here, stop, steps, square = r[0], 0, 0, omega * omega
    for i in range(len(r) - 1):
        if r[i + 1] == r[i]:
            continue
        tilt = (depth[i + 1] - depth[i]) / (r[i + 1] - r[i])
        while True:
            while stop < len(stops) and stops[stop] <= here:
                for n in range(count):
                    kept[stop, 0, n] = complex(state[0, n], state[1, n])
                    kept[stop, 1, n] = complex(state[2, n], state[3, n])
                    scales[stop, n] = scale[n]
                stop += 1
            if here >= r[i + 1]:
                break
            h = depth[i] + tilt * (here - r[i])
            end = min(r[i + 1], stops[stop])
            if h == 0:  # a beach: leave the singular shoreline along the bounded solution
                run = min(
                    end - here, 1e-3 / (abs(square) / tilt + count / here + 1 / (r[1] - r[0]))
                )
                level, flux = 1 - square * run / tilt, -square * here * run
                flux *= 1 - square * run / (2 * tilt) + run / (2 * here)
                state[0], state[1], state[2], state[3] = (
                    level.real,
                    level.imag,
                    flux.real,
                    flux.imag,
                )
            else:
                pace = max(abs(omega) / math.sqrt(h), max(count, 20) / here, 10 * abs(tilt) / h)
                run = min(end - here, 1 / pace)
                _ring(state, here, run, h, tilt, square)
            here = end if run == end - here else here + run
            steps += 1
            if steps % 64 == 0:
                for n in range(count):
                    size = abs(state[0, n]) + abs(state[1, n]) + abs(state[2, n]) + abs(state[3, n])
                    scale[n] += math.log(size)
                    for part in range(4):
                        state[part, n] /= size
    return kept, scales


@helper
def _ring(state: Floats, r: float, run: float, h: float, tilt: float, square: complex) -> None:
    r1, r2 = r + _GAUSS * run, r + (1 - _GAUSS) * run
    h1, h2 = h + tilt * (r1 - r), h + tilt * (r2 - r)
    ease1, ease2 = 1 / (r1 * h1), 1 / (r2 * h2)
    twist = math.sqrt(3) / 12 * run * run
    # The step's generator is [[c, b], [d, -c]], with c and d linear in n^2.
    b = 0.5 * run * (ease1 + ease2)
    c0, c1 = (
        -twist * square * (ease2 * r1 - ease1 * r2),
        twist * (ease2 * h1 / r1 - ease1 * h2 / r2),
    )
    d0, d1 = -0.5 * run * square * (r1 + r2), 0.5 * run * (h1 / r1 + h2 / r2)
    level_re, level_im, flux_re, flux_im = state[0], state[1], state[2], state[3]
    for n in range(len(level_re)):
        order = float(np.int32(n)) ** 2
        c, d = c0 + c1 * order, d0 + d1 * order
        z = c * c + b * d
        even = 1 + z * (1 / 2 + z * (1 / 24 + z * (1 / 720 + z * (1 / 40320 + z * (1 / 3628800)))))
        odd = 1 + z * (
            1 / 6 + z * (1 / 120 + z * (1 / 5040 + z * (1 / 362880 + z * (1 / 39916800))))
        )
        level, flux = complex(level_re[n], level_im[n]), complex(flux_re[n], flux_im[n])
        level, flux = (
            even * level + odd * (c * level + b * flux),
            even * flux + odd * (d * level - c * flux),
        )
        level_re[n], level_im[n], flux_re[n], flux_im[n] = (
            level.real,
            level.imag,
            flux.real,
            flux.imag,
        )
