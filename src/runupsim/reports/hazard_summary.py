"""A result's return levels, in a few lines."""

import netCDF4
import numpy as np

from ..hazards.levels import ReturnLevels
from ..results.labels import label_of, unit_of

_MOST_SITES, _MOST_PERIODS = 8, 8


def hazard_lines(file: netCDF4.Dataset) -> list[str]:
    if "failed_rate_share" not in file.variables:
        return []
    flagged, failed = (np.max(file[f"{kind}_rate_share"][...]) for kind in ("flagged", "failed"))
    shares = (
        f"Flagged cases carry up to {100 * flagged:.3g}% of a site's whole rate, and failed cases "
        f"up to {100 * failed:.3g}%."
    )
    if "return_level" not in file.variables:
        shown = file["exceedance_flagged_share"][...].max()
        return [f"Hazard: up to {shown:.0%} of the rate at a level is from flagged cases.", shares]
    levels = ReturnLevels.of(file.variables)
    name = getattr(file["return_level"], "hazard_variable", file.main_output)
    lines = [
        f"Hazard: return levels of {name}, the {file[name].long_name}"
        + "; the mean over the branches, with the furthest of their limits" * levels.pooled
        + ":"
    ]
    for i, period in enumerate(levels.periods[:_MOST_PERIODS]):
        once, shape = f"  once in {period:,g} years", levels.level.shape[:-1]
        if not shape:
            lines.append(f"{once}: {_one(file, levels, i)}")
        elif np.prod(shape) <= _MOST_SITES:
            lines.append(f"{once}:")
            for index in np.ndindex(shape):
                label = label_of(file.variables, dict(zip(levels.dims, index, strict=True)))
                lines.append(f"    {label}: {_one(file, levels, *index, i)}")
        else:
            lines.append(f"{once}: {_many(file, levels, i)}")
    return [*lines, shares]


def _why_none(file: netCDF4.Dataset, code: int) -> str:
    return str(file["return_level_status"].flag_meanings.split()[code].replace("_", " "))


def _one(file: netCDF4.Dataset, levels: ReturnLevels, *index: int) -> str:
    if levels.status[index]:
        return f"none ({_why_none(file, levels.status[index])})"
    level = levels.level[index]
    text = f"{level:{'.2f' if 1 <= level < 100 else '.3g'}} {unit_of(file['return_level'])}"
    text += f" (95% limits {levels.limits(*index)})"
    share = levels.flagged[index]
    return text + (f", {share:.0%} from flagged cases" if np.isfinite(share) else "")


def _many(file: netCDF4.Dataset, levels: ReturnLevels, period: int) -> str:
    level, low, high, flagged, status = (
        values[..., period]
        for values in (levels.level, levels.low, levels.high, levels.flagged, levels.status)
    )
    parts = []
    if (given := status == 0).any():
        top = np.unravel_index(np.argmax(np.where(given, level, -np.inf)), level.shape)
        where = label_of(file.variables, dict(zip(levels.dims, map(int, top), strict=True)))
        reach = np.nan_to_num(np.maximum(high / level - 1, 1 - low / level)[given], nan=np.inf)
        parts += [
            f"from {level[given].min():.3g} to {level[top]:.3g} {unit_of(file['return_level'])} "
            f"({where}) over {given.sum():,} sites",
            f"half of them have 95% limits within {np.median(reach):.0%}",
            f"{np.sum(flagged[given] > 0.5):,} rest mostly on flagged cases",
        ]
    for code in np.unique(status[~given]):
        parts.append(
            f"none at {np.sum(status == code):,} of {status.size:,} sites ({_why_none(file, code)})"
        )
    return "; ".join(parts)
