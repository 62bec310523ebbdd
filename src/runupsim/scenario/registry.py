"""Finding models, through pluggy."""

import threading
from dataclasses import dataclass, field
from functools import cache, partial
from importlib import import_module, metadata
from typing import Any, NamedTuple

import pluggy

from ..core.errors import InputError, suggest
from ..core.models import hooks
from ..core.models.model import Model
from ..core.models.ocean_roles import Ocean
from ..core.models.roles import Approach, Coast, Shoaling, Shoreline, Wave
from ..core.units import shown

_BASES: dict[str, tuple[type[Model], ...]] = {
    "wave": (Wave,),
    "coast": (Coast,),
    "propagator": (Approach, Shoaling, Ocean),
    "shoreline": (Shoreline,),
}
ROLES = tuple(_BASES)
_LOADING = threading.RLock()


class Origin(NamedTuple):
    """The package that a model comes from. A plugin registered by hand has no version."""

    package: str
    version: str = ""


@dataclass
class Registry:
    """The models on offer. A plugin that fails to load is noted, and the rest still work."""

    claims: dict[tuple[str, str], dict[type[Model], Origin]] = field(default_factory=dict)
    broken: dict[str, str] = field(default_factory=dict)

    def add(self, plugin: object, origin: Origin) -> None:
        manager = pluggy.PluginManager(hooks.PROJECT)
        manager.add_hookspecs(hooks)
        manager.register(plugin)
        manager.check_pending()
        found = [
            (role, model)
            for role in ROLES
            for models in getattr(manager.hook, f"runupsim_{role}s")()
            for model in models
        ]
        for role, model in found:
            _check_class(role, model)
        for role, model in found:
            rivals = self.claims.setdefault((role, model.name), {})
            for rival in [r for r in rivals if _dotted(r) == _dotted(model)]:
                del rivals[rival]  # the same class, defined again in a notebook
            rivals[model] = origin

    def models(self, role: str) -> list[type[Any]]:
        """The usable models of a role."""
        return [
            next(iter(rivals))
            for (claimed, _), rivals in self.claims.items()
            if claimed == role and len(rivals) == 1
        ]

    def find(self, role: str, name: object) -> type[Any]:
        rivals = self.claims.get((role, name)) if isinstance(name, str) else None
        if rivals is None:
            known = [claimed for kind, claimed in self.claims if kind == role]
            failures = "".join(f" {why}" for why in self.broken.values())
            raise InputError(
                f"{shown(name)} is not a {role} model. {suggest(name, known)} "
                f"See: runupsim models.{failures}"
            )
        if len(rivals) > 1:
            raise InputError(self.conflict(role, str(name)))
        return next(iter(rivals))

    def conflict(self, role: str, name: str) -> str:
        rivals = self.claims[role, name]
        listed = " and ".join(f"{o.package} ({_dotted(m)})" for m, o in rivals.items())
        return (
            f'The {role} model "{name}" is claimed by {listed}. Uninstall one, or rename its model.'
        )

    def origin(self, model: type[Model]) -> Origin:
        return self.claims[model.role, model.name][model]


def registry() -> Registry:
    """The built-in models and those of every installed plugin."""
    with _LOADING:
        return installed()


@cache
def installed() -> Registry:
    found = Registry()
    found.add(import_module("runupsim.builtin"), Origin(hooks.PROJECT, version()))
    for entry in metadata.entry_points(group=hooks.PROJECT):
        origin = Origin(entry.dist.name, entry.dist.version) if entry.dist else Origin(entry.name)
        try:
            found.add(entry.load(), origin)
        except (Exception, SystemExit) as error:
            found.broken[entry.name] = (
                f'The plugin "{origin.package}" failed to load, so its models are missing '
                f"({type(error).__name__}: {error})."
            )
    return found


version = partial(metadata.version, hooks.PROJECT)


def register(plugin: object) -> None:
    """Add a module or object with runupsim hooks, as an installed plugin would be."""
    registry().add(plugin, Origin(getattr(plugin, "__name__", type(plugin).__name__)))


def model(role: str, name: str) -> type[Any]:
    """The class of a built-in or plugin model, as in `model("wave", "solitary")(height=0.02)`."""
    if role not in ROLES:
        raise InputError(f"{shown(role)} is not a role. {suggest(role, ROLES)}")
    return registry().find(role, name)


def _check_class(role: str, model: Any) -> None:
    if not isinstance(model, type) or not issubclass(model, _BASES[role]):
        bases = " or ".join(base.__name__ for base in _BASES[role])
        raise TypeError(f"runupsim_{role}s gave {model!r}, which is not a subclass of {bases}")
    if not isinstance(getattr(model, "name", None), str):
        raise TypeError(f"{model.__name__} has no name")
    if issubclass(model, Shoreline) and not model.outputs:
        raise TypeError(f"{model.__name__} declares no outputs")


def _dotted(model: type) -> str:
    return f"{model.__module__}.{model.__qualname__}"
