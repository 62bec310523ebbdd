"""Running models built with keywords, in this process and without a scenario or a file."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .core.errors import InputError
from .core.models.model import Model
from .core.models.ocean_roles import Ocean
from .core.models.parameters import Number
from .core.models.roles import GRAVITY, Approach, Coast, Shoaling, Shoreline, Wave
from .core.outputs import Request
from .core.response import Response
from .core.units import shown
from .scenario.output import DEFAULT_STEPS
from .scenario.pairing import assemble
from .scenario.registry import model


def compute(
    wave: Wave | Sequence[Wave],
    coast: Coast,
    *,
    propagators: Sequence[Approach | Shoaling | Ocean | str] = (),
    shoreline: Shoreline | str | None = None,
    gravity: float = GRAVITY,
    request: Request | None = None,
) -> Response:
    """Run models built with keywords. A name stands for that model with its defaults.

    The response holds every output that the models declare and the request wants.
    """
    request = Request() if request is None else request
    if not isinstance(request, Request):
        raise InputError("request must be a Request, as Request(gauges=[-50]).")
    if len(request.snapshots) and not len(request.x):
        raise InputError("request: snapshots need places. Add them, as x=[-50, 0, 100].")
    if len(request.gauges) and not request.steps:
        request = replace(request, steps=DEFAULT_STEPS)
    waves = [_built("wave", each) for each in _listed(wave) or [None]]
    chain = assemble(
        waves,
        _built("coast", coast),
        [_built("propagator", each) for each in _listed(propagators)],
        None if shoreline is None else _built("shoreline", shoreline),
        Number("m s-2", "", above=0).one(gravity),
        request,
    ).sized()
    response = chain.run()
    for output in chain.outputs:
        shape = request.shape(output)
        wanted = all(shape) and ("angle" not in output.dims or chain.coast.kind == "island")
        if wanted and output.name not in response:
            response[output.name] = np.full((len(chain), *shape), np.nan)
    return response


def _listed(given: Any) -> list[Any]:
    return [given] if isinstance(given, str) or not isinstance(given, Sequence) else list(given)


def _built(role: str, given: Any) -> Any:
    found = model(role, given) if isinstance(given, str) else given
    found = found() if isinstance(found, type) and issubclass(found, Model) else found
    if not isinstance(found, Model) or found.role != role:
        raise InputError(
            f'{role}: {shown(given)} is not a {role}. Build one, as model("{role}", NAME)(...).'
        )
    return found
