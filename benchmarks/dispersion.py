"""The dispersive solver's CPU time beside that of GeoClaw 1D with the same equations.

The case is a solitary wave of H/d 0.28 on a 1:19.85 beach with friction, to its runup. Each code
takes the coarsest mesh from which its crest, 10 depths out, is within 1% of its own fine-mesh
value, with and without its runup within 3%: GeoClaw's does not converge.
Lengths are in depths and gravity is 1.
"""

import math
import time
from collections.abc import Callable

import numpy as np

import runupsim

from . import geoclaw

TARGET = 10
_HEIGHT, _BEACH, _MANNING, _GAUGE, _END = 0.28, 19.85, 0.04, 10.0, 48.0
_RATE = math.sqrt(0.75 * _HEIGHT / (1 + _HEIGHT))
_START = math.acosh(math.sqrt(20)) / math.sqrt(0.75 * _HEIGHT)
_SOURCES = {
    "geoclaw/src/1d_classic/shallow": "claw_module.f90 utility_module.f90 geoclaw_module.f90 "
    "grid_module.f90 gauges_module.f90 topo_module.f90 claw1.f rp1_geoclaw.f90 bc1.f setaux.f90 "
    "setprob.f90 b4step1.f90",
    "geoclaw/src/1d_classic/bouss": "bouss_module.f90 claw1ez.f src1.f90 lapack_tridiag.f",
    "classic/src/1d": "driver.f90 inlinelimiter.f90 step1.f90 copyq1.f opendatafile.f",
    "riemann/src": "geoclaw_riemann_utils.f",
}
_ROUTINES = f"""
subroutine qinit(meqn, mbc, mx, xlower, dx, q, maux, aux)
    use grid_module, only: xcell
    use geoclaw_module, only: friction_forcing, friction_coefficient
    implicit real(8) (a-h, o-z)
    dimension q(meqn, 1-mbc:mx+mbc), aux(maux, 1-mbc:mx+mbc)
    common /clock/ started
    friction_forcing = .true.
    friction_coefficient = {_MANNING}d0
    do i = 1, mx
        eta = {_HEIGHT}d0 / cosh({_RATE}d0 * (xcell(i) - {_BEACH + _START}d0))**2
        q(1, i) = max(0d0, eta - aux(1, i))
        q(2, i) = -sqrt(1 + {_HEIGHT}d0) * min(eta, q(1, i))
    end do
    call cpu_time(started)
end subroutine

subroutine out1(meqn, mbc, mx, xlower, dx, q, t, iframe, aux, maux, outaux)
    use grid_module, only: hmax
    implicit real(8) (a-h, o-z)
    dimension q(meqn, 1-mbc:mx+mbc), aux(maux, 1-mbc:mx+mbc)
    common /clock/ started
    call cpu_time(ended)
    print *, 'RESULT', ended - started, aux(1, 1:mx), hmax(1:mx)
    stop
end subroutine
"""


def theirs(cells: float) -> tuple[float, float, float]:
    """The crest, the runup and the CPU seconds. Cells go as the root of the depth plus H."""
    x = np.linspace(-14, _BEACH + _START + 4 / _RATE, 20001)
    travel = np.cumsum((np.clip(x / _BEACH, 0, 1) + _HEIGHT) ** -0.5)
    edges = np.interp(np.linspace(travel[0], travel[-1], round(cells) + 1), travel, x)
    files = geoclaw.inputs(edges, [(-_BEACH, 1), (_BEACH, -1), (99, -1)], _END, 1e-4, friction=True)
    files["bouss.data"] = [2, _HEIGHT / 0.8]  # shallow water from the depth of breaking
    program = geoclaw.executable("dispersive", _ROUTINES, tuple(_SOURCES.items()))
    seconds, *rows = geoclaw.printed(program, files)
    bed, depth = np.reshape(rows, (2, -1))
    crest = np.interp(_GAUGE, 0.5 * (edges[1:] + edges[:-1]), bed + depth)
    return crest, (bed + depth)[np.argmax(depth > 1e-3)], seconds


def ours(resolution: float) -> tuple[float, float, float]:
    wave = runupsim.model("wave", "solitary")(height=_HEIGHT)
    coast = runupsim.model("coast", "plane")(depth=1, slope=1 / _BEACH, manning=_MANNING)
    solver = runupsim.model("shoreline", "boussinesq")(
        resolution=resolution, end_time=_END - _START
    )
    request, start = runupsim.Request(gauges=[_GAUGE], steps=2), time.process_time()
    result = runupsim.compute(wave, coast, shoreline=solver, gravity=1, request=request)
    crest = result["gauge_max_flow_depth"][0, 0] - _GAUGE / _BEACH
    return crest, result["runup"][0], time.process_time() - start


def _coarsest(name: str, run: Callable, fine: float, least: float, tolerances) -> float:
    """The CPU seconds on the coarsest mesh, in steps of 20%, that is accurate enough."""
    limit, size = np.array(run(fine)[:2]), fine / 2
    while size / 1.2 >= least and (np.abs(run(size / 1.2)[:2] / limit - 1) <= tolerances).all():
        size /= 1.2
    crest, runup, seconds = np.median([run(size) for _ in range(5)], axis=0)
    print(
        f"{name} {size:.4g}: crest {crest:.4f} and runup {runup:.3f}, against {limit[0]:.4f} and",
        f"{limit[1]:.3f} at {fine:g}; {seconds * 1e3:.0f} ms",
    )
    return seconds


def main() -> None:
    for label, tolerances in (("crest and runup", [0.01, 0.03]), ("crest alone", [0.01, np.inf])):
        try:
            ratio = _coarsest("GeoClaw, cells", theirs, 3200, 50, tolerances)
        except geoclaw.Unavailable as error:
            print(error)
            return
        ratio /= _coarsest("runupsim, resolution", ours, 6, 0.1, tolerances)
        print(f"For the {label}: {ratio:.1f} times as fast (target {TARGET})")
