"""One check for a plugin's author to run on each model."""

import pickle
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from .core.chain import Chain
from .core.errors import InputError
from .core.models.model import Model
from .core.models.ocean_roles import Ocean, SiteCoast
from .core.models.parameters import Number
from .core.models.roles import GRAVITY, Approach, Coast, Shoaling, Shoreline, Wave
from .core.outputs import SHORE_SCALARS, Request
from .core.response import Response
from .core.units import UNITS
from .scenario.pairing import assemble
from .scenario.registry import registry

__all__ = ["check_model"]

_NAME = re.compile(r"[a-z][a-z0-9_]*")
_DIMS = {"step", "gauge", "snapshot", "x", "angle"}


def check_model(
    model: type[Model],
    example: Mapping[str, Any] | None = None,
    *,
    wave: Wave | None = None,
    coast: Coast | None = None,
    shoreline: Shoreline | None = None,
) -> None:
    """Raise AssertionError, listing every fault, unless the model keeps the contract.

    It checks the declarations and their units, then runs the model: its cases must be computed,
    must not depend on their batch, and must be the same after pickling. `example` replaces the
    class's own. The other models of the run are the first registered ones that fit, unless given.
    A `Source` or an `Ocean` needs `coast`, a "coastline" on whose grid the source lies.
    """
    faults = _declaration_faults(model)
    if not faults:
        built = model(**(model.example if example is None else example))
        faults = _run_faults(_chain(_spread(built), wave, coast, shoreline))
    if faults:
        raise AssertionError("\n- ".join([f"{model.__name__} breaks the contract:", *faults]))


def _declaration_faults(model: type[Model]) -> list[str]:
    faults = []
    if not issubclass(model, Wave | Coast | Approach | Shoaling | Ocean | Shoreline):
        return ["it must extend Wave, Coast, Approach, Shoaling, Ocean or Shoreline"]
    names = [getattr(model, "name", ""), *(output.name for output in model.outputs)]
    names += [flag.name for flag in model.flags]
    faults += [f'the name "{n}" must be lower_case_words' for n in names if not _NAME.fullmatch(n)]
    if not model.__doc__:
        faults.append("it needs a docstring, whose first line is its summary")
    if not model.validity:
        faults.append("it needs `validity`: the range in which it holds")
    if issubclass(model, Shoreline) and (not model.outputs or model.outputs[0].dims):
        faults.append("its first output must be one number a case")
    for name, parameter in model.parameters().items():
        if not parameter.meaning:
            faults.append(f"parameter {name} needs a meaning")
        if isinstance(parameter, Number) and parameter.unit not in UNITS:
            faults.append(
                f'parameter {name}: the unit "{parameter.unit}" is none of {", ".join(UNITS)}'
            )
        if name == "model" or hasattr(Model, name) or name in ("given", "notes", "files"):
            faults.append(f"parameter {name} takes a name that every model uses")
        try:
            parameter.absent()
        except InputError as error:
            faults.append(f"parameter {name}: its default is refused: {error}")
    standard = {output.name: output.unit for output in SHORE_SCALARS}
    for output in model.outputs:
        if not output.meaning or not re.fullmatch(r"1|([A-Za-z]+(-?\d)? ?)+", output.unit):
            faults.append(
                f'output {output.name} needs a meaning, and a unit in the form "m s-1" or "1"'
            )
        if standard.get(output.name, output.unit) != output.unit or set(output.dims) - _DIMS:
            faults.append(
                f"output {output.name} has a unit or a dimension that results do not allow"
            )
    return faults


def _spread(model: Model) -> Model:
    """Three cases, which differ a little in each number where the bounds allow."""
    values = {}
    if isinstance(model, SiteCoast):
        model = model.take(np.arange(3) % len(model))
    for name, parameter in model.parameters().items():
        if isinstance(parameter, Number) and name in model.given:
            varied = getattr(model, name)[0] * np.array([1.0, 1.07, 0.95])
            values[name] = np.where(parameter.outside(varied), varied[0], varied)
    return model.vary(3, values)


def _chain(
    model: Model, wave: Wave | None, coast: Coast | None, shoreline: Shoreline | None
) -> Chain:
    def options(role: str, given: Any) -> list[Any]:
        if model.role == role or given is not None:
            return [model if model.role == role else given]
        return [_spread(m(**m.example)) for m in registry().models(role) if m.example]

    propagators = [model] if isinstance(model, Approach | Shoaling | Ocean) else []
    last = model if isinstance(model, Shoreline) else shoreline
    refusal = "no wave and coast with an example are registered"
    for first in options("wave", wave):
        for bed in options("coast", coast):
            bed = bed.take(np.arange(3) % len(bed)) if isinstance(bed, SiteCoast) else bed
            try:
                return assemble([first], bed, propagators, last, GRAVITY, Request()).sized()
            except InputError as error:
                refusal = str(error)
    raise AssertionError(f"no models fit with it; pass `wave`, `coast` or `shoreline`. {refusal}")


def _run_faults(chain: Chain) -> list[str]:
    whole = chain.run()
    if whole.status.any():
        return [f"a case near its example failed: {why}" for why in set(whole.reasons) - {""}]
    faults = []
    for rows in ([2, 1, 0], [0], [1], [2]):
        part = chain.take(np.array(rows)).run()
        faults += [f"{name} depends on the batch" for name in _differences(whole, part, rows)]
    try:
        copy = pickle.loads(pickle.dumps(chain))
    except Exception as error:
        faults.append(f"it cannot be pickled, so it cannot travel to a worker: {error}")
    else:
        faults += [
            f"{name} changes on pickling" for name in _differences(whole, copy.run(), [0, 1, 2])
        ]
    return list(dict.fromkeys(faults))


def _differences(whole: Response, part: Response, rows: list[int]) -> list[str]:
    names = []
    for name, values in whole.values.items():
        size = np.fmax.reduce(np.abs(values), None, initial=0.0)
        found = part.values.get(name, np.nan)
        if not np.allclose(found, values[rows], rtol=0, atol=1e-5 * size, equal_nan=True):
            names.append(name)
    flags = [
        flag
        for flag in (*whole.flags, *part.flags)
        if (whole.flagged(flag)[rows] != part.flagged(flag)).any()
    ]
    return names + [f"flag {flag.name}" for flag in flags]
