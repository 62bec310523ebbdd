"""What the solver needs for one case, chosen from its wave and coast.

Lengths here are in offshore depths and gravity is 1, so similar cases are the same case.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..core.models.roles import Arrival
from ..core.signals.signal import Release, Signal
from ..numerics.arrays import Bools, Floats, blocks
from .bed import Bed
from .flume import Flume, Forcing, depth_at_rest
from .mesh import Mesh, cell_means
from .spacing import Spacing

# At a resolution of 1, cells to the wave's time scale: at sea, in the surf and on land, and at the
# most, on a plane beach and on any other coast. Then the fewest cells across the coast.
_SEA_CELLS = 80
_SURF_CELLS = 240
_MOST_PLANE_CELLS = 1000
_MOST_CELLS = 5000
_COAST_CELLS = 24
# From this breaking number the front is steep, and the shore's cells shrink, by up to a factor.
_STEEP = 0.6
_MOST_SHRINKING = 3
# Shares of the wave's amplitude at which a pulse begins, and after which it is over.
_BEGUN = 3e-4
_OVER = 1e-2
_WET_SHARE = 1e-3
_LEAST_AMPLITUDE = 1e-9
_MOST_SAMPLES = 1 << 23
# The probes: at the still shoreline, on the crest, on its front, and from GAUGES on, the gauges.
SHORE, CREST, FRONT, GAUGES = range(4)


@dataclass(frozen=True, kw_only=True)
class ScaledCase:
    """One case without its resolution."""

    metre: float
    second: float
    """The units of length and time: the offshore depth, and the time to cross it."""
    bed: Bed
    friction: float
    lead_in: float
    """The length of flat bed between the open boundary and the coast's offshore end."""
    forcing: Forcing
    """The incident wave as it passes the offshore end."""
    surface: tuple[Floats, Floats] | None
    scale: float
    """The wave's time scale: its period, or less if it is peaked or steep."""
    amplitude: float
    over: float
    """When the last of a pulse that matters has passed the offshore end."""
    swash: float
    breaking: float
    """Rough guesses at the runup and the breaking number."""
    wet: float
    undular: float | None = None
    """With dispersion, how far out the cells must hold undulations."""
    single: bool = False
    """Whether single precision will do."""

    @cached_property
    def spacing(self) -> Spacing:
        """How fine the cells are."""
        travel, simple = self.bed.travel, self.bed.plane and len(self.bed.x) == 2
        finest = self.scale / (_MOST_PLANE_CELLS if simple else _MOST_CELLS)
        if self.undular is not None and simple:  # the sea, not the swash, needs the fine cells
            finest *= 4
        # Errors add up along the way, so a long path has more cells to a wave. Off anything but a
        # plane beach the path may include an echo.
        path = travel if self.bed.plane else 3 * travel
        sea = self.scale / (_SEA_CELLS * min(max(math.sqrt(path / self.scale), 1), 2))
        sea = max(min(sea, travel / _COAST_CELLS), finest)
        sharpness = min(max(self.breaking / _STEEP, 1), _MOST_SHRINKING)
        surf = min(sea, self.scale / _SURF_CELLS)
        return Spacing(sea, surf, finest, self.swash, sharpness, self.undular or 0, self.amplitude)

    def flume(self, mesh: Mesh, resolution: float, gauges: Floats) -> Flume:
        """The water at the start, with its probes."""
        lead = slack = 0.0
        if self.surface is None:  # a surface may have kinks, ahead of which slack lets ripples run
            lead = mesh.faces[-1] - self.bed.x[-1]
            slack = 2 * (2 * math.pi * self.spacing.sea / (resolution * self.scale)) ** 2
        x = np.concatenate(((0.0, mesh.faces[0] - 1, mesh.faces[0] - 1), gauges))
        if mesh.crest is not None:
            x[FRONT] = max(self.bed.front(0.5 * self.swash), mesh.faces[mesh.crest])
        bed = self.bed.level_at(np.maximum(x, mesh.faces[0]))
        if mesh.crest is not None:
            x[CREST], bed[CREST] = mesh.faces[mesh.crest], self.bed.z[self.bed.crest]
        return Flume(
            mesh,
            self._first_depth(mesh),
            self.forcing._replace(origin=self.forcing.origin - lead),
            wet=self.wet,
            deep=self.swash,
            friction=self.friction,
            slack=slack,
            probes=np.array([x, bed]),
            log_every=self.scale / 2000,
            dispersive=self.undular is not None,
            single=self.single,
        )

    def _first_depth(self, mesh: Mesh) -> Floats:
        sea = mesh.faces[:-1] >= 0
        if self.surface is None:
            return -0.5 * (mesh.left + mesh.right) * sea + 0.0
        level = cell_means(mesh.faces, *self.surface)
        barred = ~sea & (level <= mesh.sill[1:])
        return np.asarray(depth_at_rest(mesh, level) * (np.cumsum(barred[::-1])[::-1] == 0))


