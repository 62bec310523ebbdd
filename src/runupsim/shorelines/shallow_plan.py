"""What the solver needs for one case, chosen from its wave and coast.

Lengths here are in offshore depths and gravity is 1, so similar cases are the same case.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..core.profile import Profile
from ..core.roles import Arrival
from ..core.signal import Release, Signal
from ..numerics.arrays import Floats
from ..numerics.flume import Flume, Forcing, depth_at_rest
from ..numerics.mesh import Mesh, Spacing, area_under, land_faces, lay_bed, sea_faces

# At a resolution of 1: cells to the wave's time scale at sea, and at most at the shoreline;
# cells across the swash and, at least, across the coast; growth from one cell to the next.
_SEA_CELLS = 80
_MOST_SHORE_CELLS = 1000
_SWASH_CELLS = 16
_COAST_CELLS = 24
_GROWTH = 0.04
# Shares of the wave's amplitude at which a pulse begins, and after which it is over.
_BEGUN = 3e-4
_OVER = 1e-2
_WET_SHARE = 1e-3
_LEAST_AMPLITUDE = 1e-9
_MOST_SAMPLES = 1 << 23


@dataclass(frozen=True, kw_only=True)
class Plan:
    """One case without its resolution."""

    metre: float
    second: float
    """The units of length and time: the offshore depth, and the time to cross it."""
    profile: Profile
    friction: float
    lead_in: float
    """The length of flat bed between the open boundary and the coast's offshore end."""
    forcing: Forcing
    """The incident wave as it passes the offshore end."""
    surface: tuple[Floats, Floats] | None
    scale: float
    """The wave's time scale: its period, or less if it is peaked or steep."""
    over: float
    """When the last of a pulse that matters has passed the offshore end."""
    swash: float
    """A rough guess at the runup."""
    wet: float

    def spacing(self, resolution: float) -> Spacing:
        """How fine the cells are."""
        travel, head = self.profile.travel_time, 2 * self.swash
        finest = self.scale / _MOST_SHORE_CELLS
        # Errors add up along the way, so a coast many waves long has more cells to a wave.
        sea = self.scale / (_SEA_CELLS * min(max(math.sqrt(travel / self.scale), 1), 2))
        sea = max(min(sea, travel / _COAST_CELLS), finest)
        inland = float(self.profile.reach(np.array([self.swash]))[0][0])
        width = min(inland or math.inf, _distance_to(self.profile, self.swash) or math.inf)
        shore = min(max(width / (_SWASH_CELLS * math.sqrt(head)), finest), sea)
        return Spacing(shore / resolution, sea / resolution, _GROWTH / resolution, head)

    def size(self, spacing: Spacing) -> float:
        """About how many cells lie under water."""
        x, depth = self.profile.wet
        speed = np.sqrt(depth + spacing.head)
        travel = np.sum(2 * (x[1:] - x[:-1]) / (speed[1:] + speed[:-1]))
        travel += (self._flat(spacing)) / speed[-1]
        return float(travel / spacing.sea + math.log(spacing.sea / spacing.shore) / spacing.growth)

    def mesh(self, spacing: Spacing, land_cells: int) -> tuple[Mesh, bool]:
        """The cells, with at most `land_cells` on land, and whether there is land beyond them."""
        profile, flat = self.profile, self._flat(spacing)
        x, z = profile.x, profile.z
        if flat:
            x, z = np.append(x, x[-1] + flat), np.append(z, z[-1])
        shore = len(profile.x) - len(profile.wet[0])
        faces = sea_faces(x[shore:], -z[shore:], spacing)
        width = spacing.shore * math.sqrt(spacing.head) if profile.wall_depth else faces[1]
        rising = profile.endless and math.isfinite(profile.land_slope)
        limit = -land_cells * width
        cut = rising or limit < x[0]
        if cut:
            kept = np.searchsorted(x, limit, side="right")
            x = np.concatenate(([limit], x[kept:]))
            z = np.concatenate((profile.level_at(x[:1]), z[kept:]))
        # A strip of land much narrower than a cell is only a crest at the shoreline.
        if x[0] < -0.5 * width:
            land = np.searchsorted(x, 0.0) + 1
            faces = np.concatenate((land_faces(x[:land], z[:land], width, spacing.head), faces))
        mesh = lay_bed(faces, x, z)
        if faces[0] == 0:
            mesh.sill[0] = z[x <= 0].max()
        if not cut and (profile.endless or (x[0] == 0 and z[0] < 0)):
            mesh.sill[0] = np.inf
        return mesh, bool(cut)

    def flume(self, mesh: Mesh, spacing: Spacing, probes: Floats) -> Flume:
        """The water at the start."""
        lead = (mesh.faces[-1] - self.profile.x[-1]) * (self.surface is None)
        return Flume(
            mesh,
            self._first_depth(mesh),
            self.forcing._replace(origin=self.forcing.origin - lead),
            wet=self.wet,
            deep=self.swash,
            friction=self.friction,
            probes=probes,
            log_every=0.25 * spacing.shore + self.scale / 4000,
        )

    def _flat(self, spacing: Spacing) -> float:
        """The length of flat bed to add. The open boundary must not sit on a step or a scarp."""
        x, depth = self.profile.wet
        scarp = x[-1] < 3 * spacing.sea or abs(np.interp(x[-1] - spacing.sea, x, depth) - 1) > 0.2
        return max(self.lead_in, 3 * spacing.sea * scarp)

    def _first_depth(self, mesh: Mesh) -> Floats:
        faces, sea = mesh.faces, mesh.faces[:-1] >= 0
        if self.surface is None:
            return depth_at_rest(mesh, 0.0) * sea
        level = np.diff(area_under(*self.surface, faces)) / np.diff(faces)
        barred = ~sea & (level <= mesh.sill[1:])
        return depth_at_rest(mesh, level) * (np.cumsum(barred[::-1])[::-1] == 0)


