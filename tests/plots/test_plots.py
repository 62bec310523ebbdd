from pathlib import Path

import pytest
from PIL import Image
from support import scenario, write

import runupsim

SCENARIOS = sorted((Path(__file__).parents[2] / "scenarios").glob("*.toml"))


def texts(figure):
    axes = figure.axes[0]
    legend = (
        [text.get_text() for text in axes.get_legend().get_texts()] if axes.get_legend() else []
    )
    return " | ".join([axes.get_xlabel(), axes.get_ylabel(), axes.get_title(), *legend])


@pytest.mark.parametrize("path", SCENARIOS, ids=lambda path: path.stem)
def test_every_shipped_scenario_runs_and_draws(cli, path):
    assert cli("run", path, "-o", "r.nc")[0] == 0
    assert "runup: " in cli("show", "r.nc")[1]
    assert cli("plot", "r.nc")[0] == 0
    assert Image.open("r.png").width > 1000


@pytest.mark.parametrize(
    ("name", "kind", "words"),
    [
        (
            "cnoidal_and_sine",
            None,
            ["wavelength (m)", "runup (m)", "cnoidal", "flagged: too_short"],
        ),
        ("solitary_map", None, ["wave height (m)", "breaking limit", "flagged"]),
        (
            "swash",
            "history",
            ["time (s)", "level (m), above still water", "linear theory", "shoreline"],
        ),
        ("swash", None, ["still shoreline (m)", "t = 0 s"]),
        ("conical_island", None, ["runup (m); the wave comes from"]),
        ("hazard", None, ["exceedance rate (per year)", "shelf", "95%"]),
    ],
)
def test_the_picture_that_fits_is_chosen_and_labelled(name, kind, words):
    said = texts(runupsim.plot(runupsim.run(SCENARIOS[0].with_stem(name)), kind=kind))
    assert all(word in said for word in words), said


def test_computed_against_measured(cli):
    write("wave.height,seen (cm)\n0.005,2\n0.01,4\n", "c.csv")
    result = runupsim.run(scenario('[cases]\nfile = "c.csv"\nmeasured = "seen"'))
    error = abs(result.runup / [0.02, 0.04] - 1).mean().item()
    assert f"mean absolute error {error:.1%}" in texts(runupsim.plot(result))


def test_formats_animation_and_literal_text(cli):
    labels = "[grid]\nwave = [{ label = '_$\\bad$' }, { label = 'b', height = 0.02 }]\n"
    study = scenario(labels + '"coast.depth" = [1, 2]\n[output]\nsnapshots = [2, 4, 6]')
    result = runupsim.run(study | {"title": r"$\frac$ costs $5"})
    for name, start in (("a.svg", b"<?xml"), ("a.pdf", b"%PDF"), ("a.gif", b"GIF")):
        runupsim.plot(result, name)
        assert Path(name).read_bytes().startswith(start)
    assert Image.open("a.gif").n_frames == 3
    assert r"_\$\bad\$" in texts(runupsim.plot(result, "a.png", kind="line"))
    assert (
        runupsim.plot(result, select={"wave": "b", "coast.depth": "200 cm"})._repr_png_()[1:4]
        == b"PNG"
    )


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"kind": "history"}, "output.series"),
        ({"kind": "map"}, "two numeric axes"),
        ({"variable": "runnup"}, 'Did you mean "runup"'),
        ({"select": {"wave_height": 7}}, "off the axis"),
        ({"output": "a.docx"}, "is saved as"),
    ],
)
def test_what_cannot_be_drawn_says_why(options, words):
    result = runupsim.run(scenario('[grid]\n"wave.height" = [0.01, 0.02]'))
    with pytest.raises(runupsim.InputError, match=words):
        runupsim.plot(result, **options)
