"""What a table's cell holds: a number in any of its spellings, a missing mark, or text."""

import re
from collections.abc import Iterable

MISSING = frozenset(
    {"", "-", "--", "---", ".", "?", "na", "n/a", "n.a.", "#n/a", "#nv", "<na>", "nan", "-nan"}
    | {"nat", "null", "none", "mm", "missing", "nodata", "\N{EN DASH}", "\N{EM DASH}"}
)

_SIGNS = str.maketrans("\N{MINUS SIGN}\N{EN DASH}\uff0d\uff0e", "---.")
_SIGN = "[-+\N{MINUS SIGN}\N{EN DASH}]?"
_NUMBER = rf"{_SIGN}(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eEdD][+-]?\d+)?"
_GROUPED = rf"{_SIGN}[1-9]\d{{0,2}}(?:(?:,\d{{3}})+(?:\.\d*)?|(?:\.\d{{3}})+(?:,\d*)?)"
CLOCK = r"\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?(?:\s*[AaPp]\.?[Mm]\.?)?"
DATE = (
    r"(?:\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}|\d{1,2}\.?[- ][A-Za-z]{3,9}\.?[- ,]+\d{2,4}"
    r"|[A-Za-z]{3,9}\.? \d{1,2},? \d{4}|\d{4}[-/ ][A-Za-z]{3}[-/ ]\d{1,2})"
)
_ZONE = r"(?:\s*\(?(?:[A-Z]{1,5}|ChST|[A-Z][a-z]+/[\w/]+)?\s*(?:[+-]\d\d?:?(?:\d\d)?)?\)?)?"
STATION = rf"(?:(?i:p?k|ch|sta)\.? ?)?({_SIGN})(\d+)\+(\d{{2,3}}(?:[.,]\d*)?)"
"""A surveyor's stationing: 7+50 is 750, and 1+250 is 1,250."""
_VALUE = re.compile(
    rf"{_NUMBER}(?:\s*:\s*{_NUMBER}|\s*(?:%|°|[a-z]{{1,3}}(?:/s)?))?|{_GROUPED}"
    rf"|{DATE}(?:,?[T _]+{CLOCK}{_ZONE})?|{CLOCK}{_ZONE}|\d{{8}}T\d{{4,6}}Z?|{STATION}"
    rf"|{_SIGN}\d{{1,3}}(?:['\u2019\u00a0\u202f]\d{{3}})+(?:[.,]\d*)?"
)
_IS_NUMBER = re.compile(rf"{_NUMBER}|{_GROUPED}")
_SPACED = re.compile(r"[+-]?[1-9]\d{0,2}(?:[ '\u2019\u00a0\u202f\u2009]\d{3})+(?:[.,]\d*)?")
_EITHER_WAY = re.compile(rf"{_SIGN}[1-9]\d{{0,2}}[.,]\d{{3}}")
_IS_GROUPED = re.compile(_GROUPED)
_WITH_UNIT = re.compile(r"(.*?)\s*(?:\[([^\[\]]*)\]|\(([^()]*)\))")


class AmbiguousNumber(ValueError):
    """A number such as 1,234, in a table that does not show which mark is decimal."""


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING


def is_value(cell: str) -> bool:
    """Whether a cell is a number, a quantity, a ratio, a date or a time of day."""
    return len(cell) < 80 and _VALUE.fullmatch(cell) is not None


def is_number(cell: str) -> bool:
    return len(cell) < 80 and _IS_NUMBER.fullmatch(cell) is not None


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The marks that some cell proves to be decimal: 0,5 and 1.234,5 do, but 1,234 does not."""
    marks = set()
    for cell in cells:
        last = max(cell.rfind(","), cell.rfind("."))
        if last >= 0 and is_number(cell) and not _EITHER_WAY.fullmatch(cell):
            mark = cell[last]
            marks.add(mark if cell.count(mark) == 1 else ",."[mark == ","])
    return marks


def groups_thousands(cells: Iterable[str]) -> bool:
    """Whether some cell proves that thousands are marked, as 1.234,5 does."""
    return any(_IS_GROUPED.fullmatch(cell) and not _EITHER_WAY.fullmatch(cell) for cell in cells)


def to_number(cell: str, mark: str, grouped: bool) -> float:
    """Read a cell; NaN if it is missing, ValueError if it is no number.

    `mark` is the decimal mark, or "" if unknown. `grouped` says the other one marks thousands.
    """
    if is_missing(cell):
        return float("nan")
    text = cell.translate(_SIGNS)
    if _SPACED.fullmatch(text):
        text = re.sub(r"[^-+\d.,]", "", text)
    if not is_number(text):
        raise ValueError(cell)
    if _EITHER_WAY.fullmatch(text):
        if text[-4] != (mark or "."):
            if not (mark and grouped):
                raise AmbiguousNumber(cell)
            text = text.replace(text[-4], "")
    elif _IS_GROUPED.fullmatch(text):
        text = text.replace(next(c for c in text if c in ",."), "")
    return float(text.replace(",", ".").lower().replace("d", "e"))


def split_unit(header: str) -> tuple[str, str]:
    """A header's name, and the unit in brackets at its end."""
    found = _WITH_UNIT.fullmatch(header) if len(header) < 200 else None
    if found is None or not found[1]:
        return header, ""
    return found[1], (found[2] or found[3] or "").strip()
