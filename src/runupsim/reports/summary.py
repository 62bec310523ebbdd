"""A stored result in a few readable lines."""

import math
import textwrap
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from ..core.outputs import GAUGE_MAXIMA
from ..core.variables import raised
from ..numerics.arrays import Array
from ..numerics.tiling import Tiling
from ..results.labels import case_names, label_of, origin_of
from ..results.opening import dims_of, gauge_places, open_stored, study_sizes
from .hazard_summary import hazard_lines

_MOST_LINES, _MOST_NAMES = 8, 5
Variable = Any  # of netCDF4, whose attributes are those of the file
_ENDS = np.fmin, np.fmax


@dataclass(frozen=True, kw_only=True)
class Summary:
    """Lines of any length. One that belongs under another starts with spaces."""

    title: str
    extent: str
    count: int
    failed: int
    flagged: int
    estimated: int
    answer: list[str]
    flags: list[tuple[str, str, str]]
    """Each flag's name, its cases, and what it means."""
    failures: list[tuple[str, str]]
    unsettled: list[str]
    expected_error: str
    warnings: list[str]
    overtops: bool


def read_summary(path: Path) -> Summary:
    """It reads a block at a time, so a result may be of any size."""
    with open_stored(path) as file:
        sizes, variable = study_sizes(file), file["flags"]
        flags, reasons = _tally(variable), _tally(file["reason_code"])
        count = math.prod(sizes.values())
        failed, counts = count - reasons.pop(0, 0), _by_name(variable, flags)
        estimated = counts["estimated"] * ("solved_weight" in getattr(file, "weights", ""))
        texts = dict(line.partition(": ")[::2] for line in variable.comment.splitlines())
        masks = dict(zip(variable.flag_meanings.split(), variable.flag_masks, strict=True))
        notes = [note for note in file.notes.splitlines() if note.startswith("warning: ")]
        return Summary(
            title=file.title,
            extent=extent(sizes),
            count=count,
            failed=failed,
            flagged=count - flags[0] - estimated,
            estimated=estimated,
            answer=hazard_lines(file) + _values(file, count) + _survey(file),
            flags=[
                (name, _which(file, "flags", n, masks[name]), texts.get(name, ""))
                for name, n in counts.items()
            ],
            failures=[
                (_which(file, "reason_code", n, code), file["reason"][code])
                for code, n in reasons.most_common(100)
            ],
            unsettled=_unsettled(file),
            overtops=_overtopped(file) > 0,
            expected_error=getattr(file, "expected_error", ""),
            warnings=[note.removeprefix("warning: ") for note in notes],
        )


def summarise(path: Path, contents: bool = False) -> tuple[str, int]:
    """The summary for a terminal, and how many cases failed."""
    found = read_summary(path)
    lines = [found.extent + f", {found.failed:,} failed" * bool(found.failed), *found.answer]
    lines += ["Flags:"] if found.flags else ["No case is flagged."] * (found.failed < found.count)
    lines += [f"  {name}, {cases}: {text}" for name, cases, text in found.flags] + found.unsettled
    lines += [f"Failed, {cases}: {text}" for cases, text in found.failures[:_MOST_LINES]]
    lines += ["For the other reasons: runupsim export"] * (len(found.failures) > _MOST_LINES)
    lines += [found.expected_error] * bool(found.expected_error)
    lines += [f"warning: {text}" for text in found.warnings[:_MOST_LINES]]
    if len(found.warnings) > _MOST_LINES:
        lines.append(f"For {len(found.warnings) - _MOST_LINES:,} more warnings: runupsim check")
    lines = [found.title, *map(_wrapped, lines)]
    if contents:
        with open_stored(path) as file:
            lines += _contents(file)
    return "\n".join(lines), found.failed


