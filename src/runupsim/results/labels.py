"""Words for a result's cases and levels, from the variables of a NetCDF file or of a dataset."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..core.variables import is_name

_STILL, _DATUM = "above still water", "above the datum"
# What each level or place is measured from.
_ORIGINS = {
    **dict.fromkeys(("runup", "rundown", "incident_crest", "measured_runup"), _STILL),
    **dict.fromkeys(("runup_around", "runup_2_percent", "buoy_level", "ocean_max_level"), _STILL),
    **dict.fromkeys(("runup_level", "crest_level", "crest_water_level"), _DATUM),
    **dict.fromkeys(("coast_water_level", "coast_crest_level", "transect_elevation"), _DATUM),
    **dict.fromkeys(("max_flow_depth", "gauge_max_flow_depth"), "above the ground"),
    "overtopping_height": "above the crest",
}
_UNITS = {"m s-1": "m/s", "year-1": "per year", "m3 s-2": "m³/s²", "m2 s-1": "m³/s/m", "m2": "m³/m"}


def spoken(name: object) -> str:
    """A variable's name in words."""
    return str(name).replace("wave_wave", "wave").replace("_", " ")


def attribute(variable: Any, name: str, default: Any = "") -> Any:
    return (variable.attrs if hasattr(variable, "attrs") else vars(variable)).get(name, default)


def dims_of(variable: Any) -> tuple[str, ...]:
    return tuple(variable.dims if hasattr(variable, "dims") else variable.dimensions)


def unit_of(variable: Any) -> str:
    unit = attribute(variable, "units", "1")
    return "" if unit == "1" else str(_UNITS.get(unit, unit))


def origin_of(name: object, variable: Any) -> str:
    """The datum of a level or the origin of a distance; nothing for other values."""
    name = attribute(variable, "hazard_variable") or name
    if name == "inundation_distance":
        datum = "datum" in attribute(variable, "long_name")
        return "inland of the " + ("datum's shoreline" if datum else "still shoreline")
    return _ORIGINS.get(str(name), "")


def case_names(variables: Mapping[Any, Any]) -> Any:
    """The column of a table of cases that names them, if there is one."""
    texts = [
        variable
        for variable in variables.values()
        if dims_of(variable) == ("case",) and np.dtype(variable.dtype).kind in "OUT"
    ]
    named = [v for v in texts if is_name(attribute(v, "long_name"))]
    return next(iter(named + [v for v in texts if not attribute(v, "scenario_key")] + texts), None)


def label_at(variables: Mapping[Any, Any], dim: str, position: int) -> str:
    """One place along a dimension: its name, or its number and unit."""
    axis = case_names(variables) if dim == "case" else variables.get(dim)
    if axis is None:
        return f"{dim} {position}"
    value = np.asarray(axis[position]).item()
    if isinstance(value, str):
        return value
    if dim.endswith("slope") and 0 < value <= 1:
        return f"slope 1:{1 / value:.4g}"
    if dim == "gauge":
        return f"gauge at {value:.6g} m"
    return f"{spoken(dim)} {value:.6g} {unit_of(axis)}".strip()


def label_of(variables: Mapping[Any, Any], place: Mapping[str, int]) -> str:
    return ", ".join(label_at(variables, dim, int(i)) for dim, i in place.items())
