"""One batch of cases, from wave to shoreline."""

from dataclasses import dataclass, field, replace
from pickle import UnpicklingError

import numpy as np

from ..numerics.arrays import Ints, groups
from .batch import Batch
from .errors import CaseError, InputError, RunError, Status
from .models.model import Model
from .models.roles import GRAVITY, Approach, Arrival, Coast, Sea, Shoaling, Shoreline, Wave
from .outputs import BED, INCIDENT_CREST, INUNDATION, RUNUP_LEVEL, FromDatum, Output, Request, moved
from .response import Response
from .signals.combined import add, move

# The last two are what a damaged cache raises.
ENVIRONMENT = (OSError, ImportError, EOFError, UnpicklingError)


@dataclass(frozen=True, kw_only=True, eq=False)
class Chain(Batch):
    """The models of a batch, each holding the same number of cases."""

    waves: tuple[Wave, ...]
    coast: Coast
    approaches: tuple[Approach, ...] = ()
    shoaling: Shoaling
    shoreline: Shoreline
    gravity: float = GRAVITY
    request: Request = field(default_factory=Request)

    def __len__(self) -> int:
        return len(self.coast)

    @property
    def models(self) -> tuple[Model, ...]:
        return (*self.waves, self.coast, *self.approaches, self.shoaling, self.shoreline)

    @property
    def outputs(self) -> tuple[Output, ...]:
        """Every output declared, the shoreline model's first."""
        main, *others = (output for model in self.models[::-1] for output in model.outputs)
        level = main.name.startswith("runup") and main.unit == "m" and not main.dims
        # A model that gives its own level above the datum keeps it.
        level &= all(output.name != RUNUP_LEVEL.name for output in others)
        return (main, *[RUNUP_LEVEL] * level, *others, INCIDENT_CREST, BED)

    def run(self) -> Response:
        """Compute every case. One that raises fails alone, with the reason kept.

        A fault of the environment says nothing about a case, so it raises `RunError`.
        """
        try:
            # Far tails overflow and underflow by design; a NaN that matters fails its case below.
            with np.errstate(all="ignore"):
                return self._run()
        except Exception as error:
            if isinstance(error, RunError):
                raise
            # Fewer cases at once may fit in memory.
            if isinstance(error, ENVIRONMENT) or (
                isinstance(error, MemoryError) and len(self) == 1
            ):
                cause = f"{type(error).__name__}: {error}"
                raise RunError(f"this machine or installation failed a model ({cause}).") from error
            return self._isolate(error)

    def arrive(self) -> tuple[Arrival, Response]:
        """Carry the waves to the coast's offshore end."""
        response = Response(len(self))
        geometry = self.coast.geometry(self.gravity)
        response.merge(self.coast.assess(geometry))
        seas = [Sea(geometry.depth, self.gravity)]
        for approach in reversed(self.approaches):
            seas.insert(0, approach.sea_at_start(seas[0]))
        parts = []
        for wave in self.waves:
            part = wave.generate(seas[0])
            response.merge(wave.assess(part, seas[0]))
            parts.append(move(part, np.ones(len(self)), wave.delay))
        signal = add(parts)
        for approach, sea in zip(self.approaches, seas[1:], strict=True):
            signal, report = approach.carry(signal, sea)
            response.merge(report)
        response[INCIDENT_CREST.name] = signal.crest
        arrival = Arrival(
            signal=signal,
            geometry=geometry,
            waves=self.waves,
            coast=self.coast,
            shoaling=self.shoaling,
            approaches=self.approaches,
            request=self.request,
        )
        return arrival, response

    def _run(self) -> Response:
        arrival, response = self.arrive()
        if not self.shoreline.takes_bores:
            response.fail(
                arrival.signal.broken,
                Status.NO_SOLUTION,
                "the wave breaks before it reaches the coast, where the theory's runup is "
                'unbounded. Use shoreline model "shallow_water" or "auto".',
            )
        geometry = arrival.geometry
        origin = np.zeros(len(self))
        if isinstance(self.request, FromDatum):
            origin = geometry.shoreline_at(-self.coast.water_level)
            reason = 'output.origin is "datum", but the whole coast lies above the datum.'
            response.fail(np.isnan(origin), Status.INVALID_CASE, reason)
        going = np.flatnonzero(response.status == Status.COMPUTED)
        # Models measure from the still shoreline, so each tide has its own places.
        moves = origin[going].any() and len(self.request.gauges) + len(self.request.x)
        for rows in [going[alike] for alike in groups(origin[going])] if moves else [going]:
            if len(rows):
                request = moved(self.request, float(origin[rows[0]]))
                self._respond(replace(arrival, request=request), rows, response)
        if INUNDATION.name in response:
            response[INUNDATION.name] += origin
        for case in range(len(self) if len(self.request.x) else 0):
            bed = geometry.profile(case).level_at(self.request.x + origin[case])
            response.set_case(case, bed=bed)
        main = self.shoreline.outputs[0].name
        if RUNUP_LEVEL in self.outputs and main in response:
            response[RUNUP_LEVEL.name] = response[main] + self.coast.water_level
        self._audit(response)
        return response

    def _respond(self, arrival: Arrival, rows: Ints, response: Response) -> None:
        """Add the shoreline model's answer for the cases at `rows`."""
        if len(rows) == len(self):
            response.merge(self.shoreline.respond(arrival))
            return
        try:
            response.merge(self.shoreline.take(rows).respond(arrival.take(rows)), rows)
        except CaseError as error:
            where = np.zeros(len(self), dtype=bool)
            where[rows] = error.where
            raise CaseError(str(error), where, error.status) from error

    def _audit(self, response: Response) -> None:
        """Hold the models to their declarations, and blank the shore values of failed cases."""
        declared = {output.name: output for output in self.outputs}
        for name, values in response.values.items():
            if name not in declared:
                raise TypeError(f'a model gave "{name}", which is not among its outputs')
            wanted = self.request.shape(declared[name])
            if values.shape[1:] != wanted and 0 not in wanted:
                raise TypeError(f'"{name}" has shape {values.shape[1:]} a case, not {wanted}')
        for flag in response.flags:
            if not any(flag in model.flags for model in self.models):
                raise TypeError(f'a model raised "{flag.name}", which is not among its flags')
        main = self.shoreline.outputs[0].name
        lost = ~np.isfinite(response.values.get(main, np.nan)) & (response.status == 0)
        response.fail(lost, Status.MODEL_ERROR, f'"{self.shoreline.name}" gave no finite {main}')
        failed = response.status != Status.COMPUTED
        for output in (*self.shoreline.outputs, RUNUP_LEVEL):
            if output.name in response.values:
                response[output.name][failed] = np.nan

    def _isolate(self, error: Exception) -> Response:
        """Fail the cases to blame and run the others, halving the batch if the error names none."""
        response = Response(len(self))
        everyone = np.arange(len(self))
        parts: list[Ints] = []
        if isinstance(error, CaseError) and _names_cases(error, len(self)):
            response.fail(error.where, error.status, str(error))
            parts = [everyone[~error.where]]
        elif len(self) > 1:
            parts = np.array_split(everyone, 2)
        elif isinstance(error, CaseError):
            response.fail(0, error.status, str(error))
        elif isinstance(error, InputError):
            response.fail(0, Status.INVALID_CASE, str(error))
        else:
            response.fail(0, Status.MODEL_ERROR, f"{type(error).__name__}: {error}")
        for rows in parts:
            if len(rows):
                response.merge(self.take(rows).run(), rows)
        return response

    def sized(self) -> "Chain":
        """The chain with each model of one case spread over as many cases as the others hold."""
        sizes = {len(model) for model in self.models} - {1}
        if len(sizes) > 1:
            raise InputError("the models hold different numbers of cases. Give one value a case.")
        size = max(sizes, default=1)
        return replace(
            self,
            waves=tuple(wave.vary(size, {}) for wave in self.waves),
            coast=self.coast.vary(size, {}),
            approaches=tuple(approach.vary(size, {}) for approach in self.approaches),
            shoaling=self.shoaling.vary(size, {}),
            shoreline=self.shoreline.vary(size, {}),
        )


def _names_cases(error: CaseError, size: int) -> bool:
    where = error.where
    return np.shape(where) == (size,) and where.dtype == bool and bool(where.any())
