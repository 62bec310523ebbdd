"""The scenario as written: reading it, overriding values, and addressing them by dotted paths."""

import json
import os
import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..core.errors import InputError, Problems, suggest
from ..core.models.parameters import Parameter
from ..core.units import shown
from ..readers.arrays import as_columns
from ..readers.text import read_text
from .registry import ROLES

Table = dict[str, Any]
ScenarioLike = str | os.PathLike[str] | Mapping[str, Any]

SECTIONS = ("grid", "cases", "sample", "hazard", "find", "survey", "output")
_LISTS = ("wave", "propagator")
# A scenario needs 6 levels. The TOML parser's memory goes as the square of a key's parts.
_DEEPEST = 16
_TOO_DEEP = f"keys, tables or lists nest over {_DEEPEST} deep. No scenario needs that: remove them."
_QUOTED = re.compile(  # strings and comments; one left open runs to the end
    r'''(?s)"""(?:[^\\]|\\.?)*?(?:"{3,5}|\Z)|"(?:[^"\\\n]|\\.)*+"?|#[^\n]*|'''
    r"'''.*?(?:'{3,5}|\Z)|'[^'\n]*+'?"
)
_DEEP_KEY = re.compile(rf"(?:\.[ \t]*+[\w-]++[ \t]*+){{{_DEEPEST}}}")


class DottedPath(NamedTuple):
    """A dotted path taken apart, as role.position.name.part."""

    role: str
    position: int | None
    name: str | None
    part: str | None = None

    @classmethod
    def of(cls, path: str) -> "DottedPath":
        role, *rest = path.split(".")
        if role not in ROLES:
            raise InputError(
                f"{shown(path)} does not start with a model's table. {suggest(role, ROLES)} "
                'Write a dotted path such as "wave.height".'
            )
        position = int(rest.pop(0)) if rest and rest[0].isdecimal() else None
        return cls(role, position, rest[0] if rest else None, ".".join(rest[1:]) or None)


@dataclass
class Scenario:
    name: str
    """What messages call it."""
    folder: Path
    text: str
    data: Table
    overrides: dict[str, Any] = field(default_factory=dict)
    """The values set over the text's, by dotted path."""

    def tables(self, role: str) -> list[Table]:
        """The tables of one role, in order."""
        found = self.data.get(role, [])
        return found if isinstance(found, list) else [found]

    def section(self, name: str) -> Table:
        section: Table = self.data.get(name, {})
        return section

    def resolve(self, path: object) -> Any:
        """A path as written, made absolute."""
        if not isinstance(path, str | os.PathLike):
            return path
        return self.folder / os.path.expanduser(path)  # noqa: PTH111 - keeps a name such as ~x

    def relative(self, path: Path) -> str:
        inside = path.is_relative_to(self.folder)
        return (path.relative_to(self.folder) if inside else path).as_posix()


def load(source: ScenarioLike, overrides: Mapping[str, Any] | None, problems: Problems) -> Scenario:
    """Read a scenario. Whatever is out of shape goes to `problems` and is left out."""
    if not isinstance(overrides, Mapping | None):
        raise InputError('overrides must map dotted paths to values, as {"wave.height": 0.02}.')
    if isinstance(source, Mapping):
        data = plain(source)
        text = "".join(f"{json.dumps(key)} = {as_toml(value)}\n" for key, value in data.items())
        scenario = Scenario("scenario", Path.cwd(), text, data)
    elif isinstance(source, str | os.PathLike):
        scenario = _read(Path(source))
    else:
        raise InputError(f"{shown(source)} is no scenario. Give a TOML file's path, or a dict.")
    for key, value in list(scenario.data.items()):
        complaint = _misshapen(key, value)
        if complaint:
            problems.add(complaint)
            del scenario.data[key]
    for path, value in (overrides or {}).items():
        with problems.catch(f"--set {path}: "):
            _override(scenario, str(path), plain(value, str(path)))
    return scenario


