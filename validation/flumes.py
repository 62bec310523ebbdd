"""Flume experiments in which dispersion matters, each as a scenario and its measured values."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

import runupsim
from runupsim.plots.selection import flag_names

from .common import data, table

# That of the smooth flume in which the laboratory runups were measured.
MANNING = 0.0095


class Flume(NamedTuple):
    scenario: dict
    labels: list[str]
    measured: list[float]
    read: Callable
    """From a result to the computed values."""

    def run(self, model: str, **settings: float):
        shoreline = {"model": model, **self.scenario.get("shoreline", {}), **settings}
        return runupsim.run(self.scenario | {"shoreline": shoreline}, workers=1)

    def errors(self, result) -> np.ndarray:
        return np.array(self.read(result)) / self.measured - 1


def _record(time, level) -> dict:
    return {"model": "record", "data": {"time [s]": time, "level [m]": level}, "detide": False}


def _profile(points) -> dict:
    return {"model": "profile", "points": points, "manning": MANNING, "extend_land": True}


def _span(gauges, start: float, end: float) -> dict:
    return {"gauges": list(gauges), "start": start, "end": end, "steps": 20_000}


def _crests(result) -> np.ndarray:
    return result.gauge_level.max("step").values


def sriram() -> Flume:
    time, level = np.loadtxt(data("flumes/sriram2016/Fig04e.csv"), delimiter=",", skiprows=1).T
    scenario = {
        "wave": _record(time, level / 100),
        "coast": _profile([[0, 0], [6, -1], [197.5, -1]]),
        "output": _span([32.5], 80, 105),
    }
    return Flume(scenario, ["32.5 m"], [0.170], _crests)


def matsuyama() -> Flume:
    file = data("flumes/matsuyama2007/data_wavegauge.csv")
    table = np.loadtxt(file, delimiter=",", skiprows=2, encoding="latin-1")
    time, level = table[table[:, 0] < 43, :2].T
    places = (50, 40, 30.8, 20, 5)
    scenario = {
        "wave": _record(time, level / 100),
        "coast": {"model": "plane", "depth": 0.4, "slope": 1 / 200, "manning": MANNING},
        "output": _span(places, 0, 76),
    }
    labels = [f"{x} m" + " (broken)" * (x < 30) for x in places]

    def first_crests(result) -> np.ndarray:
        before = result.time.values < np.array([[45], [50], [55], [62], [76]])
        return np.max(result.gauge_level.values * before, axis=1)

    return Flume(scenario, labels, [0.0680, 0.0999, 0.1378, 0.0991, 0.0499], first_crests)


def grilli() -> Flume:
    depth, places = 0.44, np.array([20.96, 22.55, 23.68, 24.68, 25.91])
    scenario = {
        "wave": {"model": "solitary", "relative_height": 0.2},
        "coast": {"model": "plane", "depth": depth, "slope": 1 / 34.7, "manning": MANNING},
        "output": _span((34.7 - places) * depth, -1, 8),
    }
    crests = np.array([0.268, 0.282, 0.292, 0.320, 0.341]) * depth
    return Flume(scenario, [f"{x} d" for x in places], list(crests), _crests)


def dingemans() -> Flume:
    """The flume ends in an absorber, for which a gentle beach stands."""
    table = np.loadtxt(data("flumes/dingemans/Dingemans.csv"), delimiter=",", skiprows=1)
    time, levels = table[:, 0], table[:, 1:].T - 0.8
    along = np.array([3.04, 11.01, 23.04, 27.04, 33.07, 70, 90])
    bed = [-0.8, -0.8, -0.2, -0.2, -0.8, -0.8, 0]
    places, late = np.array([9.44, 20.04, 26.04, 30.44, 37.04]), time > 50
    scenario = {
        "wave": _record(time, levels[0]),
        "coast": _profile(np.column_stack([90 - along, bed])[::-1]),
        "output": _span(90 - places, 50, time[-1]),
    }
    return Flume(
        scenario,
        [f"{x} m" for x in places],
        list(np.ptp(levels[1:, late], axis=1)),
        lambda result: np.ptp(result.gauge_level.values, axis=1),
    )


def favre(froude: float, crest: float) -> Flume:
    """An undular bore after 320 depths, from a jump that rises over a few of them."""
    jump, depth = (np.sqrt(1 + 8 * froude**2) - 3) / 2, 0.1
    unit = np.sqrt(depth / 9.81)
    time = np.linspace(0, 400, 2001)
    level = jump * depth * (1 + np.tanh((time - 20) / 4)) * (1 - np.tanh((time - 300) / 30)) / 4
    scenario = {
        "wave": _record(time * unit, level),
        "coast": _profile(np.array([[0, 0], [10, -1], [380, -1]]) * depth) | {"manning": 0},
        "output": _span([60 * depth], 0, (40 + 340 / froude) * unit),
    }
    scenario["shoreline"] = {"end_time": scenario["output"]["end"]}  # before the beach
    return Flume(scenario, [f"Fr = {froude:.3f}"], [crest * depth], _crests)


def bores() -> list[Flume]:
    files = sorted(data("flumes/favre_treske").glob("*.txt"))
    rows = np.concatenate([np.loadtxt(file) for file in files])
    return [favre(*row) for row in sorted(rows.tolist()) if 1.03 <= row[0] <= 1.25]


def hsiao_lin() -> Flume:
    """The last three gauges stand on the wall and behind it, and give depths."""
    along = np.array([5.9, 7, 10.6, 10.9, 10.948, 11.045, 13])
    bed = np.array([-0.2, -0.2, -0.02, 0.056, 0.056, 0.002, 0.1])
    shore = np.interp(0, bed[2:4], along[2:4])
    gauges = {3: 7.6, 10: 9.644, 22: 10.462, 28: 10.732, 37: 11.005, 40: 11.12}
    scenario = {
        "wave": {
            "model": "solitary",
            "height": 0.07,
            "period": 2 * np.pi * 0.2 / (0.0525 * 9.81) ** 0.5,
        },
        "coast": _profile(np.column_stack([shore - along, bed])[::-1]),
        "output": _span(shore - np.array([*gauges.values()]), 0, 5),
    }
    measured = [np.loadtxt(data(f"flumes/hsiao_lin2010/wg{n}"))[:, 1].max() - 0.004 for n in gauges]
    return Flume(
        scenario,
        [str(number) for number in gauges],
        measured,
        lambda result: [*_crests(result)[:3], *result.gauge_max_flow_depth.values[3:]],
    )


def crests() -> list[str]:
    """Both solvers on each flume. Shallow water is far off on any mesh, so it gets a fixed one."""
    rows = []
    for name, flume in (
        ("Sriram", sriram()),
        ("Grilli", grilli()),
        ("Matsuyama", matsuyama()),
        ("Dingemans", dingemans()),
        ("Hsiao and Lin", hsiao_lin()),
    ):
        row = [name, ", ".join(flume.labels)]
        for result in (flume.run("shallow_water", resolution=1), flume.run("boussinesq")):
            errors = ", ".join(f"{100 * error:+.0f}" for error in flume.errors(result))
            row += [errors, flag_names(result) or "none"]
        rows.append(row)
        print(*row, float(result.resolution), flush=True)
    row = ["Favre and Treske", f"mean of {len(bores())} bores, Froude numbers 1.03 to 1.25"]
    for model, settings in (("shallow_water", {"resolution": 1}), ("boussinesq", {})):
        results = [(bore, bore.run(model, **settings)) for bore in bores()]
        errors = [abs(bore.errors(result)[0]) for bore, result in results]
        flags = {name for _, result in results for name in flag_names(result).split(", ")}
        row += [f"{100 * np.mean(errors):.0f}", ", ".join(sorted(flags - {"cut_short"})) or "none"]
    header = ("flume", "gauges", "`shallow_water`, %", "flags", "`boussinesq`, %", "flags")
    return [table(header, [*rows, row])]