def _values(file: netCDF4.Dataset, count: int) -> list[str]:
    names = [getattr(file, "found", None), file.main_output]
    lines = [f"{name}: {span}" for name in filter(None, names) if (span := _span(file[name]))]
    if lines and (origin := origin_of(file.main_output, file[file.main_output])):
        lines[-1] += f" {origin}"
    if count == 1:
        lines += _single_case(file)
    elif "runup_level" in file.variables and {"coast_water_level", "coast_sea_level_rise"} & {
        *file.variables
    }:
        lines.append(f"runup_level, above the datum: {_span(file['runup_level'])}")
    if count > 1 and "method" in file.variables and hasattr(file["method"], "flag_values"):
        words, tally = file["method"].flag_meanings.split(), _tally(file["method"])
        used = (f"{words[code]} in {_cases(n)}" for code, n in sorted(tally.items()) if code >= 0)
        lines.append(f"Computed by {', '.join(used)}")
    return lines + _overtopping(file) + _gauges(file)


def _which(file: netCDF4.Dataset, name: str, count: int, code: int) -> str:
    """A count of cases with a flag or a reason, and their names if they have some and are few."""
    dims = file[name].dimensions
    named = case_names(file.variables) is not None or (
        "site" in dims and file["site"].dtype == "S1"
    )
    if count > _MOST_NAMES or not named or file[name].size > 1 << 20:
        return _cases(count)
    values = file[name][...]
    places = np.argwhere(values & code if name == "flags" else values == code)
    labels = (label_of(file.variables, dict(zip(dims, at, strict=True))) for at in places)
    return f"{_cases(count)} ({'; '.join(labels)})"


def extent(sizes: Mapping[str, int]) -> str:
    """How many cases there are, and along which dimensions."""
    axes = " x ".join(f"{size:,} {dim}" for dim, size in sizes.items())
    return _cases(math.prod(sizes.values())) + f" ({axes})" * bool(sizes.keys() - {"case"})


def _cases(count: int) -> str:
    return f"{count:,} case{'s' * (count != 1)}"


def _wrapped(text: str) -> str:
    return textwrap.fill(text, 96, subsequent_indent="      ", break_on_hyphens=False)


def _blocks(variable: Variable, *last: int) -> Iterator[Array]:
    """The values for every case, a block at a time, at these places along the last dimensions."""
    for block in Tiling(variable.shape[: variable.ndim - len(last)], 1 << 19):
        yield np.ravel(variable[*block, *last, ...])


def _tally(variable: Variable) -> Counter[int]:
    tally = Counter[int]()
    for values in _blocks(variable):
        codes, counts = np.unique(values, return_counts=True)
        tally.update(dict(zip(codes.tolist(), counts.tolist(), strict=True)))
    return tally


def _span(variable: Variable, *last: int, digits: int = 4) -> str:
    """The lowest and highest value with their unit, or nothing if there is none."""
    low, high = math.inf, -math.inf
    for values in _blocks(variable, *last):
        low, high = np.fmin.reduce(values, initial=low), np.fmax.reduce(values, initial=high)
    ends = " to ".join(dict.fromkeys(f"{end:.{digits}g}" for end in (low, high)))
    return f"{ends} {getattr(variable, 'units', '')}" * bool(low <= high)


def _single_case(file: netCDF4.Dataset) -> list[str]:
    lines = []
    for name, variable in file.variables.items():
        if variable.dimensions or name in (
            file.main_output,
            "status",
            "reason_code",
            getattr(file, "found", ""),
        ):
            continue
        estimate = name.endswith("_error") and name.removesuffix("_error") in file.variables
        if estimate or hasattr(variable, "flag_masks"):
            continue
        value = variable[...].item()
        if hasattr(variable, "flag_meanings"):
            lines += [f"  {name}: {variable.flag_meanings.split()[value]}"] if value >= 0 else []
        elif math.isfinite(value):
            unit = getattr(variable, "units", "1")
            words = f"{value:.5g}", unit * (unit != "1"), origin_of(name, variable)
            lines.append(f"  {name}: {' '.join(filter(None, words))}")
    return lines


def _overtopped(file: netCDF4.Dataset) -> int:
    volumes = _blocks(file["overtopping_volume"]) if _has_crests(file) else ()
    return sum(int(np.sum(volume > 0)) for volume in volumes)


