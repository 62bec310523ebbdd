"""Made-up grids and scenarios for tests of a whole coast."""

from pathlib import Path

import numpy as np
import xarray as xr

KM = 1 / 111.32
"""Degrees to a kilometre along the equator."""


def write_grid(path, x, y, values, names=("lon", "lat")):
    """A NetCDF grid of `values(x, y)`."""
    z = np.broadcast_to(values(x, y[:, None]), (len(y), len(x)))
    xr.Dataset({"elevation": (names[::-1], z)}, {names[0]: x, names[1]: y}).to_netcdf(path)
    return str(Path(path).absolute())


def margin(seaward):
    """Land and a shelf at 1:100, a slope, and a plain 2,000 m deep, by km from the shore."""
    return np.interp(seaward, [-30, 0, 15, 50], [300, 0, -150, -2000])


def small_grid(path, values=lambda east, north: margin(east), lon=0.0):
    """240 by 200 km in cells of 2 km, with `values` by kilometres east and north of [lon, 0]."""
    x, y = lon + KM * np.arange(-41, 200, 2), KM * np.arange(-100, 101, 2)
    return write_grid(path, x, y, lambda x, y: values((x - lon) / KM, y / KM))


def quake(lon=0.0, **keys):
    rectangle = {"depth": "15 km", "strike": 180, "dip": 15, "magnitude": 7.6}
    return {"model": "earthquake", "location": [lon + 90 * KM, 0], **rectangle, **keys}


def study(grid, lon=0.0, **tables):
    """Three sites, on a coarse mesh."""
    bounds = [lon - 0.3, -35 * KM, lon + 0.3, 35 * KM]
    return {
        "wave": quake(lon),
        "coast": {"model": "coastline", "file": grid, "bounds": bounds, "spacing": "27 km"},
        "propagator": {"model": "ocean", "duration": "40 min"},
        "shoreline": {"model": "shallow_water", "resolution": 0.5},
    } | tables


def write_fault(path, along=4, down=2, east=110):
    """Subfaults of 40 by 30 km, which dip to the west from `east` km off the shore."""
    rows = [
        f"{(east - 30 * j * np.cos(np.radians(15))) * KM},{(2 * i + 1 - along) * 20.022 * KM},"
        f"{3 + 30 * j * np.sin(np.radians(15))},40,30,180,15,90\n"
        for i in range(along)
        for j in range(down)
    ]
    header = "lon,lat,depth (km),length (km),width (km),strike,dip,rake\n"
    Path(path).write_text(header + "".join(rows))
    return {"model": "rupture", "file": str(Path(path).absolute()), "reference": "top_centre"}


def law(**keys):
    return {"distribution": "gutenberg_richter", "low": 7.0, "high": 8.0, "b": 1.0} | keys


def hazard_study(folder, count=300, **hazard):
    """Random earthquakes at three sites."""
    return study(
        small_grid(folder / "grid.nc"),
        wave=write_fault(folder / "fault.csv", along=3),
        sample={"count": count, "wave.magnitude": law()},
        hazard={"rate": 0.1, "return_periods": [100, 300], "levels": [0.5, 1, 2, 4]} | hazard,
    )
