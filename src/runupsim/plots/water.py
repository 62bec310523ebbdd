"""Pictures of the water in time and space."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.animation import FuncAnimation
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .selection import members, study_dims, thinned, with_flags
from .style import COLOURS, GROUND, SCALE, legend, panels

_HISTORIES: dict[str, tuple[str, dict[str, Any]]] = {
    "incident_level": ("incident, offshore", {"color": "0.55", "linewidth": 1}),
    "shore_level_linear": ("linear theory", {"color": COLOURS[1], "linestyle": "--"}),
    "shore_level": ("shoreline", {"color": COLOURS[0]}),
}


def history(figure: Figure, data: xr.Dataset, name: str) -> None:
    """The shoreline's level, with the linear one beside it, and under them the gauges."""
    parts = members(figure, data, study_dims(data), 4)
    gauges = data.sizes.get("gauge", 0)
    titles = [title for label, case in parts for title in (with_flags(label, case), "gauges")]
    made = panels(figure, titles if gauges else titles[::2], 2 if len(parts) > 1 else 1)
    for i, (_, case) in enumerate(parts):
        axes = made[2 * i if gauges else i]
        for key, (label, style) in _HISTORIES.items():
            if key in case and case[key].count():
                axes.plot(case["time"], case[key], label=label, **style)
        for colour, gauge in zip(COLOURS, range(gauges), strict=False):
            at = case.isel(gauge=gauge)
            if "gauge_radius" in at:
                place = f"r = {at['gauge_radius'].item():g} m, {at['gauge_angle'].item():g}°"
            else:
                place = f"x = {at['gauge'].item():g} m"
            if "gauge_max_flow_depth" in at and at["gauge_max_flow_depth"].count():
                depth, speed = (at[f"gauge_max_flow_{key}"].item() for key in ("depth", "speed"))
                place += f": up to {depth:.3g} m deep, {speed:.2g} m/s" if depth else ": dry"
            made[2 * i + 1].plot(at["time"], at["gauge_level"], color=colour, label=place)
    for axes in made:
        axes.set(xlabel="time (s)", ylabel="level (m), above still water")
        axes.margins(x=0)
        legend(axes)
    # Cases of very different lengths would hide each other on one clock.
    spans = np.array([_moving(case) for _, case in parts])
    lengths, each = spans[:, 1] - spans[:, 0], 2 if gauges else 1
    alike = np.ptp(spans) <= 8 * lengths.min()
    for i, axes in enumerate(made):
        if (first := made[0 if alike else i - i % each]) is not axes:
            axes.sharex(first)
        first.set_xlim((spans.min(), spans.max()) if alike else spans[i // each])


def _moving(case: xr.Dataset) -> tuple[float, float]:
    """From a case's start until its shore is calm and its gauges have peaked, with a margin."""
    time, level = case["time"].values, np.abs(np.nan_to_num(case["shore_level"].values))
    if not np.isfinite(time).all():
        return 0.0, 1.0
    last = np.flatnonzero(level >= 0.01 * level.max())[-1]
    if "gauge_level" in case:
        last = max(last, *np.nan_to_num(case["gauge_level"].values, nan=-np.inf).argmax(axis=-1))
    return time[0], time[min(int(1.3 * last) + 1, len(time) - 1)]


def surface(figure: Figure, data: xr.Dataset, name: str) -> None:
    """The coast, with the surface at each snapshot."""
    data = thinned(data.sortby("x"), "snapshot", 10)
    parts = members(figure, data, study_dims(data), 4)
    made = panels(figure, [with_flags(label, case) for label, case in parts])
    shades = colormaps[SCALE](np.linspace(0, 0.85, data.sizes["snapshot"]))
    for axes, (_, case) in zip(made, parts, strict=True):
        for shade, time, level in zip(
            shades, case["snapshot"].values, case["surface"].values, strict=True
        ):
            axes.plot(case["x"], level, color=shade, label=f"t = {time:.4g} s")
        _coast(axes, case)
        legend(axes, ncols=2)


def animation(figure: Figure, data: xr.Dataset, name: str) -> FuncAnimation:
    """One case's snapshots, a frame each."""
    ((label, case),) = members(figure, data.sortby(["x", "snapshot"]), study_dims(data), 1)
    (axes,) = panels(figure, [with_flags(label, case)])
    _coast(axes, case)
    x, levels, bed = case["x"].values, case["surface"].values, case["bed"].values
    clock = axes.text(0.98, 0.95, "", transform=axes.transAxes, ha="right", va="top")
    drawn: list[Artist] = []

    def frame(i: int) -> list[Artist]:
        while drawn:
            drawn.pop().remove()
        drawn.append(axes.fill_between(x, bed, levels[i], color=COLOURS[5], alpha=0.6, linewidth=0))
        drawn.extend(axes.plot(x, levels[i], color=COLOURS[0]))
        clock.set_text(f"t = {case['snapshot'].values[i]:.4g} s")
        return drawn

    return FuncAnimation(figure, frame, frames=len(levels))


def _coast(axes: Axes, case: xr.Dataset) -> None:
    """Draw the bed, and frame the band in which the water moves."""
    x, levels = case["x"].values, case["surface"].values
    low, high = np.fmin.reduce(levels, None, initial=0.0), np.fmax.reduce(levels, None, initial=0.0)
    margin = 0.25 * (high - low) or 1.0
    wet = x[np.isfinite(levels).any(axis=0)]
    axes.fill_between(
        x, case["bed"], low - 2 * margin, case["bed"] > -np.inf, color=GROUND, zorder=0
    )
    axes.plot(x, case["bed"], color="#6B5B35", linewidth=1)
    axes.set(ylim=(low - margin, high + margin), ylabel="level (m), above still water")
    axes.set_xlabel(f"{case['x'].attrs['long_name']} (m)")
    if len(wet) > 1:
        axes.set_xlim(max(x[0], wet[0] - 0.04 * np.ptp(wet)), wet[-1])
