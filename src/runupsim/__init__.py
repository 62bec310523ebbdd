"""How high a long wave runs up a coast, and whether to trust the number.

The names here, and `runupsim.testing`, are the whole public API. They load on first use, so that
the command line starts without the numerical libraries.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .core.errors import CaseError, InputError, RunError, Status
    from .core.flags import Flag
    from .core.geometry import Geometry
    from .core.models.hooks import hookimpl
    from .core.models.parameters import Choice, File, Integer, Number, Switch
    from .core.models.roles import Approach, Arrival, Coast, Sea, Shoaling, Shoreline, Wave
    from .core.outputs import Output, Request
    from .core.profile import Profile
    from .core.response import Response
    from .core.signals.periodic import Harmonics
    from .core.signals.sampled import pulse
    from .core.signals.signal import Signal
    from .core.transfer import Transfer
    from .plots import plot
    from .study.api import hazard, open_result, run
    from .study.pairing import compute
    from .study.registry import model, register

_HOMES = {
    "core.errors": "CaseError InputError RunError Status",
    "core.flags": "Flag",
    "core.geometry": "Geometry",
    "core.models.hooks": "hookimpl",
    "core.outputs": "Output Request",
    "core.models.parameters": "Choice File Integer Number Switch",
    "core.signals.periodic": "Harmonics",
    "core.profile": "Profile",
    "core.response": "Response",
    "core.models.roles": "Approach Arrival Coast Sea Shoaling Shoreline Wave",
    "core.signals.sampled": "pulse",
    "core.signals.signal": "Signal",
    "core.transfer": "Transfer",
    "plots": "plot",
    "study.api": "hazard open_result run",
    "study.pairing": "compute",
    "study.registry": "model register",
}
__all__ = [
    "Approach", "Arrival", "CaseError", "Choice", "Coast", "File", "Flag", "Geometry", "Harmonics",
    "InputError", "Integer", "Number", "Output", "Profile", "Request", "Response", "RunError",
    "Sea", "Shoaling", "Shoreline", "Signal", "Status", "Switch", "Transfer", "Wave", "compute",
    "hazard", "hookimpl", "model", "open_result", "plot", "pulse", "register", "run",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version(__name__)
    for home, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f".{home}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
