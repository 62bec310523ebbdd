"""Columns by what they mean, and in SI, from a text table or a NetCDF file alike."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..core.errors import InputError, suggest
from ..core.units import factor, shown
from ..numerics.arrays import Ints, groups
from .columns import ColumnSpec
from .netcdf import Variables, is_netcdf
from .tables.cells import is_value
from .tables.table import Table, read_table

Sheet = Table | Variables
Origin = Path | Variables
MOST_IDS = 100_000

_ID = r"(?:(?:profile|transect|station|gauge|line|site) ?)?(?:id|name|no|nr|number)?"
_DATUMS = re.compile(
    r"(?i)[\W\d]*(?:(?:msl|mllw|mlw|mhw|mhhw|mtl|lat|cd|navd|ngvd|nap|ahd|odn?|swl|stnd|nn|nhn"
    r"|above|below|rel|to|datum|positive|up|down|seaward|landward|offshore)[\W\d]*)*"
)
_UNIT_IN_TITLE = re.compile(
    r"(?i)\b(?:units?\b[^,;]{0,20}?|in\s+)\b(feet|ft|cm|mm|km|(?:centi|milli|kilo)met[a-z]+|fathoms)\b"
)


@dataclass(frozen=True)
class Reading:
    """How to read a file. `key` is the scenario table that messages point to."""

    key: str
    columns: tuple[tuple[str, ColumnSpec], ...] = ()
    decimal: str | None = None
    missing: tuple[float, ...] | None = None

    @property
    def specs(self) -> Mapping[str, ColumnSpec]:
        return dict(self.columns)

    def open(self, path: Origin, roles: Iterable[str], pattern: str, most_rows: int) -> Sheet:
        """Read the file. In NetCDF, `roles` or else `pattern` pick the variable of interest."""
        if not isinstance(path, Path):
            return path
        if not is_netcdf(path):
            return read_table(path, self.decimal, most_rows)
        named = [str(self.specs[role][0]).lower() for role in roles if role in self.specs]

        def wanted(name: str, standard: str) -> bool:
            if named:
                return name.lower() in named
            return any(re.fullmatch(pattern, words(text)[0]) for text in (name, standard))

        return Variables(path, wanted, most_rows)

    def given(self, sheet: Sheet, role: str) -> int | None:
        """The column that the scenario gives for a role."""
        if role not in self.specs:
            return None
        try:
            return sheet.find(self.specs[role][0])
        except InputError as error:
            raise InputError(f"{error} ({self.key}.columns.{role})") from None

    def taken(self, sheet: Sheet) -> set[int | None]:
        return {self.given(sheet, role) for role in self.specs}

    def pick(self, sheet: Sheet, role: str, *patterns: str) -> int | None:
        """The column given for a role, else the one whose name fits the earliest pattern."""
        if role in self.specs:
            return self.given(sheet, role)
        for pattern in patterns:
            found = [i for i in named(sheet, pattern) if i not in self.taken(sheet)]
            if len(found) > 1:
                raise self.which(sheet, role, found)
            if found:
                return found[0]
        return None

    def spare(self, sheet: Sheet, *used: int | None) -> list[int]:
        """The columns of numbers that have no role yet."""
        taken = self.taken(sheet).union(used)
        return [i for i in range(len(sheet.names)) if i not in taken and holds_values(sheet, i)]

    def which(self, sheet: Sheet, role: str, options: Iterable[int] = ()) -> InputError:
        """The error for a role that no column, or more than one, could fill."""
        listed = [
            shown(sheet.headers[i]) if sheet.headers[i] else str(i + 1)
            for i in list(options) or range(len(sheet.names))
        ]
        return InputError(
            f"{sheet.path.name} does not show which column is the {role}. "
            f"Set {self.key}.columns.{role} to one of: {', '.join(listed[:30])}."
        )

    def stated_unit(self, sheet: Sheet, column: int, role: str, unit: str) -> str:
        """A column's unit, from the scenario or its header; "" if neither gives one."""
        given = self.specs[role][1] if role in self.specs else ""
        written = given or sheet.units[column]
        for text in (written, "" if given else words(sheet.names[column])[1]):
            tokens = sorted(re.findall(r"[^\W\d_]+", text), key=lambda token: token == "in")
            if found := [token for token in tokens if factor(token, unit)]:
                if "/" not in text:
                    return str(found[0])
            elif not given and _DATUMS.fullmatch(text):
                continue
            raise InputError(
                f"{sheet.path.name}: {shown(text)} is not a unit for the {role}. "
                + self.ask_unit(sheet, column, role, unit)
            )
        return ""

    def ask_unit(self, sheet: Sheet, column: int, role: str, unit: str) -> str:
        name = shown(sheet.names[column]) if sheet.names[column] else column + 1
        return (
            f'Set {self.key}.columns.{role} = {{ column = {name}, unit = "{unit}" }} or the like.'
        )

    def metres(self, sheet: Sheet, column: int, role: str) -> tuple[float, str]:
        """What takes a column of lengths to metres, and how to describe the column."""
        unit = self.stated_unit(sheet, column, role, "m")
        if not unit:
            titles = (line for line in sheet.preamble if not re.search(r"[\[(]", line))
            if hint := next(filter(None, map(_UNIT_IN_TITLE.search, titles)), None):
                raise InputError(
                    f"{sheet.path.name} speaks of {hint[1]} above the table, but "
                    f"{sheet.label(column)} has no unit. "
                    + self.ask_unit(sheet, column, role, hint[1].lower())
                )
        described = f"{role} from {sheet.label(column)} in {unit or 'm (no unit is given)'}"
        return factor(unit or "m", "m") or 1.0, described

    def members(self, sheet: Sheet, look: bool) -> dict[str, Ints]:
        """The rows of each id, in the file's order. `look` seeks the column by its name."""
        column = self.pick(sheet, "id", _ID) if look else self.given(sheet, "id")
        if column is None:
            if look:
                raise self.which(sheet, "id")
            return {}
        codes: dict[str, int] = {}
        texts = sheet.texts(column)
        if "" in texts:
            raise InputError(
                f"{sheet.where(texts.index(''))}: {sheet.label(column)} is empty. "
                "Give every row its id."
            )
        index = np.array([codes.setdefault(text, len(codes)) for text in texts])
        if len(codes) > MOST_IDS:
            raise InputError(
                f"{sheet.path.name} has {len(codes):,} ids, over the limit of {MOST_IDS:,}. "
                f"Check {self.key}.columns.id."
            )
        return dict(zip(codes, groups(index), strict=True))

    def member(self, members: Mapping[str, Ints], name: str | None, sheet: Sheet) -> Ints:
        """The rows of one id; all rows if the file has no ids."""
        if name is None and len(members) < 2:
            return np.arange(len(sheet))
        if name is None or name not in members:
            asked = "holds several ids" if name is None else f"has no id {shown(name)}"
            advice = suggest(name, members)
            raise InputError(f"{sheet.path.name} {asked}. Set {self.key}.id. {advice}")
        return members[name]


def words(name: str) -> tuple[str, str]:
    """A name as lower-case words, and a unit that ends it, as in "depth_ft" or "Time, h"."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", name)
    parts = re.findall(r"[^\W_]+", spaced.lower())
    if len(parts) > 1 and parts[-1] not in ("in", "d") and any(factor(parts[-1], u) for u in "ms"):
        return " ".join(parts[:-1]).removesuffix(" in"), parts[-1]
    return " ".join(parts), ""


def named(sheet: Sheet, pattern: str) -> list[int]:
    """The columns whose name, or NetCDF standard name, fits a pattern."""
    standard = sheet.standard_names if isinstance(sheet, Variables) else sheet.names
    return [
        i
        for i, names in enumerate(zip(sheet.names, standard, strict=True))
        if names[1] != "index" or pattern == _ID
        if any(name and re.fullmatch(pattern, words(name)[0]) for name in names)
    ]


def holds_values(sheet: Sheet, column: int) -> bool:
    if isinstance(sheet, Variables):
        return sheet.is_numeric(column) and sheet.standard_names[column] != "index"
    return is_value(sheet.first_text(column))
