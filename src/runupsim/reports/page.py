"""A result as one HTML page that opens offline."""

import base64
import io
import json
import os
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import jinja2
import matplotlib
import xarray as xr

from ..api import ResultLike, open_result
from ..core.errors import InputError
from ..core.netcdf import NETCDF_LOCK
from ..plots import draw, fitting
from ..plots.fonts import find_fonts
from ..results.files import replacing
from .explorer import explorer
from .summary import Summary, read_summary
from .tables import case_table, level_table

_FEW = 8
# Each kind of figure that a report may hold, in order, with what it shows.
_CAPTIONS = {
    "map": "The values on a map.",
    "hazard": "How often each level is exceeded, and how much of that rests on flagged cases.",
    "disaggregation": "The earthquakes that exceed a site's return levels.",
    "measured": "Computed against measured.",
    "shore": "The ground near the shore, and how high and far the water gets.",
    "line": "The values, case by case.",
    "gauges": "The greatest depth, speed and momentum flux at each gauge.",
    "polar": "The runup round the island.",
    "surface": "The water's surface at some moments.",
    "history": "The levels in time.",
    "buoys": "The level at the buoys.",
}


def report(result: ResultLike, output: str | os.PathLike[str]) -> None:
    """Write a result's report: the answer, how far to trust it, figures, and how it was made."""
    path, data = Path(output), open_result(result)
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: a report is HTML. Name a .html file.")
    summary = _summary(result)
    templates = jinja2.Environment(loader=jinja2.PackageLoader(__package__, "."), autoescape=True)
    page = templates.get_template("page.html").render(
        summary=summary,
        verdict=_verdict(summary),
        levels=level_table(data),
        cases=case_table(data),
        figures=list(_figures(data, summary)),
        explorer=explorer(data),
        attrs=data.attrs,
        notes=[n for n in data.attrs["notes"].splitlines() if not n.startswith("warning: ")],
        **{key: json.loads(data.attrs[key]) for key in ("models", "versions", "input_files")},
    )
    with replacing(path) as draft:
        draft.write_text(page, encoding="utf-8", errors="replace")


def _summary(result: ResultLike) -> Summary:
    if not isinstance(result, xr.Dataset):
        return read_summary(Path(result))
    with tempfile.TemporaryDirectory() as folder:
        copy = result.drop_encoding().load()
        with NETCDF_LOCK:
            copy.to_netcdf(path := Path(folder, "result.nc"))
        return read_summary(path)


def _verdict(summary: Summary) -> tuple[str, str]:
    """How far to trust the result: a class of the style sheet, and a sentence."""
    solved = summary.count - summary.estimated

    def share(count: int) -> str:
        return (
            "The case is"
            if solved == 1
            else f"{count:,} of {solved:,} cases {'is' if count == 1 else 'are'}"
        )

    words = [f"{share(summary.failed)} without an answer."] * bool(summary.failed)
    words += [f"{share(summary.flagged)} flagged: read why below."] * bool(summary.flagged)
    if words:
        return "doubt", " ".join(words)
    sound = "No case is flagged: each is within its model's range."
    return "doubt" if summary.warnings or summary.expected_error else "sound", sound


def _figures(data: xr.Dataset, summary: Summary) -> Iterator[dict[str, str]]:
    count, at_sites = data["status"].size, "transect_distance" in data
    kinds = {fitting(data, None), "hazard", "disaggregation", "measured", "buoys"}
    kinds |= {"map"} if at_sites else {"shore", "gauges", "polar", "surface", "history"}
    kinds |= {"line"} if 1 < count <= _FEW and not at_sites else set()
    if count == 1 and "ground_distance" in data:
        kinds.discard("line")
    for kind in filter(kinds.__contains__, _CAPTIONS):
        # Where water passes a crest, the runup is only the crest's height.
        passes = kind == "line" and "found" not in data.attrs and summary.overtops
        for variable in ("crest_water_level", "overtopping_volume") if passes else (None,):
            with suppress(InputError):  # the result has nothing for this kind
                yield {"caption": _CAPTIONS[kind], "image": _image(data, kind, variable)}


def _image(data: xr.Dataset, kind: str, variable: str | None) -> str:
    """SVG whose text is text, so that the browser's fonts draw it."""
    figure, stream = draw(data, kind, variable)[0], io.BytesIO()
    find_fonts(figure, advise=False)
    settings: Any = {"svg.fonttype": "none", "svg.hashsalt": "runupsim"}
    with matplotlib.rc_context(settings):
        figure.savefig(stream, format="svg", dpi=130, metadata={"Date": None})
    return "data:image/svg+xml;base64," + base64.b64encode(stream.getvalue()).decode()
