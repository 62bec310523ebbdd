"""Hazard curves and return levels for each site of a study."""

import itertools
from collections.abc import Mapping
from functools import reduce
from pathlib import Path
from typing import Any

import numpy as np

from ..core.errors import InputError
from ..core.variables import Variable, described, labelled
from ..numerics.arrays import Floats
from ..results.opening import open_stored
from ..results.writing import write_variable
from ..scenario.hazard import HazardSettings
from ..scenario.varied.grid import CASE
from .exceedance import Events, chance, standard_error, weighted_quantiles

_BLOCK = 1 << 18
_Z95 = 1.96
# A sample supports a return period if this many of its cases, in effect, exceed the level.
_FEWEST = 5
_SUPPORT = ("supported", "too_rare_for_sample", "too_frequent_for_rate", "failed_cases_dominate")
_LEVEL, _PERIOD = ("level",), ("return_period",)
_OWN = "the unit of the variable whose hazard it is"
_SITE_VARIABLES = {
    "exceedance_rate": (_LEVEL, "year-1", "yearly rate at which the level is exceeded"),
    "exceedance_rate_error": (_LEVEL, "year-1", "standard error of the rate, from sampling"),
    "exceedance_flagged_share": (_LEVEL, "1", "share of the exceedance rate from flagged cases"),
    "return_level": (_PERIOD, _OWN, "level exceeded once in the return period"),
    "return_level_low": (_PERIOD, _OWN, "lower 95% limit of the return level, from sampling"),
    "return_level_high": (_PERIOD, _OWN, "upper 95% limit, were every failed case to exceed it"),
    "return_level_status": (_PERIOD, "", "whether the return level is given, or why not"),
    "flagged_rate_share": ((), "1", "share of the total rate from flagged cases"),
    "failed_rate_share": ((), "1", "share of the total rate from failed cases, in no curve"),
}
_POOLED = tuple(itertools.product(("exceedance_rate", "return_level"), ("mean", "quantile")))


class _Site:
    """The events of one site, summed a block at a time."""

    def __init__(
        self,
        arrays: Mapping[str, Any],
        index: tuple[int, ...],
        count: int,
        settings: HazardSettings,
    ) -> None:
        self.settings, self.count = settings, count
        self.total = self.failed = self.flagged = 0.0
        self.sums = np.zeros((3, len(settings.levels)))
        self.events = Events.of(np.empty(0), np.empty(0))
        for start in range(0, count, _BLOCK):
            part = slice(start, min(start + _BLOCK, count))
            height, flags = (
                np.asarray(arrays[k][*index, part]) for k in (settings.variable, "flags")
            )
            if isinstance(settings.rate, str):
                rate = np.asarray(arrays[settings.rate][part], dtype=np.float64)
                if not (rate >= 0).all():
                    raise InputError(
                        f"hazard.rate: {settings.rate} holds a rate that is not 0 or more."
                    )
            else:
                rate = np.full(len(height), settings.rate / count)
            self._add(height, flags != 0, rate)

    def _add(self, height: Floats, flagged: Any, rate: Floats) -> None:
        good = np.isfinite(height)
        self.total += rate.sum()
        self.failed += rate[~good].sum()
        height, flagged, rate = height[good], flagged[good], rate[good]
        self.flagged += rate[flagged].sum()
        for i, level in enumerate(self.settings.levels):
            part = rate * chance(height, level, self.settings.sigma)
            self.sums[:, i] += part.sum(), np.square(part).sum(), part[flagged].sum()
        self.events = Events.join([self.events, Events.of(height, rate)])

    def values(self) -> dict[str, Any]:
        rate, square, flagged = self.sums
        periods = np.reshape([self._return(1 / t) for t in self.settings.return_periods], (-1, 4))
        found = (
            rate,
            standard_error(rate, square, self.count),
            flagged / np.where(rate > 0, rate, 1),
            *periods.T[:3],
            periods[:, 3].astype(np.int8),
            self.flagged / (self.total or 1),
            self.failed / (self.total or 1),
        )
        return dict(zip(_SITE_VARIABLES, found, strict=True))

    def _return(self, rate: float) -> tuple[float, float, float, int]:
        """The return level, its limits and its place in `_SUPPORT`."""
        sigma = self.settings.sigma
        level = self.events.level_at(rate, sigma)
        if self.failed >= rate:
            return np.nan, np.nan, np.nan, 3
        if np.isnan(level):
            return np.nan, np.nan, np.nan, 2
        if _too_rare(self.events, rate, level, self.settings):
            return np.nan, np.nan, np.nan, 1
        margin = _Z95 * float(standard_error(rate, self.events.square_at(level, sigma), self.count))
        low, high = (
            self.events.level_at(r, sigma) for r in (rate + margin, rate - margin - self.failed)
        )
        return level, low, high, 0


