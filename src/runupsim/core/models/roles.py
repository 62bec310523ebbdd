"""The roles a model can fill, and what each is handed."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import ClassVar, Protocol, runtime_checkable

import numpy as np

from ...numerics.arrays import Floats
from ..batch import Batch
from ..geometry import Geometry
from ..outputs import Request
from ..response import Response
from ..signals.signal import Signal
from ..transfer import Transfer
from .model import Model
from .parameters import Number

GRAVITY = 9.81


@dataclass(frozen=True, eq=False)
class Sea(Batch):
    """Still water of one depth a case."""

    depth: Floats
    gravity: float = GRAVITY

    @property
    def celerity(self) -> Floats:
        """The long-wave speed."""
        return np.sqrt(self.gravity * self.depth)


class Wave(Model):
    """Makes the incident wave."""

    role = "wave"
    kind: ClassVar[str] = "pulse"
    """"pulse", "periodic", or a kind that only some shoreline models take, such as "surface"."""

    delay = Number("s", "delay of this wave, for a sum of waves", default=0)

    def generate(self, sea: Sea) -> Signal:
        """The level against time where the wave is given, before `delay`."""
        raise NotImplementedError

    def assess(self, signal: Signal, sea: Sea) -> Response:
        """The wave's own outputs and flags."""
        return Response(len(self))

    def detail(self) -> int:
        """The time steps a stored series needs to show this wave, if it is a long one."""
        return 0


class Coast(Model):
    """Makes the bed."""

    role = "coast"
    kind: ClassVar[str] = "profile"
    """"plane", "profile", "island" or a plugin's own: what other models list in `coasts`."""
    propagator: ClassVar[str] = "piecewise"
    shoreline: ClassVar[str] = "carrier_greenspan"
    """The models used when a scenario names none."""

    manning = Number("s m-1/3", "Manning's roughness", default=0, at_least=0, at_most=1)
    water_level = Number("m", "still water level above the coast's datum", default=0)

    def geometry(self, gravity: float = GRAVITY) -> Geometry:
        """Each case's profile at its water level."""
        raise NotImplementedError

    def assess(self, geometry: Geometry) -> Response:
        """The coast's own outputs and flags."""
        return Response(len(self))


class Stage(Model):
    """A model that acts on a wave, and suits only some waves and coasts."""

    waves: ClassVar[tuple[str, ...]] = ("pulse", "periodic")
    coasts: ClassVar[tuple[str, ...]] = ()
    """The kinds or names it takes. Empty means any."""

    @classmethod
    def takes(cls, model: type[Wave] | type[Coast]) -> bool:
        taken = cls.waves if issubclass(model, Wave) else cls.coasts
        return not taken or model.kind in taken or model.name in taken


class Approach(Stage):
    """A propagator that carries the wave to the coast's offshore end."""

    role = "propagator"

    def sea_at_start(self, sea: Sea) -> Sea:
        """The sea where the approach begins, given the one where it ends."""
        return sea

    def carry(self, signal: Signal, sea: Sea) -> tuple[Signal, Response]:
        """The wave at the end, where the sea is `sea`, with this model's outputs and flags."""
        raise NotImplementedError


class Shoaling(Stage):
    """A propagator that carries the wave over the coast to the shoreline, linearly."""

    role = "propagator"

    def transfer(self, coast: Coast, geometry: Geometry) -> Transfer:
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True, eq=False)
class Arrival(Batch):
    """All that a shoreline model is handed."""

    signal: Signal
    """The incident wave at the coast's offshore end."""
    geometry: Geometry
    waves: tuple[Wave, ...]
    coast: Coast
    shoaling: Shoaling
    approaches: tuple[Approach, ...] = ()
    """The propagators that have already acted on `signal`."""
    request: Request = field(default_factory=Request)

    def __len__(self) -> int:
        return len(self.geometry)

    def transfer(self) -> Transfer:
        """The coast's linear response."""
        return self.shoaling.transfer(self.coast, self.geometry)


class Shoreline(Stage):
    """Turns the arriving wave into runup. Its first output is the one that summaries show."""

    role = "shoreline"
    takes_bores: ClassVar[bool] = False
    """Whether it has an answer for a wave that has broken on its approach."""

    def respond(self, arrival: Arrival) -> Response:
        raise NotImplementedError

    def objection(
        self, waves: Sequence[Wave], coast: Coast, approaches: Sequence[Approach]
    ) -> str | None:
        """Why it cannot follow these models, beyond what `waves` and `coasts` declare."""
        return None


@runtime_checkable
class Triage(Protocol):
    """A shoreline model for which some cases are far cheaper than its `cost`."""

    def cost_for(self, arrival: Arrival) -> float:
        """Rough seconds for all of these cases."""
