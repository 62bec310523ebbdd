"""Whether a record holds a tide or an offset, and what to take from it if so."""

import numpy as np

from ...numerics.arrays import Floats
from .tides import fit_tide

_SHOWS_TIDE = 3 * 3600.0
_SHOWS_TREND = 1800.0


def still_level(time: Floats, level: Floats, forced: bool) -> tuple[Floats | None, str]:
    """The level without the wave, with a note. Unless `forced`, None if it is not plainly there."""
    span, spread = time[-1] - time[0], float(np.ptp(level))
    count = max(len(level) // 30, 3)
    lead, tail = level[:count], level[-count:]
    before, middle = float(np.median(lead)), float(np.median(level))
    quiet_start = np.ptp(lead) < 0.05 * spread
    wanted = forced or (before * middle > 0 and min(abs(before), abs(middle)) > 0.1 * spread)
    # No tide lies dead still at one end and comes back to that level at the other.
    rest = min(lead, tail, key=np.ptp)
    at_rest = np.ptp(rest) <= 2e-4 * spread and abs(level[0] - level[-1]) <= 0.02 * spread
    if not wanted and (at_rest or span < _SHOWS_TIDE):
        return None, _left_alone(before if quiet_start else 0.0, spread)
    if at_rest or span < _SHOWS_TREND:
        base = float(np.median(rest)) if at_rest else before if quiet_start else level.mean()
        return np.full(len(level), base), f"de-tided: an offset of {base:.6g} m removed"
    tide = fit_tide(time, level)
    wave = np.abs(level - tide)
    # Some of a long train of waves leaks into any fit, and more into a short one.
    leak = np.clip(2 * _SHOWS_TIDE / span, 0.3, 1) * np.median(wave)
    if not wanted and np.sqrt(np.mean(tide**2)) < max(0.025 * wave.max(), leak):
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
