"""What a result keeps of the places in its study: the ocean's grid, and the transects."""

from collections.abc import Sequence

import numpy as np

from ...core.earth.seabed import Seabed
from ...core.earth.sites import Sites
from ...core.variables import Variable, described
from .axis import LATITUDE, LONGITUDE, SITE


def grid_variables(seabed: Seabed) -> list[Variable]:
    """The two coordinates, which are y and then x, and the elevation."""
    elevation = described("elevation on the ocean's grid", "m")
    if seabed.crs:
        elevation["crs"] = seabed.crs
        axes = [
            ("ocean_y", {"long_name": "y in the crs"}),
            ("ocean_x", {"long_name": "x in the crs"}),
        ]
    else:
        axes = [
            ("lat", {"long_name": "latitude"} | LATITUDE),
            ("lon", {"long_name": "longitude"} | LONGITUDE),
        ]
    return [
        *(
            Variable.of(name, (name,), values, attrs)
            for (name, attrs), values in zip(axes, (seabed.y, seabed.x), strict=True)
        ),
        Variable.of("ocean_elevation", (axes[0][0], axes[1][0]), seabed.z, elevation),
    ]


def transect_variables(layouts: Sequence[Sites], sizes: dict[str, int]) -> list[Variable]:
    """Each site's points, padded with NaN. There is a layout for each mix of some dimensions."""
    transects = [transect for layout in layouts for transect in layout.transects]
    points = np.full((4, len(transects), max(len(t.x) for t in transects)), np.nan)
    for i, transect in enumerate(transects):
        points[:, i, : len(transect.x)] = transect[:4]
    points = points.reshape(4, *sizes.values(), len(layouts[0]), -1)
    named = {
        "lon": {"long_name": "longitude of a transect's point"} | LONGITUDE,
        "lat": {"long_name": "latitude of a transect's point"} | LATITUDE,
        "distance": described("distance along the transect, seaward of the shoreline", "m"),
        "elevation": described("elevation along the transect, before the earthquake", "m"),
    }
    return [
        Variable.of(f"transect_{name}", (*sizes, SITE, "transect_point"), values, attrs)
        for (name, attrs), values in zip(named.items(), points, strict=True)
    ]
