"""Tables of places: named sites, and the heights that a field survey measured."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..core.earth.sites import Places
from ..core.errors import InputError
from ..core.units import shown
from ..numerics.arrays import Bools, Floats
from .sheet import Reading
from .tables.table import Table

MOST_PLACES = 1_000_000
_NAMES = {"lon": r"lon(?:g|gitude)?(?: .*)?|lng", "lat": r"lat(?:itude)?(?: .*)?"}
_HEIGHT = r"run ?up(?: height)?", r"(?:max\w* |measured |water )*height"


def read_sites(path: Path, reading: Reading) -> tuple[Places, list[str]]:
    """The places of a table, with their names if it has any, and notes on what was read."""
    table = reading.table(path, MOST_PLACES)
    lon, lat, described = _positions(table, reading)
    if len(blank := np.flatnonzero(np.isnan(lon + lat))):
        raise InputError(f"{table.where(int(blank[0]))}: give the site a longitude and a latitude.")
    column = reading.pick(table, "name", "(?:site |place |town )?name", "site|place|town|city|id")
    names = () if column is None else tuple(table.texts(column))
    seen: set[str] = set()
    for row, name in enumerate(names):
        if not name or name in seen:
            fault = f"{shown(name)} stands twice" if name else "the name is missing"
            raise InputError(f"{table.where(row)}: {fault}. Give each site a name of its own.")
        seen.add(name)
    return Places(lon, lat, names), [*table.notes, f"{path.name}: {described}"]


def read_survey(
    path: Path, reading: Reading, where: Mapping[str, list[Any]]
) -> tuple[Places, Floats, list[str]]:
    """The places and heights of the rows that hold one of the values in each column of `where`."""
    table = reading.table(path, MOST_PLACES)
    kept = np.ones(len(table), dtype=bool)
    for name, values in where.items():
        kept &= _holds(table, table.find(name), values)
    lon, lat, described = _positions(table, reading, kept)
    column = reading.pick(table, "height", *_HEIGHT)
    if column is None:
        raise reading.which(table, "height")
    metres, taken = reading.metres(table, column, "height")
    height = table.numbers(column) * metres
    usable = kept & (height > 0) & np.isfinite(lon + lat)
    note = (
        f"{path.name}: {described}; {taken}; {kept.sum():,} of {len(table):,} rows are wanted, "
        f"and {usable.sum():,} of those have a place and a height above 0"
    )
    return Places(lon[usable], lat[usable]), height[usable], [*table.notes, note]


def _positions(
    table: Table, reading: Reading, wanted: Bools | bool = True
) -> tuple[Floats, Floats, str]:
    found, labels = [], []
    for role, limit in (("lon", 360), ("lat", 90)):
        column = reading.pick(table, role, _NAMES[role])
        if column is None:
            raise reading.which(table, role)
        values = table.numbers(column)
        if len(wrong := np.flatnonzero((np.abs(values) > limit) & wanted)):
            raise InputError(
                f"{table.where(int(wrong[0]))}: {values[wrong[0]]:g} is no {role} in degrees. "
                f"Check that {table.label(column)} holds it."
            )
        found.append(values)
        labels.append(f"{role} from {table.label(column)}")
    return found[0], found[1], "; ".join(labels)


def _holds(table: Table, column: int, values: list[Any]) -> Bools:
    """Which rows hold one of some values. Text is compared without its case."""
    texts = np.array([text.lower() for text in table.texts(column)])
    holds = np.isin(texts, [str(value).strip().lower() for value in values])
    if table.is_numeric(column):
        numbers = [value for value in values if type(value) in (int, float)]
        holds |= np.isin(table.numbers(column), numbers)
    if not holds.any():
        raise InputError(
            f"no row of {table.path.name} has {' or '.join(map(shown, values))} in "
            f"{table.label(column)}. Set survey.where to one of: "
            f"{', '.join(map(shown, np.unique(texts)[:10].tolist()))}."
        )
    return holds
