"""[cases]: a case for each row of a table."""

import re
from collections.abc import Callable, Collection
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import numpy as np

from ...core.errors import InputError, Problems
from ...core.models.parameters import Choice, File, Integer, Number, Point, Text
from ...core.units import convert, factor, shown, to_si
from ...core.variables import Variable, cf_unit, safe_name
from ...numerics.arrays import Bools, Floats
from ...readers.columns import column_spec
from ...readers.headers import unit_in_name, words
from ...readers.tables.pieces import Pieces, Shelf
from ...readers.tables.table import Table, read_table
from ..document import Scenario, by_path, read_settings
from ..registry import ROLES, registry
from .grid import CASE, MOST_OPTIONS, Options, VariedValues

MEASURED = "measured_runup"
_HELD_BYTES = 1 << 20
"""The rows of a larger file are kept on disk."""


class Column(VariedValues):
    def __init__(self, path: str, table: Table, column: int, unit: str = "") -> None:
        super().__init__("cases", path, len(table), CASE)
        self.table, self.column, self._unit = table, column, unit

    def numbers(self, parameter: Number) -> Callable[[slice], Floats]:
        values = column_in(parameter.unit, self.table, self.column, self._unit)
        empty = f"{self.table.label(self.column)} has no value. Fill it in, or remove the row."
        check_rows(
            self.table,
            values,
            parameter.outside,
            lambda value: empty if np.isnan(value) else parameter.complaint(value),
        )
        return values.__getitem__

    def options(self) -> Options:
        seen: dict[str, int] = {}
        codes = Pieces(self.table.shelf)
        for cells in self.table.text_pieces(self.column):
            codes.append(np.array([seen.setdefault(cell, len(seen)) for cell in cells.tolist()]))
            if len(seen) > MOST_OPTIONS:
                raise InputError(f"it has over {MOST_OPTIONS:,} distinct values. Split the table.")
        values: list[Any] = list(seen)
        if self.parts.part and self.table.is_numeric(self.column):
            numbers = np.empty(len(seen))
            for start, piece in self.table.number_pieces(self.column).placed():
                numbers[codes[start : start + len(piece)]] = piece
            values = numbers.tolist()
        return Options(values, values, codes.__getitem__)


def column_in(unit: str, table: Table, column: int, given: str = "") -> Pieces:
    """A column in SI: from the unit given, else the header's, else each cell's own."""
    header = table.units[column]
    if given and header and factor(header, unit) not in (None, factor(given, unit)):
        raise InputError(
            f'the unit "{given}" contradicts the header of {table.label(column)} in '
            f"{table.path.name}. Remove one of them."
        )
    given = given or header
    try:
        convert(0.1, given, unit)
    except InputError as error:
        raise InputError(f"{table.path.name}, {table.label(column)}: {error}") from None
    if table.is_numeric(column) and (unit != "slope" or factor(given, "degree") is None):
        size = convert(1.0, given, unit)
        return Pieces(table.shelf, (piece * size for piece in table.number_pieces(column)))
    values = Pieces(table.shelf)
    for start, piece in table.text_pieces(column).placed():
        cells, known = piece.tolist(), {"": np.nan}
        for row, cell in enumerate(cells, start):
            if cell not in known:
                text = cell.replace(",", ".") if table.decimal_comma else cell
                bare = re.fullmatch(r"[-+.\deE]+", text)
                try:
                    known[cell] = to_si(f"{text} {given}" if bare else text, unit)
                except InputError as error:
                    raise InputError(f"{table.where(row)}: {error}") from None
        values.append(np.array([known[cell] for cell in cells]))
    return values


def check_rows(
    table: Table,
    values: Pieces,
    wrong: Callable[[Floats], Bools],
    complaint: Callable[[float], str],
) -> None:
    """Raise if any value is `wrong`, with the lines of the first few."""
    problems: list[str] = []
    count = 0
    for start, piece in values.placed():
        rows = np.flatnonzero(wrong(piece))
        count += len(rows)
        for row in rows[: 5 - len(problems)].tolist():
            problems.append(f"{table.where(start + row)}: {complaint(piece[row])}")
    if count > 5:
        problems.append(f"{table.path.name} has {count - 5:,} more such rows.")
    if problems:
        raise InputError(*problems)


def _parameters_alike(scenario: Scenario, table: Table) -> dict[int, tuple[str, bool]]:
    """The path that each header looks like, and whether it names the model's table too."""
    known: dict[str, tuple[str, bool]] = {}
    for role in ROLES:
        tables = scenario.tables(role) or [{}]
        for number, keys in enumerate(tables, 1):
            prefix = f"{role}.{number}" if len(tables) > 1 else role
            models = registry().models(role)
            names = ["model"]
            for model in [each for each in models if each.name == keys.get("model")] or models:
                for name, parameter in model.parameters().items():
                    parts = parameter.parts if isinstance(parameter, Point) else ()
                    names += [f"{name}.{part}" for part in parts] or [name]
                    if keys and isinstance(parameter, Number):
                        known.setdefault(words(name), (f"{prefix}.{name}", False))
            known |= {words(f"{prefix} {name}"): (f"{prefix}.{name}", True) for name in names}
    alike = {}
    for column, name in enumerate(map(words, table.names)):
        if name in known:
            alike[column] = known[name]
        elif near := get_close_matches(name, [n for n in known if known[n][1]], 1, 0.9):
            alike[column] = known[near[0]][0], False
    return alike


