"""Beds as the models hold them, a row for each cross-shore line: XBeach's, and bare ones."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...core.errors import InputError
from ...core.units import shown
from ...numerics.arrays import Floats
from ..cache import cached
from ..netcdf import is_netcdf
from ..tables.cells import is_number, to_number
from ..text import blocks, is_spreadsheet, read_text


@dataclass(frozen=True)
class Bed:
    """Distance and bed values, a row a line; `positive` is what params.txt says, if anything."""

    x: Floats
    values: Floats
    positive: str | None
    files: tuple[Path, ...]
    warnings: list[str]

    @property
    def ids(self) -> list[str]:
        """The rows' numbers, or nothing if all rows are alike."""
        alike = (self.values == self.values[0]).all() and (self.x == self.x[0]).all()
        return [] if alike else [str(row + 1) for row in range(len(self.values))]

    def profile(self, name: str | None, positive: str | None) -> tuple[Floats, Floats, list[str]]:
        """One row's increasing distance and its elevation, with notes."""
        count, file = len(self.values), self.files[0].name
        if name is None and self.ids:
            raise InputError(f"the {count} rows of {file} differ. Set coast.id to a row's number.")
        if name is not None and not (name.isdecimal() and 1 <= int(name) <= count):
            raise InputError(f"{file} has no row {shown(name)}. Set coast.id from 1 to {count}.")
        x, values = self.x[int(name or 1) - 1], self.values[int(name or 1) - 1]
        coded = np.isin(np.abs(values), (999, 9999))
        leaps = (coded[1:] | coded[:-1]) & (np.abs(np.diff(values)) > 200)
        if np.isnan(x + values).any() or coded.all() or leaps.any():
            raise InputError(f"{file} has missing values in row {name or 1}. Fill them in.")
        positive, reason, warnings = positive or self.positive, "as set", self.warnings
        if positive is None:
            doubt = f'{file} could hold depth or elevation. Set coast.positive = "up" or "down"'
            as_xbeach = len(self.files) > 1 or self.files[0].suffix.lower() == ".dep"
            plainly_up = values[0] < -abs(values[-1])
            if values[0] * (values[0] - values[-1]) <= 0 or not (as_xbeach or plainly_up):
                raise InputError(f"{doubt}.")
            positive, reason = "up" if values[0] < 0 else "down", "since XBeach starts offshore"
            if abs(values[-1]) > abs(values[0]):
                warnings = [*warnings, f"warning: {doubt}. Its first point was taken as the sea."]
        if x[-1] < x[0]:
            x, values = x[::-1], values[::-1]
        if (np.diff(x) < 0).any() or x[0] == x[-1]:
            raise InputError(f"the distances that go with {file} do not run one way.")
        which = (
            f"row {name} of {count}" if name else f"{count} equal rows" if count > 1 else "a row"
        )
        note = (
            f"{', '.join(path.name for path in self.files)}: a model's bed, {which} of "
            f"{len(x):,} points, positive {positive} {reason}"
        )
        return x, values if positive == "up" else -values, [note, *warnings]


def is_bed(path: Path, has_dx: bool) -> bool:
    """Whether a file is XBeach's, or with `has_dx`, holds nothing but numbers."""
    if is_netcdf(path) or is_spreadsheet(path):
        return False
    lines = next(blocks(path), "").split("\n", 50)[:50]
    first = next(filter(None, map(_cells, lines)), [""])
    if first[0] == "DSAA":  # Surfer's .grd
        return False
    if path.suffix.lower() in (".dep", ".grd") or path.name == "params.txt":
        return True
    numbers = all(map(is_number, first[:3]))
    return numbers and (has_dx or (len(first) > 3 and _settings(path).get("depfile") == path.name))


def read_bed(path: Path, x_file: Path | None, dx: float | None) -> Bed:
    """Read a bed from its own file, its grid's or params.txt, with the others found beside it."""
    folder, params, given = path.parent, _settings(path), x_file
    if x_file is None and (path.suffix.lower() == ".grd" or path.name == "params.txt"):
        beds = [folder / params["depfile"]] if "depfile" in params else sorted(folder.glob("*.dep"))
        if len(beds) != 1:
            raise InputError(
                f"{path.name} belongs to an XBeach model, but {len(beds)} .dep files lie beside "
                "it. Name the bed in coast.file and the grid in coast.x_file."
            )
        path, x_file = beds[0], None if path.stem.lower() in ("y", "params") else path
    warnings: list[str] = []
    values = _shaped(path, params, warnings)
    files = [path, folder / "params.txt"] if params else [path]
    x_file = x_file or folder / params.get("xfile", "x.grd")
    spacing = _number(params, "dx")
    even = not _number(params, "vardx") if spacing else _number(params, "vardx") == 0
    if dx or (spacing and not given and (even or not x_file.is_file())):
        if dx and values.shape[1] < 4 <= len(values):
            raise InputError(f"{path.name} is a table, not a bare bed, so remove coast.dx.")
        if "nx" not in params and _is_wrapped(values):
            values = values.reshape(1, -1)
        x = np.broadcast_to((dx or spacing or 0) * np.arange(values.shape[1]), values.shape)
    elif x_file.is_file() and (given or not even):
        x = _like(values, _shaped(x_file, params, []), x_file, path)
        files.append(x_file)
        y_file = x_file.parent / params.get("yfile", "y.grd")
        y = _shaped(y_file, params, []) if y_file.is_file() else np.zeros((1, 1))
        if y.shape == values.shape and (y != y[:, :1]).any():  # a rotated or curved grid
            x = np.pad(np.cumsum(np.hypot(np.diff(x), np.diff(y)), axis=1), ((0, 0), (1, 0)))
            files.append(y_file)
        elif len(x) > 1 and (np.diff(x.ravel()) > 0).all() and y.min() == y.max():
            x, values = x.reshape(1, -1), values.reshape(1, -1)  # one line, wrapped
    else:
        raise InputError(
            f"{path.name} holds a bed with no distances, and no {x_file.name} in use beside it. "
            "Give its spacing in coast.dx, or name the file of distances in coast.x_file."
        )
    sign = _number(params, "posdwn")
    positive = None if sign is None else "down" if sign > 0 else "up"
    return Bed(x, values, positive, tuple(files), warnings)


