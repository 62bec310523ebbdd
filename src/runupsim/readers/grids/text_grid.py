"""Text grids: ESRI's, Surfer's, GeoClaw's types 2 and 3, and lists of x, y, z (type 1)."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path

import numpy as np

from ...core.errors import InputError
from ...core.units import shown
from ...numerics.arrays import Floats, Ints, groups
from ..headers import positive_in, unit_declared, unit_for, unit_in, unit_in_name, unit_spoken_of
from ..profiles.distances import LATITUDE, LONGITUDE, PLACES
from ..sheet import Reading, holds_values, named, stated_sign
from ..tables.cells import is_number, to_number
from ..tables.table import read_table
from ..text import blocks, is_spreadsheet
from .grid import Grid

_BLOCKS_KEPT = 64
_KEYS = {
    "ncols": "ncols|mx|nx",
    "nrows": "nrows|my|ny",
    "x": r"xll\w*|xlow\w*",
    "y": r"yll\w*|ylow\w*",
    "cellsize": "cellsize|dx",
    "nodata": r"no_?data\w*",
    "dy": "dy",
}
_EAST = f"x|{PLACES['easting']}|{LONGITUDE}"
_NORTH = f"y|{PLACES['northing']}|{LATITUDE}"
_BED = "z|elev(?:ation)?|depth|altitude|height"
_COMMENTS = re.compile(r"(?m)^[ \t]*#.*$")


@dataclass(eq=False, kw_only=True)
class _Raster(Grid):
    """Values row by row, in any number to a line. Blocks are parsed when first needed."""

    header: int
    """The characters before the first value."""
    nodata: float
    starts: Ints
    """How many values come before each block of text."""
    parsed: dict[int, Floats] = field(default_factory=dict)

    def cells(self, rows: Ints, columns: Ints) -> Floats:
        places = rows * len(self.x) + columns
        block_of = np.searchsorted(self.starts, places, side="right") - 1
        wanted = {int(block_of[some[0]]): some for some in groups(block_of)}
        values = np.empty(len(places))

        def take(block: int) -> None:
            some = wanted.pop(block)
            values[some] = self.parsed[block][places[some] - self.starts[block]]

        for block in wanted.keys() & self.parsed.keys():
            take(block)
        for block, text in enumerate(blocks(self.path) if wanted else ()):
            if block in wanted:
                if len(self.parsed) >= _BLOCKS_KEPT:
                    del self.parsed[next(iter(self.parsed))]
                self.parsed[block] = _values(text[0 if block else self.header :], self.path)
                take(block)
            if not wanted:
                break
        values[np.isclose(values, self.nodata, rtol=1e-7, atol=0)] = np.nan
        return values


@dataclass(eq=False, kw_only=True)
class _Listed(Grid):
    values: Floats

    def cells(self, rows: Ints, columns: Ints) -> Floats:
        return self.values[rows, columns]


def read_text_grid(path: Path) -> Grid:
    if is_spreadsheet(path):
        return _read_listed(path)
    source = blocks(path)
    head = next(source, "")
    header, length = _header(head)
    if head.startswith("DSAA"):
        return _read_surfer(path, head, source)
    if head.startswith("north:"):
        raise InputError(f"{path.name} has a damaged GRASS header. Export it again.")
    if not header:
        return _read_listed(path)
    for key in ("ncols", "nrows", "x", "y", "cellsize"):
        if key not in header:
            name = f"{key}llcorner" if len(key) == 1 else key
            raise InputError(f"{path.name}: the header has no {name} line with a number. Add it.")
    width, height = header["ncols"][1][0], header["nrows"][1][0]
    starts = _starts(path, chain([head[length:]], source), width, height)
    dx = header["cellsize"][1][0]
    dy = header.get("dy", header["cellsize"])[1][-1]
    # Only "corner" means the edge of a cell. GeoClaw's "xlower" and "xll" are the first value's.
    corner = ["corner" in header[key][0] for key in "xy"]
    x = header["x"][1][0] + dx * (np.arange(width) + 0.5 * corner[0])
    y = header["y"][1][0] + dy * (np.arange(height) + 0.5 * corner[1])
    remarks = _COMMENTS.findall(head[:length])
    origin = "the corner" if corner[0] else "the centre"
    return _Raster(
        path,
        x,
        y[::-1],
        f"text grid, north row first, placed by {origin} of its south-west cell",
        unit=unit_for(remarks, "elevation", "m")
        or unit_declared(remarks)
        or unit_spoken_of(remarks),
        positive=positive_in(*remarks),
        header=length,
        nodata=header["nodata"][1][0] if "nodata" in header else np.nan,
        starts=starts,
    )


def _read_surfer(path: Path, head: str, rest: Iterable[str]) -> Grid:
    """Surfer's text form. GDAL reads it only as Surfer wrote it, not as an editor saves it."""
    found = re.match(r"DSAA" + r"\s+(\S+)" * 8, head)
    if not (found and all(map(is_number, found.groups()))):
        raise InputError(f"{path.name} has a damaged Surfer header. Export it again.")
    width, height, west, east, south, north = _values(" ".join(found.groups()[:6]), path)
    starts = _starts(path, chain([head[found.end() :]], rest), width, height)
    x, y = np.linspace(west, east, int(width)), np.linspace(south, north, int(height))
    description = "Surfer grid, south row first"
    return _Raster(path, x, y, description, header=found.end(), nodata=1.70141e38, starts=starts)


