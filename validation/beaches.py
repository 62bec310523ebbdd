"""Plane beaches: the analytic and laboratory solitary waves, Catalina, and wind waves."""

import numpy as np

import runupsim

from .common import BLUE, MEASURED, ORANGE, data, panels, rms, save, table

BEACH = {"model": "plane", "depth": 1, "slope": "1:19.85"}
MANNING = 0.0095
SOLVERS = ("shallow_water", "boussinesq")


def head_start(height: float) -> float:
    """The files' clock starts this long before the crest reaches the toe."""
    return np.arccosh(np.sqrt(20)) / np.sqrt(0.75 * height)


def analytic() -> list[str]:
    profiles = np.loadtxt(data("simple_beach_analytic/canonical_profiles.txt"), skiprows=5)
    lines = data("simple_beach_analytic/canonical_ts.txt").read_text().splitlines()[5:]
    times, start = np.arange(35, 71, 5), head_start(0.019)
    output = {"snapshots": times - start, "x": profiles[:, 0], "gauges": [0.25, 9.95]}
    output |= {"start": -start, "end": 120 - start, "steps": 2401}
    wave = {"model": "solitary", "height": 0.019}
    result = runupsim.run({"gravity": 1, "wave": wave, "coast": BEACH, "output": output})
    figure, (left, right) = panels(1, 2)
    left.plot(result.x, result.surface.T, color=BLUE)
    left.plot(profiles[::3, 0], profiles[::3, 1:], **MEASURED)
    left.set(xlabel="x/d", ylabel="level/d", title="t = 35, 40, ... 70; dots are published")
    rows = [("eight snapshots", f"{np.nanmax(np.abs(result.surface.T - profiles[:, 1:])):.1e}")]
    for i, x in enumerate(result.gauge.values):
        cells = [line.split()[2 * i : 2 * i + 2] for line in lines]
        time, level = np.array([cell for cell in cells if cell], dtype=float).T
        ours = result.gauge_level[i].values[np.round(time * 20).astype(int)]
        right.plot(time, ours, color=(BLUE, ORANGE)[i], label=f"x/d = {x}")
        right.plot(time[::10], level[::10], **MEASURED)
        rows.append((f"gauge at x/d = {x}", f"{np.nanmax(np.abs(ours - level)):.1e}"))
    right.set(xlabel="t √(g/d)", ylabel="level/d")
    right.legend()
    return [
        table(("", "largest error, in depths"), rows),
        save(figure, "analytic", "Surfaces and gauges"),
    ]


def laboratory_runup() -> list[str]:
    cases = {
        "file": data("simple_beach_lab/Lab_runup.txt"),
        "columns": {"wave.relative_height": 1, "coast.depth": 3},
        "measured": {"column": 2, "times": "coast.depth"},
    }
    result = runupsim.run(
        {
            "title": "Synolakis's 77 laboratory runs",
            "wave": {"model": "solitary"},
            "coast": BEACH | {"manning": MANNING},
            "cases": cases,
            "grid": {"shoreline.model": ["carrier_greenspan", "runup_law", *SOLVERS]},
        }
    )
    error, breaking = result.runup / result.measured_runup - 1, result.wave_relative_height > 0.045
    rows = [
        (
            f"`{model}`",
            *(
                f"{abs(e).mean():.1%} ({e.mean():+.1%})"
                for e in (row[~breaking], row[breaking], row)
            ),
        )
        for model, row in zip(result.shoreline_model.values, error, strict=True)
    ]
    header = ("mean absolute error (and bias)", "29 not breaking", "48 breaking", "all")
    figure = runupsim.plot(result, select={"shoreline_model": "shallow_water"})
    return [table(header, rows), save(figure, "laboratory", "The solver against measured runup")]


def _surfaces(height: float, depth: float, times):
    """Each solver's surface, or the bed where that is dry, in depths."""
    seconds = (np.array(times) - head_start(height)) * np.sqrt(depth / 9.81)
    result = runupsim.run(
        {
            "wave": {"model": "solitary", "relative_height": height},
            "coast": BEACH | {"depth": depth, "manning": MANNING},
            "grid": {"shoreline.model": list(SOLVERS)},
            "output": {"snapshots": seconds, "x": np.linspace(-10, 25, 1401) * depth},
        }
    )
    return (result.surface.fillna(result.bed) / depth).assign_coords(x=result.x / depth)


