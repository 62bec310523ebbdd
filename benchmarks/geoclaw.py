"""GeoClaw 1D on the reference case: a solitary wave of H/d 0.0185 on a 1:19.85 beach.

The source comes from the clawpack source distribution, is built on demand with gfortran in a cache
folder outside the repository, and is no dependency. The choices here are in GeoClaw's favour: full
optimisation, cells in proportion to the root of the depth, the least land and sea that hold the
wave, an end just after the runup, no output, and only the time stepping on the clock.
"""

import functools
import math
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

VERSION = "5.14.0"
HEIGHT, BEACH = 0.0185, 19.85
RATE = math.sqrt(0.75 * HEIGHT)
CREST = BEACH + math.acosh(math.sqrt(20)) / RATE
TOLERANCE = 0.01
# Lengths are in depths and gravity is 1. The runup comes at t = 55.
END_TIME, _LAND, _SEA = 58.0, -2.2, CREST + 3.5 / RATE
_DRY, _LIMITER = 1e-4, 4
# Cell widths go as the root of the depth plus a head, which sets their size on land. PLAIN is the
# runup, as one would choose unaided. BEST is the cheapest of a search on this one case.
PLAIN, BEST = 0.089, 0.005
_FLAGS = ("-O3", "-march=native", "-ffast-math", "-flto", "-cpp", "-w", "-std=legacy")

_SOURCES = {
    "geoclaw/src/1d_classic/shallow": "claw_module.f90 utility_module.f90 geoclaw_module.f90 "
    "grid_module.f90 gauges_module.f90 topo_module.f90 claw1ez.f claw1.f rp1_geoclaw.f90 bc1.f "
    "setaux.f90 setprob.f90 b4step1.f90 src1.f90",
    "classic/src/1d": "driver.f90 inlinelimiter.f90 step1.f90 copyq1.f opendatafile.f",
    "riemann/src": "geoclaw_riemann_utils.f",
}

# The two routines that a GeoClaw user supplies: the first state, and the output.
_CASE = f"""
subroutine qinit(meqn, mbc, mx, xlower, dx, q, maux, aux)
    use grid_module, only: xcell
    implicit real(8) (a-h, o-z)
    dimension q(meqn, 1-mbc:mx+mbc), aux(maux, 1-mbc:mx+mbc)
    common /clock/ started
    do i = 1, mx
        eta = {HEIGHT}d0 / cosh({RATE}d0 * (xcell(i) - {CREST}d0))**2
        q(1, i) = max(0d0, eta - aux(1, i))
        q(2, i) = -eta * q(1, i)
    end do
    call cpu_time(started)
end subroutine

subroutine out1(meqn, mbc, mx, xlower, dx, q, t, iframe, aux, maux, outaux)
    use grid_module, only: hmax
    use geoclaw_module, only: dry_tolerance
    implicit real(8) (a-h, o-z)
    dimension q(meqn, 1-mbc:mx+mbc), aux(maux, 1-mbc:mx+mbc)
    common /clock/ started
    call cpu_time(ended)
    i = findloc(hmax > dry_tolerance, .true., 1)
    print *, 'RESULT', aux(1, i) + hmax(i), ended - started
    stop
end subroutine
"""


class Unavailable(RuntimeError):
    """GeoClaw cannot be built here. The message says what is missing."""


class Result(NamedTuple):
    cells: int
    runup: float
    seconds: float


@functools.cache
def executable(name: str = "beach", routines: str = _CASE, sources: tuple = ()) -> Path:
    """GeoClaw, built with a user's routines. RUNUPSIM_CACHE names the folder; by default it is the
    user's cache."""
    home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    folder = Path(os.environ.get("RUNUPSIM_CACHE") or home / "runupsim").resolve() / "geoclaw"
    program, case = folder / name, folder / f"{name}.f90"
    text = f"! {VERSION} {' '.join(_FLAGS)}{routines}"
    if program.exists() and case.exists() and case.read_text() == text:
        return program
    if shutil.which("gfortran") is None:
        raise Unavailable(
            "GeoClaw is built with gfortran, which is not on the PATH. Install it "
            '("apt-get install gfortran" or "brew install gcc") and run the benchmark again.'
        )
    folder.mkdir(parents=True, exist_ok=True)
    places = dict(sources) or _SOURCES
    root = _unpack(folder, places)
    program.unlink(missing_ok=True)
    case.write_text(text)
    files = [root / place / name for place, names in places.items() for name in names.split()]
    files = [file for file in files if f"subroutine {file.stem}(" not in routines]
    _call(["gfortran", *_FLAGS, *map(str, files), case.name, "-o", program.name], folder)
    return program


