"""Each point's distance along its profile: from a column, a spacing, or its place on a map."""

import re
from dataclasses import dataclass, field

import numpy as np

from ...core.errors import InputError
from ...core.units import convert
from ...numerics.arrays import Floats, Ints
from ..headers import words
from ..sheet import Reading, Sheet, is_imperial, named
from ..tables.cells import STATION, is_missing, to_number

DISTANCE = (
    r"(?!.*(?:along|long) ?shore)(?:.* )?(?:distance|dist|chainage|cross ?shore)(?: .*)?",
    r"x|xs|point x|x coord(?:inate)?|offset|range|position",
)
LONGITUDE = r"(?:lon|long|lng|longitude)(?: (?:dd|deg|degrees?|e|east))*"
LATITUDE = r"(?:lat|latitude)(?: (?:dd|deg|degrees?|n|north))*"
PLACES = {
    "lon": LONGITUDE,
    "lat": LATITUDE,
    "easting": r"(?:utm )?east(?:ing)?s?|utm ?[ex]|[ex] ?utm",
    "northing": r"(?:utm )?north(?:ing)?s?|utm ?[ny]|[ny] ?utm",
}


@dataclass(frozen=True)
class Distances:
    """Metres along a line, or with `north`, places on a map."""

    columns: tuple[int, ...]
    east: Floats
    note: str
    north: Floats | None = None
    degrees: bool = False
    warnings: list[str] = field(default_factory=list)

    def of(self, rows: Ints) -> tuple[Floats, bool]:
        """The distance of some rows, and whether they stray far from a straight line."""
        if self.north is None:
            return self.east[rows], False
        east, north = self.east[rows], self.north[rows]

        def from_point(origin: int) -> Floats:
            if not self.degrees:
                return np.asarray(np.hypot(east - east[origin], north - north[origin]))
            from pyproj import Geod

            start = np.full(len(rows), east[origin]), np.full(len(rows), north[origin])
            return np.asarray(Geod(ellps="WGS84").inv(*start, east, north)[2])

        near = from_point(int(np.argmax(np.isfinite(east + north))))
        far = from_point(int(np.argmax(np.nan_to_num(near))))
        if np.nanmax(far, initial=0) > 1.001 * np.nanmax(near, initial=0):  # the first is no end
            near = from_point(int(np.argmax(np.nan_to_num(far))))
        length = np.nanmax(near, initial=0)
        return near, bool(np.nanmax(near + far, initial=0) > 1.02 * length)


def find_distances(sheet: Sheet, source: Reading, bed: int | None, dx: float | None) -> Distances:
    """`bed` is the column of the bed, if its name has shown it."""
    if source.specs.keys() & PLACES.keys():
        if "distance" in source.specs or dx or not (pair := _pair(sheet, source)):
            raise InputError(
                f"{source.key}.columns needs one of: distance; lon and lat; easting and northing."
            )
        return _on_a_map(sheet, source, *pair)
    along = _stationing(sheet, source)
    along = source.pick(sheet, "distance", *DISTANCE) if along is None else along
    pair = _pair(sheet, source)
    spare = source.spare(sheet, along, bed)
    if dx:
        if along is not None or pair or len(spare) > (bed is None):
            raise InputError(f"{sheet.path.name} is no bare bed, so remove {source.key}.dx.")
        return Distances(
            (), np.arange(len(sheet), dtype=np.float64) * dx, f"a point every {dx:g} m"
        )
    if along is not None and (other := _varying_y(sheet, source, along, bed)) is not None:
        return _on_a_map(sheet, source, *(pair or _unnamed_pair(sheet, source, along, other)))
    if along is None and pair:
        return _on_a_map(sheet, source, *pair)
    three_bare = along is None and len(spare) == 3 and not any(sheet.names)
    if three_bare and not any((np.abs(sheet.numbers(i)) <= 10_000).any() for i in spare[:2]):
        return _on_a_map(sheet, source, spare[0], spare[1], False)
    if along is None:
        if len(spare) != 1 + (bed is None):
            bare = f" If it is a bare bed, set {source.key}.dx." * (len(spare) == (bed is None))
            if len(sheet) < 4 < len(spare):
                raise InputError(
                    f"{sheet.path.name} runs across its lines. Give each point a row of its own "
                    f"or, if it is a bare bed, set {source.key}.dx."
                )
            raise InputError(f"{source.which(sheet, 'distance')}{bare}")
        along = spare[0]
    scale, note = source.metres(sheet, along, "distance")
    stations = re.fullmatch(STATION, sheet.first_text(along))
    feet = stations and len(re.split("[.,]", stations[3])[0]) == 2
    if feet and bed is not None and not source.stated_unit(sheet, along, "distance", "m"):
        unit = source.stated_unit(
            sheet, bed, "depth" if "depth" in source.specs else "elevation", "m"
        )
        if is_imperial(unit):
            note = f"distance from {sheet.label(along)} in {unit}, as the bed is"
            return Distances((along,), convert(1, unit, "m") * _stations(sheet, along), note)
    reason = "stations of 100 units are usually in feet" if feet else ""
    values = _stations(sheet, along) if stations else sheet.numbers(along)
    doubts = source.unit_doubts(sheet, along, "distance", reason)
    return Distances((along,), values * scale, note, warnings=doubts)


