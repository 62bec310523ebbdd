"""A solver run's results, in SI."""

import numpy as np

from ..core.outputs import ARRIVAL_SHARE, FLOW, FLOW_WINDOW
from ..core.signals.signal import Signal
from ..numerics.arrays import Floats
from .case import CREST, FRONT, GAUGES, SHORE
from .run import Run
from .watching import OUTGOING, PASSED, PROBE_PEAKS, PROBES, SHORE_LEVEL, SHORE_VELOCITY, TIME

Values = dict[str, Floats | float]
# The shore's speed and the discharge are means over this share of the wave's time scale.
_WINDOW = 1 / 100
# Water thinner than this many wet thresholds counts for less in a speed: a film can go at any.
_SHEET = 10


def read_extremes(run: Run) -> Values:
    """The scalars, and each gauge's maxima: zero if it stays dry, NaN seaward of the mesh."""
    case, request, peaks, log = run.case, run.request, run.flume.peaks, run.log
    metre, speed = case.metre, case.metre / case.second
    high, when, low, reach, overtopped = peaks[:PROBE_PEAKS].tolist()
    if run.cycle:
        when = case.forcing.origin + (when - case.forcing.origin) % run.cycle
    flow, velocity = _flow(run) * (metre, speed, metre * speed**2), _shore_velocity(run) * speed
    overtops = flow[CREST, 0] > 0 and overtopped > case.wet * case.swash
    # The surface dips steeply as it nears the crest, so it is read on the front as well.
    before = flow[FRONT, 0] + (run.flume.probe_beds[FRONT] - run.flume.probe_beds[CREST]) * metre
    # A steep bank may stand on the mesh as a step at its foot. Water that has passed a crest has
    # the runup of that crest, which rounding must not lift over it.
    bank = case.bed.inland(high - 1.01 * case.wet - case.bed.roughness)
    inland = max(0.0, -reach, bank * (bank + reach < high + case.swash))
    values: Values = {
        "runup": high * metre,
        "rundown": low * metre,
        "inundation_distance": inland * metre,
        "runup_time": when * case.second,
        "arrival_time": _arrival(run) * case.second,
        "uprush_speed": max(velocity.max(), 0.0),
        "backwash_speed": max(-velocity.min(), 0.0),
        "overtopping_volume": overtopped * metre**2 * overtops,
        "overtopping_discharge": _rate(run, log[PASSED]).max() * metre * speed * overtops,
        "overtopping_height": max(flow[CREST, 0], before) * overtops,
    }
    for (name, _, _), value in zip(FLOW, flow[SHORE].tolist(), strict=True):
        values[f"max_{name}"] = value
    if len(request.gauges):
        flow[GAUGES:][request.gauges / metre > run.flume.mesh.faces[-1]] = np.nan
        for (name, _, _), column in zip(FLOW, flow[GAUGES:].T, strict=True):
            values[f"gauge_max_{name}"] = column
    return values


def history_times(run: Run) -> Floats:
    """The times of the series in seconds: by default the run, or one cycle."""
    start = run.case.forcing.origin if run.cycle else run.start
    second = run.case.second
    return run.request.times(start * second, (start + run.end - run.start) * second)


def read_histories(run: Run, signal: Signal, seconds: Floats) -> Values:
    """The series at `seconds`, and the snapshots. `signal` holds this case alone."""
    case, request, log, values = run.case, run.request, run.log, Values()
    metre, time = case.metre, seconds / case.second
    edge = run.flume.mesh.faces[-1]

    def offshore(x: Floats, time: Floats) -> Floats:
        """Seaward of the mesh, the waves that enter and leave it, as linear waves."""
        passes = (time + x - case.bed.x[-1]) * case.second
        leaving = _at(run, log[OUTGOING], time - x + edge) * metre
        return np.asarray(signal.level(passes[None])[0] + leaving)

    if request.steps:
        values["time"] = seconds
        values["incident_level"] = signal.level(seconds[None])[0]
        values["shore_level"] = _at(run, log[SHORE_LEVEL], time) * metre
        values["shore_velocity"] = _at(run, _shore_velocity(run), time) * (metre / case.second)
        if len(request.gauges):
            logged = log[PROBES + 2 * GAUGES :: 2]
            values["gauge_level"] = np.array(
                [
                    offshore(x, time) if x > edge else _at(run, levels, time) * metre
                    for x, levels in zip(request.gauges / metre, logged, strict=True)
                ]
            )
    if run.surfaces.size:
        surface, x = run.surfaces * metre, request.x / metre
        if (x > edge).any():
            for row, moment in zip(surface, request.snapshots / case.second, strict=True):
                row[x > edge] = offshore(x[x > edge], moment)
        values["surface"] = surface
    return values


def _at(run: Run, logged: Floats, time: Floats) -> Floats:
    """As at first before the run, and NaN after it."""
    if run.cycle:
        return np.asarray(np.interp(time, run.log[TIME], logged, period=run.cycle))
    return np.asarray(np.interp(time, run.log[TIME], logged, right=np.nan))


def _flow(run: Run) -> Floats:
    """The greatest depth, speed and momentum flux, with a row for each probe."""
    flow = np.zeros((len(run.flume.probe_beds), 3))
    flow[:, 0] = run.flume.peaks[PROBE_PEAKS:]
    for probe in np.flatnonzero(flow[:, 0]):
        level, velocity = run.log[PROBES + 2 * probe :][:2]
        depth = np.nan_to_num(level - run.flume.probe_beds[probe])
        weight = np.minimum(depth / min(_SHEET * run.case.wet, 0.1 * flow[probe, 0]), 1)
        for column, logged in ((1, weight * velocity), (2, depth * velocity**2)):
            flow[probe, column] = np.abs(_mean(run, logged, FLOW_WINDOW)).max()
    return flow


def _shore_velocity(run: Run) -> Floats:
    return _mean(run, run.log[SHORE_VELOCITY], _WINDOW)


def _mean(run: Run, logged: Floats, window: float) -> Floats:
    areas = 0.5 * (logged[1:] + logged[:-1]) * np.diff(run.log[TIME])
    return _rate(run, np.append(0, np.cumsum(areas)), window)


def _rate(run: Run, integral: Floats, window: float = _WINDOW) -> Floats:
    """At each logged step, how fast the integral grows over the window."""
    time, half = run.log[TIME], 0.5 * window * run.case.scale
    before, after = np.maximum(time - half, time[0]), np.minimum(time + half, time[-1])
    gained = np.interp(after, time, integral) - np.interp(before, time, integral)
    return np.asarray(gained / np.maximum(after - before, half))


def _arrival(run: Run) -> float:
    """When the shore's level has first moved by a share of the wave; NaN for a periodic one."""
    time, level = run.log[TIME], run.log[SHORE_LEVEL]
    moved, enough = np.abs(level - level[0]), ARRIVAL_SHARE * run.case.amplitude
    i = int(np.argmax(moved > enough))
    if run.cycle or not i:
        return np.nan
    return float(np.interp(enough, moved[i - 1 : i + 1], time[i - 1 : i + 1]))
