"""What varies along a study's dimensions. Values are made a slice at a time, never all at once."""

import os
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ...core.errors import InputError
from ...core.models.parameters import Choice, Integer, Number
from ...core.units import shown
from ...numerics.arrays import Array, Floats, Ints
from ..document import DottedPath, as_toml, read_settings

MOST_CASES = 100_000_000
MOST_OPTIONS = 200_000
CASE = "case"


class Options(NamedTuple):
    """The distinct values of a setting that is no plain number, and which one each position has."""

    values: list[Any]
    labels: list[Any]
    codes: Callable[[slice], Ints]


class VariedValues:
    """The values of one dotted path along one dimension."""

    def __init__(self, section: str, path: str, size: int, dim: str | None = None) -> None:
        self.path, self.size = path, size
        self.key = f'{section}."{path}"'
        self.parts = DottedPath.of(path)
        self.variable = path.replace(".", "_")
        self.dim = dim or self.variable

    def numbers(self, parameter: Number) -> Callable[[slice], Floats]:
        """Check the values against a numeric parameter, and return their maker."""
        raise NotImplementedError

    def options(self) -> Options:
        raise NotImplementedError


def positions(part: slice) -> Ints:
    return np.arange(part.start, part.stop)


def label_of(value: Any) -> Any:
    """How a value is shown in the result."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value if isinstance(value, str) or type(value) is int else as_toml(value)


class Listed(VariedValues):
    """An axis given as a list of values, or of labelled tables."""

    def __init__(
        self, section: str, path: str, values: list[Any], labels: list[str] | None = None
    ) -> None:
        super().__init__(section, path, len(values))
        if not values:
            raise InputError("the axis is empty. Give at least one value, or remove it.")
        self._values, self._labels = values, labels

    def numbers(self, parameter: Number) -> Callable[[slice], Floats]:
        values = parameter.parse(self._values)
        _all_distinct(values)
        return values.__getitem__

    def options(self) -> Options:
        values, labels = self._values, self._labels or [label_of(v) for v in self._values]
        if self.parts.name is None:
            if not all(isinstance(table, dict) for table in values):
                raise InputError(
                    'give a list of tables, as [{ label = "low", model = "sine", ... }], '
                    f'or name a parameter, as "{self.path}.model".'
                )
            labels = [str(t.get("label", t.get("model", i + 1))) for i, t in enumerate(values)]
            values = [{k: v for k, v in table.items() if k != "label"} for table in values]
        _all_distinct(np.array([str(label) for label in labels]))
        return Options(values, labels, positions)


class Range:
    """Values given as { from, to, count, spacing }."""

    def __init__(self, spec: dict[str, Any]) -> None:
        declared: dict[str, Any] = {
            "count": Integer("", at_least=1, at_most=MOST_CASES),
            "spacing": Choice(("linear", "log"), ""),
        }
        settings = read_settings("range", spec, declared, ("from", "to"))
        if not {"from", "to", "count"} <= spec.keys():
            raise InputError(
                "a range needs from, to and count, as { from = 1, to = 5, count = 9 }."
            )
        self._ends, self.count = (spec["from"], spec["to"]), settings["count"]
        self._log = settings.get("spacing") == "log"

    def maker(self, parameter: Number) -> Callable[[slice], Floats]:
        first, last = (parameter.one(end) for end in self._ends)
        if self._log and first * last <= 0:
            raise InputError('a "log" range cannot touch or cross zero. Move its ends.')
        if (first == last) != (self.count == 1):
            raise InputError("from and to must differ, unless count is 1; then they must be equal.")

        def values(part: slice) -> Floats:
            share = positions(part) / max(self.count - 1, 1)
            inner = first * (last / first) ** share if self._log else first + (last - first) * share
            return np.where(share == 1, last, inner)

        return values


class Ranged(VariedValues):
    """An axis given as a range."""

    def __init__(self, path: str, spec: dict[str, Any]) -> None:
        self._range = Range(spec)
        super().__init__("grid", path, self._range.count)

    def numbers(self, parameter: Number) -> Callable[[slice], Floats]:
        return self._range.maker(parameter)

    def options(self) -> Options:
        raise InputError("a range does not fit this setting. Give a list of values.")


def grid_axis(path: str, spec: Any) -> VariedValues:
    if isinstance(spec, dict):
        return Ranged(path, spec)
    if not isinstance(spec, list):
        raise InputError(
            f"{shown(spec)} is not an axis. Give a list, or {{ from = 1, to = 5, count = 9 }}."
        )
    return Listed("grid", path, spec)


def _all_distinct(values: Array) -> None:
    unique, counts = np.unique(values, return_counts=True)
    if counts.max() > 1:
        raise InputError(
            f"{shown(unique[counts.argmax()].item())} stands twice. "
            "Give each value, or each table's label, once."
        )


class Numbered(VariedValues):
    """Each case's own number, from which a random wave draws."""

    def __init__(self, path: str, cases: range) -> None:
        super().__init__("sample", path, len(cases), CASE)
        self._first = cases.start

    def numbers(self, parameter: Number) -> Callable[[slice], Floats]:
        return lambda part: (positions(part) + self._first).astype(np.float64)
