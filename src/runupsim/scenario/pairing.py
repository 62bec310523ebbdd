"""Joining models into a chain, or saying why they do not fit and what would."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from ..core.chain import Chain
from ..core.errors import InputError, Problems
from ..core.models.ocean_roles import Ocean, SiteCoast, Source
from ..core.models.roles import Approach, Coast, Shoaling, Shoreline, Stage, Wave
from ..core.outputs import Request
from ..ocean.chain import OceanChain
from .registry import registry


def assemble(
    waves: Sequence[Wave],
    coast: Coast,
    propagators: Sequence[Approach | Shoaling | Ocean],
    shoreline: Shoreline | None,
    gravity: float,
    request: Request,
) -> Chain:
    """The chain, with the coast's own propagator and shoreline model where none is given."""
    problems = Problems()
    ocean = _ocean(waves, coast, propagators)
    propagators = [model for model in propagators if model is not ocean]
    approaches = [model for model in propagators if isinstance(model, Approach)]
    for model in propagators[:-1]:
        if isinstance(model, Shoaling):
            problems.add(
                f'propagator "{model.name}" reaches the shoreline, so it must be the last one. '
                "List propagators from the sea to the shore."
            )
    last = propagators[-1] if propagators else None
    if not isinstance(last, Shoaling):
        last = registry().find("propagator", coast.propagator)()
    if shoreline is None:
        own = registry().find("shoreline", coast.shoreline)
        able = [m for m in (own, *registry().models("shoreline")) if not _misfit(m, waves, coast)]
        shoreline = (able or [own])[0]()
    if len(waves) > 1 and {wave.kind for wave in waves} not in ({"pulse"}, {"periodic"}):
        listed = " and ".join(f'"{wave.name}"' for wave in waves)
        problems.add(f"waves {listed} cannot be summed. Sum pulses and records, or periodic waves.")
    stages: list[tuple[Stage, Sequence[Wave]]] = [(last, ()), (shoreline, waves)]
    for stage, carried in [*((model, waves) for model in approaches), *stages]:
        why = _refusal(stage, carried, coast, approaches)
        if why:
            advice = _alternatives(stage, carried, coast, approaches)
            problems.add(f'{stage.role} "{stage.name}" cannot be used: {why}. {advice}')
    problems.raise_any()
    kind: Any = Chain if ocean is None else partial(OceanChain, ocean=ocean)
    chain: Chain = kind(
        waves=tuple(waves),
        coast=coast,
        approaches=tuple(approaches),
        shoaling=last,
        shoreline=shoreline,
        gravity=gravity,
        request=request,
    )
    return chain


def _ocean(waves: Sequence[Wave], coast: Coast, propagators: Sequence[Stage]) -> Any:
    """The ocean between sources and a coast of sites; None if the models need none."""
    oceans = [model for model in propagators if isinstance(model, Ocean)]
    if not isinstance(coast, SiteCoast):
        for model in (*(wave for wave in waves if isinstance(wave, Source)), *oceans):
            raise InputError(
                f'{model.role} "{model.name}" needs a coast on a grid, which "{coast.name}" is '
                'not. Coast "coastline" would work here.'
            )
        return None
    for wave in waves:
        if not isinstance(wave, Source):
            names = [m.name for m in registry().models("wave") if issubclass(m, Source)]
            raise InputError(
                f'coast "{coast.name}" cannot take wave "{wave.name}", which has no place on a '
                f'map. Use one of: {", ".join(names)}; or, for one site, coast "transect".'
            )
    if len(oceans) > 1 or any(isinstance(model, Approach) for model in propagators):
        raise InputError(
            f'one ocean carries the wave all the way to coast "{coast.name}". Remove the other '
            "propagators."
        )
    ocean = oceans[0] if oceans else registry().find("propagator", "ocean")()
    if why := _misfit(type(ocean), waves, coast):
        raise InputError(f'propagator "{ocean.name}" cannot be used: {why}.')
    return ocean


def _misfit(stage: type[Stage], waves: Sequence[Wave], coast: Coast) -> str | None:
    models: list[Wave | Coast] = [*waves, coast]
    for model in models:
        if not stage.takes(type(model)):
            taken = ", ".join(stage.waves if isinstance(model, Wave) else stage.coasts)
            return f'it does not take {model.role} "{model.name}" (it takes: {taken})'
    return None


def _refusal(
    stage: Stage, waves: Sequence[Wave], coast: Coast, approaches: Sequence[Approach]
) -> str | None:
    why = _misfit(type(stage), waves, coast)
    if why is None and isinstance(stage, Shoreline):
        return stage.objection(waves, coast, approaches)
    return why


def _alternatives(
    stage: Stage, waves: Sequence[Wave], coast: Coast, approaches: Sequence[Approach]
) -> str:
    names = []
    for model in registry().models(stage.role):
        if issubclass(model, Ocean) or issubclass(model, Approach) != isinstance(stage, Approach):
            continue
        try:
            if not _refusal(model(**model.example), waves, coast, approaches):
                names.append(model.name)
        except InputError:
            continue
    if not names:
        return f"No {stage.role} model fits here: remove it, or change the wave or the coast."
    return f"These would work here: {', '.join(names)}."
