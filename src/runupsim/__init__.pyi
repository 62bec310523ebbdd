from .api import hazard, open_result, run
from .core.earth.displacement import Displacement
from .core.earth.ocean_waves import OceanWaves
from .core.earth.seabed import Seabed
from .core.errors import CaseError, InputError, RunError, Status
from .core.flags import Flag
from .core.geometry import Geometry
from .core.models.hooks import hookimpl
from .core.models.ocean_roles import Ocean, Source
from .core.models.parameters import Choice, File, Integer, Number, Switch
from .core.models.roles import Approach, Arrival, Coast, Sea, Shoaling, Shoreline, Wave
from .core.outputs import Output, Request
from .core.profile import Profile
from .core.response import Response
from .core.signals.periodic import Harmonics
from .core.signals.sampled import pulse
from .core.signals.signal import Signal
from .core.transfer import Transfer
from .direct import compute
from .plots import plot
from .reports.page import report
from .scenario.registry import model, register

__all__ = [
    "Approach", "Arrival", "CaseError", "Choice", "Coast", "Displacement", "File", "Flag",
    "Geometry", "Harmonics", "InputError", "Integer", "Number", "Ocean", "OceanWaves", "Output",
    "Profile", "Request", "Response", "RunError", "Sea", "Seabed", "Shoaling", "Shoreline",
    "Signal", "Source", "Status", "Switch", "Transfer", "Wave", "compute", "hazard", "hookimpl",
    "model", "open_result", "plot", "pulse", "register", "report", "run",
]  # fmt: skip
