"""The one table reader behind case tables, profiles and records."""

import csv
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate
from pathlib import Path

import numpy as np

from ...core.errors import InputError, suggest
from ...core.units import shown
from ...numerics.arrays import Array, Floats
from ..formats.detect import open_lines
from ..formats.lines import Lines
from ..text import unpacked_size
from . import cells
from .layout import COMMENT, SEPARATORS, Layout, find_layout, is_filler
from .pieces import Pieces, Shelf
from .rows import TEXT, Block, line_blocks, read_rows

MOST_ROWS = 20_000_000
MOST_COLUMNS = 2_000

_MISSING = np.array(
    [form for mark in cells.MISSING for form in {mark, mark.upper(), mark.title()}], dtype=TEXT
)


def read_table(
    path: Path,
    decimal: str | None = None,
    most_rows: int = MOST_ROWS,
    shelf: Shelf | None = None,
    *,
    sheet: str | None = None,
    skip: int = 0,
) -> "Table":
    """Read a table of any format. `decimal` is "." or ",", if its numbers leave that open.

    `sheet` picks one of a spreadsheet's, and `skip` counts lines at the top to pass over.
    With a `shelf`, the rows are kept there, and only `numbers` and `texts` hold a column whole.
    """
    try:
        text = open_lines(path, sheet, decimal)
        return Table(path, _after(text, skip) if skip else text, decimal, most_rows, shelf)
    except csv.Error as error:
        raise InputError(f"{path.name} is not a table: {error}.") from None


def _after(text: Lines, skip: int) -> Lines:
    """The text with its first lines blank, so that the others keep their numbers."""

    def blocks() -> Iterator[str]:
        source = text.blocks()
        *skipped, rest = next(source, "").split("\n", skip)
        yield "\n" * len(skipped) + rest
        yield from source

    return replace(text, blocks=blocks)


