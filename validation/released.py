"""A spread of the theory's numbers from each released scenario, for later releases to repeat.

Run as a script under the released package, this file writes tests/project/released/numbers.npz.
"""

from pathlib import Path

import numpy as np

import runupsim

RELEASED = Path(__file__).parents[1] / "tests/project/released"
SCENARIOS = sorted(RELEASED.rglob("*.toml"))


def theory_numbers(path: Path) -> dict[str, np.ndarray]:
    result, found = runupsim.run(path), {}
    for name, variable in result.variables.items():
        if variable.dtype.kind == "f" and variable.count():
            if "shoreline_model" in variable.dims:  # the solver's numbers may be improved
                variable = result[name].drop_sel(shoreline_model="auto", errors="ignore")
            values = np.ravel(variable)
            found[f"{path.parent.name}/{path.stem}/{name}"] = values[:: len(values) // 97 + 1]
    return {name: values for name, values in found.items() if np.isfinite(values).any()}


if __name__ == "__main__":
    numbers = {name: values for path in SCENARIOS for name, values in theory_numbers(path).items()}
    np.savez_compressed(RELEASED / "numbers.npz", **numbers)
