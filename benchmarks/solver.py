"""The shallow-water solver's CPU time a case beside GeoClaw's, both at 1% accuracy."""

import math
import re
import time

import numpy as np

import runupsim
from runupsim.solver import finite_volume
from runupsim.solver.flume import Flume, Forcing
from runupsim.solver.mesh import lay_bed

from . import geoclaw

TARGET = 10
_CASES = 1000
# GeoClaw's clock starts with the crest offshore, and has gravity and depth of 1.
_END_TIME = (geoclaw.END_TIME - geoclaw.CREST + geoclaw.BEACH) / math.sqrt(9.81)


def _run(cases: int, **settings: float) -> tuple[float, float]:
    """The reference case's runup, and the CPU time a case of a whole study of cases like it."""
    heights = geoclaw.HEIGHT * (1 + 1e-6 * np.arange(cases))
    scenario = {
        "wave": {"model": "solitary"},
        "coast": {"model": "plane", "depth": 1, "slope": 1 / geoclaw.BEACH},
        "shoreline": {"model": "shallow_water", **settings},
        "grid": {"wave.height": heights.tolist()},
    }
    start = time.process_time()
    result = runupsim.run(scenario, workers=1)
    return float(result["runup"][0]), (time.process_time() - start) / cases


def _coarsest() -> float:
    """The lowest resolution, in steps of 10%, from which the runup stays within the tolerance
    both of the solver's own limit and of GeoClaw's."""
    limits = np.array([_run(1, resolution=16)[0], geoclaw.converged()])
    resolution = 4.0
    while np.abs(_run(1, resolution=resolution / 1.1)[0] / limits - 1).max() <= geoclaw.TOLERANCE:
        resolution /= 1.1
    return resolution


def _updates_per_second() -> float:
    """The kernel's pace on 1,000 cells of a beach."""
    faces = np.linspace(0, 20, 1001)
    mesh = lay_bed(faces, faces[[0, -1]], np.array([0.0, -1.0]))
    wave = Forcing(0.01 * np.sin(np.linspace(0, 20, 200)), 0.0, 1.0)
    flume = Flume(mesh, -0.5 * (mesh.left + mesh.right), wave, wet=1e-4, deep=0.1)
    start = time.process_time()
    while not flume.advance(200.0)[1]:
        pass
    return flume.work / (time.process_time() - start)


def vector_widths() -> dict[str, int]:
    """For each pass of the kernel, the doubles that its compiled arithmetic takes at once."""
    widths = {}
    for function in finite_volume.VECTORISED:
        code = function.py_func.__code__
        kinds = [
            function.py_func.__annotations__[name] for name in code.co_varnames[: code.co_argcount]
        ]
        signature = ", ".join({int: "i8", float: "f8"}.get(kind, "f8[:, ::1]") for kind in kinds)
        function.compile(f"({signature})")
        text = function.inspect_llvm(function.signatures[-1])
        found = re.findall(r"= f(?:mul|add) [\w ]*<(\d+) x double>", text)
        widths[function.__name__] = max(map(int, found), default=1)
    return widths


def main() -> None:
    try:
        print(f"GeoClaw {geoclaw.VERSION} converges on a runup of {geoclaw.converged():.5f} d")
    except geoclaw.Unavailable as error:
        print(error)
        return
    resolution = _coarsest()
    theirs = {}
    for name, head in (("plain", geoclaw.PLAIN), ("tuned", geoclaw.BEST)):
        result = geoclaw.run(geoclaw.coarsest(head), head, repeats=21)
        theirs[name] = result.seconds
        label = f"GeoClaw, {name} mesh, {result.cells} cells"
        print(f"{label:<48} runup {result.runup:.5f} {result.seconds * 1e3:6.2f} ms a case")
    for label, settings in (
        (
            f"resolution {resolution:.2f}, to GeoClaw's end",
            {"resolution": resolution, "end_time": _END_TIME},
        ),
        ("defaults, past the rundown", {}),
    ):
        runup, seconds = sorted(_run(_CASES, **settings) for _ in range(3))[1]
        print(f"{'runupsim, ' + label:<48} runup {runup:.5f} {seconds * 1e3:6.2f} ms a case")
        for name, other in theirs.items():
            verdict = "met" if other >= TARGET * seconds else "missed"
            print(
                f"    {other / seconds:5.1f} times the {name} GeoClaw (target {TARGET}: {verdict})"
            )
    print(f"Kernel: {_updates_per_second() / 1e6:.0f} million cell updates a second")
    print("Doubles to an instruction:", *(f"{k} {v};" for k, v in vector_widths().items()))
