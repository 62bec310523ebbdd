"""The solver's fine-mesh reference on generated coasts, beside GeoClaw 1D's."""

import numpy as np

import runupsim
from benchmarks import geoclaw_coast

from . import convergence
from .coasts import generate

# Every kind of coast and of wave. GeoClaw is given only profiles without noise.
SEEDS = (0, 1, 2, 3, 5, 6, 7, 8, 10, 11, 12, 17)


def coast_of(seed: int, result) -> geoclaw_coast.Coast:
    """A generated coast for GeoClaw, for as long as the solver's `result` ran."""
    scenario = generate(seed)
    coast, (gauge,) = scenario["coast"], scenario["output"]["gauges"]
    x, z = (coast["points"] - [0, coast["water_level"]]).T
    i = np.flatnonzero(z > 0)[-1]
    shore = np.interp(0, -z[i : i + 2], x[i : i + 2])
    crest = np.flatnonzero(np.isclose(z + coast["water_level"], result.crest_level))
    span = {"start": float(result.time[0]), "end": float(result.time[-1]), "steps": 20_000}
    wave = runupsim.run(scenario | {"shoreline": {"model": "linear"}, "output": span})
    time, level = wave.time.values, wave.incident_level.values
    period = 2 * np.pi * np.linalg.norm(level) / np.linalg.norm(np.gradient(level, time))
    return geoclaw_coast.Coast(
        *(x - shore, z, coast["manning"], time, level, period),
        *(float(result.runup), float(result.wet_threshold), gauge - shore),
        x[crest[-1]] - shore if len(crest) else None,
    )


def main(seeds=SEEDS) -> None:
    for seed in seeds:
        ours, _ = convergence.solved(seed, resolution=8)
        coast = coast_of(seed, ours)
        # GeoClaw passes too much water over a wall until several cells lie on its face.
        theirs = geoclaw_coast.run(coast, *((1, 0.006) if "wall" in ours.title else (3,)))
        theirs["inundation_distance"] += coast.gauge - float(ours.gauge)  # from the datum
        print(f"{seed:3} {ours.title}: {theirs['cells']} cells, {theirs['seconds']:.0f} s")
        for name, error in convergence.errors(theirs, ours).items():
            print(f"    {name:24} {float(ours[name]):9.4g} {theirs[name]:9.4g} {error:6.1%}")


if __name__ == "__main__":
    main()