def _like(values: Floats, x: Floats, x_file: Path, path: Path) -> Floats:
    if x.shape not in (values.shape, (1, values.shape[1])):
        raise InputError(
            f"{path.name} has {len(values)} rows of {values.shape[1]} values, but {x_file.name} "
            f"has {len(x)} of {x.shape[1]}. Name the grid that goes with it in coast.x_file."
        )
    return np.broadcast_to(x, values.shape)


def _settings(path: Path) -> dict[str, str]:
    """What a params.txt beside a file says."""
    beside = path.parent / "params.txt"
    return cached(_params, beside) if beside.is_file() else {}


def _params(path: Path) -> dict[str, str]:
    found = re.findall(r"(?m)^[ \t]*(\w+)[ \t]*=[ \t]*(\S+)", read_text(path))
    return {name.lower(): value for name, value in reversed(found)}


def _number(params: dict[str, str], name: str) -> float | None:
    found = re.match(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d{1,2})?", params.get(name, ""))
    return to_number(found[0], ".", False) if found else None


def _shaped(path: Path, params: dict[str, str], warnings: list[str]) -> Floats:
    """A file's values in rows of nx + 1, across its line ends; else a row to a line."""
    lines, numbers = cached(_lines, path)
    nx, ny = _number(params, "nx"), _number(params, "ny")
    total = sum(map(len, lines))
    if nx is not None and nx >= 1:
        rows, rest = divmod(total, int(nx) + 1)
        if not rest and ny in (None, rows - 1):
            return np.concatenate(lines).reshape(rows, -1)
        warnings.append(
            f"warning: {path.name} holds {total:,} values, which does not fit nx and ny in "
            "params.txt. Each of its lines was taken as a cross-shore row."
        )
    if len(lines[0]) == 1 and lines[0][0] == total - 1 > abs(lines[1][0]):  # a count of the rest
        lines, numbers = lines[1:], numbers[1:]
    full = len({len(line) for line in lines[:-1]}) == 1 and len(lines[-1]) < len(lines[0])
    if full and _is_wrapped(np.array(lines[:-1])):
        return np.concatenate(lines)[None]
    for line, number in zip(lines, numbers, strict=True):
        if len(line) != len(lines[0]):
            raise InputError(
                f"{path.name}, line {number}: {len(lines[0])} values are needed, as on the first "
                "line. Give each cross-shore row one line, or give nx and ny in a params.txt."
            )
    matrix = np.array(lines)
    return matrix.T if matrix.shape[1] == 1 else matrix


def _is_wrapped(rows: Floats) -> bool:
    """Whether each row goes on from the one before, as one line that was broken for its width."""
    if min(rows.shape) < 2:
        return False
    smooth = np.abs(rows[1:, 0] - rows[:-1, -1]).max() <= 2 * np.abs(np.diff(rows)).max()
    return bool(smooth and np.ptp(rows) > 2 * np.median(np.ptp(rows, axis=1)))


def _cells(line: str) -> list[str]:
    line = line.partition("#")[0].strip()
    listed = line.count(",") > 1 and not re.search(r"[;\s]", line)
    return [cell for cell in re.split("," if listed else r"[,;]?\s+|;", line) if cell]


def _lines(path: Path) -> tuple[list[Floats], list[int]]:
    """The values on each line that has any, and the lines' numbers."""
    rows, numbers = [], []
    for number, line in enumerate(read_text(path).split("\n"), 1):
        if not (cells := _cells(line)):
            continue
        try:
            try:
                row = np.array(cells, dtype=np.float64)
            except ValueError:
                row = np.array([to_number(cell, ".", False) for cell in cells])
            if np.isinf(row).any():
                raise ValueError(cells[np.argmax(np.isinf(row))])
        except ValueError as error:
            raise InputError(
                f"{path.name}, line {number}: {shown(str(error))} is not a number. "
                "A model's bed and grid hold only numbers, with spaces between them."
            ) from None
        rows.append(row)
        numbers.append(number)
    if sum(map(len, rows)) < 2:
        raise InputError(f"{path.name} holds fewer than two values.")
    return rows, numbers
