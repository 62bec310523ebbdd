"""[find]: the parameter to vary, and the output that is to reach a target."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..core.chain import Chain
from ..core.errors import InputError, Problems, suggest
from ..core.flags import Flag
from ..core.models.model import Model
from ..core.models.parameters import Integer, Number, Text
from ..core.outputs import Output, Request
from ..core.units import convert, shown
from ..core.variables import Variable
from ..numerics.arrays import Floats
from .cases import Cases
from .document import DottedPath, Scenario, Table, read_settings

SEVERAL_SOLUTIONS = Flag(
    "several_solutions",
    "More than one value reaches the target, and the lowest is given.",
    "Narrow find.between to get another.",
)
TARGET_JUMPED = Flag(
    "target_jumped",
    "The output leaps past the target at the value given, and never equals it.",
    "Take the value as a threshold.",
)
_SETTINGS: dict[str, Any] = {
    "vary": Text(""),
    "points": Integer("", at_least=2, at_most=1000),
    "tolerance": Number("1", "", at_least=1e-12, at_most=0.1),
}
_KEYS = (*_SETTINGS, "between")


@dataclass(frozen=True, kw_only=True, eq=False)
class Find:
    path: DottedPath
    found: Output
    """The value found, as it is stored."""
    between: tuple[float, float]
    output: Output
    points: int
    """How many values are tried first, to count the solutions."""
    tolerance: float

    def at(self, chain: Chain, values: Floats) -> Chain:
        """The chain with the parameter set for each case."""
        old = _holder(chain, self.path)
        new = old.vary(len(values), {str(self.path.name): values})
        changed: dict[str, Any] = {}
        for name, held in vars(chain).items():
            if held is old:
                changed[name] = new
            elif isinstance(held, tuple):
                changed[name] = tuple(new if model is old else model for model in held)
        return replace(chain, **changed)


def first_value(scenario: Scenario) -> dict[str, Any]:
    """An override that lets the models be built without the parameter that is sought."""
    section = scenario.section("find")
    if "find" not in scenario.data:
        return {}
    between = section.get("between")
    if not isinstance(section.get("vary"), str):
        raise InputError('find.vary is missing. Name the parameter to vary, as "wave.height".')
    if not isinstance(between, list) or len(between) != 2:
        raise InputError("find.between needs the two ends of the search, as [0.1, 5].")
    return {section["vary"]: between[0]}


def read_find(
    section: Table, cases: Cases, outputs: Sequence[Output], request: Request, at_sites: bool
) -> Find:
    numbers = {o.name: o for o in outputs if o.dims in ((), ("gauge",)) and not o.labels}
    settings = read_settings("find", section, _SETTINGS, ("between", *numbers))
    if len(named := [key for key in section if key not in _KEYS]) != 1:
        raise InputError("[find] needs one output with its target, as runup = 10.")
    if (output := numbers[named[0]]).dims and len(request.gauges) != 1:
        raise InputError(f"find.{output.name} needs one gauge. Give just one in output.gauges.")
    problems = Problems()
    with problems.catch("find.vary: "):
        path = DottedPath.of(settings["vary"])
        if at_sites and path.role in ("wave", "propagator"):
            raise InputError(
                "the sites of a coastline share one ocean, so each cannot have its own source. "
                "Put it under [grid], or vary a number of [coast] or [shoreline]."
            )
        holders = [_holder(chain, path) for chain in cases.examples]
        parameter = holders[0].parameters()[str(path.name)]
        assert isinstance(parameter, Number)
    problems.raise_any()
    with problems.catch("find.between: "):
        low, high = sorted(parameter.one(end) for end in section["between"])
        if low == high:
            raise InputError("its ends are the same. Move them apart.")
    problems.raise_any()
    meaning = f"{path.role}: {parameter.meaning}, at which {output.name} reaches its target"
    return Find(
        path=path,
        found=Output(settings["vary"].replace(".", "_"), parameter.unit, meaning),
        between=(low, high),
        output=output,
        points=settings.get("points", 9),
        tolerance=float(np.ravel(settings.get("tolerance", 1e-4))[0]),
    )


def read_target(
    section: Table, find: Find, inputs: Sequence[Variable], sizes: Mapping[str, int]
) -> Variable:
    """The target in SI: one number, or a variable along one of the study's dimensions."""
    name, raw, unit = "target", section[find.output.name], find.output.unit
    along = {v.name: v for v in inputs if len(v.dims) == 1 and v.dims[0] in sizes}
    if not isinstance(raw, str) or raw.strip()[:1] in "0123456789.+-":
        return Variable.of(name, (), Number(unit, "").one(raw), {})
    given = along.get(raw) or next((v for v in along.values() if _is_headed(v, raw)), None)
    if given is None or given.values(slice(0, 1)).dtype.kind not in "fi":
        raise InputError(f"{shown(raw)} is no number, nor a column of them. {suggest(raw, along)}")
    if "units" not in given.attrs and "(" in given.attrs.get("long_name", ""):
        raise InputError(f"the unit of column {shown(raw)} is not known. Give it in {unit}.")
    size = convert(1.0, given.attrs.get("units", ""), unit)
    return replace(given, name=name, values=lambda part: size * given.values(part))


def _is_headed(variable: Variable, header: str) -> bool:
    return bool(variable.attrs.get("long_name", "").casefold() == header.casefold())


def _holder(chain: Chain, path: DottedPath) -> Model:
    models = [model for model in chain.models if model.role == path.role]
    models = models[path.position - 1 : path.position] if path.position else models
    models = [m for m in models if isinstance(m.parameters().get(str(path.name)), Number)]
    if len(models) != 1 or path.part:
        raise InputError(
            "it must be a plain number of one model in every case, such as wave.height or "
            "coast.crest_level."
        )
    return models[0]
