"""The surface of an elastic half-space over a rectangle that slips (Okada 1985)."""

import math
from functools import partial

import numpy as np

from ..numerics.arrays import Floats
from ..numerics.kernels import kernel

# mu / (lambda + mu), for equal Lame constants: a Poisson's ratio of a quarter.
_ELASTIC = 0.5
# A cosine of the dip below which the fault is vertical, and a share of a length that is nothing.
_VERTICAL = 1e-5
_NOTHING = 1e-12


def okada(
    x: Floats,
    y: Floats,
    depth: float,
    dip: float,
    length: float,
    width: float,
    slip: tuple[float, float, float],
) -> Floats:
    """The displacement along x, along y and up, stacked, in Okada's own frame.

    The bottom edge runs from x = 0 to `length` under y = 0, at `depth`, and the fault rises toward
    positive y. `dip` is in degrees. `slip` is along the strike, up the dip, and opening.
    """
    moved = np.zeros((3, x.size))
    fault = np.array([depth, math.radians(dip), length, width, *slip], dtype=np.float64)
    _add_corners(np.ravel(x).astype(np.float64), np.ravel(y).astype(np.float64), fault, moved)
    return moved.reshape(3, *x.shape)


@partial(kernel, fastmath=False)
def _add_corners(x: Floats, y: Floats, fault: Floats, moved: Floats) -> None:
    """Equations 25 to 30, summed over the four corners with Chinnery's signs."""
    depth, dip, length, width, strike_slip, dip_slip, opening = fault
    sin, cos = math.sin(dip), math.cos(dip)
    if abs(cos) < _VERTICAL:
        sin, cos = math.copysign(1.0, sin), 0.0
    for i in range(len(x)):
        p, q = y[i] * cos + depth * sin, y[i] * sin - depth * cos
        if abs(q) < _NOTHING * width:
            q = 0.0
        for corner in range(4):
            xi, eta = x[i] - length * (corner // 2), p - width * (corner % 2)
            weight = (1.0 if corner in (0, 3) else -1.0) / (2 * math.pi)
            y_bar, d_bar = eta * cos + q * sin, eta * sin - q * cos
            r = math.sqrt(xi * xi + eta * eta + q * q)
            r_d = r + d_bar
            angle = math.atan(xi * eta / (q * r)) if q else 0.0
            over_xi = 1 / (r * (r + xi)) if r + xi > _NOTHING * r else 0.0
            if r + eta > _NOTHING * r:
                over_eta, log_eta = 1 / (r * (r + eta)), math.log(r + eta)
            else:
                over_eta, log_eta = 0.0, -math.log(r - eta)
            if cos:
                flat = math.sqrt(xi * xi + q * q)
                rise = eta * (flat + q * cos) + flat * (r + flat) * sin
                i5 = 2 * _ELASTIC / cos * math.atan(rise / (xi * (r + flat) * cos)) if xi else 0.0
                i4 = _ELASTIC / cos * (math.log(r_d) - sin * log_eta)
                i3 = _ELASTIC * (y_bar / (cos * r_d) - log_eta) + sin / cos * i4
                i1 = -_ELASTIC * xi / (cos * r_d) - sin / cos * i5
            else:
                i5 = -_ELASTIC * xi * sin / r_d
                i4 = -_ELASTIC * q / r_d
                i3 = 0.5 * _ELASTIC * (eta / r_d + y_bar * q / r_d**2 - log_eta)
                i1 = -0.5 * _ELASTIC * xi * q / r_d**2
            i2 = -_ELASTIC * log_eta - i3
            a, b = q * over_eta, q * over_xi
            moved[0, i] += weight * (
                opening * (q * a - i3 * sin * sin)
                - strike_slip * (xi * a + angle + i1 * sin)
                - dip_slip * (q / r - i3 * sin * cos)
            )
            moved[1, i] += weight * (
                opening * (-d_bar * b - sin * (xi * a - angle) - i1 * sin * sin)
                - strike_slip * (y_bar * a + r * a * cos + i2 * sin)
                - dip_slip * (y_bar * b + cos * angle - i1 * sin * cos)
            )
            moved[2, i] += weight * (
                opening * (y_bar * b + cos * (xi * a - angle) - i5 * sin * sin)
                - strike_slip * (d_bar * a + r * a * sin + i4 * sin)
                - dip_slip * (d_bar * b + sin * angle - i5 * sin * cos)
            )
