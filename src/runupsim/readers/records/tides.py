"""The tide in a water-level record of any length: fits to three days each, blended."""

from dataclasses import dataclass

import numpy as np

from ...numerics.arrays import Floats
from .constituents import GROUP, HOUR, WEATHER, terms
from .tide_fit import RISE, Event, fit_terms, ramp

HALF_WINDOW = 36 * HOUR
"""Samples further than twice this from a time have no bearing on the tide there."""


@dataclass(frozen=True)
class Tide:
    """Still water at each time of a record."""

    swing: Floats
    """The constituents' sum."""
    mean: Floats
    doubt: Floats
    """The standard error of those two together."""
    step: float
    """A lasting change of level, which is no part of them; 0 if there is none."""
    onset: float
    """When the largest waves, or the step, begin."""


def fit_tide(time: Floats, level: Floats) -> Tide:
    """The tide at increasing times."""
    onset = Event.of(time, level).onset
    step, unproven = _lasting_step(time, level, onset)
    level = level - step * ramp(time - onset)
    span = time[-1] - time[0]
    middles = np.array([time[0] + span / 2])
    if span > 2 * HALF_WINDOW:
        count = int(np.ceil(span / HALF_WINDOW)) - 1
        middles = np.linspace(time[0] + HALF_WINDOW, time[-1] - HALF_WINDOW, count)
    totals, weights = np.zeros((3, len(time))), np.zeros(len(time))
    for middle in middles:
        near = _around(time, middle)
        if near.start == near.stop:
            continue
        own = time[near] - middle
        event = Event.of(own, level[near])
        calm = abs(onset - middle) > 2 * HALF_WINDOW and not event.stands_out
        fit = fit_terms(own, level[near], None if calm else event)
        # The fit is smooth, so it is evaluated each minute and interpolated.
        knots = np.arange(own[0], own[-1] + 60, 60.0)
        basis, tidal = terms(knots), GROUP < WEATHER
        variance = np.maximum(((basis @ fit.covariance) * basis).sum(axis=1), 0)
        parts = basis @ (fit.amplitudes * tidal), basis @ (fit.amplitudes * ~tidal), variance**0.5
        weight = np.cos(np.pi / 2 * own / (HALF_WINDOW + 60)) ** 4
        totals[:, near] += [weight * np.interp(own, knots, part) for part in parts]
        weights[near] += weight
    swing, mean, doubt = totals / weights
    return Tide(swing, mean, np.maximum(doubt, unproven / 4), step, onset)


def _around(time: Floats, middle: float) -> slice:
    return slice(*np.searchsorted(time, [middle - HALF_WINDOW - 1, middle + HALF_WINDOW + 1]))


def _lasting_step(time: Floats, level: Floats, onset: float) -> tuple[float, float]:
    """The change of level at the onset, if it is beyond doubt; else, the size of a likely one."""
    near = _around(time, onset)
    time, level = time[near] - onset, level[near]
    if min(-time[0], time[-1]) < 4 * RISE:
        return 0.0, 0.0
    fit = fit_terms(time, level, Event.of(time, level), 0.0)
    step, doubt = float(fit.amplitudes[-1]), np.sqrt(max(fit.covariance[-1, -1], 0))
    if abs(step) > max(5 * doubt, 0.05 * fit.largest):
        return step, 0.0
    return 0.0, abs(step) * (abs(step) > 2.5 * doubt)
