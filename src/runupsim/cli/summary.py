"""A stored result in a few readable lines."""

import math
import textwrap
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from ..core.outputs import GAUGE_MAXIMA
from ..core.variables import raised
from ..numerics.arrays import Array
from ..numerics.tiling import Tiling
from ..results.opening import dims_of, gauge_places, open_stored, study_sizes

_MOST_LINES = 8
Variable = Any  # of netCDF4, whose attributes are those of the file
_ENDS = np.fmin, np.fmax


def summarise(path: Path, contents: bool = False) -> tuple[str, int]:
    """The summary, and how many cases failed."""
    with open_stored(path) as file:
        sizes = study_sizes(file)
        count, main = math.prod(sizes.values()), file[file.main_output]
        flags, reasons = _tally(file["flags"]), _tally(file["reason_code"])
        failed = count - reasons.pop(0, 0)
        lines = [file.title, extent(sizes) + f", {failed:,} failed" * bool(failed)]
        if span := _span(main):
            lines.append(f"{main.name}: {span}")
        if count == 1:
            lines += _single_case(file)
        elif "runup_level" in file.variables and "coast_water_level" in file.variables:
            lines.append(f"runup_level, above the datum: {_span(file['runup_level'])}")
        lines += _overtopping(file) + _gauges(file)
        lines += _flags(file["flags"], flags, count - failed) + _unsettled(file)
        for code, cases in reasons.most_common(_MOST_LINES):
            lines.append(_wrapped(f"Failed, {_cases(cases)}: {file['reason'][code]}"))
        if len(reasons) > _MOST_LINES:
            lines.append("For the other reasons: runupsim export")
        lines += _hazard(file) + _survey(file)
        lines += [_wrapped(file.expected_error)] if getattr(file, "expected_error", "") else []
        warnings = [note for note in file.notes.splitlines() if note.startswith("warning: ")]
        lines += map(_wrapped, warnings[:_MOST_LINES])
        if len(warnings) > _MOST_LINES:
            lines.append(f"For {len(warnings) - _MOST_LINES:,} more warnings: runupsim check")
        if contents:
            lines += _contents(file)
    return "\n".join(lines), failed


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


def _span(variable: Variable, *last: int, digits: int = 6) -> str:
    """The lowest and highest value with their unit, or nothing if there is none."""
    low, high = math.inf, -math.inf
    for values in _blocks(variable, *last):
        low, high = np.fmin.reduce(values, initial=low), np.fmax.reduce(values, initial=high)
    ends = " to ".join(dict.fromkeys(f"{end:.{digits}g}" for end in (low, high)))
    return f"{ends} {getattr(variable, 'units', '')}" * bool(low <= high)


def _single_case(file: netCDF4.Dataset) -> list[str]:
    lines = []
    for name, variable in file.variables.items():
        if variable.dimensions or name in (file.main_output, "status", "reason_code"):
            continue
        estimate = name.endswith("_error") and name.removesuffix("_error") in file.variables
        if estimate or hasattr(variable, "flag_masks"):
            continue
        value = variable[...].item()
        if hasattr(variable, "flag_meanings"):
            lines += [f"{name}: {variable.flag_meanings.split()[value]}"] if value >= 0 else []
        elif math.isfinite(value):
            unit = getattr(variable, "units", "1")
            lines.append(f"{name}: {value:.6g}{f' {unit}' * (unit != '1')}")
    return lines


def _overtopping(file: netCDF4.Dataset) -> list[str]:
    if "crest_level" not in file.variables:
        return []
    crests = sum(int(np.isfinite(levels).sum()) for levels in _blocks(file["crest_level"]))
    volumes = [volume[volume > 0] for volume in _blocks(file["overtopping_volume"])]
    if not (count := sum(map(len, volumes))):
        return [f"Overtopping: none; the crest holds in {_cases(crests)}."] * bool(crests)
    most = max(volume.max(initial=0) for volume in volumes)
    text = (
        f"Overtopping: {count:,} of {_cases(math.prod(file['status'].shape))}, with up to "
        f"{most:.3g} m3 for each metre of coast. There, runup may be only the crest's height: see "
        "crest_water_level and inundation_distance."
    )
    return [_wrapped(text)]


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


def _flags(variable: Variable, tally: Counter[int], computed: int) -> list[str]:
    texts = dict(line.partition(": ")[::2] for line in variable.comment.splitlines())
    lines = [
        _wrapped(f"  {name}, {_cases(cases)}: {texts.get(name, '')}")
        for name, cases in _by_name(variable, tally).items()
    ]
    return ["Flags:", *lines] if lines else ["No case is flagged."] * bool(computed)


def _unsettled(file: netCDF4.Dataset) -> list[str]:
    if not hasattr(variable := file.variables.get("unsettled"), "flag_masks"):
        return []
    counts = _by_name(variable, _tally(variable))
    named = [f"{name} ({_cases(n)})" for name, n in counts.items()]
    text = f"Not settled on the finest mesh tried: {', '.join(named)}. See each one's _error."
    if any(_is_withheld(file, variable, name) for name in counts):
        text += ' Some are left NaN; shoreline.settle = "all" refines for them too.'
    return [_wrapped(text)] * bool(named)


def _is_withheld(file: netCDF4.Dataset, unsettled: Variable, name: str) -> bool:
    if name not in file.variables or file[name].shape != unsettled.shape:
        return False
    mask = unsettled.flag_masks[unsettled.flag_meanings.split().index(name)]
    blocks = zip(_blocks(file[name]), _blocks(unsettled), strict=True)
    return any(np.isnan(values[bits & mask > 0]).any() for values, bits in blocks)


def _hazard(file: netCDF4.Dataset) -> list[str]:
    if "failed_rate_share" not in file.variables:
        return []
    flagged, failed = (np.max(file[f"{kind}_rate_share"][...]) for kind in ("flagged", "failed"))
    lines = [
        f"Hazard: flagged cases carry up to {100 * flagged:.3g}% of a site's rate, "
        f"and failed cases up to {100 * failed:.3g}%."
    ]
    if "return_level" in file.variables:
        status, unit = file["return_level_status"], getattr(file["return_level"], "units", "")
        if name := getattr(file["return_level"], "hazard_variable", ""):
            lines.append(f"  Return levels of {name}, the {file[name].long_name}:")
        for i, period in enumerate(file["return_period"][:_MOST_LINES]):
            levels, codes = np.ravel(file["return_level"][..., i]), np.ravel(status[..., i])
            ends = np.sort(levels[codes == 0])
            parts = (
                [" to ".join(dict.fromkeys(f"{v:.3g}" for v in ends[[0, -1]])) + f" {unit}"]
                if len(ends)
                else []
            )
            for code in np.unique(codes[codes > 0]):
                why = status.flag_meanings.split()[code].replace("_", " ")
                parts.append(f"none at {np.sum(codes == code):,} of {len(codes):,} sites ({why})")
            lines.append(f"  once in {period:,g} years: {'; '.join(parts)}")
    return lines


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
