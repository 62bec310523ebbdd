"""A program that prints a workbook's cells as JSON: workbook.py FILE MOST_CELLS MOST_BYTES.

The library holds a sheet as one rectangle, and ends its process if that finds no room, as a
damaged file or one far-off cell can make it do. So it runs apart, and imports nothing of ours.
"""

import datetime
import json
import sys
from contextlib import suppress
from typing import Any


def _text(cell: Any) -> str:
    if isinstance(cell, datetime.timedelta):
        cell = (datetime.datetime.min + cell % datetime.timedelta(days=1)).time()
    return str(cell)


def main(path: str, most_cells: int, most_bytes: int) -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with suppress(ImportError, ValueError, OSError):  # not every system sets such a limit
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))
    with open(path, "rb") as stream:  # noqa: PTH123 - as a stream, its content tells its format
        book = CalamineWorkbook.from_filelike(stream)
    sheets = []
    for about in book.sheets_metadata:
        rows = []
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (0, 0)
            most_cells -= (last_row + 1) * (last_column + 1)
            if most_cells < 0:
                raise MemoryError
            rows = sheet.to_python(skip_empty_area=False)
        sheets.append([about.name, about.visible == SheetVisibleEnum.Visible, rows])
    sys.stdout.write(json.dumps(sheets, default=_text))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))
