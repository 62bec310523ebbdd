"""[output]: the histories and snapshots to store."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..core.errors import InputError, Problems
from ..core.models.parameters import Choice, Integer, Number, Switch
from ..core.models.roles import Arrival
from ..core.outputs import FromDatum, Request
from ..core.variables import Variable, described
from ..numerics.arrays import Floats
from .document import Table, read_settings
from .sites.ocean_runs import OUTPUT_KEYS
from .varied.grid import Range

DEFAULT_STEPS = 2001
_MOST_POINTS = 100_000
_LISTS = {"gauges": "m", "snapshots": "s", "x": "m", "angles": "degree"}
_DECLARED: dict[str, Any] = {
    "series": Switch(""),
    "steps": Integer("", at_least=2, at_most=10**7),
    "origin": Choice(("shoreline", "datum"), ""),
}


def read_request(section: Table) -> Request:
    """What the table says. `complete` fills in what depends on the cases."""
    problems = Problems()
    found: dict[str, Any] = {}
    with problems.catch():
        found = read_settings("output", section, _DECLARED, (*_LISTS, "start", "end", *OUTPUT_KEYS))
    for key, raw in section.items():
        with problems.catch(f"output.{key}: "):
            if key in ("start", "end"):
                found[key] = Number("s", "").one(raw)
            elif key == "gauges" and isinstance(raw, list) and any(type(g) is dict for g in raw):
                found |= _round_an_island(raw)
            elif key in _LISTS and raw != []:
                found[key] = read_list(raw, Number(_LISTS[key], ""))
    if found.get("start", -np.inf) >= found.get("end", np.inf):
        problems.add("output.start must come before output.end.")
    series = found.pop("series", bool(found.keys() & {"steps", "start", "end"}))
    if "x" in found and "snapshots" not in section:
        problems.add("output.x is for snapshots. Add output.snapshots, or use output.gauges.")
    problems.raise_any()
    found["steps"] = found.get("steps", DEFAULT_STEPS) if series or "gauges" in found else 0
    return (FromDatum if found.pop("origin", "") == "datum" else Request)(**found)


def read_list(raw: Any, parameter: Number) -> Floats:
    """Values given as a list or as a range."""
    if isinstance(raw, dict):
        span = Range(raw)
        if span.count <= _MOST_POINTS:
            return span.maker(parameter)(slice(0, span.count))
    elif len(values := parameter.parse(raw)) <= _MOST_POINTS:
        if len(set(values)) < len(values):
            raise InputError("a value stands twice. Give each once.")
        return values
    raise InputError(f"it has over {_MOST_POINTS:,} values. Give fewer.")


def _round_an_island(gauges: list[Any]) -> dict[str, Any]:
    if not all(isinstance(g, dict) and g.keys() - {"angle"} == {"radius"} for g in gauges):
        raise InputError("round an island, write every gauge as { radius = 2.6, angle = 90 }.")
    return {
        "gauges": Number("m", "", above=0).parse([gauge["radius"] for gauge in gauges]),
        "gauge_angles": Number("degree", "").parse([gauge.get("angle", 0) for gauge in gauges]),
        "radial": True,
    }


def complete(
    request: Request, section: Table, arrivals: Sequence[Arrival], islands: bool
) -> Request:
    """Choose the steps and the snapshots' x from some of the cases, where the scenario does not."""
    if not islands:
        if "angles" in section:
            raise InputError("output.angles is for islands. Remove it.")
        request = replace(request, angles=np.empty(0))
    if request.radial and not all(arrival.geometry.shapes[0].radius for arrival in arrivals):
        raise InputError("output.gauges: a radius is for islands. Give metres from the shoreline.")
    if request.steps and "steps" not in section:
        detail = max((wave.detail() for a in arrivals for wave in a.waves), default=0)
        request = replace(request, steps=max(request.steps, detail))
    if len(request.snapshots) and not len(request.x):
        sea = max(1.25 * arrival.geometry.length.max() for arrival in arrivals)
        land = max(_land_at_risk(arrival, isinstance(request, FromDatum)) for arrival in arrivals)
        # Points crowd toward the shoreline, as the waves do.
        seaward, landward = np.linspace(0, 1, 1001) ** 2, np.linspace(1, 0, 401)[:-1] ** 2
        request = replace(request, x=np.append(-land * landward[: 400 * (land > 0)], sea * seaward))
    return request


def _land_at_risk(arrival: Arrival, from_datum: bool) -> float:
    """How far inland the water could go, at the most that a coast amplifies a wave."""
    size = np.maximum(arrival.signal.crest, -arrival.signal.trough)
    level = np.minimum(30 * size, np.maximum(arrival.geometry.depth, 4 * size))
    origin = arrival.geometry.shoreline_at(-arrival.coast.water_level * from_datum)
    return float(np.max(arrival.geometry.reach(level)[0] + np.fmax(origin, 0)))


def coordinates(request: Request) -> list[Variable]:
    """The variables that label the requested dimensions."""
    origin = "datum's" if isinstance(request, FromDatum) else "still"
    seaward = f"distance seaward of the {origin} shoreline"
    rows = [
        ("snapshot", "snapshot", request.snapshots, "s", "time of the snapshot"),
        ("x", "x", request.x, "m", seaward),
        ("angle", "angle", request.angles, "degree", "angle round the island, 0 facing the wave"),
        (
            "gauge_angle",
            "gauge",
            request.gauge_angles,
            "degree",
            "gauge's angle, 0 facing the wave",
        ),
        ("gauge_radius", "gauge", request.gauges, "m", "gauge's distance from the island's centre")
        if request.radial
        else ("gauge", "gauge", request.gauges, "m", f"gauge's {seaward}"),
    ]
    return [
        Variable.of(name, (dim,), values, described(meaning, unit))
        for name, dim, values, unit, meaning in rows
        if len(values)
    ]
