"""Ten thousand earthquakes on the Japan Trench at a hundred sites, beside GeoClaw 2D."""

import os
import tempfile
from pathlib import Path

from validation.hazard import trench

from . import geoclaw
from .coast import command, geoclaw_seconds

_BOUNDS = [140.3, 35.2, 143, 40.9]


def main() -> None:
    if "RUNUPSIM_DATA" not in os.environ:
        print("Set RUNUPSIM_DATA to the folder of outside data to run this part.")
        return
    try:
        theirs = geoclaw_seconds()[0]
    except geoclaw.Unavailable as error:
        print(error)
        return
    print(f"GeoClaw 2D, one event: {theirs:.0f} s", flush=True)
    with tempfile.TemporaryDirectory() as folder:

        def run(label: str, study: dict) -> float:
            # With an empty cache, the ocean's runs are counted.
            seconds, megabytes, result = command(Path(folder), study, tempfile.mkdtemp(dir=folder))
            sizes = f"{result.sizes['case']:,} events at {result.sizes['site']} sites"
            print(
                f"{sizes}, {label}: {seconds:.0f} s, {seconds / theirs:.2f} of those runs;", end=" "
            )
            print(f"{megabytes:.0f} MB", flush=True)
            return seconds

        few = {"bounds": _BOUNDS, "spacing": "200 km"}
        command(Path(folder), trench(100, **few), folder)  # compiles
        fewer, more = (run("the defaults", trench(count, **few)) for count in (10**4, 10**5))
        print(f"Ten times the events take {more / fewer:.2f} times as long")
        study = trench(10**4, bounds=_BOUNDS, spacing="10 km")
        fixed = {"model": "shallow_water", "resolution": 1}
        run("resolution 1", study | {"shoreline": fixed})
        run("the defaults", study)
