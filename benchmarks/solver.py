"""The shallow-water solver's CPU time a case beside GeoClaw's, both at 1% accuracy."""

import math
import time

import numpy as np

import runupsim

from . import geoclaw

_CASES = 400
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
        runup, seconds = sorted(
            _run(_CASES // (1 if settings else 10), **settings) for _ in range(3)
        )[1]
        print(f"{'runupsim, ' + label:<48} runup {runup:.5f} {seconds * 1e3:6.2f} ms a case")
        for name, other in theirs.items():
            print(f"    {other / seconds:5.2g} times as fast as the {name} GeoClaw")
