"""One model's place in the chain: its table, what varies in it, and the models built from those."""

import glob
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..core.errors import InputError, Problems, suggest
from ..core.models.model import Model
from ..core.models.parameters import File, Number, Parameter, Point
from ..numerics.arrays import Array, Floats, Ints
from .registry import registry
from .scenario import Scenario, Table
from .sources import Listed, Options, Source
from .variables import Variable, described


@dataclass(frozen=True, eq=False)
class Setting:
    """A source bound to what it sets: numbers for a `Number`, options for anything else."""

    source: Source
    parameter: Parameter[Any] | None
    numbers: Callable[[slice], Floats] | None = None
    options: Options | None = None

    def values(self, part: slice) -> Array:
        """The numbers, or the codes of the options."""
        maker: Any = self.options.codes if self.options else self.numbers
        return np.asarray(maker(part))

    def variable(self) -> Variable:
        source, parameter = self.source, self.parameter
        meaning = f"{source.address.role}: {parameter.meaning if parameter else 'model'}"
        values, unit = self.values, parameter.unit if parameter else ""
        if self.options:
            numeric = len({type(label) for label in self.options.labels} - {int, float}) == 0
            labels = np.array(self.options.labels if numeric else [*map(str, self.options.labels)])
            values, unit = (lambda part: labels[self.values(part)]), unit if numeric else ""
        attrs = described(meaning, unit) | {"scenario_key": source.path}
        name = source.variable
        if isinstance(parameter, Point) and source.dim != name and name[-1] in "12":
            name = name[:-1] + parameter.parts[int(name[-1]) - 1]
        return Variable(name, (source.dim,), (source.size,), values, attrs)


