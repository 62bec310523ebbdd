"""[hazard]: what to reduce a study to."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..core.errors import InputError, Problems, suggest
from ..core.models.parameters import Integer, Number
from ..core.units import convert
from ..core.variables import Variable
from ..numerics.arrays import Floats
from .document import Table, by_path, read_settings
from .output import read_list
from .varied.case_table import CaseTable, check_rows
from .varied.grid import CASE, MOST_CASES

# The names that curves are stored under, which a column of the cases must not take.
HAZARD_NAMES = (
    *("level", "return_period", "quantile", "flagged_rate_share", "failed_rate_share"),
    *(f"exceedance_{name}" for name in ("rate", "rate_error", "flagged_share")),
    *(f"return_level{name}" for name in ("", "_low", "_high", "_status", "_flagged_share")),
    *("design_event", "design_level", "mean_magnitude", "magnitude", "magnitude_share"),
    *(
        f"{how}_{name}"
        for how in ("mean", "quantile")
        for name in ("exceedance_rate", "return_level")
    ),
)


@dataclass(frozen=True, eq=False)
class HazardSettings:
    rate: float | str
    """The total yearly rate that the cases share, or the variable that holds each one's."""
    levels: Floats = field(default_factory=lambda: np.empty(0))
    return_periods: Floats = field(default_factory=lambda: np.empty(0))
    sigma: float = 0.0
    branches: dict[str, Floats] = field(default_factory=dict)
    """Weights, by dimension."""
    quantiles: Floats = field(default_factory=lambda: np.array([0.16, 0.5, 0.84]))
    variable: str = ""
    unit: str = ""
    budget: int = 0
    """The solver's runs for each site, or 0 for all."""

    def check(self, sizes: Mapping[str, int]) -> None:
        """Check the settings against a study's dimensions."""
        problems = Problems()
        if CASE not in sizes:
            problems.add("[hazard] needs events along the case dimension. Add [cases] or [sample].")
        sites = [dim for dim in sizes if dim != CASE]
        for dim, weights in self.branches.items():
            if dim not in sites:
                problems.add(
                    f'hazard.branches: "{dim}" is not an axis of the grid. {suggest(dim, sites)}'
                )
            elif len(weights) != sizes[dim] or abs(weights.sum() - 1) > 1e-3:
                problems.add(f"hazard.branches: give {dim} {sizes[dim]} weights that add up to 1.")
        problems.raise_any()

    def warnings(self, tide_varies: bool, suggested: float = 0.0) -> list[str]:
        """What the curves would be taken for, and are not."""
        tide = (
            "the water level varies, and runup is measured from each case's own still water, so "
            'this hazard leaves the tide out. Set hazard.variable = "runup_level" for levels above '
            "the datum."
        )
        scatter = (
            "hazard.sigma scatters the whole of runup_level, the water level's part of it too, so "
            "the curves depend on the datum."
        )
        none = (
            "hazard.sigma is not set, so these curves take the model as exact, which makes rare "
            f"levels too low. Its scatter against field surveys suggests sigma = {suggested:g}."
        )
        return [
            *[tide] * (tide_varies and self.variable == "runup"),
            *[scatter] * (self.sigma > 0 and self.variable == "runup_level"),
            *[none] * (suggested > 0 and not self.sigma),
        ]

    def fitted(
        self, sizes: Mapping[str, int], cases: CaseTable | None, columns: Mapping[int, Variable]
    ) -> "HazardSettings":
        """The settings checked against a study, with the rate's column named as it is stored."""
        self.check(sizes)
        if not isinstance(self.rate, str):
            return self
        problems = Problems()
        with problems.catch("hazard.rate: "):
            if cases is None:
                raise InputError("a column needs [cases]. Give the total yearly rate as a number.")
            table = cases.table
            column = table.find(self.rate)
            if column not in columns:
                raise InputError(
                    f"{table.label(column)} sets a parameter. Name the column of rates."
                )
            rule = "the rate must be a number, zero or more."
            check_rows(table, table.number_pieces(column), lambda r: ~(r >= 0), lambda _: rule)
            convert(1.0, table.units[column], "year-1")  # refuses a rate that is not yearly
        problems.raise_any()
        return replace(self, rate=columns[column].name)


def read_hazard(section: Table, units: Mapping[str, str], branched: bool = False) -> HazardSettings:
    """`units` holds each number that a case has, the main one first; nothing if that is unknown.

    `branched` tells if the sample has branches of its own.
    """
    problems = Problems()
    variable = str(section.get("variable") or next(iter(units), ""))
    if units and variable not in units:
        advice = suggest(variable, units)
        problems.add(f'hazard.variable: "{variable}" is no number that each case has. {advice}')
    found: dict[str, Any] = {"variable": variable, "unit": units.get(variable, "")}
    lists = {
        "levels": Number(found["unit"] or "m", "", above=0),
        "return_periods": Number("year", "", above=0),
        "quantiles": Number("1", "", at_least=0, at_most=1),
    }
    with problems.catch():
        read_settings(
            "hazard", section, {}, ("variable", "rate", "sigma", "branches", "budget", *lists)
        )
    for key, raw in section.items():
        with problems.catch(f"hazard.{key}: "):
            if key in lists:
                found[key] = read_list(raw, lists[key])
            elif key == "sigma":
                found[key] = Number("1", "", at_least=0, at_most=5).one(raw)
            elif key == "rate":
                named = isinstance(raw, str) and raw.strip()[:1] not in "0123456789.+-"
                found[key] = raw if named else Number("year-1", "", above=0).one(raw)
            elif key == "budget":
                found[key] = Integer("", at_least=20, at_most=MOST_CASES).parse(raw)
            elif key == "branches":
                found[key] = _branches(raw)
    if "rate" not in section:
        problems.add("hazard.rate is missing. Give the total yearly rate, or a column's name.")
    if not section.keys() & {"levels", "return_periods"}:
        problems.add("[hazard] needs levels, return_periods or both.")
    if "quantiles" in section and "branches" not in section and not branched:
        problems.add("hazard.quantiles are taken over branches. Add hazard.branches.")
    problems.raise_any()
    return HazardSettings(**found)


def _branches(raw: Any) -> dict[str, Floats]:
    if not isinstance(raw, dict):
        raise InputError('give weights for axes of the grid, as { "coast.manning" = [0.3, 0.7] }.')
    weight = Number("1", "", at_least=0, at_most=1)
    return {path.replace(".", "_"): weight.parse(weights) for path, weights in by_path(raw)}
