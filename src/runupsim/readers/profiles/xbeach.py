"""XBeach's bed and grid files: a row for each cross-shore line, from the sea to the land."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...core.errors import InputError
from ...core.units import shown
from ...numerics.arrays import Floats
from ..cache import cached
from ..netcdf import is_netcdf
from ..tables.cells import to_number
from ..text import read_text


@dataclass(frozen=True)
class Bed:
    """Distance and bed values, a row a line; `positive` is what params.txt says, if anything."""

    x: Floats
    values: Floats
    positive: str | None
    files: tuple[Path, ...]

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
        if np.isnan(x + values).any() or np.isin(np.abs(values), (999, 9999)).any():
            raise InputError(f"{file} has missing values in row {name or 1}. Fill them in.")
        positive, reason = positive or self.positive, "as set"
        if positive is None:
            if values[0] * (values[0] - values[-1]) <= 0:
                raise InputError(
                    f"{file} could hold depth or elevation. Put params.txt beside it, or set "
                    'coast.positive = "up" or "down".'
                )
            positive, reason = "up" if values[0] < 0 else "down", "since XBeach starts offshore"
        if x[-1] < x[0]:
            x, values = x[::-1], values[::-1]
        if (np.diff(x) < 0).any() or x[0] == x[-1]:
            raise InputError(f"the distances that go with {file} do not run one way.")
        which = f"row {name} of {count}" if name else f"{count} equal rows"
        note = (
            f"{', '.join(path.name for path in self.files)}: XBeach, {which} of {len(x):,} points; "
            f"metres, positive {positive} {reason}"
        )
        return x, values if positive == "up" else -values, [note]


def is_xbeach(path: Path) -> bool:
    return path.suffix.lower() in (".dep", ".grd") and not is_netcdf(path)


def read_bed(path: Path, x_file: Path | None) -> Bed:
    """Read a bed from its .dep or its .grd file, with the others found beside it."""
    folder = path.parent
    settings = folder / "params.txt"
    params = cached(_params, settings) if settings.is_file() else {}
    if x_file is None and path.suffix.lower() == ".grd":
        beds = [folder / params["depfile"]] if "depfile" in params else sorted(folder.glob("*.dep"))
        if len(beds) != 1:
            raise InputError(
                f"{path.name} holds an XBeach grid, but {len(beds)} .dep files lie beside it. "
                "Name the bed in coast.file and the grid in coast.x_file."
            )
        path, x_file = beds[0], None if path.stem.lower() == "y" else path
    values = cached(_matrix, path)
    files = [path, settings] if params else [path]
    x_file = x_file or folder / params.get("xfile", "x.grd")
    if x_file.is_file() and params.get("vardx") != "0":
        x = _like(values, x_file, path)
        files.append(x_file)
        y_file = x_file.parent / params.get("yfile", "y.grd")
        if y_file.is_file() and cached(_matrix, y_file).shape == values.shape:
            y = cached(_matrix, y_file)
            if (y != y[:, :1]).any():  # a rotated or curved grid
                x = np.pad(np.cumsum(np.hypot(np.diff(x), np.diff(y)), axis=1), ((0, 0), (1, 0)))
                files.append(y_file)
    elif re.fullmatch(r"[\d.]+(?:e[-+]?\d+)?", params.get("dx", ""), re.I):
        x = np.broadcast_to(float(params["dx"]) * np.arange(values.shape[1]), values.shape)
    else:
        raise InputError(
            f"{path.name} holds an XBeach bed, but there is no {x_file.name} beside it. "
            "Name the file of distances in coast.x_file."
        )
    sign = params.get("posdwn")
    positive = None if sign is None else "down" if re.match(r"\+?1", sign) else "up"
    return Bed(x, values, positive, tuple(files))


def _like(values: Floats, x_file: Path, path: Path) -> Floats:
    x = cached(_matrix, x_file)
    if x.shape not in (values.shape, (1, values.shape[1])):
        raise InputError(
            f"{path.name} has {len(values)} rows of {values.shape[1]} values, but {x_file.name} "
            f"has {len(x)} of {x.shape[1]}. Name the grid that goes with it in coast.x_file."
        )
    return np.broadcast_to(x, values.shape)


def _params(path: Path) -> dict[str, str]:
    found = re.findall(r"(?m)^[ \t]*(\w+)[ \t]*=[ \t]*(\S+)", read_text(path))
    return {name.lower(): value for name, value in reversed(found)}


def _matrix(path: Path) -> Floats:
    rows: list[Floats] = []
    for number, line in enumerate(read_text(path).split("\n"), 1):
        cells = line.partition("#")[0].split()
        if not cells:
            continue
        try:
            rows.append(np.array(cells, dtype=np.float64))
        except ValueError:
            try:
                rows.append(np.array([to_number(cell, ".", False) for cell in cells]))
            except ValueError as error:
                raise InputError(
                    f"{path.name}, line {number}: {shown(str(error))} is not a number. "
                    "XBeach files hold only numbers, with spaces between them."
                ) from None
        if len(cells) != len(rows[0]) or np.isinf(rows[-1]).any():
            raise InputError(
                f"{path.name}, line {number}: {len(rows[0])} finite values are needed, as on the "
                "first line. Give each cross-shore row one line."
            )
    matrix = np.array(rows, ndmin=2)
    if matrix.size < 2:
        raise InputError(f"{path.name} holds fewer than two values.")
    return matrix.T if matrix.shape[1] == 1 else matrix
