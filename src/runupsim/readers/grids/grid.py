"""Elevation grids, of which only the cells that are asked for are read."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from itertools import product
from pathlib import Path

import numpy as np

from ...core.errors import InputError
from ...core.units import shown
from ...numerics.arrays import Bools, Floats, Ints, groups
from ..headers import is_remark, unit_in
from ..projections import Frame

MOST_ALONG_AN_AXIS = 5_000_000
_TILE = 256

Rectangles = Callable[[slice, slice], Floats]
"""Reads the values in a span of rows and a span of columns."""


@dataclass(eq=False)
class Grid:
    """Values at the crossings of `x` and `y`, each of which runs one way, either way.

    The other fields hold what the file says of itself, and are empty where it says nothing.
    """

    path: Path
    x: Floats
    y: Floats
    description: str
    _: KW_ONLY
    unit: str = ""
    axis_unit: str = ""
    """A length, or "degree"."""
    positive: str | None = None
    title: str = ""
    """What the values are called."""
    asks_sign: bool = False
    """Whether that name is "depth", which people use with either sign."""
    said_down: bool = False
    """Whether something less sure than `positive` says that they are depths."""
    frame: Frame | None = None
    files: list[Path] = field(default_factory=list)
    """Any other files that were read."""
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        finite = all(len(axis) > 1 and np.isfinite(axis).all() for axis in (self.x, self.y))
        self.may_be_degrees = finite and self.axis_unit in ("", "degree")
        self.may_be_degrees &= finite and bool(abs(self.y).max() <= 91 and abs(self.x).max() <= 721)
        if self.may_be_degrees:
            self.x = np.unwrap(self.x, period=360)
        for axis in (self.x, self.y):
            if not (finite and ((np.diff(axis) > 0).all() or (np.diff(axis) < 0).all())):
                raise InputError(
                    f"{self.path.name} is no grid: each coordinate needs two or more values "
                    "that run one way."
                )

    def cells(self, rows: Ints, columns: Ints) -> Floats:
        """The values at pairs of indices, in the file's unit; NaN where missing."""
        raise NotImplementedError

    def window(self, rows: Ints, columns: Ints) -> Floats:
        """The values where some rows cross some columns, each given in any order."""
        values = self.cells(np.repeat(rows, len(columns)), np.tile(columns, len(rows)))
        return values.reshape(len(rows), len(columns))

    def places(self, x: Floats, y: Floats, degrees: bool) -> tuple[Floats, Floats, Bools]:
        """Points counted in cells along each axis, and whether each is on the grid."""
        (column, within), (row, inside) = self._columns[degrees].place(x), self._rows.place(y)
        return column, row, within & inside

    def around(self, x: Floats, y: Floats, degrees: bool) -> tuple[Floats, Floats]:
        """The two by two values around points on the grid, and their bilinear weights."""
        column, row, _ = self.places(x, y, degrees)
        columns, across = self._columns[degrees].neighbours(column)
        rows, along = self._rows.neighbours(row)
        weights = along[:, None] * across[None, :]
        pairs = np.broadcast_arrays(rows[:, None], columns[None, :])
        return self.cells(pairs[0].ravel(), pairs[1].ravel()).reshape(weights.shape), weights

    def extent(self, degrees: bool) -> str:
        names = ("longitude", "latitude") if degrees else ("x", "y")
        spans = (
            f"{name} {min(axis[0], axis[-1]):.7g} to {max(axis[0], axis[-1]):.7g}"
            for name, axis in zip(names, (self.x, self.y), strict=True)
        )
        return " and ".join(spans) + f" {self.axis_unit}" * (self.axis_unit not in ("", "degree"))

    @cached_property
    def _columns(self) -> dict[bool, "_Axis"]:
        return {degrees: _Axis(self.x, degrees) for degrees in {False, self.may_be_degrees}}

    @cached_property
    def _rows(self) -> "_Axis":
        return _Axis(self.y, False)


@dataclass(eq=False)
class TiledGrid(Grid):
    """A grid whose file gives any rectangle of cells. It is read a small one at a time."""

    def rectangles(self) -> AbstractContextManager[Rectangles]:
        raise NotImplementedError

    def cells(self, rows: Ints, columns: Ints) -> Floats:
        values = np.empty(len(rows))
        with self.rectangles() as read:
            for some in groups(np.column_stack([rows // _TILE, columns // _TILE])):
                (down, row), (across, column) = _span(rows[some]), _span(columns[some])
                values[some] = read(down, across)[row, column]
        return values

    def window(self, rows: Ints, columns: Ints) -> Floats:
        values = np.empty((len(rows), len(columns)))
        bands = list(groups(columns // (16 * _TILE)))
        with self.rectangles() as read:
            for some, others in product(groups(rows // _TILE), bands):
                (down, row), (across, column) = _span(rows[some]), _span(columns[others])
                values[np.ix_(some, others)] = read(down, across)[np.ix_(row, column)]
        return values


def _span(indices: Ints) -> tuple[slice, Ints]:
    """The slice that holds some indices, and their places within it."""
    first = int(indices.min())
    return slice(first, int(indices.max()) + 1), indices - first


def length_unit(text: str, what: str, key: str) -> str:
    """The length that a grid's attribute names; "" if it names none."""
    unit = unit_in(text, "m") if "/" not in text else ""
    if not (
        unit
        or is_remark(text)
        or text.lower() in ("z", "user_z_unit", "unknown", "none", "unspecified")
    ):
        raise InputError(
            f"{what} is in {shown(text)}, which is not a length. "
            f"Set {key}.variable to the elevation."
        )
    return unit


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
        points = np.where(np.isfinite(points), points, np.nan)
        if self.longitude:
            points = points - 360 * np.floor((points - self.low) / 360)
        inside = (points >= self.low - 1e-9) & (points <= self.high)
        return np.interp(points, self.values, self.count), inside

    def neighbours(self, place: Floats) -> tuple[Ints, Floats]:
        below = np.minimum(place.astype(np.int64), len(self.values) - 2)
        share = place - below
        return self.index[np.array([below, below + 1])], np.array([1 - share, share])
