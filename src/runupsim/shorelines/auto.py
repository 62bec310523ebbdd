"""The cheapest valid model for each case."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..core.errors import CaseError, Status
from ..core.flags import Flag
from ..core.models.roles import Approach, Arrival, Coast, Wave
from ..core.outputs import OVERTOPPING, Output, Request, wants_histories
from ..core.response import Response
from ..numerics.arrays import Ints
from ..solver.bed import Bed
from ..solver.fronts import dispersion_matters, with_dispersion
from ..solver.readout import Values
from ..solver.refining import Answer
from ..solver.run import Setup
from ..theory.validity import linear_error
from .boussinesq import Boussinesq
from .carrier_greenspan import CarrierGreenspan
from .linear import Linear
from .shallow_water import ShallowWater

_METHOD = Output(
    "method", "1", "what computed the case", labels=("theory", "shallow_water", "boussinesq")
)
# The theory is kept while it should be this close to the solver, so that the step is under 3%.
_MOST_STEP = 0.025


class Auto(ShallowWater):
    """The cheapest model that is valid: exact theory, shallow water, or the dispersive solver.

    On coasts that the solvers do not take, such as islands, it is the theory with its flags.
    """

    name = "auto"
    coasts = ()
    citation = CarrierGreenspan.citation
    validity = "That of the model taken. The parameters are those of shallow_water."
    outputs = tuple(
        dict.fromkeys((*ShallowWater.outputs, _METHOD, *CarrierGreenspan.outputs, *Linear.outputs))
    )
    flags = tuple(dict.fromkeys((*Linear.flags, *ShallowWater.flags, *Boussinesq.flags)))

    def objection(
        self, waves: Sequence[Wave], coast: Coast, approaches: Sequence[Approach]
    ) -> str | None:
        if not ShallowWater.takes(type(coast)) and not Linear.takes(type(waves[0])):
            return f'neither theory nor solver takes "{waves[0].name}" on "{coast.name}"'
        return None

    def cost_for(self, arrival: Arrival) -> float:
        if not ShallowWater.takes(type(arrival.coast)):
            return 0.0
        return super().cost_for(arrival) * (1 - len(self._trial(arrival)[0]) / len(arrival))

    def _trial(self, arrival: Arrival) -> tuple[Ints, Response]:
        """The cases for which the theory will do, and its scalars wherever it has an answer."""
        smooth, trial = _smooth(arrival), Response(len(arrival))
        if not len(smooth):
            return smooth, trial
        cases = replace(arrival.take(smooth), request=Request())
        found = CarrierGreenspan().respond(cases)
        trial.merge(found, smooth)
        close = linear_error(cases, found["breaking_number"]) < _MOST_STEP
        return smooth[close & ~found.flagged(*Linear.flags) & np.isnan(self.crest[smooth])], trial

    def respond(self, arrival: Arrival) -> Response:
        response = Response(len(arrival), method=0)
        theory = Linear() if arrival.coast.kind == "island" else CarrierGreenspan()
        if solvable := ShallowWater.takes(type(arrival.coast)):
            exact, trial = self._trial(arrival)
            if len(exact) == len(arrival) and not wants_histories(arrival.request):
                response.merge(_held(trial, arrival))
                return response
            response["breaking_number"] = trial.values.get("breaking_number", np.nan)
        else:
            exact = _smooth(arrival)
            reason = "the wave breaks before it reaches a coast that the solver does not take."
            response.fail(arrival.signal.broken, Status.NO_SOLUTION, reason)
        if len(exact):
            cases = arrival.take(exact)
            found = theory.respond(cases)
            response.merge(_held(found, cases) if solvable else found, exact)
        rest = np.setdiff1d(np.flatnonzero(response.status == 0), exact)
        if len(rest):
            solved = ShallowWater.respond(self.take(rest), arrival.take(rest))
            solved.values.pop("breaking_number", None)
            response.merge(solved, rest)
        return response

    def _answer(self, setup: Setup, case: int, dispersive: bool) -> Answer:
        """Where the dispersive solver cannot finish, shallow water stands, with its flag."""
        plain = None if dispersive else super()._answer(setup, case, dispersive)
        if plain is None or dispersion_matters(plain.run):
            with suppress(CaseError):
                return super()._answer(with_dispersion(setup, dispersive), case, dispersive)
        return plain or super()._answer(setup, case, dispersive)

    def _read(self, answer: Answer, arrival: Arrival, case: int) -> tuple[Values, dict[Flag, bool]]:
        values, flags = super()._read(answer, arrival, case)
        return values | {"method": 1 + (answer.run.case.undular is not None)}, flags


def _smooth(arrival: Arrival) -> Ints:
    return np.flatnonzero(~arrival.signal.broken & Linear.takes(type(arrival.waves[0])))


def _held(response: Response, arrival: Arrival) -> Response:
    """The theory's answer, with that of a crest that holds: its swash stays on one slope."""
    crest = np.full(len(arrival), np.nan)
    for shape, rows in arrival.geometry.by_shape():
        if shape.x[0] == 0:  # no land is given
            continue
        bed = Bed.of(arrival.geometry.profile(int(rows[0])))
        if bed.crest is not None:
            crest[rows] = bed.z[bed.crest] * arrival.geometry.depth[rows]
    for output in OVERTOPPING:
        response[output.name] = 0.0
    still = np.where(np.isnan(crest), np.nan, arrival.coast.water_level)
    response["crest_level"] = still + crest
    response["crest_water_level"] = still + response["runup"]
    return response
