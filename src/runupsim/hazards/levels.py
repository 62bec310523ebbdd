"""A result's return levels as they are told: over its branches, with limits and doubts."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..numerics.arrays import Array, Floats, Ints
from ..results.labels import dims_of


@dataclass(frozen=True, eq=False)
class ReturnLevels:
    """Arrays along `dims` and then the return periods."""

    dims: tuple[str, ...]
    periods: Floats
    level: Floats
    """With branches, that of their mean curve."""
    low: Floats
    high: Floats
    """The 95% limits; with branches, the furthest of theirs."""
    flagged: Floats
    """The share of the level's rate that is from flagged cases; the most, with branches."""
    status: Ints
    pooled: bool

    @classmethod
    def of(cls, variables: Mapping[Any, Any]) -> "ReturnLevels":
        """From the variables of a NetCDF file, or of a dataset."""
        every = dims_of(variables["return_level"])
        mean = variables.get("mean_return_level")
        pooled = mean is not None and len(dims_of(mean)) < len(every)
        dims = dims_of(mean) if pooled else every
        branches = tuple(i for i, dim in enumerate(every) if dim not in dims)

        def over_branches(name: str, pick: Any) -> Array:
            return np.asarray(pick(_values(variables[name]), axis=branches))

        if "return_level_flagged_share" in variables:
            flagged = _values(variables["return_level_flagged_share"])
        else:
            flagged = _from_curves(variables)
        return cls(
            dims[:-1],
            _values(variables["return_period"]),
            _values(mean if pooled else variables["return_level"]),
            over_branches("return_level_low", np.min),
            over_branches("return_level_high", np.max),
            np.max(flagged, axis=branches),
            over_branches("return_level_status", np.max),
            pooled,
        )

    def limits(self, *index: int) -> str:
        low, high = self.low[index], self.high[index]
        if np.isnan(high):
            return f"from {low:.3g}, with no upper one" if np.isfinite(low) else "unknown"
        return f"{low:.3g} to {high:.3g}" if np.isfinite(low) else f"up to {high:.3g}"


def _from_curves(variables: Mapping[Any, Any]) -> Floats:
    """Early results hold the flagged share along their curves alone."""
    levels = _values(variables["return_level"])
    found = np.full(levels.shape, np.nan)
    if "level" in variables:
        along, shares = _values(variables["level"]), _values(variables["exceedance_flagged_share"])
        order, rates = np.argsort(along), _values(variables["exceedance_rate"])
        for index in np.ndindex(levels.shape[:-1]):
            if len(kept := order[rates[index][order] > 0]):
                found[index] = np.interp(levels[index], along[kept], shares[index][kept])
    return found


def _values(variable: Any) -> Array:
    return np.asarray(variable[...])
