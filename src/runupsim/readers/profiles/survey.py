"""Profiles in a table or a NetCDF file: which columns, which way up, and in what unit."""

import re

import numpy as np

from ...core.errors import InputError
from ...numerics.arrays import Floats, Ints
from ..netcdf import Variables
from ..sheet import Origin, Reading, Sheet, named, words
from .points import in_order

MOST_ROWS = 5_000_000

DISTANCE = (
    r"(?!.*(?:along|long) ?shore)(?:.* )?(?:distance|dist|chainage|cross ?shore)(?: .*)?",
    r"x|xs|x coord(?:inate)?|offset|range|position",
)
_UP = (
    r"z|zb|z bed|(?:.* )?(?:elevation|elev|altitude)(?: .*)?|height|level|rl|topo(?:graphy)?"
    r"|(?:sea ?)?(?:bed|bottom|ground|floor) (?:level|height)"
)
_DOWN = r"(?:.* )?(?:depths?|soundings?)(?: .*)?"
_EITHER = r"bathy(?:metry)?|(?:sea ?)?bed|bottom"
LONGITUDE, LATITUDE = r"lon|long|lng|longitude", r"lat|latitude"


class Survey:
    """The profiles of one file. `look_for_ids` seeks an id column that is not named."""

    def __init__(self, path: Origin, source: Reading, look_for_ids: bool) -> None:
        self._source = source
        pattern = "|".join((_UP, _DOWN, _EITHER))
        self._sheet = sheet = source.open(path, ("elevation", "depth"), pattern, MOST_ROWS)
        self.members = source.members(sheet, look_for_ids)
        self._role = "depth" if "depth" in source.specs else "elevation"
        along = source.pick(sheet, "distance", *DISTANCE)
        bed = source.pick(sheet, self._role, _UP, _DOWN, _EITHER)
        self._plan = _plan_columns(sheet) if along is None else None
        spare = source.spare(sheet, along, bed, *(self._plan or ())[:2])
        if len(spare) == (along is None and not self._plan) + (bed is None):
            along = spare[0] if along is None and not self._plan else along
            bed = spare[-1] if bed is None else bed
        if along is None and not self._plan:
            raise source.which(sheet, "distance")
        if bed is None:
            advice = f"If the sea bed is positive, set {source.key}.columns.depth instead."
            raise InputError(f"{source.which(sheet, 'elevation')} {advice}")
        if along == bed:
            raise InputError(f"{source.key}.columns gives {sheet.label(bed)} two roles.")
        self._bed = bed
        self._z = sheet.numbers(bed)
        self._z_scale, self._z_note = source.metres(sheet, bed, self._role)
        if along is not None:
            scale, self._x_note = source.metres(sheet, along, "distance")
            self._x = sheet.numbers(along) * scale
            self._refuse_map_coordinate(along)

    def profile(self, name: str | None, positive: str | None) -> tuple[Floats, Floats, list[str]]:
        """One profile's increasing distance and its elevation in metres, with notes."""
        sheet, source = self._sheet, self._source
        rows = source.member(self.members, name, sheet)
        if self._plan:
            x, x_note = self._along_track(rows)
        else:
            x, x_note = self._x, self._x_note
        x, z, notes = in_order(x, self._z, rows, sheet, source, self._z_scale)
        down = self._is_depth(z, positive)
        z_note = ("depth" if down else "elevation") + self._z_note.removeprefix(self._role)
        chosen = [] if name is None else [f'profile "{name}" of {len(self.members):,}']
        described = "; ".join([*chosen, x_note, f"{z_note}, positive {'down' if down else 'up'}"])
        return x, -z if down else z, [*sheet.notes, described, *notes]

    def _is_depth(self, values: Floats, positive: str | None) -> bool:
        sheet, source, bed = self._sheet, self._source, self._bed
        if self._role in source.specs:
            return self._role == "depth"
        if isinstance(sheet, Variables):
            positive = positive or sheet.positive[bed]
        if positive in ("up", "down"):
            return positive == "down"
        remark = f"{words(sheet.names[bed])[0]} {sheet.units[bed].lower()}"
        if bed in named(sheet, _DOWN) or re.search(r"\b(?:below|down)\b", remark):
            if values.max() > -values.min():
                return True
        elif bed in named(sheet, _UP) or -values.min() >= 10 * values.max():
            return False
        name = f'"{sheet.names[bed]}"' if sheet.names[bed] else bed + 1
        raise InputError(
            f"{sheet.path.name}: {sheet.label(bed)} runs from {values.min():g} to "
            f"{values.max():g} m, which could be depth or elevation. Set "
            f"{source.key}.columns.elevation = {name} if the sea bed is negative, or "
            f"{source.key}.columns.depth = {name} if it is positive."
        )

    def _refuse_map_coordinate(self, along: int) -> None:
        """x beside a y that varies is a place on a map, and no distance along the profile."""
        sheet, source = self._sheet, self._source
        if "distance" in source.specs or words(sheet.names[along])[0] != "x":
            return
        for other in set(named(sheet, "y")) - {self._bed} - source.taken(sheet):
            y = sheet.numbers(other)
            if any(np.ptp(y[rows]) > 0 for rows in self.members.values() or [slice(None)]):
                raise InputError(
                    f"{sheet.path.name}: both x and y vary, so x may not be the distance along "
                    f'the profile. Set {source.key}.columns.distance = "x" if it is, or head the '
                    'columns "easting" and "northing", or "lon" and "lat".'
                )

    def _along_track(self, rows: Ints) -> tuple[Floats, str]:
        """Each point's distance from the first, for points placed on a map."""
        assert self._plan is not None
        sheet, (first, second, degrees) = self._sheet, self._plan
        east, north = sheet.numbers(first)[rows], sheet.numbers(second)[rows]
        origin = int(np.argmax(np.isfinite(east + north)))
        distance = np.empty(len(sheet))
        if degrees:
            from pyproj import Geod

            start = np.full(len(rows), east[origin]), np.full(len(rows), north[origin])
            distance[rows] = Geod(ellps="WGS84").inv(*start, east, north)[2]
        else:
            scale = self._source.metres(sheet, first, "distance")[0]
            distance[rows] = scale * np.hypot(east - east[origin], north - north[origin])
        labels = f"{sheet.label(first)} and {sheet.label(second)}"
        return distance, f"distance from the first point, by {labels}"


def _plan_columns(sheet: Sheet) -> tuple[int, int, bool] | None:
    """The columns that place points on a map, and whether they are in degrees."""
    for east, north in ((LONGITUDE, LATITUDE), ("east(?:ing)?", "north(?:ing)?")):
        first, second = named(sheet, east), named(sheet, north)
        if len(first) == len(second) == 1:
            return first[0], second[0], east == LONGITUDE
    return None
