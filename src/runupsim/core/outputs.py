"""What models give, and what a scenario asks of them."""

from dataclasses import dataclass, field, replace
from numbers import Integral

import numpy as np

from ..numerics.arrays import Floats
from .errors import InputError


@dataclass(frozen=True)
class Output:
    """A result variable.

    `dims` are its dimensions beyond the study's, from "step", "gauge", "snapshot", "x" and
    "angle". With `labels`, its values are positions in that tuple.
    """

    name: str
    unit: str
    meaning: str
    dims: tuple[str, ...] = ()
    labels: tuple[str, ...] = ()


class Bits(Output):
    """An output whose value is a sum of powers of two, one for each of its `labels` that holds."""


RUNUP = Output("runup", "m", "highest shoreline level above still water")
RUNDOWN = Output("rundown", "m", "lowest shoreline level, negative below still water")
INUNDATION = Output("inundation_distance", "m", "furthest reach inland of the still shoreline")
RUNUP_TIME = Output("runup_time", "s", "time of the runup")
UPRUSH_SPEED = Output("uprush_speed", "m s-1", "highest landward speed of the shoreline")
BACKWASH_SPEED = Output("backwash_speed", "m s-1", "highest seaward speed of the shoreline")
BREAKING_NUMBER = Output("breaking_number", "1", "breaking number Br; the wave breaks from 1")
INCIDENT_CREST = Output("incident_crest", "m", "highest incident level at the offshore end")
URSELL = Output("ursell_number", "1", "Ursell number, H L^2 / d^3")
RUNUP_LEVEL = Output("runup_level", "m", "highest shoreline level above the coast's datum")
ARRIVAL_SHARE = 0.05
ARRIVAL_TIME = Output(
    "arrival_time", "s", f"when the shoreline has first moved by {ARRIVAL_SHARE:.0%} of the wave"
)
FLOW_WINDOW = 1 / 200
"""A speed or a flux is a mean over this share of a period, since a front has no one speed."""
FLOW = (
    ("flow_depth", "m", "greatest depth of water"),
    ("flow_speed", "m s-1", "highest speed of the water"),
    ("momentum_flux", "m3 s-2", "highest depth times squared speed"),
)
GAUGE_MAXIMA = tuple(
    Output(f"gauge_max_{name}", unit, f"{text} at the gauge", ("gauge",))
    for name, unit, text in FLOW
)
OVERTOPPING = (
    Output("overtopping_volume", "m2", "water that passes the crest, in m3 a metre of coast"),
    Output("overtopping_discharge", "m2 s-1", "peak flow over the crest, in m3/s a metre of coast"),
    Output("overtopping_height", "m", "how far the water at the crest rises above it"),
)

SHORE_SCALARS = (
    RUNUP,
    RUNDOWN,
    INUNDATION,
    RUNUP_TIME,
    UPRUSH_SPEED,
    BACKWASH_SPEED,
    BREAKING_NUMBER,
)
HISTORIES = (
    Output("time", "s", "time of each step", ("step",)),
    Output("shore_level", "m", "level of the shoreline", ("step",)),
    Output("shore_velocity", "m s-1", "landward velocity of the shoreline", ("step",)),
    Output("incident_level", "m", "incident level at the offshore end", ("step",)),
    Output("gauge_level", "m", "water level at the gauge, NaN when dry", ("gauge", "step")),
    Output("surface", "m", "water level, NaN where dry", ("snapshot", "x")),
)
BED = Output("bed", "m", "bed level above still water", ("x",))


def _nothing() -> Floats:
    return np.empty(0)


@dataclass(frozen=True, kw_only=True, eq=False)
class Request:
    """The histories and snapshots wanted. A dimension of size zero is not wanted."""

    steps: int = 0
    start: float | None = None
    end: float | None = None
    gauges: Floats = field(default_factory=_nothing)
    """Metres seaward of the still shoreline or, if `radial`, from an island's centre."""
    radial: bool = False
    gauge_angles: Floats = field(default_factory=_nothing)
    """Degrees round an island; empty means 0 for all."""
    snapshots: Floats = field(default_factory=_nothing)
    x: Floats = field(default_factory=_nothing)
    angles: Floats = field(default_factory=lambda: np.arange(0, 360, 2.5, dtype=np.float64))

    def __post_init__(self) -> None:
        for name in ("gauges", "gauge_angles", "snapshots", "x", "angles"):
            try:
                values = np.asarray(getattr(self, name), dtype=np.float64).ravel()
            except (TypeError, ValueError):
                raise InputError(f"request: {name} must be plain numbers, in SI.") from None
            object.__setattr__(self, name, values)
        if not isinstance(self.steps, Integral) or self.steps < 0:
            raise InputError("request: steps must be a whole number, 0 or more.")

    def size(self, dim: str) -> int:
        if dim == "step":
            return self.steps
        along = {
            "gauge": self.gauges,
            "snapshot": self.snapshots,
            "x": self.x,
            "angle": self.angles,
        }
        return len(along[dim])

    def shape(self, output: Output) -> tuple[int, ...]:
        """The shape of one case's values; it holds a zero if the output is not wanted."""
        return tuple(self.size(dim) for dim in output.dims)

    def times(self, start: float, end: float) -> Floats:
        """A case's time steps: over the model's own span, where the scenario sets none."""
        first = start if self.start is None else self.start
        last = end if self.end is None else self.end
        if last <= first:  # one end was set, beyond the model's other end
            span = end - start
            first, last = (first, first + span) if self.end is None else (last - span, last)
        return np.linspace(first, last, self.steps)


class FromDatum(Request):
    """A request whose places, and the inundation, are measured from the datum's shoreline."""


def moved(request: Request, distance: float) -> Request:
    """The request with its places further seaward. A distance from an island's centre stays."""
    if not distance:
        return request
    gauges = request.gauges + distance * (not request.radial)
    return replace(request, gauges=gauges, x=request.x + distance)


def wants_histories(request: Request) -> bool:
    """Whether anything is asked for in time: a series or a snapshot."""
    return bool(request.steps or len(request.snapshots))
