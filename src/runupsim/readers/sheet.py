"""Columns by what they mean, and in SI, from a table, a NetCDF file or arrays alike."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from ..core.errors import InputError
from ..core.units import factor, shown
from . import headers
from .columns import ColumnSpec
from .netcdf import Variables, is_netcdf
from .tables.cells import is_value
from .tables.table import Table, read_table

Sheet = Table | Variables
Origin = Path | Variables

_VERTICAL = ("level", "elevation", "depth")


@dataclass(frozen=True)
class Reading:
    """How to read a file. `key` is the scenario table that messages point to."""

    key: str
    columns: tuple[tuple[str, ColumnSpec], ...] = ()
    """A role that takes several columns stands once for each."""
    decimal: str | None = None
    missing: tuple[float, ...] | None = None
    sheet: str | None = None
    skip: int | None = None
    unit: str | None = None
    """The unit of the level or the bed."""

    @property
    def specs(self) -> Mapping[str, ColumnSpec]:
        return dict(self.columns)

    def table(self, path: Path, most_rows: int) -> Table:
        return read_table(path, self.decimal, most_rows, sheet=self.sheet, skip=self.skip or 0)

    def open(self, path: Origin, roles: Iterable[str], pattern: str, most_rows: int) -> Sheet:
        """Read the file. In NetCDF, `roles` or else `pattern` pick the variable of interest."""
        if isinstance(path, Path) and not is_netcdf(path):
            return self.table(path, most_rows)
        self.refuse_unused(
            "NetCDF" if isinstance(path, Path) else "data", "decimal", "sheet", "skip"
        )
        if not isinstance(path, Path):
            return path
        named = [str(self.specs[role][0]).lower() for role in roles if role in self.specs]

        def wanted(name: str, standard: str) -> bool:
            if named:
                return name.lower() in named
            return any(re.fullmatch(pattern, headers.words(text)) for text in (name, standard))

        return Variables(path, wanted, most_rows)

    def refuse_unused(self, what: str, *keys: str) -> None:
        for name in keys:
            if getattr(self, name) not in (None, ()):
                raise InputError(f"{self.key}.{name} has no bearing on {what}. Remove it.")

    def several(self, sheet: Sheet, role: str) -> list[int]:
        """The columns that the scenario gives for a role."""
        try:
            return [sheet.find(spec[0]) for name, spec in self.columns if name == role]
        except InputError as error:
            raise InputError(f"{error} ({self.key}.columns.{role})") from None

    def given(self, sheet: Sheet, role: str) -> int | None:
        return next(iter(self.several(sheet, role)), None)

    def taken(self, sheet: Sheet) -> set[int | None]:
        return {column for role in self.specs for column in self.several(sheet, role)}

    def pick(self, sheet: Sheet, role: str, *patterns: str) -> int | None:
        """The column given for a role, else its format's, else the one that best fits by name."""
        if role in self.specs:
            return self.given(sheet, role)
        if role in sheet.roles:
            return sheet.roles[role]
        for pattern in patterns:
            found = [i for i in named(sheet, pattern) if i not in self.taken(sheet)]
            if len(found) > 1:
                raise self.which(sheet, role, found)
            if found:
                return found[0]
        return None

    def spare(self, sheet: Sheet, *used: int | None) -> list[int]:
        """The columns of numbers that have no role yet."""
        taken = self.taken(sheet).union(used, sheet.roles.values())
        return [i for i in range(len(sheet.names)) if i not in taken and holds_values(sheet, i)]

    def which(self, sheet: Sheet, role: str, options: Iterable[int] = ()) -> InputError:
        """The error for a role that no column, or more than one, could fill."""
        unique = [header * (sheet.headers.count(header) == 1) for header in sheet.headers]
        listed = [
            shown(unique[i]) if unique[i] else str(i + 1)
            for i in list(options) or range(len(sheet.names))
        ]
        return InputError(
            f"{sheet.path.name} does not show which column is the {role}. "
            f"Set {self.key}.columns.{role} to one of: {', '.join(listed[:30])}."
        )

    def stated_unit(self, sheet: Sheet, column: int, role: str, kind: str) -> str:
        """A column's unit of a kind, "m" or "s", from the scenario or the file; else ""."""
        given = self.specs[role][1] if role in self.specs else ""
        if self.unit and role in _VERTICAL:
            if given:
                raise InputError(f"{self.key}.unit and {self.key}.columns.{role} both give a unit.")
            return self.unit
        written = given or sheet.units[column]
        if (found := headers.unit_in(written, kind)) and "/" not in written.partition("since")[0]:
            return found
        in_name = "" if given else headers.unit_in_name(sheet.names[column], kind)
        if given or "/" in written or not (in_name or headers.is_remark(written)):
            raise InputError(
                f"{sheet.path.name}: {shown(written)} is not a unit for the {role}. "
                + self.ask_unit(sheet, column, role, kind)
            )
        if in_name:
            return in_name
        remarks = sheet.preamble + sheet.footnotes
        titled = headers.unit_for(remarks, role, kind) if role in headers.SUBJECTS else ""
        if kind != "m":
            return titled
        return _unit_column(sheet, role) or titled or headers.unit_declared(remarks)

    def ask_unit(self, sheet: Sheet, column: int, role: str, unit: str) -> str:
        name = shown(sheet.names[column]) if sheet.names[column] else column + 1
        return (
            f'Set {self.key}.columns.{role} = {{ column = {name}, unit = "{unit}" }} or the like.'
        )

    def metres(self, sheet: Sheet, column: int, role: str) -> tuple[float, str]:
        """What takes a column of lengths to metres, and how to describe the column."""
        unit = self.stated_unit(sheet, column, role, "m")
        if not unit and (hint := headers.unit_spoken_of(sheet.preamble)):
            raise InputError(
                f"{sheet.path.name} speaks of {hint} above the table, but {sheet.label(column)} "
                "has no unit. " + self.ask_unit(sheet, column, role, hint.lower())
            )
        described = f"{role} from {sheet.label(column)} in {unit or 'm (no unit is given)'}"
        return factor(unit or "m", "m") or 1.0, described

    def unit_doubts(self, sheet: Sheet, column: int, role: str, reason: str = "") -> list[str]:
        """A warning if a column has no unit, and `reason` or the file hints at another than m."""
        if self.stated_unit(sheet, column, role, "m"):
            return []
        others = [self._foreign(sheet, i) for i in range(len(sheet.names)) if i != column]
        odd = [t for t in headers.bracketed(sheet.names[column]) if not headers.is_remark(t)]
        others += [unit for unit in [_unit_column(sheet, "level")] if is_imperial(unit)]
        hints = [headers.unit_mentioned(sheet.preamble + sheet.footnotes), *others, *odd]
        hint = next(filter(None, hints), "")
        if not (reason or hint):
            return []
        return [
            f"warning: {sheet.path.name} gives no unit for {sheet.label(column)}, and "
            f"{reason or f'speaks of {shown(hint)}'}; metres were taken. "
            + self.ask_unit(sheet, column, role, "m")
        ]

    def _foreign(self, sheet: Sheet, column: int) -> str:
        """A column's unit if it is imperial, with which metres are seldom mixed."""
        role = next((role for role in self.specs if self.given(sheet, role) == column), "")
        given = self.specs[role][1] if role else ""
        given = given or (self.unit or "") * (role in ("", *_VERTICAL))
        unit = headers.unit_in(given or sheet.units[column], "m")
        unit = unit or headers.unit_in_name(sheet.names[column], "m")
        return unit if is_imperial(unit) else ""


