"""One run of the solver: stepping a case for as long as it needs."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..core.errors import CaseError, Status
from ..core.outputs import Request
from ..numerics.arrays import Floats
from .case import ScaledCase
from .watching import HIGH, LOW, REACH

# An extreme has moved, or one cycle differs from another, if by this share of the swash.
_MOVED = 2e-3
# Water on flat land creeps for ever. It counts as spreading when its reach grows by this factor.
_SPREADING = 1.02
# A wave that never repeats itself is flagged if its runup wanders by more than this share.
_WANDERING = 0.02
# A coast has stopped ringing when it holds this share of the most energy that it held.
_SPENT = 0.02
# The longest wait for a pulse to die away or a cycle to settle, in round trips plus periods.
_PATIENCE = 60
_MEND = (
    "Shorten the coast (coast.offshore_depth) or the record, lower shoreline.resolution, "
    "or raise shoreline.step_budget."
)


class MoreLand(Exception):
    """Water has reached the end of the mesh, and the profile goes on."""


@dataclass(frozen=True)
class Setup:
    """A case with what is asked of it, its step budget, and its end time or NaN."""

    case: ScaledCase
    request: Request
    budget: float
    end: float
    spared: frozenset[str] = frozenset()
    """The scalars for whose sake the mesh is not refined."""

    def start(self, resolution: float, land: float = 0.0) -> "Run":
        """A run on this length of land, or on what the wave may be expected to reach."""
        bed, swash = self.case.bed, self.case.swash
        likely = min(bed.inland(4 * swash), 4 * self.case.scale * math.sqrt(2 * swash)) + swash
        return Run(self, resolution, land or likely)

    def finished(self, resolution: float, land: float = 0.0, until: float = math.nan) -> "Run":
        """A run taken to its end and on to `until`, on as much land as it turns out to need."""
        while True:
            run = self.start(resolution, land)
            try:
                run.finish()
                if not math.isnan(until):
                    run.go_on(until)
            except MoreLand:
                land = 4 * run.land
            else:
                return run


class Run:
    """A case at one resolution, in its own units. Raises `CaseError` if it cannot go on.

    Series and snapshots never alter the steps taken, or when the extremes are read.
    """

    def __init__(self, setup: Setup, resolution: float, land: float) -> None:
        case, request = setup.case, setup.request
        self.cycle = case.forcing.cycle
        self._trip = 2 * case.bed.travel
        if self.cycle:
            ramp = max(3 * case.scale, self._trip + case.scale)
            case = replace(case, forcing=case.forcing._replace(ramp=ramp))
        self.case, self.request, self.resolution, self.land = case, request, resolution, land
        self.setup, self._budget, self._end = setup, setup.budget, setup.end
        gauges = request.gauges / case.metre
        mesh, self._cut = case.bed.mesh(case.spacing, resolution, case.lead_in, land, gauges)
        self.flume = case.flume(mesh, resolution, gauges)
        self._first_step = self.flume.step
        self._refuse_if_hopeless(int(np.count_nonzero(mesh.faces > 0)))
        self.start = self.end = self.flume.time
        self.settled = True
        """Whether the run ended because nothing more would change."""
        self.whole = True
        """Whether the histories reach the last time asked for."""
        self._logs: list[Floats] = []
        self._x = request.x / case.metre
        self._snapshots = request.snapshots / case.second
        self._due: list[tuple[float, int]] = []
        self.surfaces = np.full((len(self._snapshots), len(self._x)), np.nan)

    @property
    def log(self) -> Floats:
        """The steps from `start` on, in the rows that `watching` names."""
        if len(self._logs) > 1:
            self._logs = [np.concatenate(self._logs, axis=1)]
        return self._logs[0]

    @property
    def cut_short(self) -> bool:
        """Whether the end time came while the extremes could still change."""
        return not self.settled and not math.isnan(self._end)

    @property
    def restless(self) -> bool:
        """Whether the water was still changing after the longest wait."""
        return not self.settled and math.isnan(self._end)

    @property
    def overflowed(self) -> bool:
        """Whether more than a film has left over the landward end."""
        faces = self.flume.mesh.faces
        return bool(self.flume.spilled > self.case.wet * (faces[1] - faces[0]))

    def finish(self) -> None:
        """Step until `flume.peaks` holds the extremes: of a pulse, or of a steady cycle."""
        if self.cycle:
            self._reach_steady_cycle()
            return
        self._schedule(self._snapshots)
        if self._end < self.start + 2 * self.flume.step:
            raise self._too_early("the wave arrives", self.start)
        self._outlast_pulse()

    def go_on(self, until: float) -> None:
        """Step past the end for the sake of histories and snapshots, as far as the budget goes."""
        if not self.cycle:
            margin = 5 * max(self.case.spacing.sea, self.flume.step)  # the log trails the clock
            try:
                self._go(max([until, self.end, *self._snapshots]) + margin)
            except CaseError:
                self.whole = False

    def _outlast_pulse(self) -> None:
        """Stop when the wave is in, and no extreme has moved for as long as an echo could take.

        With an end time, stop then, and note whether those two held.
        """
        case, flume = self.case, self.flume
        # A plane beach sends next to nothing back from its toe. Any other coast may ring.
        rings = not case.bed.plane
        arrived = case.over + 0.5 * self._trip
        wait = max(0.5 * case.scale, 0.25 * self._trip) + rings * self._trip
        every = max(0.25 * case.scale, 0.125 * self._trip)
        time = self.start if rings else arrived - every
        moved, known, most_energy = self.start, (0.0, 0.0, 0.0), 0.0
        timed = not math.isnan(self._end)
        last = self._end if timed else arrived + _PATIENCE * (self._trip + case.scale)
        time = min(time, last - every)
        while time < last:
            time = min(time + max(every, (arrived - time) / 16), last)
            self._go(time)
            high, low, reach = flume.peaks[HIGH], flume.peaks[LOW], flume.peaks[REACH]
            margin = _MOVED * max(high - low, case.wet)
            if high > known[0] + margin or low < known[1] - margin or reach < known[2] * _SPREADING:
                moved, known = time - 0.5 * every, (high, low, min(reach, 0.0))
            fall = 2 * -reach / math.sqrt(max(high, case.wet))  # of the swash, back down the beach
            calm = (time - moved) / max(wait, min(fall, 2 * (self._trip + case.scale)))
            energy = flume.energy() if rings else 0.0
            most_energy = max(most_energy, energy)
            # Water held behind a bar keeps its energy, so a long calm must do in its place.
            spent = energy <= _SPENT * most_energy or min(calm, (time - arrived) / wait) > 10
            self.settled = time >= arrived and calm >= 1 and (spent or timed)
            if self.settled and not timed:
                return

    def _reach_steady_cycle(self) -> None:
        """Step cycle by cycle until they repeat for a round trip, then through one to keep."""
        case, flume, cycle = self.case, self.flume, self.cycle
        time = self.start + case.forcing.ramp + 0.5 * self._trip
        last = time + max(_PATIENCE * (self._trip + case.scale), 4 * cycle)
        if not math.isnan(self._end):
            last = self._end - cycle
            if last < time:
                raise self._too_early("one whole cycle reaches the shore", time + cycle)
        self._go(time)
        count = 1 + max(math.ceil(self._trip / cycle), 2)
        seen: list[Floats] = []
        spread = np.full(2, np.inf)
        while time + cycle <= last:
            if math.isnan(self._end) and spread[0] <= _MOVED and spread[1] <= _WANDERING:
                break
            self._logs.clear()
            flume.reset_peaks()
            time += cycle
            self._go(time)
            seen.append(flume.peaks[[HIGH, LOW]])
            if len(seen) >= count:
                recent = np.array(seen[-count:])
                spread = np.ptp(recent, axis=0) / max(np.abs(recent).max(), case.wet)
        self.settled = bool(spread[0] <= _WANDERING)
        self._logs.clear()
        flume.reset_peaks()
        self.start = time
        self._schedule(time + (self._snapshots - time) % cycle)
        self._go(time + cycle)

    def _schedule(self, times: Floats) -> None:
        self._due = sorted(((float(time), row) for row, time in enumerate(times)), reverse=True)

    def _go(self, until: float) -> None:
        """Step to a time, taking the snapshots on the way."""
        while self._due and self._due[-1][0] <= until:
            time, row = self._due.pop()
            self._step_to(time)
            self.surfaces[row] = self.flume.surface(self._x, time)
        self._step_to(until)
        self.end = until

    def _step_to(self, until: float) -> None:
        flume, there = self.flume, False
        while not there:
            log, there = flume.advance(until)
            self._logs.append(log)
            if self._cut and flume.spilled > 0:
                raise MoreLand
            if not flume.step > 1e-6 * self._first_step:
                raise CaseError(
                    f"the solver blew up {self._where()}. Check the profile there, or try "
                    "another shoreline.resolution or some coast.manning.",
                    status=Status.UNSTABLE,
                )
            if flume.work > self._budget:
                raise CaseError(
                    f"the solver used its {self._budget:.3g} cell updates, with the time step "
                    f"set {self._where()}. {_MEND}",
                    status=Status.OVER_BUDGET,
                )

    def _where(self) -> str:
        time, place = self.flume.time * self.case.second, self.flume.fastest_place()
        return f"at t = {time:.6g} s, x = {place * self.case.metre:.6g} m"

    def _too_early(self, event: str, time: float) -> CaseError:
        return CaseError(
            f"shoreline.end_time is {self._end * self.case.second:g} s, before {event} at "
            f"{time * self.case.second:.4g} s. Raise it or leave it out."
        )

    def _refuse_if_hopeless(self, cells: int) -> None:
        case, forcing = self.case, self.case.forcing
        last = forcing.origin + forcing.ramp + 4 * self.cycle if self.cycle else case.over
        last = last + 0.5 * self._trip if math.isnan(self._end) else self._end
        steps = (last - forcing.origin + case.lead_in) / (2 * self._first_step)
        if cells * steps > self._budget:
            raise CaseError(
                f"the solver would need about {cells:.2g} cells for {steps:.2g} steps to reach "
                f"t = {last * case.second:.4g} s, and its budget is {self._budget:.3g} cell "
                f"updates. {_MEND}",
                status=Status.OVER_BUDGET,
            )
