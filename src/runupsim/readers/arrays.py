"""Arrays, pandas and xarray objects, presented as the columns of a table."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..core.errors import InputError
from ..core.models.parameters import Parameter
from .netcdf import Variables
from .tables.cells import split_unit


def as_columns(value: Any) -> dict[str, list[Any]]:
    """Columns in TOML's types, under headers such as "eta [cm]", or their position if unnamed."""
    import pandas as pd

    columns = {}
    try:
        for place, (name, values) in enumerate(_named(value), 1):
            header = name if isinstance(name, str) and name else str(place)
            cells = pd.Series(np.atleast_1d(values) if np.ndim(values) != 1 else values)
            cells = cells.infer_objects()
            if cells.dtype.kind == "m":
                header, cells = f"{split_unit(header)[0]} [s]", cells.dt.total_seconds()
            if cells.dtype.kind not in "fiu":
                cells = cells.astype(str).where(cells.notna(), "")
            elif cells.hasnans:
                cells = cells.astype(float)
            columns[f"{header} {place}" if header in columns else header] = cells.tolist()
    except (TypeError, ValueError):
        columns = {}
    if len(columns) < 2 or len({len(cells) for cells in columns.values()}) > 1:
        raise InputError(
            "two or more columns of one length are needed. Give a DataFrame, a Series or "
            "DataArray indexed by time or distance, a table of named columns, or a pair of arrays."
        )
    return columns


def _named(value: Any) -> list[tuple[Any, Any]]:
    if hasattr(value, "coords"):  # xarray
        held = value if hasattr(value, "data_vars") else value.to_dataset(name=value.name or "")
        flat = held.squeeze().to_dataframe().reset_index()
        kept = [n for n in flat if n in held.variables and held[n].size > 1]
        return [(_header(name, held[name].attrs), flat[name]) for name in kept]
    if hasattr(value, "reset_index"):  # pandas; unnamed row numbers are no column
        index, alone = value.index, value.ndim == 1
        counts = index.dtype.kind == "i" and (not alone or list(index) == list(range(len(index))))
        levels = () if counts and index.name is None else enumerate(index.names)
        first = [(name, index.get_level_values(i)) for i, name in levels]
        return first + ([(value.name, value)] if alone else list(value.items()))
    if isinstance(value, Mapping):
        return list(value.items())
    if len(value) != 2 or (isinstance(value, np.ndarray | list) and np.shape(value) == (2, 2)):
        value = (
            np.ma.asarray(value).T if isinstance(value, np.ndarray) else zip(*value, strict=True)
        )
    return [(_header(getattr(v, "name", ""), getattr(v, "attrs", {})), v) for v in value]


def _header(name: Any, attrs: Mapping[str, Any]) -> Any:
    remarks = [attrs.get("units"), attrs.get("positive") and f"positive {attrs['positive']}"]
    return f"{name or ''} [{', '.join(filter(None, remarks))}]" if any(remarks) else name


class Arrays(Variables):
    """Columns that the user holds in memory."""

    def __init__(self, columns: Mapping[str, list[Any]]) -> None:
        self._begin(Path("the data"))
        self._dims, self._shape = ("row",), (len(next(iter(columns.values()))),)
        for place, (header, cells) in enumerate(columns.items(), 1):
            name, unit = split_unit(f"{place}{header}" if header[:2] == " [" else header)
            up = "".join(re.findall(r"positive (up|down)", unit.lower()))
            self._add("" if name == str(place) else name, np.array(cells), self._dims, unit, "", up)
        self.notes = [f"{len(self):,} rows of {len(columns)} columns given as data"]

    def label(self, column: int) -> str:
        return (
            f'column "{self.headers[column]}"' if self.headers[column] else f"column {column + 1}"
        )


class Data(Parameter[Arrays]):
    form = "named columns, a pair of arrays, or a pandas or xarray object"

    def parse(self, raw: Any) -> Arrays:
        if not len(arrays := Arrays(as_columns(raw))):
            raise InputError("it has no rows.")
        return arrays
