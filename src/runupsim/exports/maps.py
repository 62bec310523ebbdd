"""A coastline's sites as GeoJSON, and its ocean as GeoTIFF."""

import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from ..core.earth.seabed import near_longitude
from ..core.errors import InputError, suggest
from ..core.variables import raised
from ..results.files import replacing
from ..results.labels import label_of, origin_of

# A variable gives a property for each mix of its other dimensions, unless there are more than this.
_MOST_MIXES = 24
_NOT_FOR_SITES = {"transect_point", "offshore_step", "step", "level", "magnitude", "subfault"}


def export_sites(data: xr.Dataset, output: Path) -> None:
    """A point for each site, with its values."""
    if "transect_distance" not in data:
        raise InputError(
            f'{output}: GeoJSON is for the sites of coast "coastline". Name a .csv file.'
        )
    columns = dict(_columns(data))
    places = zip(near_longitude(data["site_lon"].values, 0), data["site_lat"].values, strict=True)
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [round(lon, 6), round(lat, 6)]},
            "properties": {name: values[i] for name, values in columns.items()},
        }
        for i, (lon, lat) in enumerate(places)
    ]
    layer = {"type": "FeatureCollection", "name": data.attrs["title"], "features": features}
    with replacing(output) as draft:
        draft.write_text(json.dumps(layer, ensure_ascii=False, allow_nan=False), encoding="utf-8")


def _columns(data: xr.Dataset) -> Iterator[tuple[str, list[Any]]]:
    for name in ("site", *data.data_vars):
        values = data[name]
        others = {str(dim): size for dim, size in values.sizes.items() if dim != "site"}
        few = math.prod(others.values()) <= _MOST_MIXES and not others.keys() & _NOT_FOR_SITES
        if "site" in values.dims and few and name not in ("site_lon", "site_lat"):
            for index in np.ndindex(*others.values()):
                place = dict(zip(others, index, strict=True))
                label = f" at {label_of(data.variables, place)}" if place else ""
                key = "reason" if name == "reason_code" else name
                yield f"{key}{label}", _cells(data, values.isel(place))


def _cells(data: xr.Dataset, values: xr.DataArray) -> list[Any]:
    cells, words = values.values.tolist(), values.attrs.get("flag_meanings", "").split()
    if values.name == "reason_code":
        return list(data["reason"].values[cells].tolist())
    if "flag_masks" in values.attrs:
        return [" ".join(raised(values, bits)) for bits in cells]
    known = [cell if isinstance(cell, str) or math.isfinite(cell) else None for cell in cells]
    return [None if cell is None else words[int(cell)] for cell in known] if words else known


def export_ocean(data: xr.Dataset, output: Path, name: str | None) -> None:
    """One map of the ocean, north up, with NaN where it has no value."""
    import rasterio
    from rasterio.transform import from_origin

    grid = data["ocean_elevation"].dims if "ocean_elevation" in data else ()
    maps = [str(key) for key, v in data.data_vars.items() if grid and v.dims[-2:] == grid]
    if (name := name or "ocean_max_level") not in maps:
        advice = suggest(name, maps) if maps else 'GeoTIFF is for the ocean of coast "coastline".'
        raise InputError(f'{output}: the result has no map "{name}". {advice}')
    values = data[name].squeeze([dim for dim in data[name].dims[:-2] if data.sizes[dim] == 1])
    if values.ndim > 2:
        raise InputError(
            f"{output}: there are several maps. Choose one: --select {values.dims[0]}=..."
        )
    y, x = (data[dim].values for dim in grid)
    width, height = (float(np.mean(np.diff(axis))) for axis in (x, y))
    if any(np.ptp(np.diff(axis)) > 0.02 * step for axis, step in ((x, width), (y, height))):
        raise InputError(
            f"{output}: the grid is uneven, which GeoTIFF cannot hold. Use the NetCDF."
        )
    profile = {
        "driver": "GTiff",
        **{"width": len(x), "height": len(y), "count": 1, "dtype": "float32", "nodata": np.nan},
        "crs": data["ocean_elevation"].attrs.get("crs", "EPSG:4326"),
        "transform": from_origin(x[0] - width / 2, y[-1] + height / 2, width, height),
        "compress": "deflate",
    }
    with replacing(output) as draft, rasterio.open(draft, "w", **profile) as file:
        file.write(values.values[::-1].astype(np.float32), 1)
        file.descriptions = [f"{values.attrs['long_name']} {origin_of(name, values)}".strip()]
        file.units = [values.attrs["units"]]
