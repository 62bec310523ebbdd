"""A stored result in a few readable lines."""

import math
import textwrap
from collections import Counter
from collections.abc import Mapping
from pathlib import Path

import netCDF4
import numpy as np

from ..numerics.tiling import Tiling
from ..results.opening import dims_of, open_stored, study_sizes

_MOST_LINES = 8


def summarise(path: Path, contents: bool = False) -> tuple[str, int]:
    """The summary, and how many cases failed."""
    with open_stored(path) as file:
        sizes = study_sizes(file)
        count, main = math.prod(sizes.values()), file[file.main_output]
        low, high = math.inf, -math.inf
        flags, reasons = Counter[int](), Counter[int]()
        for block in Tiling(list(sizes.values()), 1 << 19):
            values = np.ravel(main[*block, ...])
            low, high = np.fmin.reduce(values, initial=low), np.fmax.reduce(values, initial=high)
            for tally, name in ((flags, "flags"), (reasons, "reason_code")):
                codes, counts = np.unique(file[name][*block, ...], return_counts=True)
                tally.update(dict(zip(codes.tolist(), counts.tolist(), strict=True)))
        failed = count - reasons.pop(0, 0)
        lines = [
            file.title,
            extent(sizes) + f", {failed:,} failed" * bool(failed),
        ]
        if low <= high:
            span = f"{low:.6g}" + f" to {high:.6g}" * bool(high > low)
            lines.append(f"{main.name}: {span} {getattr(main, 'units', '')}")
        if count == 1:
            lines += _single_case(file)
        lines += _flags(file["flags"], flags, count - failed)
        for code, cases in reasons.most_common(_MOST_LINES):
            lines.append(_wrapped(f"Failed, {_cases(cases)}: {file['reason'][code]}"))
        if len(reasons) > _MOST_LINES:
            lines.append("For the other reasons: runupsim export")
        lines += _hazard(file)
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


def _single_case(file: netCDF4.Dataset) -> list[str]:
    lines = []
    for name, variable in file.variables.items():
        if variable.dimensions or name in (file.main_output, "status", "flags", "reason_code"):
            continue
        value = variable[...].item()
        if hasattr(variable, "flag_meanings"):
            lines += [f"{name}: {variable.flag_meanings.split()[value]}"] if value >= 0 else []
        elif math.isfinite(value):
            unit = getattr(variable, "units", "1")
            lines.append(f"{name}: {value:.6g}{f' {unit}' * (unit != '1')}")
    return lines


def _flags(variable: "netCDF4.Variable[np.int32]", tally: Counter[int], computed: int) -> list[str]:
    lines = []
    texts = dict(line.partition(": ")[::2] for line in variable.comment.splitlines())
    for mask, name in zip(variable.flag_masks, variable.flag_meanings.split(), strict=True):
        if cases := sum(count for bits, count in tally.items() if bits & mask):
            lines.append(_wrapped(f"  {name}, {_cases(cases)}: {texts.get(name, '')}"))
    return ["Flags:", *lines] if lines else ["No case is flagged."] * bool(computed)


def _hazard(file: netCDF4.Dataset) -> list[str]:
    if "failed_rate_share" not in file.variables:
        return []
    flagged, failed = (np.max(file[f"{kind}_rate_share"][...]) for kind in ("flagged", "failed"))
    lines = [
        f"Hazard: flagged cases carry up to {100 * flagged:.3g}% of a site's rate, "
        f"and failed cases up to {100 * failed:.3g}%."
    ]
    if "return_level" in file.variables:
        status = file["return_level_status"]
        for i, period in enumerate(file["return_period"][:_MOST_LINES]):
            levels, codes = np.ravel(file["return_level"][..., i]), np.ravel(status[..., i])
            ends = np.sort(levels[codes == 0])
            parts = (
                [" to ".join(dict.fromkeys(f"{v:.3g}" for v in ends[[0, -1]])) + " m"]
                if len(ends)
                else []
            )
            for code in np.unique(codes[codes > 0]):
                why = status.flag_meanings.split()[code].replace("_", " ")
                parts.append(f"none at {np.sum(codes == code):,} of {len(codes):,} sites ({why})")
            lines.append(f"  once in {period:,g} years: {'; '.join(parts)}")
    return lines


def _contents(file: netCDF4.Dataset) -> list[str]:
    lines = ["", "Variables:"]
    for name, variable in file.variables.items():
        dims = f"({', '.join(dims_of(variable))})" * bool(variable.dimensions)
        unit = f" [{variable.units}]" if hasattr(variable, "units") else ""
        lines.append(f"  {name}{dims}{unit}: {getattr(variable, 'long_name', '')}")
    return [*lines, "", file.history, "References:", textwrap.indent(file.references, "  ")]