def _starts(path: Path, body: Iterable[str], width: float, height: float) -> Ints:
    """How many values come before each block of text. In all, they must fill the grid."""
    counts = list(map(_count, body))
    if sum(counts) != width * height or width % 1 or height % 1 or min(width, height) < 2:
        raise InputError(
            f"{path.name} holds {sum(counts):,} values separated by spaces, but its header says "
            f"{width:g} by {height:g}. Copy or export it again."
        )
    return np.cumsum([0, *counts[:-1]])


def _header(head: str) -> tuple[dict[str, tuple[str, list[float]]], int]:
    """Each entry's label and numbers, in either order on its line, and the header's length."""
    found: dict[str, tuple[str, list[float]]] = {}
    length = 0
    bare: list[tuple[list[float], int]] = []
    for line in head.split("\n", 40)[:40]:
        tokens = re.sub("[=:]", " ", line[:200]).lower().replace("no data", "nodata").split()
        numbers = [t for t in tokens if t == "nan" or is_number(t.replace(",", "."))]
        labels = [t.strip("#!") for t in tokens if t not in numbers]
        keys = [(k, t) for t in labels for k, form in _KEYS.items() if re.fullmatch(form, t)]
        values = [to_number(t.replace(",", "."), ".", True) for t in numbers]
        end = length + len(line) + 1
        if keys and values:
            found.setdefault(keys[0][0], (keys[0][1], values))
        elif values and not line.lstrip().startswith("#") and (found or tokens[0] in numbers):
            if found or len(values) > 1 + (len(bare) == 4):
                break
            bare.append((values, end))
            if len(bare) == 6:  # GeoClaw goes by position, so its labels may be anything
                return {key: ("", entry[0]) for key, entry in zip(_KEYS, bare, strict=False)}, end
        length = end
    return found, length


def _count(text: str) -> int:
    text = _COMMENTS.sub("", text) if "#" in text else text
    if not text.isascii():
        return len(text.split())
    solid = np.frombuffer(f" {text}".encode(), dtype=np.uint8) > 32
    return int(np.count_nonzero(solid[1:] & ~solid[:-1]))


def _values(text: str, path: Path) -> Floats:
    cells = _COMMENTS.sub("", text).replace(",", ".").split()
    try:
        return np.array(cells, dtype=np.float64)
    except ValueError:
        try:
            return np.array([to_number(cell, ".", False) for cell in cells])
        except ValueError as error:
            raise InputError(
                f"{path.name} holds {shown(str(error))} among its values. Put a number or the "
                "nodata value there."
            ) from None


def _read_listed(path: Path) -> Grid:
    table = read_table(path)
    numeric = [i for i in range(len(table.names)) if holds_values(table, i)]
    refusal = InputError(
        f"{path.name} is no grid. As text, it needs an ESRI, GeoClaw or Surfer header, or rows of "
        'x, y and elevation that fill a rectangle. For a line or scattered points, use "profile".'
    )
    found = [named(table, pattern) for pattern in (_EAST, _NORTH, _BED)]
    if len(numeric) != 3 and all(len(columns) == 1 for columns in found):
        numeric = [columns[0] for columns in found]
    if len(numeric) != 3:
        raise refusal
    east, north = (found[0] or numeric)[0], (found[1] or numeric[1:])[0]
    bed = max(set(numeric) - {east, north})
    x, columns = np.unique(table.numbers(east), return_inverse=True)
    y, rows = np.unique(table.numbers(north), return_inverse=True)
    if np.isnan(x[-1] + y[-1]):
        row = int(np.argmax(np.isnan(x[columns] + y[rows])))
        raise InputError(f"{table.where(row)}: the point has no place. Fill it in, or remove it.")
    if len(x) * len(y) > 4 * len(table):
        raise refusal
    values = np.full((len(y), len(x)), np.nan)
    values[rows, columns] = table.numbers(bed)
    reading, header = Reading("coast"), table.headers[east].lower()
    degrees = east in named(table, LONGITUDE) or "deg" in header or "\N{DEGREE SIGN}" in header
    axis_unit = (
        "degree" if degrees else unit_in(table.units[east], "m") or unit_in_name(header, "m")
    )
    unit = reading.stated_unit(table, bed, "elevation", "m") or unit_spoken_of(table.preamble)
    return _Listed(
        path,
        x,
        y,
        f"a list of points, with {table.label(bed)}",
        unit=unit,
        axis_unit=axis_unit,
        positive=stated_sign(table, bed),
        title=table.names[bed],
        asks_sign="depth" in table.names[bed].lower(),
        notes=[note for note in table.notes if note.startswith("warning: ")],
        values=values,
    )
