"""A cross-shore profile, from points or from a file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..core.errors import InputError
from ..core.models.parameters import Choice, File, Points, Text
from ..core.models.surveyed_coast import Surveyed, sea_is_last
from ..core.units import convert
from ..numerics.arrays import Floats
from ..readers.cache import cached
from ..readers.columns import Columns
from ..readers.profiles.distances import PLACES
from ..readers.profiles.points import MOST_POINTS
from ..readers.profiles.survey import Survey
from ..readers.profiles.xbeach import Bed, is_bed, read_bed
from ..readers.settings import Length, ReadsColumns, about
from ..readers.sheet import Origin, Reading

_FOR_FILES = ("id", "x_file", "positive", "seaward", "dx", "unit")
_FOR_TABLES = ("columns", "decimal", "missing", "sheet", "skip")


class SurveyedProfile(Surveyed, ReadsColumns):
    """A piecewise-linear profile, from points or a file, with bars, steps and dry land."""

    name = "profile"
    validity = "A coast that is uniform alongshore. The sea is flat beyond the last point."
    one_of = (("points", "file", "data"),)
    example = {"points": [[-4.0, 0.2], [4.0, -0.2], [12.0, -1.0]]}

    points = Points("points from land to sea; a first point under water is a wall", default=None)
    file = File("a table, GeoJSON, a NetCDF file or a model's bed", default=None)
    columns = Columns(
        ("distance", "elevation", "depth", "id", *PLACES),
        "the columns, if the headers do not show them",
    )
    id = Text("one of the file's profiles; by default all, along an axis", default=None)
    x_file = File("the XBeach grid, if it is not x.grd beside the bed", default=None)
    dx = Length("the spacing of a bed that has no distances", default=None)
    positive = Choice(("up", "down"), "the sign of the bed, if it is not plain", default=None)
    seaward = Choice(
        ("increasing", "decreasing"), "how distance runs seaward, if it is not plain", default=None
    )

    @classmethod
    def members(cls, given: Mapping[str, Any]) -> Mapping[str, list[Any]]:
        if given.get("id") is not None:
            return {}
        try:
            placing = cls.parsed(given, "x_file"), cls.parsed(given, "dx")
            found = _open(cls.origin(given), cls.source(given), *placing)
            ids = found.ids if isinstance(found, Bed) else found.members.ids
        except InputError:
            return {}  # building the model reports it, with its key
        return {"id": ids} if ids else {}

    def setup(self) -> None:
        if "points" not in self.given:
            self.adopt(*self._read())
            return
        for name in _FOR_TABLES + _FOR_FILES:
            if name in self.given:
                raise self.refuse(name, "this goes with coast.file, not with coast.points.")
        x, z = self.points.T
        if len(x) > MOST_POINTS:
            raise self.refuse("points", f"there are more than the limit of {MOST_POINTS:,}.")
        if len(back := np.flatnonzero(np.diff(x) < 0)):
            raise self.refuse(
                "points",
                f"x falls from {x[back[0]]:g} to {x[back[0] + 1]:g} at point {back[0] + 2}. "
                "List the points from land to sea, with x increasing seaward.",
            )
        self.adopt(x, z)

    def _read(self) -> tuple[Floats, Floats]:
        if {"elevation", "depth"} <= dict(self.columns).keys():
            raise self.refuse("columns", "give elevation or depth, not both.")
        if self.dx is not None and (self.dx <= 0 or self.x_file):
            raise self.refuse("dx", "it must be above 0, and does not go with coast.x_file.")
        with about(self, self.origin_key):
            found = _open(self.file or self.data, self.own_source(), self.x_file, self.dx)
            x, z, notes = found.profile(self.id, self.positive)
        if isinstance(found, Bed):
            self.files += [path for path in found.files if path not in self.files]
            z = convert(1, self.unit or "m", "m") * z
        increasing = sea_is_last(z) if self.seaward is None else self.seaward == "increasing"
        if increasing is None:
            raise self.refuse(
                self.origin_key,
                f"the profile does not show which end is the sea: its ends are at {z[0]:g} "
                f'and {z[-1]:g} m. Set coast.seaward = "increasing" or "decreasing", for the way '
                "its distance runs seaward.",
            )
        way = "seaward" if increasing else "landward"
        self.notes += [*notes, f"{len(x):,} points, with distance increasing {way}"]
        return (x, z) if increasing else (-x[::-1], z[::-1])


def _open(path: Origin, source: Reading, x_file: Path | None, dx: float | None) -> Bed | Survey:
    if isinstance(path, Path) and (x_file or (not source.columns and is_bed(path, bool(dx)))):
        source.refuse_unused("a model's bed", *_FOR_TABLES)
        return read_bed(path, x_file, dx)
    if x_file:
        raise InputError("coast.x_file goes with coast.file, not with coast.data.")
    return cached(Survey, path, source, dx)
