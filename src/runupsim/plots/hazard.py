"""Pictures of hazard: its curves, and the earthquakes that make a return level."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from numpy.typing import ArrayLike

from ..core.earth.seabed import near_longitude
from ..hazards.levels import ReturnLevels
from ..numerics.arrays import Floats
from .selection import members
from .style import COLOURS, caption, legend, log_axis, panels

_MOSTLY = 0.5


def curves(figure: Figure, data: xr.Dataset, name: str) -> None:
    """Exceedance rates with their 95% bands, and return levels with their limits."""
    along = "level" if "level" in data.dims else "return_period"
    kind = "exceedance_rate" if along == "level" else "return_level"
    mean = data.get(f"mean_{kind}")
    pooled = mean is not None and mean.ndim < data[kind].ndim
    sample = data[f"mean_{kind}" if pooled else kind]
    parts = members(figure, data, [str(dim) for dim in sample.dims[:-1]], 5)
    axes, under = figure.subplots(2, sharex=True, height_ratios=(4, 1))
    key: list[Line2D | Patch] = []
    for colour, (label, site) in zip(COLOURS, parts, strict=False):
        if share := float(site["failed_rate_share"].max()):
            label += f"{'; ' * bool(label)}{100 * share:.2g}% of the rate failed"
        words = _levels(axes, under, site, colour) if "return_period" in site.dims else ""
        key.append(
            Line2D([], [], color=colour, label=f"{label}{': ' * bool(label and words)}{words}")
        )
        if along == "level":
            _curve(axes, under, site.sortby("level"), sample.name, colour)
    log_axis(axes, "y")
    if along == "level" and (sample > 0).any():
        axes.set_ylim(bottom=0.5 * float(sample.where(sample > 0).min()))
    levels = data["level" if along == "level" else "return_level"]
    for each in (axes, under):
        each.set_xlabel(
            caption(levels, levels.attrs.get("hazard_variable", name)), visible=each is under
        )
        each.grid(alpha=0.25)
    under.set(ylabel="from flagged\ncases (%)", ylim=(-8, 108), yticks=(0, 50, 100))
    axes.set_ylabel("exceedance rate (per year)")
    years = axes.secondary_yaxis("right", functions=(_reciprocal, _reciprocal))
    years.set_ylabel("return period (years)")
    years.yaxis.set_major_formatter("{x:,g}")
    key = [entry for entry in key if entry.get_label()]
    key.append(Patch(color="0.5", alpha=0.3, label="95% limits" + ", of all branches" * pooled))
    if any(line.get_linestyle() == "--" and line.get_path().vertices.size for line in axes.lines):
        key.append(Line2D([], [], color="0.3", ls="--", label="mostly from flagged cases"))
    figure.set_size_inches(7.5, 5.4 + 0.25 * len(key))
    legend(axes, *key, loc="lower left", bbox_to_anchor=(0, 1), frameon=False)


def band(site: xr.Dataset) -> tuple[Floats, Floats, Floats]:
    """Along `level`, the furthest 95% limits of any branch, and the largest flagged share."""
    rate, margin = site["exceedance_rate"], 1.96 * site["exceedance_rate_error"]
    branches = [dim for dim in rate.dims if dim != "level"]
    flagged = site["exceedance_flagged_share"].max(branches).values
    return (rate - margin).min(branches).values, (rate + margin).max(branches).values, flagged


def _curve(axes: Axes, under: Axes, site: xr.Dataset, name: object, colour: str) -> None:
    level, rate = site["level"].values, site[name].where(site[name] > 0).values
    low, high, flagged = band(site)
    doubted = (flagged > _MOSTLY) & (rate > 0)
    beside = np.convolve(doubted, np.ones(3))[1:-1] > 0
    axes.plot(level, np.where(doubted, np.nan, rate), color=colour)
    if doubted.any():
        axes.plot(level, np.where(beside, rate, np.nan), "--", color=colour)
    axes.fill_between(level, low, high, rate > 0, color=colour, alpha=0.2, linewidth=0)
    under.plot(level, np.where(rate > 0, 100 * flagged, np.nan), color=colour)


def _levels(axes: Axes, under: Axes, site: xr.Dataset, colour: str) -> str:
    """Draw the return levels, and put the last three in words."""
    found, unit = ReturnLevels.of(site.variables), site["return_level"].attrs.get("units", "")
    reach = np.abs(np.nan_to_num([found.low - found.level, found.high - found.level]))
    axes.errorbar(
        found.level, 1 / found.periods, xerr=reach, fmt="o", color=colour, capsize=3, ms=4
    )
    under.plot(found.level, 100 * found.flagged, "o", color=colour, markersize=4)
    words = [
        f"{period:,g} years: {found.level[i]:.3g} {unit} ({found.limits(i)})"
        for i, period in enumerate(found.periods)
        if not found.status[i]
    ]
    return ";  ".join(words[-3:])


def _reciprocal(values: ArrayLike) -> ArrayLike:
    return np.reciprocal(np.maximum(values, 1e-300))


def disaggregation(figure: Figure, data: xr.Dataset, name: str) -> None:
    """The magnitudes and the subfaults whose earthquakes exceed one site's return level."""
    ((label, site),) = members(figure, data, [*map(str, data["design_event"].dims[:-1])], 1)
    label, mapped = label or str(site["site"].item()), "subfault_share" in site
    last = site.isel(return_period=-1)
    titles = [label, f"once in {last['return_period'].item():,g} years"]
    axes, *others = panels(figure, titles[: 1 + mapped])
    for colour, period in zip(COLOURS, site["return_period"].values, strict=False):
        part = site.sel(return_period=period)
        edges = np.append(part["magnitude"] - 0.05, part["magnitude"][-1] + 0.05)
        shares = 100 * np.append(part["magnitude_share"], 0)
        words = f"once in {period:,g} years: mean Mw {part['mean_magnitude'].item():.2f}"
        axes.step(edges, shares, where="post", color=colour, label=words)
    axes.set(xlabel="moment magnitude", ylabel="share of the return level's rate (%)")
    legend(axes)
    for chart in others:
        middle = float(site["subfault_lon"][0, 0])
        lon, lat = near_longitude(site["subfault_lon"].values, middle), site["subfault_lat"].values
        patches = PolyCollection(
            list(np.stack([lon, lat], -1)), cmap="YlOrRd", edgecolors="0.6", lw=0.3
        )
        patches.set_array(100 * last["subfault_share"].values)
        chart.add_collection(patches)
        figure.colorbar(patches, ax=chart, label="subfault's share (%)", shrink=0.8)
        place = near_longitude(site["site_lon"].item(), middle), site["site_lat"].item()
        chart.plot(*place, "k*", markersize=9, label=label)
        chart.set(xlabel="longitude (°E)", ylabel="latitude (°N)")
        chart.set_aspect(1 / np.cos(np.radians(lat.mean())), adjustable="datalim")
        chart.autoscale_view()
        if "lon" in site.dims and site["ocean_elevation"].min() < 0 < site["ocean_elevation"].max():
            limits, grid = chart.dataLim.frozen(), site["ocean_elevation"]
            x = near_longitude(grid["lon"].values, middle)
            chart.contour(x, grid["lat"], grid, [0], colors="0.3", linewidths=0.6)
            chart.dataLim.set(limits)
            chart.use_sticky_edges = False
            chart.autoscale_view()
        legend(chart)