class Slot:
    def __init__(self, scenario: Scenario, role: str, table: Table, prefix: str) -> None:
        self.scenario, self.role, self.table = scenario, role, dict(table)
        self.prefix = prefix
        """The dotted path of the table, with its position if there are several."""
        self.pinned: Table = {}
        self.settings: list[Setting] = []
        self.classes: list[type[Model]] = []
        self.models: dict[tuple[int, ...], Model | None] = {}
        """The models built so far, by the codes of `choices`."""

    @property
    def choices(self) -> list[Setting]:
        return [setting for setting in self.settings if setting.options]

    def find_classes(self, names: Iterable[Any], problems: Problems) -> None:
        """Look up the models that the table, or what varies in it, names."""
        names = [self.pinned["model"]] if "model" in self.pinned else [*names]
        if "model" in self.table and "model" not in self.pinned:
            names.append(self.table["model"])
        for name in names:
            with problems.catch(f"{self.prefix}.model: "):
                found = registry().find(self.role, name)
                if found not in self.classes:
                    self.classes.append(found)
        if not names and (self.table or self.pinned or self.role in ("wave", "coast")):
            known = ", ".join(model.name for model in registry().models(self.role))
            problems.add(
                f"{self.prefix}.model is missing. Under [{self.role}], name one of: {known}."
            )

    def parameter(self, name: str) -> Parameter[Any] | None:
        """The declaration of a parameter, in the first of the slot's models that has it."""
        found = [cls.parameters()[name] for cls in self.classes if name in cls.parameters()]
        if len({(type(parameter), parameter.unit) for parameter in found}) > 1:
            raise InputError(f"{name} differs in kind between the models. Use labelled tables.")
        return found[0] if found else None

    def bind(self, source: Source) -> None:
        """Let a source vary one of the slot's parameters, its model, or its whole table."""
        name, part = source.address.name, source.address.part
        parameter = None if name in (None, "model") else self.parameter(str(name))
        if parameter is None and name not in (None, "model"):
            raise InputError(self.classes[0].unknown(str(name)))
        if part and isinstance(parameter, Point) and part not in (*parameter.parts, "1", "2"):
            raise InputError(f"{name} has no part {part}. {suggest(part, parameter.parts)}")
        for other in self.settings:
            if other.source.address[2:] == (name, part):
                raise InputError(f"it is also set by {other.source.key}. Remove one of them.")
        if isinstance(parameter, Number) and not part:
            self.settings.append(Setting(source, parameter, numbers=source.numbers(parameter)))
        else:
            self.settings.append(Setting(source, parameter, options=source.options()))

    def overruled(self, name: str | None) -> bool:
        """Whether an override fixes this parameter, or one that excludes it."""
        return any(name in _excluded(cls, key) for cls in self.classes for key in self.pinned)

    def bind_members(self) -> None:
        """Make an axis of a list or glob of files, or of the members of one file."""
        varied = {setting.source.address.name for setting in self.settings}
        fixed = {k: v for k, v in (self.table | self.pinned).items() if k not in varied}
        for name, raw in fixed.items():
            if isinstance(self.parameter(name), File) and (files := self._files(name, raw)):
                self.bind(Listed(self.role, f"{self.prefix}.{name}", files))
        if len(self.classes) == 1 and not self.choices:
            cls = self.classes[0]
            for name, members in cls.members(self._keywords(cls, ())).items():
                self.bind(Listed(self.role, f"{self.prefix}.{name}", members))

    def build(self, codes: tuple[int, ...]) -> Model | None:
        """The model for one option of each of `choices`; None if the slot is left empty."""
        if codes not in self.models:
            name = None
            for layer in (self.table, *self._layers(codes)):
                name = layer.get("model", name)
            if name is None and self.role in ("wave", "coast"):
                raise InputError(f"{self.prefix}.model is missing. Name it in each labelled table.")
            cls = None if name is None else registry().find(self.role, name)
            self.models[codes] = None if cls is None else cls(**self._keywords(cls, codes))
        return self.models[codes]

    def for_cases(self, values: Mapping[Setting, Array], rows: Ints) -> Any:
        """The model for cases that share their options, holding each one's numbers."""
        model = self.build(tuple(int(values[choice][rows[0]]) for choice in self.choices))
        if model is None:
            return None
        numbers = {str(s.source.address.name): values[s][rows] for s in self.settings if s.numbers}
        return model.vary(len(rows), numbers)

    def _layers(self, codes: tuple[int, ...]) -> list[Table]:
        """What overrides the table: a labelled table, then what varies, then the overrides."""
        labelled: Table = {}
        varied: Table = {}
        for setting, code in zip(self.choices, codes, strict=False):
            assert setting.options
            name, value = setting.source.address.name, setting.options.values[code]
            if name is None:
                labelled = value
            elif (part := setting.source.address.part) is None:
                varied[name] = value
            else:
                whole = varied.get(name, self.table.get(name))
                varied[name] = with_part(setting.parameter, whole, part, value)
        for setting in self.settings:
            if setting.numbers:
                varied[str(setting.source.address.name)] = setting.numbers(slice(0, 1))[0]
        return [labelled, varied, self.pinned]

    def _keywords(self, cls: type[Model], codes: tuple[int, ...]) -> Table:
        layers = self._layers(codes)
        given: Table = {}
        for layer in (self.table, *layers):
            for name in layer:
                for excluded in _excluded(cls, name):
                    given.pop(excluded, None)
            # Where models are compared, a shared key applies to those that have it.
            given |= {
                name: raw
                for name, raw in layer.items()
                if name in cls.parameters() or layer is layers[0] or not self._known(name)
            }
        given.pop("model", None)
        for name, parameter in cls.parameters().items():
            if isinstance(parameter, File) and name in given:
                given[name] = self.scenario.resolve(given[name])
            elif isinstance(parameter, Number) and isinstance(given.get(name), list):
                given[name] = _NotOne(self.prefix, name)
        return given

    def _known(self, name: str) -> bool:
        return any(name in cls.parameters() for cls in self.classes)

    def _files(self, name: str, raw: Any) -> list[Any]:
        """The files that a list or glob names, as relative as it is; none for a plain path."""
        files = []
        for item in raw if isinstance(raw, list) else [raw]:
            path = self.scenario.resolve(item)
            if not isinstance(path, Path) or not set("*?[") & set(item) or path.exists():
                files.append(item)
                continue
            matches = glob.glob(item, root_dir=self.scenario.folder, recursive=True)  # noqa: PTH207
            if not matches:
                raise InputError(
                    f'{self.prefix}.{name}: no file matches "{item}". '
                    "Paths are relative to the scenario file."
                )
            files += sorted(matches)
        return [] if files == [raw] else files


class _NotOne:
    """Stands in for a list where one number belongs, so that the error says where lists go."""

    def __init__(self, prefix: str, name: str) -> None:
        self._text = f'a list (put it under [grid] as "{prefix}.{name}")'

    def __str__(self) -> str:
        return self._text


def with_part(parameter: Parameter[Any] | None, whole: Any, part: str, value: Any) -> Any:
    """A point or a table, with one part replaced."""
    if isinstance(parameter, Point) and part in (*parameter.parts, "1", "2"):
        pair = list(whole) if isinstance(whole, list) and len(whole) == 2 else ["(missing)"] * 2
        pair[part in (parameter.parts[1], "2")] = value
        return pair
    return (whole if isinstance(whole, dict) else {}) | {part: value}


def _excluded(cls: type[Model], name: str) -> set[str]:
    """The parameters that giving this one displaces, itself among them."""
    return {name}.union(*(names for names in cls.one_of if name in names))
