"""Whether a record holds a tide or an offset, and what to take from it if so."""

from dataclasses import dataclass

import numpy as np

from ...numerics.arrays import Floats
from .tides import Tide, fit_tide

_SHOWS_TIDE = 3 * 3600.0
_SHOWS_TREND = 1800.0


@dataclass(frozen=True)
class Still:
    """The level without the wave; None if the record is to be left alone."""

    level: Floats | None
    note: str
    tide: Tide | None = None
    """The fit that the level comes from, unless it is a plain offset."""


def still_level(time: Floats, level: Floats, forced: bool) -> Still:
    """Unless `forced`, nothing is removed that is not plainly there."""
    span, spread = time[-1] - time[0], float(np.ptp(level))
    count = max(len(level) // 30, 3)
    lead, tail = level[:count], level[-count:]
    before, middle = float(np.median(lead)), float(np.median(level))
    quiet_start = np.ptp(lead) < 0.05 * spread
    wanted = forced or (before * middle > 0 and min(abs(before), abs(middle)) > 0.1 * spread)
    # No tide lies dead still at one end and comes back to that level at the other, nor for hours.
    rest = min(lead, tail, key=np.ptp)
    at_rest = np.ptp(rest) <= 2e-4 * spread and abs(level[0] - level[-1]) <= 0.02 * spread
    first_hours = level[time <= time[0] + _SHOWS_TIDE]
    if not at_rest and len(first_hours) > 3 and np.ptp(first_hours) <= 2e-4 * spread:
        at_rest, rest = True, lead
    if not wanted and (at_rest or span < _SHOWS_TIDE):
        return _left_alone(before if quiet_start else 0.0, spread)
    if at_rest or span < _SHOWS_TREND:
        base = float(np.median(rest)) if at_rest else before if quiet_start else level.mean()
        return Still(np.full(len(level), base), f"de-tided: an offset of {base:.6g} m removed")
    tide = fit_tide(time, level)
    still = tide.mean + tide.swing
    wave = np.abs(level - still)
    if not wanted and np.sqrt(np.mean(still**2)) < 0.025 * wave.max():
        return _left_alone(before if quiet_start else 0.0, spread)
    # A record that starts at zero and stays near it may have been de-tided already.
    shown = np.std(still) > 2 * np.sqrt(np.mean(tide.doubt**2))
    if not (wanted or shown or abs(before - still[0]) < 0.5 * abs(still[0])):
        return Still(
            None,
            "warning: not de-tided: the record is too short to show a tide under its waves. If it "
            "holds one, give a longer record, or set wave.detide = true.",
        )
    note = f"de-tided: a mean level of {tide.mean.mean():.6g} m"
    if np.ptp(tide.swing) > 0.01 * wave.max():
        note += f" and a tide with a range of {np.ptp(still):.3g} m"
    return Still(still, f"{note} removed", tide)


def _left_alone(start: float, spread: float) -> Still:
    note = "not de-tided: the record holds no plain tide or offset"
    if abs(start) > 0.005 * spread:
        note += f", though it starts at {start:.4g} m; set wave.offset if that is still water"
    return Still(None, note)
