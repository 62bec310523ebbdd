"""The nonlinear flat shelf."""

from dataclasses import replace

import numpy as np

from ..core import flags
from ..core.errors import require
from ..core.models.parameters import Number
from ..core.models.roles import Approach, Sea
from ..core.outputs import Output
from ..core.response import Response
from ..core.signals.sampled import Sampled, Series, resolve
from ..core.signals.signal import Signal
from ..numerics.arrays import Bools, Floats, blocks
from ..numerics.interpolation import PASS_BAND
from ..numerics.warping import warp
from ..theory.bores import equal_area


class RiemannShelf(Approach):
    """A flat shelf, on which each level travels at its own speed and the front steepens."""

    name = "riemann"
    citation = "Didenkulova et al., Runup of nonlinear asymmetric waves, equations 26 to 31"
    validity = (
        "Exact up to the breaking distance. Past it the theory gives no runup; the solver is "
        "handed a bore fitted by equal areas, which holds for weak bores."
    )
    outputs = (
        Output("shelf_breaking_distance", "m", "distance along the shelf at which the wave breaks"),
        Output("shelf_steepness_ratio", "1", "front's steepness at the shelf's end over its start"),
    )
    flags = (flags.SHELF_BREAKING,)
    example = {"distance": 20.0}
    cost = 2e-3

    distance = Number("m", "length of the shelf, seaward of the coast", at_least=0)

    def carry(self, signal: Signal, sea: Sea) -> tuple[Signal, Response]:
        require(
            signal.trough > -5 / 9 * sea.depth,
            "the trough is deeper than 5/9 of the shelf's depth, where it stops advancing. "
            "Lower the wave or deepen the coast.",
        )
        periodic, entering = signal.periodic, _samples(signal)
        # How much later than still water's own wave each level arrives, for each metre.
        lags = [
            series._replace(values=_lag(series.values, depth, sea.gravity))
            for series, depth in zip(entering, sea.depth, strict=True)
        ]
        breaking = 1 / Sampled.measured(lags, periodic)[1].fall
        breaking[signal.broken] = 0
        broken = self.distance >= breaking
        if signal.clocked:
            delay = self.distance / sea.celerity
        else:  # time zero stays with the wave's centre
            centre = signal.level(np.zeros((len(self), 1)))[:, 0]
            delay = -self.distance * _lag(centre, sea.depth, sea.gravity) * ~broken
        shifts = [far * lag.values / lag.step for far, lag in zip(self.distance, lags, strict=True)]
        leaving = [
            moved._replace(start=moved.start + late)
            for moved, late in zip(_moved(entering, shifts, broken, periodic), delay, strict=True)
        ]
        carried, found = Sampled.measured(leaving, periodic, signal.clocked)
        ratio = found.rise / Sampled.measured(entering, periodic)[1].rise
        response = Response(
            len(self),
            shelf_breaking_distance=breaking,
            shelf_steepness_ratio=np.where(broken, np.nan, ratio),
        )
        response.flag(flags.SHELF_BREAKING, broken)
        bandwidth = np.where(broken, np.inf, carried.bandwidth)
        return replace(carried, period=signal.period, bandwidth=bandwidth), response


def _lag(level: Floats, depth: Floats | float, gravity: float) -> Floats:
    still = np.sqrt(gravity * depth)
    gain = 3 * gravity * level / (np.sqrt(gravity * (depth + level)) + still)
    return np.asarray(-gain / (still * (still + gain)))


def _samples(signal: Signal) -> list[Series]:
    """Samples of each case, twice as dense as its level needs, to hold its speed as well."""
    span, resolved, found = signal.end - signal.start, signal.resolved, {}
    sizes = np.where(signal.broken, 1 << 15, 2 * signal.bandwidth * span // PASS_BAND + 128)
    for size, rows in blocks(sizes):
        start, step = signal.start[rows], span[rows] / size
        levels = signal.take(rows).level(start[:, None] + step[:, None] * np.arange(size))
        for case, *series in zip(rows, start.tolist(), step.tolist(), levels, strict=True):
            found[case] = Series._make((*series, bool(resolved[case])))
    return [found[case] for case in range(len(signal))]


def _moved(
    entering: list[Series], shifts: list[Floats], broken: Bools, periodic: bool
) -> list[Series]:
    """Each case's samples, each later by its shift."""
    whole = np.flatnonzero(~broken)
    start, step = np.array([series[:2] for series in entering])[whole].T
    sizes = np.array([len(shift) for shift in shifts])[whole]

    def level(i: int, time: Floats) -> Floats:
        values, shift = entering[whole[i]].values, shifts[whole[i]]
        return np.asarray(warp(values, shift, (time - start[i]) / step[i], periodic)[0])

    steepened = iter(resolve(level, start, start + sizes * step, periodic=periodic, least=sizes))
    found = []
    for series, shift, is_bore in zip(entering, shifts, broken, strict=True):
        if is_bore:
            found.append(_bore(series, shift, periodic))
        else:
            moved = next(steepened)
            found.append(moved._replace(resolved=moved.resolved and series.resolved))
    return found


def _bore(series: Series, shift: Floats, periodic: bool) -> Series:
    first, step, level = equal_area(series.values, shift, periodic)
    return Series(series.start + first * series.step, step * series.step, level)
