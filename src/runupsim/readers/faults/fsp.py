"""The .fsp format of SRCMOD and the USGS."""

import math
import re

import numpy as np

from ...core.errors import InputError
from .slip_model import SlipModel, checked, numbers_of, require_count

_ENTRY = re.compile(r"(\w+)\s*=\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:E[-+]?\d+)?)")
_GIVEN_FOR = re.compile(r"(?i)coordinates are given for (?:the )?(top[- ])?cent(?:er|re)")
_UNKNOWN = 999
# For each quantity: its column, the entries of the header that stand in for one, and its unit.
_QUANTITIES = {
    "lon": ("LON", (), 1),
    "lat": ("LAT", (), 1),
    "depth": ("Z", (), 1e3),
    "length": ("DX", ("DX",), 1e3),
    "width": ("DZ", ("DZ",), 1e3),
    "strike": ("STRIKE", ("STRIKE", "STRK"), 1),
    "dip": ("DIP", ("DIP",), 1),
    "rake": ("RAKE", ("RAKE",), 1),
    "slip": ("SLIP", (), 1),
}


def is_fsp(head: str) -> bool:
    return bool(re.search(r"(?im)^\s*%.*(?:FINITE-SOURCE RUPTURE MODEL|\bLAT\s+LON\s+X)", head))


def read_fsp(text: str, name: str, reference: str | None) -> SlipModel:
    """`reference` overrules the header's word on what the positions mean."""
    if reference is None:
        if (said := _GIVEN_FOR.search(text)) is None:
            raise InputError(
                f"{name} does not say which point of a subfault its positions mean. Set "
                'wave.reference = "top_centre" (as SRCMOD has it) or "centroid" (as the USGS has).'
            )
        reference = "top_centre" if said[1] else "centroid"
    entries: dict[str, float] = {}
    names: list[str] = []
    rows, lines, stated, segments = [], [], 0.0, 0
    for number, line in enumerate(text.upper().splitlines(), 1):
        if line.lstrip().startswith("%"):
            found = {key: float(value) for key, value in _ENTRY.findall(line)}
            segments += bool(re.match(r"\s*%\s*SEGMENT\s*#", line))
            stated += found.get("NSBFS", 0)
            entries |= found
            if (words := line.replace("%", " ").split())[:2] == ["LAT", "LON"]:
                names = words
        elif line.strip():
            cells = numbers_of(line, len(names), f"{name}, line {number}")
            rows.append(_subfault(dict(zip(names, cells, strict=True)), entries))
            lines.append(number)
    require_count(name, len(rows), stated or entries.get("NX", 0) * entries.get("NZ", 0))
    if segments and segments < entries.get("NSG", 0):
        raise InputError(
            f"{name} holds {segments} of the {entries['NSG']:g} segments that its header gives. "
            "It may be cut short: download it again."
        )
    columns = {key: np.array([row[key] for row in rows]) for key in rows[0]}
    moment = float(columns.pop("moment").sum())
    for key in ("rupture_time", "rise_time"):  # a subfault that does not slip may have none
        columns[key][(columns[key] < 0) | (columns[key] >= _UNKNOWN)] = 0
    subfaults = checked(reference, columns, lambda row: f"{name}, line {lines[row]}")
    whole = entries.get("MO", 0)
    return SlipModel(subfaults, ".fsp", reference, moment or (whole if whole > 1e9 else None))


def _subfault(cells: dict[str, float], entries: dict[str, float]) -> dict[str, float]:
    found = {}
    for quantity, (column, keys, unit) in _QUANTITIES.items():
        otherwise = next((entries[key] for key in keys if key in entries), math.nan)
        found[quantity] = cells.get(column, math.nan if otherwise == _UNKNOWN else otherwise) * unit
    optional = {"rupture_time": "TRUP", "rise_time": "RISE", "moment": "SF_MOMENT"}
    return found | {quantity: cells.get(column, 0.0) for quantity, column in optional.items()}