def _unit_of(table: Table, column: int) -> str:
    """A unit in a name such as wave_height_cm."""
    name = table.names[column]
    return unit_in_name(name, "m") or unit_in_name(name, "s")


class CaseTable:
    """The table, the columns that set parameters, and those carried into the result."""

    def __init__(self, scenario: Scenario) -> None:
        section = dict(scenario.section("cases"))
        if "file" not in section:
            raise InputError('cases.file is missing. Name the table, as file = "cases.csv".')
        section["file"] = scenario.resolve(section["file"])
        declared: dict[str, Any] = {
            "file": File(""),
            "decimal": Choice((".", ","), ""),
            "sheet": Text(""),
            "skip": Integer("", at_least=0, at_most=10_000),
        }
        settings = read_settings("cases", section, declared, ("columns", "measured"))
        self.path: Path = settings.pop("file")
        problems = Problems()
        with problems.catch("cases.file: "):
            shelf = Shelf() if self.path.stat().st_size > _HELD_BYTES else None
            self.table = read_table(self.path, shelf=shelf, **settings)
        problems.raise_any()
        self._measured = section.get("measured")
        self._alike = _parameters_alike(scenario, self.table)
        self.varied = self._map(section.get("columns", {}))

    @property
    def notes(self) -> list[str]:
        """The table's own, and a warning for each column that seems to set what it does not."""
        table, used = self.table, {each.column for each in self.varied}
        paths = {each.path for each in self.varied}
        return table.notes + [
            f"warning: {table.path.name}: {table.label(column)} looks like {path}, but sets "
            f'nothing and is only carried along. Head it "{path}" to use it, or rename it.'
            for column, (path, _) in self._alike.items()
            if column not in used and path not in paths
        ]

    def _map(self, mapping: Any) -> list[Column]:
        if not isinstance(mapping, dict):
            raise InputError('cases.columns must be a table, as { "wave.height" = "H" }.')
        table, problems = self.table, Problems()
        varied: list[Column] = []
        for path, raw in by_path(mapping):
            parts = {path: raw}
            if isinstance(raw, list) and len(raw) == 2:  # the two columns of a point
                parts = {f"{path}.{i + 1}": item for i, item in enumerate(raw)}
            for name, spec in parts.items():
                with problems.catch(f'cases.columns."{path}": '):
                    column, unit = column_spec(spec)
                    varied.append(Column(name, table, table.find(column), unit))
        mapped = {each.column for each in varied}
        paths = {each.path for each in varied}
        for column, header in enumerate(table.names):
            path = header.lower()
            role, dot, _ = path.partition(".")
            # A near miss of a table's name is a slip, not a column to carry along in silence.
            meant = dot and get_close_matches(role, ROLES, 1, 0.75)
            if meant and column not in mapped and path not in paths:
                with problems.catch(f"{table.path.name}, {table.label(column)}: "):
                    varied.append(Column(path, table, column))
        if not varied:  # as in a table that `export` wrote
            for column, (path, in_full) in self._alike.items():
                varied += [Column(path, table, column, _unit_of(table, column))] * in_full
        if not varied and not problems.found:
            headers = ", ".join(map(shown, filter(None, table.headers[:20]))) or "none"
            problems.add(
                f"cases: no column of {table.path.name} sets a parameter (its headers: {headers}). "
                'Head columns with dotted paths, or map them, as columns = { "wave.height" = 1 }.'
            )
        problems.raise_any()
        return varied

    def carried(self, used: Collection[int], taken: Collection[str]) -> dict[int, Variable]:
        """The columns that set nothing, by position, as variables with names not yet taken."""
        table, names = self.table, set(taken)
        variables = {}
        for column in range(len(table.headers)):
            if column in used:
                continue
            name = safe_name(table.names[column]) or f"column_{column + 1}"
            while name in names:
                name = f"table_{name}"
            names.add(name)
            attrs = {"long_name": table.headers[column] or name}
            # A code such as 007 is text, however much it looks like a number.
            coded = re.match(r"0\d+$|\d{16,}$", table.first_text(column))
            if table.is_numeric(column) and not coded:
                values = table.number_pieces(column)
                attrs |= cf_unit(table.units[column])
            else:
                values = table.text_pieces(column)
            variables[column] = Variable(name, (CASE,), (len(table),), values.__getitem__, attrs)
        return variables

    def measured(self, inputs: dict[str, Callable[[slice], Floats]]) -> list[Variable]:
        """The measured runup in metres, if the scenario names its column."""
        spec, times = self._measured, None
        if spec is None:
            return []
        if isinstance(spec, dict):
            spec = dict(spec)
            times = spec.pop("times", None)
        if times is not None and (not isinstance(times, str) or times not in inputs):
            raise InputError(f"times must be a path that the table sets: {', '.join(inputs)}.")
        column, unit = column_spec(spec)
        values = column_in("1" if times else "m", self.table, self.table.find(column), unit)

        def metres(part: slice) -> Floats:
            return values[part] * (inputs[times](part) if times else 1)

        attrs = {"long_name": "measured runup", "units": "m"}
        return [Variable(MEASURED, (CASE,), (len(values),), metres, attrs)]
