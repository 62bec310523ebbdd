"""Pictures of one number for each case."""

import textwrap

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ..core.errors import InputError
from ..numerics.arrays import Array
from .selection import flag_names, members, study_dims, sweeps, thinned, with_flags
from .style import (
    COLOURS,
    FLAGGED,
    SCALE,
    caption,
    fit_scale,
    legend,
    literal,
    log_axis,
    panels,
    plain_numbers,
)


def line(figure: Figure, data: xr.Dataset, name: str) -> None:
    """The variable along the longest axis, with a line for each mix of the others."""
    dims = study_dims(data)
    if not dims:
        _one_case(figure, data, name)
        return
    longest = max(dims, key=data.sizes.__getitem__)
    along = "case" if "case" in dims else next(iter(sweeps(data)), longest)
    data = thinned(data, along, 3000)
    inputs = [
        v for v in data.data_vars.values() if v.dims == (along,) and "scenario_key" in v.attrs
    ]
    across = next((v for v in inputs if v.dtype.kind == "f" and v.min() < v.max()), data[along])
    named = across.dtype.kind not in "fi"
    x = np.arange(across.size) if named else across.values
    order = np.argsort(x, kind="stable")
    (axes,) = panels(figure, [""])
    parts = members(figure, data, [dim for dim in dims if dim != along], len(COLOURS))
    for colour, (label, part) in zip(COLOURS, parts, strict=False):
        y, flagged = part[name].values[order], part["flags"].values[order] != 0
        if not (named or along == "case"):
            axes.plot(x[order], y, color=colour, label=label, linewidth=1.4)
            label = ""
        _points(
            axes, x[order], y, flagged, colour, label, dots=named or along == "case" or len(x) < 30
        )
    if named:
        step = len(x) // 30 + 1
        axes.set_xticks(
            x[::step], [literal(v) for v in across.values[::step]], rotation=25, ha="right"
        )
    else:
        fit_scale(axes, "x", x)
    shown = xr.concat(
        [part[[name, "flags"]] for _, part in parts], "part", coords="minimal", compat="override"
    )
    if axes.get_xscale() == "log":
        fit_scale(axes, "y", shown[name], 1.5)
    axes.set(xlabel=caption(across), ylabel=caption(data[name]))
    legend(axes, *_key(shown))


def _points(
    axes: Axes, x: Array, y: Array, flagged: Array, colour: str, label: str, dots: bool = True
) -> None:
    if dots:
        size = 4.5 if len(x) < 300 else 2
        axes.plot(x[~flagged], y[~flagged], "o", markersize=size, color=colour, label=label)
    axes.plot(
        x[flagged],
        y[flagged],
        color=colour,
        markevery=None if dots else len(x) // 60 + 1,
        **FLAGGED,
    )


def _key(data: xr.Dataset) -> list[Artist]:
    names = flag_names(data)
    label = textwrap.fill(f"flagged: {names}", 40)
    return [Line2D([], [], color="0.2", label=label, **FLAGGED)] if names else []


def _one_case(figure: Figure, data: xr.Dataset, name: str) -> None:
    names = ["rundown", "incident_crest", name] if data[name].attrs.get("units") == "m" else [name]
    names = [key for key in dict.fromkeys(names) if data[key].notnull()]
    (axes,) = panels(figure, [with_flags("", data)])
    bars = axes.barh(
        [key.replace("_", " ") for key in names],
        [data[key].item() for key in names],
        color=COLOURS[0],
    )
    axes.bar_label(bars, fmt="%.4g", padding=3)
    axes.axvline(0, color="k", linewidth=0.8)
    axes.use_sticky_edges = False
    axes.margins(x=0.15)
    axes.set_xlabel(caption(data[name], "value"))


def map_(figure: Figure, data: xr.Dataset, name: str) -> None:
    """The variable over two axes, with the breaking limit, and hatching where cases are flagged."""
    if len(sweeps(data)) < 2:
        raise InputError('a "map" needs two numeric axes in [grid]. Draw a "line" instead.')
    first, second = sweeps(data)[:2]
    data = thinned(thinned(data, first, 400), second, 400).sortby([first, second])
    parts = members(figure, data, [d for d in study_dims(data) if d not in (first, second)], 6)
    x, y = data[first].values, data[second].values
    grids = [part[name].transpose(second, first).values for _, part in parts]
    finite = np.asarray(grids)[np.isfinite(grids)]
    low, high = (finite.min(), finite.max()) if finite.size else (0, 1)
    wide = 0 < 30 * low < high
    norm = (LogNorm if wide else Normalize)(low, high)
    made = panels(figure, [label for label, _ in parts])
    for axes, (_, part), values in zip(made, parts, grids, strict=True):
        axes.grid(False)
        mesh = axes.pcolormesh(
            x, y, values, cmap=SCALE, norm=norm, shading="gouraud", rasterized=True
        )
        key: list[Artist] = []
        if names := flag_names(part):
            flagged = (part["flags"].transpose(second, first).values != 0).astype(float)
            hatching = axes.contourf(x, y, flagged, [0.5, 1.5], colors="none", hatches=["//"])
            hatching.set(edgecolor="0.85", linewidth=0)
            label = textwrap.fill(f"flagged: {names}", 40)
            key.append(Patch(facecolor="0.45", edgecolor="0.85", hatch="//", label=label))
        breaking = part["breaking_number"].transpose(second, first).values
        if (breaking < 1).any() and (breaking > 1).any():
            axes.contour(x, y, breaking, [1], colors=COLOURS[1], linewidths=2)
            key.append(
                Line2D([], [], color=COLOURS[1], linewidth=2, label="breaking limit, Br = 1")
            )
        fit_scale(axes, "x", x, 0.9)
        fit_scale(axes, "y", y, 0.9)
        axes.set(xlabel=caption(data[first]), ylabel=caption(data[second]))
        axes.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]))
        legend(axes, *key, loc="upper left")
    bar = figure.colorbar(mesh, ax=made, label=caption(data[name]))
    if wide:
        plain_numbers(bar.ax.yaxis)


def measured(figure: Figure, data: xr.Dataset, name: str) -> None:
    """Computed against measured, with the mean absolute error of each series."""
    if "case" not in data.dims:
        raise InputError('a "measured" plot needs the whole case dimension. Do not select on it.')
    (axes,) = panels(figure, [""])
    x = data["measured_runup"].values
    parts = members(figure, data, [dim for dim in study_dims(data) if dim != "case"], len(COLOURS))
    for colour, (label, part) in zip(COLOURS, parts, strict=False):
        y = part[name].values
        both = np.isfinite(x) & np.isfinite(y) & (x != 0)
        if both.any():
            error = np.mean(np.abs(y[both] / x[both] - 1))
            label = f"{label}{': ' * bool(label)}mean absolute error {error:.1%}"
        _points(axes, x, y, part["flags"].values != 0, colour, label)
    fit_scale(axes, "x", x, 1.0)
    if axes.get_xscale() == "log":
        log_axis(axes, "y")
    ends = [np.fmin.reduce(x[x > 0], initial=np.inf), np.fmax.reduce(x, initial=0.0)]
    axes.plot(ends, ends, color="0.3", linewidth=0.8, label="equal")
    axes.set(xlabel=caption(data["measured_runup"]), ylabel=caption(data[name], f"computed {name}"))
    legend(axes, *_key(data))
