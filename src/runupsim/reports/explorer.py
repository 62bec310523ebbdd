"""The data of a report's map, on which picking a site shows its transect, history and hazard."""

import base64
import io
import math
from typing import Any

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.image import imsave

from ..hazards.levels import ReturnLevels
from ..numerics.arrays import Array
from ..plots.hazard import band
from ..plots.selection import study_dims
from ..plots.sites import around_sites, on_map, site_values
from ..results.labels import label_at, label_of
from .tables import cell, heading, number

# Values kept in all the sites' curves together, and the least and the most in one.
_VALUES, _FEWEST, _MOST = 900_000, 16, 600
_MOST_HISTORIES = 3
_FACTS = ("runup", "runup_level", "measured_runup", "inundation_distance", "coast_uplift", "flags")


def explorer(data: xr.Dataset) -> dict[str, Any] | None:
    """None unless the result is a coastline's. Of other dimensions, it shows the first value."""
    if "transect_distance" not in data or "site" not in data.dims:
        return None
    from plotly.offline import get_plotlyjs

    hazard = "failed_rate_share" in data
    curve = next(
        (data[k] for k in ("mean_return_level", "mean_exceedance_rate") if k in data), None
    )
    others = [dim for dim in study_dims(data) if dim != "site" and not (hazard and dim == "case")]
    others = [dim for dim in others if curve is None or dim in curve.dims]
    label = label_of(data.variables, {dim: 0 for dim in others if data.sizes[dim] > 1})
    data = data.isel(dict.fromkeys(others, 0))
    data = data.drop_dims("case") if hazard and "case" in data.dims else data
    crs = data["ocean_elevation"].attrs.get("crs") if "ocean_elevation" in data else None
    x, y = on_map(data, "site", crs)
    values, title, doubted = site_values(data, data.attrs["main_output"])
    small = data[[k for k, v in data.data_vars.items() if "site" in v.dims]].load()
    points = int(np.clip(_VALUES / len(x) / (2 + _MOST_HISTORIES), _FEWEST, _MOST))
    shown = {
        "x": _numbers(x, 7),
        "y": _numbers(y, 7),
        "values": _numbers(values),
        "title": title,
        "doubted": doubted.tolist(),
        "axes": ["x", "y"] if crs else ["longitude (°E)", "latitude (°N)"],
        "ratio": 1 if crs else 1 / math.cos(math.radians(y.mean())),
        "ground": _ground(around_sites(data, x, y)) if "ocean_elevation" in data else None,
        "sites": [
            {"name": label_at(data.variables, "site", i), **_site(small.isel(site=i), points)}
            for i in range(len(x))
        ],
    }
    return {"library": get_plotlyjs(), "data": shown, "label": label}


def _ground(part: xr.Dataset) -> dict[str, Any]:
    """A picture of the land and the sea, with its edges."""
    z = part["ocean_elevation"].values
    colours = colormaps["Blues"](0.08 + 0.35 * np.sqrt(np.clip(z / min(z.min(), -1), 0, 1)))
    colours[z >= 0] = (0.85, 0.83, 0.78, 1)
    imsave(stream := io.BytesIO(), colours, origin="lower", format="png")
    y, x = (part[dim].values for dim in part["ocean_elevation"].dims)
    width, height = (float(np.ptp(axis)) / max(len(axis) - 1, 1) for axis in (x, y))
    return {
        "source": "data:image/png;base64," + base64.b64encode(stream.getvalue()).decode(),
        **{"x": float(x[0] - width / 2), "y": float(y[-1] + height / 2)},
        **{"sizex": width * len(x), "sizey": height * len(y)},
    }


def _site(site: xr.Dataset, points: int) -> dict[str, Any]:
    facts = [name for name in _FACTS if name in site and not site[name].ndim]
    pairs = [(heading(name, site[name]), cell(site[name])[0]) for name in facts]
    found: dict[str, Any] = {"facts": [pair for pair in pairs if pair[1]], "marks": []}
    x, z = (np.ravel(site[f"transect_{key}"]) for key in ("distance", "elevation"))
    found["transect"] = _curve(x, z, min(points, 150))
    if "runup_level" in site and not site["runup_level"].ndim:
        found["marks"] = [("runup", _numbers(site["runup_level"].values[None])[0])]
    found["histories"] = _histories(site, points)
    if "failed_rate_share" in site:
        found |= _hazard(site, found["facts"])
    return found


def _histories(site: xr.Dataset, points: int) -> list[dict[str, Any]]:
    curves = []
    if "offshore_level" in site:
        site = site.isel({d: 0 for d in site["offshore_level"].dims[:-1] if d != "return_period"})
        names = ["entering the transect"]
        if "return_period" in site["offshore_level"].dims:
            names = [f"design event, {years:,g} years" for years in site["return_period"].values]
        rows = (np.atleast_2d(site[f"offshore_{key}"]) for key in ("time", "level"))
        curves = list(zip(names, *rows, strict=True))[-_MOST_HISTORIES:]
    if "shore_level" in site and site["shore_level"].ndim == 1:
        curves.append(("shoreline", site["time"].values, site["shore_level"].values))
    return [{"name": name, **_curve(time / 60, level, points)} for name, time, level in curves]


def _hazard(site: xr.Dataset, facts: list[tuple[str, str]]) -> dict[str, Any]:
    variable = site["return_level" if "return_level" in site else "level"]
    hazard: dict[str, Any] = {"axis": heading(variable.attrs["hazard_variable"], variable)}
    marks = []
    if "level" in site.dims:
        site = site.sortby("level")
        rate = site.get("mean_exceedance_rate", site["exceedance_rate"]).values
        curves = zip(
            ("level", "rate", "low", "high", "flagged"),
            (site["level"].values, rate, *band(site)),
            strict=True,
        )
        hazard |= {key: _numbers(values[rate > 0], 3) for key, values in curves}
    if "return_level" in site:
        levels = ReturnLevels.of(site.variables)
        columns = levels.periods, levels.level, levels.low, levels.high
        hazard["returns"] = [_numbers(column) for column in columns]
        for i in np.flatnonzero(levels.status == 0).tolist():
            once = f"once in {levels.periods[i]:,g} years"
            words = f"{number(levels.level[i])} {variable.attrs.get('units', '')} (95% limits "
            words += f"{levels.limits(i)}), {levels.flagged[i]:.0%} from flagged cases"
            facts.append((once, words))
            marks.append((once, _numbers(levels.level[i : i + 1])[0]))
    is_level = variable.attrs["hazard_variable"] in ("runup", "runup_level")
    return {"hazard": hazard, "marks": marks * is_level}


def _curve(x: Array, y: Array, points: int) -> dict[str, Any]:
    """Of a long curve, the lowest and the highest of each run of points."""
    x, y = x[np.isfinite(x + y)], y[np.isfinite(x + y)]
    if len(x) > points:
        size = math.ceil(2 * len(x) / points)
        runs = np.pad(y, (0, -len(y) % size), mode="edge").reshape(-1, size)
        first = size * np.arange(len(runs))
        kept = np.unique([first + runs.argmin(axis=1), first + runs.argmax(axis=1)]).clip(
            0, len(x) - 1
        )
        x, y = x[kept], y[kept]
    return {"x": _numbers(x, 4), "y": _numbers(y, 3)}


def _numbers(values: Array, digits: int = 4) -> list[float | None]:
    return [float(f"{v:.{digits}g}") if math.isfinite(v) else None for v in values.tolist()]
