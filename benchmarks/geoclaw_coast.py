"""GeoClaw 1D on any coast, with a wave sent in at the offshore end, on a mesh of its own.

It runs in metres with unit gravity, so its times are seconds times the root of g.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from . import geoclaw

_ROOT_G = 9.81**0.5
# The user's routines: still water, the incoming wave by its Riemann invariant, and the output.
_ROUTINES = """
module given
    real(8), allocatable :: wave(:), flux(:)
    real(8) :: interval, started, passed = 0, before = 0
    integer :: shore, crest
end module

subroutine qinit(meqn, mbc, mx, xlower, dx, q, maux, aux)
    use given
    use geoclaw_module, only: friction_forcing, friction_coefficient
    implicit real(8) (a-h, o-z)
    dimension q(meqn, 1-mbc:mx+mbc), aux(maux, 1-mbc:mx+mbc)
    open(77, file='wave.txt')
    read(77, *) friction_coefficient, shore, crest, interval, n
    allocate(wave(0:n-1), flux(mx))
    flux = 0
    read(77, *) wave
    friction_forcing = .true.
    q = 0
    q(1, shore:mx) = max(0d0, -aux(1, shore:mx))
    call cpu_time(started)
end subroutine

subroutine bc1(meqn, mbc, mx, xlower, dx, q, maux, aux, t, dt, mthbc)
    use given
    implicit real(8) (a-h, o-z)
    dimension q(meqn, 1-mbc:mx+mbc), aux(maux, 1-mbc:mx+mbc), mthbc(2)
    place = min(t / interval, size(wave) - 1.001d0)
    k = int(place)
    eta = wave(k) + (place - k) * (wave(k + 1) - wave(k))
    entering = 2 * sqrt(-aux(1, mx)) - 4 * sqrt(eta - aux(1, mx))
    leaving = q(2, mx) / q(1, mx) + 2 * sqrt(q(1, mx))
    q(:, 1-mbc:0) = 0
    q(1, mx+1:) = ((leaving - entering) / 4)**2
    q(2, mx+1:) = q(1, mx+1:) * (leaving + entering) / 2
    if (crest > 0) passed = passed + (t - before) * max(-q(2, crest), 0d0)
    flux = max(flux, q(2, 1:mx)**2 / max(q(1, 1:mx), 1d-6))
    before = t
end subroutine

subroutine out1(meqn, mbc, mx, xlower, dx, q, t, iframe, aux, maux, outaux)
    use given
    use grid_module, only: hmax
    implicit real(8) (a-h, o-z)
    dimension q(meqn, 1-mbc:mx+mbc), aux(maux, 1-mbc:mx+mbc)
    call cpu_time(ended)
    print *, 'RESULT', ended - started, passed, aux(1, 1:mx), hmax(1:mx), flux
    stop
end subroutine
"""


class Coast(NamedTuple):
    """In SI: x is seaward of the still shoreline, z above still water, and the wave a table."""

    x: np.ndarray
    z: np.ndarray
    manning: float
    time: np.ndarray
    level: np.ndarray
    period: float
    swash: float
    wet: float
    gauge: float
    crest: float | None


def edges(coast: Coast, fineness: float, least: float) -> np.ndarray:
    """Cells that follow the wave's length, and the bed's slope near the swash, and grow gently.

    At a fineness of 1, none is narrower than `least` times the depth plus the swash.
    """
    land = coast.x[0] if coast.z[0] < 2 * coast.swash else _contour(coast, 2 * coast.swash)
    x = np.sinh(np.linspace(*np.arcsinh(np.array([land, coast.x[-1]]) / 50), 200_001)) * 50
    z = np.interp(x, coast.x, coast.z)
    depth = np.maximum(-z, 0) + coast.swash
    width = np.sqrt(9.81 * depth) * coast.period / 400
    rise = depth / 10 / (np.abs(np.gradient(z, x)) + 1e-9)
    width = np.clip(rise, np.minimum(least * depth, width), width)
    from_land = np.minimum.accumulate(width - 0.05 * x) + 0.05 * x
    from_sea = np.minimum.accumulate((width + 0.05 * x)[::-1])[::-1] - 0.05 * x
    count = np.cumsum(np.gradient(x) / np.minimum(from_land, from_sea)) * fineness
    marks = np.interp([x[0], *[coast.crest] * (coast.crest is not None), 0, x[-1]], x, count)
    parts = [np.linspace(a, b, int(b - a) + 2)[1:] for a, b in pairwise(marks)]
    return np.interp(np.concatenate([marks[:1], *parts]), count, x)


def run(coast: Coast, fineness: float, least: float = 0.3) -> dict[str, float]:
    """The values that the solver also gives, by their names, with the cells and CPU seconds."""
    faces = edges(coast, fineness, least)
    shore = int(np.abs(faces).argmin())
    crest = 0 if coast.crest is None else int(np.abs(faces - coast.crest).argmin())
    bed = [*zip(coast.x, coast.z, strict=True), (2 * coast.x[-1], coast.z[-1])]
    time = (coast.time - coast.time[0]) * _ROOT_G
    files = geoclaw.inputs(faces, bed, time[-1], 0.1 * coast.wet, friction=True)
    files["wave.txt"] = [coast.manning * _ROOT_G, shore + 1, crest, time[1], len(time)]
    files["wave.txt"] += list(coast.level)
    seconds, passed, *rows = geoclaw.printed(geoclaw.executable("coast", _ROUTINES), files)
    z, depth, flux = np.reshape(rows, (3, -1))
    x, tip = 0.5 * (faces[1:] + faces[:-1]), int(np.argmax(depth > coast.wet))
    values = {
        "runup": max(z[tip:].max(), z[tip] + depth[tip]),
        "inundation_distance": -faces[tip],
        "overtopping_volume": passed,
    }
    for prefix, place in (("", 0), ("gauge_", coast.gauge)):
        values[f"{prefix}max_flow_depth"] = np.interp(place, x, depth)
        values[f"{prefix}max_momentum_flux"] = 9.81 * np.interp(place, x, flux)
    return values | {"cells": len(x), "seconds": seconds}


def _contour(coast: Coast, level: float) -> float:
    """Where the land last falls through a level."""
    i = int(np.argmax(coast.z < level))
    return float(np.interp(-level, -coast.z[i - 1 : i + 1], coast.x[i - 1 : i + 1]))
