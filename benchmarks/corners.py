"""`auto` beside the theory, and the theory's dearer outputs beside the first release's."""

import statistics
import tempfile
from pathlib import Path

import numpy as np

import runupsim

from .scaling import RELEASED, command, released_program

STUDY = """
wave = {{ model = "solitary" }}
coast = {{ model = "plane", depth = 1, slope = "1:20" }}
{more}
[sample]
count = {count}
method = "random"
"wave.height" = {{ distribution = "log_uniform", low = {low}, high = {high} }}
"""
_ROUNDS = 5
CORNERS = {
    "a series": (2000, "output = { series = true }"),
    "a nonlinear gauge": (400, "output = { gauges = [1.0] }"),
    "a Riemann shelf": (6000, 'propagator = [{ model = "riemann", distance = 100 }]'),
}


def _cost(folder: Path, count: int, more: str, *program, heights=(0.002, 0.02)) -> float:
    """CPU seconds a case, from command to NetCDF, less the start-up."""
    low, high = heights
    few, many = (STUDY.format(more=more, count=n, low=low, high=high) for n in (16, count + 16))
    start_up = min(command(folder, few, 1, *program).cpu for _ in range(2))  # one may compile
    return (command(folder, many, 1, *program).cpu - start_up) / count


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder, ratios = Path(name), []
        for _ in range(2):
            theory, auto = (
                _cost(folder, 500_000, more, heights=(0.001, 0.005))
                for more in ("", 'shoreline = { model = "auto" }')
            )
            ratios.append(auto / theory)
        assert not runupsim.open_result(folder / "s.nc")["method"].any()
        print(f"auto, where the theory is valid: {statistics.mean(ratios):.2f} times the theory")
        released = released_program(folder)
        for label, (count, more) in CORNERS.items():
            ours, theirs = [], []
            for _ in range(_ROUNDS):
                ours.append(_cost(folder, count, more))
                theirs.append(_cost(folder, count, more, released) if released else np.nan)
            least, middle, most = np.percentile(np.divide(ours, theirs), [0, 50, 100])
            print(
                f"{label}: {np.median(ours) * 1e3:.2f} ms a case, {middle:.2f} of {RELEASED}'s",
                f"({least:.2f} to {most:.2f} in {_ROUNDS} rounds)",
                flush=True,
            )
