"""A cross-shore profile, from points or from a file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..core.errors import InputError
from ..core.models.parameters import Choice, File, Points, Text
from ..core.models.surveyed_coast import Surveyed, sea_is_last
from ..numerics.arrays import Floats
from ..readers.cache import cached
from ..readers.columns import Columns
from ..readers.profiles.points import MOST_POINTS
from ..readers.profiles.survey import Survey
from ..readers.profiles.xbeach import is_xbeach, read_bed
from ..readers.settings import ReadsColumns, about

_FOR_FILES = ("columns", "id", "x_file", "positive", "seaward", "decimal", "missing")


class SurveyedProfile(Surveyed, ReadsColumns):
    """A piecewise-linear profile, from points or a file, with bars, steps and dry land."""

    name = "profile"
    validity = "A coast that is uniform alongshore. The sea is flat beyond the last point."
    one_of = (("points", "file", "data"),)
    example = {"points": [[-4.0, 0.2], [4.0, -0.2], [12.0, -1.0]]}

    points = Points("points from land to sea; a first point under water is a wall", default=None)
    file = File("a table, a NetCDF file or an XBeach bed", default=None)
    columns = Columns(
        ("distance", "elevation", "depth", "id"), "the columns, if the headers do not show them"
    )
    id = Text("one of the file's profiles; by default all, along an axis", default=None)
    x_file = File("the XBeach grid, if it is not x.grd beside the bed", default=None)
    positive = Choice(("up", "down"), "the sign of the bed, if it is not plain", default=None)
    seaward = Choice(
        ("increasing", "decreasing"), "how distance runs seaward, if it is not plain", default=None
    )

    @classmethod
    def members(cls, given: Mapping[str, Any]) -> Mapping[str, list[Any]]:
        if given.get("id") is not None:
            return {}
        try:
            path, x_file = cls.origin(given), given.get("x_file")
            source = cls.source(given)
            if isinstance(path, Path) and _is_bed(path, x_file, bool(source.columns)):
                ids = read_bed(path, x_file and cls.x_file.parse(x_file)).ids
            else:
                ids = list(
                    cached(Survey, path, source, False).members if "id" in source.specs else ()
                )
        except InputError:
            return {}  # building the model reports it, with its key
        return {"id": ids} if ids else {}

    def setup(self) -> None:
        if "points" not in self.given:
            self.adopt(*self._read())
            return
        for name in _FOR_FILES:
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
        if {"elevation", "depth"} <= self.columns.keys():
            raise self.refuse("columns", "give elevation or depth, not both.")
        with about(self, self.origin_key):
            if self.file and _is_bed(self.file, self.x_file, bool(self.columns)):
                bed = read_bed(self.file, self.x_file)
                self.files += [path for path in bed.files if path not in self.files]
                x, z, notes = bed.profile(self.id, self.positive)
            else:
                look = self.id is not None and "id" not in self.columns
                survey = cached(Survey, self.file or self.data, self.own_source(), look)
                x, z, notes = survey.profile(self.id, self.positive)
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


def _is_bed(path: Path, x_file: object, has_columns: bool) -> bool:
    return x_file is not None or (is_xbeach(path) and not has_columns)
