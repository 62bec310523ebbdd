"""The papers' closed-form runup laws."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..core import flags
from ..core.models.parameters import Choice
from ..core.models.roles import Approach, Arrival, Coast, Shoreline, Wave
from ..core.outputs import BREAKING_NUMBER, INUNDATION, RUNUP, UPRUSH_SPEED, Output, Request
from ..core.response import Response
from ..numerics.arrays import Floats
from ..theory.validity import is_plane
from .linear import Linear

_LAWS = ("solitary", "n_wave", "sine", "steepened_sine", "wall", "shelf", "breaking_fit")
# For each pulse: the constant in R = C sqrt(X0) H^(5/4), and its own gamma over sqrt(H).
_SOLITARY = (2.831, 0.75**0.5)
_N_WAVE = {"crest": (3.86, 1.5 * 0.75**0.25), "trough": (7.11, 1.5 * 0.75**0.25)}
_FIT_SLOPE, _FIT_HEIGHTS = 1 / 19.85, (0.045, 0.64)


class RunupLaw(Shoreline):
    """The asymptotic law for the wave and coast at hand, or the fit for breaking solitary waves."""

    name = "runup_law"
    waves = ("solitary", "n_wave", "sine", "riemann")
    coasts = ("plane", "profile")
    citation = (
        "Synolakis and Deb, equation 14; Kanoglu and Synolakis, equations 15 and 21; "
        "Didenkulova et al., equations 23, 37 and 39"
    )
    validity = (
        "A law is flagged where it is over 10% from the exact linear theory that it approximates, "
        "and carries that theory's flags. The breaking fit holds on 1:19.85, H/d 0.045 to 0.64."
    )
    outputs = (
        RUNUP,
        INUNDATION,
        UPRUSH_SPEED,
        BREAKING_NUMBER,
        Output("law", "1", "the law that gave the runup", labels=_LAWS),
    )
    flags = (*Linear.flags, flags.OUTSIDE_RANGE)

    law = Choice(
        ("auto", "asymptotic", "breaking_fit"),
        '"auto" takes the breaking fit inside its range, and the asymptotic law elsewhere',
        default="auto",
    )

    def objection(
        self, waves: Sequence[Wave], coast: Coast, approaches: Sequence[Approach]
    ) -> str | None:
        if len(waves) > 1:
            return "no law covers a sum of waves"
        if self.law == "breaking_fit" and waves[0].name != "solitary":
            return "the breaking fit is for solitary waves"
        return None

    def respond(self, arrival: Arrival) -> Response:
        signal, geometry, wave = arrival.signal, arrival.geometry, arrival.waves[0]
        exact = Linear().respond(replace(arrival, request=Request()))
        runup, speed, law = _periodic(arrival) if signal.periodic else _pulse(arrival)
        wall = geometry.of_shape("wall_depth")
        runup = np.where(wall > 0, 2 * signal.crest * wall**-0.25, runup)
        law = np.where(wall > 0, _LAWS.index("wall"), law)
        height = signal.crest / geometry.depth
        fitted = is_plane(geometry, _FIT_SLOPE) & (wave.name == "solitary")
        fitted &= (height > _FIT_HEIGHTS[0]) & (height <= _FIT_HEIGHTS[1])
        fitted &= "period" not in wave.given
        fit = fitted if self.law == "auto" else np.full(len(arrival), self.law == "breaking_fit")
        runup = np.where(fit, 1.109 * height**0.582 * geometry.depth, runup)
        distance, ended = geometry.reach(runup)
        response = Response(
            len(arrival),
            runup=runup,
            inundation_distance=distance,
            uprush_speed=speed,
            breaking_number=exact["breaking_number"],
            law=np.where(fit, _LAWS.index("breaking_fit"), law),
        )
        for flag, raised in exact.flags.items():
            response.flag(flag, ended if flag == flags.LAND_END_REACHED else raised & ~fit)
        astray = np.abs(runup / exact["runup"] - 1) > 0.1
        response.flag(flags.OUTSIDE_RANGE, np.where(fit, ~fitted, astray))
        return response


def _pulse(arrival: Arrival) -> tuple[Floats, Floats, Floats]:
    """The laws go as H sqrt(gamma X0), which carries them over to a pulse with its own period."""
    signal, geometry, wave = arrival.signal, arrival.geometry, arrival.waves[0]
    constant, own_rate = _N_WAVE.get(getattr(wave, "leading", ""), _SOLITARY)
    rate = 2 * np.pi * geometry.depth / (signal.period * geometry.celerity)
    runup = constant * signal.crest * np.sqrt(rate / (own_rate * geometry.slope))
    compound = geometry.of_shape("swash_range")[:, 0] > -0.999
    law = np.where(compound, _LAWS.index("shelf"), _LAWS.index(wave.name))
    return runup, np.full(len(arrival), np.nan), law


def _periodic(arrival: Arrival) -> tuple[Floats, Floats, Floats]:
    signal, geometry = arrival.signal, arrival.geometry
    amplitude, omega = (signal.crest - signal.trough) / 2, 2 * np.pi / signal.period
    steepness = signal.extremes().rise / (amplitude * omega)
    lengths = geometry.depth / (geometry.slope * signal.period * geometry.celerity)
    sine = 2 * np.pi * amplitude * np.sqrt(2 * lengths)
    law = np.where(steepness > 1.0001, _LAWS.index("steepened_sine"), _LAWS.index("sine"))
    return sine * np.sqrt(steepness), omega * sine / geometry.slope * steepness**1.5, law
