"""What a reader is told of a hazard, of named sites, and in Japanese."""

import re
import warnings
from pathlib import Path

import numpy as np
import pytest
from fontTools.ttLib import TTFont
from matplotlib import font_manager
from support import scenario, write

import runupsim

STUDY = {
    "wave": {"model": "solitary"},
    "coast": {
        "model": "profile",
        "points": [[0, 25], [750, 0], [1650, -30], [12000, -40], [16000, -100]],
    },
    "sample": {
        "count": 5000,
        "wave.height": {"distribution": "pareto", "low": 0.2, "high": 4, "alpha": 1.3},
        "wave.period": {"distribution": "log_uniform", "low": 600, "high": 2400},
    },
    "hazard": {"rate": 0.05, "levels": np.linspace(0.5, 12, 24), "return_periods": [30, 500]},
}


def legend(figure):
    return " | ".join(text.get_text() for text in figure.axes[0].get_legend().get_texts())


@pytest.mark.parametrize("early", [False, True])
def test_the_flagged_share_is_told_at_each_level_and_dashed(cli, early):
    result = runupsim.run(STUDY, "r.nc")
    if early:  # the first release stored it along the curve alone
        (result := result.drop_vars("return_level_flagged_share")).to_netcdf("r.nc")
    often, rare = re.findall(r"(\d+)% from flagged cases", cli("show", "r.nc")[1])
    assert result.flagged_rate_share < 0.2
    assert (int(often) < 50, rare) == (True, "100")
    figure = runupsim.plot(result)
    (dashed,) = [line for line in figure.axes[0].lines if line.get_linestyle() == "--"]
    doubted = (result.exceedance_flagged_share > 0.5).values
    assert np.isfinite(dashed.get_ydata()[doubted]).all()
    assert np.isnan(dashed.get_ydata()[0])
    assert f"500 years: {result.return_level[1]:.3g} m" in legend(figure)


def test_with_branches_the_mean_is_told_with_the_95_percent_limits(cli):
    hazard = STUDY["hazard"] | {"sigma": 0.3, "branches": {"coast.offshore_depth": [0.5, 0.5]}}
    given = STUDY | {"grid": {"coast.offshore_depth": [40, 100]}, "hazard": hazard}
    result = runupsim.run(given, "r.nc")
    rare = result.isel(return_period=1)
    limits = f"{rare.return_level_low.min():.3g} to {rare.return_level_high.max():.3g}"
    assert f"{rare.mean_return_level:.2f} m (95% limits {limits})" in cli("show", "r.nc")[1]
    figure = runupsim.plot(result)
    assert limits in legend(figure)
    rates = figure.axes[0].collections[-1].get_paths()[0].vertices[:, 1]
    top = result.exceedance_rate + 1.96 * result.exceedance_rate_error
    assert rates.max() == pytest.approx(top.max())


def test_japanese_gets_an_installed_font_or_one_line_of_advice(cli, monkeypatch):
    runupsim.run(scenario("[output]\nseries = true") | {"title": "三陸"}, "r.nc")
    monkeypatch.setattr(font_manager, "findSystemFonts", list)
    code, said = cli("plot", "r.nc")
    assert (code, len(said.splitlines()), "Noto Sans CJK" in said) == (0, 2, True)

    font = TTFont(font_manager.findfont("DejaVu Sans"))
    for table in font["cmap"].tables:
        table.cmap |= dict.fromkeys(map(ord, "三陸"), "A") if table.isUnicode() else {}
    for name in font["name"].names:
        name.string = "Kanji" if name.nameID in (1, 4, 6, 16) else name.string
    font.save("kanji.ttf")
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: [str(Path("kanji.ttf").resolve())])
    monkeypatch.setattr(font_manager.fontManager, "ttflist", [*font_manager.fontManager.ttflist])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        runupsim.plot("r.nc", "r.svg")
    assert "Kanji" in Path("r.svg").read_text("utf-8")


def test_cases_go_by_their_names_in_plots_flags_and_warnings(cli):
    write("x,z\n0,5\n50,0\n500,-10\n", "a.csv")
    write("x,z\n0,5\n50,0\n200,-8\n220,1\n240,1\n260,-5\n500,-10\n", "b.csv")
    write("method,town,coast.file\nlidar,Alby,a.csv\nsonar,Borre,b.csv\n", "c.csv")
    text = 'wave = {model="solitary", height=0.02, period=300}\ncoast = {model="profile"}\n'
    said = cli("run", write(text + 'cases = {file="c.csv"}\noutput = {series=true}'))[1]
    assert "land_interrupts, 1 case (Borre)" in said
    assert "warning: Borre: land interrupts" in said
    titles = [axes.get_title() for axes in runupsim.plot("beach.nc").axes]
    assert [title.split()[0] for title in titles] == ["Alby", "Borre"]
    axes = runupsim.plot("beach.nc", kind="line").axes[0]
    assert [label.get_text() for label in axes.get_xticklabels()] == ["Alby", "Borre"]
    assert cli("report", "beach.nc")[0] == 0
    assert len(runupsim.plot("beach.nc", select={"case": "Borre"}).axes) == 1


def test_a_dike_is_drawn_close_up_with_its_gauges_and_its_model(cli):
    dike = Path(__file__).parents[2] / "scenarios/dike.toml"
    result = runupsim.run(dike, overrides={"shoreline.resolution": 0.5})
    wide, close = runupsim.plot(result, kind="shore").axes[-2:]
    assert wide.get_xlim()[0] < -1000
    assert -100 < close.get_xlim()[0] < -55
    assert (close.get_ylabel(), "by shallow_water" in wide.get_title()) == (
        "level (m), above the datum",
        True,
    )
    history = runupsim.plot(result, kind="history").axes
    assert len({axes.get_xlim() for axes in history}) == 1
    assert "m deep" in history[-1].get_legend().get_texts()[0].get_text()
    assert "by shallow_water" in legend(runupsim.plot(result, kind="gauges"))
