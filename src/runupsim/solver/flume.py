"""Water on a mesh, to be stepped through time, for unit gravity."""

import copy
from typing import NamedTuple

import numpy as np

from ..core.flags import BREAKING_INDEX
from ..numerics.arrays import Floats, Ints
from ..numerics.kernels import kernel
from . import dispersion, entering, marching, watching
from . import finite_volume as fv
from .marching import FIRST, FRONTS_SEEN, GAINED, LOG_DUE, NOW, SPILLED, STEP, WORK
from .mesh import Mesh
from .watching import PROBE_PEAKS, PROBES

# One call of the kernel makes at most this many cell updates: a fraction of a second.
_MOST_WORK = 1 << 23
_LOG_STEPS = 2048
# Water thinner than this share of the wet threshold has no velocity.
_FILM = 1e-3


class Forcing(NamedTuple):
    """The incident level at `origin` and every `interval` after; the last value then holds.

    With a `cycle` the levels repeat, and grow from nothing over the time `ramp`.
    """

    levels: Floats = np.zeros(2)
    origin: float = 0.0
    interval: float = 1.0
    cycle: float = 0.0
    ramp: float = 0.0
    solitary: float = 0.0
    """The height, if the wave is a true solitary one."""

    def table(self, dispersive: bool) -> Floats:
        """The rows that `marching` names."""
        if not dispersive:
            return np.array([self.levels, self.levels, 0 * self.levels])
        if 0 < self.solitary < BREAKING_INDEX:
            return entering.solitary_wave(self.levels, self.interval, self.solitary)
        return entering.any_wave(self.levels, self.interval, self.cycle > 0)


def depth_at_rest(mesh: Mesh, level: Floats) -> Floats:
    """Each cell's mean depth under a level surface."""
    most = np.maximum(level - np.minimum(mesh.left, mesh.right), 0.0)
    rise = np.abs(mesh.right - mesh.left)
    return np.where(most < rise, most * most / (2 * rise + 1e-300), most - 0.5 * rise)


@kernel
def _prepare(w: Floats, sills: Ints, wet: float, deep: float) -> tuple[int, int, float]:
    """Fill the rows that follow from the mesh, and list the faces with a sill.

    Returns their number, the first wet cell and the first time step.
    """
    count, first, pace = 0, 0, 0.0
    w[fv.BED_RIGHT, 0] = w[fv.BED_LEFT, 1]
    for i in range(1, w.shape[1] - 1):
        left, right = w[fv.BED_LEFT, i], w[fv.BED_RIGHT, i]
        width, rise = w[fv.WIDTH, i], abs(right - left)
        w[fv.PER_WIDTH, i], w[fv.TAPER, i], w[fv.KEPT, i] = 1 / width, rise, 1.0
        w[fv.DEEP, i] = fv.larger(w[fv.SILL, i], w[fv.SILL, i + 1]) - 0.5 * (left + right) + deep
        w[fv.WEDGE, i] = 4 + deep / (rise + 0.01 * deep)
        w[fv.STIFF, i] = 2.5 * np.sqrt(rise) / width
        if w[fv.SILL, i] > fv.smaller(w[fv.BED_RIGHT, i - 1], left):
            sills[count] = i
            count += 1
        if w[fv.DEPTH, i] > 0:
            first = first or i
            # A front may set off at twice the wave speed.
            front = 2 * np.sqrt(w[fv.DEPTH, i] + wet) / width
            pace = fv.larger(pace, fv.larger(front, w[fv.STIFF, i]))
    return count, first, marching.COURANT / pace


