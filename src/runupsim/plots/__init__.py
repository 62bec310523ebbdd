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
from . import curves, sites, studies, water
from .selection import narrowed, study_dims, sweeps
from .style import Picture, literal

# Each picture, the variable it needs, and how a scenario provides that.
_KINDS = {
    "hazard": (curves.hazard, "failed_rate_share", "Add [hazard]"),
    "measured": (studies.measured, "measured_runup", "Set cases.measured"),
    "polar": (curves.polar, "runup_around", "Use an island"),
    "surface": (water.surface, "surface", "Set output.snapshots"),
    "animation": (water.animation, "surface", "Set output.snapshots"),
    "history": (water.history, "shore_level", "Set output.series = true"),
    "map": (studies.map_, "status", ""),
    "line": (studies.line, "status", ""),
    "alongshore": (sites.alongshore, "transect_distance", 'Use coast "coastline"'),
    "transect": (sites.transects, "transect_distance", 'Use coast "coastline"'),
    "buoys": (sites.buoys, "buoy_level", "Set output.buoys"),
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
    "alongshore", "transect" or "buoys"; by default, the one that fits. `variable` replaces the
    runup on a line or a map. `select` keeps one value of some dimensions: the nearest number, a
    label, or a position along `case`.
    """
    data = narrowed(open_result(result), select or {})
    path = None if output is None else Path(output)
    suffix = path.suffix.lower() if path else ""
    kind = kind or ("animation" if suffix == ".gif" else _fitting(data, variable))
    if kind not in _KINDS:
        raise InputError(f'"{kind}" is not a kind of plot. {suggest(kind, _KINDS)}')
    draw, needed, advice = (_KINDS | _AT_SITES if _has_sites(data) else _KINDS)[kind]
    if needed not in data:
        raise InputError(
            f'a "{kind}" plot needs {needed}. {advice} in the scenario, and run it again.'
        )
    formats = (".gif",) if kind == "animation" else (".png", ".svg", ".pdf")
    if suffix not in formats and (path or kind == "animation"):
        raise InputError(
            f'{path}: a "{kind}" plot is saved as {" or ".join(formats)}. Name such a file.'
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
    figure.suptitle(literal(data.attrs.get("title", "")), wrap=True)
    movie = draw(figure, data, variable or data.attrs["main_output"])
    if path:
        with replacing(path) as draft:
            if movie:
                movie.save(draft, writer="pillow", fps=10, dpi=90)
            else:
                figure.savefig(draft, dpi=150)
    return figure


def _has_sites(data: xr.Dataset) -> bool:
    return "transect_distance" in data and "site" in data.dims


def _fitting(data: xr.Dataset, variable: str | None) -> str:
    if "transect_distance" in data and (variable or "failed_rate_share" not in data):
        if _has_sites(data):
            return "map"
        if variable is None and "shore_level" not in data and data["status"].size == 1:
            return "transect"
    if variable is None:
        few = data["status"].size <= _FEW_CASES
        for kind in ("hazard", "measured", *(("polar", "surface", "history") if few else ())):
            needed = _KINDS[kind][1]
            if kind == "measured" and "case" not in data.dims and "aida_k" in data:
                continue
            if needed in data and (kind not in ("surface", "history") or data[needed].count()):
                return kind
    long = [dim for dim in sweeps(data) if data.sizes[dim] > _FEW_CASES]
    return "map" if len(long) >= 2 and "case" not in study_dims(data) else "line"
