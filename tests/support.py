"""Shorthand for tests: models run directly with g = 1 and d = 1, and small scenarios."""

import signal
import subprocess
import sys
import time
import tomllib
from pathlib import Path

import pytest

from runupsim.coasts.plane import Plane
from runupsim.coasts.profile import SurveyedProfile
from runupsim.core.chain import Chain
from runupsim.core.outputs import Request
from runupsim.propagators.island import IslandModes
from runupsim.propagators.keller import Keller
from runupsim.propagators.piecewise import Piecewise
from runupsim.shorelines.carrier_greenspan import CarrierGreenspan
from runupsim.shorelines.linear import Linear

SHOALING = {"plane": Keller, "profile": Piecewise, "island": IslandModes}


def beach(cot):
    return Plane(depth=1, slope=1 / cot)


def profile(x, depth):
    return SurveyedProfile(points=[[a, -b] for a, b in zip(x, depth, strict=True)])


def solve(wave, coast, *approaches, shoreline=None, shoaling=None, gravity=1.0, **request):
    chain = Chain(
        waves=wave if isinstance(wave, tuple) else (wave,),
        coast=coast,
        approaches=approaches,
        shoaling=SHOALING[coast.kind]() if shoaling is None else shoaling,
        shoreline=shoreline or (Linear() if coast.kind == "island" else CarrierGreenspan()),
        gravity=gravity,
        request=Request(**request),
    )
    response = chain.sized().run()
    assert not (response.status == 2).any(), set(response.reasons)
    return response


def raised(response, case=0):
    return {flag.name for flag, where in response.flags.items() if where[case]}


BEACH = """
[wave]
model = "solitary"
height = "1 cm"

[coast]
model = "plane"
depth = 1.0
slope = "1:20"
"""
STUDY = """
[sample]
count = 200000
"wave.height" = { distribution = "log_uniform", low = 0.002, high = 0.02 }
"coast.slope" = { distribution = "uniform", low = "1:20", high = "1:5" }
[hazard]
rate = 0.1
return_periods = [100]
"""
RUN = [sys.executable, "-m", "runupsim", "run", "beach.toml"]


def scenario(extra=""):
    """The beach above with more tables, as a dict."""
    return tomllib.loads(BEACH + extra)


def write(text, name="beach.toml"):
    Path(name).write_text(text, encoding="utf-8")
    return name


def has_flag(result, name):
    flags = result["flags"]
    return flags & flags.flag_masks[flags.flag_meanings.split().index(name)] != 0


def batches():
    return len(list(Path("beach.nc.partial").glob("batch-*-*")))


def wait_for(condition, process=None):
    for _ in range(12_000):
        if condition() or (process and process.poll() is not None):
            return
        time.sleep(0.01)
    pytest.fail("gave up waiting")


def start(command):
    """A process in a group of its own, which heeds Ctrl-C even if this is a background job."""
    return subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        process_group=0,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
