"""The built-in models, registered through the same hooks as any plugin's."""

from .coasts.coastline import Coastline
from .coasts.island import Island
from .coasts.parabolic import Parabolic
from .coasts.plane import Plane
from .coasts.profile import SurveyedProfile
from .coasts.transect import Transect
from .core.models.hooks import hookimpl
from .core.models.ocean_roles import Ocean
from .core.models.roles import Approach, Coast, Shoaling, Shoreline, Wave
from .propagators.island import IslandModes
from .propagators.keller import Keller
from .propagators.kishi import KishiApproach
from .propagators.ocean import LinearOcean
from .propagators.piecewise import Piecewise
from .propagators.riemann import RiemannShelf
from .shorelines.auto import Auto
from .shorelines.boussinesq import Boussinesq
from .shorelines.carrier_greenspan import CarrierGreenspan
from .shorelines.kishi import KishiBreaking
from .shorelines.linear import Linear
from .shorelines.runup_law import RunupLaw
from .shorelines.shallow_water import ShallowWater
from .shorelines.van_dorn import VanDorn
from .waves.cnoidal import Cnoidal
from .waves.earthquake import Earthquake
from .waves.initial_surface import InitialSurface
from .waves.n_wave import NWave
from .waves.record import Record
from .waves.riemann import RiemannWave
from .waves.rupture import Rupture
from .waves.sea_surface import SeaSurface
from .waves.sine import Sine
from .waves.solitary import Solitary
from .waves.stokes import Stokes


@hookimpl
def runupsim_waves() -> list[type[Wave]]:
    return [
        Solitary,
        NWave,
        Sine,
        Cnoidal,
        Stokes,
        RiemannWave,
        Record,
        InitialSurface,
        Earthquake,
        Rupture,
        SeaSurface,
    ]


@hookimpl
def runupsim_coasts() -> list[type[Coast]]:
    return [Plane, Parabolic, SurveyedProfile, Transect, Island, Coastline]


@hookimpl
def runupsim_propagators() -> list[type[Approach] | type[Shoaling] | type[Ocean]]:
    return [RiemannShelf, KishiApproach, Keller, Piecewise, IslandModes, LinearOcean]


@hookimpl
def runupsim_shorelines() -> list[type[Shoreline]]:
    return [
        CarrierGreenspan,
        Linear,
        RunupLaw,
        VanDorn,
        KishiBreaking,
        ShallowWater,
        Boussinesq,
        Auto,
    ]
