"""The quickest ways for a long wave through the wet cells of a grid."""

import math
from collections.abc import Sequence

import numpy as np

from ..core.earth.displacement import Displacement
from ..core.earth.seabed import Seabed
from ..core.earth.sites import Places
from ..numerics.arrays import Array, Bools, Floats, Ints
from .shore import nearest

# Travel times are estimated on about this many cells.
_ROUGH_CELLS = 40_000
# A source's main part is where the sea moves by this share of the most.
_MAIN = 0.3


def quickest(seabed: Seabed, open_: Bools, start: Bools) -> tuple[Floats, Ints]:
    """Each cell's time from the nearest start, for unit gravity, and the cell before it.

    The ways lead through the open cells, which are wet. Cells are counted along the rows. Where
    there is no way the time is infinite; there and at the starts, the cell before is negative.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import dijkstra

    cells = np.flatnonzero(open_)
    row, column = np.unravel_index(cells, open_.shape)
    number = np.full(np.add(open_.shape, 2), -1, dtype=np.int32)
    number[row + 1, column + 1] = np.arange(len(cells))
    speed = np.sqrt(np.maximum(-seabed.z[row, column], 0.01))
    width, height = (sizes[row] for sizes in seabed.spacing)
    links = []
    for down, right in ((0, 1), (1, 0), (1, 1), (1, -1)):
        other = number[row + 1 + down, column + 1 + right]
        beside = np.minimum(number[row + 1 + down, column + 1], number[row + 1, column + 1 + right])
        one = np.flatnonzero((other >= 0) & (beside >= 0))  # no way cuts a corner of the land
        length = np.hypot(right * width[one], down * height[one])
        links.append((2 * length / (speed[one] + speed[other[one]]), one, other[one]))
    cost, one, other = (np.concatenate(part) for part in zip(*links, strict=True))
    graph = coo_array((cost, (one, other)), shape=(len(cells),) * 2).tocsr()
    found, before, _ = dijkstra(
        graph, False, np.flatnonzero(start[open_]), return_predecessors=True, min_only=True
    )
    time, previous = np.full(open_.size, np.inf), np.full(open_.size, -1)
    time[cells], previous[cells] = found, np.where(before < 0, -1, cells[np.maximum(before, 0)])
    return time, previous


def travel_times(
    seabed: Seabed, sources: Sequence[Displacement], places: Places, gravity: float
) -> Floats:
    """About when the main wave of the last source reaches each place; 0 if it has no way there."""
    block = math.ceil(math.sqrt(seabed.z.size / _ROUGH_CELLS))
    block = min(block, min(seabed.z.shape) // 2)
    x, y = (axis[block // 2 :: block][: len(axis) // block] for axis in (seabed.x, seabed.y))
    rough = Seabed(x, y, -_block_maxima(-seabed.z, block), seabed.crs)
    wet = rough.z < 0
    lon, lat = rough.centres()
    at = np.flatnonzero(wet)[nearest(lon[wet], lat[wet], places.lon, places.lat)[0]]
    latest = np.zeros(len(at))
    for source in sources:
        moved = np.zeros_like(seabed.z)
        moved[source.window] = source.greatest * (seabed.z[source.window] < 0)
        moved = _block_maxima(moved, block)
        time = quickest(rough, wet, moved >= _MAIN * moved.max())[0][at] / math.sqrt(gravity)
        latest = np.maximum(latest, np.nan_to_num(time + source.times[-1], posinf=0))
    return latest


def _block_maxima(values: Array, block: int) -> Array:
    rows, columns = (count // block for count in values.shape)
    whole = values[: rows * block, : columns * block]
    return np.asarray(whole.reshape(rows, block, columns, block).max(axis=(1, 3)))
