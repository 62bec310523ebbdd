"""Real records, profiles and grids."""

import numpy as np

import runupsim
from runupsim.plots.selection import flag_names

from .common import BLUE, GREEN, ORANGE, data, panels, rms, save, table

FUKUSHIMA = "profiles/fukushima_gebco/dem.csv"


def _level(file: str, time, **settings):
    wave = runupsim.model("wave", "record")(file=data(f"gauges/{file}"), **settings)
    return wave.generate(runupsim.Sea(np.ones(1))).level(np.asarray(time, dtype=float)[None])[0]


def records() -> list[str]:
    figure, axes = panels(1, 3)
    dart = np.loadtxt(data("gauges/dart/21418_notide.txt"))
    dart = dart[dart[:, 0] > 1100]
    coops = "coops/1615680__2011-03-11_to_2011-03-13.csv"
    residual = np.genfromtxt(data(f"gauges/{coops}"), delimiter=",", skip_header=1, usecols=(2, 5))
    ioc = "ioc_derived/nukualofa_tohoku_tsunami_detided.csv"
    days, resid = np.genfromtxt(
        data(f"gauges/{ioc}"), delimiter=",", skip_header=1, usecols=(1, 3)
    ).T
    rows = []
    for panel, (name, other, file, time, theirs, settings) in zip(
        axes,
        (
            (
                "DART 21418",
                "LeVeque and colleagues",
                "dart/21418.txt",
                dart[:, 0] + 20784,
                dart[:, 1],
                {},
            ),
            (
                "Kahului",
                "less NOAA's predicted tide",
                coops,
                60 * np.arange(len(residual)),
                -np.diff(residual)[:, 0],
                {},
            ),
            (
                "Nuku'alofa",
                "Geoscience Australia",
                ioc,
                np.round((days - days[0]) * 86400),
                resid,
                {"columns": {"time": "time", "level": "height"}},
            ),
        ),
        strict=True,
    ):
        ours = _level(file, time, **settings)
        known = np.isfinite(theirs)
        rows.append(
            (
                name,
                other,
                f"{theirs[known].max():.3f}",
                f"{ours[known].max():.3f}",
                f"{rms(ours - theirs):.3f}",
            )
        )
        hours = (time - time[np.nanargmax(theirs)]) / 3600
        panel.plot(hours[known], theirs[known], color="k", linewidth=2, label="reference")
        panel.plot(hours, ours, color=ORANGE, linewidth=1, label="runupsim")
        panel.set(title=name, xlabel="hours from the crest", ylabel="level (m)", xlim=(-1, 3))
    axes[0].legend(fontsize="small")
    header = ("record", "reference", "its crest (m)", "ours", "rms difference (m)")
    return [table(header, rows), save(figure, "records", "De-tided records")]


def tides() -> list[str]:
    """Known waves of 0.5 m, on a known tide with 3 mm of noise."""
    hour = 3600.0
    open_sea = {28.9841: 0.9, 30.0: 0.3, 28.4397: 0.18, 30.0821: 0.08, 15.0411: 0.3, 13.943: 0.22}
    estuary = open_sea | {57.9682: 0.1, 58.9841: 0.06, 86.9523: 0.035, 44.0252: 0.025}

    def train(since, period, decay=8 * hour):
        after = np.maximum(since, 0)
        return np.sin(2 * np.pi * after / period) * np.exp(-after / decay)

    waves = {
        "one crest": lambda since: np.exp(-((since / 900) ** 2)),
        "20 min train": lambda since: train(since, 1200),
        "70 min train": lambda since: train(since, 4200),
        "2 h train": lambda since: train(since, 7200),
        "2 h, steady": lambda since: np.sin(2 * np.pi * since / 7200),
        "lasting step": lambda since: train(since, 2400, 2 * hour) + 0.3 * (since > 0),
    }

    def error(tide, hours, wave, seed) -> tuple[float, bool]:
        random, time = np.random.default_rng(seed), np.arange(0, hours * hour, 60)
        known = 0.5 * wave(time - random.uniform(0.3, 0.6) * time[-1])
        known += random.normal(0, 0.003, len(time))
        level = known + 3
        for speed, size in tide.items():
            level += size * np.cos(np.radians(speed) * time / hour + random.uniform(0, 7))
        record = runupsim.model("wave", "record")(data={"time": time, "level": level})
        found = record.generate(runupsim.Sea(np.ones(1))).level(time[None])[0]
        return np.abs(found - known).max() / 0.5, "hard to tell" in " ".join(record.notes)

    def worst(tide, hours, wave) -> str:
        share, warned = max(error(tide, hours, wave, seed) for seed in range(5))
        return f"{share:.1%}" + ", warned" * warned

    rows = [
        (name, f"{hours} h", *(worst(tide, hours, wave) for wave in waves.values()))
        for name, tide in {"open sea": open_sea, "estuary": estuary, "none": {}}.items()
        for hours in (12, 24, 72)
    ]
    return [table(("tide", "record", *waves), rows)]


