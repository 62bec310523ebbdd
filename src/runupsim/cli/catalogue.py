"""The models, described from their declarations. The text is Markdown, and is the manual's too."""

import inspect
import textwrap
from typing import Any

from ..core.errors import InputError, suggest
from ..core.models.model import Model
from ..core.models.parameters import REQUIRED, Parameter
from ..core.models.roles import Coast, Stage
from ..scenario.document import as_toml
from ..scenario.registry import ROLES, registry


def listing() -> str:
    found, lines = registry(), []
    for role in ROLES:
        lines.append(f"{role}:")
        for model in found.models(role):
            package = found.origin(model).package
            summary = _about(model).partition("\n")[0] + f" [{package}]" * (package != "runupsim")
            lines.append(f"  {model.name:<18} {summary}")
    conflicts = [
        found.conflict(*claim) for claim, rivals in found.claims.items() if len(rivals) > 1
    ]
    return "\n".join([*lines, *conflicts, *found.broken.values(), "For one: runupsim models NAME"])


def describe(name: str) -> str:
    found = registry()
    roles = [role for role in ROLES if (role, name) in found.claims]
    if not roles:
        advice = [suggest(name, [claimed for _, claimed in found.claims]), *found.broken.values()]
        raise InputError(f'there is no model "{name}". {" ".join(advice)}')
    return "\n\n".join(page(found.find(role, name)) for role in roles)


def page(model: type[Model]) -> str:
    facts = {"Range": model.validity, "Source": model.citation}
    if issubclass(model, Stage):
        facts["Takes"] = (
            f"waves: {', '.join(model.waves) or 'any'}; coasts: {', '.join(model.coasts) or 'any'}"
        )
    if issubclass(model, Coast):
        facts["By default"] = f"propagator {model.propagator}, shoreline {model.shoreline}"
    facts["One of"] = "; ".join(" or ".join(names) for names in model.one_of)
    facts["Flags"] = ", ".join(flag.name for flag in model.flags)
    parameters = [_parameter(parameter) for parameter in model.parameters().values()]
    outputs = [
        f"`{o.name}`"
        + f" ({', '.join(o.dims)})" * bool(o.dims)
        + f" [{o.unit}]" * (o.unit != "1")
        + f": {o.meaning}"
        + f" ({', '.join(o.labels)})" * bool(o.labels)
        for o in model.outputs
    ]
    blocks = [
        f"## {model.role} `{model.name}`",
        _about(model),
        _bullets([f"{key}: {text}" for key, text in facts.items() if text]),
        *(["Parameters:", _bullets(parameters)] if parameters else []),
        *(["Outputs:", _bullets(outputs)] if outputs else []),
    ]
    return "\n\n".join(filter(None, blocks))


def _about(model: type[Model]) -> str:
    return inspect.cleandoc(model.__doc__ or "")


def _parameter(parameter: Parameter[Any]) -> str:
    default = parameter.default
    need = (
        "required"
        if default is REQUIRED
        else "optional"
        if default is None
        else f"default {as_toml(default)}"
    )
    unit = f" [{parameter.unit}]" * (parameter.unit not in ("", "1"))
    return f"`{parameter.name}`{unit}: {parameter.meaning} ({parameter.allowed()}; {need})"


def _bullets(items: list[str]) -> str:
    return "\n".join(
        textwrap.fill(i, 100, initial_indent="- ", subsequent_indent="  ") for i in items
    )