def read_settings(
    section: str, table: Table, declared: Mapping[str, Parameter[Any]], others: Iterable[str] = ()
) -> dict[str, Any]:
    """Parse the declared keys that a table holds. Keys in `others` are left to the caller."""
    problems, values, known = Problems(), {}, [*declared, *others]
    for key, raw in table.items():
        if key not in known:
            problems.add(f"{section}.{key} is not a key of [{section}]. {suggest(key, known)}")
        elif key in declared:
            with problems.catch(f"{section}.{key}: "):
                values[key] = declared[key].parse(raw)
    problems.raise_any()
    return values


def by_path(table: Table, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """A table's entries by dotted path, whether or not the paths were written in quotes."""
    for key, value in table.items():
        path = prefix + key
        role, *rest = path.split(".")
        nested = isinstance(value, dict) and value and "distribution" not in value
        if nested and role in ROLES and all(map(str.isdecimal, rest)):
            yield from by_path(value, path + ".")
        else:
            yield path, value


def as_toml(value: Any) -> str:
    if isinstance(value, dict):
        pairs = (f"{json.dumps(key)} = {as_toml(item)}" for key, item in value.items())
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(as_toml, value))}]"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str | bool) else str(value)


def _read(path: Path) -> Scenario:
    if not os.path.isfile(path):  # noqa: PTH113 - Path.is_file raises on a name too long
        raise InputError(f"{path}: there is no such scenario file. Start one with: runupsim init")
    text = read_text(path)
    try:
        data = parse_toml(text)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except ValueError as error:
        raise InputError(
            f"{path}: not valid TOML: {error}. Put text and numbers with units in straight "
            'quotes, as height = "2 cm"; use a decimal point, plain spaces, and / in paths.'
        ) from None
    return Scenario(str(path), path.absolute().parent, text, data)


def parse_toml(text: str) -> Any:
    """Raises `InputError` if it nests too deep to parse safely, `ValueError` if it is no TOML."""
    bare = _QUOTED.sub(lambda found: "_" + "\n" * found[0].count("\n"), text)
    if deep := _DEEP_KEY.search(bare):
        line = bare.count("\n", 0, deep.start()) + 1
        raise InputError(f"line {line}: {_TOO_DEEP}")
    try:
        return plain(tomllib.loads(text))
    except RecursionError:
        raise InputError(_TOO_DEEP) from None


def plain(value: Any, key: str = "", depth: int = 0) -> Any:
    """A private copy, in the types that TOML gives."""
    if depth > _DEEPEST:
        raise InputError(f"at {shown(key)}, {_TOO_DEEP}")
    if key.rpartition(".")[2] == "data":
        with suppress(InputError):  # the model says what is wrong, with its key
            return as_columns(value)
    if isinstance(value, Mapping):
        return {str(k): plain(v, str(k), depth + 1) for k, v in value.items() if v is not None}
    if hasattr(value, "__array__"):
        unit, values = getattr(value, "attrs", {}).get("units"), np.asarray(value)
        return (np.char.add(values.astype(str), f" {unit}") if unit else values).tolist()
    if isinstance(value, list | tuple | range):
        return [plain(item, key, depth + 1) for item in value]
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def _misshapen(key: str, value: Any) -> str | None:
    known = ("title", "gravity", *ROLES, *SECTIONS)
    if key not in known:
        return f"{shown(key)} is not a key or table of a scenario. {suggest(key, known)}"
    if key in ("title", "gravity") or isinstance(value, dict):
        return None
    if key in _LISTS and isinstance(value, list) and all(isinstance(v, dict) for v in value):
        return None
    return f"{key} must be one table: write [{key}] on a line, and its keys under it."


def _override(scenario: Scenario, path: str, value: Any) -> None:
    head, _, rest = path.partition(".")
    if not rest or head not in (*ROLES, *SECTIONS):
        if complaint := _misshapen(head, value):
            raise InputError(complaint)
        scenario.data[head] = value
    elif head in ("grid", "sample"):
        scenario.data[head] = dict(by_path(scenario.section(head))) | {rest: value}
    elif head in SECTIONS:
        scenario.data.setdefault(head, {})[rest] = value
    elif DottedPath.of(path).name is None:
        raise InputError("name a parameter too, as in propagator.1.distance.")
    scenario.overrides[path] = value
