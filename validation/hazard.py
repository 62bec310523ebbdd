"""Hazard from the Japan Trench: a budget against solving every event, and 2011 among its like."""

import tempfile
from pathlib import Path

import numpy as np

import runupsim

from . import earthquakes
from .common import BLUE, MEASURED, data, panels, save, table

TOWNS = {
    "Miyako": (141.97, 39.64),
    "Kamaishi": (141.90, 39.27),
    "Sendai": (141.02, 38.23),
    "Iwaki": (140.98, 37.05),
    "Choshi": (140.87, 35.74),
}
# Tens of thousands of cases are solved here, so the mesh is fixed and coarse.
_COARSE = {"model": "shallow_water", "resolution": 0.5}
_SEEDS, _REPEATS = 20, 10


def trench(count: int, **coast: object) -> dict:
    """NOAA's unit sources off Tohoku. The rate is an example, not an estimate."""
    law = {"distribution": "gutenberg_richter", "low": 7.5, "high": 9.2, "b": 1.0}
    return {
        "title": "Hazard from the Japan Trench",
        "wave": {
            "model": "rupture",
            "file": data("earthquakes/formats/info_sz.dat.txt"),
            "bounds": [140, 35, 145, 41],
            "deepest": "60 km",
        },
        "coast": {"model": "coastline", "file": data("grids/etopo1min139E147E34N41N.asc"), **coast},
        "sample": {"count": count, "wave.magnitude": law},
        "hazard": {"rate": 0.1, "return_periods": [500, 2475], "budget": 200},
    }


def _sites(folder: str, places: dict) -> Path:
    rows = "".join(f"{name},{lon},{lat}\n" for name, (lon, lat) in places.items())
    (path := Path(folder, "sites.csv")).write_text(f"name,lon,lat\n{rows}")
    return path


def budget() -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        study = trench(4000, sites=_sites(folder, TOWNS)) | {"shoreline": _COARSE}
        every = runupsim.run(study | {"hazard": study["hazard"] | {"budget": None}}).return_level
        # Each value of an axis draws its own subset of the same events.
        again = {"coast.sea_level_rise": 1e-9 * np.arange(_REPEATS)}
        errors = runupsim.run(study | {"grid": again}).return_level / every - 1
        others = (runupsim.run(study, overrides={"sample.seed": i + 1}) for i in range(_SEEDS))
        covered = sum(
            (r.return_level_low <= every) & (every <= r.return_level_high) for r in others
        )
    rows = [
        [
            town,
            ", ".join(f"{level:.1f}" for level in every.sel(site=town).values),
            *(
                ", ".join(form.format(value) for value in found.sel(site=town).values)
                for form, found in (
                    ("{:+.1%}", errors.isel(coast_sea_level_rise=0)),
                    ("{:.1%}", np.sqrt((errors**2).mean("coast_sea_level_rise"))),
                    ("{}", covered),
                )
            ),
        ]
        for town in TOWNS
    ]
    header = ["site", "every event (m)", "the budget's error", f"its rms over {_REPEATS} subsets"]
    words = (
        f"Of all {errors.size} budgeted levels, {int((abs(errors) <= 0.05).sum())} are within 5%, "
        f"and the worst is {float(abs(errors).max()):.1%} off. The limits cover the answer "
        f"{float(covered.mean()) / _SEEDS:.0%} of the time."
    )
    return [table([*header, f"covered, of {_SEEDS} seeds"], rows), words]


def tohoku() -> list[str]:
    event = earthquakes.result("Satake")
    event = event.isel(site=event.measured_runup.notnull().values)
    places = zip(event.site.values, event.site_lon.values, event.site_lat.values, strict=True)
    with tempfile.TemporaryDirectory() as folder:
        study = trench(100, sites=_sites(folder, {f"s{i}": at for i, *at in places}))
        study["sample"]["wave.magnitude"] = {"distribution": "uniform", "low": 9.0, "high": 9.1}
        runup = runupsim.run(study | {"shoreline": _COARSE, "hazard": None}).runup.values
    measured, lat = event.measured_runup.values, event.site_lat.values
    rank = 100 * (runup < measured[:, None]).mean(axis=1)
    low, middle, high = np.percentile(runup, [5, 50, 95], axis=1)
    rows = []
    for name, kept in (
        ("all", lat > 0),
        ("north of 38.45° N", lat > 38.45),
        ("Sendai Bay, 37.9° to 38.45° N", (lat > 37.9) & (lat <= 38.45)),
        ("south of 37.9° N", lat <= 37.9),
    ):
        where = measured < low, (low <= measured) & (measured <= high), measured > high
        shares = (f"{part[kept].mean():.0%}" for part in where)
        rows.append([name, kept.sum(), *shares, f"{np.median(rank[kept]):.0f}"])
    figure, (levels, ranks) = panels(2, 1, sharex=True)
    levels.vlines(lat, low, high, color=BLUE, alpha=0.5, label="5 to 95% of the ruptures")
    levels.plot(lat, middle, "_", color=BLUE, label="their median")
    levels.plot(lat, measured, **MEASURED | {"markersize": 6}, label="surveyed in 2011")
    levels.set(ylabel="runup (m), above still water")
    levels.legend()
    ranks.plot(lat, rank, **MEASURED | {"markersize": 6})
    ranks.axhspan(5, 95, color="0.92", zorder=0)
    ranks.set(xlabel="latitude (°N)", ylabel="ruptures below the survey (%)")
    header = ("coast", "sites", "below 5%", "inside", "above 95%", "the survey's median percentile")
    return [table(header, rows), save(figure, "ruptures", "The survey among random ruptures")]
