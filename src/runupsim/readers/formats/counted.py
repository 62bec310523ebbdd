"""Points under a line that counts them, as CSHORE and Surfer write profiles."""

import re
from itertools import islice
from pathlib import Path

from ..tables.cells import is_number
from ..text import MOST_WHOLE_BYTES, read_text, unpacked_size
from .lines import Lines


def read_counted(path: Path, first: list[str]) -> Lines | None:
    """The points without their counts, and each run's number last; None if the counts fail."""
    top = list(islice((n for n, line in enumerate(first) if _numbers(line)), 3))
    if len(top) < 3 or unpacked_size(path) > MOST_WHOLE_BYTES:
        return None
    heading, point, other = (_numbers(first[n]) for n in top)
    shape = len(heading) == 2 and heading[1] == str(len(point))  # rows and columns
    if len(point) != len(other) or len(point) < 2 or (len(heading) == len(point) and not shape):
        return None
    lines = read_text(path).split("\n")
    filled = [n for n in range(top[0], len(lines)) if lines[n].strip()]
    for place in range(1 if shape else len(heading)):
        if runs := _runs(lines, filled, len(heading), place):
            break
    else:
        return None
    if len(heading) == len(point) and "." not in "".join(point + other):
        return None  # among whole numbers, the first line may well be a point
    several = len(runs) > 1
    separator = lines[top[1]].strip().removeprefix(point[0]).partition(point[1])[0]
    for number, run in enumerate(runs, 1):
        lines[run[0]] = ""
        for n in run[1:] if several else ():
            lines[n] = f"{lines[n].rstrip()}{separator}{number}"
    text = "\n".join(lines)
    form = f"line {top[0] + 1} counts the points"
    return Lines(lambda: iter([text]), form, roles={"id": len(point)} if several else {})


def _runs(lines: list[str], filled: list[int], width: int, place: int) -> list[list[int]]:
    """The lines of each count and its points, if the counts at `place` use up the file."""
    runs, at = [], 0
    while at < len(filled):
        cells = _numbers(lines[filled[at]])
        count = int(cells[place]) if len(cells) == width and cells[place].isdecimal() else 0
        if count < 2 or at + count >= len(filled):
            return []
        runs.append(filled[at : at + count + 1])
        at += count + 1
    return runs


def _numbers(line: str) -> list[str]:
    """A line's cells, if all are numbers. CSHORE's input follows them with "-> NAME"."""
    line = line[:500].partition("->")[0].strip()
    cells = re.split(r"\s*;\s*|,?\s+", line) if re.search(r"[;\s]", line) else line.split(",")
    return cells if all(map(is_number, cells)) else []
