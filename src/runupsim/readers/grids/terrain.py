"""A grid of any format, with all that the files beside it and the scenario say about it."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...core.errors import InputError
from ...core.units import factor
from ...numerics.arrays import Floats, Ints
from ..cache import cached
from ..netcdf import is_netcdf
from ..projections import Frame, read_frame
from ..text import is_text, read_text
from .gdal_grid import GdalGrid, read_gdal_grid
from .grid import Grid
from .netcdf_grid import read_netcdf_grid
from .text_grid import read_text_grid

LOCAL = "local"
_DEEPEST = 12_000


def read_grid(path: Path, variable: str | None, key: str) -> Grid:
    if is_netcdf(path):
        survey = path.suffix.lower() in (".bag", ".h5") and read_gdal_grid(path, variable, key)
        return survey or read_netcdf_grid(path, variable, key)
    try:
        grid = read_text_grid(path)
    except InputError:
        if found := read_gdal_grid(path, variable, key):
            return found
        if is_text(path):
            raise
        raise InputError(
            f"{path.name} is damaged, lacks the header that goes beside it, or is no grid that is "
            "read here. Save it as a GeoTIFF, as with gdal_translate."
        ) from None
    if variable is not None:
        raise InputError(f"{path.name} is a text grid with no variables. Remove {key}.variable.")
    return grid


@dataclass(frozen=True)
class Terrain:
    """A grid whose place and units are settled. Its sign may not be: see `sign`."""

    grid: Grid
    frame: Frame | None
    """None for plain longitude and latitude, and for a grid that is on no map."""
    degrees: bool
    metres: float
    """The size of a unit of x and y, unless they are degrees."""
    scale: float
    """The size of a unit of the values."""
    said_down: bool
    """Whether the file hints at depths. Many that do so hold elevations all the same."""
    files: list[Path]
    notes: list[str]

    @classmethod
    def open(
        cls, path: Path, variable: str | None, crs: str | None, unit: str | None, key: str = "coast"
    ) -> "Terrain":
        """`crs` and `unit` go before the file's own. They are set in the scenario's table `key`."""
        grid = cached(read_grid, path, variable, key)
        files, notes, beside_unit = [*grid.files], [*grid.notes], ""
        local = crs is not None and crs.lower() == LOCAL
        frame = None if local else read_frame(crs) if crs is not None else grid.frame
        own = grid.frame
        prj = next((p for e in (".prj", ".PRJ") if (p := path.with_suffix(e)).is_file()), None)
        if prj and own is None:
            files += [prj] * (prj not in files)
            text = read_text(prj)
            beside_unit = "".join(re.findall(r"(?im)^zunits\s+(feet|meters)", text)[:1]).lower()
            try:
                own = read_frame(text)
            except InputError:
                if crs is None and not (grid.may_be_degrees and "geographic" in text.lower()):
                    notes.append(f"warning: {prj.name} was not understood. Set {key}.crs.")
            frame = frame or (None if local else own)
        degrees = frame.degrees if frame else grid.may_be_degrees and not local
        if frame and degrees != grid.may_be_degrees and (degrees or grid.axis_unit == "degree"):
            raise InputError(
                f"{path.name} covers {grid.extent(grid.may_be_degrees)}, which does not fit "
                f"{frame.name}. Correct {key}.crs."
            )
        metres = factor(grid.axis_unit, "m") or (frame.metres if frame and not degrees else 1.0)
        upright = next((f for f in (frame, own) if f and f.vertical_metres), None)
        stated = unit or grid.unit or (upright.vertical_unit if upright else beside_unit)
        scale = factor(stated or "m", "m") or (upright and upright.vertical_metres) or 1.0
        mend = f'Set {key}.unit, as "ft" or "m".'
        if not unit and upright and abs((upright.vertical_metres or 1) / scale - 1) > 1e-4:
            notes.append(
                f"warning: {path.name} is in {stated}, which was taken, but its projection says "
                f"{upright.vertical_unit}. {mend}"
            )
        if not stated and 0.3 < metres < 0.31:
            doubt = f"{path.name} is placed in feet, and does not say what its heights are in"
            if isinstance(grid, GdalGrid):
                raise InputError(f"{doubt}. {mend}")
            notes.append(f"warning: {doubt}; metres were taken. {mend}")
        notes.insert(
            0,
            f"{path.name}: {grid.description} in {stated or 'm (no unit is given)'}; "
            f"{len(grid.x):,} by {len(grid.y):,} cells over {grid.extent(degrees)}"
            + (f" of {frame.name}" if frame else ""),
        )
        said_down = grid.said_down or (upright is not None and upright.positive == "down")
        return cls(grid, frame, degrees, metres, scale, said_down, files, notes)

    @property
    def on_earth(self) -> bool:
        return self.frame.on_earth if self.frame else self.degrees

    def from_degrees(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        """The grid's own coordinates of places on WGS84."""
        if self.frame is None:
            return lon, lat
        x, y = self.frame.from_degrees(lon, lat)
        size = 1 if self.degrees else self.frame.metres / self.metres
        return x * size, y * size

    def length(self, x: Floats, y: Floats) -> float:
        """The metres on the ground between two points in a grid's own x and y."""
        if self.frame is None or not self.frame.on_earth:
            return float(self.metres * np.hypot(np.ptp(x), np.ptp(y)))
        from pyproj import Geod

        size = self.metres / self.frame.metres
        length = Geod(ellps="WGS84").line_length(*self.frame.to_degrees(x * size, y * size))
        return float(np.nan_to_num(length, nan=1.0))

    def sample(self, x: Floats, y: Floats) -> Floats:
        """Bilinear values in metres, with the file's sign; NaN next to a missing cell."""
        values, weights = self.grid.around(x, y, self.degrees)
        shares = np.where(weights > 1e-9, weights * self._in_metres(values), 0)
        return np.asarray(shares.sum(axis=(0, 1)))

    def window(self, rows: Ints, columns: Ints) -> Floats:
        """Where rows cross columns, the values in metres, with the file's sign; NaN if missing."""
        return self._in_metres(self.grid.window(rows, columns))

    def _in_metres(self, values: Floats) -> Floats:
        # Undeclared codes: nothing on Earth is so high or so deep.
        coded = np.isin(np.abs(values), (9999, 32767, 32768)) & (self.scale > 0.3)
        coded |= np.abs(values) > _DEEPEST / self.scale
        return self.scale * np.where(coded, np.nan, values)

    def sign(self, values: Floats) -> tuple[str | None, bool]:
        """Which way some values are positive, or None; and whether that is beyond doubt."""
        grid, title = self.grid, self.grid.title.lower()
        # A line is drawn far out to sea, and only a little way inland.
        mostly_up = values.max() > -values.min()
        if grid.positive:
            return grid.positive, True
        if self.said_down and mostly_up:
            return "down", True
        if grid.asks_sign:
            return None, False
        if re.search("elev|altitude|height|topo|rose", title) and "depth" not in title:
            return "up", True
        if self.said_down:
            return "up", False
        if mostly_up and re.search(r"^h\b|^(?!.*(?:elev|height|topo)).*depth", title):
            return "down", False
        return "up", not (mostly_up or (values[0] < 0 and values.max() > -0.1 * values.min()))
