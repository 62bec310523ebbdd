import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from seas import quake, small_grid, write_fault
from support import BEACH, has_flag, scenario, write

import runupsim
from runupsim.scenario.registry import registry
from runupsim.testing import check_model

BUILT_IN = [
    m for rivals in registry().claims.values() for m, o in rivals.items() if o.package == "runupsim"
]
RIVAL = """
import runupsim
class Twin(runupsim.Wave):
    name = "twin"
@runupsim.hookimpl
def runupsim_waves():
    return [Twin]
"""


class Doubler(runupsim.Shoreline):
    """Twice the crest."""

    name = "doubler"
    validity = "Walls."
    outputs = (runupsim.Output("runup", "m", "runup"),)
    flags = (runupsim.Flag("tall", "It is tall.", "Duck."),)

    def respond(self, arrival):
        response = runupsim.Response(len(arrival), runup=2 * arrival.signal.crest)
        response.flag(self.flags[0], arrival.signal.crest > 0.015)
        return response


@pytest.mark.parametrize("model", BUILT_IN, ids=lambda model: f"{model.role}-{model.name}")
def test_built_ins_keep_the_contract(model, cli):
    x = np.arange(200.0)
    bump = 0.002 * np.exp(-(((x - 60) / 12) ** 2))
    rows = "".join(f"{a},{b:.9f}\n" for a, b in zip(x, bump, strict=True))
    grid = "ncols 4\nnrows 2\nxllcenter 0\nyllcenter 0\ncellsize 0.001\n" + "2 -1 -2 -3\n" * 2
    examples = {
        "record": {"file": write("time (s),level (m)\n" + rows, "r.csv"), "scale": 1},
        "initial_surface": {"file": write("x (m),eta (m)\n" + rows, "s.csv"), "scale": 1},
        "transect": {"file": write(grid, "g.asc"), "start": [0, 0.0005], "end": [0.0029, 0.0005]},
    }
    others = {}
    if model.name in ("earthquake", "rupture", "sea_surface", "ocean", "coastline"):
        rectangle = {key: value for key, value in quake().items() if key != "model"}
        hump = small_grid("h.nc", lambda x, y: np.exp(-((x - 90) ** 2 + y**2) / 900))
        examples |= {
            "earthquake": rectangle,
            "rupture": {
                "file": write_fault("f.csv")["file"],
                "reference": "top_centre",
                "magnitude": 7.5,
            },
            "sea_surface": {"file": hump, "scale": 1},
            "ocean": {"duration": "30 min"},
            "coastline": {"file": small_grid("g.nc"), "spacing": "50 km", "manning": 0.02},
        }
        others = {
            "wave": runupsim.model("wave", "earthquake")(**rectangle),
            "coast": runupsim.model("coast", "coastline")(**examples["coastline"]),
            "shoreline": runupsim.model("shoreline", "linear")(),
        }
    check_model(model, examples.get(model.name), **others)


def test_the_check_finds_faults():
    class Mixer(Doubler):
        """Leans on its batch."""

        def respond(self, arrival):
            return runupsim.Response(len(arrival), runup=arrival.signal.crest.mean())

    class Sloppy(Doubler):
        name = "Sloppy One"
        size = runupsim.Number("furlong", "size", default=-1, above=0)

    check_model(Doubler)
    with pytest.raises(AssertionError, match=r"(?s)runup depends on the batch.*cannot be pickled"):
        check_model(Mixer)
    with pytest.raises(AssertionError, match=r"(?s)lower_case.*docstring.*furlong.*default"):
        check_model(Sloppy)


def test_a_plugin_brings_its_own_flags(plug):
    plug(Doubler)
    result = runupsim.run(
        scenario('[shoreline]\nmodel = "doubler"\n[grid]\n"wave.height" = [0.01, 0.02]')
    )
    assert result.runup.values.tolist() == [0.02, 0.04]
    assert has_flag(result, "tall").values.tolist() == [False, True]


def test_an_undeclared_output_or_a_nan_fails_the_case(plug):
    class Careless(Doubler):
        def respond(self, arrival):
            extra = {"surprise": 1} if arrival.signal.crest.max() > 0.015 else {}
            return runupsim.Response(len(arrival), runup=np.nan, **extra)

    plug(Careless)
    result = runupsim.run(
        scenario('[shoreline]\nmodel = "doubler"\n[grid]\n"wave.height" = [0.01, 0.02]')
    )
    first, second = result.reason[result.reason_code].values
    assert "no finite runup" in first
    assert "not among its outputs" in second


def test_broken_and_rival_plugins_stop_only_what_needs_them(cli):
    for name, code in (("broken", "import missing_library"), ("one", RIVAL), ("two", RIVAL)):
        write(code, f"{name}_module.py")
        Path(f"{name}-1.0.dist-info").mkdir()
        write(f"Name: {name}\nVersion: 1.0\n", f"{name}-1.0.dist-info/METADATA")
        write(f"[runupsim]\n{name} = {name}_module\n", f"{name}-1.0.dist-info/entry_points.txt")

    def command(*arguments):
        environment = os.environ | {"PYTHONPATH": "."}
        done = subprocess.run(
            [sys.executable, "-m", "runupsim", *arguments],
            capture_output=True,
            text=True,
            env=environment,
        )
        return done.returncode, done.stdout + done.stderr

    assert command("check", write(BEACH))[0] == 0
    assert "No module named 'missing_library'" in command("models")[1]
    code, said = command("check", write(BEACH.replace("solitary", "twin").replace("plane", "lost")))
    assert code == 2
    assert all(
        words in said
        for words in ("one (one_module.Twin)", "two (two_module.Twin)", '"broken" failed')
    )
