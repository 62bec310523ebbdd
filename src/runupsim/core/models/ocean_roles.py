"""The roles of a study in two dimensions: a source, the ocean, and a coast of many sites."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from ...numerics.arrays import Floats
from ..earth.displacement import Displacement
from ..earth.ocean_waves import OceanWaves
from ..earth.seabed import Bounds, Seabed
from ..earth.sites import Sites
from ..flags import Flag
from ..outputs import Output
from ..response import Response
from .parameters import Number
from .roles import Coast, Stage, Wave

COAST_UPLIFT = Output("coast_uplift", "m", "lasting rise of the ground, negative where it sinks")
OCEAN_CUT_SHORT = Flag(
    "ocean_cut_short",
    "The ocean run ends before the site's largest wave is sure to have passed.",
    "Raise propagator.duration.",
)
OCEAN_TOO_HIGH = Flag(
    "ocean_too_high",
    "The wave is over a fifth of the depth where the linear ocean hands it to the transect.",
    "Raise coast.offshore_depth or coast.longest, so that the transect takes it in deeper water.",
)
WAVE_UNRESOLVED = Flag(
    "wave_unresolved",
    "The site's waves are under 8 cells long on the ocean's grid, which distorts them.",
    "Give the ocean a finer grid.",
)
OCEAN_DISPERSIVE = Flag(
    "ocean_dispersive",
    "The source is narrow for its distance, so dispersion, which the ocean leaves out, would "
    "spread the first wave.",
    "Take the first crest as too high and too early; later ones may be higher than computed.",
)


class Source(Wave):
    """A wave that starts as a lift of the sea's surface, which an `Ocean` carries to the coast."""

    def displace(self, seabed: Seabed) -> Displacement:
        """The lift on the cells of a grid, before `delay`. The model holds one case."""
        raise NotImplementedError

    def report(self) -> Response:
        """The source's own outputs and flags, for each of its cases."""
        return Response(len(self))


class SiteCoast(Coast):
    """A coast of many sites, whose `setup` calls `adopt`. Each case is at one of them."""

    propagator: ClassVar[str] = "piecewise"
    shoreline: ClassVar[str] = "shallow_water"
    outputs: ClassVar[tuple[Output, ...]] = (COAST_UPLIFT,)
    flags: ClassVar[tuple[Flag, ...]] = (
        OCEAN_CUT_SHORT,
        OCEAN_TOO_HIGH,
        WAVE_UNRESOLVED,
        OCEAN_DISPERSIVE,
    )
    accuracy: ClassVar[str] = ""
    """The error to expect, in words, for every summary."""
    scatter: ClassVar[float] = 0.0
    """That error as a log-normal scatter, to be suggested for hazard.sigma."""

    sea_level_rise = Number("m", "added to water_level, so that each can vary alone", default=0)

    site: Floats = np.zeros(1)
    """Each case's position in `layout`."""

    def adopt(self, sites: Sites) -> None:
        """Keep the sites as `layout`. Outside a study, the model then holds a case for each."""
        self.layout = sites
        if len(self) not in (1, len(sites)):
            raise self.refuse("sites", f"there are {len(sites)}. Give one value, or one a site.")
        self._spread(len(sites), {"site": np.arange(float(len(sites)))})

    def seabed(self, bounds: Bounds | None = None, coarsen: int | None = None) -> Seabed:
        """The coast's grid for an ocean to use: by default, all of it."""
        raise NotImplementedError

    def _numbers(self) -> list[str]:
        return [*super()._numbers(), "site"]


class Ocean(Stage):
    """A propagator that carries the waves of sources over a grid, once for all the sites."""

    role = "propagator"

    def seabed(self, coast: SiteCoast) -> Seabed:
        """The grid to run on. It is asked for where the scenario's files are, not on a worker."""
        return coast.seabed()

    def propagate(
        self,
        seabed: Seabed,
        displacements: Sequence[Displacement],
        lon: Floats,
        lat: Floats,
        gravity: float,
    ) -> OceanWaves:
        """The waves at some places in the sea. The model holds one case."""
        raise NotImplementedError

    def effort(self, seabed: Seabed, travel: float, gravity: float) -> tuple[float, str]:
        """Rough seconds for a run, and its size in words. The last site is `travel` s away."""
        return self.cost, f"{seabed.z.size:,} cells"
