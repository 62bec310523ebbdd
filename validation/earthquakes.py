"""Four earthquakes against their field surveys, buoys and tide gauges."""

import csv
import functools
import tempfile
from pathlib import Path

import numpy as np

import runupsim
from runupsim.results.ocean import aida

from .common import BLUE, ORANGE, data, panels, save, table

_ETOPO = "../../grids/etopo1min139E147E34N41N.asc"
# For each event: its folder, its grid, the bounds of its sites, and the least points to a site.
EVENTS = {
    "Tohoku 2011": ("tohoku2011", _ETOPO, [140.3, 35.2, 143, 40.9], 3),
    "Maule 2010": ("maule2010", "srtm30plus_1min.nc", [-75, -40, -71, -32.5], 1),
    "Java 2006": ("java2006", "java_1min.asc", [106.5, -8.6, 111, -7.2], 1),
    "Tokachi 2003": ("tokachi2003", "srtm30plus_1min.nc", [141, 41.8, 146, 43.4], 1),
}  # fmt: skip
_CENTROID, _CORNER = {"reference": "centroid"}, {"reference": "top_corner"}
_KM = {"slip": "D0"} | {
    role: {"column": c, "unit": "km"}
    for role, c in (("depth", "dR"), ("length", "L"), ("width", "W"))
}
SLIPS = {
    "Satake": ("Tohoku 2011", "satake2013_subfaults.csv", _CORNER),
    "Satake, timed": ("Tohoku 2011", "satake2013_raw.csv", _CORNER),
    "Yamazaki": ("Tohoku 2011", "yamazaki2018_Data_S2.txt", _CORNER | {"columns": _KM}),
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


def scenario(slip: str, kind: int = 5) -> dict:
    """Defaults throughout, with sites 5 km apart that take the surveyed runups within 4 km.

    `kind` is the NCEI's type of measurement: 5 is a runup, and 2 a tide gauge.
    """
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
            "where": {"MEASUREMENT_TYPE": kind},
            "min_points": least,
        },
        "output": {"buoys": buoys},
    }


@functools.cache
def result(slip: str, *overrides: tuple[str, object], kind: int = 5):
    """On the solver's mesh of resolution 1."""
    mesh = {"shoreline.model": "shallow_water", "shoreline.resolution": 1}
    return runupsim.run(scenario(slip, kind), overrides=mesh | dict(overrides))


def _score(found, computed=None, where=True) -> str:
    computed = found["runup"] if computed is None else computed
    k, kappa, _ = aida(found["measured_runup"].where(where).values, np.asarray(computed))
    return f"{k:.2f}, {kappa:.2f}"


def _green(found):
    depth = np.array([-z[np.isfinite(z)][-1] for z in found["transect_elevation"].values])
    return found["incident_crest"] * depth**0.25 + found["coast_uplift"] / 2


def scores() -> list[str]:
    rows = []
    for slip, (event, *_) in SLIPS.items():
        found = result(slip)
        constant = _score(found, np.ones(found.sizes["site"])).split()[1]
        sites, unflagged = int(found["aida_sites"]), _score(found, where=found["flags"] == 0)
        rows.append(
            (event, slip, sites, _score(found), unflagged, _score(found, _green(found)), constant)
        )
    header = (
        "event",
        "slip",
        "sites",
        "K, kappa",
        "unflagged sites",
        "Green's law",
        "a constant: kappa",
    )
    figure, axes = panels(2, 2)
    for each, slip in zip(axes, _FIRST, strict=True):
        found = result(slip)
        along = found["site_lat" if "Java" not in SLIPS[slip][0] else "site_lon"]
        each.plot(along, found["runup"], ".", color=BLUE, markersize=4, label="computed")
        each.plot(along, found["measured_runup"], "k+", markersize=4, label="surveyed")
        each.set(title=found.title, xlabel=along.standard_name, ylabel="runup (m)")
        each.title.set_fontsize("medium")
    axes[0].legend()
    return [table(header, rows), save(figure, "surveys", "Runup along four coasts")]


