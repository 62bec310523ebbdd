"""NetCDF grids: GEBCO, ETOPO, GMT and other CF files."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ...core.errors import InputError, suggest
from ...core.units import factor, shown
from ...numerics.arrays import Floats, Ints, groups
from ..netcdf import attribute, floats, is_numeric, long_dimensions, opened
from .grid import Grid

_TILE = 256
_BED = r"z|band1|rose|.*(?:elev|altitude|height|topo|bath|depth|bed).*"
_EAST = r"x|.*\blon.*|.*_lon|degrees?_?e(?:ast)?|.*_x|projection_x_coordinate|easting"
_NORTH = r"y|.*\blat.*|.*_lat|degrees?_?n(?:orth)?|.*_y|projection_y_coordinate|northing"


@dataclass(eq=False, kw_only=True)
class NetcdfGrid(Grid):
    variable: str
    dims: tuple[str, str] | None
    """The dimensions of y and x; None for the old GMT form, a single run of values."""
    scale: float

    def cells(self, rows: Ints, columns: Ints) -> Floats:
        values = np.empty(len(rows))
        height = _TILE if self.dims else 1
        with opened(self.path) as dataset:
            variable = dataset.variables[self.variable]
            for some in groups(np.column_stack([rows // height, columns // _TILE])):
                row, column = rows[some], columns[some]
                top, left = row.min(), column.min()
                spans = slice(top, row.max() + 1), slice(left, column.max() + 1)
                values[some] = self._window(variable, *spans)[row - top, column - left]
        return values * self.scale

    def _window(self, variable: Any, rows: slice, columns: slice) -> Floats:
        if self.dims is None:
            first = rows.start * len(self.x)
            return floats(variable[first + columns.start : first + columns.stop])[None]
        spans = dict(zip(self.dims, (rows, columns), strict=True))
        window = floats(variable[tuple(spans.get(name, 0) for name in variable.dimensions)])
        return window if long_dimensions(variable) == self.dims else window.T


def read_netcdf_grid(path: Path, name: str | None) -> Grid:
    with opened(path) as dataset:
        variables = dataset.variables
        if {"x_range", "y_range", "dimension", "z"} <= variables.keys():
            variable, dims, degrees = variables["z"], None, True
            x, y = _old_gmt_axes(variables)
        else:
            variable = _bed(variables, name, path)
            east, north = _axis(variables, variable, _EAST), _axis(variables, variable, _NORTH)
            if east is None or north is None or east.dimensions == north.dimensions:
                raise InputError(
                    f'"{variable.name}" in {path.name} has no longitude and latitude along its '
                    "two dimensions. Regrid it, as with gdalwarp -t_srs EPSG:4326."
                )
            x, y, dims = floats(east[:]), floats(north[:]), north.dimensions + east.dimensions
            degrees = factor(attribute(east, "units"), "m") is None
        unit = attribute(variable, "units")
        scale = 1.0 if unit in ("", "z", "user_z_unit") else factor(unit.split()[0], "m")
        if scale is None:
            raise InputError(
                f'"{variable.name}" in {path.name} is in {shown(unit)}, which is not a length. '
                "Set coast.variable to the elevation."
            )
        positive: str | None = attribute(variable, "positive").lower()
        if positive not in ("up", "down"):
            names = f"{variable.name} {attribute(variable, 'standard_name')}".lower()
            positive = "down" if "depth_below" in names else None if "depth" in names else "up"
        return NetcdfGrid(
            path,
            x,
            y,
            f'NetCDF variable "{variable.name}" in {unit or "m (no unit is given)"}',
            positive,
            degrees,
            variable=variable.name,
            dims=dims,
            scale=scale,
        )


def _bed(variables: Any, name: str | None, path: Path) -> Any:
    flat = {n: v for n, v in variables.items() if is_numeric(v) and len(long_dimensions(v)) == 2}
    flat = {n: v for n, v in flat.items() if not re.search("bnds|bounds", n)}
    if name is not None:
        if name not in flat:
            raise InputError(f"{path.name} has no grid {shown(name)}. {suggest(name, flat)}")
        return flat[name]
    fitting = [n for n in flat if n.lower() in ("elevation", "z")]
    fitting = fitting or [n for n in flat if re.fullmatch(_BED, n.lower())] or list(flat)
    if len(fitting) != 1:
        mend = f"Set coast.variable to one of: {', '.join(fitting)}."
        raise InputError(
            f"{path.name} holds {len(fitting)} grids. "
            + (mend if fitting else 'For a single line, use coast model "profile".')
        )
    return flat[fitting[0]]


def _axis(variables: Any, bed: Any, pattern: str) -> Any:
    """The coordinate along one of the bed's dimensions whose name or attributes fit."""
    for name, variable in variables.items():
        if variable.ndim == 1 and variable.dimensions[0] in long_dimensions(bed):
            marks = [
                name,
                *(attribute(variable, key) for key in ("units", "standard_name", "axis")),
            ]
            if is_numeric(variable) and any(re.fullmatch(pattern, m.lower()) for m in marks):
                return variable
    return None


def _old_gmt_axes(variables: Any) -> tuple[Floats, Floats]:
    """GMT 3 and GEBCO's "1D" files give ranges, and list their values from the north-west."""
    half = 0.5 * (attribute(variables["z"], "node_offset") in ("1", "1.0"))
    axes = []
    for name, count in zip(("x_range", "y_range"), variables["dimension"][:], strict=True):
        low, high = floats(variables[name][:])
        axes.append(low + (np.arange(count) + half) * (high - low) / (count - 1 + 2 * half))
    return axes[0], axes[1][::-1]
