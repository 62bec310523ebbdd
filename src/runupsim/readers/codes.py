"""Numbers that stand for a missing value, such as -9999."""

from collections.abc import Callable

import numpy as np

from ..core.errors import InputError
from ..numerics.arrays import Bools, Floats, Ints

_NINES = [10.0**digits - 10.0**-places for digits in range(2, 8) for places in range(5)]
_CODES = np.array([*_NINES, 32767.0, 32768.0])
_ABSURD = 1e9


def find_codes(
    values: Floats,
    declared: tuple[float, ...] | None,
    plain_from: float,
    where: Callable[[int], str],
    key: str,
) -> tuple[Bools, list[str]]:
    """Which values are missing, with notes.

    Undeclared, a row of nines counts as a code if it is at least `plain_from` and far from all
    the other values. One that only breaks with its neighbours stops the reading.
    """
    missing = np.isnan(values)
    notes = [f"{missing.sum():,} rows without a value dropped"] if missing.any() else []
    if declared is not None:
        found = _near(values, np.array(declared))
    else:
        found = np.abs(values) >= _ABSURD
        suspect = _near(np.abs(values), _CODES)
        sound = np.flatnonzero(~(missing | found | suspect))
        if len(sound) and suspect.any():
            low, high = values[sound].min(), values[sound].max()
            outside = np.maximum(low - values, values - high)
            far = (outside > 2 * (high - low)) & (outside > 0.1 * np.abs(values))
            found |= suspect & far & (np.abs(values) >= plain_from)
            _refuse_doubtful(values, np.flatnonzero(suspect & ~found), sound, where, key)
        elif suspect.any():
            found |= suspect & (np.abs(values) >= plain_from)
    if found.any():
        codes = ", ".join(f"{code:g}" for code in np.unique(values[found])[:5])
        notes.append(f"{found.sum():,} rows with the missing-value code {codes} dropped")
    return missing | found, notes


def looks_coded(values: Floats) -> Bools:
    return np.isnan(values) | (np.abs(values) >= _ABSURD) | _near(np.abs(values), _CODES)


def _near(values: Floats, codes: Floats) -> Bools:
    """Equality that forgives a code stored in single precision."""
    found = np.zeros(len(values), dtype=bool)
    rows = np.flatnonzero(np.abs(values) >= 0.999 * np.abs(codes).min(initial=np.inf))
    held = values[rows]
    for code in codes:
        found[rows[np.abs(held - code) <= 1e-7 * abs(code)]] = True
    return found


def _refuse_doubtful(
    values: Floats,
    rows: Ints,
    sound: Ints,
    where: Callable[[int], str],
    key: str,
) -> None:
    jump = np.abs(values[rows] - np.interp(rows, sound, values[sound]))
    usual = np.median(np.abs(np.diff(values[sound]))) if len(sound) > 1 else np.inf
    odd = rows[(jump > 0.2 * np.abs(values[rows])) & (jump > 10 * usual)]
    if len(odd):
        code = f"{values[odd[0]]:.10g}"
        raise InputError(
            f"{where(int(odd[0]))}: {code} looks like a code for a missing value. Set "
            f"{key}.missing = {code} to drop it, or {key}.missing = [] if it is real."
        )