def tohoku() -> list[str]:
    found = result("Satake")
    lat = found["site_lat"]
    parts = {
        "all": lat > 0,
        "north of 38.45° N": lat > 38.45,
        "Sendai Bay, 37.9° to 38.45° N": (lat > 37.9) & (lat <= 38.45),
        "all but Sendai Bay": (lat <= 37.9) | (lat > 38.45),
    }
    rows = [
        (
            name,
            int((where & found["measured_runup"].notnull()).sum()),
            _score(found, where=where),
        )
        for name, where in parts.items()
    ]
    return [table(("coast", "sites", "K, kappa"), rows)]


def first_crest(time, level) -> float:
    """The highest level before the first wave, of over half the highest, has fallen by half."""
    time, level = np.asarray(time), np.asarray(level)
    level = level[time < 5400]
    record = np.maximum.accumulate(level)
    return float(record[np.argmax((record > 0.5 * level.max()) & (level < 0.5 * record))])


def buoy_record(name: str):
    time, level = np.loadtxt(data(f"earthquakes/tohoku2011/buoys/{name}.dat")).T
    return time[np.isfinite(level)], level[np.isfinite(level)] - level[0]


def buoys() -> list[str]:
    names = result("Satake")["buoy"].values
    records = [buoy_record(name) for name in names]
    measured = np.array([first_crest(*record) for record in records])
    rows = [("measured", *(f"{crest:.1f}" for crest in measured), "")]
    for slip in [slip for slip, (event, *_) in SLIPS.items() if "Tohoku" in event]:
        found = result(slip)
        crests = np.array([first_crest(found["buoy_time"], level) for level in found["buoy_level"]])
        error = np.mean(np.abs(crests / measured - 1))
        rows.append((slip, *(f"{crest:.1f}" for crest in crests), f"{error:.0%}"))
    figure, axes = panels(2, 3, sharex=True)
    for i, (each, (time, level)) in enumerate(zip(axes, records, strict=True)):
        each.plot(time / 60, level, "k", linewidth=1, label="measured")
        for slip, colour in (("Satake", BLUE), ("Satake, timed", ORANGE)):
            found = result(slip)
            each.plot(
                found["buoy_time"] / 60, found["buoy_level"][i], color=colour, lw=1, label=slip
            )
        each.set(
            title=names[i],
            xlim=(0, 90),
            xlabel="minutes" * (i > 2),
            ylabel="level (m)" * (i % 3 == 0),
        )
    axes[0].legend(fontsize="small")
    return [
        table(("first crest (m)", *names, "mean error"), rows),
        save(figure, "buoys", "Levels at six buoys"),
    ]


def causes() -> list[str]:
    changes = {
        "the defaults": (),
        "8 hours at every site": (("propagator.model", "ocean"), ("propagator.duration", "8 h")),
        "the wave handed over at 30 m": (("coast.offshore_depth", 30),),
        "next to no friction, n = 0.005": (("coast.manning", 0.005),),
    }
    rows = [
        (name, *(_score(result(slip, *change)) for slip in _FIRST))
        for name, change in changes.items()
    ]
    tide = (result(slip) for slip in _FIRST)
    rows.append(
        ("0.5 m added, as by a tide or a swell", *(_score(r, r["runup"] + 0.5) for r in tide))
    )
    return [table(("K, kappa with", *(SLIPS[slip][0] for slip in _FIRST)), rows)]


def tide_gauges() -> list[str]:
    rows = []
    for slip in ("Fujii and Satake 2013", "Lorito", "Tanioka", "Yagi"):
        found = result(slip, kind=2)
        both = found["measured_runup"].notnull() & result(slip)["measured_runup"].notnull()
        ratio = _score(result(slip), found["measured_runup"], both).split(",")[0]
        rows.append(
            (
                SLIPS[slip][0],
                slip,
                int(found["aida_sites"]),
                _score(found),
                f"{ratio} ({int(both.sum())})",
            )
        )
    return [
        table(("event", "slip", "gauges", "K, kappa", "survey over gauge (sites with both)"), rows)
    ]
