"""Whole studies, from command to NetCDF: CPU time against baselines, cores, and memory."""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
import psutil
from scipy.integrate import quad
from scipy.optimize import minimize_scalar
from scipy.special import j0, j1

from . import geoclaw

_ROUNDS = 3
RELEASED = "a83be71"
_PROGRAM = ("-m", "runupsim")
LOOPING = """
import sys, runupsim, runupsim.cli

class Looping(runupsim.Shoreline):
    name, outputs = "looping", (runupsim.Output("runup", "m", "runup"),)

    def respond(self, arrival):
        runup = [sum(h / k for k in range(1, 250_000)) for h in arrival.signal.crest.tolist()]
        return runupsim.Response(len(arrival), runup=runup)

runupsim_shorelines = runupsim.hookimpl(lambda: [Looping])
runupsim.register(sys.modules[__name__])
sys.exit(runupsim.cli.main())
"""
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
CATALOGUE = """
wave = { model = "solitary" }
coast = { model = "plane", depth = 1 }
cases = { file = "events.csv" }
hazard = { rate = "rate", return_periods = [500] }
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
    """Of the command and its workers."""


def start(
    folder: Path, scenario: str, workers: int, program: tuple[str, ...] = _PROGRAM
) -> subprocess.Popen:
    (folder / "s.toml").write_text(scenario)
    arguments = [sys.executable, *program, "run", "s.toml", f"--workers={workers}"]
    # As installed, the package has its bytecode.
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    return subprocess.Popen(arguments, cwd=folder, stdout=subprocess.DEVNULL, env=environment)


def finish(process: subprocess.Popen) -> None:
    if process.wait():
        sys.exit("The study failed.")


def command(
    folder: Path, scenario: str, workers: int, program: tuple[str, ...] = _PROGRAM
) -> Usage:
    began, before = time.perf_counter(), os.times()
    finish(start(folder, scenario, workers, program))
    wall, after = time.perf_counter() - began, os.times()
    return Usage(wall, sum(after[2:4]) - sum(before[2:4]))


def peak_megabytes(folder: Path, scenario: str) -> float:
    """The resident memory of the command and two workers, added up, shared pages and all."""
    process, peak = start(folder, scenario, 2), 0
    while process.poll() is None:
        with suppress(psutil.Error):
            parent = psutil.Process(process.pid)
            peak = max(peak, sum(p.memory_info().rss for p in [parent, *parent.children()]))
        time.sleep(0.02)
    finish(process)
    return peak / 1e6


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
    scenario = TRANSECTS.format(grid=grid.as_posix())
    used = [command(folder, scenario, 2) for _ in range(2)][-1]  # the first may compile
    print(f"1,000 waves on 100 transects off Tohoku: {used.cpu / 1e5 * 1e3:.2f} ms of CPU a case")


def _gain(folder: Path, name: str, scenario: str, program: tuple[str, ...] = _PROGRAM) -> None:
    """Print what a second core gains."""
    rounds = [[command(folder, scenario, n, program) for n in (1, 2)] for _ in range(_ROUNDS)]
    one, two = (Usage(*np.median(runs, axis=0)) for runs in zip(*rounds, strict=True))
    print(
        f"{name}: {one.wall:.1f} s on one core, {two.wall:.1f} s on two;",
        f"{one.wall / two.wall:.2f} times, and by round",
        *(f"{a.wall / b.wall:.2f}" for a, b in rounds),
    )


def _cpu_a_case(folder: Path, program: tuple[str, ...]) -> float:
    """Microseconds, on one core, less the start-up that a hundred cases take too."""
    few, many = (command(folder, PLANES.format(count=n), 1, program).cpu for n in (100, 10**6))
    return many - few


def _cost(folder: Path) -> None:
    few = statistics.median(command(folder, PLANES.format(count=100), 2).wall for _ in range(5))
    print(f"A hundred cases take {few:.2f} s")
    programs = [_PROGRAM]
    if released := released_program(folder):
        programs.append(released)
        command(folder, PLANES.format(count=100), 1, released)  # compiles
    ours, *old = np.median([[_cpu_a_case(folder, p) for p in programs] for _ in range(5)], axis=0)
    print(f"CPU a case, start-up aside: {ours:.1f} microseconds")
    for theirs in old:
        print(f"    that is {ours / theirs:.2f} times the {theirs:.1f} of commit {RELEASED}")
    for baseline, seconds in _baselines().items():
        print(f"    {baseline}: {seconds * 1e3:.1f} ms, {seconds * 1e6 / ours:,.0f} times as much")


def released_program(folder: Path) -> tuple[str, ...] | None:
    """How to run the first release, from this repository's history."""
    archive = ["git", "archive", "-o", str(folder / "released.zip"), RELEASED, "src"]
    if subprocess.run(archive, cwd=Path(__file__).parents[1], check=False).returncode:
        return None
    shutil.unpack_archive(folder / "released.zip", folder)
    start = "import sys; sys.path.insert(0, 'src'); from runupsim.cli import main; sys.exit(main())"
    return "-c", start


def _cores(folder: Path) -> None:
    _gain(folder, "A million cases of theory", PLANES.format(count=10**6))
    solver = 'shoreline = { model = "shallow_water", resolution = 2 }'
    command(folder, solver + PLANES.format(count=2), 1)  # compiles
    _gain(folder, "500 cases of the solver", solver + PLANES.format(count=500))
    (folder / "looping.py").write_text(LOOPING)
    looping = 'shoreline = { model = "looping" }' + PLANES.format(count=2000)
    _gain(folder, "2,000 cases of a plugin that loops in Python", looping, ("looping.py",))


def _catalogue(folder: Path, count: int) -> str:
    """The same kind of study from a table, in which each event has a name and a rate."""
    random = np.random.default_rng(0)
    with (folder / "events.csv").open("w") as file:
        file.write("name,wave.height,coast.slope,rate\n")
        for first in range(0, count, 10**5):
            draws = np.exp(random.uniform(np.log([0.002, 0.02]), np.log([0.04, 0.1]), (10**5, 2)))
            for i, (height, slope) in enumerate(draws.tolist(), first):
                file.write(f"event{i},{height:.6g},{slope:.6g},{0.1 / count:g}\n")
    return CATALOGUE


def _memory(folder: Path) -> None:
    studies = {
        "a sample": lambda count: PLANES.format(count=count) + HAZARD,
        "a table": lambda count: _catalogue(folder, count),
    }
    for name, study in studies.items():
        small, large = (peak_megabytes(folder, study(10**power)) for power in (6, 7))
        print(
            f"Peak memory, for {name} with hazard: {small:.0f} MB at a million cases,",
            f"{large:.0f} MB at ten million ({large / small:.2f} times)",
        )


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        command(folder, PLANES.format(count=10**5), 1)  # compiles the kernels, if need be
        _cost(folder)
        _cores(folder)
        _transects(folder)
        _memory(folder)
