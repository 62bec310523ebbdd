"""Pictures of a coast of many sites."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, PowerNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..core.earth.seabed import near_longitude, projection
from ..core.errors import InputError
from ..hazards.levels import ReturnLevels
from ..numerics.arrays import Bools, Floats
from .selection import members, study_dims
from .style import COLOURS, caption, legend, literal, log_axis, panels

_SEA = LinearSegmentedColormap.from_list("sea", ["#f4f9fd", "#9ecae1", "#2171b5", "#08306b"])
_LAND, _SITES = "#d9d4c7", "YlOrRd"
_MOST_NAMES, _MOST_PIXELS = 40, 1500


def map_(figure: Figure, data: xr.Dataset, name: str) -> None:
    """The ocean's greatest level with the sites on it, beside their values along the coast."""
    ((label, case),) = members(figure, data, _others(data, name), 1)
    upright = _runs_north(data)
    figure.set_size_inches(*((10, 6.2) if upright else (8.5, 8.5)))
    shares = {"width_ratios" if upright else "height_ratios": (2.2, 1)}
    axes, side = figure.subplots(*((1, 2) if upright else (2, 1)), gridspec_kw=shares)
    axes.set_title(literal(label), fontsize="medium")
    crs = data["ocean_elevation"].attrs.get("crs") if "ocean_elevation" in data else None
    x, y = on_map(data, "site", crs)
    if "ocean_elevation" in data:
        _ocean(figure, axes, case, x, y)
    values, title, _ = site_values(case, name)
    dots = axes.scatter(x, y, 22, values, cmap=_SITES, edgecolors="0.15", linewidths=0.3, zorder=3)
    dots.set_clim(np.fmin.reduce(values, initial=0), None)
    figure.colorbar(dots, ax=axes, label=title, shrink=0.6, pad=0.02)
    _name_sites(axes, data, x, y, (-6, 0), "right")
    if "buoy_lon" in data:
        axes.plot(*on_map(data, "buoy", crs), "^", color="w", markeredgecolor="k", markersize=6)
    if crs:
        axes.set(xlabel="x", ylabel="y", aspect="equal")
    else:
        axes.set(
            xlabel="longitude (°E)", ylabel="latitude (°N)", aspect=1 / np.cos(np.radians(y.mean()))
        )
    _along(side, [("computed", case)], name, y if upright else x, upright)
    (side.sharey if upright else side.sharex)(axes)
    side.grid(alpha=0.25)


def alongshore(figure: Figure, data: xr.Dataset, name: str) -> None:
    """Each site's value against its latitude or its longitude, whichever spreads more."""
    parts = members(figure, data, _others(data, name), len(COLOURS))
    (axes,) = panels(figure, [""])
    upright = _runs_north(data)
    place = on_map(data, "site", None)[upright]
    _along(axes, [(label or "computed", part) for label, part in parts], name, place, False)
    axes.set_xlabel("latitude (°N)" if upright else "longitude (°E)")
    tops = np.nan_to_num([site_values(part, name)[0] for _, part in parts]).max(axis=0)
    _name_sites(axes, data, place, tops, (0, 6), "center", rotation=90, va="bottom")
    axes.set_ylim(top=axes.get_ylim()[1] + 0.25 * np.ptp(axes.get_ylim()) * _is_named(data))


def measured(figure: Figure, data: xr.Dataset, name: str) -> None:
    """Computed against surveyed, with Aida's scores."""
    parts = members(figure, data, _others(data), len(COLOURS))
    (axes,) = panels(figure, [""])
    x = data["measured_runup"].values
    for colour, (label, part) in zip(COLOURS, parts, strict=False):
        score = f"K {part['aida_k'].item():.2f}, kappa {part['aida_kappa'].item():.2f}"
        _dots(
            axes,
            x,
            part[name].values,
            part["flags"].values != 0,
            colour,
            f"{label}{': ' * bool(label)}{score}",
        )
    ends = np.array([np.nanmin(x) / 1.5, np.nanmax(x) * 1.5])
    axes.plot(ends, ends, color="0.3", linewidth=0.8, label="equal")
    axes.fill_between(ends, ends / 2, ends * 2, color="0.92", zorder=0)
    log_axis(axes, "x")
    log_axis(axes, "y")
    axes.set(xlabel=caption(data["measured_runup"]), ylabel=caption(data[name], f"computed {name}"))
    legend(
        axes,
        *_key(data["flags"].any()),
        Line2D([], [], color="0.92", lw=8, label="within a factor of 2"),
    )


