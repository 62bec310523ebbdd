"""Each kernel's cell updates a second, beside this machine's limits in arithmetic and memory."""

import inspect
import re
import time
import tracemalloc
from collections.abc import Callable
from functools import partial

import numba
import numpy as np

from runupsim.core.earth.displacement import Displacement
from runupsim.core.earth.seabed import Seabed
from runupsim.numerics.kernels import kernel
from runupsim.ocean.basin import Basin
from runupsim.solver import dispersion, finite_volume
from runupsim.solver.flume import Flume, Forcing
from runupsim.solver.mesh import lay_bed

# A cell of the ocean reads a level, two flows and two depths, and writes the first three.
_OCEAN_BYTES = 8 * 4


def _seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(4):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


@kernel
def _multiply_and_add(values, rounds):
    a, b = values.dtype.type(0.1), values.dtype.type(0.2)
    for _ in range(rounds):
        for i in range(len(values)):
            x = values[i]
            values[i] = ((((x * a + b) * x + a) * x + b) * x + a) * x + b


def _code(function, real=numba.float64) -> str:
    """A pass of the solver, compiled alone for a table of this type."""
    arrays = {"w": real[:, ::1], "d": numba.float64[:, ::1], "depth": numba.float64[::1]}
    given = inspect.signature(function.py_func).parameters.values()
    kinds = tuple(arrays.get(p.name, numba.int64 if p.annotation is int else real) for p in given)
    function.compile(kinds)
    return function.inspect_llvm(kinds)


def _operations(*passes) -> int:
    """Sums, products, quotients and comparisons for one cell: those of each loop's scalar form."""
    pattern = r"= f(?:add|sub|mul|div|cmp) [a-z ]*(?:double|float) "
    return sum(len(re.findall(pattern, _code(function))) for function in passes)


def vector_widths(real) -> dict[str, int]:
    """For each pass of the solver, the numbers that its compiled arithmetic takes at once."""
    pattern = r"= f(?:mul|add) [\w ]*<(\d+) x (?:double|float)>"
    return {
        function.__name__: max(map(int, re.findall(pattern, _code(function, real))), default=1)
        for function in finite_volume.VECTORISED
    }


def _solver_pace(**settings) -> float:
    """On 1,000 cells of a beach."""
    faces = np.linspace(0, 20, 1001)
    mesh = lay_bed(faces, faces[[0, -1]], np.array([0.0, -1.0]))
    wave = Forcing(0.01 * np.sin(np.linspace(0, 20, 200)), 0.0, 1.0)
    flume = Flume(mesh, -0.5 * (mesh.left + mesh.right), wave, wet=1e-4, deep=0.1, **settings)
    return flume.advance(1e9)[0].shape[1] * 1000 / _seconds(lambda: flume.advance(1e9))


def _ocean(side: int) -> tuple[float, float]:
    """The seconds and the peak bytes of 400 steps on a square of flat sea, set-up included."""
    axis = np.arange(side) / 240
    seabed = Seabed(axis, axis, np.full((side, side), -4000, dtype=np.float32))
    hump = Displacement(np.outer(*[np.exp(-(((axis - 1) / 0.2) ** 2))] * 2))

    def run() -> None:
        basin = Basin(seabed, [hump], (np.ones(1), np.ones(1)), 9.81, 0.01)
        basin.advance(399 * basin.step)

    seconds = _seconds(run)
    tracemalloc.start()
    run()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak


def main() -> None:
    limits = {}
    for single in (False, True):
        values = np.zeros(1024, np.float32 if single else np.float64)
        limits[single] = 10 * 1024 * 10**5 / _seconds(partial(_multiply_and_add, values, 10**5))
        print(f"Multiplying and adding {values.dtype}: {limits[single] / 1e9:.0f} G a second")
    fv = finite_volume
    plain = _operations(
        fv.find_levels, fv.reconstruct_deep, fv.find_fluxes, fv.move_water, fv.update
    )
    rough = plain + _operations(fv.apply_friction)
    for settings, count in (
        ({}, plain),
        ({"friction": 1e-3}, rough),
        ({"single": True}, plain),
        ({"single": True, "friction": 1e-3}, rough),
        ({"dispersive": True}, plain + _operations(dispersion._faces, dispersion._solve)),
    ):
        pace, limit = _solver_pace(**settings), limits["single" in settings]
        print(
            f"solver, {' and '.join(settings) or 'plain'}: {pace / 1e6:.0f} M updates a second, of",
            f"{count} operations each; {pace * count / limit:.0%} of that pace",
        )
    for real in (numba.float64, numba.float32):
        print(f"{real} to an instruction:", *(f"{k} {v};" for k, v in vector_widths(real).items()))
    runs = {side: _ocean(side) for side in (600, 1897)}
    for side, (seconds, _) in runs.items():
        pace, flat = 400 * side**2 / seconds, np.ones((2, 3 * side**2), dtype=np.float32)
        moved = 3 * flat[0].nbytes / _seconds(lambda flat=flat: np.add(*flat, out=flat[0]))
        print(
            f"ocean, {side} cells a side: {pace / 1e6:,.0f} M updates a second; it moves",
            f"{pace * _OCEAN_BYTES / moved:.0%} of the {moved / 1e9:.0f} GB/s of a sum of arrays",
        )
    times, sizes = np.divide(runs[1897], runs[600])
    print(f"Ten times the cells take {times:.1f} times the time and {sizes:.1f} times the memory")
