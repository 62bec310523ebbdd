"""How a table is laid out, judged from its first lines: separator, header and first row."""

import csv
import re
from collections import Counter
from dataclasses import dataclass, field

from ...core.units import factor
from ..headers import is_remark
from .cells import CLOCK, DATE, is_missing, is_value, split_unit

SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
COMMENT = re.compile(r"""\s*"?(?:#(?!N/A|NV|VALUE!|DIV/0!|REF!|NUM!)|%|!|//)[#%!/]*""")

_ROWS_JUDGED = 60
_LINES_JUDGED = 250
_WORDS = re.compile(r'"([^"]*)"|(\S+)')
_HEADER_WORDS = re.compile(r'"[^"]*"|[^\s(\[]+(?:\s*(?:\([^)]*\)|\[[^\]]*\]))*|\S+')
_SCENARIO_KEY = re.compile(r"(?:wave|coast|propagator|shoreline)\.(?!csv|txt|dat|nc)\w", re.I)
_RULE = re.compile(r"[-=_+|:*\s]*[-=_*]{4}[-=_+|:*\s]*|\s*```\w*\s*")
_SUMMARY = re.compile(r"(?i)(?:(?:grand )?totals?|sum|mean|average):?")


@dataclass
class Layout:
    """`first` counts the lines before the first row; `values` are the columns of numbers."""

    separator: str
    first: int = 0
    width: int = 0
    headers: list[str] = field(default_factory=list)
    heading: tuple[int, ...] = ()
    """The line of the names, and any of their units."""
    values: tuple[int, ...] = ()
    rows: list[list[str]] = field(default_factory=list)
    """The first rows, as cells."""
    score: float = 0.0

    def is_full(self, line: str) -> bool:
        """Whether a line has the cells and the numbers of a row, whatever mark it starts with."""
        if marker := COMMENT.match(line):
            line = '"' * ('"' in marker[0]) + line[marker.end() :]
        cells = split(line, self.separator)
        held = [cells[i] for i in self.values if i < len(cells)]
        least = min(self.width, *map(len, self.rows or [cells]))
        if not least <= len(cells) <= self.width or cells == self.headers:
            return False
        wrong = sum(not (is_value(cell) or is_missing(cell)) for cell in held[0 in self.values :])
        return not wrong and (any(map(is_value, held)) if self.values else self.width > 1)

    def skips(self, line: str) -> bool:
        """Whether a line is filler. A row that starts with a name in quotes, as "#4", is not."""
        named = line.lstrip().startswith('"') and 0 not in self.values and self.width > 1
        return is_filler(line) and not (named and self.is_full(line))

    def is_footer(self, line: str) -> bool:
        """Whether a line at the end is prose or a total, not a row."""
        cells = split(line, self.separator)
        if self.width < 2 or not cells or is_value(cells[0]) or is_missing(cells[0]):
            return False
        if _SUMMARY.fullmatch(cells[0]):
            return 0 in self.values or cells[0].lower().rstrip(":") not in ("mean", "average")
        if self.separator == " ":
            return 0 in self.values and cells[0].rstrip(":").isalpha()
        return len(cells) == 1 and (0 in self.values or " " in cells[0]) and bool(self.values)


def split(line: str, separator: str) -> list[str]:
    """A line's trimmed cells, without the empty ones at its end."""
    if separator == " ":
        line = line.partition(" #")[0]
        if '"' not in line:
            return line.split()
        return [quoted.strip() or bare for quoted, bare in _WORDS.findall(line)]
    if '"' in line:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def is_filler(line: str) -> bool:
    """Whether a line is blank, a comment or a rule."""
    return not line.strip(' \t,;"\xa0') or bool(COMMENT.match(line) or _RULE.fullmatch(line[:200]))


def find_layout(lines: list[str], separator: str | None = None) -> Layout:
    """The layout that makes the most sense of a table's first lines."""
    if separator:
        return _judge(lines, separator)
    declared = re.fullmatch(r'"?sep=(.)"?[,;\s]*', lines[0], re.I) if lines else None
    if declared and declared[1] in SEPARATORS:
        return _judge(["", *lines[1:]], declared[1])
    sample = "".join(line for line in lines[:1000] if not COMMENT.match(line))
    tried = [_judge(lines, mark) for mark in SEPARATORS if mark in sample or mark.isspace()]
    return max(tried, key=lambda layout: round(layout.score, 6))


