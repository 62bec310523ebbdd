"""Kishi's approach: depth, width and friction together."""

import math

import numpy as np

from ..core import flags
from ..core.errors import require
from ..core.models.parameters import Number
from ..core.models.roles import Approach, Sea
from ..core.response import Response
from ..core.signals.combined import move
from ..core.signals.signal import Signal
from ..numerics.arrays import Floats
from ..numerics.kernels import helper, kernel


class KishiApproach(Approach):
    """A channel whose depth and width change evenly, with friction, for a crest of finite height.

    The crest is followed along its characteristic, and the whole wave is scaled with it.
    """

    name = "kishi"
    citation = "Kishi, Transformation, breaking and run-up of a long wave, section 1"
    validity = (
        "Changes that are slow against the wave's length, and crests below 7/9 of the depth. The "
        "wave keeps its shape: a front that would break on the way is flagged."
    )
    flags = (flags.SHELF_BREAKING, flags.OUTSIDE_RANGE)
    example = {"distance": 100.0, "start_depth": 2.0, "width_ratio": 0.5, "chezy": 50.0}

    distance = Number("m", "length of the approach, seaward of the coast", above=0)
    start_depth = Number("m", "depth at its start; by default as at its end", default=None, above=0)
    width_ratio = Number("1", "width at its end over that at its start", default=1, above=0)
    chezy = Number("m1/2 s-1", "Chezy's coefficient; by default no friction", default=None, above=0)

    def sea_at_start(self, sea: Sea) -> Sea:
        return Sea(self.start_depth, sea.gravity) if "start_depth" in self.given else sea

    def carry(self, signal: Signal, sea: Sea) -> tuple[Signal, Response]:
        require(signal.crest > 0, 'the wave has no crest for propagator "kishi" to follow.')
        start = self.sea_at_start(sea)
        friction = np.nan_to_num(sea.gravity / self.chezy**2) * self.distance
        crest, steepening, time = _follow(
            signal.crest, start.depth, sea.depth, self.width_ratio, friction
        )
        response = Response(len(self))
        rise = np.full(len(self), np.inf)
        whole = np.flatnonzero(~signal.broken)
        rise[whole] = signal.take(whole).extremes().rise
        response.flag(flags.SHELF_BREAKING, rise * steepening * self.distance >= sea.gravity**0.5)
        highest = np.maximum(signal.crest / start.depth, crest / sea.depth)
        response.flag(flags.OUTSIDE_RANGE, highest > 7 / 9)
        delay = time * self.distance / sea.gravity**0.5 * signal.clocked
        return move(signal, crest / signal.crest, delay), response


@helper
def _rates(
    along: float, log_e: float, depth: float, deepening: float, widening: float, friction: float
) -> tuple[float, float, float]:
    """The rates of log e, of the front's steepening and of time; e = sqrt(1 + level/h) - 1."""
    e, h, width = math.exp(log_e), depth + deepening * along, 1 + widening * along
    change = (5 + 6 * e) * deepening / h + 2 * (1 + e) * widening / width
    change += 4 * friction * e / ((1 + e) ** 2 * h)
    return (
        -change / (4 + 12 * e),
        1.5 * e * (2 + e) / math.sqrt(h),
        1 / (math.sqrt(h) * (1 + 3 * e)),
    )


@kernel
def _follow(crest: Floats, start: Floats, end: Floats, ratio: Floats, friction: Floats) -> Floats:
    """Runge-Kutta along a unit length: the crest at the end, the steepening and the time."""
    found = np.zeros((3, len(crest)))
    for i in range(len(crest)):
        relative = crest[i] / start[i]
        log_e, along = math.log(relative / (1 + math.sqrt(1 + relative))), 0.0
        channel = (start[i], end[i] - start[i], ratio[i] - 1, friction[i])
        for _ in range(100_000):
            a = _rates(along, log_e, *channel)
            pace = abs(a[0]) + abs(channel[1]) / (channel[0] + channel[1] * along)
            pace += abs(channel[2]) / (1 + channel[2] * along)
            run = min(1 - along, 0.03 / max(pace, 0.1))
            b = _rates(along + run / 2, log_e + run / 2 * a[0], *channel)
            c = _rates(along + run / 2, log_e + run / 2 * b[0], *channel)
            d = _rates(along + run, log_e + run * c[0], *channel)
            log_e += run / 6 * (a[0] + 2 * b[0] + 2 * c[0] + d[0])
            found[1, i] += run / 6 * (a[1] + 2 * b[1] + 2 * c[1] + d[1]) / crest[i]
            found[2, i] += run / 6 * (a[2] + 2 * b[2] + 2 * c[2] + d[2])
            along += run
            if along >= 1 - 1e-15:
                break
        e = math.exp(log_e)
        found[0, i] = end[i] * e * (2 + e) if along >= 1 - 1e-15 else math.nan
    return found
