"""Four earthquakes against their field surveys, buoys and tide gauges."""

import csv
import functools
import tempfile
from pathlib import Path

import numpy as np

import runupsim
from runupsim.results.ocean import aida

from .common import BLUE, data, panels, save, table

# For each event: its folder, its grid, the bounds of its sites, and the least points to a site.
EVENTS = {
    "Tohoku 2011": ("tohoku2011", "../../grids/etopo1min139E147E34N41N.asc", [140.3, 35.2, 143, 40.9], 3),
    "Maule 2010": ("maule2010", "srtm30plus_1min.nc", [-75, -40, -71, -32.5], 1),
    "Java 2006": ("java2006", "java_1min.asc", [106.5, -8.6, 111, -7.2], 1),
    "Tokachi 2003": ("tokachi2003", "srtm30plus_1min.nc", [141, 41.8, 146, 43.4], 1),
}  # fmt: skip
_CENTROID, _CORNER = {"reference": "centroid"}, {"reference": "top_corner"}
_KM = {
    role: {"column": c, "unit": "km"}
    for role, c in (("depth", "dR"), ("length", "L"), ("width", "W"))
}
SLIPS = {
    "Satake": ("Tohoku 2011", "satake2013_subfaults.csv", _CORNER),
    "Satake, timed": ("Tohoku 2011", "satake2013_raw.csv", _CORNER),
    "Yamazaki": ("Tohoku 2011", "yamazaki2018_Data_S2.txt", _CORNER | {"columns": _KM | {"slip": "D0"}}),
    "UCSB": ("Tohoku 2011", "ucsb_shao2011_model3.txt", {}),
    "NOAA": ("Tohoku 2011", "../formats/info_sz.dat.txt", {"weights": "noaa_sift_weights.csv"}),
    "Fujii and Satake 2013": ("Maule 2010", "fujii_satake2013_centroids.csv", _CENTROID),
    "Lorito": ("Maule 2010", "s2010MAULEC02LORI.fsp", {}),
    "Fujii and Satake 2006": ("Java 2006", "fujii_satake2006_centroids_with_dip.csv", _CENTROID),
    "Tanioka": ("Tokachi 2003", "s2003TOKACHtani.fsp", {}),
    "Yagi": ("Tokachi 2003", "s2003TOKACHyagi.fsp", {}),
}  # fmt: skip
_FIRST = ("Satake", "Fujii and Satake 2013", "Fujii and Satake 2006", "Tanioka")
_SCRATCH = tempfile.TemporaryDirectory()


def _rows(name: str) -> list[dict[str, str]]:
    with data(f"earthquakes/{name}").open(encoding="utf-8", errors="replace") as file:
        return list(csv.DictReader(file))


def _timed_satake() -> Path:
    """A subfault for each of the five windows of 30 s, which start when the rupture gets there."""
    path = Path(_SCRATCH.name, "satake_timed.csv")
    slips = {row["name"]: row for row in _rows("tohoku2011/satake2013_raw.csv")}
    rows = []
    for row in _rows("tohoku2011/satake2013_subfaults.csv"):
        own = slips[row["name"]]
        for k in range(5):
            start = 60 * float(own["timeRise"]) + 30 * k
            rows.append(row | {"slip_m": own[f"s{k + 1}"], "rupture_time": start, "rise_time": 30})
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)
    return path


def scenario(slip: str) -> dict:
    """Defaults throughout, with sites 5 km apart that take the surveyed runups within 4 km."""
    event, file, keys = SLIPS[slip]
    name, grid, bounds, least = EVENTS[event]
    folder = data(f"earthquakes/{name}")
    wave = {"model": "earthquake", "file": folder / file, **keys}
    wave |= {"weights": folder / keys["weights"]} if "weights" in keys else {}
    wave |= {"file": _timed_satake()} if slip == "Satake, timed" else {}
    buoys = [
        {"name": row["id"], "lon": float(row["lon"]), "lat": float(row["lat"])}
        for row in _rows("tohoku2011/buoys/stations.csv")
        if name == "tohoku2011"
    ]
    return {
        "title": f"{event}, with the slip of {slip}",
        "wave": wave,
        "coast": {"model": "coastline", "file": folder / grid, "bounds": bounds},
        "survey": {
            "file": folder / "ncei_runups.csv",
            "where": {"MEASUREMENT_TYPE": 5},
            "min_points": least,
        },
        "output": {"buoys": buoys},
    }
