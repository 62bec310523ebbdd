"""[sample]: cases drawn from distributions."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import scipy

from ...core.errors import InputError, Problems, suggest
from ...core.models.parameters import Choice, Integer, Number
from ...core.units import shown, to_si
from ...numerics.arrays import Floats, Ints
from ...numerics.draws import uniform
from ..document import Scenario, by_path, read_settings
from .grid import CASE, MOST_CASES, Listed, Options, VariedValues, label_of, positions
from .seismicity import GutenbergRichter
from .tides import TideRecord

_SETTINGS: dict[str, Any] = {
    "count": Integer("", at_least=1, at_most=MOST_CASES),
    "seed": Integer("", at_least=0, at_most=2**63 - 1),
    "method": Choice(("sobol", "latin_hypercube", "random"), ""),
    "only": Integer("", at_least=0, at_most=MOST_CASES - 1),
}
# Each distribution's required keys, then its optional ones.
_KEYS = {
    "uniform": (("low", "high"), ()),
    "log_uniform": (("low", "high"), ()),
    "normal": (("mean", "std"), ("low", "high")),
    "log_normal": (("median", "sigma"), ("low", "high")),
    "pareto": (("low", "high", "alpha"), ()),
    "choice": (("values",), ("weights", "rates")),
    "gutenberg_richter": (("low", "high", "b"), ()),
    "record": ((), tuple(TideRecord.parameters())),
}
_SPELLINGS = {
    "loguniform": "log_uniform",
    "lognormal": "log_normal",
    "truncated_pareto": "pareto",
    "weighted_choice": "choice",
}
_POSITIVE = Number("1", "", above=0)


class Drawn(VariedValues):
    """`cases` are those that are run, of a sample of `count`."""

    law: GutenbergRichter | None = None
    tide: TideRecord | None = None
    rates: Floats | None = None
    """Each value's yearly rate, if the choice is among faults."""

    def __init__(
        self, path: str, spec: Any, cases: range, count: int, draws: Callable[[Ints], Floats]
    ) -> None:
        super().__init__("sample", path, len(cases), CASE)
        self._count, self._first, self._uniform = count, cases.start, draws
        if not isinstance(spec, dict) or "distribution" not in spec:
            raise InputError(
                'give a distribution, as { distribution = "uniform", low = 1, high = 2 }.'
            )
        name = str(spec["distribution"]).lower().replace("-", "_").replace(" ", "_")
        self._name, self._spec = _SPELLINGS.get(name, name), spec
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
        if "rates" in spec:
            self.rates = Number("year-1", "", above=0).parse(spec["rates"])
            if "weights" in spec or len(self.rates) != len(self.options().values):
                raise InputError("give one rate for each value, and no weights.")

    def prepare(self, scenario: Scenario, faults: "Drawn | None") -> None:
        """Read what depends on a file, or on the sample's choice among faults."""
        if self._name == "record":
            given = {key: raw for key, raw in self._spec.items() if key != "distribution"}
            self.tide = TideRecord(**given | {"file": scenario.resolve(given.get("file"))})
        elif self._name == "gutenberg_richter":
            options = faults.options() if faults else Options([0], [0], lambda p: 0 * positions(p))
            self.law = GutenbergRichter(self._spec, len(options.values), options.codes)

    def weights(self, part: slice) -> Floats:
        """How much likelier each case is than its draw, with a column a branch."""
        if self.rates is not None:
            return np.asarray(self.rates[self.options().codes(part), None] / self.rates.mean())
        return self.law.event_weights(self._draws(part), part) if self.law else np.ones((1, 1))

    def numbers(self, parameter: Number) -> Callable[[slice], Floats]:
        if self._name == "choice":
            options = self.options()
            values = parameter.parse(options.values)
            return lambda part: values[options.codes(part)]
        if law := self.law:
            parameter.parse([law.low.min(), law.high.max()])
            return lambda part: law.magnitudes(self._draws(part), part)
        if self.tide and parameter.unit != "m":
            raise InputError('"record" gives water levels. Use it for coast.water_level.')
        quantile = self.tide.quantile if self.tide else self._quantile(parameter.unit)
        # Draws stop at odds a thousand times rarer than one case, so the ends can be checked now.
        edge = 1e-3 / self._count
        ends = quantile(np.array([edge, 1 - edge]))
        if (wrong := parameter.outside(ends)).any():
            raise InputError(
                f"draws reach {ends[wrong][0]:g}, but the value must be {parameter.allowed()}. "
                "Set low or high to cut the distribution off."
            )
        return lambda part: quantile(np.clip(self._draws(part), edge, 1 - edge))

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
        return Options(values, labels, lambda part: np.searchsorted(edges, self._draws(part)))

    def _draws(self, part: slice) -> Floats:
        return self._uniform(positions(part) + self._first)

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


class Sample(NamedTuple):
    drawn: list[Drawn]
    cases: range
    seed: int


def read_sample(scenario: Scenario, problems: Problems) -> Sample:
    entries = dict(by_path(scenario.section("sample")))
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
    count, drawn = chosen["count"], []
    cases = range(chosen["only"], chosen["only"] + 1) if "only" in chosen else range(count)
    if cases.start >= count:
        problems.add(
            f"sample.only: the cases are numbered from 0 to {count - 1}. Give one of them."
        )
    for dimension, (path, spec) in enumerate(paths.items()):
        draws = partial(uniform, chosen["method"], chosen["seed"], dimension, count=count)
        with problems.catch(f'sample."{path}": '):
            drawn.append(Drawn(path, spec, cases, count, draws))
    faults, prepared = [each for each in drawn if each.rates is not None], []
    for each in drawn:
        with problems.catch(f"{each.key}: "):
            each.prepare(scenario, next(iter(faults), None))
            prepared.append(each)
    if len(faults) > 1 or sum(each.law is not None for each in drawn) > 1:
        problems.add('[sample] takes one choice with rates, and one "gutenberg_richter", at most.')
    return Sample(prepared, cases, chosen["seed"])