def _too_rare(events: Events, rate: float, level: float, settings: HazardSettings) -> bool:
    if isinstance(settings.rate, str):  # a catalogue: each event stands for itself
        return not settings.sigma and rate < events.rate[0] * (1 - 1e-9)
    return rate**2 < _FEWEST * (1 - 1e-9) * events.square_at(level, settings.sigma)


def add_hazard(path: Path, sizes: Mapping[str, int], settings: HazardSettings) -> None:
    """Store the curves in the result that they come from."""
    with open_stored(path, "a") as file:
        for variable in hazard_variables(file.variables, sizes, settings):
            write_variable(file, variable)


def hazard_variables(
    arrays: Mapping[str, Any], sizes: Mapping[str, int], settings: HazardSettings
) -> list[Variable]:
    """Reduce a result along `case`, its last dimension. `arrays` are read a block at a time."""
    dims = [dim for dim in sizes if dim != CASE]
    branches = [dim for dim in dims if dim in settings.branches]
    sites = [dim for dim in dims if dim not in branches]
    weights = reduce(
        np.multiply.outer, [settings.branches[d] for d in branches], np.ones(())
    ).ravel()
    each: dict[tuple[int, ...], dict[str, Any]] = {}
    pooled = []
    for site in np.ndindex(*(sizes[dim] for dim in sites)):
        members, events = [], Events.of(np.empty(0), np.empty(0))
        for weight, branch in zip(weights, np.ndindex(*(sizes[d] for d in branches)), strict=True):
            place = dict(zip(sites + branches, site + branch, strict=True))
            index = tuple(place[dim] for dim in dims)
            one = _Site(arrays, index, sizes[CASE], settings)
            each[index] = one.values()
            members.append(each[index])
            if branches:
                events = Events.join([events, one.events], np.array([1, weight / weights.sum()]))
        if branches:
            pooled.append(_pool(members, events, weights / weights.sum(), settings))
    found = _stack([each[index] for index in sorted(each)], dims, sizes, _SITE_VARIABLES, settings)
    axes = [
        ("level", settings.levels, _OWN, f"level of {settings.variable}"),
        ("return_period", settings.return_periods, "year", "return period"),
    ]
    if branches:
        axes.append(("quantile", settings.quantiles, "1", "quantile over the weighted branches"))
        over = {}
        for name, kind in _POOLED:
            along, unit, meaning = _SITE_VARIABLES[name]
            over[f"{kind}_{name}"] = (
                ("quantile",) * (kind == "quantile") + along,
                unit,
                f"{meaning}: {kind} over the weighted branches",
            )
        found += _stack(pooled, sites, sizes, over, settings)
    found += [
        Variable.of(name, (name,), at, _described(text, unit, settings))
        for name, at, unit, text in axes
    ]
    return [variable for variable in found if all(variable.shape)]


def _pool(
    members: list[dict[str, Any]], events: Events, weights: Floats, settings: HazardSettings
) -> dict[str, Any]:
    rates, levels, status = (
        np.array([member[name] for member in members])
        for name in ("exceedance_rate", "return_level", "return_level_status")
    )
    mean_level = [events.level_at(1 / period, settings.sigma) for period in settings.return_periods]
    return {
        "mean_exceedance_rate": weights @ rates,
        "quantile_exceedance_rate": weighted_quantiles(rates, weights, settings.quantiles),
        "mean_return_level": np.where(status[weights > 0].any(axis=0), np.nan, mean_level),
        "quantile_return_level": weighted_quantiles(levels, weights, settings.quantiles),
    }


def _stack(
    rows: list[dict[str, Any]],
    dims: list[str],
    sizes: Mapping[str, int],
    declared: Mapping[str, Any],
    settings: HazardSettings,
) -> list[Variable]:
    variables = []
    for name, (along, unit, meaning) in declared.items():
        values = np.array([row[name] for row in rows])
        shape = (*(sizes[dim] for dim in dims), *values.shape[1:])
        attrs = _described(meaning, unit, settings) | ({} if unit else labelled(_SUPPORT))
        variables.append(Variable.of(name, (*dims, *along), values.reshape(shape), attrs))
    return variables


def _described(meaning: str, unit: str, settings: HazardSettings) -> dict[str, Any]:
    if unit != _OWN:
        return described(meaning, unit)
    return described(meaning, settings.unit) | {"hazard_variable": settings.variable}
