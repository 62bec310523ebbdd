import os
import types
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _own_cache(tmp_path_factory):
    os.environ["RUNUPSIM_CACHE"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture(scope="session")
def data():
    """Finds a file of outside data: skips if RUNUPSIM_DATA is unset, fails if it is absent."""
    root = os.environ.get("RUNUPSIM_DATA")
    if not root:
        pytest.skip("RUNUPSIM_DATA does not name the folder of outside data")

    def find(name):
        path = Path(root).resolve() / name
        assert path.exists(), f"{path} is missing from RUNUPSIM_DATA"
        return path

    return find


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs the command line in this process, in an empty folder: its exit code and its output."""
    from runupsim.cli import main

    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        return code, "".join(capsys.readouterr())

    return run


@pytest.fixture
def plug():
    """Registers model classes for the length of one test."""
    import runupsim
    from runupsim.scenario.registry import installed

    def add(*models):
        plugin = types.ModuleType("test_plugin")
        for role in {model.role for model in models}:
            listed = [model for model in models if model.role == role]
            setattr(plugin, f"runupsim_{role}s", runupsim.hookimpl(lambda listed=listed: listed))
        runupsim.register(plugin)

    yield add
    installed.cache_clear()
