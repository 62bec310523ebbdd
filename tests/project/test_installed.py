"""The product as a stranger gets it: installed outside the checkout, and used by its manual."""

import os
import re
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
import xarray as xr

ROOT = Path(__file__).parents[2]
FENCES = re.compile(r"(?:Save\s+this\s+as\s+`([^`]+)`:\n\n)?```(\w+)\n(.*?)```", re.DOTALL)


def new_environment(folder, installed=False):
    """A shell in a new environment. It borrows the dependencies from this one and, if `installed`,
    runupsim too, whose kernels are then compiled already."""
    venv.create(folder, with_pip=True)
    packages = Path(sysconfig.get_path("purelib", vars={"base": folder}))
    borrowed = folder / "borrowed"
    borrowed.mkdir()
    for path in Path(sysconfig.get_path("purelib")).iterdir():
        if installed or "runupsim" not in path.name:
            (borrowed / path.name).symlink_to(path)
    (packages / "borrowed.pth").write_text(f"import site; site.addsitedir({str(borrowed)!r})")
    if installed:
        (folder / "bin/runupsim").write_text('#!/bin/sh\nexec python -m runupsim "$@"\n')
        (folder / "bin/runupsim").chmod(0o755)
    # pip reads this "no" as "build without isolation", so nothing is downloaded.
    settings = {"PIP_NO_INDEX": "1", "PIP_NO_BUILD_ISOLATION": "no"}
    environment = os.environ | settings | {"PATH": f"{folder / 'bin'}:{os.environ['PATH']}"}

    def shell(script, where, *arguments):
        command = ["sh", "-ec", script, "sh", *map(str, arguments)]
        done = subprocess.run(command, cwd=where, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, script + done.stdout + done.stderr
        return done.stdout

    return shell


@pytest.fixture(scope="module")
def shell(tmp_path_factory):
    return new_environment(tmp_path_factory.mktemp("venv"), installed=True)


def follow(page, shell, folder):
    """Save each file and run each command of a page, in order."""
    said = ""
    for name, language, text in FENCES.findall((ROOT / "docs" / page).read_text("utf-8")):
        if name:
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_text(text)
        else:
            assert language == "sh", f"the page has code that is neither saved nor run:\n{text}"
            said += shell(text, folder)
    return said


def test_the_earthquake_example_from_a_wheel(tmp_path):
    build = [sys.executable, "-m", "build", "--no-isolation", "--wheel", "-o", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    shell = new_environment(tmp_path / "venv")
    shell('pip install *.whl "$1"/plugins/runupsim-*', tmp_path, ROOT)
    assert str(tmp_path) in shell("python -c 'import runupsim; print(runupsim.__file__)'", tmp_path)
    assert "Wrote quake.html" in follow("earthquakes.md", shell, tmp_path)
    assert "Plotly.react" in (tmp_path / "quake.html").read_text("utf-8")
    listed = shell("runupsim init h.toml --example hazard && runupsim models", tmp_path)
    assert "stockdon" in listed
    said = shell('for s in "$1"/plugins/*/scenarios/*; do runupsim run "$s"; done', tmp_path, ROOT)
    assert "Wrote bays.nc" in said
    assert "runup_2_percent" in said


def test_git_url(tmp_path):
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    script = 'pip install "git+$1" && runupsim init && runupsim run scenario.toml'
    said = new_environment(tmp_path / "venv")(
        f"{script} && runupsim report scenario.nc", tmp_path, ROOT.as_uri()
    )
    assert "40 cases" in said
    assert "Wrote scenario.html" in said


def test_laboratory_page(shell, tmp_path):
    said = follow("laboratory.md", shell, tmp_path)
    assert (
        said.index("No case is flagged") < said.index("breaking_uprush") < said.index("too_short")
    )


def test_dike_page(shell, tmp_path):
    assert "Overtopping: 2 of 3 cases" in follow("dike.md", shell, tmp_path)
    page, dike = (ROOT / "docs/dike.md").read_text("utf-8"), xr.load_dataset(tmp_path / "dike.nc")
    told = re.findall(r"(?m)^\| [\d.]+ \| (.*) \|$", page)
    names = ("runup", "crest_water_level", "overtopping_volume", "inundation_distance")
    found = dike[[*names, "gauge_max_flow_depth", "gauge_max_flow_speed"]].squeeze().to_dataarray()
    for row, values in zip(told, found.values.T, strict=True):
        cells = [float(cell.replace(",", "")) for cell in row.split(" | ")]
        assert cells == pytest.approx(values, rel=0.03, abs=0.005)
    crest = float(re.search(r"`coast_crest_level` of ([\d.]+) m", page)[1])
    assert xr.load_dataset(tmp_path / "crest.nc").coast_crest_level == pytest.approx(
        crest, abs=0.05
    )


def test_hazard_page(shell, tmp_path):
    assert re.search(r"Midtown: [\d.]+ m \(95% limits", follow("hazard.md", shell, tmp_path))
    assert xr.load_dataset(tmp_path / "event.nc").wave_event == 7


def test_the_hazard_pages_real_study_is_valid(cli, data):
    (text,) = (t for name, _, t in FENCES.findall((ROOT / "docs/hazard.md").read_text()) if name)
    Path("japan.toml").write_text(text)
    for file in ("earthquakes/formats/info_sz.dat.txt", "grids/etopo1min139E147E34N41N.asc"):
        Path(Path(file).name).symlink_to(data(file))
    assert "a fault of 21 subfaults" in cli("check", "japan.toml")[1]


def test_plugin_page(shell, tmp_path):
    assert "gentle_beach, 2 cases" in follow("plugins.md", shell, tmp_path)
    steep = xr.load_dataset(tmp_path / "gaussian.nc").runup.sel(coast_slope=1)
    assert steep.values == pytest.approx(0.02, rel=0.01)
    assert (xr.load_dataset(tmp_path / "quake.nc").runup > 0.5).all()
