"""The moving shoreline."""

from collections.abc import Sequence

import numpy as np

from ..core.models.roles import Approach, Coast, Wave
from ..core.outputs import ARRIVAL_TIME, GAUGE_MAXIMA, HISTORIES, SHORE_SCALARS, Output
from ..core.response import Response
from ..numerics.arrays import Bools, Complexes, Floats
from ..theory.timeline import Timeline
from .linear import REFLECTED, Linear

_LINEAR_LEVEL = Output("shore_level_linear", "m", "level at the still shoreline, linear", ("step",))


class CarrierGreenspan(Linear):
    """The exact nonlinear moving shoreline and surface, mapped from the linear solution."""

    name = "carrier_greenspan"
    citation = (
        "Carrier and Greenspan (1958), in the two-step form of Didenkulova et al., Runup of "
        "nonlinear asymmetric waves on a plane beach, equations 13 to 18"
    )
    validity = (
        "Long waves that do not break (Br < 1), without friction, whose swash stays on one "
        "slope. At a wall it is the linear solution."
    )
    outputs = (*SHORE_SCALARS, ARRIVAL_TIME, *GAUGE_MAXIMA, *HISTORIES, REFLECTED, _LINEAR_LEVEL)

    def objection(
        self, waves: Sequence[Wave], coast: Coast, approaches: Sequence[Approach]
    ) -> str | None:
        return "the mapping does not hold round an island" if coast.kind == "island" else None

    def _shoreline(
        self, line: Timeline, response: Response, shore: Complexes, time: Floats
    ) -> None:
        slope = line.transfer.geometry.slope[line.case]
        level, velocity = line.moving(shore, -1j * line.omega * shore / slope, slope, time)
        linear = line.at(shore[None], time)[0]
        response.set_case(
            line.case, shore_level=level, shore_velocity=velocity, shore_level_linear=linear
        )

    def _levels(self, line: Timeline, response: Response, x: Floats, time: Floats) -> Floats:
        near = self._moves(line, x)
        level = np.empty((len(x), len(time)))
        level[~near] = line.linear(x[~near], time)
        if near.any():
            level[near] = _nonlinear(line, response, x[near], time)[0]
        return level

    def _flow(
        self, line: Timeline, response: Response, x: float, time: Floats, angle: float
    ) -> tuple[Floats, Floats]:
        if not self._moves(line, np.array([x]))[0]:
            return line.flow(x, time, angle)
        level, velocity = _nonlinear(line, response, np.array([x]), time)[:, 0]
        return level, np.abs(velocity)

    def _moves(self, line: Timeline, x: Floats) -> Bools:
        """Seaward of the shore's slope, or at a wall, the wave is linear."""
        profile = line.transfer.geometry.profile(line.case)
        if profile.wall_depth:
            return np.zeros(len(x), dtype=bool)
        return x <= -profile.swash_range[0] / profile.slope * (1 + 1e-12)


def _nonlinear(line: Timeline, response: Response, x: Floats, time: Floats) -> Floats:
    geometry, case = line.transfer.geometry, line.case
    speed = max(response["uprush_speed"][case], response["backwash_speed"][case])
    low, high = response["rundown"][case], response["runup"][case]
    margin = 0.1 * (high - low) + speed**2 / (2 * geometry.gravity)
    reach, breaks = (low - margin, high + margin), bool(response["breaking_number"][case] > 0.99)
    return line.nonlinear(x, time, geometry.profile(case).slope, reach, breaks)
