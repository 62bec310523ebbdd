"""The Revere Beach wall and the conical island."""

import numpy as np

import runupsim
from runupsim.plots.selection import flag_names

from .common import BLUE, MEASURED, ORANGE, data, panels, rms, save, table

_X = np.cumsum([0, 0.90, 2.93, 4.36])
_Z = -0.218 + np.cumsum([0, 4.36 / 53, 2.93 / 150, 0.90 / 13])[::-1]
CONE = {"model": "island", "depth": 0.32, "shoreline_radius": 2.32, "toe_radius": 3.6}


def revere() -> list[str]:
    figure, axes = panels(2, 2)
    rows = []
    for case, gauge, offset, measured_runup, pair in (
        ("a", 10.59, 0, 2.74, axes[:2]),
        ("c", 8.83, 0.001524, 27.43, axes[2:]),
    ):
        file = data(f"composite_beach/ts3{case}.txt")
        wave = {"model": "record", "file": file, "columns": {"level": "G4_M"}}
        gauges = [gauge, 8.19, 6.01, 3.83, 2.37, 0.90, 0.43]
        result = runupsim.run(
            {
                "wave": wave | {"end": 275, "offset": offset},
                "coast": {
                    "model": "profile",
                    "points": [*zip(_X, _Z, strict=True), [gauge, -0.218]],
                },
                "grid": {"shoreline.model": ["linear", "shallow_water"]},
                "output": {"gauges": gauges, "start": 265, "end": 297, "steps": 6401},
            }
        )
        linear, solver = (result.isel(shoreline_model=i) for i in (0, 1))
        exact = np.loadtxt(data(f"composite_beach/ts3{case}_analytical.txt"), skiprows=5)
        ours = [
            np.interp(exact[:, 0], linear.time, v)
            for v in (*linear.gauge_level, linear.shore_level)
        ]
        worst = max(map(rms, ours - exact[:, 1:].T)) / exact[:, -1].max()
        rows.append(
            (
                case.upper(),
                f"{worst:.2%}",
                measured_runup,
                *(f"{100 * r:.2f}" for r in result.runup.values),
            )
        )
        measured = np.loadtxt(
            [line for line in file.read_text().splitlines() if line[:3].isdigit() and "." in line]
        )
        pair[0].plot(linear.time, linear.shore_level, color=BLUE, label="linear")
        pair[0].plot(exact[:, 0], exact[:, -1], label="published solution", **MEASURED)
        pair[1].plot(linear.time, linear.gauge_level[4], color=BLUE, label="linear")
        pair[1].plot(solver.time, solver.gauge_level[4], color=ORANGE, label="solver")
        pair[1].plot(measured[:, 0], measured[:, 5] - offset, label="measured", **MEASURED)
        for panel, place in zip(pair, ("wall", "gauge 8"), strict=True):
            panel.set(
                title=f"case {case.upper()}, {place}",
                xlabel="time (s)",
                ylabel="level (m)",
                xlim=(270, 290),
            )
            panel.legend(fontsize="small")
    header = (
        "case",
        "worst rms error against the published solution, over the wall's peak",
        "measured runup (cm)",
        "`linear`",
        "`shallow_water`",
    )
    return [table(header, rows), save(figure, "revere", "The wall and gauge 8")]


def revere_runups() -> list[str]:
    """All three cases, each as a solitary wave of the height measured before the toe."""
    lines = data("composite_beach/run3abc.txt").read_text().splitlines()
    cases = [line.split() for line in lines if line.split()[:1] in (["A"], ["B"], ["C"])]
    rows = []
    for case, _, height, runup, _ in cases:
        result = runupsim.run(
            {
                "wave": {"model": "solitary", "relative_height": float(height)},
                "coast": {"model": "profile", "points": [*zip(_X, _Z, strict=True)]},
                "grid": {"shoreline.model": ["shallow_water", "boussinesq"]},
            }
        )
        solvers = (result.isel(shoreline_model=i) for i in (0, 1))
        cells = [f"{100 * r.runup:.1f} ({flag_names(r) or 'no flag'})" for r in solvers]
        rows.append((case, height, runup, *cells))
    header = ("case", "H/d", "measured runup (cm)", "`shallow_water`", "`boussinesq`")
    return [table(header, rows)]


def island() -> list[str]:
    figure, axes = panels(2, 3)
    gauges = [{"radius": r, "angle": a} for r, a in ((3.6, 0), (2.6, 0), (2.58, 90), (2.6, 180))]
    result = runupsim.run(
        {
            "wave": {"model": "solitary"},
            "coast": CONE,
            "grid": {"wave.relative_height": [0.045, 0.181]},
            "output": {"gauges": gauges, "start": -4, "end": 12},
        }
    )
    rows = []
    for case, runup, panel in zip("AC", 100 * result.runup_around, axes[::3], strict=True):
        briggs = np.loadtxt(data(f"conical_island/run2{case.lower()}.txt"), skiprows=10)
        liu = np.loadtxt(
            data(f"conical_island/alternate_runup/case{case}.csv"), delimiter=",", skiprows=3
        )
        panel.plot(runup.angle[:73], runup[:73], color=BLUE, label="linear")
        for name, angle, measured, style in (
            (
                "Briggs et al.",
                np.abs((briggs[:, 1] - 90) % 360 - 180),
                briggs[:, 2],
                {"color": "k"},
            ),
            ("Liu et al.", liu[:, 0], 100 * liu[:, 3], {"color": ORANGE, "marker": "^"}),
        ):
            error = runup.sel(angle=angle).values / measured - 1
            front = f"{measured[angle == 0][0]:.2f}", f"{runup[0]:.2f}"
            rows.append((case, name, *front, f"{np.abs(error).mean():.0%}", f"{error.mean():+.0%}"))
            panel.plot(angle, measured, label=name, **MEASURED | {"markersize": 5} | style)
        panel.set(
            title=f"case {case}", xlabel="angle from the front (degrees)", ylabel="runup (cm)"
        )
        panel.legend(fontsize="small")
    series, small = (
        np.loadtxt(data("conical_island/ts2a.txt"), skiprows=8),
        result.isel(wave_relative_height=0),
    )
    levels = (series[:, 5:] - series[:50, 5:].mean(axis=0)).T
    time = (
        series[:, 0]
        - series[levels[1].argmax(), 0]
        + small.time.values[small.gauge_level[1].values.argmax()]
    )
    crests = []
    for number, ours, measured, panel in zip(
        (6, 9, 16, 22), small.gauge_level, levels, axes[[1, 2, 4, 5]], strict=True
    ):
        panel.plot(small.time, 100 * ours, color=BLUE)
        panel.plot(time[::2], 100 * measured[::2], **MEASURED)
        panel.set(
            title=f"case A, gauge {number}", xlabel="time (s)", ylabel="level (cm)", xlim=(-4, 12)
        )
        crests.append((number, f"{100 * measured.max():.2f}", f"{100 * ours.max():.2f}"))
    header = (
        "case",
        "measurements",
        "front, measured (cm)",
        "front, computed",
        "mean absolute error",
        "bias",
    )
    return [
        table(header, rows),
        table(("gauge, case A", "measured crest (cm)", "computed"), crests),
        save(figure, "island", "Runup round the island, and four gauges"),
    ]
