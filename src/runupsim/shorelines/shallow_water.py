"""The nonlinear shallow-water solver, as a shoreline model."""

import math
from collections import defaultdict
from typing import ClassVar

import numpy as np

from ..core.errors import CaseError
from ..core.flags import (
    BREAKS_AT_ENTRY,
    CUT_SHORT,
    DISPERSIVE,
    LAND_END_REACHED,
    NOT_CONVERGED,
    PLUNGES,
    TOO_DEEP,
    TOO_SHORT,
    Flag,
)
from ..core.models.ocean_roles import SiteCoast
from ..core.models.parameters import Choice, Number, Switch
from ..core.models.roles import Arrival, Shoreline
from ..core.outputs import (
    ARRIVAL_TIME,
    FLOW,
    GAUGE_MAXIMA,
    HISTORIES,
    OVERTOPPING,
    SHORE_SCALARS,
    Bits,
    Output,
    wants_histories,
)
from ..core.response import Response
from ..numerics.arrays import Bools
from ..solver.case import scaled_cases
from ..solver.fronts import dispersion_matters
from ..solver.readout import Values, history_times, read_histories
from ..solver.refining import DETAILS, FLOORS, Answer, checked, refine
from ..solver.run import MoreLand, Setup
from ..theory.validity import breaks_at_entry, disperses, too_short

_SCALARS = (
    *SHORE_SCALARS,
    ARRIVAL_TIME,
    *(Output(f"max_{name}", unit, f"{text} at the still shoreline") for name, unit, text in FLOW),
    *OVERTOPPING,
    *GAUGE_MAXIMA,
)
_ERRORS = tuple(
    Output(f"{each.name}_error", each.unit, f"estimated mesh error of {each.name}", each.dims)
    for each in _SCALARS
    if each.name in FLOORS
)
_CREST = (
    Output("crest_level", "m", "level of the crest above the coast's datum"),
    Output("crest_water_level", "m", "highest water at the crest, above the coast's datum"),
)
_UNSETTLED = Bits("unsettled", "1", "values that the mesh has not settled", labels=tuple(FLOORS))
# The period, in times to cross a depth, at which k d is 3.
_SHORTEST = 2 * math.pi / math.sqrt(3)
# A short wave that climbs a wall by this many times the depth there does so as a jet.
_JET = 1.5


