"""A table's rows, block by block, so that a large file is never held whole."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import Path

import numpy as np

from ...core.errors import InputError
from ...numerics.arrays import Array, Ints
from ..formats.lines import Lines
from .cells import is_value
from .layout import SEPARATORS, Layout, is_filler, split

TEXT = np.dtypes.StringDType()
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t|])\s*"(?:[^"]|"")*$')
_LINES_IN_A_CELL = 50
# Only a line that starts so can be blank, a comment or a rule.
_MAY_BE_FILLER = re.compile(r"\s*(?![\w.]|-[\d.])")
_ODD_START = re.compile(r"\n(?![^\W_]|[-.]\d)")


@dataclass
class Block:
    """Some rows, as an array a column: of floats, or of text if any cell is not a plain number."""

    columns: list[Array]
    lines: Ints | range
    comments: int = 0
    short: int = 0
    footer: int = 0
    dropped: list[int] = field(default_factory=list)
    """The lines that look like full rows, but were skipped as comments or totals."""
    footnotes: list[str] = field(default_factory=list)


def line_blocks(path: Path, source: Lines) -> Iterator[list[str]]:
    """The file's lines. A quoted cell over several lines is joined, leaving the others blank."""
    held: list[str] = []
    done = 0
    for text in source.blocks():
        lines, quoted = held + text.removesuffix("\n").split("\n"), held or '"' in text
        end = _join_quoted(lines, path, done) if quoted else len(lines)
        held, done = lines[end:], done + end
        yield lines[:end]
    if held:
        raise _unclosed(path, done + 1)


def read_rows(
    path: Path, text: Lines, layout: Layout, mark: str, as_text: bool = False
) -> Iterator[Block]:
    """The rows under the header. `mark` is the decimal mark."""
    source = line_blocks(path, text)
    lines, done = next(source, None), 0
    while lines is not None:
        following = next(source, None)
        skipped = max(layout.first - done, 0)
        body, first = lines[skipped:], done + skipped + 1
        footer, dropped, footnotes = 0, [], []
        while following is None and body and (layout.skips(body[-1]) or layout.is_footer(body[-1])):
            dropped += [first + len(body) - 1] * layout.is_full(body[-1])
            footnotes.append(body.pop())
            footer += not is_filler(footnotes[-1])
        block = None if as_text else _plain(body, first, layout, mark)
        block = block or _regular(body, first, layout) or _any(body, first, layout, path)
        block.footer, block.footnotes = footer, footnotes[:-31:-1]
        block.dropped += reversed(dropped)
        yield block
        done += len(lines)
        lines = following


def _plain(lines: list[str], first: int, layout: Layout, mark: str) -> Block | None:
    """The quick way, for full rows of finite numbers."""
    if not lines or not lines[0].strip() or len(layout.values) != layout.width:
        return None
    if mark == ",":
        text = "\n".join(lines)
        if "." in text or layout.separator == ",":
            return None
        lines = text.replace(",", ".").split("\n")
    delimiter = None if layout.separator == " " else layout.separator
    try:
        values = np.loadtxt(lines, delimiter=delimiter, comments=None, ndmin=2)
    except ValueError:
        return None
    if values.shape != (len(lines), layout.width) or np.isinf(values).any():
        return None
    return Block([column.copy() for column in values.T], range(first, first + len(lines)))


def _regular(lines: list[str], first: int, layout: Layout) -> Block | None:
    """The next quickest, for full rows with no quotes and nothing between them."""
    text, separator = "\n".join(lines), layout.separator
    if separator == " " or '"' in text or _ODD_START.search(f"\n{text}"):
        return None
    if layout.headers and f"\n{layout.headers[0]}" in f"\n{text}":
        return None
    if {line.count(separator) for line in lines} != {layout.width - 1}:
        return None
    cells = text.replace("\n", separator).split(separator)
    columns = [cells[i :: layout.width] for i in range(layout.width)]
    trimmed = [np.array(list(map(str.strip, column)), dtype=TEXT) for column in columns]
    return Block(trimmed, range(first, first + len(lines)))


def _any(lines: list[str], first: int, layout: Layout, path: Path) -> Block:
    rows, numbers, dropped = [], [], []
    comments = short = 0
    for number, line in enumerate(lines, first):
        if _MAY_BE_FILLER.match(line) and layout.skips(line):
            comments += any(map(str.isalnum, line))
            dropped += [number] * layout.is_full(line)
            continue
        cells = split(line, layout.separator)
        if len(cells) != layout.width:
            short += len(cells) < layout.width
            if any(map(is_value, cells[layout.width :])):
                raise _too_long(path, number, len(cells), layout)
            del cells[layout.width :]
        if cells and cells != layout.headers:
            rows.append(cells)
            numbers.append(number)
    columns = [np.array(cells, dtype=TEXT) for cells in zip_longest(*rows, fillvalue="")]
    columns += [np.full(len(rows), "", dtype=TEXT)] * (layout.width - len(columns))
    return Block(columns, np.array(numbers, dtype=np.int64), comments, short, 0, dropped)


def _join_quoted(lines: list[str], path: Path, done: int) -> int:
    """Join in place. Returns where a cell that the block leaves open begins."""
    for i, line in enumerate(lines):
        if line.count('"') % 2 and _OPEN_QUOTE.search(line) and not is_filler(line):
            after = lines[i + 1 : i + _LINES_IN_A_CELL]
            count = next((n for n, text in enumerate(after, 1) if text.count('"') % 2), 0)
            if not count:
                if i + _LINES_IN_A_CELL < len(lines):
                    raise _unclosed(path, done + i + 1)
                return i
            lines[i : i + count + 1] = [" ".join([line, *after[:count]]), *[""] * count]
    return len(lines)


def _unclosed(path: Path, line: int) -> InputError:
    return InputError(f"{path.name}, line {line}: a quotation mark is never closed. Close it.")


def _too_long(path: Path, line: int, count: int, layout: Layout) -> InputError:
    mend = (
        "Numbers with decimal commas need quotes, or semicolons between the columns."
        if layout.separator == ","
        else "Remove the extra cells, or name their columns in the header."
    )
    return InputError(
        f"{path.name}, line {line}: {count} cells separated by {SEPARATORS[layout.separator]}, "
        f"but the table has {layout.width} columns. {mend}"
    )
