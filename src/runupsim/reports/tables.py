"""The tables of a report."""

import math
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from ..core.variables import raised
from ..hazards.levels import ReturnLevels
from ..results.labels import label_of, origin_of, spoken, unit_of

_MOST_ROWS = 1000
_SHOWN = (
    *("runup_level", "measured_runup", "inundation_distance", "overtopping_volume"),
    *("crest_water_level", "max_flow_depth", "method"),
)


class Table(NamedTuple):
    header: list[str]
    rows: list[list[str]]


def heading(name: Any, values: xr.DataArray) -> str:
    where = f"{unit_of(values)} {origin_of(name, values)}".strip()
    return spoken(name) + f" ({where})" * bool(where)


def cell(values: xr.DataArray) -> list[str]:
    """Every value in words: a number, a label, or the flags that are raised."""
    flat, words = np.ravel(values).tolist(), values.attrs.get("flag_meanings", "").split()
    if "flag_masks" in values.attrs:
        return [", ".join(raised(values, bits)) for bits in flat]
    if words:
        return [words[int(value)] if value == value else "" for value in flat]
    return [v if isinstance(v, str) else number(v) for v in flat]


def number(value: float) -> str:
    return "" if math.isnan(value) else f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"


def case_table(data: xr.Dataset) -> Table | None:
    """A row for each case, unless there is one, or very many."""
    status = data["status"]
    if not 1 < status.size <= _MOST_ROWS or "solved_weight" in data.attrs.get("weights", ""):
        return None
    dims = [str(dim) for dim in status.dims]
    inputs = [k for k, v in data.data_vars.items() if "scenario_key" in v.attrs and v.ndim]
    wanted = [*inputs, data.attrs.get("found"), data.attrs["main_output"], *_SHOWN, "flags"]
    shown = [name for name in dict.fromkeys(wanted) if name in data]
    if "runup_level" in shown and np.allclose(data["runup_level"], data["runup"], equal_nan=True):
        shown.remove("runup_level")
    columns = {name: cell(data[name].broadcast_like(status).transpose(*dims)) for name in shown}
    reasons = data["reason"].values[np.ravel(data["reason_code"])]
    pairs = zip(columns["flags"], reasons, strict=True)
    columns["flags"] = [f"failed: {reason}" if reason else flags for flags, reason in pairs]
    columns = {name: cells for name, cells in columns.items() if set(cells) - {"", "0"}}
    labels = [
        label_of(data.variables, dict(zip(dims, at, strict=True)))
        for at in np.ndindex(status.shape)
    ]
    header = ["case", *(heading(name, data[name]) for name in columns)]
    return Table(header, [list(row) for row in zip(labels, *columns.values(), strict=True)])


def level_table(data: xr.Dataset) -> Table | None:
    """A row for each site and return period, if there are several sites and not too many."""
    if "return_level" not in data:
        return None
    levels = ReturnLevels.of(data.variables)
    if not 1 < math.prod(levels.level.shape[:-1]) <= _MOST_ROWS:
        return None
    design = "design_event" in data and data["design_event"].shape == levels.level.shape
    events = data["design_event"].values if design else np.full(levels.level.shape, np.nan)
    header = ["site", "once in (years)", heading("level", data["return_level"]), "95% limits"]
    header += ["from flagged cases", *["design event"] * design]
    why, rows = data["return_level_status"].attrs["flag_meanings"].split(), []
    for index in np.ndindex(levels.level.shape):
        row = [label_of(data.variables, dict(zip(levels.dims, index, strict=False)))]
        row.append(f"{levels.periods[index[-1]]:,g}")
        if status := levels.status[index]:
            rows.append([*row, spoken(why[status]), *[""] * (len(header) - 3)])
            continue
        row += [
            number(float(levels.level[index])),
            levels.limits(*index),
            f"{levels.flagged[index]:.0%}",
        ]
        rows.append(row + [f"{events[index]:.0f}"] * design)
    return Table(header, rows)