def scaled_cases(
    arrival: Arrival, lead_in: Floats, wet: Floats, crest: Floats
) -> Iterator[tuple[int, ScaledCase]]:
    """Each case, by its number. The settings are in metres; a NaN is chosen here."""
    geometry, signal = arrival.geometry, arrival.signal
    metres, seconds = geometry.depth, geometry.depth / geometry.celerity
    amplitudes = np.maximum(np.maximum(signal.crest, -signal.trough) / metres, _LEAST_AMPLITUDE)
    # The rebound from a trough is about four times as sharp as a lone crest's uprush.
    sharper = 1 + 3 * np.maximum(-signal.trough, 0) / (amplitudes * metres)
    lead_in = np.where(np.isnan(lead_in), _usual_lead_in(arrival), lead_in)
    friction = geometry.gravity * geometry.manning**2 / np.cbrt(metres)
    solitary = _is_solitary(arrival) * amplitudes
    for case, forcing, scale, over in _waves(signal, metres, seconds, amplitudes):
        metre = float(metres[case])
        bed = Bed.of(geometry.profile(case), float(crest[case]))
        flat, surface = float(lead_in[case]) / metre, None
        amplitude, least = float(amplitudes[case]), 0.0
        if isinstance(signal, Release):
            x, level = signal.surface[0] / metre, signal.surface[1] * (signal.scale[case] / metre)
            surface = np.append(x, x[-1]), np.append(level, 0.0)
            last = np.flatnonzero(np.abs(level) >= _BEGUN * np.abs(level).max())[-1]
            flat = over = max(float(surface[0][last + 1] - bed.x[-1]), 0.0)
            # Half of the surface sets off shoreward, from the depth in which it stands.
            mean = np.average(-np.interp(x, bed.x, bed.z), weights=level * level + 1e-300)
            under = min(max(float(mean), amplitude), 1.0)
            # A broad surface with a steep edge needs the edge's scale, within limits as for a bore.
            steepest = np.max(np.abs(np.diff(level)) / (np.diff(x) + 1e-12)) / amplitude
            scale /= min(max(float(steepest) * scale / (2 * math.pi), 1), 3) * math.sqrt(under)
            least, amplitude = amplitude, 0.5 * amplitude * under**0.25
        swash, breaking = _guess_runup(bed, amplitude, 2 * math.pi / scale)
        swash = max(swash, least)
        scaled = ScaledCase(
            metre=metre,
            second=float(seconds[case]),
            bed=bed,
            friction=float(friction[case]),
            lead_in=flat,
            forcing=forcing._replace(solitary=float(solitary[case])),
            surface=surface,
            scale=scale,
            amplitude=float(amplitudes[case]),
            over=over,
            swash=swash,
            breaking=breaking * float(sharper[case]),
            wet=_WET_SHARE * swash if math.isnan(wet[case]) else float(wet[case]) / metre,
        )
        yield case, scaled


def _is_solitary(arrival: Arrival) -> Bools:
    """The cases whose wave is a true solitary wave, with the width that its height gives it."""
    wave, *others = arrival.waves
    if others or arrival.approaches or wave.name != "solitary":
        return np.zeros(len(arrival), dtype=bool)
    return np.asarray(np.isnan(vars(wave)["period"]))


def _usual_lead_in(arrival: Arrival) -> Floats:
    """A true solitary wave is a shape in space. Benchmarks and laboratories give its height
    where its front, at a twentieth of the crest, touches the toe."""
    half_length = math.acosh(math.sqrt(20)) / (2 * np.pi) * arrival.signal.period
    return np.where(_is_solitary(arrival), half_length * arrival.geometry.celerity, 0.0)


def _waves(
    signal: Signal, metre: Floats, second: Floats, amplitude: Floats
) -> Iterator[tuple[int, Forcing, float, float]]:
    """Each case with its wave as a table, the wave's time scale, and when it is over."""
    start, span, period = signal.start, signal.end - signal.start, signal.period
    if isinstance(signal, Release):
        for case, scale in enumerate((period / second).tolist()):
            yield case, Forcing(), scale, 0.0
        return
    rate = np.where(signal.broken, 1024 / period, np.maximum(256 / period, 2 * signal.bandwidth))
    counts = np.minimum(span * rate + 2.5, _MOST_SAMPLES).astype(np.int64)
    for count, rows in blocks(counts, budget=1 << 15):
        interval = span[rows] / count
        times = start[rows, None] + interval[:, None] * np.arange(count + 1.0)
        levels = signal.take(rows).level(times) / metre[rows, None]
        power = np.sum(levels * levels, axis=1) + 1e-300
        frequency = np.sqrt(np.sum(np.diff(levels) ** 2, axis=1) / power) / interval
        # The front of a bore is captured, not resolved, so it asks for only so many cells.
        most = np.where(signal.broken[rows], 3, 100)
        sharpness = np.clip(frequency * period[rows] / (2 * np.pi), 1, most)
        size = np.abs(levels) / amplitude[rows, None]
        first = np.maximum(np.argmax(size > _BEGUN, axis=1) - 1, 0)
        over = times[:, -1] - interval * np.argmax(size[:, ::-1] > _OVER, axis=1)
        spans = np.array([start[rows], interval, span[rows], period[rows] / sharpness, over])
        for row, (origin, step, cycle, scale, end) in enumerate((spans / second[rows]).T.tolist()):
            if signal.periodic:
                forcing = Forcing(levels[row], origin, step, cycle)
            else:
                levels[row, -1] = 0.0
                forcing = Forcing(levels[row, first[row] :], origin + int(first[row]) * step, step)
            yield int(rows[row]), forcing, scale, end


def _guess_runup(bed: Bed, amplitude: float, frequency: float) -> tuple[float, float]:
    """Runup and breaking number: as on a plane beach, less if the wave breaks or meets a wall."""
    gain = 2 * (1 + (math.pi / 2 * frequency * bed.travel) ** 2) ** 0.25
    if bed.wall:
        gain = min(gain, 2 * max(bed.wall, amplitude) ** -0.25)
    runup = gain * amplitude
    breaking = runup * (frequency * bed.seaward(runup) / min(runup, 1.0)) ** 2
    if breaking > 4:  # as in Hunt's rule, a broken wave's runup goes as the root of its height
        runup = max(2 * runup / math.sqrt(breaking), 0.1 * amplitude)
    return runup, breaking
