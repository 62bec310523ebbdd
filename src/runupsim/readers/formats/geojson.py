"""GeoJSON lines and points, as a row for each position."""

from pathlib import Path
from typing import Any

import numpy as np

from ...core.errors import InputError
from ...numerics.arrays import Floats
from ..projections import Frame, read_frame
from .lines import Lines, of_rows

_TRUE_TO_SCALE = 0.002


def read_geojson(path: Path, document: dict[str, Any]) -> Lines:
    try:
        features = [_feature(item) for item in document.get("features", [document])]
        named = ((document.get("crs") or {}).get("properties") or {}).get("name")
        kinds = {kind for kind, *_ in features}
        places = np.concatenate([positions for _, positions, *_ in features])
    except (AttributeError, KeyError, TypeError, ValueError, OverflowError):
        kinds = set()
    if len(kinds) != 1 or not np.isfinite(places[:, :2]).all():
        raise InputError(
            f"{path.name} is GeoJSON, but not of lines alone or of points alone, each with its "
            "coordinates. Export those as a layer of their own."
        )
    try:
        frame = read_frame(str(named)) if named else None
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None
    east, north, degrees = _on_the_ground(places, frame)
    unit = frame.vertical_unit if frame else ""
    remarks = [unit, "positive down" if frame and frame.positive == "down" else ""]
    height = f"z [{', '.join(filter(None, remarks))}]" if any(remarks) else "z"
    notes = []
    if frame and not degrees and frame.metres != 1 and not unit:
        notes.append(f"warning: {path.name} is placed in {frame.unit}; check the unit of its z")
    counts = [len(positions) for _, positions, *_ in features]
    columns: dict[str, Any] = {}
    roles = {}
    has_height = np.nan_to_num(places[:, 2]).any()
    if kinds == {"line"}:
        if not has_height:
            raise InputError(
                f"{path.name} holds GeoJSON lines with no elevations. Drape them on a grid, or "
                'give their ends to coast model "transect".'
            )
        columns["feature"] = np.repeat(_labels(features), counts)
        columns["distance [m]"] = _chainage(east, north, degrees, counts)
        roles = {"id": 0, "distance": 1, "elevation": 2}
    if has_height:
        columns[height] = places[:, 2]
    columns |= {"lon": east, "lat": north} if degrees else {"easting": east, "northing": north}
    for name in list({name: 0 for *_, properties in features for name in properties})[:200]:
        cells = np.array([properties.get(name) for *_, properties in features], dtype=object)
        if np.repeat(cells, counts).tolist() != places[:, 2].tolist():  # else it repeats the height
            columns.setdefault(name, np.repeat(cells, counts))
    rows = zip(*(cells.tolist() for cells in columns.values()), strict=True)
    return of_rows([list(columns), *rows], f"GeoJSON {min(kinds)}s", roles, notes)


def _feature(item: dict[str, Any]) -> tuple[str, Floats, Any, dict[str, Any]]:
    """Its kind, its positions with NaN for no height, its id and its plain properties."""
    geometry = item.get("geometry", item)
    kind, given = geometry["type"], geometry["coordinates"]
    if kind == "MultiLineString":
        given = [position for part in given for position in part]
    positions = np.array([[*p, np.nan][:3] for p in ([given] if kind == "Point" else given)], float)
    kinds = dict.fromkeys(("LineString", "MultiLineString"), "line")
    kinds |= dict.fromkeys(("Point", "MultiPoint"), "point")
    properties = (item.get("properties") or {}).items()
    plain = {name: value for name, value in properties if not isinstance(value, list | dict)}
    return kinds[kind], positions.reshape(len(positions) or -1, 3), item.get("id"), plain


def _labels(features: list[tuple[str, Floats, Any, dict[str, Any]]]) -> list[str]:
    """The features' own ids or names if those tell them apart, else their numbers."""
    choices = [[label for *_, label, _ in features]]
    for name in ("id", "name"):
        choices.append([{k.lower(): v for k, v in held.items()}.get(name) for *_, held in features])
    for labels in choices:
        if all(labels) and len(set(map(str, labels))) == len(labels):
            return list(map(str, labels))
    return [str(number + 1) for number in range(len(features))]


def _on_the_ground(places: Floats, frame: Frame | None) -> tuple[Floats, Floats, bool]:
    """Positions in metres, or in degrees, and which. A map's own are kept if true to scale."""
    east, north = places[:, 0], places[:, 1]
    if frame is None or frame.degrees:
        return east, north, bool(np.abs(east).max() <= 360 and np.abs(north).max() <= 90)
    if not frame.on_earth or frame.distortion(east[0], north[0]) < _TRUE_TO_SCALE:
        return east * frame.metres, north * frame.metres, False
    return *frame.to_degrees(east, north), True


def _chainage(east: Floats, north: Floats, degrees: bool, counts: list[int]) -> Floats:
    from pyproj import Geod

    if degrees:
        steps = Geod(ellps="WGS84").line_lengths(east, north)
    else:
        steps = np.hypot(np.diff(east), np.diff(north))
    lines = np.split(np.append(0.0, steps), np.cumsum(counts)[:-1])
    return np.concatenate([np.cumsum(np.append(0.0, line[1:]))[: len(line)] for line in lines])