def coasts() -> list[str]:
    beds = {
        "Fukushima, GEBCO profile": {
            "model": "profile",
            "file": data(FUKUSHIMA),
            "offshore_depth": 1000,
        },
        "Fukushima, cut from ETOPO": {
            "model": "transect",
            "file": data("grids/etopo1min139E147E34N41N.asc"),
            "start": [140.9, 37.314],
            "end": [142.5, 37.338],
            "offshore_depth": 1000,
        },
        "Delfland, XBeach": {"model": "profile", "file": data("profiles/xbeach_delfland/bed.dep")},
        "Öresund, cut from GEBCO": {
            "model": "transect",
            "file": data("grids/gebco_2020_n56.3_s55.2_w12.2_e13.1.nc"),
            "start": [13.0, 55.498],
            "end": [12.4, 55.498],
        },
    }
    result = runupsim.run(
        {
            "wave": {"model": "solitary", "height": "1 cm", "period": "20 min"},
            "grid": {
                "coast": [{"label": label} | bed for label, bed in beds.items()],
                "shoreline.model": ["linear", "shallow_water"],
            },
        }
    )
    rows = []
    for label, (theory, solver) in zip(beds, 100 * result.runup.values, strict=True):
        flags = flag_names(result.sel(coast=label, shoreline_model="linear")) or "none"
        rows.append((label, f"{theory:.3f}", f"{solver:.3f}", f"{solver / theory - 1:+.1%}", flags))
    header = ("coast", "`linear` (cm)", "`shallow_water` (cm)", "difference", "the theory's flags")
    return [table(header, rows)]


def tohoku() -> list[str]:
    window = {"start": "2011-03-11 06:05:00", "end": "2011-03-11 07:30:00"}
    solver = {"model": "shallow_water"}
    result = runupsim.run(
        {
            "wave": {
                "model": "record",
                "file": data("gauges/dart/21418.txt"),
                "depth": 5662,
                **window,
            },
            "coast": {
                "model": "profile",
                "file": data(FUKUSHIMA),
                "offshore_depth": 1000,
                "extend_land": True,
            },
            "grid": {
                "shoreline": [
                    {"label": "theory", "model": "carrier_greenspan"},
                    {"label": "solver, resolution 1", "resolution": 1, **solver},
                    {"label": "solver, resolution 4", "resolution": 4, **solver},
                ]
            },
            "output": {"start": 22_000, "end": 29_000},
        }
    )
    figure, (panel,) = panels(1, 1)
    rows = []
    for label, colour in zip(result.shoreline.values, (BLUE, ORANGE, GREEN), strict=True):
        case = result.sel(shoreline=label)
        rows.append((label, f"{case.runup:.2f}", flag_names(case) or "none"))
        panel.plot(case.time / 3600, case.shore_level, color=colour, label=label)
    panel.set(
        xlabel="hours into 11 March 2011 (UTC), on the buoy's clock", ylabel="shoreline level (m)"
    )
    panel.legend(fontsize="small")
    return [
        table(("", "runup (m)", "flags"), rows),
        save(figure, "tohoku", "The shoreline's history"),
    ]
