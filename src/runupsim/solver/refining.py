"""Error control: a case on finer and finer meshes, until its scalars stop changing."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..core.errors import CaseError
from ..numerics.arrays import Floats
from .case import ScaledCase
from .readout import Values, read_extremes
from .run import Run, Setup
from .watching import TIME, TIP

# A value below its floor is judged against the floor. Each is a factor, then powers of the swash's
# height R and of its speed sqrt(g R). Times are judged against the wave's time scale.
FLOORS = {
    "runup": (0.1, 1, 0),
    "rundown": (1, 1, 0),
    "inundation_distance": (1, 1, 0),
    "runup_time": (0, 0, 0),
    "arrival_time": (0, 0, 0),
    "uprush_speed": (0.5, 0, 1),
    "backwash_speed": (0.5, 0, 1),
    "max_flow_depth": (0.1, 1, 0),
    "max_flow_speed": (0.2, 0, 1),
    "max_momentum_flux": (0.01, 1, 2),
    "overtopping_volume": (0.5, 2, 0),
    "overtopping_discharge": (0.01, 1, 1),
    "overtopping_height": (0.1, 1, 0),
    "gauge_max_flow_depth": (0.1, 1, 0),
    "gauge_max_flow_speed": (0.2, 0, 1),
    "gauge_max_momentum_flux": (0.002, 1, 2),
}
DETAILS = frozenset(
    name for name in FLOORS if name.endswith(("rundown", "time", "speed", "flux", "discharge"))
)
"""The scalars that settle last. The others tell how high and how far the water goes."""
# Meshes can agree by chance, so an error is taken to fall to no less than this share at a doubling.
_FALL = 1 / 3
# Errors fall about as the cells' width, so the finest mesh worth a try is this over the tolerance.
# With dispersion, whose meshes start finer, it is a quarter of that.
_FINEST = 0.5
# The lowest wave, over the greatest depth, and the least tolerance for which single precision does.
_SINGLE_WAVE, _SINGLE_TOLERANCE = 5e-3, 0.02


class Answer(NamedTuple):
    """A finished run, its scalars, and the estimated error of each."""

    run: Run
    values: Values
    errors: Values

    @classmethod
    def of(cls, run: Run) -> "Answer":
        return cls(run, read_extremes(run), {})

    def unsettled(self, tolerance: float) -> list[str]:
        """The scalars whose error is over the tolerance."""
        sizes = self.sizes()
        return [
            name for name, error in self.errors.items() if np.any(error > tolerance * sizes[name])
        ]

    def sizes(self) -> Values:
        """What each scalar's error is a share of."""
        case, values = self.run.case, self.values
        height = max(float(values["runup"]), -float(values["rundown"]), case.wet * case.metre)
        speed = math.sqrt(height * case.metre) / case.second
        return {
            name: np.maximum(np.abs(values[name]), factor * height**heights * speed**speeds)
            if factor
            else case.scale * case.second
            for name, (factor, heights, speeds) in FLOORS.items()
            if name in values
        }

    def changes(self, coarser: "Answer", tolerance: float) -> Values:
        """How far each scalar has moved from a coarser mesh's."""
        changes: Values = {
            name: np.abs(self.values[name] - coarser.values[name])
            for name in FLOORS
            if name in self.values
        }
        changes["runup_time"] = self._from_peak(float(coarser.values["runup_time"]), tolerance)
        return changes

    def _from_peak(self, time: float, tolerance: float) -> float:
        """Seconds to the nearest moment at the runup. Peaks within the tolerance of it are ties."""
        run, second = self.run, self.run.case.second
        tips = run.log[TIP]
        peaks = run.log[TIME][tips >= tips.max() - tolerance * max(tips.max(), run.case.wet)]
        apart: Floats = np.abs(np.append(peaks * second, self.values["runup_time"]) - time)
        if cycle := run.cycle * second:
            apart = np.abs((apart + cycle / 2) % cycle - cycle / 2)
        return float(apart.min())


def refine(setup: Setup, tolerance: float) -> Answer:
    """The answer on the first mesh that settles, or else on the finest within the limits."""
    setup = replace(setup, case=replace(setup.case, single=_single_will_do(setup.case, tolerance)))
    # On any coast but a plane beach, details on meshes coarser than 0.5 can agree and all be wrong.
    coarsest = 0.25 if setup.case.bed.plane or setup.spared else 0.5
    answers = ladder(
        setup, coarsest, _FINEST / tolerance / (1 if setup.case.undular is None else 4)
    )
    coarse, answer = next(answers), next(answers)
    before = answer.changes(coarse, tolerance)
    answer = answer._replace(errors=before)
    for finer in answers:
        change = finer.changes(answer, tolerance)
        errors = {name: np.fmax(change[name], _FALL * answer.errors[name]) for name in change}
        # A brief peak can grow on each mesh before it is resolved, so changes that grow add up.
        for name in DETAILS.intersection(change):
            errors[name] = np.fmax(
                errors[name], (change[name] + before[name]) * (change[name] > before[name])
            )
        answer, before = finer._replace(errors=errors), change
        # A run that never comes to rest would not on a finer mesh either.
        if set(answer.unsettled(tolerance)) <= setup.spared or answer.run.restless:
            break
    return answer


def _single_will_do(case: ScaledCase, tolerance: float) -> bool:
    """Rounding is a share of the depth, so it swamps a low wave, and the more on a fine mesh.

    Dispersion takes differences of differences, and always has double precision.
    """
    high = case.amplitude >= _SINGLE_WAVE * -case.bed.z.min() and case.wet >= 1e-4 * case.swash
    return bool(high and tolerance >= _SINGLE_TOLERANCE and case.undular is None)


def checked(answer: Answer, tolerance: float) -> Answer:
    """The answer with its errors, as the change from half its resolution."""
    coarser = Answer.of(answer.run.setup.finished(answer.run.resolution / 2, answer.run.land))
    return answer._replace(errors=answer.changes(coarser, tolerance))


def ladder(setup: Setup, resolution: float, finest: float) -> Iterator[Answer]:
    """Answers at doubling resolutions. Up to a resolution of 1, a failure is the case's."""
    land = work = 0.0
    while resolution <= 1 or (resolution <= finest and 3 * work <= setup.budget):
        try:
            run = setup.finished(resolution, land)
        except CaseError:
            if resolution <= 1:
                raise
            return
        yield Answer.of(run)
        resolution, land, work = 2 * resolution, run.land, run.flume.work
