"""Hazard curves and return levels for each site of a study."""

import itertools
from collections.abc import Container, Mapping
from dataclasses import replace
from functools import reduce
from pathlib import Path
from typing import Any

import numpy as np

from ..core.errors import InputError
from ..core.variables import Variable, described, labelled
from ..numerics.arrays import Floats
from ..numerics.subsampling import choice_variance
from ..results.opening import open_stored
from ..results.writing import write_variable
from ..scenario.budget import SCREENED, SOLVED_WEIGHT
from ..scenario.hazard import HazardSettings
from ..scenario.varied.grid import CASE
from ..scenario.varied.seismicity import BRANCH, BRANCH_WEIGHT, EVENT_WEIGHT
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
    "return_level_flagged_share": (_PERIOD, "1", "share of its rate from flagged cases"),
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
        place: Mapping[str, int],
        count: int,
        settings: HazardSettings,
    ) -> None:
        self.settings, self.count = settings, count
        self.total = self.failed = self.flagged = 0.0
        self.sums = np.zeros((3, len(settings.levels)))
        self.events = Events.of(np.empty(0), np.empty(0))
        index, chosen = [i for dim, i in place.items() if dim != BRANCH], [np.empty((4, 0))]
        for start in range(0, count, _BLOCK):
            part = slice(start, min(start + _BLOCK, count))
            height, flags = (
                np.asarray(arrays[k][*index, part]) for k in (settings.variable, "flags")
            )
            rate, stands_for = self._rates(arrays, place, part), np.ones(len(height))
            if SOLVED_WEIGHT.name in arrays:
                stands_for = np.asarray(arrays[SOLVED_WEIGHT.name][*index, part])
                rank = np.asarray(arrays[SCREENED.name][*index, part])
                columns = np.array([rank, np.nan_to_num(height), rate * stands_for, stands_for])
                chosen.append(columns[:, stands_for > 1])
            kept = stands_for > 0
            self._add(height[kept], flags[kept] != 0, (rate * stands_for)[kept], stands_for[kept])
        drawn = np.concatenate(chosen, axis=1)
        self._drawn = drawn[1:, np.argsort(drawn[0], kind="stable")]

    def _rates(self, arrays: Mapping[str, Any], place: Mapping[str, int], part: slice) -> Floats:
        given = self.settings.rate
        if not isinstance(given, str):
            rate = np.full(part.stop - part.start, given / self.count)
            if EVENT_WEIGHT in arrays:
                branch = [place[BRANCH]] if BRANCH in place else []
                rate *= np.asarray(arrays[EVENT_WEIGHT][part, *branch])
            return rate
        rate = np.asarray(arrays[given][part], dtype=np.float64)
        if not (rate >= 0).all():
            raise InputError(f"hazard.rate: {given} holds a rate that is not 0 or more.")
        return rate

    def _add(self, height: Floats, flagged: Any, rate: Floats, stands_for: Floats) -> None:
        good = np.isfinite(height)
        self.total += rate.sum()
        self.failed += rate[~good].sum()
        height, flagged, rate, stands_for = (a[good] for a in (height, flagged, rate, stands_for))
        self.flagged += rate[flagged].sum()
        for i, level in enumerate(self.settings.levels):
            part = rate * chance(height, level, self.settings.sigma)
            self.sums[:, i] += part.sum(), part @ (part / stands_for), part[flagged].sum()
        self.events = Events.join([self.events, Events.of(height, rate, flagged, stands_for)])

    def _error(self, rate: float, square: float, level: float) -> float:
        """The standard error from drawing the events, and from solving only some of them."""
        height, rates, stands_for = self._drawn
        terms = rates * chance(height, level * (1 - 1e-12), self.settings.sigma)
        subset = np.sqrt(choice_variance(terms, stands_for))
        return float(np.hypot(standard_error(rate, square, self.count), subset))

    def values(self) -> dict[str, Any]:
        rate, square, flagged = self.sums
        periods = np.reshape([self._return(1 / t) for t in self.settings.return_periods], (-1, 5))
        found = (
            rate,
            np.array(list(map(self._error, rate, square, self.settings.levels))),
            flagged / np.where(rate > 0, rate, 1),
            *periods.T[:4],
            periods[:, 4].astype(np.int8),
            self.flagged / (self.total or 1),
            self.failed / (self.total or 1),
        )
        return dict(zip(_SITE_VARIABLES, found, strict=True))

    def _return(self, rate: float) -> tuple[float, ...]:
        """The return level, its limits, its flagged share and its place in `_SUPPORT`."""
        sigma, none = self.settings.sigma, (np.nan,) * 4
        level = self.events.level_at(rate, sigma)
        if self.failed >= rate:
            return *none, 3
        if np.isnan(level):
            return *none, 2
        if _too_rare(self.events, rate, level, self.settings):
            return *none, 1
        margin = _Z95 * self._error(rate, self.events.square_at(level, sigma), level)
        low, high = (
            self.events.level_at(r, sigma) for r in (rate + margin, rate - margin - self.failed)
        )
        return level, low, high, self.events.flagged_share_at(level, sigma), 0


def _too_rare(events: Events, rate: float, level: float, settings: HazardSettings) -> bool:
    if isinstance(settings.rate, str):  # a catalogue: each event stands for itself
        return not settings.sigma and rate < events.rate[0] * (1 - 1e-9)
    return rate**2 < _FEWEST * (1 - 1e-9) * events.square_at(level, settings.sigma)


def add_hazard(path: Path, sizes: Mapping[str, int], settings: HazardSettings) -> None:
    """Store the curves in the result that they come from."""
    with open_stored(path, "a") as file:
        names = [settings.variable, "flags", *weight_names(file.__dict__, file.variables)]
        names += [settings.rate] if isinstance(settings.rate, str) else []
        for variable in hazard_variables({name: file[name] for name in names}, sizes, settings):
            write_variable(file, variable)


def weight_names(attributes: Mapping[str, Any], names: Container[Any]) -> list[str]:
    """The variables of a result that weigh its cases. A table's column may have the same name."""
    weights = attributes.get("weights", "").split()
    weights += [SCREENED.name] * (SOLVED_WEIGHT.name in weights)
    return list(weights + [BRANCH_WEIGHT] * (EVENT_WEIGHT in weights and BRANCH_WEIGHT in names))


def hazard_variables(
    arrays: Mapping[str, Any], sizes: Mapping[str, int], settings: HazardSettings
) -> list[Variable]:
    """Reduce a result along `case`, its last dimension. `arrays` are read a block at a time."""
    if BRANCH_WEIGHT in arrays:
        own = np.asarray(arrays[BRANCH_WEIGHT][:])
        sizes = {**sizes, BRANCH: len(own)}
        settings = replace(settings, branches=settings.branches | {BRANCH: own})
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
            one = _Site(arrays, {dim: place[dim] for dim in dims}, sizes[CASE], settings)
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
