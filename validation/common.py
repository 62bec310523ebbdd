"""What the comparisons share."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

ROOT = Path(__file__).parents[1]
FIGURES = ROOT / "docs" / "figures"
BLUE, ORANGE, GREEN = "#0072B2", "#D55E00", "#009E73"
MEASURED = {"color": "k", "marker": ".", "linestyle": "none", "markersize": 3}


def data(name: str) -> Path:
    return Path(os.environ["RUNUPSIM_DATA"], name).resolve()


def rms(values) -> float:
    return float(np.sqrt(np.nanmean(np.square(values))))


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def panels(rows: int, columns: int, **options):
    figure = Figure(figsize=(10, 0.6 + 2.6 * rows), layout="constrained")
    return figure, np.ravel(figure.subplots(rows, columns, **options))


def save(figure: Figure, name: str, about: str) -> str:
    """Store a figure, and return the Markdown that shows it."""
    figure.savefig(FIGURES / f"{name}.png", dpi=90)
    return f"![{about}](figures/{name}.png)"
