"""A fault's displacement of the sea floor, on a grid and in time."""

import math

import numpy as np

from ..core.earth.displacement import Displacement
from ..core.earth.fault import DEGREE, Subfaults
from ..core.earth.seabed import Seabed, Window, earth, near_longitude
from ..core.errors import InputError
from ..numerics.arrays import Array, Floats
from .okada import okada

# A top edge at the surface is singular at its ends, so it lies at least this deep, in metres.
_BURIED = 1.0
# The ground is taken to move within this many of the fault's sizes of it, or of its depths.
_SIZES, _DEPTHS = 1.0, 10.0
# Far from a subfault its displacement is smooth, and is found on a lattice with this many steps to
# the subfault's size. Within `_NEAR` steps of its edge, every cell is found.
_LATTICE, _NEAR = 5, 8
# A rupture's history is kept at steps of at least this many seconds. On a large grid it has fewer
# stages, down to a least number, so that they hold about so many values.
_SHORTEST_STAGE, _STAGES, _MOST_VALUES = 5.0, (6, 24), 5e7


def deform(fault: Subfaults, seabed: Seabed, horizontal: bool) -> Displacement:
    """The lift of the water's floor. `horizontal` adds what a sloping bed gives as it shifts.

    It is linear in the slips, as the window and the lattice go by all the subfaults.
    """
    window = _window(fault, seabed)
    bed = seabed.part(window)
    times = _stages(fault, bed.z.size)
    lift = np.zeros((len(times), *bed.z.shape), dtype=np.float32)
    ground = np.zeros(bed.z.shape)
    weights = np.array([*(-horizontal * _slopes(bed)), np.ones(bed.z.shape)], dtype=np.float32)

    size = float(np.median(np.sqrt(fault.length * fault.width)))
    step = max(round(size / (_LATTICE * bed.cell)), 4)
    rows, columns = (np.arange(0, count + step - 1, step) for count in bed.z.shape)
    lattice = np.array(bed.lon_lat(columns, rows[:, None]))
    cells = np.array(bed.centres())
    far = np.zeros((len(times), 3, len(rows), len(columns)))
    corners = bed.place(*fault.corners())
    for i in np.flatnonzero(fault.slip).tolist():
        since = times - fault.rupture_time[i]
        done = np.clip(since / fault.rise_time[i], 0, 1) if fault.rise_time[i] else since >= 0
        coarse = ground_motion(fault, i, lattice)
        far += done[:, None, None, None] * coarse
        near = _around(corners[1][:, i], corners[0][:, i], _NEAR * step, bed)
        rest = ground_motion(fault, i, cells[:, *near]) - _refined(coarse, step, near)
        lift[:, *near] += done[:, None, None] * np.sum(weights[:, *near] * rest, axis=0)
        ground[near] += rest[2]
    whole = slice(0, len(bed.y)), slice(0, len(bed.x))
    for stage, coarse in zip(lift, far, strict=True):
        motion = _refined(coarse, step, whole)
        stage += np.sum(weights * motion, axis=0)
    return Displacement(lift, times, ground + motion[2], window)


def ground_motion(fault: Subfaults, i: int, points: Floats) -> Floats:
    """One subfault's displacement east, north and up, at stacked longitudes and latitudes."""
    strike, dip, rake = (
        math.radians(angles[i]) for angles in (fault.strike, fault.dip, fault.rake)
    )
    parallel = np.cos(np.radians(0.5 * (points[1] + fault.lat[i])))
    east = near_longitude(points[0] - fault.lon[i], 0) * DEGREE * parallel
    north = (points[1] - fault.lat[i]) * DEGREE
    sin, cos = math.sin(strike), math.cos(strike)
    length, width, slip = fault.length[i], fault.width[i], fault.slip[i]
    x, y, up = okada(
        sin * east + cos * north + 0.5 * length,
        sin * north - cos * east + 0.5 * width * math.cos(dip),
        max(fault.top[i], _BURIED) + width * math.sin(dip),
        fault.dip[i],
        length,
        width,
        (slip * math.cos(rake), slip * math.sin(rake), 0.0),
    )
    return np.array([sin * x - cos * y, cos * x + sin * y, up])


def _window(fault: Subfaults, seabed: Seabed) -> Window:
    """The part of the grid that moves."""
    column, row = seabed.place(*fault.corners())
    centres = seabed.place(fault.lon, fault.lat)
    on_grid = (column.max(axis=0) >= 0) & (column.min(axis=0) <= len(seabed.x) - 1)
    on_grid &= (row.max(axis=0) >= 0) & (row.min(axis=0) <= len(seabed.y) - 1)
    on_grid &= np.ptp(column, axis=0) < 180 / np.diff(seabed.x).mean() if not seabed.crs else True
    west, south, east, north = fault.bounds
    if not (on_grid | seabed.holds(*centres)).any():
        raise InputError(
            f"the fault, at longitude {west:.5g} to {east:.5g} and latitude {south:.4g} to "
            f"{north:.4g}, is outside the grid, which covers {seabed.extent}. Check that places "
            "are [lon, lat], or give the ocean a wider grid with propagator.file."
        )
    size = earth().inv(west, south, east, north)[2]
    reach = max(_SIZES * size, _DEPTHS * fault.depth.max())
    cell = min(float(np.median(sizes)) for sizes in seabed.spacing)
    return _around(row, column, max(reach / cell, 4), seabed)


def _around(row: Floats, column: Floats, margin: float, seabed: Seabed) -> Window:
    """The cells within a margin of some places."""
    rows, columns = (
        slice(*np.clip([along.min() - margin, along.max() + margin + 2], 0, count).astype(int))
        for along, count in zip((row, column), seabed.z.shape, strict=True)
    )
    return rows, columns


def _stages(fault: Subfaults, cells: int) -> Floats:
    first, last = fault.rupture_time.min(), (fault.rupture_time + fault.rise_time).max()
    most = int(np.clip(_MOST_VALUES / cells, *_STAGES))
    return np.linspace(first, last, 1 + min(math.ceil((last - first) / _SHORTEST_STAGE), most))


def _slopes(bed: Seabed) -> Floats:
    """The rise of the sea floor to the east and to the north."""
    width, height = bed.spacing
    by_row, by_column = np.gradient(np.minimum(bed.z, 0))
    turned = (by_column / width[:, None] + 1j * by_row / height[:, None]) * (bed.z < 0)
    turned *= np.exp(-1j * bed.bearing(0.5 * len(bed.x), 0.5 * len(bed.y)))
    return np.array([turned.real, turned.imag])


def _refined(coarse: Array, step: int, window: Window) -> Floats:
    """Bilinear values in a window, from those at every `step`-th row and column."""
    for axis, span in zip((-2, -1), window, strict=True):
        place = np.arange(span.start, span.stop) / step
        below = np.minimum(place.astype(int), coarse.shape[axis] - 2)
        share = (place - below).reshape(-1, *[1] * (-1 - axis))
        coarse = coarse.take(below, axis) * (1 - share) + coarse.take(below + 1, axis) * share
    return coarse
