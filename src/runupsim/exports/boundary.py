"""The wave that enters a site's transect, as the boundary files of the flood model SFINCS.

Its manual asks for the slow level in a .bzs file and, at the same times, the incoming wave alone in
a .bzi file. The .bnd file has their place, in the model's metres.
"""

from pathlib import Path

import numpy as np
import xarray as xr

from ..core.earth.seabed import near_longitude, projection
from ..core.errors import InputError
from ..results.files import replacing


def export_boundary(data: xr.Dataset, output: Path, crs: str | None) -> str:
    """Write the three files, and say how to use them."""
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    if "offshore_level" not in data:
        raise InputError(
            f'{output}: the result holds no offshore history. That needs coast "coastline", with '
            "output.maps on; of a sample of ruptures, take one with sample.only."
        )
    data = data.squeeze([dim for dim in data["offshore_level"].dims if data.sizes[dim] == 1])
    if open_ := data["offshore_level"].dims[:-1] + data["offshore_still_level"].dims:
        choose = " ".join(f"--select {dim}=..." for dim in dict.fromkeys(open_))
        raise InputError(f"{output}: there are several histories. Choose one: {choose}")
    time, level = (
        data[f"offshore_{key}"].dropna("offshore_step").values for key in ("time", "level")
    )
    if not len(time):
        raise InputError(f"{output}: that history is empty, as its case failed. Choose another.")
    lon, lat, z = (
        float(data[f"transect_{key}"].dropna("transect_point")[-1])
        for key in ("lon", "lat", "elevation")
    )
    zone = int(near_longitude(lon, 0) // 6 + 30) % 60 + 1
    crs = crs or f"EPSG:{(32600 if lat >= 0 else 32700) + zone}"
    try:
        x, y = projection(crs).transform(lon, lat)
        metres = CRS(crs).axis_info[0].unit_name == "metre" and np.isfinite(x + y)
    except CRSError:
        metres = False
    if not metres:
        raise InputError(
            f'--crs {crs}: it is no projection in metres of the site. Write "EPSG:32654".'
        )
    since, still = time - time[0], np.full(len(time), data["offshore_still_level"].item())
    tables = np.array([[x, y]]), np.column_stack([since, still]), np.column_stack([since, level])
    paths = [output.with_suffix(suffix) for suffix in (".bnd", ".bzs", ".bzi")]
    for path, table in zip(paths, tables, strict=True):
        with replacing(path) as draft:
            np.savetxt(draft, table, "%.4f")
    return (
        f"Wrote {', '.join(map(str, paths))}: bndfile, bzsfile and bzifile for SFINCS, in {crs}. "
        f"Put the boundary {-z:.0f} m deep, keep the ground as it was before the earthquake, and "
        f"set tref {-time[0]:.0f} s before it."
    )
