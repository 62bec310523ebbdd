"""The USGS's FFM.geojson: a polygon for each subfault, with depths in metres."""

import json

import numpy as np

from ...core.earth.seabed import earth
from ...core.errors import InputError
from .slip_model import SlipModel, checked

_PROPERTIES = {"slip": "slip", "rake": "rake", "trup": "rupture_time", "rise": "rise_time"}


def is_geojson(head: str) -> bool:
    return head.lstrip().startswith("{")


def read_geojson(text: str, name: str, reference: str | None) -> SlipModel:
    if reference is not None:
        raise InputError(f"{name} gives each subfault's corners. Remove wave.reference.")
    try:
        features = json.loads(text)["features"]
        features = [f for f in features if f["geometry"]["type"] != "Point"]
        rings = np.array([f["geometry"]["coordinates"][0][:4] for f in features], dtype=np.float64)
        lon, lat, depth = rings.reshape(len(features), 4, 3).T
        values = {
            key: np.array([f["properties"].get(key) for f in features], dtype=np.float64)
            for key in (*_PROPERTIES, "sf_moment")
        }
        if not features:
            raise ValueError("it has no polygon")
    except (ValueError, KeyError, TypeError, IndexError, AttributeError, RecursionError) as error:
        raise InputError(
            f"{name} is not a finite-fault GeoJSON ({type(error).__name__}: {error}). It needs a "
            "polygon of four [lon, lat, depth] corners for each subfault, as in FFM.geojson."
        ) from None
    # Start each ring with its top edge, whichever way round it runs.
    first = np.argmin(depth + np.roll(depth, -1, axis=0), axis=0)
    order = (first + np.arange(4)[:, None]) % 4
    lon, lat, depth = (np.take_along_axis(each, order, axis=0) for each in (lon, lat, depth))
    heading, _, length = earth().inv(lon[0], lat[0], lon[1], lat[1])
    down, _, across = earth().inv(lon[0], lat[0], lon[3], lat[3])
    right, drop = across * np.sin(np.radians(down - heading)), depth[3] - depth[0]
    middle_lon, middle_lat, _ = earth().fwd(lon[0], lat[0], heading, length / 2)
    if depth.max() < 0.01 * np.median(length):
        raise InputError(
            f"{name} reaches a depth of only {depth.max():g} m. Give its depths in metres, "
            "positive down, as the USGS does."
        )
    columns = {
        "lon": middle_lon,
        "lat": middle_lat,
        "depth": np.maximum(depth[0], 0),
        "length": length,
        "width": np.hypot(right, drop),
        # A vertical subfault has no side to dip to, and keeps the order of its corners.
        "strike": (heading + 180 * (right < -0.01 * drop)) % 360,
        "dip": np.degrees(np.arctan2(drop, np.abs(right))),
    } | {quantity: values[key] for key, quantity in _PROPERTIES.items()}
    for key in ("rupture_time", "rise_time"):
        columns[key] = np.nan_to_num(columns[key])
    subfaults = checked("top_centre", columns, lambda row: f"{name}, polygon {row + 1}")
    moment = float(values["sf_moment"].sum())
    return SlipModel(subfaults, "finite-fault GeoJSON", "corners", moment if moment > 0 else None)
