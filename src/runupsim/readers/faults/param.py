"""The subfault format of UCSB, which the USGS publishes as .param."""

import re

import numpy as np

from ...core.errors import InputError
from .slip_model import SlipModel, checked, numbers_of, require_count

_SEGMENT = re.compile(
    r"(?i)nx[^=]*=\s*(\d+)\s*dx\s*=\s*(\d+\.?\d*)\s*km\s*ny[^=]*=\s*(\d+)\s*dy\s*=\s*(\d+\.?\d*)"
)
_TITLES = re.compile(r"(?i)\s*#\s*lat\S*\s+lon\S*\s+depth\S*\s+slip\S*\s+rake\s+strike\s+dip\b(.*)")


def is_param(head: str) -> bool:
    return bool(re.search(r"(?im)^\s*#.*fault_segment", head))


def read_param(text: str, name: str, reference: str | None) -> SlipModel:
    """Positions are centroids, depths are in km and slips in cm."""
    rows, lines, size, stated, segments = [], [], [], 0, 0
    further: list[str] | None = None
    for number, line in enumerate(text.splitlines(), 1):
        if segment := _SEGMENT.search(line):
            size, further = [1e3 * float(segment[2]), 1e3 * float(segment[4])], None
            stated += int(segment[1]) * int(segment[3])
            segments += 1
        elif size and (titles := _TITLES.match(line)):
            further = titles[1].lower().split()
        elif further is not None and line.strip() and not line.lstrip().startswith("#"):
            cells = numbers_of(line, 7 + len(further), f"{name}, line {number}")
            times = cells[7:10] if len(further) >= 3 else [0, 0, 0]
            # The last column is a moment in dyne cm, or a rigidity in dyne/cm2.
            last = further[-1] if further else ""
            moment = 1e-7 * cells[-1] * (last == "mo")
            moment += 1e-3 * cells[-1] * cells[3] * size[0] * size[1] * last.startswith("rigid")
            rows.append([*cells[:7], times[0], times[1] + times[2], *size, moment])
            lines.append(number)
    require_count(name, len(rows), stated)
    if (total := re.search(r"(?i)fault_segments\s*=\s*(\d+)", text)) and int(total[1]) > segments:
        raise InputError(
            f"{name} holds {segments} of the {total[1]} segments that its header gives. It may be "
            "cut short: download it again."
        )
    keys = "lat lon depth slip rake strike dip rupture_time rise_time length width moment"
    columns = dict(zip(keys.split(), np.array(rows).T, strict=True))
    columns |= {"depth": 1e3 * columns["depth"], "slip": 1e-2 * columns["slip"]}
    moment = float(columns.pop("moment").sum())
    reference = reference or "centroid"
    subfaults = checked(reference, columns, lambda row: f"{name}, line {lines[row]}")
    return SlipModel(subfaults, "UCSB or USGS .param, slip in cm", reference, moment or None)
