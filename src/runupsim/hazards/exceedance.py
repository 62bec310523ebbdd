"""The yearly rate at which events exceed a level, gathered a block of events at a time."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from ..numerics.arrays import Floats

# Beyond this many events, those within `_BIN` of each other in log(height) are merged.
_MOST_POINTS = 1 << 16
_BIN = 1e-4


def chance(heights: Floats, level: float, sigma: float) -> Floats:
    """The chance that each event exceeds a level, with log-normal scatter about its height."""
    if sigma == 0:
        return (heights > level).astype(np.float64)
    with np.errstate(divide="ignore"):
        return scipy.special.ndtr(np.log(np.maximum(heights, 0) / level) / sigma)


@dataclass(frozen=True, eq=False)
class Events:
    """Positive heights, highest first, with their rates and the sums of their squares."""

    height: Floats
    rate: Floats
    square: Floats
    flagged: Floats
    """The part of each rate that is from flagged cases."""

    @classmethod
    def of(cls, heights: Floats, rates: Floats, flagged: Any = 0, stands_for: Any = 1) -> "Events":
        """An event that `stands_for` several has their rate in `rates`."""
        kept = (heights > 0) & (rates > 0)
        columns = heights, rates, rates**2 / stands_for, rates * flagged
        return cls.join([cls(*(column[kept] for column in columns))])

    @classmethod
    def join(cls, parts: list["Events"], weights: Floats | None = None) -> "Events":
        shares = np.ones(len(parts)) if weights is None else weights
        pairs = [(part, share) for part, share in zip(parts, shares, strict=True) if share > 0]
        height = np.concatenate([part.height for part, _ in pairs])
        rate = np.concatenate([part.rate * share for part, share in pairs])
        square = np.concatenate([part.square * share**2 for part, share in pairs])
        flagged = np.concatenate([part.flagged * share for part, share in pairs])
        if len(height) > _MOST_POINTS:
            bins = np.floor(np.log(height) / _BIN).astype(np.int64)
            bins -= bins.min()
            sums = height * rate, rate, square, flagged
            moment, rate, square, flagged = (np.bincount(bins, each) for each in sums)
            kept = rate > 0
            height, rate, square = moment[kept] / rate[kept], rate[kept], square[kept]
            flagged = flagged[kept]
        order = np.argsort(-height)
        return cls(height[order], rate[order], square[order], flagged[order])

    def level_at(self, rate: float, sigma: float) -> float:
        """The level that is exceeded at this rate; NaN if no level is."""
        total = np.cumsum(self.rate)
        if not len(total) or not 0 < rate <= total[-1] * (1 + 1e-12):
            return np.nan
        if sigma == 0:
            return float(self.height[np.searchsorted(total, rate * (1 - 1e-12))])
        low, high = np.log(self.height[[-1, 0]]) + np.array([-9, 9]) * sigma
        for _ in range(34):
            middle = (low + high) / 2
            exceeded = np.sum(self.rate * chance(self.height, np.exp(middle), sigma))
            low, high = (middle, high) if exceeded > rate else (low, middle)
        return float(np.exp((low + high) / 2))

    def flagged_share_at(self, level: float, sigma: float) -> float:
        reach = chance(self.height, level * (1 - 1e-12), sigma)
        return float(self.flagged @ reach / (self.rate @ reach))

    def square_at(self, level: float, sigma: float) -> float:
        """The sum of the squared rates at which the events reach a level."""
        return float(np.sum(self.square * chance(self.height, level * (1 - 1e-12), sigma) ** 2))


def standard_error(rate: Floats | float, square: Floats | float, count: int) -> Floats:
    """Of a sum of `count` independent terms, from the sum and the sum of their squares."""
    return np.asarray(np.sqrt(np.maximum(square - rate**2 / count, 0) * count / max(count - 1, 1)))


def weighted_quantiles(values: Floats, weights: Floats, quantiles: Floats) -> Floats:
    """Down the first axis, the least value with that share of the weight at or below it."""
    values, weights = values[weights > 0], weights[weights > 0]
    order = np.argsort(values, axis=0)
    below = np.cumsum(weights[order], axis=0)
    ranked = np.take_along_axis(values, order, axis=0)
    picks = [np.argmax(below >= q * below[-1] - 1e-12, axis=0) for q in quantiles]
    found = np.take_along_axis(ranked, np.array(picks), axis=0)
    return np.where(np.isnan(values).any(axis=0), np.nan, found)
