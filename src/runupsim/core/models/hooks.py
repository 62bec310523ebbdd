"""The pluggy hooks through which every model, built in or not, is registered."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import pluggy

if TYPE_CHECKING:
    from .ocean_roles import Ocean
    from .roles import Approach, Coast, Shoaling, Shoreline, Wave

PROJECT = "runupsim"
hookimpl = pluggy.HookimplMarker(PROJECT)
_hookspec = pluggy.HookspecMarker(PROJECT)


@_hookspec
def runupsim_waves() -> Iterable[type["Wave"]]:
    """Return wave classes."""
    return ()


@_hookspec
def runupsim_coasts() -> Iterable[type["Coast"]]:
    """Return coast classes."""
    return ()


@_hookspec
def runupsim_propagators() -> Iterable[type["Approach"] | type["Shoaling"] | type["Ocean"]]:
    """Return propagator classes."""
    return ()


@_hookspec
def runupsim_shorelines() -> Iterable[type["Shoreline"]]:
    """Return shoreline classes."""
    return ()
