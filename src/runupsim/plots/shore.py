"""A close view of the shore: the ground, still water, and how high and far the wave gets."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..core.errors import InputError
from ..core.ground import first_crest, with_crest
from ..core.profile import Profile
from .selection import members, study_dims, with_flags
from .style import COLOURS, GROUND, legend, panels


def shore(figure: Figure, data: xr.Dataset, name: str) -> None:
    """A row for each case: all the land that gets wet, and then the shoreline or the crest."""
    parts = members(figure, data, study_dims(data), 4)
    parts = [(label, case) for label, case in parts if _is_drawable(case)]
    if not parts:
        raise InputError(
            'a "shore" plot needs a runup on a surveyed profile. Select a case that has one.'
        )
    titles = [title for label, case in parts for title in (with_flags(label, case), "close up")]
    made = panels(figure, titles)
    for wide, close, (_, case) in zip(made[::2], made[1::2], parts, strict=True):
        _draw(wide, close, case)


def _is_drawable(case: xr.Dataset) -> bool:
    return "runup_level" in case and bool(case["ground_distance"].count() and case["runup"].count())


def _draw(wide: Axes, close: Axes, case: xr.Dataset) -> None:
    x, z = (
        case[key].dropna("ground_point").values for key in ("ground_distance", "ground_elevation")
    )
    if case.get("coast_crest_level", np.nan) > 0:
        x, z = with_crest(x, z, case["coast_crest_level"].item())
    still = case["runup_level"].item() - case["runup"].item()
    edge = np.nan_to_num(Profile(x, z, endless=True).shoreline_at(np.array([still]))[0])
    reach = np.nan_to_num(case["inundation_distance"].item())
    reach = (0 if "datum" in case["inundation_distance"].attrs["long_name"] else edge) - reach
    top = case["runup"].item() + still
    top = float(np.fmax(top, case.get("crest_water_level", np.nan)))
    height = max(top - still, 1e-3 * -z.min())
    crest = first_crest(z, still, 0.25 * height)
    middle = edge if crest is None or x[crest] < 2 * reach - edge - 10 * height else x[crest]
    near = max(1.5 * (edge - middle), 1.2 * (edge - reach) * (middle == edge), 5 * height)
    far = max(edge - reach, 2 * near)
    for axes, left, right in (
        (wide, edge - 1.2 * far, edge + far),
        (close, middle - near, edge + near / 2),
    ):
        seen = np.interp(np.linspace(left, right, 400), x, z)
        low, high = (
            min(seen.min(), still) - 0.2 * height,
            max(min(seen.max(), still + 3 * height), still + height),
        )
        low = max(low, still - 3 * height)
        axes.fill_between([edge, right], low, still, color=COLOURS[5], alpha=0.4, linewidth=0)
        axes.fill_between(x, min(low, z.min()), z, color=GROUND, zorder=2)
        axes.plot(x, z, color="#6B5B35", linewidth=1, zorder=3)
        axes.plot(
            [edge, right],
            [still] * 2,
            color=COLOURS[0],
            label=f"still water, {round(still, 9):.3g} m",
        )
        if np.isfinite(case["inundation_distance"]):
            ends = [middle if middle != edge else reach, edge + near / 4]
            axes.plot(ends, [top] * 2, "--", color=COLOURS[1], label=f"highest water, {top:.3g} m")
            wet = np.linspace(reach, edge, 400)
            words = f"wetted, to {abs(reach):,.4g} m {'inland' if reach < 0 else 'out'}"
            axes.plot(wet, np.interp(wet, x, z), color=COLOURS[1], lw=2.5, zorder=4, label=words)
        axes.set(xlim=(left, right), ylim=(low, high + 0.5 * (high - low)))
        axes.set(
            xlabel="distance (m), seaward of the datum's shoreline",
            ylabel="level (m), above the datum",
        )
    if volume := np.nan_to_num(float(case.get("overtopping_volume", 0))):
        close.set_title(f"close up: {volume:.3g} m³ a metre pass the crest", fontsize="medium")
    legend(wide, loc="upper right")