def _judge(lines: list[str], separator: str) -> Layout:
    rows: dict[int, list[str]] = {}
    shapes: Counter[tuple[bool, ...]] = Counter()
    for number, line in enumerate(lines):
        if not is_filler(line) and (cells := split(line, separator)):
            rows[number] = cells
            if count := sum(map(is_value, cells)):
                shape = tuple(is_value(cell) or is_missing(cell) for cell in cells)
                shapes[shape] += count
                if shapes[shape] >= _ROWS_JUDGED * count:
                    break
            if len(rows) >= _LINES_JUDGED:
                break
    layout = Layout(separator)
    if not rows:
        return layout
    if shapes:
        shape = max(reversed(shapes), key=lambda shape: shapes[shape])
        layout.width = len(shape)
        layout.values = tuple(i for i, value in enumerate(shape) if value)
        _find_start(layout, lines, rows)
    else:
        _find_start_of_words(layout, rows)
    layout.rows = [cells for number, cells in rows.items() if number >= layout.first]
    cells = [cell for row in layout.rows for cell in row]
    known = sum(len(cell) + 1 for cell in cells if is_value(cell) or is_missing(cell))
    even = sum(len(row) == layout.width for row in layout.rows) / max(len(layout.rows), 1)
    layout.score = 2 * known / max(sum(len(cell) + 1 for cell in cells), 1) + 0.3 * even
    if len(layout.headers) >= layout.width:
        whole = layout.width == 1 and re.search(r"[,;\t]", layout.headers[0])
        layout.score += -0.5 if whole else 0.6 + 0.1 * (len(layout.headers) > 1)
    else:
        layout.score += 0.1 if layout.width > 1 else -0.5
    if separator != "," and any(
        len(row) > max(layout.width, len(layout.headers)) for row in layout.rows
    ):
        layout.score -= 0.2
    if layout.headers:
        layout.width = len(layout.headers)
        under = range(layout.heading[-1] + 1, layout.first)
        named = (n for n in under if is_filler(lines[n]) and not layout.skips(lines[n]))
        layout.first = next(named, layout.first)
    elif separator != ",":
        layout.width = max([layout.width, *(len(row) for row in layout.rows if is_value(row[-1]))])
    return layout


def _find_start_of_words(layout: Layout, rows: dict[int, list[str]]) -> None:
    """With no numbers to go by, the header is the first full row."""
    widths = Counter(len(cells) for cells in reversed(rows.values()))
    layout.width = widths.most_common(1)[0][0]
    full = [number for number, cells in rows.items() if len(cells) >= layout.width]
    keyed = [number for number in full if _names_keys(rows[number])]
    chosen = (keyed or full)[0]
    layout.heading, layout.headers, layout.first = (chosen,), rows[chosen], chosen + 1


def _find_start(layout: Layout, lines: list[str], rows: dict[int, list[str]]) -> None:
    """Find the first line that is plainly a row, and the header above it."""
    layout.first = start = next(n for n, cells in rows.items() if _is_row(cells, layout))
    above = {
        number: cells
        for number in range(max(start - 30, 0), start)
        if (cells := _header_cells(lines[number], layout, rows[start]))
    }
    numbers = list(above)
    named = [n for n in numbers if not _is_units(above[n])] or numbers
    wordy = [n for n in named if not any(map(is_value, above[n]))]
    choices = (
        [n for n in named if _names_keys(above[n])][:1],
        [n for n in wordy if n in rows and len(above[n]) >= layout.width],
        [n for n in wordy if len(above[n]) >= layout.width],
        [n for n in named if n in rows and len(above[n]) >= layout.width],
        [n for n in wordy if n in rows],
    )
    chosen = next((found[-1] for found in choices if found), None)
    if chosen is None:
        # A damaged first row must be refused when it is read, not dropped as a title.
        for number in reversed([n for n in rows if n < start]):
            if len(rows[number]) > layout.width or not any(map(is_value, rows[number])):
                break
            if re.match(r"[^\W\d]{3}", rows[number][0]) and 0 in layout.values:
                break
            layout.first = number
        return
    layout.heading, layout.headers, layout.first = (chosen,), above[chosen], chosen + 1
    units = above.get(chosen + 1)
    if units and _is_units(units):
        layout.heading, layout.first = (chosen, chosen + 1), chosen + 2
        for i, unit in enumerate(units[: len(layout.headers)]):
            if unit.strip("-()[] ") and not split_unit(layout.headers[i])[1]:
                layout.headers[i] += f" [{unit.strip('()[] ')}]"
    while layout.first < start and _is_prose(rows.get(layout.first), layout, chosen in rows):
        layout.first += 1


