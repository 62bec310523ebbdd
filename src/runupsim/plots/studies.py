"""Pictures of one number for each case."""

import textwrap
from itertools import pairwise

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ..core.errors import InputError
from ..core.outputs import GAUGE_MAXIMA
from ..numerics.arrays import Array
from ..results.labels import case_names
from .selection import flag_names, members, methods, study_dims, sweeps, thinned, with_flags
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

_METHODS = "os^"


def line(figure: Figure, data: xr.Dataset, name: str) -> None:
    """The variable along the longest axis, with a line for each mix of the others."""
    if study_dims(data):
        _lines(figure, panels(figure, [""])[0], data, name)
    else:
        _one_case(figure, data, name)


def gauges(figure: Figure, data: xr.Dataset, name: str) -> None:
    """The greatest depth, speed and momentum flux at each gauge."""
    made = panels(figure, [""] * len(GAUGE_MAXIMA), 3)
    figure.set_size_inches(11, 4.2)
    for axes, output in zip(made, GAUGE_MAXIMA, strict=True):
        _lines(figure, axes, data, output.name, keyed=axes is made[0])
        axes.set_ylabel(caption(data[output.name], output.name.replace("gauge_max_", "greatest ")))


def _lines(figure: Figure, axes: Axes, data: xr.Dataset, name: str, keyed: bool = True) -> None:
    dims, every = study_dims(data) or ["gauge"], [str(dim) for dim in data[name].dims]
    longest = max(dims, key=data.sizes.__getitem__)
    along = "case" if "case" in dims else next(iter(sweeps(data)), longest)
    data = thinned(data, along, 3000)
    across = _across(data, along)
    named = across.dtype.kind not in "fi"
    x = np.arange(across.size) if named else across.values
    order = np.argsort(x, kind="stable")
    parts = members(figure, data, [dim for dim in every if dim != along], len(COLOURS))
    for colour, (label, part) in zip(COLOURS, parts, strict=False):
        part = part.isel({along: order})
        if joined := not (named or along in ("case", "gauge")):
            axes.plot(x[order], part[name], color=colour, label=label, linewidth=1.4)
        dots = not joined or len(x) < 30 or bool(methods(part) and len(x) < 300)
        _points(axes, x[order], part[name], part, colour, "" if joined else label, dots)
    if named:
        step = len(x) // 30 + 1
        axes.set_xticks(
            x[::step], [literal(v) for v in across.values[::step]], rotation=25, ha="right"
        )
    else:
        fit_scale(axes, "x", x)
    kept = [key for key in (name, "flags", "method") if key in data]
    shown = xr.concat(
        [part[kept] for _, part in parts], "part", coords="minimal", compat="override"
    )
    if axes.get_xscale() == "log":
        fit_scale(axes, "y", shown[name], 1.5)
    axes.set(xlabel=caption(across), ylabel=caption(data[name]))
    if keyed:
        legend(axes, *_key(shown))


def _across(data: xr.Dataset, along: str) -> xr.DataArray:
    """What the cases are drawn against: a few by their names, and many by a number that varies."""
    names = case_names(data.variables) if along == "case" else None
    if names is not None and names.size <= 40:
        return xr.DataArray(names, name=literal(names.attrs.get("long_name", "case")))
    inputs = [
        v for v in data.data_vars.values() if v.dims == (along,) and "scenario_key" in v.attrs
    ]
    return next((v for v in inputs if v.dtype.kind == "f" and v.min() < v.max()), data[along])


def _points(
    axes: Axes,
    x: Array,
    values: xr.DataArray,
    part: xr.Dataset,
    colour: str,
    label: str,
    dots: bool = True,
) -> None:
    """A mark for each case, whose shape tells its model. Flagged ones are crossed."""
    y, flagged = values.values, np.broadcast_to(part["flags"].values != 0, values.shape)
    method = np.broadcast_to(part["method"].fillna(0) if methods(part) else 0, values.shape)
    size = 4.5 if len(x) < 300 else 2
    for code, marker in enumerate(_METHODS if dots else ()):
        for doubted in (False, True) if methods(part) else (False,):
            at = (method == code) & (flagged == doubted)
            wide, fill = (size + 3, "none") if doubted else (size, colour)
            axes.plot(x[at], y[at], marker, color=colour, label=label, ms=wide, mfc=fill)
            label = ""
    every = None if dots else len(x) // 60 + 1
    axes.plot(x[flagged], y[flagged], color=colour, markevery=every, **FLAGGED)


def _key(data: xr.Dataset) -> list[Artist]:
    names = flag_names(data)
    label = textwrap.fill(f"flagged: {names}", 40)
    key: list[Artist] = [Line2D([], [], color="0.2", label=label, **FLAGGED)] * bool(names)
    for code, word in methods(data):
        key.append(Line2D([], [], color="0.2", marker=_METHODS[code], ls="", label=f"by {word}"))
    return key


def _one_case(figure: Figure, data: xr.Dataset, name: str) -> None:
    names = ["rundown", "incident_crest", name] if name == "runup" else [name]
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
    axes.set_xlabel(caption(data[name], "level" if len(names) > 1 else None))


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
        for (before, one), (code, other) in pairwise(methods(part)):
            taken, dashes = part["method"].transpose(second, first), ("--", ":")[code - 1]
            axes.contour(x, y, taken, [(before + code) / 2], colors="w", linestyles=dashes)
            key.append(Line2D([], [], color="0.5", ls=dashes, label=f"from {one} to {other}"))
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
    data = thinned(data, "case", 20_000)
    x = data["measured_runup"].values
    parts = members(figure, data, [dim for dim in study_dims(data) if dim != "case"], len(COLOURS))
    for colour, (label, part) in zip(COLOURS, parts, strict=False):
        y = part[name].values
        both = np.isfinite(x) & np.isfinite(y) & (x != 0)
        if both.any():
            error = np.mean(np.abs(y[both] / x[both] - 1))
            label = f"{label}{': ' * bool(label)}mean absolute error {error:.1%}"
        _points(axes, x, part[name], part, colour, label)
    fit_scale(axes, "x", x, 1.0)
    if axes.get_xscale() == "log":
        log_axis(axes, "y")
    ends = [np.fmin.reduce(x[x > 0], initial=np.inf), np.fmax.reduce(x, initial=0.0)]
    axes.plot(ends, ends, color="0.3", linewidth=0.8, label="equal")
    axes.set(xlabel=caption(data["measured_runup"]), ylabel=caption(data[name], f"computed {name}"))
    legend(axes, *_key(data))
