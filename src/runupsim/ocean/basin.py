"""Linear long waves over a grid: the coefficients, the source, and the reading of places."""

import math
from collections.abc import Sequence

import numpy as np

from ..core.earth.displacement import Displacement
from ..core.earth.seabed import Seabed
from ..numerics.arrays import Array, Floats
from .stepping import LAYER, Coefficients, Taps, Water, march, watch

_COURANT = 0.95
# The damping at the layer's far side, in a step, for a wave that crosses a cell in each.
_DAMPING = 1.2
# Water at rest starts at this level. Ahead of a wave, zero would decay into denormal numbers,
# which are many times slower. Far below any wave, it varies so that flows are not zero either.
_HUM = 1e-18
_STEPS_UNWATCHED = 4


def least_depth(seabed: Seabed) -> float:
    """Shallower water is taken to be this deep: 5 m, or less on a grid that is all shallow."""
    return min(5.0, -0.02 * float(seabed.z.min()))


def time_step(seabed: Seabed, gravity: float) -> float:
    """The longest stable step, with a margin."""
    width, height = seabed.spacing
    depth = np.maximum(-seabed.z.min(axis=1), least_depth(seabed))
    return float(_COURANT / np.sqrt(gravity * depth * (width**-2 + height**-2)).max())


class Basin:
    """The sea over a grid, from rest. Land is a wall, and the grid's edges are open."""

    def __init__(
        self,
        seabed: Seabed,
        sources: Sequence[Displacement],
        places: tuple[Floats, Floats],
        gravity: float,
        arrival_level: float = math.inf,
    ) -> None:
        self.step = time_step(seabed, gravity)
        self.wet = seabed.z < 0
        self._arrival_level, self._sources, self._steps = arrival_level, sources, 0
        depth = np.where(self.wet, np.maximum(-seabed.z, least_depth(seabed)), 0)
        depth = np.pad(depth.astype(np.float32), LAYER, mode="edge")
        width, height = (np.pad(sizes, LAYER, mode="edge") for sizes in seabed.spacing)
        self.known = _coefficients(depth, width, height, gravity * self.step**2)
        hum = np.random.default_rng(0).random(depth.shape, dtype=np.float32) * np.float32(_HUM)
        flows = np.zeros_like(self.known.east), np.zeros_like(self.known.north)
        self.water = Water(hum * (depth > 0), *flows, np.zeros_like(depth))
        self._taps = _taps(places, depth > 0, width * self.step, height * self.step)
        self._logs: list[Array] = [np.zeros((1, 3, len(places[0])), dtype=np.float32)]
        maps = np.zeros_like(depth), np.full_like(depth, np.inf)
        self._watched = [each.ravel() for each in (self.water.level, *maps)]
        self.level, self.highest, self.arrival = (
            each[LAYER:-LAYER, LAYER:-LAYER] for each in (self.water.level, *maps)
        )

    @property
    def time(self) -> float:
        """The time of the levels. The first step, which sets the water going, ends at zero."""
        return (self._steps - 1) * self.step

    def advance(self, until: float) -> None:
        """Step to a time, or just past it."""
        lifted = max(source.times[-1] for source in self._sources)
        while self.time < until:
            count = min(_STEPS_UNWATCHED, math.ceil((until - self.time) / self.step))
            if self.time < lifted + self.step:
                count = 1
                self._lift(self.time + self.step)
            log = np.zeros((count, *self._logs[0].shape[1:]), dtype=np.float32)
            march(self.water, self.known, self._taps, log)
            self._logs.append(log)
            self._steps += count
            level, highest, arrival = self._watched
            watch(level, highest, arrival, self.time, self._arrival_level)

    def histories(self) -> Array:
        """The level, and the discharges along x and y, by place and by step from time zero."""
        self._logs = [np.concatenate(self._logs)]
        log = self._logs[0]
        found = log[1:].copy()
        found[:, 1:] = 0.5 * (log[1:, 1:] + log[:-1, 1:])
        if len(found) > 1:  # a sudden lift at zero is given in two halves, to be centred on zero
            found[0, 0], found[0, 1:] = 2 * found[0, 0], 0.0
        return found.transpose(1, 2, 0)

    def _lift(self, time: float) -> None:
        """Add what the sources give in the step that ends at a time."""
        for source in self._sources:
            if source.times[0] - self.step <= time <= source.times[-1] + 2 * self.step:
                rise = self._given(source, time) - self._given(source, time - self.step)
                self.level[source.window] += rise * self.wet[source.window]

    def _given(self, source: Displacement, time: float) -> Array:
        """The lift so far. Its sudden part is shared between steps, which keeps second order."""
        sudden = min(max((time - source.times[0]) / self.step + 0.5, 0.0), 1.0)
        gradual = source.at(max(time, source.times[0]))
        return np.asarray(gradual - np.float32(1 - sudden) * source.surface[0])


def _coefficients(depth: Array, width: Floats, height: Floats, push: float) -> Coefficients:
    """`push` is gravity times the step squared."""
    rows, columns = depth.shape
    east = np.zeros((rows, columns + 1), dtype=np.float32)
    north = np.zeros((rows + 1, columns), dtype=np.float32)
    east[:, 1:-1] = _between(depth[:, 1:], depth[:, :-1])
    east *= (push * height / width)[:, None]
    north[1:-1] = _between(depth[1:], depth[:-1])
    north[1:-1] *= (push * (width[1:] + width[:-1]) / (height[1:] + height[:-1]))[:, None]
    per_area = (1 / (width * height)).astype(np.float32)
    return Coefficients(east, north, per_area, _kept(columns), _kept(rows))


def _between(one: Array, other: Array) -> Array:
    return np.asarray(0.5 * (one + other) * ((one > 0) & (other > 0)))


def _kept(count: int) -> Array:
    place = np.arange(count) + np.array([[0.0], [0.5]])
    into = np.maximum(np.maximum(LAYER - place, place - (count - LAYER)), 0) / LAYER
    return np.asarray(np.exp(-0.5 * _DAMPING * into**2), dtype=np.float32)


def _taps(places: tuple[Floats, Floats], wet: Array, width: Floats, height: Floats) -> Taps:
    """Bilinear weights for the level, which leave land out, and for each flow, by its face.

    `width` and `height` are a face's length times the time step.
    """
    cells, weights = [], []
    for kind, (left, down) in enumerate(((0.0, 0.0), (0.5, 0.0), (0.0, 0.5))):
        column, row = places[0][:, None] + LAYER + left, places[1][:, None] + LAYER + down
        i, j = (
            column.astype(np.int64) + np.array([0, 1, 0, 1]),
            row.astype(np.int64) + np.array([0, 0, 1, 1]),
        )
        weight = (1 - np.abs(column - i)) * (1 - np.abs(row - j))
        if kind == 0:
            weight *= wet[j, i]
            weight /= np.maximum(weight.sum(axis=1, keepdims=True), 1e-300)
        else:
            weight /= height[j] if kind == 1 else 0.5 * (width[j] + width[j - 1])
        cells.append(np.broadcast_arrays(j, kind, i, np.arange(len(i))[:, None]))
        weights.append(weight)
    rows, *others = np.stack(cells, axis=1).reshape(4, -1)
    order = np.argsort(rows, kind="stable")
    starts = rows[order].searchsorted(np.arange(len(wet) + 1))
    return Taps(starts, *(each[order] for each in (*others, np.ravel(weights))))