def _unpack(folder: Path, sources: dict[str, str]) -> Path:
    name = f"clawpack-{VERSION}"
    archive = folder / f"{name}.tar.gz"
    if not archive.exists():
        print(f"Fetching {name} into {folder}. This takes a few minutes, once.", flush=True)
        pip = [sys.executable, "-m", "pip", "download", "--no-deps", "--no-binary", "clawpack"]
        _call([*pip, f"clawpack=={VERSION}"], folder)
    with tarfile.open(archive) as packed:
        places = tuple(f"{name}/{place}/" for place in sources)
        packed.extractall(folder, [m for m in packed if m.name.startswith(places)], filter="data")
    return folder / name


def _call(command: list[str], folder: Path) -> str:
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode:
        raise Unavailable(f"{' '.join(command[:4])} failed:\n{(done.stdout + done.stderr)[-2000:]}")
    return done.stdout


def inputs(edges, bed, end: float, dry: float, friction: bool = False) -> dict[str, list[object]]:
    """The input files for unit gravity, a value to a line in the order that GeoClaw reads them."""
    first_step = 0.5 * (edges[-1] - edges[-2])
    grid = [1, 0.0, 1.0, len(edges) - 1, 2, 2, 2, 0.0]
    output = [1, 1, end, "F", 1, "1 1", "0 0", "T"]
    steps = [first_step, 1e9, 1.0, 0.95, 10**8, "T"]
    method = [2, 0, int(friction), 2, "T", f"{_LIMITER} {_LIMITER}", 2, 1, 1]
    return {
        "claw.data": [*grid, *output, *steps, *method],
        "geoclaw.data": [1.0, 1025.0, 1.15, 101300.0, 6.4e6, 1, 0, 0.0, "", "F", "F", "", dry],
        "grid.data": [2, "'edges.txt'", "T", "F", "F"],
        "topo.data": [99999.0, 0, 1, "F", "'bed.txt'"],
        "dtopo.data": [0],
        "gauges.data": [0],
        "edges.txt": [len(edges), *edges],
        "bed.txt": [len(bed), *(f"{x} {z}" for x, z in bed)],
    }


def printed(program: Path, files: dict[str, list[object]]) -> list[float]:
    """Run a program on its input files: the numbers that it prints after RESULT."""
    with tempfile.TemporaryDirectory() as folder:
        for name, lines in files.items():
            first = "\n" if name.endswith(".data") else ""  # GeoClaw skips a first line
            Path(folder, name).write_text(first + "".join(f"{line}\n" for line in lines))
        text = _call([str(program)], Path(folder))
    if "RESULT" not in text:
        raise Unavailable(f"GeoClaw stopped early:\n{text[-2000:]}")
    return [float(word) for word in text.split("RESULT")[1].split()]


def run(cells: int, head: float, repeats: int = 1) -> Result:
    """The runup on this many cells, and the median CPU time of the stepping."""
    x = np.linspace(_LAND, _SEA, 20001)
    travel = np.cumsum((np.clip(x / BEACH, 0, 1) + head) ** -0.5)
    edges = np.interp(np.linspace(travel[0], travel[-1], cells + 1), travel, x)
    files = inputs(edges, [(-BEACH, 1), (BEACH, -1), (2 * _SEA, -1)], END_TIME, _DRY)
    runup, seconds = np.transpose([printed(executable(), files) for _ in range(repeats)])
    return Result(cells, float(runup[0]), float(np.median(seconds)))


@functools.cache
def converged() -> float:
    """GeoClaw's runup on a very fine mesh."""
    return run(2000, BEST).runup


@functools.cache
def coarsest(head: float) -> int:
    """The fewest cells, in steps of 10%, from which the runup stays within the tolerance."""
    cells = 800
    while abs(run(round(cells / 1.1), head).runup / converged() - 1) <= TOLERANCE:
        cells = round(cells / 1.1)
    return cells


def cpu_seconds_per_case(head: float = BEST) -> float:
    """GeoClaw's CPU time for the reference case at 1% accuracy. Raises `Unavailable`."""
    return run(coarsest(head), head, repeats=21).seconds