class Table:
    """Named columns of cells. Columns and rows are counted from zero, except in `find`."""

    def __init__(
        self, path: Path, text: Lines, decimal: str | None, most_rows: int, shelf: Shelf | None
    ) -> None:
        self.path, self.shelf, self._text = path, shelf, text
        self.form, self.roles = text.form, text.roles
        head = next(line_blocks(path, text), [])
        if any(len(line) > 100 * MOST_COLUMNS for line in head[:1000]):
            raise self._too_wide()
        self._layout = layout = find_layout(head, text.separator)
        if layout.width > MOST_COLUMNS:
            raise self._too_wide()
        self.headers = layout.headers or [""] * layout.width
        self.names = [cells.split_unit(header)[0] for header in self.headers]
        self.units = [cells.split_unit(header)[1] for header in self.headers]
        above = enumerate(head[: layout.first])
        self.preamble = [line for n, line in above if line.strip() and n not in layout.heading]
        """The lines above the first row, but for the names and their units."""
        self.footnotes: list[str] = []
        """The lines of text under the last row."""
        self.first_row = next(iter(layout.rows), [])[: layout.width]
        self._declared = decimal is not None
        self._mark = decimal or _decimal_mark(layout)
        if unpacked_size(path) > 4 * most_rows:  # counting is much quicker than parsing
            lines = accumulate(part.count("\n") - part.count("\n\n") for part in text.blocks())
            if any(count > 1.01 * most_rows + layout.first for count in lines):
                raise self._too_long(most_rows)
        self._columns = [Pieces(shelf) for _ in range(layout.width)]
        self._lines: list[range | Pieces] = []
        self._starts = [0]
        self._some_text = self._some_numbers = False
        """Each block is held in one of those two forms."""
        self._counts = Counter[str]()
        under = range(max(layout.heading, default=-1) + 1, layout.first)
        self._dropped = [n + 1 for n in under if layout.is_full(head[n])]
        for block in read_rows(path, text, layout, self._mark):
            self._add(block)
            if len(self) > most_rows:
                raise self._too_long(most_rows)
        if len(self) == 0:
            commented = sum(bool(COMMENT.match(line)) for line in head) > 1
            cause = "Lines that start with #, % or ! are comments" if commented else ""
            raise InputError(
                f"{path.name} has no rows of data. {cause or 'Check that it was saved whole'}."
            )
        self._converted: dict[int, Pieces] = {}
        self._numbers: dict[int, Floats] = {}
        self.notes = self._describe(head)

    def __len__(self) -> int:
        return self._starts[-1]

    @property
    def decimal_comma(self) -> bool:
        return self._mark == ","

    def label(self, column: int) -> str:
        """A column as messages name it."""
        header = self.headers[column]
        return f"column {shown(header)}" if header else f"column {column + 1}"

    def line(self, row: int) -> int:
        """The line of the file that holds a row."""
        block = bisect_right(self._starts, row) - 1
        return int(self._lines[block][row - self._starts[block] :][0])

    def where(self, row: int) -> str:
        return f"{self.path.name}, {self._text.line} {self.line(row)}"

    def find(self, column: str | int) -> int:
        """A column by its name, in any case, with or without its unit; or by position from 1."""
        return find_column(column, self.headers, self.path.name)

    def numbers(self, column: int) -> Floats:
        """A column's numbers, NaN where missing. The array is shared: do not write to it."""
        if column not in self._numbers:
            self._numbers[column] = self.number_pieces(column).whole()
        return self._numbers[column]

    def number_pieces(self, column: int) -> Pieces:
        """`numbers`, block by block."""
        held = self._columns[column]
        if not self._some_text:
            return held
        if column not in self._converted:
            parts = (
                self._convert(part, column, start) if part.dtype == TEXT else part
                for start, part in held.placed()
            )
            self._converted[column] = Pieces(self.shelf, parts)
        return self._converted[column]

    def is_numeric(self, column: int) -> bool:
        """Whether every cell is a number or missing. One such as 1,234 counts as a number."""
        try:
            self.number_pieces(column)
        except InputError as error:
            return isinstance(error.__cause__, cells.AmbiguousNumber)
        return True

    def texts(self, column: int) -> list[str]:
        """A column's cells as written, trimmed."""
        return [cell for part in self.text_pieces(column) for cell in part.tolist()]

    def text_pieces(self, column: int) -> Pieces:
        """`texts`, block by block."""
        if not self._some_numbers:
            return self._columns[column]
        again = read_rows(self.path, self._text, self._layout, self._mark, as_text=True)
        return Pieces(self.shelf, (block.columns[column] for block in again if len(block.lines)))

    def first_text(self, column: int) -> str:
        """The first cell that is not missing, among the first rows."""
        held = (row[column] for row in self._layout.rows if column < len(row))
        return next((cell for cell in held if not cells.is_missing(cell)), "")

    def _add(self, block: Block) -> None:
        self._counts.update(comments=block.comments, footer=block.footer, short=block.short)
        self._dropped += block.dropped
        self.footnotes += block.footnotes
        lines = block.lines
        if len(lines):
            self._lines.append(lines if isinstance(lines, range) else Pieces(self.shelf, [lines]))
            self._starts.append(len(self) + len(lines))
            for column, piece in zip(self._columns, block.columns, strict=True):
                column.append(piece)
                self._some_text |= piece.dtype == TEXT
                self._some_numbers |= piece.dtype != TEXT

    def _convert(self, text: Array, column: int, start: int) -> Floats:
        values = self._convert_plain(text)
        if values is not None:
            return values
        listed: list[str] = text.tolist()
        proven = cells.decimal_marks(listed)
        mark = self._mark if self._declared or len(proven) != 1 else min(proven)
        grouped = self._declared or cells.groups_thousands(listed)
        values = np.empty(len(listed))
        for row, cell in enumerate(listed):
            try:
                values[row] = cells.to_number(cell, mark, grouped)
                if np.isinf(values[row]):
                    raise ValueError(cell)
            except ValueError as error:
                mend = (
                    'could hold a decimal mark or a thousands mark. Set decimal = "," or "." '
                    "beside the file's name, or save the file without thousands marks"
                    if isinstance(error, cells.AmbiguousNumber)
                    else "is not a number. Correct it, empty the cell, or put # before the line"
                )
                raise InputError(
                    f"{self.where(start + row)}: {shown(cell)} in {self.label(column)} {mend}."
                ) from error
        return values

    def _convert_plain(self, text: Array) -> Floats | None:
        """Convert at once, unless some cell needs a closer look."""
        for odd in "_." if self.decimal_comma else "_":
            if (np.strings.find(text, odd) >= 0).any():
                return None
        if self.decimal_comma:
            text = np.strings.replace(text, ",", ".")
        for attempt in range(2):
            if attempt:
                text = np.where(np.isin(text, _MISSING), np.array("nan", dtype=TEXT), text)
            try:
                with np.errstate(over="ignore"):
                    values = text.astype(np.float64)
            except ValueError:
                continue
            return None if np.isinf(values).any() else values
        return None

    def _too_long(self, most_rows: int) -> InputError:
        return InputError(
            f"{self.path.name} has more than the limit of {most_rows:,} rows. "
            "Split it or thin it out."
        )

    def _too_wide(self) -> InputError:
        return InputError(
            f"{self.path.name} has more than the limit of {MOST_COLUMNS:,} columns. "
            "Give each point or sample a row of its own or, for a bare bed, set coast.dx."
        )

    def _describe(self, head: list[str]) -> list[str]:
        layout = self._layout
        parts = [f"{len(self):,} rows of {layout.width} columns"]
        if layout.width > 1 and self._text.line == "line":
            parts[0] += f" separated by {SEPARATORS[layout.separator]}"
        parts += [self.form] * bool(self.form)
        if self.decimal_comma:
            parts.append("decimal commas")
        line = min(layout.heading, default=None)
        parts.append("no header" if line is None else f"header on {self._text.line} {line + 1}")
        above = head[: layout.first if line is None else line]
        counts = {
            "title lines skipped": sum(not is_filler(text) for text in above),
            "comment lines skipped among the rows": self._counts["comments"],
            "lines of text or totals skipped at the end": self._counts["footer"],
            "rows that stop short": self._counts["short"],
        }
        parts += [f"{what}: {count:,}" for what, count in counts.items() if count]
        notes = [f"{self.path.name}: {'; '.join(parts)}", *self._text.notes]
        if dropped := self._dropped:
            more = f" and {len(dropped) - 1:,} more" if len(dropped) > 1 else ""
            notes.append(
                f"warning: {self.path.name}, {self._text.line} {dropped[0]}{more}: a full row was "
                "skipped as a comment or a total. Delete it or, if it is data, rename it."
            )
        widths = [len(row) for row in layout.rows]
        if not layout.headers and len(widths) > 3 and widths[0] > max(widths[1:]):
            notes.append(
                f"warning: {self.where(0)} is longer than the rows under it, but was read as one. "
                f"If it is a heading, set skip = {self.line(0)} beside the file's name."
            )
        if layout.separator == " " and layout.width > 2 and counts["rows that stop short"]:
            notes.append(
                f"warning: {self.path.name} has short rows, and spaces cannot show which cell is "
                "empty. The last ones were taken as missing."
            )
        return notes


