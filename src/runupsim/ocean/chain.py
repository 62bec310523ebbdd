"""Chains that start with an ocean: before it has run, and after."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..core.chain import Chain
from ..core.earth.sites import NOWHERE, Places
from ..core.errors import CaseError, InputError, Status
from ..core.models.model import Model
from ..core.models.ocean_roles import (
    COAST_UPLIFT,
    OCEAN_CUT_SHORT,
    OCEAN_DISPERSIVE,
    OCEAN_TOO_HIGH,
    WAVE_UNRESOLVED,
    Ocean,
    SiteCoast,
    Source,
)
from ..core.models.parameters import Number
from ..core.models.roles import Sea, Wave
from ..core.response import Response
from ..core.signals.sampled import Sampled
from ..core.signals.signal import Signal
from ..numerics.arrays import Floats, Ints, groups
from .crossing import Crossing, handover_in
from .handover import Handover
from .summation import Handed

# The outputs that are measured from still water, which the ground leaves as it rises or sinks.
_LEVELS = ("runup", "rundown", "shore_level", "gauge_level", "surface", "bed")


@dataclass(frozen=True, kw_only=True, eq=False)
class OceanChain(Chain):
    """Sources, an ocean and a coast of sites. A study runs its oceans apart, and calls `handed`."""

    waves: tuple[Source, ...]
    coast: SiteCoast
    ocean: Ocean

    @property
    def models(self) -> tuple[Model, ...]:
        return (*self.waves, self.ocean, self.coast, self.shoaling, self.shoreline)

    @property
    def still_level(self) -> Floats:
        return self.coast.water_level + self.coast.sea_level_rise

    def sized(self) -> "OceanChain":
        sized = super().sized()
        assert isinstance(sized, OceanChain)
        return replace(sized, ocean=self.ocean.vary(len(sized), {}))

    def crossing(self, case: int = 0, buoys: Places = NOWHERE, maps: bool = False) -> Crossing:
        """The ocean run that one case needs."""
        one = self.take(np.array([case]))
        return Crossing(
            sources=one.waves,
            ocean=one.ocean,
            seabed=one.ocean.seabed(one.coast),
            sites=one.coast.layout,
            gravity=self.gravity,
            buoys=buoys,
            maps=maps,
        )

    def handed(self, handovers: Sequence[Handed]) -> "Landfall":
        """The rest of the chain, given each case's wave."""
        return Landfall(
            waves=(Incoming.of(handovers),),
            sources=self.waves,
            coast=self.coast,
            shoaling=self.shoaling,
            shoreline=self.shoreline,
            gravity=self.gravity,
            request=self.request,
        )

    def run(self) -> Response:
        """Run an ocean for each set of cases that share one, and then the cases."""
        numbers = [
            np.nan_to_num(getattr(model, name), nan=np.inf)
            for model in (*self.waves, self.ocean)
            for name, parameter in model.parameters().items()
            if isinstance(parameter, Number)
        ]
        handovers: dict[int, Handed] = {}
        for rows in groups(np.column_stack(numbers)):
            try:
                arrays = self.crossing(int(rows[0])).run()
            except InputError as error:
                arrays = {"status": np.array(Status.INVALID_CASE), "reason": np.array(str(error))}
            handovers |= {int(row): handover_in(arrays, int(self.coast.site[row])) for row in rows}
        return self.handed([handovers[case] for case in range(len(self))]).run()


class Incoming(Wave):
    """The waves that an ocean has handed over, measured from the ground at each shore."""

    name = "ocean"
    handovers: list[Handed]

    @classmethod
    def of(cls, handovers: Sequence[Handed]) -> "Incoming":
        wave = cls().vary(len(handovers), {})
        wave.handovers = list(handovers)
        return wave

    def take(self, rows: Ints) -> Self:
        taken = super().take(rows)
        taken.handovers = [self.handovers[row] for row in rows]
        return taken

    def generate(self, sea: Sea) -> Signal:
        return Sampled.of([each.series() for each in self._arrived()], clocked=True)

    def assess(self, signal: Signal, sea: Sea) -> Response:
        waves = self._arrived()
        response = Response(len(self), **{COAST_UPLIFT.name: [wave.uplift for wave in waves]})
        doubts = np.array([wave.doubts() for wave in waves]).T
        for flag, raised in zip(
            (WAVE_UNRESOLVED, OCEAN_CUT_SHORT, OCEAN_DISPERSIVE), doubts, strict=True
        ):
            response.flag(flag, raised)
        response.flag(OCEAN_TOO_HIGH, np.maximum(signal.crest, -signal.trough) > sea.depth / 5)
        return response

    def _arrived(self) -> list[Handover]:
        for each in self.handovers:
            if not isinstance(each, Handover):
                alike = [not isinstance(o, Handover) and o == each for o in self.handovers]
                raise CaseError(each[1], np.array(alike), each[0])
        return [each.until_calm() for each in self.handovers if isinstance(each, Handover)]


@dataclass(frozen=True, kw_only=True, eq=False)
class Landfall(Chain):
    """An ordinary chain whose wave is `Incoming`. Its levels are put back on still water's."""

    sources: tuple[Source, ...]
    coast: SiteCoast

    def _run(self) -> Response:
        still = self.coast.water_level + self.coast.sea_level_rise
        response = Chain._run(
            replace(self, coast=self.coast.vary(len(self), {"water_level": still}))
        )
        uplift = response[COAST_UPLIFT.name]
        for name in response.keys() & _LEVELS:
            response[name] += uplift.reshape(-1, *[1] * (response[name].ndim - 1))
        for source in self.sources:
            response.merge(source.report())
        return response
