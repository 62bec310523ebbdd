"""Pictures of a curve for each case or site: runup round an island, and hazard."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.projections.polar import PolarAxes
from numpy.typing import ArrayLike

from .selection import members, study_dims, with_flags
from .style import COLOURS, caption, legend, log_axis, panels


def polar(figure: Figure, data: xr.Dataset, name: str) -> None:
    axes = figure.add_subplot(projection="polar")
    assert isinstance(axes, PolarAxes)
    axes.set_theta_zero_location("W")
    data = data.sortby("angle")
    angle = np.radians(data["angle"].values)
    # The curve closes only if the angles go all the way round.
    closed = len(angle) > 2 and 2 * np.pi - np.ptp(angle) <= 1.01 * np.diff(angle).max()
    order = np.arange(len(angle) + closed) % len(angle)
    parts = members(figure, data, study_dims(data), len(COLOURS))
    for colour, (label, case) in zip(COLOURS, parts, strict=False):
        dashes = "--" if case["flags"] else "-"
        runup = case["runup_around"].values[order]
        axes.plot(angle[order], runup, dashes, color=colour, label=with_flags(label, case))
    axes.set_ylim(bottom=0)
    axes.set_rlabel_position(157)
    axes.set_xlabel(f"{caption(data['runup_around'], 'runup')}; the wave comes from the left, 0°")
    legend(axes, loc="upper center", bbox_to_anchor=(0.5, -0.16))
    figure.set_size_inches(7.5, 5.6 + 0.2 * len(parts))


def hazard(figure: Figure, data: xr.Dataset, name: str) -> None:
    """Exceedance rates with their sampling bands, and return levels with their limits."""
    (axes,) = panels(figure, [""])
    pooled = "quantile" in data.dims
    prefix = "mean_" * pooled
    sample = data[prefix + ("exceedance_rate" if "level" in data.dims else "return_level")]
    parts = members(figure, data, [str(dim) for dim in sample.dims[:-1]], len(COLOURS))
    for colour, (label, site) in zip(COLOURS, parts, strict=False):
        for kind in ("flagged", "failed"):
            if share := float(site[f"{kind}_rate_share"].max()):
                label += (
                    f"{'; ' * bool(label)}{'up to ' * pooled}{100 * share:.2g}% of the rate {kind}"
                )
        if "level" in data.dims:
            site = site.sortby("level")
            rate = site[prefix + "exceedance_rate"].values
            if pooled:
                band = site["quantile_exceedance_rate"]
                low, high = band.min("quantile").values, band.max("quantile").values
            else:
                margin = 1.96 * site["exceedance_rate_error"].values
                low, high = rate - margin, rate + margin
            axes.plot(site["level"], np.where(rate > 0, rate, np.nan), color=colour, label=label)
            axes.fill_between(
                site["level"], low, high, rate > 0, color=colour, alpha=0.2, linewidth=0
            )
            label = ""
        if "return_period" in data.dims:
            rates = 1 / site["return_period"].values
            axes.plot(site[prefix + "return_level"], rates, "o", color=colour, label=label)
    log_axis(axes, "y")
    if "level" in data.dims and (sample > 0).any():
        axes.set_ylim(bottom=0.5 * float(sample.where(sample > 0).min()))
    levels = data["level" if "level" in data.dims else "return_level"]
    axes.set_xlabel(caption(levels, levels.attrs.get("hazard_variable", name)))
    axes.set_ylabel("exceedance rate (per year)")
    years = axes.secondary_yaxis("right", functions=(_reciprocal, _reciprocal))
    years.set_ylabel("return period (years)")
    years.yaxis.set_major_formatter("{x:,g}")
    spread = "range of the branches' quantiles" if pooled else "95% sampling band"
    legend(axes, *[Patch(color="0.5", alpha=0.3, label=spread)] * ("level" in data.dims))


def _reciprocal(values: ArrayLike) -> ArrayLike:
    return np.reciprocal(np.maximum(values, 1e-300))
