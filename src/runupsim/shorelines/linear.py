"""The linear shoreline."""

from typing import ClassVar

import numpy as np

from ..core import flags
from ..core.models.roles import Arrival, Shoreline
from ..core.outputs import (
    ARRIVAL_TIME,
    FLOW_WINDOW,
    GAUGE_MAXIMA,
    HISTORIES,
    SHORE_SCALARS,
    Output,
    wants_histories,
)
from ..core.response import Response
from ..core.transfer import Transfer
from ..numerics.arrays import Bools, Complexes, Floats
from ..numerics.extremes import Extremes
from ..theory.synthesis import Synthesis, synthesize
from ..theory.timeline import Timeline
from ..theory.validity import breaks_in_lee, flag_long_wave

REFLECTED = Output("reflected_level", "m", "reflected level at the offshore end", ("step",))
RUNUP_AROUND = Output("runup_around", "m", "runup round the island", ("angle",))
_LEVEL_AROUND = Output("shore_level_around", "m", "shoreline level by angle", ("angle", "step"))


class Linear(Shoreline):
    """Linear theory: the level at the still shoreline, whose extremes are the true ones."""

    name = "linear"
    citation = "Synolakis and Deb, On the maximum runup of cnoidal waves, sections 2.1 and 3"
    validity = "Long waves that do not break (Br < 1), without friction."
    outputs: ClassVar[tuple[Output, ...]] = (
        *SHORE_SCALARS,
        ARRIVAL_TIME,
        *GAUGE_MAXIMA,
        *HISTORIES,
        REFLECTED,
        RUNUP_AROUND,
        _LEVEL_AROUND,
    )
    flags = (
        flags.BREAKING_UPRUSH,
        flags.BREAKING_BACKWASH,
        flags.TOO_SHORT,
        flags.DISPERSIVE,
        flags.TOO_HIGH,
        flags.STEEPENS,
        flags.NOT_CONVERGED,
        flags.SWASH_LEAVES_SLOPE,
        flags.FRICTION_IGNORED,
        flags.LAND_END_REACHED,
    )

    def respond(self, arrival: Arrival) -> Response:
        transfer, request = arrival.transfer(), arrival.request
        # The runup is the highest anywhere round an island, however few angles are stored.
        folded = np.abs((request.angles + 180) % 360 - 180)
        angles, stored = np.unique(np.append(folded, np.arange(0, 181, 2.5)), return_inverse=True)
        synthesis = synthesize(arrival.signal, transfer, angles)
        response = _scalars(arrival, synthesis.extremes)
        response[ARRIVAL_TIME.name] = synthesis.arrival
        response.flag(flags.NOT_CONVERGED, ~synthesis.converged)
        if transfer.around:
            response.flag(flags.STEEPENS, breaks_in_lee(arrival, response["breaking_number"]))
            response[RUNUP_AROUND.name] = synthesis.extremes.high[:, stored[: len(folded)]]
        if wants_histories(request):
            worst = angles[synthesis.extremes.high.argmax(axis=1)]
            for case in range(len(arrival)):
                self._histories(arrival, transfer, synthesis, response, case, worst[case])
        return response

    def _histories(
        self,
        arrival: Arrival,
        transfer: Transfer,
        synthesis: Synthesis,
        response: Response,
        case: int,
        worst_angle: float,
    ) -> None:
        request, geometry = arrival.request, arrival.geometry
        gauges = request.gauges - (geometry.profile(case).radius if request.radial else 0.0)
        offshore = np.append(gauges, request.x).max(initial=0.0) - geometry.length[case]
        lead = max(offshore, 0.0) / geometry.celerity[case]
        line = Timeline(arrival.signal, transfer, synthesis, case, lead, request)
        response.flags[flags.NOT_CONVERGED][case] |= not line.whole
        if len(request.snapshots):
            surface = self._levels(line, response, request.x, request.snapshots)
            response.set_case(case, surface=surface.T)
        if not request.steps:
            return
        if transfer.around:
            around = transfer.shore_around(case, line.omega, np.append(request.angles, worst_angle))
            shore = around[-1]
        else:
            shore = transfer.shore(case, line.omega)
        span = line.span(shore)
        time = request.times(*span)
        at_end = transfer.field(case, line.omega, geometry.length[case : case + 1], 0.0)[0][0]
        incident, total = line.at(np.array([np.ones(len(shore)), at_end]), time)
        response.set_case(
            case, time=time, incident_level=incident, reflected_level=total - incident
        )
        self._shoreline(line, response, shore, time)
        if transfer.around:
            response.set_case(case, shore_level_around=line.at(around[:-1], time))
        if len(gauges):
            bearings = request.gauge_angles if len(request.gauge_angles) else 0 * gauges
            levels, maxima = zip(
                *(
                    self._gauge(line, response, x, angle, time, span)
                    for x, angle in zip(gauges, bearings, strict=True)
                ),
                strict=True,
            )
            named = zip(GAUGE_MAXIMA, np.transpose(maxima), strict=True)
            response.set_case(case, gauge_level=levels, **{out.name: v for out, v in named})

    def _gauge(
        self,
        line: Timeline,
        response: Response,
        x: float,
        angle: float,
        time: Floats,
        span: tuple[float, float],
    ) -> tuple[Floats, Floats]:
        """A gauge's level at each time, and its greatest depth, speed and momentum flux over the
        span, whatever those times are."""
        window = FLOW_WINDOW * float(line.signal.period[0])
        count = int(np.clip(4 * (span[1] - span[0]) / window, 2 * line.size, 50_000))
        searched, step = np.linspace(*span, count, retstep=True)
        level, speed = self._flow(line, response, x, np.append(searched, time), angle)
        history, level, speed = level[count:], level[:count], speed[:count]
        if x < 0 and not self._moves(line, np.array([x]))[0]:
            history[:] = np.nan
        bed = line.transfer.geometry.profile(line.case).level_at(np.array([x]))
        depth, speed = np.fmax(level - bed, 0), np.nan_to_num(speed)
        # As in the solver, a film counts for less in a speed, and an instant's value not at all.
        thin = min(0.01 * response["runup"][line.case], 0.1 * depth.max()) + 1e-300
        weights = np.ones(max(round(window / step), 1))
        means = [
            np.convolve(values, weights / len(weights), "valid").max()
            for values in (speed * np.minimum(depth / thin, 1), depth * speed**2)
        ]
        return history, np.array([depth.max(), *means])

    def _moves(self, line: Timeline, x: Floats) -> Bools:
        """The places at which the shoreline's motion is followed."""
        return np.zeros(len(x), dtype=bool)

    def _flow(
        self, line: Timeline, response: Response, x: float, time: Floats, angle: float
    ) -> tuple[Floats, Floats]:
        return line.flow(x, time, angle)

    def _shoreline(
        self, line: Timeline, response: Response, shore: Complexes, time: Floats
    ) -> None:
        slope = line.transfer.geometry.slope[line.case]
        level, rate = line.at(np.array([shore, -1j * line.omega * shore]), time)
        response.set_case(line.case, shore_level=level, shore_velocity=rate / slope)

    def _levels(self, line: Timeline, response: Response, x: Floats, time: Floats) -> Floats:
        return line.linear(x, time)


