"""All the events at one site, of which only a weighted subset is solved.

A pilot teaches a cheap guess what the solver gives. The guess then ranks the other events, and the
rest of the budget is drawn from them. Whatever the guess is worth, the weights leave no bias.
"""

from dataclasses import dataclass

import numpy as np

from ..core.models.ocean_roles import COAST_UPLIFT
from ..core.outputs import INCIDENT_CREST, RUNUP_LEVEL
from ..core.response import Response
from ..numerics.arrays import Bools, Floats, Ints
from ..numerics.draws import uniform
from ..numerics.subsampling import choose, importance
from ..ocean.chain import OceanChain
from ..ocean.screening import Guess, crests, guess
from ..ocean.summation import SiteWaves
from ..scenario.budget import ESTIMATED, SCREENED, SOLVED, SOLVED_WEIGHT
from ..scenario.hazard import HazardSettings
from .batch import Arrays, Batch

_PILOT_SHARE = 0.2
# A guess is never trusted to have less log error than this.
_LEAST_ERROR = 0.05


@dataclass(frozen=True)
class Budgeted:
    batch: Batch
    """Its chains have yet to be handed their `waves`."""
    waves: list[SiteWaves]
    rate: Floats
    settings: HazardSettings
    seed: int
    number: int

    def run(self) -> Arrays:
        with np.errstate(all="ignore"):
            return self.batch.arrays(self._respond())

    def _respond(self) -> Response:
        response, settings = Response(len(self.rate)), self.settings
        uplift, tide, heights = self._screened()
        main, budget = self._chains()[0][1].shoreline.outputs[0].name, settings.budget
        # The solver measures from the ground at the shore, which has risen by the uplift.
        offset = np.nan_to_num(tide if settings.variable == RUNUP_LEVEL.name else uplift)
        others = np.column_stack([tide - tide.mean(), uplift]) / (heights[:, :1] + 1)
        targets = 1 / settings.return_periods
        draws = uniform("random", self.seed, self.number, np.arange(2), 2)

        def guessed() -> Guess:
            return guess(heights, others, response.values.get(main, np.nan) - uplift)

        weight = 1.0 * np.isnan(uplift)  # a failed ocean costs nothing, and must be reported
        self._solve(weight > 0, response)
        pilot = round(_PILOT_SHARE * budget)
        for count, draw in zip((pilot, budget - pilot), draws, strict=True):
            weight = np.minimum(weight, 1)  # an event of the pilot stands for itself alone
            height, error = guessed()
            level = np.nan_to_num(height) + offset
            spread = float(np.hypot(max(error, _LEAST_ERROR), settings.sigma))
            claim = importance(level, self.rate, targets, spread) * (weight == 0)
            chosen = choose(claim, np.argsort(level, kind="stable"), count, draw)
            self._solve(chosen > 0, response)
            weight += chosen

        height = guessed().height
        cheap = {main: height + uplift, RUNUP_LEVEL.name: height + tide}
        cheap |= {COAST_UPLIFT.name: uplift, INCIDENT_CREST.name: heights[:, -1]}
        for name, values in cheap.items():
            response[name] = np.where(weight > 0, response.values.get(name, np.nan), values)
        response[SOLVED.name], response[SOLVED_WEIGHT.name] = weight > 0, weight
        response[SCREENED.name] = level
        response.flag(ESTIMATED, weight == 0)
        return response

    def _chains(self) -> list[tuple[Ints, OceanChain, SiteWaves]]:
        pairs = zip(self.batch.chains, self.waves, strict=True)
        return [(rows, c, waves) for (rows, c), waves in pairs if isinstance(c, OceanChain)]

    def _screened(self) -> tuple[Floats, Floats, Floats]:
        """Each event's uplift, water level and cheap heights."""
        parts = []
        for _, chain, waves in self._chains():
            coast = chain.coast.take(np.arange(1)).vary(1, {"water_level": np.zeros(1)})
            transfer = chain.shoaling.take(np.arange(1)).transfer(
                coast, coast.geometry(chain.gravity)
            )
            uplift, heights = crests(waves, transfer)
            parts.append(np.column_stack([uplift, chain.still_level, heights]))
        found = np.concatenate(parts)[np.argsort(np.concatenate([c[0] for c in self._chains()]))]
        return found[:, 0], found[:, 1], found[:, 2:]

    def _solve(self, wanted: Bools, response: Response) -> None:
        for rows, chain, waves in self._chains():
            if len(own := np.flatnonzero(wanted[rows])):
                response.merge(chain.take(own).handed(waves.of(own)).run(), rows[own])
