"""What a study will compute, in which batches, and what it will store."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from ..core.chain import Chain
from ..core.flags import Flag
from ..core.models.roles import Triage
from ..core.outputs import Output, Request, wants_histories
from ..core.variables import Variable
from ..numerics.arrays import Floats
from ..numerics.tiling import Tiling
from .budget import SOLVED_WEIGHT
from .cases import Cases
from .find import Find
from .hazard import HazardSettings
from .sites.reader import SitePlan
from .varied.grid import CASE
from .varied.seismicity import EVENT_WEIGHT

_BATCH_SECONDS = 0.5
_BATCH_BYTES = 32 << 20
_MOST_BATCHES = 1000
_TRIED = 128


@dataclass(frozen=True, kw_only=True, eq=False)
class Plan:
    """A checked scenario, with its files read. Nothing that follows needs the scenario."""

    name: str
    title: str
    text: str
    overrides: str
    """The scenario and what was set over it, as TOML, to be kept in the result."""
    cases: Cases
    request: Request
    inputs: tuple[Variable, ...]
    """The variables known before the run: coordinates, and each case's own values."""
    outputs: tuple[Output, ...]
    flags: tuple[Flag, ...]
    """In the order of their bits."""
    hazard: HazardSettings | None
    find: Find | None
    target: Variable | None
    seed: int
    sites: SitePlan | None
    files: Mapping[str, Path]
    """Every input file but the scenario, by its name from the scenario's folder."""
    packages: Mapping[str, str]
    """The version of runupsim and of each plugin in use."""
    notes: tuple[str, ...]
    """What was understood of each file, and what the user should know."""

    @property
    def main_output(self) -> str:
        return self.cases.examples[0].shoreline.outputs[0].name

    @property
    def hazard_weights(self) -> list[str]:
        """The variables by which a hazard curve must weigh the cases."""
        budgeted = bool(self.hazard and self.hazard.budget)
        return [EVENT_WEIGHT] * bool(self.cases.weight_variables()) + [
            SOLVED_WEIGHT.name
        ] * budgeted

    def event_rates(self) -> Floats:
        """Each event's yearly rate, as the mean over any branches of the sample."""
        assert self.hazard
        if isinstance(rate := self.hazard.rate, str):
            return next(each.whole() for each in self.inputs if each.name == rate).astype(float)
        count, weights = self.cases.sizes[CASE], self.cases.weight_variables()
        each = weights[0].whole() if weights else np.ones(count)
        return np.asarray(rate / count * (each @ weights[-1].whole() if each.ndim > 1 else each))

    def targets(self, block: tuple[slice, ...]) -> Floats:
        """What each case of a box is to reach, flattened."""
        assert self.target
        shape, dims = [part.stop - part.start for part in block], list(self.cases.sizes)
        axis = dims.index(self.target.dims[0]) if self.target.dims else len(dims) - 1
        values = self.target.values(block[axis] if block else slice(0, 1))
        along = np.reshape(values, (-1, *[1] * (len(dims) - axis - 1)))
        return np.broadcast_to(along, shape or 1).astype(np.float64).ravel()

    @property
    def case_bytes(self) -> int:
        return 9 + sum(8 * math.prod(self.request.shape(output)) for output in self.outputs)

    @property
    def result_bytes(self) -> int:
        inputs = sum(8 * math.prod(variable.shape) for variable in self.inputs)
        inputs += self.sites.bytes_later if self.sites else 0
        return 50_000 + self.cases.count * self.case_bytes + inputs

    @cached_property
    def case_seconds(self) -> float:
        """Roughly what a case costs. If that depends on the case, some are tried."""
        cases = self.cases
        triaged = any(isinstance(chain.shoreline, Triage) for chain in cases.examples)
        if triaged and cases.count > _TRIED and not self.sites:
            with suppress(Exception), np.errstate(all="ignore"):  # the run will report it
                return sum(map(_seconds, cases.scattered(_TRIED))) / _TRIED
        return max(sum(model.cost for model in chain.models) for chain in cases.examples)

    @cached_property
    def tiling(self) -> Tiling:
        """Batches depend on the scenario alone, so results do not depend on the workers."""
        cases = self.cases
        if self.hazard and self.hazard.budget:  # a site's events are ranked together
            return Tiling(list(cases.sizes.values()), cases.sizes[CASE])
        cost = 3e-5 + self.case_seconds + 5e-3 * wants_histories(self.request)
        cost *= self.find.points + 10 if self.find else 1
        budget = max(_BATCH_SECONDS / cost, cases.count / _MOST_BATCHES)
        budget = min(budget, _BATCH_BYTES / self.case_bytes)
        # High costs are rough and a plugin's may be unstated, so leave enough batches to share.
        if cost > 1e-3 or len(self.packages) > 1:
            budget = min(budget, cases.count / (16 if cost > 1e-3 else 64))
        # Cases on one coast share its response, so the coast changes slowest.
        rank = dict.fromkeys(cases.sizes, 3)
        for each in cases.varied:
            own = (each.given.parts.role != "coast") + 2 * (each.options is None)
            rank[each.given.dim] = min(rank[each.given.dim], own)
        order = np.argsort(list(rank.values()), kind="stable").tolist()
        return Tiling(list(cases.sizes.values()), int(budget), order)


def _seconds(chain: Chain) -> float:
    shoreline, total = chain.shoreline, len(chain) * sum(model.cost for model in chain.models)
    if isinstance(shoreline, Triage):
        total += shoreline.cost_for(chain.arrive()[0]) - len(chain) * shoreline.cost
    return total
