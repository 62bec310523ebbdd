"""The sea of a grid, and places along its shore."""

from dataclasses import replace

import numpy as np

from ..core.earth.seabed import Bounds, Seabed, earth, near_longitude
from ..numerics.arrays import Array, Bools, Floats

# Water that the grid's edge cuts off from the main sea is sea too if it gets this deep, in metres.
_DEEP = 50.0
# The height given to lakes and hollows, so that they have no shore.
_FILLED = 0.01


def sea_of(z: Array) -> Bools:
    """The body that holds the most water, and any deep one that is open at the grid's edge."""
    from scipy.ndimage import label

    bodies = np.asarray(label(z < 0)[0])
    sizes = np.bincount(bodies.ravel(), -z.ravel())
    sizes[0] = 0
    edge = np.concatenate([bodies[0], bodies[-1], bodies[:, 0], bodies[:, -1]])
    open_and_deep = np.intersect1d(edge, bodies[z < -_DEEP])
    return np.isin(bodies, [np.argmax(sizes), *open_and_deep]) & (z < 0)


def without_lakes(seabed: Seabed) -> Seabed:
    """The grid, below zero in the sea alone."""
    z = seabed.z.astype(np.float32)
    return replace(seabed, z=np.where(sea_of(z), z, np.maximum(z, np.float32(_FILLED))))


def contours(seabed: Seabed, values: Array) -> list[Floats]:
    """Each line on which values are zero, as rows of longitude and latitude, the longest first."""
    from contourpy import contour_generator

    lines = contour_generator(
        z=np.where(values == 0, np.float32(_FILLED), values), line_type="Separate"
    ).lines(0.0)
    placed = [np.column_stack(seabed.lon_lat(*np.asarray(line).T)) for line in lines]
    return sorted(placed, key=lambda line: -chainage(line)[-1])


def spaced(lines: list[Floats], spacing: float, bounds: Bounds | None) -> Floats:
    """Places a distance apart along the shore, inside bounds, as rows of longitude and latitude."""
    found = [np.empty((0, 2))]
    for line in lines:
        marks = chainage(line)
        count = int(marks[-1] / spacing)
        places = along(
            line, marks, 0.5 * marks[-1] + spacing * (np.arange(count) - (count - 1) / 2)
        )
        found.append(places[inside(places[:, 0], places[:, 1], bounds)])
    return np.concatenate(found)


def inside(lon: Floats, lat: Floats, bounds: Bounds | None) -> Bools:
    if bounds is None:
        return np.ones(len(lon), dtype=bool)
    west, south, east, north = bounds
    lon = near_longitude(lon, 0.5 * (west + east))
    return np.asarray((lon >= west) & (lon <= east) & (lat >= south) & (lat <= north))


def nearest_on(lines: list[Floats], lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
    """The point of some lines that is nearest to each place, and its distance."""
    fine = np.concatenate(
        [along(v, np.arange(len(v), dtype=float), np.arange(0, len(v) - 0.99, 0.1)) for v in lines]
    )
    index, distance = nearest(fine[:, 0], fine[:, 1], lon, lat)
    return fine[index], distance


def afloat(
    seabed: Seabed, lon: Floats, lat: Floats, depth: Floats
) -> tuple[Floats, Floats, Floats]:
    """Places, and how far each was moved: to the nearest cell over a depth, if it is not."""
    column, row = seabed.place(lon, lat)
    lon, lat, moved = lon.copy(), lat.copy(), np.zeros(len(lon))
    depth = np.minimum(depth, -0.5 * seabed.z.min())
    aground = (seabed.sample(seabed.z, column, row) >= -depth) & seabed.holds(column, row)
    for i in np.flatnonzero(aground):
        reach = 4
        while True:
            top, left = max(round(row[i]) - reach, 0), max(round(column[i]) - reach, 0)
            near = seabed.z[top : round(row[i]) + reach + 1, left : round(column[i]) + reach + 1]
            if len((cells := np.nonzero(near < -depth[i]))[0]):
                break
            reach *= 4
        places = seabed.lon_lat(cells[1] + left, cells[0] + top)
        (best,), (moved[i],) = nearest(*places, lon[i : i + 1], lat[i : i + 1])
        lon[i], lat[i] = places[0][best], places[1][best]
    return lon, lat, moved


def nearest(lon: Floats, lat: Floats, to_lon: Floats, to_lat: Floats) -> tuple[Array, Floats]:
    """Which of some places is nearest to each of some others, and its distance in metres."""
    from scipy.spatial import KDTree

    def on_sphere(lon: Floats, lat: Floats) -> Floats:
        ring = np.cos(np.radians(lat)) * np.exp(1j * np.radians(lon))
        return np.column_stack([ring.real, ring.imag, np.sin(np.radians(lat))])

    index = np.asarray(KDTree(on_sphere(lon, lat)).query(on_sphere(to_lon, to_lat))[1])
    return index, np.asarray(earth().inv(lon[index], lat[index], to_lon, to_lat)[2])


def chainage(line: Floats) -> Floats:
    """The metres along a line to each of its points."""
    return np.concatenate([[0.0], np.cumsum(earth().inv(*line[:-1].T, *line[1:].T)[2])])


def along(line: Floats, marks: Floats, wanted: Floats) -> Floats:
    """Places on a line whose points have some increasing marks."""
    lon = np.unwrap(line[:, 0], period=360)
    return np.column_stack([np.interp(wanted, marks, lon), np.interp(wanted, marks, line[:, 1])])
