"""GeoClaw's files of sea-floor displacement: types 2 and 3, with a header, and type 1."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...core.errors import InputError
from ...numerics.arrays import Floats
from ..text import blocks, read_text

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?"
# Nine lines of one number each, whatever their labels: mx, my, mt, x, y, t0, dx, dy and dt.
_HEADER = re.compile(rf"\s*({_NUMBER})(?:[ \t]+[^-+.\d\s][^\n]*)?[ \t]*\n" * 9)
_LISTED = re.compile(rf"(?:\s*{_NUMBER}(?:[ \t]+{_NUMBER}){{3}}[ \t]*\n){{4}}")
_ESRI_LABELS = re.compile(r"(?i)ncols|nodata|cellsize")


class SeaFloorMotion(NamedTuple):
    x: Floats
    y: Floats
    times: Floats
    uplift: Floats
    """By time, y and x, which all increase."""


def is_dtopo(path: Path) -> bool:
    try:
        head = next(blocks(path), "")[:4000]
    except InputError:
        return False
    header = _HEADER.match(head)
    counted = header and float(header[3].lower().replace("d", "e")) % 1 == 0
    return bool((counted and not _ESRI_LABELS.search(head)) or _LISTED.match(head))


def read_dtopo(path: Path) -> SeaFloorMotion:
    text = read_text(path)
    header = _HEADER.match(text)
    values = _numbers(text[header.end() :] if header else text, path)
    if header is None:
        return _listed(values, path)
    mx, my, mt, x, y, t0, dx, dy, dt = _numbers(" ".join(header.groups()), path)
    if len(values) != mx * my * mt or mx % 1 or my % 1 or min(mx, my) < 2:
        raise InputError(
            f"{path.name} holds {len(values):,} values, but its header says {mx:g} by {my:g} at "
            f"{mt:g} times. Copy or export it again."
        )
    if min(dx, dy) <= 0 or mt < 1 or (mt > 1 and dt <= 0):
        raise InputError(f"{path.name}: dx, dy and dt in its header must be above 0.")
    uplift = values.reshape(int(mt), int(my), int(mx))[:, ::-1]
    return SeaFloorMotion(
        x + dx * np.arange(mx), y + dy * np.arange(my), t0 + dt * np.arange(mt), uplift
    )


def _listed(values: Floats, path: Path) -> SeaFloorMotion:
    rows = values[: len(values) // 4 * 4].reshape(-1, 4)
    (times, k), (x, i), (y, j) = (np.unique(row, return_inverse=True) for row in rows.T[:3])
    if 4 * len(times) * len(x) * len(y) != len(values) or min(len(x), len(y)) < 2:
        raise InputError(
            f"{path.name} is not rows of time, longitude, latitude and uplift that fill a "
            "rectangle at each time. Copy or export it again."
        )
    uplift = np.full((len(times), len(y), len(x)), np.nan)
    uplift[k, j, i] = rows[:, 3]
    return SeaFloorMotion(x, y, times, uplift)


def _numbers(text: str, path: Path) -> Floats:
    try:
        return np.array(text.lower().replace("d", "e").split(), dtype=np.float64)
    except ValueError as error:
        raise InputError(f"{path.name}: {error}. Put a number there.") from None
