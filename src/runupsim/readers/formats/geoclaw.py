"""GeoClaw's gauge files, whose header gives one name to several columns."""

import re
from collections.abc import Iterator
from pathlib import Path

from ...core.errors import InputError
from ..text import blocks
from .lines import Lines

_NAMES = re.compile(r"(?i)#\s*level,\s*time,\s*q\[([\d\s]*)\],\s*(eta,)?\s*aux\[([\d\s]*)\]")


def read_geoclaw(path: Path, first: list[str]) -> Lines | None:
    """The gauge under a header that names each column; None if the file is no such gauge."""
    width = next((len(line.split()) for line in first if line.strip()[:1] not in "#"), 0)
    if path.name == "fort.gauge" and width == 7:  # all the gauges of a run, with no header
        return Lines(lambda: blocks(path), "GeoClaw gauges", " ", {"id": 0, "time": 2, "level": 6})
    comments = "\n".join(line for line in first if line.startswith("#"))
    found = _NAMES.search(comments)
    if not (found or re.search(r"(?i)^#\s*gauge_id=.*\n#\s*Columns: level time q\(", comments)):
        return None
    if not width:
        raise InputError(
            f"{path.name} is the header of a GeoClaw gauge, with no values. If they are in a .bin "
            'file, write the gauge again with file_format = "ascii".'
        )
    names = ["amr", "time", *(f"q{n + 1}" for n in range(width - 3)), "eta"]
    if found:
        names[2:] = [f"q{n}" for n in found[1].split()] + ["eta"] * bool(found[2])
        names += [f"aux{n}" for n in found[3].split()]
    if len(names) != width or "eta" not in names:
        return None

    def headed() -> Iterator[str]:
        source = blocks(path)
        # Each line keeps its number.
        yield re.sub(r"(?m)^#.*", "#", next(source)).replace("#", " ".join(names), 1)
        yield from source

    moving = [f"warning: {path.name} follows a moving particle, not a fixed gauge"]
    roles = {"time": 1, "level": names.index("eta")}
    return Lines(headed, "GeoClaw gauge", " ", roles, notes=moving * ("Lagrangian" in comments))
