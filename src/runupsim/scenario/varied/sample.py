"""[sample]: cases drawn from distributions."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import scipy

from ...core.errors import InputError, Problems, suggest
from ...core.models.parameters import Choice, Integer, Number
from ...core.units import shown, to_si
from ...numerics.arrays import Floats, Ints
from ..document import Table, by_path, read_settings
from .draws import uniform
from .grid import CASE, MOST_CASES, Listed, Options, VariedValues, label_of, positions

_SETTINGS: dict[str, Any] = {
    "count": Integer("", at_least=1, at_most=MOST_CASES),
    "seed": Integer("", at_least=0, at_most=2**63 - 1),
    "method": Choice(("sobol", "latin_hypercube", "random"), ""),
}
# Each distribution's required keys, then its optional ones.
_KEYS = {
    "uniform": (("low", "high"), ()),
    "log_uniform": (("low", "high"), ()),
    "normal": (("mean", "std"), ("low", "high")),
    "log_normal": (("median", "sigma"), ("low", "high")),
    "pareto": (("low", "high", "alpha"), ()),
    "choice": (("values",), ("weights",)),
}
_SPELLINGS = {
    "loguniform": "log_uniform",
    "lognormal": "log_normal",
    "truncated_pareto": "pareto",
    "weighted_choice": "choice",
}
_POSITIVE = Number("1", "", above=0)


class Drawn(VariedValues):
    def __init__(self, path: str, spec: Any, count: int, draws: Callable[[Ints], Floats]) -> None:
        super().__init__("sample", path, count, CASE)
        if not isinstance(spec, dict) or "distribution" not in spec:
            raise InputError(
                'give a distribution, as { distribution = "uniform", low = 1, high = 2 }.'
            )
        name = str(spec["distribution"]).lower().replace("-", "_").replace(" ", "_")
        self._name, self._spec, self._draws = _SPELLINGS.get(name, name), spec, draws
        if self._name not in _KEYS:
            raise InputError(f"{shown(name)} is not a distribution. {suggest(name, _KEYS)}")
        required, optional = _KEYS[self._name]
        given = [key for key in spec if key != "distribution"]
        if not set(required) <= set(given) <= {*required, *optional}:
            raise InputError(
                f'"{self._name}" takes {", ".join(required)}'
                + (f" and optionally {', '.join(optional)}" if optional else "")
                + f", but was given {', '.join(given) or 'nothing'}."
            )

    def numbers(self, parameter: Number) -> Callable[[slice], Floats]:
        if self._name == "choice":
            options = self.options()
            values = parameter.parse(options.values)
            return lambda part: values[options.codes(part)]
        quantile = self._quantile(parameter.unit)
        # Draws stop at odds a thousand times rarer than one case, so the ends can be checked now.
        edge = 1e-3 / self.size
        ends = quantile(np.array([edge, 1 - edge]))
        if (wrong := parameter.outside(ends)).any():
            raise InputError(
                f"draws reach {ends[wrong][0]:g}, but the value must be {parameter.allowed()}. "
                "Set low or high to cut the distribution off."
            )
        return lambda part: quantile(np.clip(self._draws(positions(part)), edge, 1 - edge))

    def options(self) -> Options:
        values = self._spec.get("values")
        if not isinstance(values, list) or not values:
            raise InputError(
                'give { distribution = "choice", values = [...] }, with a value or more.'
            )
        weights = Number("1", "", at_least=0).parse(self._spec.get("weights", [1] * len(values)))
        if len(weights) != len(values) or not weights.any():
            raise InputError("give one weight for each value, and not all zero.")
        edges = np.cumsum(weights)[:-1] / weights.sum()
        labels = [label_of(value) for value in values]
        if self.parts.name is None:
            values, labels, _ = Listed("sample", self.path, values).options()
        return Options(
            values, labels, lambda part: np.searchsorted(edges, self._draws(positions(part)))
        )

    def _quantile(self, unit: str) -> Callable[[Floats], Floats]:
        spec, logged = self._spec, self._name in ("log_uniform", "log_normal", "pareto")
        sizes = {k: to_si(spec[k], unit) for k in ("low", "high", "mean", "median") if k in spec}
        if sizes.get("low", -np.inf) >= sizes.get("high", np.inf):
            raise InputError("low must be less than high.")
        if logged:
            if min(sizes.values()) <= 0:
                raise InputError(f'"{self._name}" needs {", ".join(sizes)} above zero.')
            sizes = {key: np.log(size) for key, size in sizes.items()}
        low, high = sizes.get("low", -np.inf), sizes.get("high", np.inf)
        if self._name == "pareto":
            alpha = _POSITIVE.one(spec["alpha"])
            return lambda u: np.exp(low - np.log1p(u * np.expm1(-alpha * (high - low))) / alpha)
        back = np.exp if logged else np.positive
        if self._name.endswith("uniform"):
            return lambda u: back(low + (high - low) * u)
        centre = sizes["median" if logged else "mean"]
        spread = (
            _POSITIVE.one(spec["sigma"]) if logged else Number(unit, "", above=0).one(spec["std"])
        )
        first, last = scipy.special.ndtr((np.array([low, high]) - centre) / spread)
        if last - first < 1e-9:
            raise InputError("low and high leave out nearly all of the distribution. Widen them.")
        return lambda u: back(centre + spread * scipy.special.ndtri(first + (last - first) * u))


def read_sample(section: Table, problems: Problems) -> list[VariedValues]:
    entries = dict(by_path(section))
    paths = {key: spec for key, spec in entries.items() if "." in key or isinstance(spec, dict)}
    settings = {"seed": 0, "method": "sobol"} | {k: entries[k] for k in entries.keys() - paths}
    if isinstance(settings["method"], str):
        method = settings["method"].lower().replace("-", "_").replace(" ", "_")
        settings["method"] = "latin_hypercube" if method == "lhs" else method
    chosen: dict[str, Any] = {"count": 1, "seed": 0, "method": "random"}
    with problems.catch():
        chosen |= read_settings("sample", settings, _SETTINGS)
    if "count" not in settings:
        problems.add("sample.count is missing. Give the number of cases to draw.")
    if not paths:
        problems.add(
            '[sample] draws nothing. Add a line such as "wave.height" = { distribution = ... }.'
        )
    drawn: list[VariedValues] = []
    for dimension, (path, spec) in enumerate(paths.items()):
        draws = partial(uniform, chosen["method"], chosen["seed"], dimension, count=chosen["count"])
        with problems.catch(f'sample."{path}": '):
            drawn.append(Drawn(path, spec, chosen["count"], draws))
    return drawn