def transects(figure: Figure, data: xr.Dataset, name: str) -> None:
    """The ground along some sites' transects, and how high the water gets."""
    parts = members(figure, data, study_dims(data), 6)
    titles = [label or str(part["site"].item()) for label, part in parts]
    for axes, (_, part) in zip(panels(figure, titles), parts, strict=True):
        x, z = part["transect_distance"].values / 1000, part["transect_elevation"].values
        axes.fill_between(x, np.minimum(z, 0), 0, where=x >= 0, color=COLOURS[5], alpha=0.4)
        axes.fill_between(x, np.nanmin(z), z, color=_LAND)
        axes.plot(x, z, color="0.3", linewidth=1)
        level = part.get("runup_level", part["runup"])
        axes.axhline(level.item(), color=COLOURS[1], linewidth=1, label=caption(level))
        axes.set(
            xlabel="distance (km), seaward of the shoreline", ylabel="level (m), above the datum"
        )
        legend(axes)


def buoys(figure: Figure, data: xr.Dataset, name: str) -> None:
    """The level against time at each buoy."""
    level = data["buoy_level"][..., :12, :]
    parts = members(figure, data, [str(dim) for dim in level.dims[:-2]], len(COLOURS))
    made = panels(figure, [str(buoy) for buoy in level["buoy"].values])
    for i, axes in enumerate(made):
        if i:
            axes.sharex(made[0])
        for colour, (label, part) in zip(COLOURS, parts, strict=False):
            axes.plot(data["buoy_time"] / 60, part["buoy_level"][i], color=colour, label=label)
        axes.set(xlabel="time (min), since the earthquake", ylabel=caption(level))
        if i == 0 and len(parts) > 1:
            legend(axes)


def site_values(case: xr.Dataset, name: str) -> tuple[Floats, str, Bools]:
    """A value for each site, its caption, and whether it is in doubt. Of a hazard study, that is
    the level of the last return period."""
    if not _is_hazard(case, name):
        flagged = (
            case["flags"].values != 0 if "flags" in case else np.zeros(case.sizes["site"], bool)
        )
        if name not in case:  # a hazard study with curves alone
            rates = case.get("mean_exceedance_rate", case["exceedance_rate"]).isel(level=0)
            return rates.values, f"rate (per year) above {rates['level'].item():g}", flagged
        return case[name].values, caption(case[name]), flagged
    levels, variable = ReturnLevels.of(case.variables), case["return_level"]
    words = f"{levels.periods[-1]:,g}-year {variable.attrs.get('hazard_variable', name)}"
    return levels.level[..., -1], caption(variable, words), levels.flagged[..., -1] > 0.5


def around_sites(case: xr.Dataset, x: Floats, y: Floats) -> xr.Dataset:
    """The part of the ocean's grid round some places, thinned to the size of a picture."""
    rows, columns = case["ocean_elevation"].dims
    margin = max(np.ptp(x), np.ptp(y), 100 * float(case[rows][1] - case[rows][0]))
    case = case.sel({columns: slice(x.min() - margin, x.max() + margin)})
    case = case.sel({rows: slice(y.min() - margin, y.max() + margin)})
    every = max(case.sizes[rows], case.sizes[columns]) // _MOST_PIXELS + 1
    return case.thin({rows: every, columns: every})


def _is_hazard(data: xr.Dataset, name: str) -> bool:
    """Whether the return levels are wanted, and not one event's values."""
    events = "case" in data.dims or "status" not in data
    return "return_level" in data and events and name == data.attrs["main_output"]


def _others(data: xr.Dataset, name: str = "") -> list[str]:
    if "site" not in data.dims:
        raise InputError("this plot needs all the sites. Do not select on site.")
    dims = ReturnLevels.of(data.variables).dims if _is_hazard(data, name) else study_dims(data)
    return [dim for dim in dims if dim != "site"]


