"""A batch asked backwards: for each case, the value at which an output reaches its target."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.chain import Chain
from ..core.errors import Status
from ..core.response import Response
from ..numerics.arrays import Floats, Ints
from ..scenario.find import SEVERAL_SOLUTIONS, TARGET_JUMPED, Find
from .batch import Arrays, Batch

# An output that rests on its target, as overtopping does at 0, counts as just short of it.
_JUST_SHORT = -1e-100
# A solver's output may step by this share where its mesh changes, which is no leap.
_STEP = 0.03


@dataclass(frozen=True)
class Search:
    batch: Batch
    find: Find
    targets: Floats

    def run(self) -> Arrays:
        response = Response(len(self.targets))
        for rows, chain in self.batch.chains:
            with np.errstate(all="ignore"):
                response.merge(self._search(chain, self.targets[rows]), rows)
        return self.batch.arrays(response)

    def _search(self, chain: Chain, targets: Floats) -> Response:
        from scipy.optimize.elementwise import find_root

        find, response, cases = self.find, Response(len(chain)), np.arange(len(chain))
        reasons = np.full(len(chain), "", dtype=object)

        def misses(values: Floats, rows: Ints) -> Floats:
            rows = rows.astype(np.int64)
            tried = find.at(chain.take(rows), values).run()
            reasons[rows[tried.status != 0]] = tried.reasons[tried.status != 0]
            miss = self._output(tried) - targets[rows]
            return np.where(miss == 0, _JUST_SHORT, miss)

        low, high = find.between
        tries = (np.geomspace if 0 < 20 * low < high else np.linspace)(low, high, find.points)
        missed = np.array([misses(np.full(len(cases), value), cases) for value in tries])
        crossed = np.sign(missed[1:]) * np.sign(missed[:-1]) < 0
        # To rest on the target, as a dike that always holds does, is no solution. To reach it is.
        reached = (missed[-1] == _JUST_SHORT) & (missed[-2] < _JUST_SHORT)
        found = np.where(reached, high, np.nan)
        if len(rows := np.flatnonzero(crossed.any(axis=0))):
            first = crossed[:, rows].argmax(axis=0)
            closely: Any = {"xrtol": find.tolerance, "xatol": 1e-3 * find.tolerance * (high - low)}
            ends = tries[first], tries[first + 1]
            root = find_root(misses, ends, args=(rows,), tolerances=closely)
            found[rows] = np.where(root.success, root.x, np.nan)
        if len(rows := np.flatnonzero(np.isfinite(found))):
            response.merge(find.at(chain.take(rows), found[rows]).run(), rows)
        response[find.found.name] = found
        size = np.maximum(np.abs(targets), 1e-3 * np.fmax.reduce(np.abs(missed)))
        response.flag(TARGET_JUMPED, np.abs(self._output(response) - targets) > _STEP * size)
        response.flag(SEVERAL_SOLUTIONS, crossed.sum(axis=0) > 1)
        for case in np.flatnonzero(np.isnan(found)):
            why = _why(missed[:, case], targets[case], reasons[case])
            reason = f"no {find.found.name} from {low:g} to {high:g} gives the target: "
            response.fail(case, Status.NO_SOLUTION, reason + why.format(find.output.name))
        return response

    def _output(self, response: Response) -> Floats:
        values = response.values.get(self.find.output.name, np.full(response.size, np.nan))
        return np.where(response.status == 0, values.reshape(response.size), np.nan)


def _why(missed: Floats, target: float, failure: str) -> str:
    if np.isnan(target):
        return "the case has none."
    if failure:
        return "some tries failed, as " + failure.replace("{", "{{").replace("}", "}}")
    if np.isnan(missed).all():
        return "the models give no {}."
    side = "at" if (missed == _JUST_SHORT).all() else "above" if np.nanmax(missed) > 0 else "below"
    return f"{{}} stays {side} it. Move find.between, or raise find.points."
