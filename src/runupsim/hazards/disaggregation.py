"""Which earthquakes make a site's return level, and one that reproduces it."""

from pathlib import Path
from typing import Any

import numpy as np

from ..core.outputs import Request
from ..core.variables import Variable, described
from ..numerics.arrays import Floats
from ..ocean.summation import OnSubfaults
from ..results.opening import open_stored
from ..results.writing import write_variable
from ..scenario.budget import SOLVED_WEIGHT
from ..scenario.plan import Plan
from ..scenario.sites.axis import LATITUDE, LONGITUDE, SITE
from ..scenario.varied.grid import CASE
from .exceedance import Events, chance

_BIN = 0.1
# Of the solved events within this share of a return level, the most typical is its design event.
_ALIKE = 0.02
_VARIABLES = {
    "design_event": ((), "1", "the case of a solved event that gives the return level"),
    "design_level": ((), "", "the value that the design event gives"),
    "mean_magnitude": ((), "1", "mean magnitude of the events that exceed the return level"),
    "magnitude_share": (("magnitude",), "1", "share of the return level's rate from a magnitude"),
    "subfault_share": (("subfault",), "1", "share of that rate, each event's split by its moment"),
}


def add_disaggregation(path: Path, plan: Plan) -> None:
    settings, sizes = plan.hazard, dict(plan.cases.sizes)
    assert settings
    count, periods, rate = sizes.pop(CASE), settings.return_periods, plan.event_rates()
    with open_stored(path, "a") as file:
        magnitudes = file.variables.get("wave_magnitude")
        along = magnitudes is not None and magnitudes.dimensions == (CASE,)
        magnitude = file["wave_magnitude"][:] if along else np.zeros(count)
        bins = np.floor(magnitude / _BIN + 1e-9).astype(np.int64)
        moments, found = _Moments(plan), {name: list[Any]() for name in _VARIABLES}
        for index in np.ndindex(*sizes.values()):
            values = file[settings.variable][*index, :]
            weight = file[SOLVED_WEIGHT.name][*index, :] if settings.budget else np.ones(count)
            solved = np.where(weight > 0, values, np.nan)
            events = Events.of(np.nan_to_num(solved), rate * weight)
            # Estimates give smoother shares than the few solved events, where there are any.
            each = rate * (1 if np.isfinite(values[weight == 0]).all() else weight)
            given = file["return_level_status"][*index, ...].reshape(-1, len(periods)) == 0
            for period, supported in zip(periods, given.all(axis=0), strict=True):
                level = events.level_at(1 / period, settings.sigma) if supported else np.nan
                share = each * chance(np.nan_to_num(values), level * (1 - 1e-12), settings.sigma)
                share = share / share.sum() if share.sum() > 0 else np.nan * share
                mean = share @ magnitude
                design = _design(np.abs(solved / level - 1), np.abs(magnitude - mean))
                found["design_event"].append(design)
                found["design_level"].append(np.nan if np.isnan(design) else values[int(design)])
                found["mean_magnitude"] += [mean] * along
                found["magnitude_share"] += [np.bincount(bins - bins.min(), share)] * along
                found["subfault_share"] += moments.split(
                    dict(zip(sizes, index, strict=True)), share
                )
        centres = _BIN * (np.arange(bins.min(), bins.max() + 1) + 0.5)
        axis = Variable.of("magnitude", ("magnitude",), centres, described("moment magnitude", "1"))
        variables = [axis] * along + moments.variables()
        for name, (dims, unit, meaning) in _VARIABLES.items():
            if rows := found[name]:
                shaped = np.reshape(rows, (*sizes.values(), len(periods), *np.shape(rows[0])))
                attrs = described(meaning, unit or settings.unit)
                variables.append(Variable.of(name, (*sizes, "return_period", *dims), shaped, attrs))
        for variable in variables:
            write_variable(file, variable)


def _design(miss: Floats, unusual: Floats) -> float:
    if np.isnan(miss).all():
        return np.nan
    near = miss <= max(_ALIKE, np.nanmin(miss))
    return float(np.argmin(np.where(near, unusual, np.inf)))


class _Moments:
    """How each event's moment is split among the subfaults of all the study's faults."""

    def __init__(self, plan: Plan) -> None:
        self._cases = plan.cases
        waves = [model for model in plan.cases.models if model.role == "wave"]
        faults = [wave.subfaults for wave in waves if isinstance(wave, OnSubfaults)]
        alone = len(faults) == len(waves) and len(plan.cases.examples[0].waves) == 1
        self._faults = faults if alone else []
        self._known: tuple[Any, list[Any]] = None, []

    def split(self, place: dict[str, int], share: Floats) -> list[Floats]:
        """The events' shares by subfault; nothing if they have no subfaults in common."""
        if not self._faults:
            return []
        place |= {SITE: 0}
        if place != self._known[0]:
            block = (*(slice(i, i + 1) for i in place.values()), slice(0, len(share)))
            chains: list[Any] = self._cases.chains(block, Request())
            slips = [(rows, c.waves[0].subfaults, c.waves[0].slips()) for rows, c in chains]
            self._known = place, slips
        parts = {id(fault): np.zeros(len(fault)) + 0 * share[0] for fault in self._faults}
        for rows, fault, slip in self._known[1]:
            area = fault.length * fault.width
            parts[id(fault)] += area * (share[rows] / (slip @ area) @ slip)
        return [np.concatenate([*parts.values()])]

    def variables(self) -> list[Variable]:
        if not self._faults:
            return []
        lon, lat = np.concatenate([fault.corners() for fault in self._faults], axis=2)
        return [
            Variable.of(
                f"subfault_{name}",
                ("subfault", "subfault_corner"),
                values[[0, 1, 3, 2]].T,  # round the outline
                {"long_name": f"{attrs['standard_name']} of the subfault's corners"} | attrs,
            )
            for name, values, attrs in (("lon", lon, LONGITUDE), ("lat", lat, LATITUDE))
        ]
