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


def new_environment(folder):
    """A shell in a new environment. It borrows the dependencies from this one, and no more."""
    venv.create(folder, with_pip=True)
    packages = Path(sysconfig.get_path("purelib", vars={"base": folder}))
    borrowed = folder / "borrowed"
    borrowed.mkdir()
    for path in Path(sysconfig.get_path("purelib")).iterdir():
        if "runupsim" not in path.name:
            (borrowed / path.name).symlink_to(path)
    (packages / "borrowed.pth").write_text(str(borrowed))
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
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "build", "--no-isolation", "--wheel", "-o", folder, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    run = new_environment(folder / "venv")
    run('pip install *.whl "$1"/plugins/runupsim-*', folder, ROOT)
    assert str(folder) in run("python -c 'import runupsim; print(runupsim.__file__)'", folder)
    return run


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


def test_wheel_and_plugins(shell, tmp_path):
    assert "40 cases" in shell("runupsim init && runupsim run scenario.toml", tmp_path)
    said = shell('for s in "$1"/plugins/*/scenarios/*; do runupsim run "$s"; done', tmp_path, ROOT)
    assert "Wrote bays.nc" in said
    assert "runup_2_percent" in said


def test_git_url(tmp_path):
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    script = 'pip install "git+$1" && runupsim init && runupsim run scenario.toml'
    assert "40 cases" in new_environment(tmp_path / "venv")(script, tmp_path, ROOT.as_uri())


def test_tutorial(shell, tmp_path):
    said = follow("tutorial.md", shell, tmp_path)
    assert (
        said.index("No case is flagged") < said.index("breaking_uprush") < said.index("once in 500")
    )
    assert set(xr.load_dataset(tmp_path / "auto.nc").method.values.ravel()) == {0, 1}


def test_plugin_page(shell, tmp_path):
    assert "gentle_beach, 2 cases" in follow("plugins.md", shell, tmp_path)
    steep = xr.load_dataset(tmp_path / "gaussian.nc").runup.sel(coast_slope=1)
    assert steep.values == pytest.approx(0.02, rel=0.01)
