"""Two hours of Tohoku at about 200 sites, against GeoClaw 2D; and the ocean's kernel."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import runupsim
from runupsim.numerics.kernels import kernel
from runupsim.ocean.basin import Basin
from runupsim.scenario.document import as_toml, plain
from runupsim.scenario.plan_reader import read_plan
from validation.earthquakes import first_crest, scenario

from . import geoclaw, geoclaw_2d

DURATION = 7200.0
# GeoClaw runs for this share of the time, as its steps on a fixed grid all cost about the same.
_SHARE = 1 / 3


@kernel
def _plain_loop(level, east, north, push_x, push_y, per_area, steps):
    """The same equations as one would first write them: no open edges, places or maps."""
    rows, columns = level.shape
    for _ in range(steps):
        for j in range(rows):
            for i in range(columns):
                outflow = east[j, i + 1] - east[j, i] + north[j + 1, i] - north[j, i]
                level[j, i] -= per_area[j] * outflow
        for j in range(1, rows):
            for i in range(1, columns):
                east[j, i] -= push_x[j, i] * (level[j, i] - level[j, i - 1])
                north[j, i] -= push_y[j, i] * (level[j, i] - level[j - 1, i])


def _kernel(crossing, sources) -> None:
    seabed, ours, plains = crossing.seabed, [], []
    for _ in range(6):  # the first compiles
        basin = Basin(seabed, sources, seabed.place(*crossing.stations()[0][:2]), 9.81, 0.01)
        began = time.process_time()
        basin.advance(DURATION)
        ours.append(seabed.z.size * DURATION / basin.step / (time.process_time() - began))
        began = time.process_time()
        _plain_loop(*basin.water[:3], *basin.known[:3], 1000)
        plains.append(basin.water.level.size * 1000 / (time.process_time() - began))
    own, other = statistics.median(ours[1:]), statistics.median(plains[1:])
    print(
        f"the kernel, with its edges, sites and maps: {own / 1e6:,.0f} M cell updates a second, "
        f"{own / other:.2f} times a plain compiled loop's"
    )


def command(folder: Path, study: dict, cache: str = ""):
    """The CPU seconds and peak megabytes of the command on one worker, and its result."""
    path = folder / "tohoku.toml"
    path.write_text("".join(f"{key} = {as_toml(plain(value))}\n" for key, value in study.items()))
    arguments = [sys.executable, "-m", "runupsim", "run", path.name, "--workers", "1"]
    own = os.environ | {"RUNUPSIM_CACHE": cache}
    used = os.wait4(
        subprocess.Popen(arguments, cwd=folder, stdout=subprocess.DEVNULL, env=own).pid, 0
    )[2]
    result = runupsim.open_result(path.with_suffix(".nc"))
    return used.ru_utime + used.ru_stime, used.ru_maxrss / 1024, result


def geoclaw_seconds() -> tuple[float, list]:
    """GeoClaw's CPU time for two hours of Tohoku, and its buoys' levels. Raises `Unavailable`."""
    crossing = read_plan(scenario("Satake")).sites.runs.crossing(0)
    (source,), lift = crossing.displacements(), np.zeros_like(crossing.seabed.z)
    lift[source.window] = source.surface[-1]
    buoys = zip(*crossing.buoys[:2], strict=True)
    seconds, gauges = geoclaw_2d.run(crossing.seabed, lift, _SHARE * DURATION, buoys)
    return seconds / _SHARE, gauges


def main() -> None:
    if "RUNUPSIM_DATA" not in os.environ:
        print("Set RUNUPSIM_DATA to the folder of outside data to run this part.")
        return
    study = scenario("Satake") | {"propagator": {"model": "ocean", "duration": DURATION}}
    crossing = read_plan(study).sites.runs.crossing(0)
    sources = crossing.displacements()
    _kernel(crossing, sources)
    began = time.process_time()
    crossing.displacements()
    source = time.process_time() - began
    crossing.run()
    ocean = time.process_time() - began - 2 * source
    sparse = study | {"coast": study["coast"] | {"spacing": "50 km"}}
    studies = {
        "a tenth of the sites": sparse,
        "resolution 1": study | {"shoreline": {"model": "shallow_water", "resolution": 1}},
        "the defaults": study,
    }
    with tempfile.TemporaryDirectory() as folder:
        command(Path(folder), sparse)  # compiles
        runs = {name: command(Path(folder), each) for name, each in studies.items()}
    for name, (seconds, megabytes, result) in runs.items():
        print(
            f"{name}, {result.sizes['site']} sites: {seconds:.1f} s of CPU, {megabytes:.0f} MB; "
            f"K {result['aida_k'].item():.3f}, kappa {result['aida_kappa'].item():.3f}",
            flush=True,
        )
    print(f"of each, the source takes {source:.1f} s, twice, and the ocean {ocean:.1f} s")
    del runs["a tenth of the sites"]
    change = np.abs(runs["resolution 1"][2]["runup"] / result["runup"] - 1)
    print(f"the last two differ by {np.median(change):.1%} (median), {change.max():.1%} at most")
    try:
        theirs, gauges = geoclaw_seconds()
    except geoclaw.Unavailable as error:
        print(error)
        return
    shares = (f"{name} {seconds / theirs:.3f}" for name, (seconds, *_) in runs.items())
    print(f"GeoClaw 2D: {theirs:.0f} s of CPU. Our share of it: {', '.join(shares)}")
    for level, gauge in zip(result["buoy_level"], gauges, strict=True):
        crests = first_crest(result["buoy_time"], level), first_crest(*gauge.T)
        print(
            f"first crest at {level['buoy'].item()}: ours {crests[0]:.2f} m, its {crests[1]:.2f} m"
        )