def make_plan(arrival: Arrival, case: int, lead_in: float, wet: float) -> Plan:
    """Plan one case. `lead_in` and `wet` are in metres; a `wet` of NaN is chosen here."""
    geometry, signal = arrival.geometry, arrival.signal
    metre = float(geometry.depth[case])
    second = math.sqrt(metre / geometry.gravity)
    profile = geometry.shapes[geometry.shape[case]].scaled(geometry.length[case] / metre, 1.0)
    amplitude = max(signal.crest[case], -signal.trough[case], _LEAST_AMPLITUDE * metre) / metre
    lead_in /= metre
    surface = None
    if isinstance(signal, Release):
        x, level = signal.surface[0] / metre, signal.surface[1] * (signal.scale[case] / metre)
        surface = np.append(x, x[-1]), np.append(level, 0.0)
        last = np.flatnonzero(np.abs(level) >= _BEGUN * np.abs(level).max())[-1]
        lead_in = max(float(x[min(last + 1, len(x) - 1)] - profile.x[-1]), 0.0)
        forcing, scale, over = Forcing(), float(signal.period[case]) / second, lead_in
    else:
        one = signal if len(signal) == 1 else signal.take(np.array([case]))
        forcing, scale, over = _tabulate(one, metre, second, amplitude)
    swash = _guess_runup(profile, amplitude, 2 * np.pi / scale)
    return Plan(
        metre=metre,
        second=second,
        profile=profile,
        friction=float(geometry.gravity * geometry.manning[case] ** 2 / metre ** (1 / 3)),
        lead_in=lead_in,
        forcing=forcing,
        surface=surface,
        scale=scale,
        over=over,
        swash=swash,
        wet=_WET_SHARE * swash if math.isnan(wet) else wet / metre,
    )


def _tabulate(
    signal: Signal, metre: float, second: float, amplitude: float
) -> tuple[Forcing, float, float]:
    """One case's wave as a table, its time scale, and when it is over."""
    start, span = float(signal.start[0]), float(signal.end[0] - signal.start[0])
    period, bore = float(signal.period[0]), math.isinf(signal.bandwidth[0])
    rate = 1024 / period if bore else max(256 / period, 2 * float(signal.bandwidth[0]))
    count = int(min(span * rate, _MOST_SAMPLES)) + 2
    interval = span / count
    levels = signal.level(start + interval * np.arange(count + 1.0)[None])[0] / metre
    change, power = levels[1:] - levels[:-1], float(np.sum(levels * levels))
    frequency = math.sqrt(float(np.sum(change * change)) / power) / interval if power else 0.0
    # The front of a bore is captured, not resolved, so it asks for only so many cells.
    sharpness = min(max(frequency * period / (2 * np.pi), 1), 3 if bore else 100)
    scale, start, interval = period / sharpness / second, start / second, interval / second
    if signal.periodic:
        return Forcing(levels, start, interval, span / second), scale, math.inf
    size = np.abs(levels)
    first = max(int(np.argmax(size > _BEGUN * amplitude)) - 1, 0)
    last = count - int(np.argmax(size[::-1] > _OVER * amplitude))
    levels[-1] = 0.0
    forcing = Forcing(levels[first:], start + first * interval, interval)
    return forcing, scale, start + last * interval


def _distance_to(profile: Profile, depth: float) -> float:
    """How far out the water is first `depth` deep; zero at a wall that stands in more."""
    x, depths = profile.wet
    return float(np.interp(min(depth, 1.0), np.maximum.accumulate(depths), x, right=x[-1]))


def _guess_runup(profile: Profile, amplitude: float, frequency: float) -> float:
    """Linear theory for a plane beach, less if the wave breaks or meets a wall."""
    gain = 2 * (1 + (np.pi / 2 * frequency * profile.travel_time) ** 2) ** 0.25
    if profile.wall_depth:
        gain = min(gain, 2 * max(profile.wall_depth, amplitude) ** -0.25)
    runup = gain * amplitude
    distance = _distance_to(profile, runup)
    if distance:  # Hunt's rule: the geometric mean of this and the most that does not break
        unbroken = (min(runup, 1.0) / distance / frequency) ** 2
        runup = min(runup, max(2 * math.sqrt(runup * unbroken), 0.1 * amplitude))
    return float(runup)
