"""The solver's defaults on ten generated coasts, beside GeoClaw 1D on its best mesh.

GeoClaw is spared the speeds and fluxes, and is not charged for the search for its mesh. Its
errors and ours are against our solver at a resolution of 8.
"""

import math

import numpy as np

from validation import convergence
from validation.geoclaw import SEEDS, coast_of

from . import geoclaw, geoclaw_coast

TARGET = 10
# Each family of meshes is refined until it is good enough twice running, or a run takes this long.
_LEAST, _MOST_SECONDS = (1.0, 0.3, 0.05), 5.0
# Shares of the limits that the defaults are held to: 5%, and 10% for a volume. They reach the last.
_ACCURACIES = (1.0, 0.4, 0.1)


def _share(values, reference) -> float:
    """The largest error in a level, a distance or a volume, over its limit."""
    errors = convergence.errors(values, reference)
    return max(errors[name] / convergence.LIMITS[name][0] for name in errors if "flux" not in name)


def _cheapest(runs) -> list[float]:
    """For each accuracy, the seconds of the first of two runs in a row that have it."""
    found, before = [math.inf] * len(_ACCURACIES), (math.inf, 0.0)
    for share, seconds in runs:
        for i, accuracy in enumerate(_ACCURACIES):
            found[i] = min(found[i], before[1] if max(share, before[0]) <= accuracy else math.inf)
        if max(found) < math.inf or seconds > _MOST_SECONDS / 2:
            return found
        before = share, seconds
    return found


def _theirs(coast, reference, least: float):
    for fineness in 0.125 * 2 ** (np.arange(14) / 2):
        values = geoclaw_coast.run(coast, fineness, least)
        values["inundation_distance"] += coast.gauge - float(reference.gauge)
        yield _share(values, reference), values["seconds"]


def main() -> None:
    try:
        geoclaw.executable()
    except geoclaw.Unavailable as error:
        print(error)
        return
    convergence.solved(0, resolution=0.5)  # compiles
    ratios = []
    for seed in SEEDS[:10]:
        reference, _ = convergence.solved(seed, resolution=8)
        coast, (result, seconds) = coast_of(seed, reference), convergence.solved(seed)
        runup_alone = convergence.solved(seed, settle="runup")[1]
        theirs = np.min([_cheapest(_theirs(coast, reference, least)) for least in _LEAST], axis=0)
        print(
            f"{seed:3} {result.title:20} ours {seconds:5.2f} s, at {_share(result, reference):.2f}",
            f'of the limits; with settle = "runup" {runup_alone:5.2f} s; GeoClaw',
            *(
                f"{cost:5.2f} s at {share:g};"
                for cost, share in zip(theirs, _ACCURACIES, strict=True)
            ),
            flush=True,
        )
        ratios.append(np.minimum(theirs, _MOST_SECONDS / 2)[:, None] / [seconds, runup_alone])
    means = np.exp(np.mean(np.log(ratios), axis=0))
    for accuracy, (default, runup_alone) in zip(_ACCURACIES, means, strict=True):
        print(
            f"At {5 * accuracy:g}%, the defaults are at least {default:.2g} times as fast (target",
            f'{TARGET}), and settle = "runup" {runup_alone:.2g} times',
        )
