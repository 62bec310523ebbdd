"""Pictures of results."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import xarray as xr
from matplotlib.figure import Figure

from ..api import ResultLike, open_result
from ..core.errors import InputError, suggest
from ..results.files import replacing
from . import hazard, island, shore, sites, studies, water
from .fonts import find_fonts
from .selection import narrowed, study_dims, sweeps
from .style import Picture, literal

# Each picture, the variable it needs, and how a scenario provides that.
_KINDS = {
    "hazard": (hazard.curves, "failed_rate_share", "Add [hazard]"),
    "measured": (studies.measured, "measured_runup", "Set cases.measured"),
    "polar": (island.polar, "runup_around", "Use an island"),
    "surface": (water.surface, "surface", "Set output.snapshots"),
    "animation": (water.animation, "surface", "Set output.snapshots"),
    "history": (water.history, "shore_level", "Set output.series = true"),
    "map": (studies.map_, "status", ""),
    "line": (studies.line, "status", ""),
    "alongshore": (sites.alongshore, "transect_distance", 'Use coast "coastline"'),
    "transect": (sites.transects, "transect_distance", 'Use coast "coastline"'),
    "buoys": (sites.buoys, "buoy_level", "Set output.buoys"),
    "shore": (shore.shore, "ground_distance", 'Use coast "profile" or "transect"'),
    "gauges": (studies.gauges, "gauge_max_flow_depth", "Set output.gauges"),
    "disaggregation": (hazard.disaggregation, "magnitude_share", 'Use wave "rupture" and [hazard]'),
}
# What the kinds draw on a coast of many sites.
_AT_SITES = {
    "map": (sites.map_, "status", ""),
    "line": _KINDS["alongshore"],
    "measured": (sites.measured, "aida_k", "Add [survey]"),
}
_FEW_CASES = 8


def plot(
    result: ResultLike,
    output: str | os.PathLike[str] | None = None,
    *,
    kind: str | None = None,
    variable: str | None = None,
    select: Mapping[str, Any] | None = None,
) -> Figure:
    """Draw a result, and save it if `output` names a PNG, SVG, PDF or (animated) GIF file.

    `kind` is "line", "map", "history", "surface", "animation", "polar", "hazard", "measured",
    "alongshore", "transect", "buoys", "shore", "gauges" or "disaggregation"; by default, the one
    that fits. `variable` replaces the runup on a line or a map. `select` keeps one value of some
    dimensions: the nearest number, a label, or a position along `case`.
    """
    data = narrowed(open_result(result), select or {})
    path = None if output is None else Path(output)
    suffix = path.suffix.lower() if path else ""
    kind = kind or ("animation" if suffix == ".gif" else fitting(data, variable))
    figure, movie = draw(data, kind, variable)
    formats = (".gif",) if movie else (".png", ".svg", ".pdf")
    if suffix not in formats and (path or movie):
        raise InputError(
            f'{path}: a "{kind}" plot is saved as {" or ".join(formats)}. Name such a file.'
        )
    figure.suptitle(literal(data.attrs.get("title", "")), wrap=True)
    find_fonts(figure)
    if path:
        with replacing(path) as draft:
            if movie:
                movie.save(draft, writer="pillow", fps=10, dpi=90)
            else:
                figure.savefig(draft, dpi=150)
    return figure


def draw(data: xr.Dataset, kind: str, variable: str | None) -> tuple[Figure, Any]:
    """A figure with no title, and its animation if it has one."""
    if kind not in _KINDS:
        raise InputError(f'"{kind}" is not a kind of plot. {suggest(kind, _KINDS)}')
    paint, needed, advice = (_KINDS | _AT_SITES if _has_sites(data) else _KINDS)[kind]
    if needed not in data:
        raise InputError(
            f'a "{kind}" plot needs {needed}. {advice} in the scenario, and run it again.'
        )
    dims = set(data["status"].dims)
    scalars = [
        str(k) for k, v in data.data_vars.items() if set(v.dims) == dims and v.dtype.kind == "f"
    ]
    if variable is not None and variable not in scalars:
        raise InputError(
            f'"{variable}" is not a number that each case has. {suggest(variable, scalars)}'
        )
    figure = Picture(figsize=(7.5, 4.6), layout="constrained")
    sought = data.attrs.get("found") if kind in ("line", "map", "alongshore") else None
    return figure, paint(figure, data, variable or sought or data.attrs["main_output"])


def _has_sites(data: xr.Dataset) -> bool:
    return "transect_distance" in data and "site" in data.dims


def fitting(data: xr.Dataset, variable: str | None) -> str:
    curves = "failed_rate_share" in data and data.sizes.get("site", 1) <= _FEW_CASES
    if (
        "transect_distance" in data
        and (variable or not curves)
        and ("return_level" in data or "level" not in data.dims)
    ):
        if _has_sites(data):
            return "map"
        if variable is None and "shore_level" not in data and data["status"].size == 1:
            return "transect"
    if variable is None and ("found" not in data.attrs or "failed_rate_share" in data):
        few = data["status"].size <= _FEW_CASES
        for kind in ("hazard", "measured", *(("polar", "surface", "history") if few else ())):
            needed = _KINDS[kind][1]
            if kind == "measured" and "case" not in data.dims and "aida_k" in data:
                continue
            if needed in data and (kind not in ("surface", "history") or data[needed].count()):
                return kind
    if (
        variable is None
        and data["status"].size == 1
        and "ground_distance" in data
        and data["runup"].count()
    ):
        return "shore"
    long = [dim for dim in sweeps(data) if data.sizes[dim] > _FEW_CASES]
    return "map" if len(long) >= 2 and "case" not in study_dims(data) else "line"