def _profile_errors(name: str, height: float, times, surfaces) -> tuple:
    measured = [np.loadtxt(data(f"simple_beach_lab/Case{name}.t={time}")).T for time in times]
    errors = [
        ", ".join(
            f"{rms(np.interp(x, surfaces.x, ours) - level) / height:.0%}"
            for ours, (x, level) in zip(solver, measured, strict=True)
        )
        for solver in surfaces
    ]
    return height, ", ".join(map(str, times)), *errors


def laboratory_profiles() -> list[str]:
    figure, axes = panels(3, 3)
    rows, free = [], iter(axes)
    for name, height, depth, times in (
        ("0_0185", 0.0185, 0.30, (30, 40, 50, 60, 70)),
        ("0_3", 0.3, 0.15, (15, 20, 25, 30)),
    ):
        result = _surfaces(height, depth, times)
        for time, surfaces, panel in zip(
            times, result.transpose("snapshot", ...), free, strict=False
        ):
            for surface, colour in zip(surfaces, (ORANGE, BLUE), strict=True):
                panel.plot(result.x, surface, color=colour, label=surface.shoreline_model.item())
            panel.plot(*np.loadtxt(data(f"simple_beach_lab/Case{name}.t={time}")).T, **MEASURED)
            panel.set(title=f"H/d = {height}, t = {time}", xlabel="x/d", ylabel="level/d")
        rows.append(_profile_errors(name, height, times, result))
    rows.append(_profile_errors("0_3", 0.28, times, _surfaces(0.28, depth, times)))
    axes[0].legend(fontsize="small")
    header = ("H/d", "t √(g/d)", *(f"`{model}`: rms error over H" for model in SOLVERS))
    return [table(header, rows), save(figure, "profiles", "The solver against measured surfaces")]


def catalina() -> list[str]:
    times = (160, 175, 220)
    result = runupsim.run(
        {
            "wave": {
                "model": "initial_surface",
                "file": data("catalina_bm1/initial_condition.txt"),
            },
            "coast": {"model": "plane", "depth": 5000, "slope": 0.1},
            "output": {"snapshots": times, "x": np.arange(-200, 821, 2), "start": 0, "end": 355},
        }
    )
    figure, (left, right) = panels(1, 2)
    rows = [
        ("runup", "16.40 m", f"{result.runup:.2f} m"),
        ("its time", "216.1 s", f"{result.runup_time:.1f} s"),
        ("rundown", "-24.18 m", f"{result.rundown:.2f} m"),
    ]
    for time, surface in zip(times, result.surface, strict=True):
        x, level, _ = np.loadtxt(data(f"catalina_bm1/t{time}.csv"), delimiter=",", skiprows=1)[
            :-2
        ].T
        error = rms(np.interp(x, result.x, surface.fillna(result.bed)) - level)
        rows.append((f"surface at {time} s", "", f"rms error {error:.2f} m"))
        left.plot(result.x, surface, color=BLUE)
        left.plot(x[::2], level[::2], **MEASURED)
    left.set(xlabel="x (m)", ylabel="level (m)", title="160, 175 and 220 s; dots are published")
    time, x, _ = np.loadtxt(data("catalina_bm1/Shoreline.csv"), delimiter=",", skiprows=1).T
    right.plot(result.time, result.shore_level, color=BLUE)
    right.plot(time[::4], -x[::4] / 10, **MEASURED)
    right.set(xlabel="time (s)", ylabel="shoreline level (m)")
    return [
        table(("", "published", "solver"), rows),
        save(figure, "catalina", "Surfaces and shoreline"),
    ]


def wind_waves() -> list[str]:
    columns = {"wave.significant_height": "Hs", "wave.peak_period": "Tp", "coast.slope": "tanB"}
    result = runupsim.run(
        {
            "title": "Stockdon et al. (2006) on 1,390 measurements",
            "wave": {"model": "sea_state"},
            "coast": {"model": "plane", "depth": 20},
            "cases": {"file": data("runup_tables/power18.csv"), "columns": columns, "measured": 10},
        }
    )
    error = result.runup_2_percent - result.measured_runup
    sets = {name: result.Dataset == name for name in np.unique(result.Dataset)}
    sets |= {"not flagged": result["flags"] == 0, "all": error.notnull()}
    rows = [
        (name, f"{int(at.sum()):,}", f"{rms(error[at]):.2f}", f"{error[at].mean():+.2f}")
        for name, at in sets.items()
    ]
    header = ("data set", "cases", "rms error (m)", "bias (m)")
    return [
        table(header, rows),
        save(runupsim.plot(result), "wind_waves", "Computed against measured"),
    ]