class Flume:
    """Water that starts at rest. Waves enter and leave at the last face; at the first, water
    spills over the sill and is lost.

    `wet` is the depth that counts as the water's edge. `deep` is about the swash's height: in
    deeper water discharge is reconstructed in place of velocity, and the limiter has `slack`.
    `friction` is the square of Manning's n. The flow is watched at `probes`, which has a row of x
    and a row of the bed's level there. Steps are logged at least `log_every` apart. The water
    is held in `single` precision, or else in double.
    """

    def __init__(
        self,
        mesh: Mesh,
        depth: Floats,
        forcing: Forcing,
        *,
        wet: float,
        deep: float,
        friction: float = 0.0,
        slack: float = 0.0,
        probes: Floats | None = None,
        log_every: float = 0.0,
        dispersive: bool = False,
        single: bool = False,
    ) -> None:
        self.mesh, self.wet, self.log_every = mesh, wet, log_every
        self._table = forcing.table(dispersive)
        self._dispersive = np.zeros((dispersion.ROWS, len(depth) + 2)) if dispersive else None
        self.fronts = np.zeros((watching.FRONT_ROWS, len(depth) + 2))
        self.fronts[watching.SEEN_PART, 1:-1] = np.sqrt(depth)
        w = self._w = np.zeros((fv.ROWS, len(depth) + 2), np.float32 if single else np.float64)
        w[fv.FACE, 1:], w[fv.SILL, 1:] = mesh.faces, mesh.sill
        w[fv.BED_LEFT, 1:-1], w[fv.BED_RIGHT, 1:-1] = mesh.left, mesh.right
        w[fv.WIDTH, 1:-1], w[fv.DEPTH, 1:-1] = np.diff(mesh.faces), depth
        self._depth = np.concatenate(([0.0], depth, [0.0]))
        sills = np.empty(len(depth), dtype=np.int64)
        count, first, step = _prepare(w, sills, wet, deep)
        self._sills = sills[:count]
        crest = 0 if mesh.crest is None else mesh.crest + 1
        columns = crest, mesh.toe + 1, mesh.faces.searchsorted(0.0) + 1
        self._settings = np.array(
            [wet, _FILM * wet, deep, friction, slack, *columns, log_every, *forcing[1:5]]
        )
        x, bed = np.empty((2, 0)) if probes is None else probes
        self._probes, self.probe_beds = (*self._locate(x), bed), bed
        self._log = np.empty((_LOG_STEPS, PROBES + 2 * len(x)))
        run = self._run = np.zeros(8)
        run[NOW] = run[LOG_DUE] = run[FRONTS_SEEN] = forcing.origin
        run[FIRST], run[STEP] = max(first - 1, 1), step
        self.reset_peaks()

    def reset_peaks(self) -> None:
        """Forget the extremes so far. `peaks` holds them, in the order named in `watching`."""
        self.peaks = np.zeros(PROBE_PEAKS + len(self._probes[0]))
        self.peaks[:PROBE_PEAKS] = -np.inf, self.time, np.inf, np.inf, 0.0

    @property
    def time(self) -> float:
        return float(self._run[NOW])

    @property
    def step(self) -> float:
        """The next time step: zero or NaN after a blow-up."""
        return float(self._run[STEP])

    @property
    def work(self) -> float:
        """The cell updates so far."""
        return float(self._run[WORK])

    @property
    def gained(self) -> float:
        """The volume that has come in from the sea, less what has gone back."""
        return float(self._run[GAINED])

    @property
    def spilled(self) -> float:
        """The volume lost over the landward end."""
        return float(self._run[SPILLED])

    @property
    def depth(self) -> Floats:
        """Each cell's mean depth."""
        return self._depth[1:-1]

    @property
    def velocity(self) -> Floats:
        """Each cell's seaward velocity."""
        return self._w[fv.SPEED, 1:-1]

    @property
    def volume(self) -> float:
        return float(self.depth @ np.diff(self.mesh.faces))

    def energy(self) -> float:
        """The energy of the waves seaward of x = 0."""
        w = self._w[:, 1 + np.searchsorted(self.mesh.faces, 0.0) : -1]
        level = np.where(w[fv.DEPTH] > self.wet, w[fv.LEVEL], 0.0)
        return 0.5 * float(np.sum((level * level + w[fv.DISCHARGE] * w[fv.SPEED]) * w[fv.WIDTH]))

    def fastest_place(self) -> float:
        """The x of the cell that limits the time step, or of the first that has blown up."""
        w = self._w[:, 1:-1]
        rate = w[fv.SIGNAL] * w[fv.PER_WIDTH] + 0 * (w[fv.DEPTH] + w[fv.MOMENTUM] + w[fv.FORCE])
        return float(self.mesh.faces[np.argmax(rate)])

    def advance(self, until: float) -> tuple[Floats, bool]:
        """Step towards `until` for a short while: the steps' log, and whether it got there.

        The log's rows are named in `watching`.
        """
        cells = self._w.shape[1] - int(self._run[FIRST])
        logged, there = self._march(until, _MOST_WORK // (cells + 20) + 1)
        return self._log[:logged].T.copy(), there

    def surface(self, x: Floats, time: float) -> Floats:
        """The level at the `time` just advanced to; NaN where dry or off the mesh.

        A copy takes the rest of the step, then one of no length that leaves its cells' ends.
        """
        twin = copy.copy(self)
        for name in ("_w", "_depth", "_dispersive", "fronts", "_run", "peaks"):
            setattr(twin, name, copy.copy(getattr(self, name)))
        for step in (time - self.time, 0.0):
            twin._run[STEP] = max(step, 1e-12 * self.step)
            twin._march(np.inf, 1)
        cell, share = self._locate(x)
        ends = twin._w[:, cell]
        depth = (1 - share) * ends[fv.DEPTH_LEFT] + share * ends[fv.DEPTH_RIGHT]
        bed = (1 - share) * ends[fv.BED_LEFT] + share * ends[fv.BED_RIGHT]
        return np.where(depth > self.wet, depth + bed, np.nan)

    def _march(self, until: float, steps: int) -> tuple[int, bool]:
        given = self._w, self._depth, self._dispersive, self.fronts, self._sills, *self._probes
        return marching.march(
            *given,
            self._settings,
            self._table,
            self._run,
            self.peaks,
            self._log,
            float(until),
            steps,
        )

    def _locate(self, x: Floats) -> tuple[Ints, Floats]:
        """The column that holds each x and the share of the way across. Column 0 is always dry."""
        faces = self.mesh.faces
        cell = faces[:-1].searchsorted(x, side="right") * (x <= faces[-1])
        return cell, (x - faces[cell - 1]) * self._w[fv.PER_WIDTH][cell]
