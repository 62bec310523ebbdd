"""One run of the solver: stepping a planned case for as long as it needs."""

import math
from dataclasses import replace

import numpy as np

from ..core.errors import CaseError, Status
from ..core.outputs import Request
from ..numerics.arrays import Floats
from .case import ScaledCase
from .marching import HIGH, LOW, REACH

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
_MOST_CELLS = 2e6
_MEND = (
    "Shorten the coast (coast.offshore_depth) or the record, lower shoreline.resolution, "
    "or raise shoreline.step_budget."
)


class MoreLand(Exception):
    """Water has reached the end of the mesh, and the profile goes on."""


class Run:
    """A case at one resolution, in its plan's units. Raises `CaseError` if it cannot go on.

    What the request asks for never alters the steps taken, or when the extremes are read.
    """

    def __init__(
        self,
        plan: ScaledCase,
        request: Request,
        resolution: float,
        land: int,
        budget: float,
        end: float,
    ) -> None:
        self.spacing = plan.spacing(resolution)
        self.cycle = plan.forcing.cycle
        self._trip = 2 * plan.bed.travel
        if self.cycle:
            ramp = max(3 * plan.scale, self._trip + plan.scale)
            plan = replace(plan, forcing=plan.forcing._replace(ramp=ramp))
        self.plan, self.resolution, self._budget, self._end = plan, resolution, budget, end
        cells = plan.bed.cells(self.spacing, plan.lead_in)
        self._refuse_if_hopeless(cells)
        mesh, self._cut = plan.bed.mesh(self.spacing, plan.lead_in, land + int(cells))
        probes = np.concatenate(((0.0,), request.gauges / plan.metre))
        self.flume = plan.flume(mesh, self.spacing, probes)
        self.start = self.end = self.flume.time
        self.settled = True
        self._logs: list[Floats] = []
        self._x = request.x / plan.metre
        self._snapshots = request.snapshots / plan.second
        self._due: list[tuple[float, int]] = []
        self.surfaces = np.full((len(self._snapshots), len(self._x)), np.nan)

    @property
    def log(self) -> Floats:
        """The steps from `start` on, in the rows that `marching` names."""
        if len(self._logs) > 1:
            self._logs = [np.concatenate(self._logs, axis=1)]
        return self._logs[0]

    @property
    def overflowed(self) -> bool:
        """Whether more than a film has left over the landward end."""
        faces = self.flume.mesh.faces
        return bool(self.flume.spilled > self.plan.wet * (faces[1] - faces[0]))

    def finish(self) -> None:
        """Step until `flume.peaks` holds the extremes: of a pulse, or of a steady cycle."""
        if self.cycle:
            self._reach_steady_cycle()
            return
        self._schedule(self._snapshots)
        if math.isnan(self._end):
            self._outlast_pulse()
            return
        if self._end < self.start + 2 * self.flume.step:
            raise self._too_early("the wave arrives", self.start)
        self._go(self._end)

    def go_on(self, until: float) -> None:
        """Step past the end for the sake of histories and snapshots."""
        if not self.cycle:
            margin = 5 * max(self.spacing.sea, self.flume.step)  # the log trails the clock
            self._go(max([until, self.end, *self._snapshots]) + margin)

    def _outlast_pulse(self) -> None:
        """Stop when the wave is in, and no extreme has moved for as long as an echo could take."""
        plan, flume = self.plan, self.flume
        # A plane beach sends next to nothing back from its toe. Any other coast may ring.
        rings = not plan.bed.plane
        arrived = plan.over + 0.5 * self._trip
        wait = max(0.5 * plan.scale, 0.25 * self._trip) + rings * self._trip
        every = max(0.25 * plan.scale, 0.125 * self._trip)
        time = self.start if rings else arrived - every
        moved, known, most_energy = self.start, (0.0, 0.0, 0.0), 0.0
        while time < arrived + _PATIENCE * (self._trip + plan.scale):
            time += max(every, (arrived - time) / 16)
            self._go(time)
            high, low, reach = flume.peaks[HIGH], flume.peaks[LOW], flume.peaks[REACH]
            margin = _MOVED * max(high - low, plan.wet)
            if high > known[0] + margin or low < known[1] - margin or reach < known[2] * _SPREADING:
                moved, known = time - 0.5 * every, (high, low, min(reach, 0.0))
            fall = 2 * -reach / math.sqrt(max(high, plan.wet))  # of the swash, back down the beach
            calm = (time - moved) / max(wait, min(fall, 2 * (self._trip + plan.scale)))
            energy = flume.energy() if rings else 0.0
            most_energy = max(most_energy, energy)
            # Water held behind a bar keeps its energy, so a long calm must do in its place.
            spent = energy <= _SPENT * most_energy or min(calm, (time - arrived) / wait) > 10
            if time >= arrived and calm >= 1 and spent:
                return
        self.settled = False

    def _reach_steady_cycle(self) -> None:
        """Step cycle by cycle until they repeat for a round trip, then through one to keep."""
        plan, flume, cycle = self.plan, self.flume, self.cycle
        time = self.start + plan.forcing.ramp + 0.5 * self._trip
        last = time + max(_PATIENCE * (self._trip + plan.scale), 4 * cycle)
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
                spread = np.ptp(recent, axis=0) / max(np.abs(recent).max(), plan.wet)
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
            if not flume.step > 1e-6 * self.spacing.shore:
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
        time, place = self.flume.time * self.plan.second, self.flume.fastest_place()
        return f"at t = {time:.6g} s, x = {place * self.plan.metre:.6g} m"

    def _too_early(self, event: str, time: float) -> CaseError:
        return CaseError(
            f"shoreline.end_time is {self._end * self.plan.second:g} s, before {event} at "
            f"{time * self.plan.second:.4g} s. Raise it or leave it out."
        )

    def _refuse_if_hopeless(self, cells: float) -> None:
        plan, forcing = self.plan, self.plan.forcing
        last = forcing.origin + forcing.ramp + 4 * self.cycle if self.cycle else plan.over
        last = last + 0.5 * self._trip if math.isnan(self._end) else self._end
        steps = (last - forcing.origin + plan.lead_in) / self.spacing.shore
        if cells * steps > self._budget or cells > _MOST_CELLS:
            raise CaseError(
                f"the solver would need about {cells:.2g} cells for {steps:.2g} steps to reach "
                f"t = {last * plan.second:.4g} s, and its budget is {self._budget:.3g} cell "
                f"updates on up to {_MOST_CELLS:.0g} cells. {_MEND}",
                status=Status.OVER_BUDGET,
            )
