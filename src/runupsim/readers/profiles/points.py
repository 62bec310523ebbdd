"""Putting points along a line in order."""

import numpy as np

from ...core.errors import InputError
from ...numerics.arrays import Floats, Ints
from ..codes import find_codes
from ..sheet import Reading, Sheet

MOST_POINTS = 1_000_000


def in_order(
    x: Floats, z: Floats, rows: Ints, sheet: Sheet, source: Reading, scale: float
) -> tuple[Floats, Floats, list[str]]:
    """The complete ones of the points on `rows`, by increasing x; z is multiplied by `scale`."""

    def where(point: int) -> str:
        return sheet.where(int(rows[point]))

    missing, notes = find_codes(z, source.missing, 9999, where, source.key)
    unplaced = np.isnan(x) | np.isin(x, source.missing or ())
    if count := (unplaced & ~missing).sum():
        notes.append(f"{count:,} rows without a distance dropped")
    notes = [f"warning: {sheet.path.name}: {note}" for note in notes]
    kept = ~(missing | unplaced)
    x, z, rows = x[kept], z[kept] * scale, rows[kept]
    if len(x) < 2 or x.min() == x.max():
        raise InputError(f"{sheet.path.name} has no two points at different distances.")
    if len(x) > MOST_POINTS:
        raise InputError(
            f"{sheet.path.name} has {len(x):,} points, over the limit of {MOST_POINTS:,}. "
            "Thin them out."
        )
    run = np.diff(x)
    if run.max() <= 0:
        x, z = x[::-1], z[::-1]
    elif run.min() < 0:
        turn = int(np.flatnonzero(run * run[np.flatnonzero(run)[0]] < 0)[0]) + 1
        x, z = np.unique(np.column_stack([x, z]), axis=0).T
        # Rows merely out of order sort into one line; several profiles sort into a zigzag.
        if (np.diff(x) == 0).any() or np.abs(np.diff(z)).sum() > 3 * np.ptp(z):
            raise InputError(
                f"{where(turn)}: the distance turns back. Sort the rows or, if the file holds "
                "several profiles, name the column or the list of columns that tells them apart in "
                f"{source.key}.columns.id. To pass over lines at the top, set {source.key}.skip."
            )
        notes.append(f"warning: {where(turn)}: the distance turns back, so the rows were sorted")
    fresh = np.append(True, (np.diff(x) != 0) | (np.diff(z) != 0))
    return x[fresh], z[fresh], notes
