"""The cases of a study: its dimensions, and the chain of models for any block of them."""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.chain import Chain
from ..core.models.model import Model
from ..core.models.parameters import Parameter, Point
from ..core.outputs import Request
from ..core.variables import Variable, described
from ..numerics.arrays import Array, Floats, Ints, groups
from .pairing import assemble
from .registry import ROLES
from .varied.grid import CASE, Options, VariedValues
from .varied.sample import Drawn
from .varied.seismicity import weight_variable


@dataclass(frozen=True, eq=False)
class VariedParameter:
    """A parameter that differs between cases: numbers for a `Number`, else options."""

    given: VariedValues
    parameter: Parameter[Any] | None
    numbers: Callable[[slice], Floats] | None = None
    options: Options | None = None

    def values(self, part: slice) -> Array:
        """The numbers, or the codes of the options."""
        maker: Any = self.options.codes if self.options else self.numbers
        return np.asarray(maker(part))

    def variable(self) -> Variable:
        given, parameter = self.given, self.parameter
        meaning = f"{given.parts.role}: {parameter.meaning if parameter else 'model'}"
        values, unit = self.values, parameter.unit if parameter else ""
        if self.options:
            numeric = len({type(label) for label in self.options.labels} - {int, float}) == 0
            labels = np.array(self.options.labels if numeric else [*map(str, self.options.labels)])
            values, unit = (lambda part: labels[self.values(part)]), unit if numeric else ""
        attrs = described(meaning, unit) | {"scenario_key": given.path}
        name = given.variable
        if isinstance(parameter, Point) and given.dim != name and name[-1] in "12":
            name = name[:-1] + parameter.parts[int(name[-1]) - 1]
        return Variable(name, (given.dim,), (given.size,), values, attrs)


Values = Mapping[VariedParameter, Array]


@dataclass(frozen=True, eq=False)
class ModelOptions:
    """The models that one table gives, by the codes of its varied options. Their files are read."""

    role: str
    varied: tuple[VariedParameter, ...]
    models: Mapping[tuple[int, ...], Model | None]

    def notes(self, names: Variable | None) -> list[str]:
        """The models' notes. A warning that is not for all of them says whose it is, by the
        `names` of the cases if there are any."""
        built = {codes: model for codes, model in self.models.items() if model is not None}
        counts = Counter(note for model in built.values() for note in set(model.notes))
        found: list[str] = []
        for codes, model in built.items():
            for note in model.notes:
                own = counts[note] < len(built) and note.startswith("warning: ")
                whose = f"{self._label(codes, names)}: " if own else ""
                found.append(note.replace("warning: ", f"warning: {whose}", 1))
        return found

    def _label(self, codes: tuple[int, ...], names: Variable | None) -> str:
        pairs = list(zip((v for v in self.varied if v.options), codes, strict=True))
        rows = [
            v.values(slice(0, v.given.size)) == code
            for v, code in pairs
            if names and v.given.dim == CASE
        ]
        words = [str(names.whole()[np.argmax(np.all(rows, axis=0))])] if names and rows else []
        others = (
            v.options.labels[code]
            for v, code in pairs
            if v.options and not (rows and v.given.dim == CASE)
        )
        return ", ".join([*words, *map(str, others)])

    def for_cases(self, values: Values, rows: Ints) -> Any:
        """The model, if any, for cases that share their options, holding each one's numbers."""
        model = self.models[tuple(int(values[v][rows[0]]) for v in self.varied if v.options)]
        numbers = {str(v.given.parts.name): values[v][rows] for v in self.varied if v.numbers}
        return None if model is None else model.vary(len(rows), numbers)


@dataclass(frozen=True, eq=False)
class Cases:
    sizes: Mapping[str, int]
    gravity: float
    tables: tuple[ModelOptions, ...]
    examples: tuple[Chain, ...] = ()
    """A chain for each combination of models."""

    @property
    def count(self) -> int:
        return math.prod(self.sizes.values())

    @property
    def varied(self) -> list[VariedParameter]:
        return [each for table in self.tables for each in table.varied]

    @property
    def drawn(self) -> list[Drawn]:
        return [each.given for each in self.varied if isinstance(each.given, Drawn)]

    def weight_variables(self) -> list[Variable]:
        """Each case's weight and then any branches, if the cases are not equally likely."""
        weighted = [each for each in self.drawn if each.law or each.rates is not None]
        if not weighted:
            return []

        def weights(part: slice) -> Floats:
            return np.asarray(math.prod(each.weights(part) for each in weighted))

        branches = [variable for each in weighted if each.law for variable in each.law.variables()]
        return [weight_variable(weights, weighted[0].size), *branches]

    @property
    def models(self) -> list[Model]:
        """Every model built from the scenario, and those added by default."""
        built = [m for table in self.tables for m in table.models.values() if m is not None]
        defaults = {type(m): m for chain in self.examples for m in chain.models}
        named = set(map(type, built))
        return built + [model for cls, model in defaults.items() if cls not in named]

    @property
    def classes(self) -> list[type[Model]]:
        return list(dict.fromkeys(map(type, self.models)))

    def chains(self, block: tuple[slice, ...], request: Request) -> list[tuple[Ints, Chain]]:
        """The cases of a box, flattened, in groups that share all but their numbers."""
        shape = [part.stop - part.start for part in block]
        values = {}
        for each in self.varied:
            axis = list(self.sizes).index(each.given.dim)
            along = each.values(block[axis]).reshape(-1, *[1] * (len(block) - axis - 1))
            values[each] = np.broadcast_to(along, shape).ravel()
        return self._grouped(values, math.prod(shape), request)

    def scattered(self, count: int) -> list[Chain]:
        """Some cases from all over the study, the same each time."""
        chosen = np.random.default_rng(0).integers(
            [*self.sizes.values()], size=(count, len(self.sizes))
        )
        along = dict(zip(self.sizes, chosen.T.tolist(), strict=True))
        values = {
            each: np.concatenate([each.values(slice(i, i + 1)) for i in along[each.given.dim]])
            for each in self.varied
        }
        return [chain for _, chain in self._grouped(values, count, Request())]

    def _grouped(self, values: Values, count: int, request: Request) -> list[tuple[Ints, Chain]]:
        codes = [values[each] for each in values if each.options]
        keys = np.column_stack(codes) if codes else np.zeros(count)
        return [(rows, self.chain(values, rows, request)) for rows in groups(keys)]

    def chain(self, values: Values, rows: Ints, request: Request) -> Chain:
        built = [(table.role, table.for_cases(values, rows)) for table in self.tables]
        waves, coasts, propagators, shorelines = (
            [model for kind, model in built if kind == role and model is not None] for role in ROLES
        )
        shoreline = shorelines[0] if shorelines else None
        return assemble(waves, coasts[0], propagators, shoreline, self.gravity, request).sized()
