"""Whole studies, from command to NetCDF: CPU time against baselines, cores, and memory."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.integrate import quad
from scipy.optimize import minimize_scalar
from scipy.special import j0, j1

from . import geoclaw

PLANES = """
wave = {{ model = "solitary" }}
coast = {{ model = "plane", depth = 1 }}
[sample]
count = {count}
method = "random"
"wave.height" = {{ distribution = "log_uniform", low = 0.002, high = 0.04 }}
"coast.slope" = {{ distribution = "log_uniform", low = "1:50", high = "1:10" }}
"""
HAZARD = """[hazard]
rate = 0.1
return_periods = [500]
"""
TRANSECTS = """
wave = {{ model = "solitary" }}
coast = {{ model = "transect", file = "{grid}", spacing = 300 }}
cases = {{ file = "ends.csv" }}
[grid]
"wave.height" = {{ from = 0.1, to = 3, count = 25 }}
"wave.period" = {{ from = "5 min", to = "60 min", count = 40, spacing = "log" }}
"""


class Usage(NamedTuple):
    wall: float
    cpu: float
    megabytes: float


def command(folder: Path, scenario: str, workers: int) -> Usage:
    (folder / "s.toml").write_text(scenario)
    arguments = [sys.executable, "-m", "runupsim", "run", "s.toml", "--workers", str(workers)]
    # As installed, the package has its bytecode.
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    start = time.perf_counter()
    process = subprocess.Popen(arguments, cwd=folder, stdout=subprocess.DEVNULL, env=environment)
    _, status, usage = os.wait4(process.pid, 0)
    wall = time.perf_counter() - start
    if status:
        sys.exit("The study failed.")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    return Usage(wall, usage.ru_utime + usage.ru_stime, peak)


def quadrature_runup(height: float, cot: float) -> float:
    """The runup integral as a one-off script would do it, in units of depth and gravity."""
    gamma = np.sqrt(0.75 * height)

    def integrand(w: float, t: float) -> float:
        response = 2 * np.exp(-1j * w * t) / (j0(2 * w * cot) - 1j * j1(2 * w * cot))
        return 4 / 3 * w / np.sinh(np.pi * w / (2 * gamma)) * response.real

    def depression(t: float) -> float:
        return -quad(integrand, 0, 14 * gamma, (t,), epsabs=1e-6 * height, limit=500)[0]

    return -minimize_scalar(depression, bounds=(2 * cot - 2 / gamma, 2 * cot + 1 / gamma)).fun


def _baselines() -> dict[str, float]:
    draws = np.exp(
        np.random.default_rng(0).uniform(np.log([0.002, 10]), np.log([0.04, 50]), (100, 2))
    )
    start = time.process_time()
    for height, cot in draws:
        quadrature_runup(height, cot)
    found = {"SciPy quadrature, runup alone": (time.process_time() - start) / len(draws)}
    try:
        found["GeoClaw, plain mesh"] = geoclaw.cpu_seconds_per_case(geoclaw.PLAIN)
        found["GeoClaw, tuned mesh"] = geoclaw.cpu_seconds_per_case(geoclaw.BEST)
    except geoclaw.Unavailable as error:
        print(error)
    return found


def _transects(folder: Path) -> None:
    if "RUNUPSIM_DATA" not in os.environ:
        print("Transects are skipped: RUNUPSIM_DATA is not set.")
        return
    grid = Path(os.environ["RUNUPSIM_DATA"], "grids/etopo1min139E147E34N41N.asc").resolve()
    rows = [f"140.3,{lat:.4f},142.2,{lat:.4f}" for lat in np.linspace(36.4, 38.1, 100)]
    header = "coast.start.lon,coast.start.lat,coast.end.lon,coast.end.lat"
    (folder / "ends.csv").write_text("\n".join([header, *rows]))
    used = command(folder, TRANSECTS.format(grid=grid.as_posix()), 2)
    print(f"1,000 waves on 100 transects off Tohoku: {used.cpu / 1e5 * 1e3:.2f} ms of CPU a case")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        command(folder, PLANES.format(count=100), 1)  # compiles the kernels, if need be
        pairs = [[command(folder, PLANES.format(count=10**6), n) for n in (1, 2)] for _ in range(5)]
        one, two = (
            Usage(*map(statistics.median, zip(*runs, strict=True)))
            for runs in zip(*pairs, strict=True)
        )
        print(f"A million cases: {one.wall:.1f} s on one core, {two.wall:.1f} s on two")
        print(
            f"    two cores give {one.wall / two.wall:.2f} times one (medians); pair by pair:",
            *(f"{a.wall / b.wall:.2f}" for a, b in pairs),
        )
        start = command(folder, PLANES.format(count=100), 1).wall
        ratio = (one.wall - start) / (two.wall - start)
        print(f"    start-up takes {start:.1f} s; without it, two cores give {ratio:.2f} times one")
        print(f"    CPU a case: {one.cpu:.1f} microseconds on one core, {two.cpu:.1f} on two")
        for baseline, seconds in _baselines().items():
            print(
                f"    {baseline}: {seconds * 1e3:.1f} ms a case,",
                f"{seconds * 1e6 / one.cpu:,.0f} times as much",
            )
        _transects(folder)
        small, large = (command(folder, PLANES.format(count=10**p) + HAZARD, 2) for p in (6, 7))
        print(
            f"Peak memory, with hazard: {small.megabytes:.0f} MB at a million cases,",
            f"{large.megabytes:.0f} MB at "
            f"ten million ({large.megabytes / small.megabytes:.2f} times), in {large.wall:.0f} s",
        )
