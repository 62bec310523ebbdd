"""The picture of runup round an island."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure
from matplotlib.projections.polar import PolarAxes

from .selection import members, study_dims, with_flags
from .style import COLOURS, legend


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
    axes.set_xlabel("runup (m); the wave comes from the left, 0°. Levels are above still water")
    legend(axes, loc="upper center", bbox_to_anchor=(0.5, -0.16))
    figure.set_size_inches(7.5, 5.6 + 0.2 * len(parts))
