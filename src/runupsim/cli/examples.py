"""The files that `runupsim init` writes."""

import math
import re
from importlib import resources
from pathlib import Path

EXAMPLES = ("beach", "earthquake", "hazard")
_WEST, _SOUTH, _CELLS_A_DEGREE, _SIZE = 159.0, 17.5, 60, 301
_TOWNS = {"South Bay": 19.2, "Midtown": 19.75, "Long Cape": 20.25, "North Bay": 20.9}


def example_files(example: str, path: Path) -> dict[Path, str]:
    """The text of a scenario that is to be at `path`, and of the files that it reads."""
    name = "starter.toml" if example == "beach" else f"{example}.toml"
    text = (resources.files(__package__) / name).read_text("utf-8")
    if example == "beach":
        return {path: text}
    stem = re.sub(r"[^\w-]", "_", path.stem)
    towns = "".join(f"{town},{_shore(lat):.3f},{lat}\n" for town, lat in _TOWNS.items())
    return {
        path: text.replace("STEM", stem),
        path.with_name(f"{stem}_grid.asc"): _grid(),
        path.with_name(f"{stem}_towns.csv"): f"name,lon,lat\n{towns}",
    } | ({path.with_name(f"{stem}_fault.csv"): _fault()} if example == "hazard" else {})


def _fault() -> str:
    """Two rows of five subfaults, that dip to the west from the trench."""
    header = "lon,lat,depth (km),length (km),width (km),strike,dip,rake\n"
    rows = (
        f"{162.6 - 0.556 * row + 0.063 * along:.3f},{20 + 0.05 * row + 0.72 * along:.3f},"
        f"{4 + 14.5 * row},80,60,185,14,90\n"
        for row in range(2)
        for along in range(-2, 3)
    )
    return header + "".join(rows)


def _bump(value: float, middle: float, width: float) -> float:
    return math.exp(-(((value - middle) / width) ** 2))


def _shore(lat: float) -> float:
    """The longitude of a coast with two bays and a cape."""
    bays = 0.22 * _bump(lat, 19.2, 0.22) + 0.15 * _bump(lat, 20.9, 0.3)
    return 160.4 + 0.1 * (lat - 20) - bays + 0.2 * _bump(lat, 20.25, 0.18)


def _elevation(lon: float, lat: float) -> float:
    """Land, a shelf, a slope with a ridge on it, and a trench."""
    km = 105 * (lon - _shore(lat))
    if km < 0:
        return 400 * (1 - math.exp(km / 40))
    out = 105 * (lon - 160.4 - 0.1 * (lat - 20))
    slope = 2700 * (1 + math.tanh((out - 110) / 35)) * (1 - 0.3 * _bump(lat, 19.7, 0.25))
    return -(
        200 * (1 - math.exp(-km / 25)) + slope * math.tanh(km / 20) + 2000 * _bump(out, 235, 30)
    )


def _grid() -> str:
    steps = [i / _CELLS_A_DEGREE for i in range(_SIZE)]
    header = f"ncols {_SIZE}\nnrows {_SIZE}\nxllcenter {_WEST}\nyllcenter {_SOUTH}\n"
    header += f"cellsize {steps[1]}\n"
    rows = (
        " ".join(f"{_elevation(_WEST + x, _SOUTH + y):.1f}" for x in steps) for y in steps[::-1]
    )
    return header + "\n".join(rows) + "\n"
