"""Kishi's breaking point, with Kaplan's runup."""

import numpy as np

from ..core import flags
from ..core.models.roles import Arrival, Shoreline
from ..core.outputs import INUNDATION, RUNUP, Output
from ..core.profile import Profile
from ..core.response import Response
from ..numerics.arrays import Floats
from ..theory.validity import is_plane, too_short

_KAPLAN_SLOPE = 1 / 30


class KishiBreaking(Shoreline):
    """Where and how high a wave's front breaks on any profile, and Kaplan's fit for its runup."""

    name = "kishi"
    coasts = ("plane", "profile")
    citation = (
        "Kishi, Transformation, breaking and run-up of a long wave, sections 2 and 3; "
        "Kaplan (1952) as quoted there"
    )
    validity = (
        "The breaking point: a front that enters still water. The runup: a 1:30 plane beach only. "
        'Of its constants 0.381 and -0.316, only "0.38" could be checked against the paper.'
    )
    outputs = (
        RUNUP,
        INUNDATION,
        Output("breaking_depth", "m", "still depth where the front breaks; NaN if it does not"),
        Output("breaking_position", "m", "distance seaward of the still shoreline where it breaks"),
        Output("breaker_height", "m", "height of the wave where it breaks"),
    )
    flags = (flags.OUTSIDE_RANGE, flags.TOO_SHORT, flags.FRICTION_IGNORED, flags.LAND_END_REACHED)

    def respond(self, arrival: Arrival) -> Response:
        signal, geometry = arrival.signal, arrival.geometry
        height = signal.crest - signal.trough if signal.periodic else signal.crest
        front = signal.extremes().rise / geometry.celerity * geometry.length / geometry.depth
        place, depth = np.empty((2, len(arrival)))
        for shape, rows in geometry.by_shape():
            place[rows], depth[rows] = _breaking_point(shape, 1 / (1.5 * front[rows]))
        single = height / 2 if signal.periodic else height
        runup = 0.381 * single * (single / (signal.period * geometry.celerity)) ** -0.316
        distance, ended = geometry.reach(runup)
        response = Response(
            len(arrival),
            runup=runup,
            inundation_distance=distance,
            breaking_depth=depth * geometry.depth,
            breaking_position=place * geometry.length,
            breaker_height=height * depth**-0.25,
        )
        response.flag(flags.OUTSIDE_RANGE, ~is_plane(geometry, _KAPLAN_SLOPE))
        response.flag(flags.LAND_END_REACHED, ended)
        response.flag(flags.TOO_SHORT, too_short(arrival))
        response.flag(flags.FRICTION_IGNORED, geometry.manning > 0)
        return response


def _breaking_point(shape: Profile, integral: Floats) -> tuple[Floats, Floats]:
    """Place and depth at which the integral of h^(-7/4) from the offshore end has this value."""
    x, depth = (values[::-1] for values in shape.wet)
    run, growth = -np.diff(x), np.diff(depth) / depth[:-1]
    total = np.append(0, np.cumsum(shape.steepening[::-1]))
    i = np.clip(np.searchsorted(total, integral) - 1, 0, len(run) - 1)
    flat = (integral - total[i]) * depth[i] ** 1.75 / run[i]
    share = np.expm1(-4 / 3 * np.log1p(-0.75 * growth[i] * flat)) / growth[i]
    share = np.where(integral > total[-1], np.nan, np.where(growth[i] == 0, flat, share))
    return x[i] - share * run[i], depth[i] * (1 + share * growth[i])
