"""Spreadsheets: .xlsx, .xlsm, .xlsb, .xls and .ods."""

import json
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

from ...core.errors import InputError, RunError, suggest
from ...core.units import shown
from ..cache import cached
from ..tables.cells import is_value
from ..text import too_large, unpacked_size
from .lines import Lines, of_rows

MOST_BYTES = 256 << 20
"""The most that a workbook may unpack to."""
MOST_CELLS = 10_000_000
_MOST_MEMORY = 2 << 30

_Sheets = list[tuple[str, bool, list[list[Any]]]]


def read_spreadsheet(path: Path, name: str | None, decimal: str | None) -> Lines:
    """The sheet of that name or position; by default, the only one that holds a table."""
    sheets = cached(_load, path)
    names = [title for title, *_ in sheets]
    if name is None:
        filled = [i for i, (_, visible, rows) in enumerate(sheets) if visible and rows]
        found = [i for i in filled if _holds_values(sheets[i][2])] or filled
        if not found:
            raise InputError(f"{path.name} is a spreadsheet with no cells filled in.")
        if len(found) > 1:
            raise InputError(
                f"{path.name} has tables on several sheets. Beside the file's name, set sheet to "
                f"one of: {', '.join(shown(names[i]) for i in found[:30])}."
            )
    else:
        found = [
            i for i, title in enumerate(names) if title.strip().lower() == name.strip().lower()
        ]
        found = found or [i for i in range(len(names)) if str(i + 1) == name]
        if not found:
            raise InputError(f"{path.name} has no sheet {shown(name)}. {suggest(name, names)}")
    title, _, rows = sheets[found[0]]
    return of_rows(([_cell(c, decimal) for c in row] for row in rows), f"sheet {shown(title)}")


def _holds_values(rows: list[list[Any]]) -> bool:
    return sum(any(is_value(str(cell)) for cell in row) for row in rows[:300]) > 1


def _cell(value: Any, decimal: str | None) -> Any:
    if isinstance(value, float):
        return repr(value).removesuffix(".0").replace(".", decimal or ".")
    return str(value).lower() if isinstance(value, bool) else value


def _load(path: Path) -> _Sheets:
    if unpacked_size(path, MOST_BYTES) > MOST_BYTES:
        raise too_large(path, MOST_BYTES)
    program = Path(__file__).with_name("workbook.py")
    command = [sys.executable, "-P", program, path, MOST_CELLS, _MOST_MEMORY]
    done = subprocess.run([*map(str, command)], capture_output=True, stdin=subprocess.DEVNULL)
    if done.returncode == 0:
        sheets: _Sheets = json.loads(done.stdout)
        return sheets
    said = done.stderr.decode(errors="replace").strip()
    last = said.rpartition("\n")[2].partition(": ")[2] or "it is damaged"
    if re.search("ModuleNotFoundError|ImportError", said):
        raise RunError(f"spreadsheets cannot be read: {last}. Install runupsim again.")
    if re.search(r"MemoryError|memory allocation|(?i:cell limit|too many|exceed)", said):
        raise InputError(
            f"{path.name} is a spreadsheet that unpacks past the limit of {MOST_CELLS:,} cells, "
            "counting the empty ones among them. Clear any far-off cell, or save the sheet as CSV."
        )
    raise InputError(
        f"{path.name} cannot be read as a spreadsheet: {last[:200]}. It may be damaged, locked "
        f"by a password, or over the limit of {MOST_CELLS:,} cells. Save the sheet as CSV."
    )
