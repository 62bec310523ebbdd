"""Whether a record holds a tide or an offset, and what to take from it if so."""

import numpy as np

from ..numerics.arrays import Floats
from ..numerics.tides import fit_tide

_SHOWS_TIDE = 3 * 3600.0
_SHOWS_TREND = 1800.0


def still_level(time: Floats, level: Floats, forced: bool) -> tuple[Floats | None, str]:
    """The level without the wave, with a note. Unless `forced`, None if it is not plainly there."""
    span, spread = time[-1] - time[0], float(np.ptp(level))
    lead = level[: max(len(level) // 30, 2)]
    before, middle = float(np.median(lead)), float(np.median(level))
    quiet_start = np.ptp(lead) < 0.05 * spread
    offset = before * middle > 0 and min(abs(before), abs(middle)) > 0.1 * spread
    if not (forced or offset):
        at_rest = np.abs(lead).max() < 0.005 * spread and len(lead) > 2
        if span < _SHOWS_TIDE or (at_rest and abs(level[-1]) < 0.05 * spread):
            return None, _left_alone(before if quiet_start else 0.0, spread)
    if span < _SHOWS_TREND:
        base = before if quiet_start else float(level.mean())
        return np.full(len(level), base), f"de-tided: an offset of {base:.6g} m removed"
    tide = fit_tide(time, level)
    if not (forced or offset) and np.sqrt(np.mean(tide**2)) < 0.025 * np.abs(level - tide).max():
        return None, _left_alone(0.0, spread)
    return tide, (
        f"de-tided: a mean level of {tide.mean():.6g} m and a tide with a range of "
        f"{np.ptp(tide):.3g} m removed"
    )


def _left_alone(start: float, spread: float) -> str:
    note = "not de-tided: the record holds no plain tide or offset"
    if abs(start) > 0.005 * spread:
        note += f", though it starts at {start:.4g} m; set wave.offset if that is still water"
    return note
