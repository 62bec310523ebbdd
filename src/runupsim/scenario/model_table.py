"""A model's table in a scenario, what varies in it, and the models built from those."""

import glob
from collections.abc import Iterable
from pathlib import Path
from types import MappingProxyType
from typing import Any

from ..core.errors import InputError, Problems, suggest
from ..core.models.model import Model
from ..core.models.parameters import File, Number, Parameter, Point
from .cases import ModelOptions, VariedParameter
from .document import Scenario, Table
from .registry import registry
from .varied.grid import Listed, VariedValues


class ModelTable:
    def __init__(self, scenario: Scenario, role: str, keys: Table, prefix: str) -> None:
        self.scenario, self.role, self.keys = scenario, role, dict(keys)
        self.prefix = prefix
        """The dotted path of the table, with its position if there are several."""
        self.pinned: Table = {}
        self.varied: list[VariedParameter] = []
        self.classes: list[type[Model]] = []
        self.models: dict[tuple[int, ...], Model | None] = {}
        """The models built so far, by the codes of `choices`."""

    @property
    def choices(self) -> list[VariedParameter]:
        return [each for each in self.varied if each.options]

    def find_classes(self, names: Iterable[Any], problems: Problems) -> None:
        """Look up the models that the table, or what varies in it, names."""
        names = [self.pinned["model"]] if "model" in self.pinned else [*names]
        if "model" in self.keys and "model" not in self.pinned:
            names.append(self.keys["model"])
        for name in names:
            with problems.catch(f"{self.prefix}.model: "):
                found = registry().find(self.role, name)
                if found not in self.classes:
                    self.classes.append(found)
        if not names and (self.keys or self.pinned or self.role in ("wave", "coast")):
            known = ", ".join(model.name for model in registry().models(self.role))
            problems.add(
                f"{self.prefix}.model is missing. Under [{self.role}], name one of: {known}."
            )

    def parameter(self, name: str) -> Parameter[Any] | None:
        """The declaration of a parameter, in the first of the table's models that has it."""
        found = [cls.parameters()[name] for cls in self.classes if name in cls.parameters()]
        if len({(type(parameter), parameter.unit) for parameter in found}) > 1:
            raise InputError(f"{name} differs in kind between the models. Use labelled tables.")
        return found[0] if found else None

    def bind(self, given: VariedValues) -> None:
        """Vary one of the table's parameters, its model, or the whole of it."""
        name, part = given.parts.name, given.parts.part
        parameter = None if name in (None, "model") else self.parameter(str(name))
        if parameter is None and name not in (None, "model"):
            raise InputError(self.classes[0].unknown(str(name)))
        if part and isinstance(parameter, Point) and part not in (*parameter.parts, "1", "2"):
            raise InputError(f"{name} has no part {part}. {suggest(part, parameter.parts)}")
        for other in self.varied:
            if other.given.parts[2:] == (name, part):
                raise InputError(f"it is also set by {other.given.key}. Remove one of them.")
        if isinstance(parameter, Number) and not part:
            self.varied.append(VariedParameter(given, parameter, numbers=given.numbers(parameter)))
        else:
            self.varied.append(VariedParameter(given, parameter, options=given.options()))

    def overruled(self, name: str | None) -> bool:
        """Whether an override fixes this parameter, or one that excludes it."""
        return any(name in _excluded(cls, key) for cls in self.classes for key in self.pinned)

    def bind_members(self) -> None:
        """Make an axis of a list or glob of files, or of the members of one file."""
        varied = {each.given.parts.name for each in self.varied}
        fixed = {k: v for k, v in (self.keys | self.pinned).items() if k not in varied}
        for name, raw in fixed.items():
            if isinstance(self.parameter(name), File) and (files := self._files(name, raw)):
                self.bind(Listed(self.role, f"{self.prefix}.{name}", files))
        if len(self.classes) == 1 and not self.choices:
            cls = self.classes[0]
            for name, members in cls.members(self._keywords(cls, ())).items():
                self.bind(Listed(self.role, f"{self.prefix}.{name}", members))

    def build(self, codes: tuple[int, ...]) -> None:
        """Make the model for one option of each of `choices`; None if the table is left empty."""
        name = None
        for layer in (self.keys, *self._layers(codes)):
            name = layer.get("model", name)
        if name is None and self.role in ("wave", "coast"):
            raise InputError(f"{self.prefix}.model is missing. Name it in each labelled table.")
        cls = None if name is None else registry().find(self.role, name)
        self.models[codes] = None if cls is None else cls(**self._keywords(cls, codes))

    def built(self) -> ModelOptions:
        return ModelOptions(self.role, tuple(self.varied), MappingProxyType(self.models))

    def _layers(self, codes: tuple[int, ...]) -> list[Table]:
        """What overrides the table: a labelled table, then what varies, then the overrides."""
        labelled: Table = {}
        varied: Table = {}
        for each, code in zip(self.choices, codes, strict=False):
            assert each.options
            name, value = each.given.parts.name, each.options.values[code]
            if name is None:
                labelled = value
            elif (part := each.given.parts.part) is None:
                varied[name] = value
            else:
                whole = varied.get(name, self.keys.get(name))
                varied[name] = with_part(each.parameter, whole, part, value)
        for each in self.varied:
            if each.numbers:
                varied[str(each.given.parts.name)] = each.numbers(slice(0, 1))[0]
        return [labelled, varied, self.pinned]

    def _keywords(self, cls: type[Model], codes: tuple[int, ...]) -> Table:
        layers = self._layers(codes)
        given: Table = {}
        for layer in (self.keys, *layers):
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
