"""Elevation grids, of which only the cells that a line passes are read."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...core.errors import InputError
from ...numerics.arrays import Bools, Floats, Ints


@dataclass(eq=False)
class Grid:
    """Values at the crossings of `x` and `y`, each of which runs one way, either way."""

    path: Path
    x: Floats
    y: Floats
    description: str
    positive: str | None = "up"
    """None if the file leaves the sign open."""
    degrees: bool = True

    def __post_init__(self) -> None:
        self.degrees &= bool(np.abs(self.y).max() <= 91 and np.abs(self.x).max() <= 721)
        if self.degrees:
            self.x = np.unwrap(self.x, period=360)
        for axis in (self.x, self.y):
            steps = np.diff(axis)
            if len(axis) < 2 or not ((steps > 0).all() or (steps < 0).all()):
                raise InputError(
                    f"{self.path.name} is no grid: each coordinate needs two or more values "
                    "that run one way."
                )
        self._columns, self._rows = _Axis(self.x, self.degrees), _Axis(self.y, False)

    def cells(self, rows: Ints, columns: Ints) -> Floats:
        """The values in metres at pairs of indices; NaN where missing."""
        raise NotImplementedError

    def places(self, x: Floats, y: Floats) -> tuple[Floats, Floats, Bools]:
        """Points counted in cells along each axis, and whether each is on the grid."""
        (column, within), (row, inside) = self._columns.place(x), self._rows.place(y)
        return column, row, within & inside

    def sample(self, x: Floats, y: Floats) -> Floats:
        """Bilinear values at points on the grid; NaN next to a missing cell."""
        column, row, _ = self.places(x, y)
        columns, across = self._columns.neighbours(column)
        rows, along = self._rows.neighbours(row)
        weights = along[:, None] * across[None, :]
        pairs = np.broadcast_arrays(rows[:, None], columns[None, :])
        values = self.cells(pairs[0].ravel(), pairs[1].ravel()).reshape(weights.shape)
        # Undeclared codes: nothing on Earth is so high or so deep.
        values[(np.abs(values) > 12_000) | (np.abs(values) == 9999)] = np.nan
        return np.asarray(np.where(weights > 1e-9, weights * values, 0).sum(axis=(0, 1)))

    @property
    def extent(self) -> str:
        names = ("longitude", "latitude") if self.degrees else ("x", "y")
        return " and ".join(
            f"{name} {min(axis[0], axis[-1]):.7g} to {max(axis[0], axis[-1]):.7g}"
            for name, axis in zip(names, (self.x, self.y), strict=True)
        )


class _Axis:
    def __init__(self, values: Floats, longitude: bool) -> None:
        self.index = np.argsort(values)
        self.values = values[self.index]
        self.longitude = longitude
        step = self.values[1] - self.values[0]
        if longitude and 1e-6 < self.values[0] + 360 - self.values[-1] < 1.5 * step:
            self.values = np.append(self.values, self.values[0] + 360)  # round the world
            self.index = np.append(self.index, self.index[0])
        whole = longitude and self.values[-1] - self.values[0] > 360 - 1e-6
        # A cell reaches half a step beyond its centre.
        self.low = self.values[0] - (0 if whole else 0.501 * step)
        self.high = self.values[-1] + 0.501 * (self.values[-1] - self.values[-2])
        self.count = np.arange(len(self.values), dtype=np.float64)

    def place(self, points: Floats) -> tuple[Floats, Bools]:
        if self.longitude:
            points = points - 360 * np.floor((points - self.low) / 360)
        inside = (points >= self.low - 1e-9) & (points <= self.high)
        return np.interp(points, self.values, self.count), inside

    def neighbours(self, place: Floats) -> tuple[Ints, Floats]:
        below = np.minimum(place.astype(np.int64), len(self.values) - 2)
        share = place - below
        return self.index[np.array([below, below + 1])], np.array([1 - share, share])
