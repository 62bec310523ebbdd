"""The theory's CPU time a case for each wave and coast, against a solitary wave on a plane."""

import tempfile
import time
from pathlib import Path

import numpy as np

import runupsim

PLANE = {"model": "plane", "depth": 1, "slope": "1:20"}
SHELF = {"model": "profile", "points": [[0, 0], [4, -0.2], [30, -0.3], [40, -1]]}
CONE = {"model": "island", "depth": 1, "shoreline_radius": 7.25, "toe_radius": 11.25}
SOLITARY = {"model": "solitary"}


def cost(wave: dict, coast: dict, count: int, **more: object) -> float:
    """Seconds a case, over a sample of heights (or scales) and of one more number."""

    def between(low: float, high: float) -> dict:
        return {"distribution": "log_uniform", "low": low, "high": high}

    sample = {"wave.scale" if "file" in wave else "wave.height": between(0.002, 0.02)}
    if wave["model"] in ("sine", "cnoidal", "stokes", "riemann"):
        sample["wave.period"] = between(10, 60)
    scenario = {"wave": wave, "coast": coast, **more}
    runupsim.run(scenario | {"sample": sample | {"count": 8}}, workers=1)
    start = time.process_time()
    runupsim.run(scenario | {"sample": sample | {"count": count}}, workers=1)
    return (time.process_time() - start) / count


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        record, t = Path(folder, "record.csv"), np.arange(1000) * 0.2
        level = np.sin(t / 3) * np.exp(-(((t - 100) / 25) ** 2))
        np.savetxt(record, np.column_stack([t, level]), "%.4f", ",", header="time,level")
        waves = [
            SOLITARY,
            *({"model": name} for name in ("n_wave", "sine", "cnoidal", "stokes")),
            {"model": "riemann", "steepness_ratio": 3},
            {"model": "record", "file": record},
        ]
        rows = {
            wave["model"]: [
                cost(wave, PLANE, 20_000),
                cost(wave, SHELF, 5_000),
                cost(wave, CONE, 200),
            ]
            for wave in waves
        }
    unit = rows["solitary"][0]

    def shown(seconds: float) -> str:
        return f"{seconds * 1e6:>9,.0f} us ({seconds / unit:6.1f})"

    print(f"{'CPU a case (and ratio)':<24}{'plane':>21}{'shelf profile':>21}{'island':>21}")
    for name, row in rows.items():
        print(f"{name:<24}{''.join(map(shown, row))}")
    approach = {"model": "kishi", "distance": 100}
    print(
        f"{'after a kishi approach':<24}{shown(cost(SOLITARY, PLANE, 20_000, propagator=approach))}"
    )