def _scalars(arrival: Arrival, found: Extremes) -> Response:
    geometry, signal = arrival.geometry, arrival.signal
    slope = geometry.slope
    worst = found.high.argmax(axis=1)[:, None]
    runup, rundown = found.high.max(axis=1), found.low.min(axis=1)
    time = np.take_along_axis(found.high_time, worst, axis=1)[:, 0]
    rising, falling = (
        bend.max(axis=1) / (geometry.gravity * slope**2)
        for bend in (found.bend_rising, found.bend_falling)
    )
    distance, ended = geometry.reach(runup)
    response = Response(
        len(arrival),
        runup=runup,
        rundown=rundown,
        inundation_distance=distance,
        runup_time=time % (signal.end - signal.start) if signal.periodic else time,
        uprush_speed=found.rise.max(axis=1) / slope,
        backwash_speed=found.fall.max(axis=1) / slope,
        breaking_number=np.maximum(rising, falling),
    )
    response.flag(flags.BREAKING_UPRUSH, rising >= 1)
    response.flag(flags.BREAKING_BACKWASH, falling >= 1)
    response.flag(flags.LAND_END_REACHED, ended)
    lowest, highest = geometry.of_shape("swash_range").T * geometry.depth
    response.flag(flags.SWASH_LEAVES_SLOPE, (rundown < lowest) | (runup > highest))
    flag_long_wave(response, arrival)
    return response