def on_map(data: xr.Dataset, dim: str, crs: str | None) -> tuple[Floats, Floats]:
    """Places in the grid's coordinates."""
    lon, lat = data[f"{dim}_lon"].values, data[f"{dim}_lat"].values
    if crs:
        x, y = projection(crs).transform(lon, lat)
        return x, y
    middle = data["lon"].mean() if "lon" in data.dims else data["site_lon"][0]
    return near_longitude(lon, float(middle)), lat


def _runs_north(data: xr.Dataset) -> bool:
    lon, lat = on_map(data, "site", None)
    return bool(np.ptp(lat) >= np.ptp(lon) * np.cos(np.radians(lat.mean())))


def _ocean(figure: Figure, axes: Axes, case: xr.Dataset, x: Floats, y: Floats) -> None:
    """The grid round the sites: land, the shore, and the greatest level if it was kept."""
    case = around_sites(case, x, y)
    rows, columns = case["ocean_elevation"].dims
    grid = case[columns].values, case[rows].values
    z = case["ocean_elevation"].values
    axes.set_facecolor(_LAND)
    level = case.get("ocean_max_level", np.nan * case["ocean_elevation"]).values
    level = level if level.shape == z.shape else np.nan * z  # there is one for each event
    if np.isfinite(level).any():
        # The linear ocean rings at the coast itself, which would take up the whole scale.
        scale = PowerNorm(0.6, 0, float(np.nanpercentile(level, 99.5)))
        mesh = axes.pcolormesh(*grid, level, cmap=_SEA, norm=scale, rasterized=True)
        label = "greatest level at sea (m), above still water"
        figure.colorbar(mesh, ax=axes, label=label, shrink=0.6, pad=0.02, extend="max")
    else:
        axes.contourf(*grid, z, [-12_000, 0], colors=["#e3eef7"])
    axes.contour(*grid, z, [0], colors="0.35", linewidths=0.5)


def _along(
    axes: Axes, parts: list[tuple[str, xr.Dataset]], name: str, place: Floats, upright: bool
) -> None:
    data, order, doubted = parts[0][1], slice(None, None, -1 if upright else 1), False
    for colour, (label, part) in zip(COLOURS, parts, strict=False):
        values, title, flagged = site_values(part, name)
        x, y = (place, values)[order]
        _dots(axes, x, y, flagged, colour, label)
        doubted |= bool(flagged.any())
        if _is_hazard(part, name):
            levels = ReturnLevels.of(part.variables)
            bars = axes.hlines if upright else axes.vlines
            bars(place, levels.low[..., -1], levels.high[..., -1], color=colour, linewidth=0.7)
    if "measured_runup" in data and name == data.attrs["main_output"]:
        surveyed = (place, data["measured_runup"].values)[order]
        axes.plot(*surveyed, "+", color="k", markersize=4, markeredgewidth=0.7, label="surveyed")
    axes.set(
        **{
            "xlabel" if upright else "ylabel": title.replace(
                ", above", ",\nabove" if upright else ", above"
            )
        }
    )
    axes.update_datalim([(place[0], 0)[order]])
    limits = Line2D([], [], color="0.2", linewidth=0.7, label="95% limits")
    legend(axes, *_key(doubted), *[limits] * _is_hazard(data, name))


def _dots(axes: Axes, x: Floats, y: Floats, flagged: Bools, colour: str, label: str) -> None:
    axes.plot(x[~flagged], y[~flagged], "o", markersize=4, color=colour, label=label)
    axes.plot(x[flagged], y[flagged], "o", markersize=4, color=colour, fillstyle="none", mew=0.7)


def _key(doubted: object) -> list[Line2D]:
    key = Line2D([], [], color="0.2", marker="o", ms=4, fillstyle="none", ls="", label="flagged")
    return [key] if doubted else []


def _is_named(data: xr.Dataset) -> bool:
    return data["site"].dtype.kind in "OUT"


def _name_sites(
    axes: Axes,
    data: xr.Dataset,
    x: Floats,
    y: Floats,
    offset: tuple[float, float],
    align: str,
    rotation: float = 0,
    va: str = "center",
) -> None:
    if _is_named(data):
        for i in range(0, len(x), -(-len(x) // _MOST_NAMES)):
            text, place = literal(data["site"].values[i]), (x[i], y[i])
            style = {"ha": align, "va": va, "rotation": rotation, "fontsize": "small"}
            axes.annotate(text, place, offset, textcoords="offset points").set(**style)