def find_column(column: str | int, headers: list[str], file: str) -> int:
    """The index of a column among `headers`, given its name or its position from 1."""
    if isinstance(column, str):
        names = [cells.split_unit(header)[0] for header in headers]
        for fold in (str.strip, _folded):
            for known in (headers, names):
                found = [i for i, name in enumerate(known) if name and fold(name) == fold(column)]
                if len(found) == 1:
                    return found[0]
                if found:
                    places = " and ".join(str(i + 1) for i in found)
                    raise InputError(
                        f"{file} has {shown(column)} in columns {places}. Give the position."
                    )
        if not column.strip().isdecimal():
            advice = suggest(column, filter(None, names)) if any(names) else ""
            raise InputError(
                f"{file} has no column {shown(column)}. "
                + (advice or "No header was found, so give the position, counting from 1.")
            )
    if not 1 <= int(column) <= len(headers):
        raise InputError(f"{file} has no column {column}. Count from 1 to {len(headers)}.")
    return int(column) - 1


def _folded(name: str) -> str:
    name = name.strip().rstrip(",")
    return "".join(name.casefold().replace("_", " ").replace("(", "[").replace(")", "]").split())


def _decimal_mark(layout: Layout) -> str:
    """The decimal mark that the first rows show, or "" if they leave it open."""
    sample = [cell for row in layout.rows for cell in row]
    # The number in a quantity such as "1,85 cm" counts too.
    proven = cells.decimal_marks(cell.partition(" ")[0] for cell in sample if cells.is_value(cell))
    if proven:
        return "," if proven == {","} else "."
    commas = any("," in cell and cells.is_number(cell) for cell in sample)
    return "," if commas and layout.separator == ";" else ""
