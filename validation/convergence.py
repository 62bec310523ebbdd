"""The solver's defaults on generated coasts, against a much finer mesh."""

import time

import numpy as np

import runupsim

from .coasts import generate

# The share by which each value may miss, and the size under which that share is of the size
# instead: a factor, and powers of the runup R and of g R.
LIMITS = {
    "runup": (0.05, 0, 0, 0),
    "inundation_distance": (0.05, 1, 1, 0),
    "max_flow_depth": (0.05, 0.1, 1, 0),
    "max_momentum_flux": (0.05, 0.01, 1, 1),
    "gauge_max_flow_depth": (0.05, 0.1, 1, 0),
    "gauge_max_momentum_flux": (0.05, 0.002, 1, 1),
    "overtopping_volume": (0.1, 0.5, 2, 0),
}


def solved(seed: int, **settings: float | str):
    """A generated coast's result, and the CPU seconds that it took."""
    scenario = generate(seed)
    scenario["shoreline"] |= settings
    start = time.process_time()
    result = runupsim.run(scenario, workers=1).squeeze("gauge")
    return result, time.process_time() - start


def errors(result, reference) -> dict[str, float]:
    """Each value's error, as a share of the reference or of its floor."""
    height = float(reference.runup)
    return {
        name: abs(float(result[name] - reference[name]))
        / max(abs(float(reference[name])), factor * height**heights * (9.81 * height) ** squares)
        for name, (_, factor, heights, squares) in LIMITS.items()
    }


def misses(result, reference) -> list[str]:
    return [name for name, error in errors(result, reference).items() if error > LIMITS[name][0]]


def dispersive(seeds: range = range(48)) -> list[str]:
    """Both solvers, refined for the runup, within a budget that keeps this to minutes."""
    apart, failed, flagged = [], 0, 0
    for seed in seeds:
        plain, _ = solved(seed, settle="runup")
        other, _ = solved(seed, model="boussinesq", settle="runup", step_budget=3e8)
        failed, flagged = failed + bool(other.status), flagged + bool(plain.flags)
        if not (plain.flags or other.status):
            apart.append(errors(other, plain))
    names = ("runup", "inundation_distance", "max_flow_depth", "overtopping_volume")
    most = ", ".join(f"`{name}` by {max(each[name] for each in apart):.1%}" for name in names)
    return [
        f"Of the first {len(seeds)}, `shallow_water` flags {flagged}. Within a budget of 3e8 cell "
        f"updates, `boussinesq` reports that it cannot finish {failed}. On the other {len(apart)} "
        f"they differ at most in {most}."
    ]


def main(seeds: range = range(300)) -> None:
    """The reference has four times the resolution of the defaults or, if that is dear, twice."""
    costs, flagged, missed, worst = [], [], [], dict.fromkeys(LIMITS, 0.0)
    for seed in seeds:
        result, cost = solved(seed)
        costs.append(cost)
        row = f"{seed:4} {result.title:22} resolution {float(result.resolution):2g} {cost:6.2f} s"
        if result.unsettled or result.status:
            flagged.append(seed)
            print(row, f"flags {int(result.flags)}, unsettled {int(result.unsettled)}", flush=True)
            continue
        flagged += [seed] * bool(result.flags)
        reference, _ = solved(seed, resolution=4 * float(result.resolution), step_budget=2.4e8)
        if reference.status:
            reference, _ = solved(seed, resolution=2 * float(result.resolution), step_budget=1e12)
        found = errors(result, reference)
        worst = {name: max(worst[name], found[name]) for name in worst}
        missed += [seed] * bool(misses(result, reference))
        name = max(found, key=found.__getitem__)
        print(row, f"{name} {found[name]:.1%}", *misses(result, reference), flush=True)
    print(f"Of {len(costs)} coasts, {len(flagged)} are flagged and {len(missed)} miss unflagged.")
    print("The largest errors:", ", ".join(f"{name} {error:.1%}" for name, error in worst.items()))
    median, mean, most = np.median(costs), np.mean(costs), np.max(costs)
    print(f"CPU a case: median {median:.2f} s, mean {mean:.2f} s, most {most:.1f} s.")


if __name__ == "__main__":
    main()
