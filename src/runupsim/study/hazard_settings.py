"""[hazard]: what to reduce a study to."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..core.errors import InputError, Problems, suggest
from ..core.models.parameters import Number, Text
from ..core.units import convert
from ..numerics.arrays import Floats
from .case_table import check_rows
from .cases import Cases
from .request import read_list
from .scenario import Table, by_path, read_settings
from .sources import CASE
from .variables import Variable

_LISTS = {
    "levels": Number("m", "", above=0),
    "return_periods": Number("year", "", above=0),
    "quantiles": Number("1", "", at_least=0, at_most=1),
}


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

    def fitted(self, cases: Cases, columns: Mapping[int, Variable], main: str) -> "HazardSettings":
        """The settings checked against a study, with the rate's column named as it is stored."""
        self.check(cases.sizes)
        scalars = [
            o.name for c in cases.examples for o in c.outputs if o.unit == "m" and not o.dims
        ]
        variable = self.variable or main
        if variable not in scalars:
            raise InputError(
                f'hazard.variable: "{variable}" is no output in metres. '
                + suggest(variable, scalars)
            )
        if not isinstance(self.rate, str):
            return replace(self, variable=variable)
        problems = Problems()
        with problems.catch("hazard.rate: "):
            if cases.table is None:
                raise InputError("a column needs [cases]. Give the total yearly rate as a number.")
            table = cases.table.table
            column = table.find(self.rate)
            if column not in columns:
                raise InputError(
                    f"{table.label(column)} sets a parameter. Name the column of rates."
                )
            rule = "the rate must be a number, zero or more."
            check_rows(table, table.number_pieces(column), lambda r: ~(r >= 0), lambda _: rule)
            convert(1.0, table.units[column], "year-1")  # refuses a rate that is not yearly
        problems.raise_any()
        return replace(self, rate=columns[column].name, variable=variable)


def read_hazard(section: Table) -> HazardSettings:
    problems = Problems()
    found: dict[str, Any] = {}
    with problems.catch():
        others = ("rate", "sigma", "branches", *_LISTS)
        found = read_settings("hazard", section, {"variable": Text("")}, others)
    for key, raw in section.items():
        with problems.catch(f"hazard.{key}: "):
            if key in _LISTS:
                found[key] = read_list(raw, _LISTS[key])
            elif key == "sigma":
                found[key] = Number("1", "", at_least=0, at_most=5).one(raw)
            elif key == "rate":
                named = isinstance(raw, str) and raw.strip()[:1] not in "0123456789.+-"
                found[key] = raw if named else Number("year-1", "", above=0).one(raw)
            elif key == "branches":
                found[key] = _branches(raw)
    if "rate" not in section:
        problems.add("hazard.rate is missing. Give the total yearly rate, or a column's name.")
    if not section.keys() & {"levels", "return_periods"}:
        problems.add("[hazard] needs levels, return_periods or both.")
    if "quantiles" in section and "branches" not in section:
        problems.add("hazard.quantiles are taken over branches. Add hazard.branches.")
    problems.raise_any()
    return HazardSettings(**found)


def _branches(raw: Any) -> dict[str, Floats]:
    if not isinstance(raw, dict):
        raise InputError('give weights for axes of the grid, as { "coast.manning" = [0.3, 0.7] }.')
    weight = Number("1", "", at_least=0, at_most=1)
    return {path.replace(".", "_"): weight.parse(weights) for path, weights in by_path(raw)}
