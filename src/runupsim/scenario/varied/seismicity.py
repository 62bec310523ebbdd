"""Magnitudes by Gutenberg and Richter's law, on one fault or several, with weighted branches.

They are drawn evenly, so that the rare, large ones are well covered, and are weighted back.
"""

import itertools
from collections.abc import Callable
from typing import Any

import numpy as np

from ...core.errors import InputError
from ...core.models.parameters import Number
from ...core.variables import Variable, described
from ...numerics.arrays import Floats, Ints
from .grid import CASE

BRANCH, EVENT_WEIGHT, BRANCH_WEIGHT = "branch", "event_weight", "branch_weight"
_KINDS = {
    "low": Number("1", ""),
    "high": Number("1", ""),
    "b": Number("1", "", at_least=0.1, at_most=3),
}


class GutenbergRichter:
    """Its arrays have a row a branch and a column a fault. `fault` gives each case's."""

    def __init__(self, spec: dict[str, Any], faults: int, fault: Callable[[slice], Ints]) -> None:
        self._fault = fault
        alternatives = [_branches(key, spec[key], faults) for key in _KINDS]
        if len(alternatives[0]) > 1:
            raise InputError("low has no branches, as hazard.rate is the rate above it.")
        mixes = list(itertools.product(*alternatives))
        self.low, self.high, self.b = np.array([[v for v, _ in mix] for mix in mixes]).swapaxes(
            0, 1
        )
        self.weights = np.prod([[weight for _, weight in mix] for mix in mixes], axis=1)
        if (self.low >= self.high).any():
            raise InputError("low must be less than high.")

    def magnitudes(self, draws: Floats, part: slice) -> Floats:
        low, high = self.low[0, self._fault(part)], self.high.max(axis=0)[self._fault(part)]
        return np.asarray(low + (high - low) * draws)

    def event_weights(self, draws: Floats, part: slice) -> Floats:
        """The law's density over that of the draws, with a column a branch."""
        low, high, b = (values.T[self._fault(part)] for values in (self.low, self.high, self.b))
        magnitude, beta = self.magnitudes(draws, part)[:, None], b * np.log(10)
        density = beta * np.exp(-beta * (magnitude - low)) / -np.expm1(-beta * (high - low))
        return np.asarray(density * (magnitude <= high) * (high.max(axis=1, keepdims=True) - low))

    def variables(self) -> list[Variable]:
        """What tells the branches apart, if there are any."""
        if len(self.weights) == 1:
            return []
        labels = [
            f"b {'/'.join(f'{v:g}' for v in b)}, up to {'/'.join(f'{v:g}' for v in high)}"
            for b, high in zip(self.b, self.high, strict=True)
        ]
        return [
            Variable.of(BRANCH, (BRANCH,), labels, described("branch of the magnitudes' law", "")),
            Variable.of(BRANCH_WEIGHT, (BRANCH,), self.weights, described("its weight", "1")),
        ]


def weight_variable(weights: Callable[[slice], Floats], count: int) -> Variable:
    """`weights` has a column a branch."""
    attrs = described("the event's rate, over that of an even share of the total", "1")
    if (branches := weights(slice(0, 1)).shape[1]) > 1:
        return Variable(EVENT_WEIGHT, (CASE, BRANCH), (count, branches), weights, attrs)
    return Variable(EVENT_WEIGHT, (CASE,), (count,), lambda part: weights(part)[:, 0], attrs)


def _branches(key: str, raw: Any, faults: int) -> list[tuple[Floats, float]]:
    given = raw if isinstance(raw, dict) else {"values": [raw], "weights": [1]}
    lists = [given.get(name) for name in ("values", "weights")]
    if len(given) != 2 or not all(isinstance(each, list) and each for each in lists):
        raise InputError(f"for branches of {key}, write {{ values = [...], weights = [...] }}.")
    weights = Number("1", "", at_least=0, at_most=1).parse(given["weights"])
    if len(weights) != len(given["values"]) or abs(weights.sum() - 1) > 1e-3:
        raise InputError(f"give each value of {key} a weight, and let them add up to 1.")
    values = [_KINDS[key].parse(value) for value in given["values"]]
    if any(len(value) not in (1, faults) for value in values):
        raise InputError(
            f"a list for {key} has a value for each fault of a choice with rates: {faults} here. "
            "For branches, write { values = [...], weights = [...] }."
        )
    if len({tuple(np.broadcast_to(value, faults)) for value in values}) < len(values):
        raise InputError(f"a value of {key} stands twice. Give each once.")
    return [(np.broadcast_to(v, faults), w) for v, w in zip(values, weights.tolist(), strict=True)]
