"""A solver run's results, in SI."""

import numpy as np

from ..core.outputs import Output, Request
from ..core.signals.signal import Signal
from ..numerics.arrays import Floats
from .marching import EDGE_LEVEL, OUTGOING, PATH, PROBE_LEVELS, PROBE_PEAKS, TIME
from .run import Run

_FLOW = (
    ("flow_depth", "m", "greatest depth of water"),
    ("flow_speed", "m s-1", "highest speed of the water"),
    ("momentum_flux", "m3 s-2", "highest depth times squared speed"),
)
FLOW_OUTPUTS = (
    *(Output(f"max_{name}", unit, f"{text} at the still shoreline") for name, unit, text in _FLOW),
    *(
        Output(f"gauge_max_{name}", unit, f"{text} at the gauge", ("gauge",))
        for name, unit, text in _FLOW
    ),
)

Values = dict[str, Floats | float]


def read_extremes(run: Run, request: Request) -> Values:
    """The scalars, and each gauge's maxima: zero if it stays dry, NaN seaward of the mesh."""
    plan, peaks = run.plan, run.flume.peaks
    metre, speed = plan.metre, plan.metre / plan.second
    high, when, low, reach = peaks[:PROBE_PEAKS].tolist()
    if run.cycle:
        when = plan.forcing.origin + (when - plan.forcing.origin) % run.cycle
    velocity = _shore_velocity(run, run.log[TIME])
    values: Values = {
        "runup": high * metre,
        "rundown": low * metre,
        "inundation_distance": max(0.0, -reach * metre),
        "runup_time": when * plan.second,
        "uprush_speed": max(0.0, velocity.max() * speed),
        "backwash_speed": max(0.0, -velocity.min() * speed),
        "breaking_number": np.nan,
    }
    flow = peaks[PROBE_PEAKS:].reshape(-1, 3) * (metre, speed, metre * speed**2)
    for (name, _, _), value in zip(_FLOW, flow[0].tolist(), strict=True):
        values[f"max_{name}"] = value
    if len(request.gauges):
        flow[1:][request.gauges / metre > run.flume.mesh.faces[-1]] = np.nan
        for (name, _, _), column in zip(_FLOW, flow[1:].T, strict=True):
            values[f"gauge_max_{name}"] = column
    return values


def history_times(run: Run, request: Request) -> Floats:
    """The times of the series in seconds: by default the run, or one cycle."""
    start = run.plan.forcing.origin if run.cycle else run.start
    return request.times(start * run.plan.second, (start + run.end - run.start) * run.plan.second)


def read_histories(run: Run, request: Request, signal: Signal, seconds: Floats) -> Values:
    """The series at `seconds`, and the snapshots. `signal` holds this case alone."""
    plan, values = run.plan, Values()
    metre, time = plan.metre, seconds / plan.second
    edge = run.flume.mesh.faces[-1]

    def offshore(x: Floats, time: Floats) -> Floats:
        """Seaward of the mesh, the waves that enter and leave it, as linear waves."""
        passes = (time + x - plan.bed.x[-1]) * plan.second
        leaving = _at(run, OUTGOING, time - x + edge) * metre
        return np.asarray(signal.level(passes[None])[0] + leaving)

    if request.steps:
        values["time"] = seconds
        values["incident_level"] = signal.level(seconds[None])[0]
        values["shore_level"] = _at(run, EDGE_LEVEL, time) * metre
        within = run.start + (time - run.start) % run.cycle if run.cycle else time
        velocity = _shore_velocity(run, within) * (metre / plan.second)
        values["shore_velocity"] = np.where(within > run.end, np.nan, velocity)
        if len(request.gauges):
            values["gauge_level"] = np.array(
                [
                    offshore(x, time) if x > edge else _at(run, PROBE_LEVELS + 1 + i, time) * metre
                    for i, x in enumerate(request.gauges / metre)
                ]
            )
    if run.surfaces.size:
        surface, x = run.surfaces * metre, request.x / metre
        if (x > edge).any():
            for row, moment in zip(surface, request.snapshots / plan.second, strict=True):
                row[x > edge] = offshore(x[x > edge], moment)
        values["surface"] = surface
    return values


def _at(run: Run, row: int, time: Floats) -> Floats:
    """A row of the log: as at first before the run, and NaN after it."""
    log = run.log
    if run.cycle:
        return np.asarray(np.interp(time, log[TIME], log[row], period=run.cycle))
    return np.asarray(np.interp(time, log[TIME], log[row], right=np.nan))


def _shore_velocity(run: Run, time: Floats) -> Floats:
    """The edge's landward velocity, over long enough to hide its passing from cell to cell."""
    steps, path = run.log[TIME], run.log[PATH]
    half = max(run.plan.scale / (64 * run.resolution**0.5), run.spacing.shore)
    before, after = np.maximum(time - half, steps[0]), np.minimum(time + half, steps[-1])
    moved = np.interp(before, steps, path) - np.interp(after, steps, path)
    return np.asarray(moved / np.maximum(after - before, half))
