"""The commands and their options."""

from argparse import ArgumentParser
from importlib import metadata
from pathlib import Path

from .examples import EXAMPLES

PLOT_KINDS = (
    *("line", "map", "history", "surface", "animation", "polar", "hazard", "measured"),
    *("alongshore", "transect", "buoys", "shore", "gauges", "disaggregation"),
)


def parser() -> ArgumentParser:
    top = ArgumentParser(
        prog="runupsim",
        description="How high a long wave runs up a coast, and whether to trust the number.",
        epilog="Exit codes: 0 done; 1 could not finish; 2 bad input, nothing run; "
        "3 result written, some cases failed.",
    )
    top.add_argument(
        "--version", action="version", version=f"runupsim {metadata.version('runupsim')}"
    )
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str) -> ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary)

    init = command("init", "write a commented scenario to start from")
    init.add_argument("path", nargs="?", type=Path, default=Path("scenario.toml"), help="its name")
    init.add_argument(
        "--example",
        choices=EXAMPLES,
        default="beach",
        help="waves on beaches (default); an earthquake, or a hazard study, on a made-up coast",
    )

    check = command("check", "validate a scenario, and say what was understood of its files")
    run = command("run", "run a scenario and store the result; resumes an interrupted run")
    for each in (check, run):
        each.add_argument("scenario", type=Path, help="the scenario's TOML file")
        each.add_argument(
            "--set",
            action="append",
            default=[],
            metavar="PATH=VALUE",
            help="override a value, as wave.height=0.02; may be repeated",
        )
    run.add_argument(
        "-o", "--output", type=Path, help="the result (default: the scenario's name, .nc)"
    )
    where = run.add_mutually_exclusive_group()
    where.add_argument(
        "--workers", type=int, metavar="N", help="on this machine (default: one a core)"
    )
    where.add_argument("--scheduler", metavar="ADDRESS", help="a dask.distributed scheduler")

    models = command("models", "list the models, or describe one")
    models.add_argument("name", nargs="?", help="a model's name")

    show = command("show", "summarise a result")
    report = command("report", "write a result's report, as one HTML file")
    export = command("export", "write a result as CSV, GeoJSON, GeoTIFF or a model's boundary")
    plot = command("plot", "draw a result")
    for each in (show, report, export, plot):
        each.add_argument("result", type=Path, help="a result's NetCDF file")
    report.add_argument("-o", "--output", type=Path, help="default: the result's name, .html")
    export.add_argument(
        "-o",
        "--output",
        type=Path,
        help=".csv (default: standard output); .geojson for sites; .tif for a map of the ocean; "
        ".bzi for a site's wave as SFINCS boundary files",
    )
    export.add_argument(
        "--variable",
        metavar="NAME",
        help="the map, or a row for each value of this variable, such as return_level",
    )
    export.add_argument("--crs", help="the boundary's projection (default: the site's UTM zone)")
    plot.add_argument("-o", "--output", type=Path, help="PNG, SVG or PDF; GIF for an animation")
    plot.add_argument("--kind", choices=PLOT_KINDS, help="the picture (default: the one that fits)")
    plot.add_argument("--variable", metavar="NAME", help="what to draw in place of the runup")
    for each in (export, plot):
        each.add_argument(
            "--select",
            action="append",
            default=[],
            metavar="DIM=VALUE",
            help="keep one value of a dimension, as coast_slope=0.05; may be repeated",
        )
    return top
