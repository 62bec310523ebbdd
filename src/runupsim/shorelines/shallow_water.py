"""The nonlinear shallow-water solver, as a shoreline model."""

import math
from typing import ClassVar

import numpy as np

from ..core.errors import CaseError
from ..core.flags import LAND_END_REACHED, NOT_CONVERGED, TOO_SHORT, Flag
from ..core.models.parameters import Number, Switch
from ..core.models.roles import Arrival, Shoreline
from ..core.outputs import HISTORIES, SHORE_SCALARS, Output, Request
from ..core.response import Response
from ..numerics.arrays import Floats
from ..solver.case import ScaledCase, scaled_cases
from ..solver.readout import FLOW_OUTPUTS, Values, history_times, read_extremes, read_histories
from ..solver.run import MoreLand, Run
from ..theory.validity import too_short

# Dry cells cost nothing to step. At a resolution of 1 a run starts with this many.
_LAND_CELLS = 256
_LARGE_ERROR = 0.05


class ShallowWater(Shoreline):
    """The nonlinear shallow-water equations, solved for bores, friction and real land."""

    name = "shallow_water"
    waves = ("pulse", "periodic", "surface")
    coasts: ClassVar[tuple[str, ...]] = ("plane", "profile")
    takes_bores = True
    cost = 0.02
    validity = (
        "Waves longer than 20 offshore depths, breaking or not. There is no dispersion, so a "
        "high wave steepens into a bore sooner than it should on a long approach."
    )
    outputs = (
        *SHORE_SCALARS,
        *FLOW_OUTPUTS,
        Output("resolution", "1", "resolution of the solver's mesh"),
        Output("wet_threshold", "m", "depth of water that marks the shoreline"),
        Output("runup_error", "m", "change in the runup from half the resolution"),
        *HISTORIES,
    )
    flags: ClassVar[tuple[Flag, ...]] = (LAND_END_REACHED, TOO_SHORT, NOT_CONVERGED)

    resolution = Number(
        "1", "fineness of the mesh; doubling it halves the cells", default=1, at_least=0.1
    )
    wet_threshold = Number(
        "m",
        "depth of water that marks the shoreline; by default about a thousandth of the runup",
        default=None,
        above=0,
    )
    step_budget = Number(
        "1", "most cell updates (time steps times cells) for a run", default=1e10, at_least=1
    )
    end_time = Number(
        "s", "when to stop; by default once the extremes have passed or repeat", default=None
    )
    lead_in = Number(
        "m",
        "flat bed that the wave crosses before the coast's offshore end; by default none, but "
        "half a wavelength for a solitary wave with no period, as in published benchmarks",
        default=None,
        at_least=0,
    )
    estimate_error = Switch("also run at half the resolution, to give runup_error", default=False)

    def respond(self, arrival: Arrival) -> Response:
        response = Response(len(arrival))
        response.flag(TOO_SHORT, too_short(arrival))
        lead_in = np.where(np.isnan(self.lead_in), _usual_lead_in(arrival), self.lead_in)
        doubtful, overflowed = np.zeros((2, len(arrival)), dtype=bool)
        for case, plan in scaled_cases(arrival, lead_in, self.wet_threshold):
            try:
                values, doubtful[case], overflowed[case] = self._solve(plan, arrival, case)
            except CaseError as error:
                response.fail(case, error.status, str(error))
                continue
            if not response.values:  # which makes the columns
                response.set_case(case, **values)
            for name, value in values.items():
                response.values[name][case] = value
        response.flag(NOT_CONVERGED, doubtful)
        response.flag(LAND_END_REACHED, overflowed)
        return response

    def _solve(self, plan: ScaledCase, arrival: Arrival, case: int) -> tuple[Values, bool, bool]:
        """One case's values, whether they are in doubt, and whether water left the profile."""
        request, resolution = arrival.request, float(self.resolution[case])
        run = self._finished(plan, request, case, resolution)
        values = read_extremes(run, request)
        values |= {"resolution": resolution, "wet_threshold": plan.wet * plan.metre}
        doubtful, overflowed = not run.settled, run.overflowed
        if request.steps or run.surfaces.size:
            seconds = history_times(run, request)
            run, whole = self._continued(run, request, case, seconds)
            values |= read_histories(run, request, arrival.signal.take(np.array([case])), seconds)
            doubtful |= not whole
        if self.estimate_error:
            coarse = self._finished(plan, Request(), case, resolution / 2)
            error = abs(float(values["runup"] - read_extremes(coarse, Request())["runup"]))
            values["runup_error"] = error
            doubtful |= error > _LARGE_ERROR * max(float(values["runup"]), plan.wet * plan.metre)
        return values, doubtful, overflowed

    def _finished(
        self, plan: ScaledCase, request: Request, case: int, resolution: float, land: int = 0
    ) -> Run:
        """A run taken to its end, on as much land as it turns out to need."""
        land = land or math.ceil(_LAND_CELLS * resolution)
        budget, end = float(self.step_budget[case]), float(self.end_time[case]) / plan.second
        while True:
            run = Run(plan, request, resolution, land, budget, end)
            try:
                run.finish()
            except MoreLand:
                land *= 8
            else:
                return run

    def _continued(
        self, run: Run, request: Request, case: int, seconds: Floats
    ) -> tuple[Run, bool]:
        """The run taken on to the last time asked for, and whether it got there."""
        plan = run.plan
        while True:
            try:
                run.go_on(seconds.max(initial=-np.inf) / plan.second)
            except MoreLand:
                land = 8 * int(np.searchsorted(run.flume.mesh.faces, 0.0))
                run = self._finished(plan, request, case, run.resolution, land)
            except CaseError:
                return run, False
            else:
                return run, True


def _usual_lead_in(arrival: Arrival) -> Floats:
    """A true solitary wave is a shape in space. Benchmarks and laboratories give its height
    where its front, at a twentieth of the crest, touches the toe."""
    wave, *others = arrival.waves
    if others or arrival.approaches or wave.name != "solitary":
        return np.zeros(len(arrival))
    half_length = math.acosh(math.sqrt(20)) / (2 * np.pi) * arrival.signal.period
    return np.where(np.isnan(vars(wave)["period"]), half_length * arrival.geometry.celerity, 0.0)
