"""The hourly .dat files of the University of Hawaii Sea Level Center: half a day to a line."""

import re
from pathlib import Path

from ...core.errors import InputError
from ..text import read_text
from .lines import Lines, of_rows

# Station; year, month, day and half of the day; twelve levels in millimetres, five places each.
_ROW = re.compile(r"\d{3}.{6,8}(\d{4})([ \d]\d)([ \d]\d)([12])((?:[- \d]{4}\d){12})\s*")
_MISSING = 9999


def read_uhslc(path: Path, first: list[str]) -> Lines | None:
    if sum(bool(_ROW.fullmatch(line)) for line in first[:3]) < 2:
        return None
    zone = re.search(r"ZONE\s*=\s*(\S+)", first[0])
    rows: list[list[object]] = [[f"time [{zone[1]}]" if zone else "time", "level [mm]"]]
    for number, line in enumerate(read_text(path).split("\n"), 1):
        if found := _ROW.fullmatch(line):
            year, month, day, half = map(int, found.groups()[:4])
            for hour in range(12):
                level = found[5][5 * hour : 5 * hour + 5].strip()
                time = f"{year}-{month:02}-{day:02} {12 * half - 12 + hour:02}:00"
                rows.append([time, "" if level == str(_MISSING) else level])
        elif line.strip() and number > 1 and "LAT" not in line:  # each year has a heading
            raise InputError(
                f"{path.name}, line {number} is not a date and twelve hourly levels, as the lines "
                "of a UHSLC file are. Download it again."
            )
    return of_rows(rows, "UHSLC hourly levels")