def _has_crests(file: netCDF4.Dataset) -> bool:
    return {"crest_level", "overtopping_volume"} <= file.variables.keys()


def _overtopping(file: netCDF4.Dataset) -> list[str]:
    if not _has_crests(file):
        return []
    crests = sum(int(np.isfinite(levels).sum()) for levels in _blocks(file["crest_level"]))
    if not (count := _overtopped(file)):
        return [f"Overtopping: none; the crest holds in {_cases(crests)}."] * bool(crests)
    most = max(np.fmax.reduce(volume, initial=0) for volume in _blocks(file["overtopping_volume"]))
    text = (
        f"Overtopping: {count:,} of {_cases(math.prod(file['status'].shape))}, with up to "
        f"{most:.3g} m3 for each metre of coast. There, runup may be only the crest's height: see "
        "crest_water_level and inundation_distance."
    )
    return [text]


def _gauges(file: netCDF4.Dataset) -> list[str]:
    if any(output.name not in file.variables for output in GAUGE_MAXIMA):
        return []
    places, lines = gauge_places(file), []
    for i, place in enumerate(places[:_MOST_LINES]):
        depth, speed, flux = (_span(file[output.name], i, digits=3) for output in GAUGE_MAXIMA)
        lines += [f"  at {place}: depth {depth}, speed {speed}, momentum flux {flux}"] * bool(depth)
    lines += ["  For the other gauges: runupsim export"] * (len(places) > _MOST_LINES)
    return ["Gauge maxima:", *lines] * bool(lines)


def _by_name(variable: Variable, tally: Counter[int]) -> Counter[str]:
    """How many cases have each bit set, in the order of the bits."""
    cases = Counter(dict.fromkeys(variable.flag_meanings.split(), 0))
    for bits, count in tally.items():
        cases.update(dict.fromkeys(raised(variable, bits), count))
    return +cases


def _unsettled(file: netCDF4.Dataset) -> list[str]:
    if not hasattr(variable := file.variables.get("unsettled"), "flag_masks"):
        return []
    counts = _by_name(variable, _tally(variable))
    named = [f"{name} ({_cases(n)})" for name, n in counts.items()]
    text = f"Not settled on the finest mesh tried: {', '.join(named)}. See each one's _error."
    if any(_is_withheld(file, variable, name) for name in counts):
        text += ' Some are left NaN; shoreline.settle = "all" refines for them too.'
    return [text] * bool(named)


def _is_withheld(file: netCDF4.Dataset, unsettled: Variable, name: str) -> bool:
    if name not in file.variables or file[name].shape != unsettled.shape:
        return False
    mask = unsettled.flag_masks[unsettled.flag_meanings.split().index(name)]
    blocks = zip(_blocks(file[name]), _blocks(unsettled), strict=True)
    return any(np.isnan(values[bits & mask > 0]).any() for values, bits in blocks)


def _survey(file: netCDF4.Dataset) -> list[str]:
    if "aida_k" not in file.variables:
        return []
    k, kappa, sites = (
        " to ".join(dict.fromkeys(form.format(end.reduce(file[name][...], None)) for end in _ENDS))
        for name, form in (
            ("aida_k", "{:.2f}"),
            ("aida_kappa", "{:.2f}"),
            ("aida_sites", "{:,.0f}"),
        )
    )
    surveyed = np.isfinite(file["measured_runup"][:]).sum()
    return [f"Survey, at {sites} of its {surveyed:,} sites: Aida's K {k}, kappa {kappa}"]


def _contents(file: netCDF4.Dataset) -> list[str]:
    lines = ["", "Variables:"]
    for name, variable in file.variables.items():
        dims = f"({', '.join(dims_of(variable))})" * bool(variable.dimensions)
        unit = f" [{variable.units}]" if hasattr(variable, "units") else ""
        lines.append(f"  {name}{dims}{unit}: {getattr(variable, 'long_name', '')}")
    return [*lines, "", file.history, "References:", textwrap.indent(file.references, "  ")]
