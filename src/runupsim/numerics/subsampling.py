"""Choosing a weighted subset of ranked events, so that sums over it are those over all of them."""

import numpy as np

from .arrays import Floats, Ints

# The share of the subset that is spread over the whole curve, evenly in the log of the rate.
_EVERYWHERE = 0.25


def importance(level: Floats, rate: Floats, targets: Floats, spread: float) -> Floats:
    """Each event's claim to be chosen. `level` is a guess, with the log error `spread`.

    Those count most of which it is least sure whether they exceed the level of a target rate.
    """
    order = np.argsort(-level, kind="stable")
    above = np.empty(len(level))
    above[order] = np.cumsum(rate[order])
    even = rate / (above + 0.1 * min(targets, default=0.0) + 1e-300)
    near = []
    for target in targets:
        height = level[order[min(above[order].searchsorted(target), len(level) - 1)]]
        if height > 0:
            apart = np.log(np.maximum(level / height, 1e-9)) / spread
            near.append(rate * np.exp(-(apart**2) / 4))
    shares = [part / part.sum() for part in near if part.any()]
    even /= even.sum() or 1.0
    return _EVERYWHERE * even + (1 - _EVERYWHERE) * np.mean(shares, axis=0) if shares else even


def choose(claim: Floats, order: Ints, count: int, draw: float) -> Floats:
    """Each event's weight: one over its chance if it is chosen, and else 0.

    The choice is systematic along `order`, from one uniform `draw`.
    """
    if np.count_nonzero(claim) <= count:
        return (claim > 0).astype(np.float64)
    # The strongest claims are met for certain, and the rest share what is left.
    falling = np.sort(claim)[::-1]
    scales = (count - np.arange(count)) / np.cumsum(falling[::-1])[::-1][:count]
    chance = np.minimum(claim * scales[np.argmax(falling[:count] * scales <= 1)], 1.0)
    rest = order[chance[order] < 1]
    chosen = rest[np.diff(np.floor(np.cumsum(chance[rest]) + draw), prepend=0) > 0]
    weight: Floats = (chance == 1).astype(np.float64)
    weight[chosen] = 1 / chance[chosen]
    return weight


def choice_variance(terms: Floats, weights: Floats) -> float:
    """Of a sum of weighted terms that were chosen in this order, by successive differences."""
    unsure = 1 - 1 / weights
    return float(0.25 * np.sum((unsure[1:] + unsure[:-1]) * np.diff(terms) ** 2))
