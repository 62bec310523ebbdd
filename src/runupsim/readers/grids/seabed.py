"""A rectangle of a grid file as a `Seabed`: only the cells that are needed, in ascending order."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ...core.earth.seabed import Bounds, Seabed, near_longitude, projection
from ...core.errors import InputError
from ...numerics.arrays import Floats, Ints, pieces
from ..cache import cached
from .terrain import Terrain

MOST_CELLS = 30_000_000
"""An ocean of this many cells takes about 2 GB."""
# Nearer the poles than this, cells are so narrow that the time step would vanish.
_POLAR = 80.0
# How far the cells of one row may differ in their true size.
_UNEVEN = 0.03
# Of a block that is coarsened, at most this many cells a side are read.
_SAMPLES = 3


@dataclass(frozen=True)
class GridFile:
    """A grid, and how to read it. `key` is the scenario table that messages point to."""

    path: Path
    key: str
    variable: str | None = None
    positive: str | None = None
    crs: str | None = None
    unit: str | None = None

    def open(self) -> Terrain:
        terrain = Terrain.open(self.path, self.variable, self.crs, self.unit, self.key)
        if not terrain.on_earth:
            raise InputError(
                f"{self.path.name} covers {terrain.grid.extent(False)}, which are not degrees. Set "
                f'{self.key}.crs to its projection, as "EPSG:32654".'
            )
        return terrain

    def values(
        self, bounds: Bounds | None, coarsen: int, key: str, middle: float | None = None
    ) -> Seabed:
        """The values as stored, NaN where missing. `key` is the table that has the two settings.

        Without bounds, a grid that circles the Earth is cut open opposite the longitude `middle`.
        """
        return cached(_read, self.path, self, bounds, coarsen, key, middle)

    def seabed(
        self, bounds: Bounds | None, coarsen: int, key: str, middle: float | None = None
    ) -> tuple[Seabed, list[str]]:
        """`values` as elevations with no gaps, and notes on what was read."""
        terrain, name = self.open(), self.path.name
        read = self.values(bounds, coarsen, key, middle)
        extremes = np.array([end.reduce(read.z, None, initial=0) for end in (np.fmax, np.fmin)])
        positive, sure = (self.positive, True) if self.positive else terrain.sign(extremes)
        doubt = (
            f"{name} could hold depth or elevation. Set {self.key}.positive = "
            '"up" if the sea bed is negative, or "down" if it is positive.'
        )
        if positive is None:
            raise InputError(doubt)
        z = read.z if positive == "up" else -read.z
        if not (z < 0).any():
            raise InputError(
                f"{name} has no sea over {read.extent}. If its values are depths, set "
                f'{self.key}.positive = "down".'
            )
        _require_even(read, name)
        width, height = (np.median(sizes) for sizes in read.spacing)
        notes = [
            *terrain.notes,
            f"{name}: positive {positive}; {key} uses {len(read.x):,} by {len(read.y):,} cells of "
            f"{width:,.0f} by {height:,.0f} m, over {read.extent}",
            *[f"warning: {doubt} It was taken as positive {positive}."] * (not sure),
        ]
        if missing := int(np.isnan(z).sum()):
            from scipy.ndimage import distance_transform_edt

            if not (z >= 0).any():
                raise InputError(
                    f"{name} has {missing:,} missing cells and no land. Runup needs the land's "
                    "elevation too: use a grid that holds both, such as GEBCO."
                )
            nearest = distance_transform_edt(
                np.isnan(z), return_distances=False, return_indices=True
            )
            z = z[tuple(nearest)]
            notes.append(f"warning: {name} has {missing:,} missing cells, filled from the nearest.")
        return replace(read, z=z), notes


def _read(
    path: Path, file: GridFile, bounds: Bounds | None, coarsen: int, key: str, middle: float | None
) -> Seabed:
    terrain = file.open()
    x, y, crs = terrain.grid.x, terrain.grid.y, None
    if terrain.frame and not terrain.degrees:
        size = terrain.metres / terrain.frame.metres
        x, y, crs = x * size, y * size, terrain.frame.wkt
    if crs is None:
        west, south, east, north = bounds or (-np.inf, -90, np.inf, 90)
        south, north = max(south, -_POLAR), min(north, _POLAR)
        step = abs(x[1] - x[0])
        if np.ptp(x) > 360 - 1.5 * step:
            middle = 0.5 * (west + east) if bounds else middle
            x = x if middle is None else near_longitude(x, middle + 0.25 * step)
        elif bounds:
            turns = near_longitude(0.5 * (west + east), x.mean()) - 0.5 * (west + east)
            west, east = west + turns, east + turns
    else:
        west, south, east, north = (
            projection(crs).transform_bounds(*bounds)
            if bounds
            else np.inf * np.array([-1, -1, 1, 1])
        )
    columns, rows = _within(x, west, east), _within(y, south, north)
    if min(len(columns), len(rows)) < 4 * coarsen:
        raise InputError(
            f"{path.name} covers {terrain.grid.extent(terrain.degrees)}, and has under 4 cells a "
            f"side where they are wanted. "
            f"Check {key}.bounds, which are [west, south, east, north], and {key}.coarsen."
        )
    if (len(columns) // coarsen) * (len(rows) // coarsen) > MOST_CELLS:
        fitting = math.ceil(math.sqrt(len(columns) * len(rows) / MOST_CELLS))
        raise InputError(
            f"{len(columns) // coarsen:,} by {len(rows) // coarsen:,} cells of {path.name} are "
            f"too large a grid; the limit is {MOST_CELLS:,} cells. Set {key}.coarsen = {fitting}, "
            f"or take a part with {key}.bounds = [west, south, east, north]."
        )
    taken = min(coarsen, _SAMPLES)
    picks = ((np.arange(taken) + 0.5) * coarsen / taken).astype(int)
    columns, rows = (
        i[: len(i) // coarsen * coarsen].reshape(-1, coarsen)[:, picks] for i in (columns, rows)
    )
    z = np.empty((len(rows), len(columns)), dtype=np.float32)
    for some in pieces(np.arange(len(rows)), columns.size * taken, 1 << 20):
        block = terrain.window(rows[some].ravel(), columns.ravel())
        z[some] = block.reshape(len(some), taken, -1, taken).mean(axis=(1, 3))
    return Seabed(x[columns].mean(axis=1), y[rows].mean(axis=1), z, crs)


def _within(axis: Floats, low: float, high: float) -> Ints:
    """The positions of the values in a range, in increasing order. A seam's twin is left out."""
    order = np.argsort(axis, kind="stable")
    order = order[np.diff(axis[order], prepend=-np.inf) > 0.01 * np.median(np.abs(np.diff(axis)))]
    return np.asarray(order[(axis[order] >= low) & (axis[order] <= high)])


def _require_even(seabed: Seabed, name: str) -> None:
    """The ocean takes the cells of a row to be alike."""
    steps = np.diff(seabed.x)
    columns = np.linspace(0, len(seabed.x) - 1, 5)
    sizes = np.array(seabed.sizes(columns, np.linspace(0, len(seabed.y) - 1, 5)[:, None]))
    stretch = np.abs(sizes / sizes[..., 2:3] - 1).max()
    if not max(stretch, np.abs(steps / steps.mean() - 1).max()) < _UNEVEN:
        raise InputError(
            f"the cells of {name} differ in their true size by over {_UNEVEN:.0%} along a row. "
            "Regrid it evenly in degrees, as with gdalwarp -t_srs EPSG:4326."
        )
