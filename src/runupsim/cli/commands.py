"""What each command does. Each returns its exit code."""

import sys
import warnings
from argparse import Namespace
from pathlib import Path
from typing import Any

from rich.filesize import decimal

from ..core.errors import InputError
from .examples import example_files
from .progress import progress_bar


def init(options: Namespace) -> int:
    path = options.path / "scenario.toml" if options.path.is_dir() else options.path
    files = example_files(options.example, path)
    try:
        if taken := next((each for each in files if each.exists()), None):
            raise InputError(f"{taken}: the file exists. Give another name.")
        for each, text in files.items():
            with each.open("x", encoding="utf-8") as file:
                file.write(text)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Give another name.") from None
    print(f"Wrote {', '.join(map(str, files))}. Run it with: runupsim run {path}")
    if options.example == "beach":
        print("For an earthquake on a whole coast: runupsim init quake.toml --example earthquake")
    return 0


def check(options: Namespace) -> int:
    from ..reports.summary import extent
    from ..scenario.plan_reader import read_plan
    from ..study import check_space

    plan = read_plan(options.scenario, _assignments(options.set, "--set"))
    check_space(plan, Path(options.scenario.with_suffix(".nc").name))
    cases = plan.cases
    print(f"{options.scenario} is valid.")
    print(extent(cases.sizes))
    print(f"The result will be about {decimal(plan.result_bytes)}.")
    for chain in dict.fromkeys(" -> ".join(m.name for m in c.models) for c in cases.examples):
        print(f"Models: {chain}")
    for note in plan.notes:
        print(note)
    return 0


def run(options: Namespace) -> int:
    from ..reports.summary import summarise
    from ..study import execute, prepare

    output = options.output or Path(Path(options.scenario.name or "result").with_suffix(".nc"))
    plan = prepare(options.scenario, _assignments(options.set, "--set"), output)
    with progress_bar(sys.stderr) as progress:
        execute(plan, output, options.scheduler, options.workers, progress)
    text, failed = summarise(output)
    print(f"{text}\nWrote {output}")
    return 3 if failed else 0


def models(options: Namespace) -> int:
    from .catalogue import describe, listing

    print(listing() if options.name is None else describe(options.name))
    return 0


def show(options: Namespace) -> int:
    from ..reports.summary import summarise

    print(summarise(options.result, contents=True)[0])
    return 0


def export(options: Namespace) -> int:
    from ..exports.choice import export

    select = _assignments(options.select, "--select")
    if said := export(options.result, options.output, options.variable, select, options.crs):
        print(said)
    return 0


def report(options: Namespace) -> int:
    from ..reports.page import report

    output = options.output or Path(Path(options.result.name or "result").with_suffix(".html"))
    report(options.result, output)
    print(f"Wrote {output}")
    return 0


def plot(options: Namespace) -> int:
    from .. import plots

    suffix = ".gif" if options.kind == "animation" else ".png"
    output = options.output or Path(Path(options.result.name or "result").with_suffix(suffix))
    select = _assignments(options.select, "--select")
    with warnings.catch_warnings(record=True) as caught:
        plots.plot(
            options.result, output, kind=options.kind, variable=options.variable, select=select
        )
    for warning in caught:
        print(f"warning: {warning.message}", file=sys.stderr)
    print(f"Wrote {output}")
    return 0


def _assignments(pairs: list[str], option: str) -> dict[str, Any]:
    """KEY=VALUE pairs. A value is read as TOML if it is TOML, and as text if not."""
    from ..scenario.document import parse_toml

    found = {}
    for pair in pairs:
        key, equals, text = pair.partition("=")
        if not equals or not key.strip():
            raise InputError(
                f'{option} "{pair}": write a name, =, and a value, as wave.height=0.02.'
            )
        try:
            parsed = parse_toml(f"value = {text}")
        except ValueError:
            parsed = {}
        found[key.strip().replace('"', "")] = parsed["value"] if len(parsed) == 1 else text.strip()
    return found
