"""NetCDF grids: GEBCO, ETOPO, GMT and other CF files."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ...core.errors import InputError, suggest
from ...core.units import factor, shown
from ...numerics.arrays import Floats
from ..headers import unit_in, unit_in_name
from ..netcdf import attribute, floats, is_numeric, long_dimensions, opened, stated_positive
from ..projections import Frame, frame_of_grid_mapping, read_frame
from .grid import MOST_ALONG_AN_AXIS, Grid, Rectangles, TiledGrid, length_unit

_BED = r"z|band1|rose|.*(?:elev|altitude|height|topo|bath|depth|bed).*"
_EAST = r"x|.*\blon.*|.*_lon|degrees?_?e(?:ast)?|.*_x|projection_x_coordinate|easting"
_NORTH = r"y|.*\blat.*|.*_lat|degrees?_?n(?:orth)?|.*_y|projection_y_coordinate|northing"
_CODES = (
    "epsg_code",
    "EPSG_code",
    "epsg",
    "proj4",
    "proj4text",
    "crs_wkt",
    "esri_pe_string",
    "crs",
)
_FURTHEST = 2e7
"""No projection puts its origin so many metres away."""


@dataclass(eq=False, kw_only=True)
class NetcdfGrid(TiledGrid):
    variable: str
    dims: tuple[str, str] | None
    """The dimensions of y and x; None for the old GMT form, a single run of values."""

    @contextmanager
    def rectangles(self) -> Iterator[Rectangles]:
        with opened(self.path) as dataset:
            yield partial(self._rectangle, dataset.variables[self.variable])

    def _rectangle(self, variable: Any, rows: slice, columns: slice) -> Floats:
        if self.dims is None:
            firsts = len(self.x) * np.arange(rows.start, rows.stop)
            return np.array(
                [floats(variable[n + columns.start : n + columns.stop]) for n in firsts]
            )
        spans = dict(zip(self.dims, (rows, columns), strict=True))
        window = floats(variable[tuple(spans.get(name, 0) for name in variable.dimensions)])
        return window if long_dimensions(variable) == self.dims else window.T


def read_netcdf_grid(path: Path, name: str | None, key: str = "coast") -> Grid:
    with opened(path) as dataset:
        variables = dataset.variables
        if {"x_range", "y_range", "dimension", "z"} <= variables.keys() and name in (None, "z"):
            variable, dims, axis_unit = variables["z"], None, ""
            x, y = _old_gmt_axes(variables)
        else:
            variable = _bed(variables, name, path, key)
            east, north = _axis(variables, variable, _EAST), _axis(variables, variable, _NORTH)
            if east is None or north is None or east[0] == north[0]:
                raise InputError(
                    f'"{variable.name}" in {path.name} has no longitude and latitude along its '
                    "two dimensions. Regrid it, as with gdalwarp -t_srs EPSG:4326."
                )
            x, y, dims, axis_unit = east[1], north[1], (north[0], east[0]), east[2]
            y = y * (
                (factor(north[2], "m") or 1) / (factor(axis_unit, "m") or 1) if north[2] else 1
            )
        standard = attribute(variable, "standard_name")
        names = f"{variable.name} {standard}".lower()
        title, notes = attribute(variable, "long_name"), list[str]()
        unit = length_unit(attribute(variable, "units"), f'"{variable.name}" in {path.name}', key)
        unit = unit or unit_in_name(title, "m") or unit_in_name(variable.name, "m")
        return NetcdfGrid(
            path,
            x,
            y,
            f'NetCDF variable "{variable.name}"',
            unit=unit or unit_in(attribute(dataset, "geospatial_vertical_units"), "m"),
            axis_unit=axis_unit,
            positive=stated_positive(variable) or ("down" if "depth_below" in names else None),
            title=f"{names} {title}",
            said_down=attribute(dataset, "geospatial_vertical_positive").lower() == "down",
            asks_sign="depth" in names,
            frame=_frame(dataset, variable, axis_unit, notes),
            notes=notes,
            variable=variable.name,
            dims=dims,
        )


def _frame(dataset: Any, bed: Any, axis_unit: str, notes: list[str]) -> Frame | None:
    """The projection in the bed's grid mapping, or under one of the usual names."""
    variables = dataset.variables
    names = [*attribute(bed, "grid_mapping").replace(":", " ").split()[:1], "spatial_ref", "crs"]
    mapping = next((variables[name] for name in names if name in variables), None)
    said = (
        {name: mapping.getncattr(name) for name in mapping.ncattrs()} if mapping is not None else {}
    )
    for name in said.keys() & {"false_easting", "false_northing"}:
        # CF wants them in the unit of the axes, but many files keep them in metres.
        size = factor(axis_unit, "m") or 1
        said[name] = said[name] * (size if abs(said[name]) * size < _FURTHEST else 1)
    holders = [mapping] if said else [bed, dataset]
    code = next(filter(None, (attribute(h, name) for h in holders for name in _CODES)), None)
    if not (code or said):
        return None
    try:
        whole = said.keys() & {"crs_wkt", "spatial_ref"}
        frame = read_frame(code) if code and not whole else frame_of_grid_mapping(said)
    except InputError:
        notes += [f"warning: the projection that {bed.name} states was not understood"] * bool(said)
        return None
    # A file may give its projection although its axes are longitude and latitude.
    rotated = "rotated" in str(said.get("grid_mapping_name"))
    return None if axis_unit == "degree" and not (frame.degrees or rotated) else frame


