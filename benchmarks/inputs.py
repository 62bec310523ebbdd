"""Time and memory on large input files, against files of a tenth the size."""

import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import numpy as np

import runupsim
from runupsim.readers.tables.table import read_table


def run_profile(path: Path) -> None:
    wave = {"model": "solitary", "height": 0.5, "period": 900}
    assert runupsim.run({"wave": wave, "coast": {"model": "profile", "file": path}})["status"] == 0


def run_record(path: Path) -> None:
    coast = {"model": "plane", "depth": 100, "slope": "1:30"}
    assert runupsim.run({"wave": {"model": "record", "file": path}, "coast": coast})["status"] == 0


def read_numbers(path: Path) -> None:
    table = read_table(path)
    for column in range(len(table.names)):
        table.numbers(column)


def profile(size: int) -> dict[str, np.ndarray]:
    x = np.linspace(-500, 20_000, size)
    return {"x": x, "z": -x / 100 + 0.5 * np.sin(x / 200)}


def record(size: int) -> dict[str, np.ndarray]:
    """A tsunami, a tide and noise, sampled every 15 s."""
    t = 15.0 * np.arange(size)
    wave = np.exp(-(((t - t.mean()) / 600) ** 2))
    noise = np.random.default_rng(0).normal(0, 0.002, size)
    return {"time": t, "level": 0.5 * np.sin(2 * np.pi * t / 44714) + wave + noise}


def cases(size: int) -> dict[str, np.ndarray]:
    values = np.random.default_rng(0).uniform(0.01, 1, (3, size))
    return dict(zip(("wave.height", "coast.depth", "coast.slope"), values, strict=True))


def measure(task: Callable[[Path], None], path: Path) -> tuple[float, float]:
    """CPU seconds and peak megabytes, from a run each, since tracing memory costs time."""
    start = time.process_time()
    task(path)
    seconds = time.process_time() - start
    path.touch()  # or the parsed file would be used again
    tracemalloc.start()
    task(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 1e6


def main() -> None:
    studies = (
        ("profile, points", profile, run_profile, 100_000),
        ("record, samples", record, run_record, 1_000_000),
        ("table read, rows", cases, read_numbers, 5_000_000),
    )
    with tempfile.TemporaryDirectory() as folder:
        for title, make, task, full in studies:
            figures = []
            for size in (1000, full // 10, full):  # the first warms up imports and kernels
                path, columns = Path(folder) / f"{size}.csv", make(size)
                values = np.column_stack([*columns.values()])
                np.savetxt(path, values, "%.9g", ",", header=",".join(columns))
                figures.append(measure(task, path))
            (small_s, small_mb), (seconds, megabytes) = figures[1:]
            print(
                f"{title}: {full:,} take {seconds:.2f} s and {megabytes:.0f} MB, "
                f"{seconds / small_s:.1f} and {megabytes / small_mb:.1f} times a tenth of them"
            )


if __name__ == "__main__":
    main()
