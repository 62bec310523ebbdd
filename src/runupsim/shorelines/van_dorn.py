"""Van Dorn's recipe for periodic waves."""

from collections.abc import Sequence

import numpy as np

from ..core import flags
from ..core.models.roles import Approach, Arrival, Coast, Shoreline, Wave
from ..core.outputs import INUNDATION, RUNUP, URSELL, Output
from ..core.response import Response
from ..theory.dispersion import cnoidal_shape, depth_wavenumber
from ..theory.segments import bessel_pair


class VanDorn(Shoreline):
    """A recipe for periodic waves of finite height on a plane beach, breaking or not."""

    name = "van_dorn"
    waves = ("periodic",)
    coasts = ("plane",)
    citation = "Van Dorn, Runup recipe for periodic waves on uniformly sloping beaches"
    validity = (
        "Smooth, impermeable slopes, and H/d below 0.78. It uses the wave's height and period "
        "only. The paper reports an rms error under 12% on 254 laboratory runs."
    )
    outputs = (
        RUNUP,
        INUNDATION,
        URSELL,
        Output("superelevation", "1", "factor Delta on the runup for the raised crest"),
        Output("regime", "1", "branch of the recipe", labels=("non_breaking", "breaking")),
    )
    flags = (flags.OUTSIDE_RANGE, flags.FRICTION_IGNORED)

    def objection(
        self, waves: Sequence[Wave], coast: Coast, approaches: Sequence[Approach]
    ) -> str | None:
        return "the recipe is for one wave, not a sum" if len(waves) > 1 else None

    def respond(self, arrival: Arrival) -> Response:
        signal, geometry = arrival.signal, arrival.geometry
        height = (signal.crest - signal.trough) / geometry.depth
        gamma = 2 * np.pi * geometry.depth / (signal.period * geometry.celerity)
        sigma, ratio = depth_wavenumber(gamma), np.arctan(geometry.slope) / gamma
        ursell = height * (2 * np.pi / sigma) ** 2
        stokes = height / 8 * sigma / np.tanh(sigma) * (1 + 1.5 / np.sinh(sigma) ** 2)
        cnoidal = (2 + height) * (cnoidal_shape(ursell).crest - 0.5)
        delta = 1 + np.where(ursell <= 100, stokes, cnoidal)
        standing = delta * height / np.hypot(*bessel_pair(2 / ratio))
        shoaling = np.tanh(sigma) * (1 + 2 * sigma / np.sinh(2 * sigma))
        hunt = np.sqrt(2 * np.pi * height) * ratio * shoaling**0.25
        breaks = standing > ratio**2
        runup = np.where(breaks, hunt, standing) * geometry.depth
        response = Response(
            len(arrival),
            runup=runup,
            inundation_distance=runup / geometry.slope,
            ursell_number=ursell,
            superelevation=delta,
            regime=breaks,
        )
        too_steep = height * sigma / (2 * np.pi) > 0.142 * np.tanh(sigma)
        response.flag(flags.OUTSIDE_RANGE, (height > 0.78) | too_steep)
        response.flag(flags.FRICTION_IGNORED, geometry.manning > 0)
        return response