def _bed(variables: Any, name: str | None, path: Path, key: str) -> Any:
    flat = {n: v for n, v in variables.items() if is_numeric(v) and len(long_dimensions(v)) == 2}
    flat = {n: v for n, v in flat.items() if not re.search("bnds|bounds", n)}
    if name is not None:
        if name not in flat:
            raise InputError(f"{path.name} has no grid {shown(name)}. {suggest(name, flat)}")
        return flat[name]
    fitting = [n for n in flat if n.lower() in ("elevation", "z")]
    fitting = fitting or [n for n in flat if re.fullmatch(_BED, n.lower())]
    fitting = fitting or [n for n in flat if n == "h"] or list(flat)
    if len(fitting) != 1:
        mend = f"Set {key}.variable to one of: {', '.join(fitting)}."
        raise InputError(
            f"{path.name} holds {len(fitting)} grids. "
            + (mend if fitting else 'For a single line, use coast model "profile".')
        )
    return flat[fitting[0]]


def _axis(variables: Any, bed: Any, pattern: str) -> tuple[str, Floats, str] | None:
    """The dimension, values and unit of the coordinate whose name or attributes fit."""
    for name, variable in sorted(variables.items(), key=lambda item: item[1].ndim):
        dims = variable.dimensions
        marks = [name, *(attribute(variable, key) for key in ("units", "standard_name", "axis"))]
        fits = is_numeric(variable) and any(re.fullmatch(pattern, m.lower()) for m in marks)
        if not (fits and dims and set(dims) <= set(long_dimensions(bed))):
            continue
        if max(variable.shape) > MOST_ALONG_AN_AXIS:
            raise InputError(f'"{name}" has more than the limit of {MOST_ALONG_AN_AXIS:,} values.')
        unit = unit_in(marks[1], "m") or unit_in_name(attribute(variable, "long_name"), "m")
        angle = "deg" in marks[1].lower() or (not unit and re.match("(?i)lon|lat", name))
        unit = "degree" if angle else unit
        if len(dims) == 1:
            return dims[0], floats(variable[:]), unit
        # ROMS gives each cell its own place, even where they lie in straight rows.
        for along, lines in enumerate((variable[:, [0, -1]].T, variable[[0, -1], :])):
            if np.allclose(floats(lines[0]), floats(lines[1]), rtol=1e-9, atol=0):
                return dims[along], floats(lines[0]), unit
    return None


def _old_gmt_axes(variables: Any) -> tuple[Floats, Floats]:
    """GMT 3 and GEBCO's "1D" files give ranges, and list their values from the north-west."""
    half = 0.5 * (attribute(variables["z"], "node_offset") in ("1", "1.0"))
    axes = []
    for name, count in zip(("x_range", "y_range"), variables["dimension"][:], strict=True):
        if not 1 < count <= MOST_ALONG_AN_AXIS:
            raise ValueError(f"it claims {count} cells along an axis")
        low, high = floats(variables[name][:])
        axes.append(low + (np.arange(count) + half) * (high - low) / (count - 1 + 2 * half))
    return axes[0], axes[1][::-1]
