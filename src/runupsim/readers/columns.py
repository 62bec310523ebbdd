"""The `columns` parameter: which column of a file plays which role, and in what unit."""

import numbers
from collections.abc import Mapping
from typing import Any

from ..core.errors import InputError, Problems, suggest
from ..core.models.parameters import Parameter
from ..core.units import shown

ColumnSpec = tuple[str | int, str]
"""A column's name or position from 1, and its unit ("" to take the file's)."""


def column_spec(raw: Any) -> ColumnSpec:
    """Read a name, a position, or a table such as { column = 3, unit = "cm" }."""
    column, unit = raw, ""
    if isinstance(raw, Mapping):
        for key in raw:
            if key not in ("column", "unit"):
                raise InputError(f"{shown(key)} is not known. {suggest(key, ('column', 'unit'))}")
        if "column" not in raw:
            raise InputError('"column" is missing. Write { column = 3, unit = "cm" }.')
        column, unit = raw["column"], raw.get("unit", "")
        if not isinstance(unit, str):
            raise InputError(f'{shown(unit)} is not a unit. Write it in quotes, as "cm".')
    if isinstance(column, str) and column.strip():
        return column, unit.strip()
    if isinstance(column, numbers.Integral) and not isinstance(column, bool) and int(column) >= 1:
        return int(column), unit.strip()
    raise InputError(
        f"{shown(column)} is not a column. Give its name in quotes, its position counting from 1, "
        'or { column = 3, unit = "cm" }.'
    )


class Columns(Parameter[tuple[tuple[str, ColumnSpec], ...]]):
    """Columns by role. A role left out is found from the file's headers.

    An id or a time may be a list of columns, and its role then stands once for each.
    """

    def __init__(self, roles: tuple[str, ...], meaning: str) -> None:
        super().__init__(meaning, default=None)
        self.roles = roles

    def parse(self, raw: Any) -> tuple[tuple[str, ColumnSpec], ...]:
        if not isinstance(raw, Mapping):
            example = f'{{ {self.roles[0]} = 1, {self.roles[1]} = "name" }}'
            raise InputError(f"{shown(raw)} is not a table. Write {example}.")
        problems, specs = Problems(), []
        for role, spec in raw.items():
            if role not in self.roles:
                problems.add(f"{shown(role)} is not a role. {suggest(role, self.roles)}")
                continue
            with problems.catch(f"{role}: "):
                listed = role in ("id", "time") and isinstance(spec, list | tuple) and spec
                specs += [(role, column_spec(each)) for each in listed or [spec]]
        problems.raise_any()
        return tuple(sorted(specs, key=lambda pair: pair[0]))

    def absent(self) -> tuple[()]:
        return ()

    def allowed(self) -> str:
        return f"a name, position or {{ column, unit }} for each of: {', '.join(self.roles)}"
