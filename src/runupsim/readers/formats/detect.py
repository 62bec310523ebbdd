"""Which format a table is in, judged by its content and not by its name."""

import re
from functools import partial
from pathlib import Path

from ...core.errors import InputError
from ..text import blocks, is_spreadsheet
from .counted import read_counted
from .geoclaw import read_geoclaw
from .html_table import read_html
from .json_table import WRAPPING, read_json
from .lines import Lines
from .spreadsheet import read_spreadsheet
from .uhslc import read_uhslc

_JSON = re.compile(r'\s*(?:\{\s*["}]|\[\s*(?:[\[{\]]|[-\d.]+\s*,))')
_MARKUP = re.compile(r"(?i)\s*<(?:[?!]|(?:html|head|body|div|table|meta|h\d|p|center|kml|gpx)\b)")
_OTHERS = {
    "version https://git-lfs": "a Git LFS pointer, not the file itself. Fetch it with git lfs pull",
    "DSAA\n": 'a Surfer grid. Cut a line from it with coast model "transect"',
    "{\\rtf": "rich text. Save it as plain text",
}


def open_lines(path: Path, sheet: str | None, decimal: str | None) -> Lines:
    if is_spreadsheet(path):
        return read_spreadsheet(path, sheet, decimal)
    if sheet is not None:
        raise InputError(f"{path.name} is no spreadsheet, so it has no sheets. Remove sheet.")
    head = next(blocks(path), "")
    for start, what in _OTHERS.items():
        if head.startswith(start):
            raise InputError(f"{path.name} is {what}.")
    if _JSON.match(WRAPPING.sub("", head[:10_000])):
        if decimal == ",":
            raise InputError(f"{path.name} is JSON, which has decimal points. Remove decimal.")
        return read_json(path)
    if _MARKUP.match(head):
        return read_html(path)
    first = head.split("\n", 60)[:60]
    known = read_geoclaw(path, first) or read_uhslc(path, first) or read_counted(path, first)
    return known or Lines(partial(blocks, path))