class ShallowWater(Shoreline):
    """The nonlinear shallow-water equations, solved for bores, friction and real land."""

    name = "shallow_water"
    waves = ("pulse", "periodic", "surface")
    coasts: ClassVar[tuple[str, ...]] = ("plane", "profile")
    takes_bores = True
    cost = 0.2
    validity = (
        "Waves longer than 20 offshore depths, breaking or not. There is no dispersion, so a "
        "high wave steepens into a bore sooner than it should; where that matters it is flagged."
    )
    outputs = (
        *_SCALARS,
        *_CREST,
        Output("resolution", "1", "resolution of the solver's mesh"),
        Output("wet_threshold", "m", "depth of water that marks the shoreline"),
        _UNSETTLED,
        *_ERRORS,
        *HISTORIES,
    )
    flags: ClassVar[tuple[Flag, ...]] = (
        LAND_END_REACHED,
        TOO_SHORT,
        NOT_CONVERGED,
        CUT_SHORT,
        BREAKS_AT_ENTRY,
        DISPERSIVE,
    )

    tolerance = Number(
        "1",
        "the mesh is refined until every scalar has settled to this share of itself",
        default=0.03,
        at_least=1e-4,
        at_most=0.5,
    )
    settle = Choice(
        ("all", "runup"),
        'what the mesh is refined for. With "runup", that is the runup, inundation, depths and '
        "overtopping volume, and any other value that has not settled by then is NaN. The default "
        'is "runup" at the sites of a coastline, and else "all"',
        default=None,
    )
    resolution = Number(
        "1",
        "fixes the mesh, with no error control; doubling it halves the cells",
        default=None,
        at_least=0.1,
    )
    crest = Number(
        "m",
        "where overtopping is measured, seaward of the datum's shoreline; by default at the first "
        "crest with lower ground behind it",
        default=None,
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
    estimate_error = Switch(
        "with a fixed resolution, estimate the errors from a run at half of it", default=False
    )

    def cost_for(self, arrival: Arrival) -> float:
        """A fixed mesh is far cheaper than refining, and a plane beach than a real coast."""
        fixed = 2e-3 + self.cost * self.resolution**2 / (
            100 if arrival.coast.kind == "plane" else 10
        )
        return float(np.nan_to_num(fixed, nan=self.cost).sum())

    def respond(self, arrival: Arrival) -> Response:
        response = Response(len(arrival))
        crest = self.crest + arrival.geometry.shoreline_at(-arrival.coast.water_level)
        short, spreads = too_short(arrival), disperses(arrival)
        raised = defaultdict[Flag, Bools](lambda: np.zeros(len(arrival), dtype=bool))
        settle = self.settle or ("runup" if isinstance(arrival.coast, SiteCoast) else "all")
        for case, scaled in scaled_cases(arrival, self.lead_in, self.wet_threshold, crest):
            refined = math.isnan(self.resolution[case])
            spared = DETAILS if settle == "runup" and refined else frozenset()
            end = float(self.end_time[case]) / scaled.second
            setup = Setup(scaled, arrival.request, float(self.step_budget[case]), end, spared)
            try:
                answer = self._answer(setup, case, bool(short[case] or spreads[case]))
                values, flags = self._read(answer, arrival, case)
            except CaseError as error:
                response.fail(case, error.status, str(error))
                continue
            if answer.run.case.undular is None:
                splits = spreads[case] or dispersion_matters(answer.run)
                flags |= {TOO_SHORT: short[case], DISPERSIVE: splits}
            else:
                wall = scaled.bed.wall * scaled.metre or math.inf
                splashes = values["overtopping_volume"] or values["runup"] > _JET * wall
                flags[TOO_DEEP] = arrival.signal.period[case] < _SHORTEST * scaled.second
                flags[PLUNGES] = short[case] and bool(splashes)
            response.set_case(case, **values)
            for flag in filter(flags.get, flags):
                raised[flag][case] = True
        for flag, where in (raised | {BREAKS_AT_ENTRY: breaks_at_entry(arrival)}).items():
            response.flag(flag, where)
        return response

    def _answer(self, setup: Setup, case: int, dispersive: bool) -> Answer:
        """A case solved. `dispersive` tells if the wave is known to be so before it is run."""
        tolerance, resolution = float(self.tolerance[case]), float(self.resolution[case])
        if math.isnan(resolution):
            return refine(setup, tolerance)
        answer = Answer.of(setup.finished(resolution))
        return checked(answer, tolerance) if self.estimate_error else answer

    def _read(self, answer: Answer, arrival: Arrival, case: int) -> tuple[Values, dict[Flag, bool]]:
        """One case's values, and which flags hold."""
        run, scaled = answer.run, answer.run.case
        unsettled = answer.unsettled(float(self.tolerance[case]))
        values = answer.values | {f"{name}_error": error for name, error in answer.errors.items()}
        values |= {
            "breaking_number": np.nan,
            "resolution": run.resolution,
            "wet_threshold": scaled.wet * scaled.metre,
            "unsettled": sum(1 << _UNSETTLED.labels.index(name) for name in unsettled),
        }
        if scaled.bed.crest is not None:
            still = float(arrival.coast.water_level[case])
            top, over = scaled.bed.z[scaled.bed.crest] * scaled.metre, values["overtopping_height"]
            values["crest_level"] = still + top
            values["crest_water_level"] = still + (top + over if over else values["runup"])
        for name in run.setup.spared.intersection(unsettled):
            values[name] = np.nan * values[name]
        doubtful = not run.setup.spared.issuperset(unsettled)
        flags = {LAND_END_REACHED: run.overflowed, CUT_SHORT: run.cut_short}
        if wants_histories(run.request):
            seconds = history_times(run)
            last = seconds.max(initial=-np.inf) / scaled.second
            try:
                run.go_on(last)
            except MoreLand:
                run = run.setup.finished(run.resolution, 4 * run.land, last)
            values |= read_histories(run, arrival.signal.take(np.array([case])), seconds)
        return values, flags | {NOT_CONVERGED: doubtful or run.restless or not run.whole}