def _stationing(sheet: Sheet, source: Reading) -> int | None:
    """The column of stations such as 7+50, unless they name the profiles of the file."""
    if "distance" in source.specs or named(sheet, DISTANCE[0]):
        return None
    for column in source.spare(sheet) + named(sheet, "sta|station(?:ing)?"):
        if re.fullmatch(STATION, sheet.first_text(column)):
            texts = sheet.texts(column)
            if 2 * sum(map(str.__ne__, texts, texts[1:])) >= len(texts) - 1:
                return column
    return None


def _stations(sheet: Sheet, column: int) -> Floats:
    values = np.empty(len(sheet))
    for row, text in enumerate(sheet.texts(column)):
        found = re.fullmatch(STATION, text)
        if not (found or is_missing(text)):
            raise InputError(f'{sheet.where(row)}: "{text[:60]}" is no station. Write it as 7+50.')
        values[row] = (
            to_number("".join(found.groups()).replace(",", "."), ".", False) if found else np.nan
        )
    return values


def _pair(sheet: Sheet, source: Reading) -> tuple[int, int, bool] | None:
    """The columns that place points on a map, and whether they are in degrees."""
    pairs = [("lon", "lat"), ("easting", "northing")]
    for roles in [pair for pair in pairs if source.specs.keys() & pair] or pairs:
        first, second = (
            source.several(sheet, role) or named(sheet, PLACES[role]) for role in roles
        )
        if len(first) == len(second) == 1:
            return first[0], second[0], roles[0] == "lon"
    return None


def _varying_y(sheet: Sheet, source: Reading, along: int, bed: int | None) -> int | None:
    """A y that varies makes x a place on a map, and no distance along the profile."""
    if "distance" in source.specs or not re.fullmatch(
        "x|point x|x coord.*", words(sheet.names[along])
    ):
        return None
    others = [i for i in named(sheet, "y|point y|y coord.*") if i in source.spare(sheet, bed)]
    if not others or (bed is None and len(source.spare(sheet, along)) == 1):
        return None
    # Lines side by side each keep their own y.
    moves = np.diff(sheet.numbers(others[0])) != 0
    ids = [sheet.texts(i) for i in range(len(sheet.names)) if _is_label(sheet, source, i)]
    for texts in ids:
        moves &= np.array(texts[1:]) == np.array(texts[:-1])
    return others[0] if moves.any() else None


def _is_label(sheet: Sheet, source: Reading, column: int) -> bool:
    named_so = named(sheet, "(?:profile|transect|line|site)(?: ?(?:id|name|no))?")
    return column in source.several(sheet, "id") or column in named_so


def _unnamed_pair(sheet: Sheet, source: Reading, x: int, y: int) -> tuple[int, int, bool]:
    """x and y as lengths, unless they could be degrees."""
    east, north = sheet.numbers(x), sheet.numbers(y)
    lengths = source.stated_unit(sheet, x, "easting", "m") or np.nanmax(np.abs(east)) > 360
    lengths = lengths or np.nanmax(np.abs(north), initial=0) > 90
    if not lengths:
        raise InputError(
            f"{sheet.path.name}: both x and y vary, and may be degrees or metres. Set "
            f'{source.key}.columns = {{ lon = "x", lat = "y" }} or {{ easting = "x", northing = '
            f'"y" }}, or {source.key}.columns.distance = "x" if x runs along the profile.'
        )
    return x, y, False


def _on_a_map(sheet: Sheet, source: Reading, first: int, second: int, degrees: bool) -> Distances:
    east, north = sheet.numbers(first), sheet.numbers(second)
    note = f"distance from an end, by {sheet.label(first)} and {sheet.label(second)}"
    if degrees:
        if (np.abs(north) > 90).any():
            row = int(np.argmax(np.abs(north) > 90))
            raise InputError(
                f"{sheet.where(row)}: {north[row]:g} is no latitude. Check the columns."
            )
        return Distances((first, second), east, note, north, True)
    across = source.metres(sheet, first, "easting")[0]
    stated = source.stated_unit(sheet, second, "northing", "m")
    up = source.metres(sheet, second, "northing")[0] if stated else across
    doubts = source.unit_doubts(sheet, first, "easting")
    return Distances((first, second), east * across, note, north * up, False, doubts)