def is_imperial(unit: str) -> bool:
    return 0.3 < (factor(unit, "m") or 1) < 0.95


def _unit_column(sheet: Sheet, role: str) -> str:
    """The length that a column of units repeats on each row."""
    own = named(sheet, rf"(?:{headers.SUBJECTS[role]}) units?") if role in headers.SUBJECTS else []
    if role in _VERTICAL and not own:
        own = named(sheet, "units?|uom")
        own += [i for i, cell in enumerate(sheet.first_row) if cell in ("mm", "cm", "ft", "feet")]
    for column in own:
        units = set(sheet.texts(column)) - {""}
        if len({factor(unit, "m") for unit in units} - {None}) > 1:
            raise InputError(
                f"{sheet.path.name}: {sheet.label(column)} holds several units, "
                f"{', '.join(sorted(units)[:5])}. Save the rows of one unit alone."
            )
        if units and all(factor(unit, "m") for unit in units):
            return min(units)
    return ""


def named(sheet: Sheet, pattern: str) -> list[int]:
    """The columns whose name, or NetCDF standard name, fits a pattern."""
    standard = sheet.standard_names if isinstance(sheet, Variables) else sheet.names
    return [
        i
        for i, names in enumerate(zip(sheet.names, standard, strict=True))
        if not is_index(sheet, i)
        if any(name and re.fullmatch(pattern, headers.words(name)) for name in names)
    ]


def is_index(sheet: Sheet, column: int) -> bool:
    """Whether a column only counts along a NetCDF dimension."""
    return isinstance(sheet, Variables) and sheet.standard_names[column] == "index"


def holds_values(sheet: Sheet, column: int) -> bool:
    if isinstance(sheet, Variables):
        return sheet.is_numeric(column) and not is_index(sheet, column)
    return is_value(sheet.first_text(column))


def stated_sign(sheet: Sheet, column: int) -> str | None:
    """Which way a column is positive, "up" or "down", if the file says so outright."""
    if isinstance(sheet, Variables) and sheet.positive[column] in ("up", "down"):
        return sheet.positive[column]
    header = f"{sheet.names[column]} {sheet.units[column]}"
    return headers.positive_in(header) or headers.positive_in(*sheet.preamble, *sheet.footnotes)
