"""One case's linear solution, at any place and time."""

import numpy as np

from ..core.outputs import Request
from ..core.signals.signal import MOST_HARMONICS, Signal
from ..core.transfer import Transfer
from ..numerics.arrays import Array, Complexes, Floats, fast_size, pieces
from ..numerics.interpolation import interpolate
from ..numerics.warping import Search, across, warp
from .synthesis import Synthesis

_NUDGE = 1e-3
_MOST_SAMPLES = 1 << 21


class Timeline:
    """Turns rows of a transfer function into levels against time.

    `lead` is how long before the offshore end the wave passes the furthest place asked for.
    """

    def __init__(
        self,
        signal: Signal,
        transfer: Transfer,
        synthesis: Synthesis,
        case: int,
        lead: float,
        request: Request,
    ) -> None:
        self.transfer, self.case = transfer, case
        self.signal = signal.take(np.array([case]))
        self.damping = 0.0 if signal.periodic else transfer.damping
        self.origin, self.window = float(signal.start[case]), float(synthesis.window[case])
        self.passage = float(transfer.geometry.travel_time[case]) + lead
        if not signal.periodic:
            self.origin -= lead
            self.window += 2 * self.passage
        self.settled = self.origin + self.window
        self.whole = True
        """Whether the limits on work leave room for all that was asked."""
        if self.damping:
            # Undoing the damping magnifies errors late in the window, so use its first half only.
            last = max([self.settled, request.end or 0.0, *request.snapshots])
            self.whole = last - self.origin <= 8 * self.window
            self.window = 2 * min(last - self.origin, 8 * self.window)
        count = int(min(synthesis.bandwidth[case] * self.window / (2 * np.pi) + 2, MOST_HARMONICS))
        self.whole &= count < MOST_HARMONICS
        self.size = int(fast_size(max(4 * count, 128)))
        self.step = self.window / self.size
        window = np.array([self.window])
        self.omega: Array = 2 * np.pi * np.arange(count) / self.window
        self.spectrum: Array
        if self.damping:
            self.omega = self.omega + 1j * self.damping / self.window
            origin = np.array([self.origin])
            self.spectrum = self.signal.damped_spectrum(window, count, self.damping, origin)[0]
        else:
            self.spectrum = self.signal.spectrum(window, count)[0]

    def at(self, response: Complexes, time: Floats) -> Floats:
        """The history for each row of `response`."""
        values = np.empty((len(response), len(time)))
        for rows in pieces(np.arange(len(response)), self.size, _MOST_SAMPLES):
            values[rows] = interpolate(self._samples(response[rows]), time / self.step, True)
        if self.damping:
            values *= np.exp(self.damping * np.minimum((time - self.origin) / self.window, 1))
        return np.asarray(values * self._live(time))

    def span(self, shore: Complexes) -> tuple[float, float]:
        """The times between which there is something to see."""
        if self.signal.periodic:
            return self.origin, self.origin + 2 * self.window
        time = np.linspace(self.origin, self.settled, self.size // 2)
        size = np.abs(self.at(shore[None], time)[0])
        moving = time[size >= 1e-3 * size.max()]
        return self.origin, max(float(moving[-1]), float(self.signal.end[0])) + self.passage

    def linear(self, x: Floats, time: Floats) -> Floats:
        """The linear level, with a row for each x; NaN on land."""
        level = np.full((len(x), len(time)), np.nan)
        for rows in pieces(np.flatnonzero(x >= 0), len(self.omega), 1 << 22):
            level[rows] = self.at(self.transfer.field(self.case, self.omega, x[rows], 0.0)[0], time)
        return level

    def flow(self, x: float, time: Floats, angle: float) -> tuple[Floats, Floats]:
        """The linear level and speed. Over land, they are those at the shoreline."""
        geometry, case, place = self.transfer.geometry, self.case, np.array([max(x, 0.0)])
        level, velocity = self.transfer.field(case, self.omega, place, angle)
        if x <= 0:
            velocity = -1j * self.omega * level / geometry.slope[case]
        rows = [level, velocity]
        if self.transfer.around:  # the flow round an island follows the level's slope round it
            beside = self.transfer.field(case, self.omega, place, angle + _NUDGE)[0]
            tilt = (beside - level) / (np.radians(_NUDGE) * (geometry.profile(case).radius + place))
            rows.append(geometry.gravity * tilt / (1j * np.where(self.omega, self.omega, 1.0)))
        history = self.at(np.concatenate(rows), time)
        return history[0], np.linalg.norm(history[1:], axis=0)

    def moving(
        self,
        level: Complexes,
        velocity: Complexes,
        slope: float,
        time: Floats,
        near: tuple[Floats, float, bool] | None = None,
    ) -> tuple[Floats, ...]:
        """The nonlinear level and velocity at total depths, from the linear response at each.

        `near` gives their still places, the one x that is wanted, and whether the wave may break.
        Then only the depths nearest to that x are given, and after them their still places.
        """
        if np.isinf(slope):  # at a wall the water does not move sideways
            return self.at(level[None], time)[0], np.zeros(len(time))
        gravity = self.transfer.geometry.gravity
        unit = -gravity * slope * self.step  # the velocity that delays the water by a sample
        search = near and Search(near[0], unit**2 / (2 * gravity * slope), *near[1:])
        given = self._samples(level) / slope, self._samples(velocity) / unit
        live = self._live(time)
        found = warp(*given, np.where(live, time, self.origin) / self.step, True, search)
        reach, lag = found[:2] * live
        return reach * slope - (lag * unit) ** 2 / (2 * gravity), lag * unit, *found[2:]

    def nonlinear(
        self, x: Floats, time: Floats, slope: float, reach: tuple[float, float], breaks: bool
    ) -> Floats:
        """The nonlinear level and landward velocity on the shore's slope, each with a row for each
        x; NaN where dry.

        `reach` bounds the level from below and above. The solution is explicit along lines of
        constant total depth, so it is found on those and interpolated to x.
        """
        ends = np.sqrt(np.maximum([x.min() + reach[0] / slope, x.max() + reach[1] / slope], 0))
        if ends[1] <= ends[0]:
            return np.full((2, len(x), len(time)), np.nan)
        gravity = self.transfer.geometry.gravity
        phase = 2 * self.omega[-1] * (ends[1] - ends[0]) / np.sqrt(gravity * slope)
        lines = int(min(2 * phase, 3000)) + (32 if len(x) == 1 else 400)
        place = np.linspace(ends[0], ends[1], lines) ** 2
        parts = []
        for rows in pieces(np.arange(lines), self.size, _MOST_SAMPLES):
            field = self.transfer.field(self.case, self.omega, place[rows])
            near = (place[rows], float(x[0]), breaks) if len(x) == 1 else None
            parts.append(self.moving(*field, slope, time, near))
        level, velocity, *nearest = np.concatenate(parts, axis=1)
        moved = (nearest[0] if nearest else place[:, None]) - level / slope
        return across(moved, np.array([level, velocity]), x)

    def _samples(self, response: Complexes) -> Floats:
        return np.fft.irfft(self.spectrum * np.conj(response), self.size, norm="forward")

    def _live(self, time: Floats) -> Array:
        """Outside its window, a pulse leaves the water still."""
        end = self.origin + self.window / (2 if self.damping else 1)
        return self.signal.periodic | ((time >= self.origin) & (time <= end + self.step))
