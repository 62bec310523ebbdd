"""NetCDF files: opening them, and presenting their variables as the columns of a table."""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ..core.errors import InputError
from ..core.netcdf import NETCDF_LOCK
from ..numerics.arrays import Array, Floats
from .classic_netcdf import check_classic
from .headers import positive_in
from .tables.table import find_column

_CALENDARS = (
    *("standard", "gregorian", "proleptic_gregorian", "julian"),
    *("noleap", "365_day", "all_leap", "366_day", "360_day"),
)


def is_netcdf(path: Path) -> bool:
    try:
        with path.open("rb") as stream:
            return stream.read(4) in (b"\x89HDF", b"CDF\x01", b"CDF\x02", b"CDF\x05")
    except OSError as error:
        raise InputError(f'cannot read "{path}": {error.strerror}.') from None


@contextmanager
def opened(path: Path) -> Iterator[Any]:
    import netCDF4

    try:
        check_classic(path)
        with NETCDF_LOCK, netCDF4.Dataset(path) as dataset:
            yield dataset
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError, TypeError, AttributeError, MemoryError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(
            f"{path.name} cannot be read as NetCDF: {reason}. Copy or download it again."
        ) from None


def attribute(variable: Any, name: str) -> str:
    return str(variable.getncattr(name)).strip() if name in variable.ncattrs() else ""


def stated_positive(variable: Any) -> str | None:
    """Which way a variable is positive, if its attributes say so outright."""
    texts = (attribute(variable, name) for name in ("long_name", "units", "comment", "description"))
    return positive_in(f"positive {attribute(variable, 'positive')}") or positive_in(*texts)


def _about_zone(holder: Any) -> list[str]:
    names = [name for name in holder.ncattrs() if re.fullmatch(r"(?i)time_?zone|tz", name)]
    return [f"{name}: {attribute(holder, name)}" for name in names]


def floats(values: Any) -> Floats:
    """Unpacked values, with NaN where the file marks them missing."""
    return np.asarray(np.ma.filled(np.ma.asarray(values).astype(np.float64), np.nan))


def is_numeric(variable: Any) -> bool:
    return getattr(variable.dtype, "kind", "") in ("f", "i", "u")


def long_dimensions(variable: Any) -> tuple[str, ...]:
    """The dimensions longer than one, leaving out the letters of a character array."""
    pairs = list(zip(variable.dimensions, variable.shape, strict=True))
    letters = getattr(variable.dtype, "kind", "") == "S"
    return tuple(name for name, size in (pairs[:-1] if letters else pairs) if size != 1)


class Variables:
    """The variables that run along a chosen one, flattened into columns like a `Table`'s."""

    def __init__(self, path: Path, wanted: Callable[[str, str], bool], most_rows: int) -> None:
        """`wanted` picks the variable of interest by its name and its standard name."""
        self._begin(path)
        with opened(path) as dataset:
            self.preamble += _about_zone(dataset)
            numeric = [v for v in dataset.variables.values() if is_numeric(v) and v.size > 1]
            chosen = [v for v in numeric if wanted(v.name, attribute(v, "standard_name"))]
            if not numeric:
                raise InputError(f"{path.name} holds no series of numbers at its top level.")
            main = max(chosen or numeric, key=lambda variable: variable.size)
            if main.size > most_rows:
                raise InputError(
                    f'"{main.name}" in {path.name} has {main.size:,} values, over the limit of '
                    f'{most_rows:,}. Cut it down or, for a grid, use coast model "transect".'
                )
            self._dims = long_dimensions(main)
            self._shape = tuple(len(dataset.dimensions[name]) for name in self._dims)
            for variable in dataset.variables.values():
                dims = long_dimensions(variable)
                if dims and len(set(dims)) == len(dims) and set(dims) <= set(self._dims):
                    self._add_variable(variable, dims)
        for name, size in zip(self._dims, self._shape, strict=True):
            if name not in self.headers and len(self._dims) > 1:
                self._add(name, np.arange(1, size + 1), (name,), "", "index", "")
        along = " by ".join(f"{n:,} {d}" for d, n in zip(self._dims, self._shape, strict=True))
        self.notes = [f"{path.name}: NetCDF, {along}"]

    def _begin(self, path: Path) -> None:
        self.path = path
        self.preamble: list[str] = []
        self.footnotes: list[str] = []
        self.first_row: list[str] = []
        self.form = ""
        self.roles: dict[str, int] = {}
        self.calendars: dict[int, str] = {}
        self.headers: list[str] = []
        self.names = self.headers
        self.units: list[str] = []
        self.standard_names: list[str] = []
        self.positive: list[str] = []
        self._columns: list[Array] = []

    def _add_variable(self, variable: Any, dims: tuple[str, ...]) -> None:
        values, unit = variable[...], attribute(variable, "units")
        if is_numeric(variable):
            values = values if values.dtype.kind == "f" or np.ma.is_masked(values) else values.data
            values = floats(values) if np.ma.isMaskedArray(values) else values
        elif values.dtype.kind == "S":
            letters = np.ma.filled(values, b"").reshape(-1, values.shape[-1])
            values = np.array([b"".join(row).decode(errors="replace").strip() for row in letters])
        if (calendar := attribute(variable, "calendar").lower()) in _CALENDARS:
            self.calendars[len(self.headers)] = calendar
        elif calendar:
            unit = unit.partition(" since ")[0]  # it has no dates that could be told
        self.preamble += _about_zone(variable)
        marks = (attribute(variable, "standard_name"), stated_positive(variable) or "")
        self._add(variable.name, np.asarray(values), dims, unit, *marks)

    def _add(
        self, name: str, values: Array, dims: tuple[str, ...], unit: str, standard: str, up: str
    ) -> None:
        sizes = dict(zip(self._dims, self._shape, strict=True))
        values = values.reshape([sizes[dim] for dim in dims])
        values = values.transpose([dims.index(dim) for dim in self._dims if dim in dims])
        values = values.reshape([sizes[dim] if dim in dims else 1 for dim in self._dims])
        self._columns.append(np.broadcast_to(values, self._shape))
        self.headers.append(name)
        self.units.append(unit)
        self.standard_names.append(standard)
        self.positive.append(up)

    def __len__(self) -> int:
        return math.prod(self._shape)

    def label(self, column: int) -> str:
        return f'variable "{self.headers[column]}"'

    def where(self, row: int) -> str:
        return f"{self.path.name}, value {row + 1}"

    def find(self, column: str | int) -> int:
        return find_column(column, self.headers, self.path.name)

    def is_numeric(self, column: int) -> bool:
        return self._columns[column].dtype.kind in "fiu"

    def numbers(self, column: int) -> Floats:
        if not self.is_numeric(column):
            raise InputError(f"{self.path.name}: {self.label(column)} holds text, not numbers.")
        values = self._columns[column].astype(np.float64).ravel()
        values[np.isinf(values)] = np.nan
        return values

    def texts(self, column: int) -> list[str]:
        return [_text(value) for value in self._columns[column].ravel().tolist()]

    def first_text(self, column: int) -> str:
        return _text(self._columns[column].flat[0])


def _text(value: Any) -> str:
    return f"{value:.15g}" if isinstance(value, float) else str(value)