def _is_row(cells: list[str], layout: Layout) -> bool:
    held = [cells[i] if i < len(cells) else "" for i in layout.values]
    if layout.separator == " " and len(cells) != layout.width:
        return all(map(is_value, cells)) and len(cells) > 1
    good = [is_value(cell) or is_missing(cell) for cell in held]
    return good[0] and 2 * sum(good) > len(good) and any(map(is_value, held))


def _is_prose(cells: list[str] | None, layout: Layout, under_plain_header: bool) -> bool:
    """Whether a line between the header and the first sure row can be passed over."""
    if cells is None:
        return True
    if any(map(is_value, cells)) or len(cells) == len(layout.headers):
        return False
    return not under_plain_header or 0 in layout.values or layout.separator == " "


def _header_cells(line: str, layout: Layout, row: list[str]) -> list[str]:
    """The names on a line, if they could head these columns."""
    if marker := COMMENT.match(line):
        line = ('"' if '"' in marker[0] else "") + line[marker.end() :]
        line = re.sub(r"^\s*(?:columns?|fields?)\s*:", "", line, flags=re.I)
    if is_filler(line):
        return []
    ways = [split(line, layout.separator)] if layout.separator != " " else []
    if layout.separator in " \t" or marker:
        ways += [
            re.split(r"\s*\t\s*|\s{2,}", line.strip()),
            re.split(r"\s*[,;]\s*", line.strip()),
        ]
        # Names with commas between them are not cut at spaces, which could shift them along.
        words = _HEADER_WORDS.findall(line)
        ways += [words] * (sum(word.endswith(",") for word in words) < 2)
    if layout.separator == " ":
        dates = [i for i, cell in enumerate(row[:-1]) if re.fullmatch(DATE, cell)]
        if dates and re.fullmatch(CLOCK, row[dates[0] + 1]):
            ways += [[*way[: dates[0] + 1], "", *way[dates[0] + 1 :]] for way in ways]
    fitting = [way for way in ways if len(way) == layout.width and "\t" not in "".join(way)]
    if layout.separator == " ":
        # Rows may stop short of a wider header, but prose is wider too.
        fitting += [way for way in ways if len(way) > layout.width and _names_keys(way)]
    elif len(ways[0]) > (layout.width if marker else 1) and (not marker or _names_keys(ways[0])):
        fitting.append(ways[0])
    cells = [cell.strip('"').strip() for cell in fitting[0]] if fitting else []
    if _is_units(cells):
        return cells
    held = [cells[i] for i in layout.values if i < len(cells)]
    words = [cell for cell in held if re.match(r"[\W_]*[^\W\d_]", cell) and not is_missing(cell)]
    if any(map(is_value, held)) and not (words and re.fullmatch(r"\D+", held[0])):
        return []
    return cells if words or _names_keys(cells) else []


def _names_keys(cells: list[str]) -> bool:
    return any(_SCENARIO_KEY.match(cell) for cell in cells)


def _is_units(cells: list[str]) -> bool:
    """Whether a row holds units, as NDBC and ERDDAP put under the names."""
    bare = [cell.strip("()[] ").lower() for cell in cells]
    # A datum may follow the unit, as in "ft NAVD88".
    bare = [
        cell.split()[0] if " " in cell and is_remark(cell.split(None, 1)[1]) else cell
        for cell in bare
    ]
    sure = [cell for cell in bare if factor(cell, "m") or factor(cell, "s")]
    others = r"|-|1|%|yr|mo|dy|mn|(?:utc|gmt)\S*|\w{1,3}[sd]t|deg\w*|\w{1,2}/\w{1,2}|\w+ since .*"
    if set(bare) - {""} == {"-"}:
        return True
    return any(cell not in ("d", "h") for cell in sure) and all(
        cell in sure or re.fullmatch(others, cell) for cell in bare
    )
