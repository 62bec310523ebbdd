"""Colours, labels and panels that all pictures share."""

import io
import math
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogFormatter

from ..results.labels import origin_of, spoken, unit_of

# Okabe and Ito's palette, which stays distinct with the common kinds of colour blindness.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999")
SCALE, GROUND = "viridis", "#D9C8A0"
FLAGGED: dict[str, Any] = {
    "marker": "x",
    "linestyle": "none",
    "markersize": 5,
    "markeredgewidth": 0.9,
}


class Picture(Figure):
    """A figure that needs no pyplot, and still shows itself in a notebook."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with warnings.catch_warnings():  # `fonts` gives one line of advice in their place
            warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png")
        return image.getvalue()


def literal(text: object) -> str:
    """Users' text, kept from being read as mathematics."""
    return str(text).replace("$", r"\$")


def caption(values: xr.DataArray, name: str | None = None) -> str:
    """The name, the unit, and what it is measured from."""
    unit, origin = unit_of(values), origin_of(values.name, values)
    return literal(
        spoken(name or values.name) + f" ({unit})" * bool(unit) + f", {origin}" * bool(origin)
    )


def panels(figure: Figure, titles: Sequence[str], columns: int = 2) -> list[Axes]:
    """A grid of axes, one for each title."""
    columns = min(columns, len(titles))
    rows = math.ceil(len(titles) / columns)
    figure.set_size_inches(max(7.5, 4.8 * columns), max(4.6, 3.0 * rows))
    made = [figure.add_subplot(rows, columns, i + 1) for i in range(len(titles))]
    for axes, title in zip(made, titles, strict=True):
        axes.set_title(literal(title), fontsize="medium", wrap=True)
        axes.grid(alpha=0.25)
    return made


def legend(axes: Axes, *extra: Artist, **placing: Any) -> None:
    """A legend of all that has a label, even one that starts with an underscore."""
    unnamed = ("_child", "_nolegend_")
    handles = [line for line in axes.lines if not str(line.get_label()).startswith(unnamed)]
    if handles or extra:
        entries = [*handles, *extra]
        labels = [literal(handle.get_label()) for handle in entries]
        axes.legend(entries, labels, fontsize="small", **placing)


def fit_scale(axes: Axes, which: str, values: Any, decades: float = 1.25) -> None:
    """A logarithmic axis, with plain numbers, where the values are spread evenly on one."""
    finite = np.asarray(values, dtype=float).ravel()
    finite = finite[np.isfinite(finite)]
    if len(finite) < 3 or finite.min() <= 0 or finite.max() < 10**decades * finite.min():
        return
    if np.median(finite) < 0.35 * finite.max():
        log_axis(axes, which)


def log_axis(axes: Axes, which: str) -> None:
    axes.set(**{f"{which}scale": "log"})
    plain_numbers(getattr(axes, f"{which}axis"))


def plain_numbers(axis: Axis) -> None:
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(_PlainMinor(minor_thresholds=(2, 0.4)))


class _PlainMinor(LogFormatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        return f"{x:g}" if super().__call__(x, pos) else ""
