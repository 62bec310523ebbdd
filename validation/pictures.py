"""The manual's pictures."""

import tempfile

import numpy as np

import runupsim
from runupsim.cli import main

from .common import BLUE, GREEN, ORANGE, ROOT, panels, save


def examples() -> None:
    with tempfile.TemporaryDirectory() as folder:
        results = {"dike": runupsim.run(ROOT / "scenarios/dike.toml")}
        for name in ("earthquake", "hazard"):
            main(["init", f"{folder}/{name}.toml", "--example", name])
            results[name] = runupsim.run(f"{folder}/{name}.toml")
    for name, result in results.items():
        save(runupsim.plot(result, kind="shore" if name == "dike" else None), name, "")
    causes = runupsim.plot(results["hazard"], kind="disaggregation", select={"site": "Midtown"})
    save(causes, "disaggregation", "")


def conventions() -> None:
    figure, (axes,) = panels(1, 1)
    figure.set_size_inches(10, 4.4)
    still, top, x = 1.5, 4.0, np.linspace(-11, 12, 400)
    ground = np.maximum(-0.5 * x, -3)
    wave = np.where(x > -2 * top, still + (top - still) * np.exp(-(((x + 8) / 6) ** 2)), np.nan)
    axes.fill_between(x, ground, np.maximum(wave, ground), color="#56B4E9", alpha=0.3, linewidth=0)
    axes.fill_between(x, -3.6, ground, color="#D9C8A0")
    for level, words, colour in ((0, "the datum", "0.2"), (still, "still water", BLUE)):
        axes.plot([-11, 12], [level] * 2, "--", color=colour, linewidth=1)
        axes.text(12, level + 0.1, words, ha="right", color=colour)
        axes.plot(-2 * level, level, "o", color=colour)
        axes.text(
            -2 * level - 0.2,
            level - 0.5,
            f"{words}'s\nshoreline",
            ha="right",
            va="top",
            color=colour,
        )
    axes.plot([-8, 6], [top] * 2, ":", color=ORANGE, linewidth=1)

    def arrow(start, end, words, colour, **placing):
        axes.annotate(
            "",
            end,
            start,
            arrowprops={"arrowstyle": "->", "color": colour, "shrinkA": 0, "shrinkB": 0},
        )
        axes.text(
            *np.mean([start, end], axis=0), words, color=colour, family="monospace", **placing
        )

    arrow((1.5, still), (1.5, top), " runup", ORANGE)
    arrow((5.5, 0), (5.5, top), " runup_level\n", ORANGE, va="bottom")
    arrow((7, 0), (7, still), " water_level", BLUE, va="center")
    arrow((-3, 5), (-8, 5), "inundation_distance\n", GREEN, ha="center", va="center")
    arrow((-3, 5), (2, 5), "x, gauges\n", GREEN, ha="center", va="center")
    for place, level in ((-3, still), (-8, top)):
        axes.plot([place] * 2, [level, 5.2], ":", color=GREEN, linewidth=1)
    axes.set(xlim=(-11, 12.2), ylim=(-3.6, 6))
    axes.axis("off")
    save(figure, "conventions", "")
