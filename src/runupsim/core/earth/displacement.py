"""What a tsunami's source does to the sea."""

from dataclasses import dataclass, field

import numpy as np

from ...numerics.arrays import Array, Floats
from .seabed import Seabed, Window


@dataclass(frozen=True, eq=False)
class Displacement:
    """How far the sea's surface is lifted, in metres, on the cells of a `Seabed`.

    `surface` is one array, or a stack with one for each of `times`. The first is there at once
    at its time, and the lift goes linearly from each to the next. The water then moves freely.
    """

    surface: Array
    times: Floats = field(default_factory=lambda: np.zeros(1))
    ground: Array | None = None
    """The ground's lasting uplift, which moves the coast."""
    window: Window = field(default_factory=lambda: (slice(None), slice(None)))
    """The rows and columns that the arrays cover. Nothing moves outside them."""
    notes: tuple[str, ...] = ()
    """Lines for `check` to show."""

    def __post_init__(self) -> None:
        surface = np.asarray(self.surface, dtype=np.float32)
        object.__setattr__(self, "surface", surface[None] if surface.ndim == 2 else surface)
        object.__setattr__(self, "times", np.asarray(self.times, dtype=np.float64))
        if len(self.times) != len(self.surface) or (np.diff(self.times) <= 0).any():
            raise ValueError("a displacement needs one increasing time for each surface")

    def at(self, time: float) -> Array:
        """The lift that has been given by a time."""
        if time < self.times[0]:
            return np.zeros(self.surface.shape[1:], dtype=np.float32)
        place = float(np.interp(time, self.times, np.arange(len(self.times))))
        before, after = self.surface[int(place)], self.surface[int(np.ceil(place))]
        return np.asarray(before + np.float32(place % 1) * (after - before))

    def within(self, seabed: Seabed, column: Floats, row: Floats) -> tuple[Floats, Floats]:
        """Places on the grid, counted from the window's corner."""
        rows, columns = self.window
        return column - columns.indices(len(seabed.x))[0], row - rows.indices(len(seabed.y))[0]

    @property
    def greatest(self) -> Array:
        """How far each cell is ever moved, up or down."""
        return np.asarray(np.maximum(self.surface.max(axis=0), -self.surface.min(axis=0)))
