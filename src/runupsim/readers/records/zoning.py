"""Settling a record's zone, from the scenario, its cells, its header or its titles."""

import re
from dataclasses import dataclass, field
from datetime import datetime, timedelta

import numpy as np

from ...core.errors import InputError
from ...core.units import shown
from ...numerics.arrays import Floats, Ints
from ..sheet import Sheet
from . import zones
from .dates import Dated

MEND = 'Set wave.time_zone, as "Asia/Tokyo" or "+09:00".'


@dataclass(frozen=True)
class Zoning:
    """Each row's offset from UTC. If the zone is not `known`, only their differences hold."""

    offsets: Floats
    label: str
    """The zone as it was written; "" if none was, and UTC is taken."""
    known: bool = True
    notes: list[str] = field(default_factory=list)


def settle_zone(
    sheet: Sheet, dated: Dated, said: str, key: str | None, members: list[Ints]
) -> Zoning:
    """`said` is what the header or the titles say, and `key` what the scenario does."""
    wall, labels = dated.seconds, [label for label in dated.zones if label]
    exact = bool(labels) and all(zones.fixed_offset(label) is not None for label in labels)
    if key is None or exact:
        own = _of_cells(dated, labels) if len(labels) > 1 else None
        own = own or _of_label(sheet, wall, "/".join(labels) or said, members)
        if (
            key
            and (own.offsets != _of_label(sheet, wall, key, members).offsets)[wall == wall].any()
        ):
            raise InputError(
                f"the times in {sheet.path.name} state their own offset, {labels[0]}, which is "
                "not that of wave.time_zone. Remove the key."
            )
        return own
    place = zones.place_of(key) if "/" in key else None
    if place and (said.upper() == "LST" or "standard" in said.lower()):
        first = datetime(1970, 1, 1, tzinfo=place) + timedelta(seconds=np.nanmin(wall))
        standard = (first.utcoffset() or timedelta()) - (first.dst() or timedelta())
        return Zoning(np.full(len(wall), standard.total_seconds()), f"standard time in {key}")
    given = _of_label(sheet, wall, key, members)
    if not place:  # an offset says nothing of a change of the clocks, but the file may
        own = settle_zone(sheet, dated, said, None, members)
        shifts = own.offsets - own.offsets[np.nanargmin(wall)]
        given = Zoning(given.offsets + shifts, key, notes=own.notes * bool(shifts.any()))
    if zones.fixed_offset(said) not in (None, given.offsets[0]):
        given.notes.append(
            f"warning: {sheet.path.name} says that it is in {said}, but wave.time_zone was taken"
        )
    return given


def _of_cells(dated: Dated, labels: list[str]) -> Zoning:
    """Rows that each name their zone. One that names none has that of the first that does."""
    names = [label for label in labels if zones.fixed_offset(label) is None]
    ways = list(zones.readings(names, np.nanmin(dated.seconds))) if names else [()]
    if not ways:
        raise InputError(f"the times are in several zones, {', '.join(labels[:5])}. Use offsets.")
    offsets = {label: zones.fixed_offset(label) for label in labels}
    offsets |= dict(zip(names, ways[0], strict=True))
    each = np.array([offsets[label or labels[0]] for label in dated.zones])
    return Zoning(each[dated.zone_of], " and ".join(labels[:3]), len(ways) == 1)


def _of_label(sheet: Sheet, wall: Floats, label: str, members: list[Ints]) -> Zoning:
    if (offset := zones.fixed_offset(label)) is not None:
        return Zoning(np.full(len(wall), offset), label)
    names = label.split("/")
    ways = zones.readings(names, np.nanmin(wall)) if re.fullmatch(r"[A-Za-z/]+", label) else {}
    if ways and len(names) == 1:
        offset = next(iter(ways))[0]
        return Zoning(np.full(len(wall), offset * (len(ways) == 1)), label, len(ways) == 1)
    if place := label and zones.place_of(next(iter(ways.values()), label)):
        offsets = zones.local_offsets(wall, place, members)
        if not np.isnan(offsets).any():
            return Zoning(offsets, label, len(ways) < 2)
        raise InputError(
            f"{sheet.where(int(np.argmax(np.isnan(offsets))))}: the clocks of {shown(label)} "
            "skipped this time. If the record keeps to standard time, give its offset in "
            'wave.time_zone, as "-08:00".'
        )
    shifts, notes = None if label == "LST" else zones.clock_change(wall, members), []
    if shifts is not None:
        notes.append(
            f"warning: {sheet.where(int(np.argmax(np.diff(shifts) != 0)) + 1)}: the time jumps by "
            f"an hour, which was taken as a change of daylight saving and undone. {MEND}"
        )
    elif label not in ("", "LST") and zones.spans_a_change(wall):
        notes.append(
            f"warning: {sheet.path.name} is in {label}, and runs over a date when some clocks "
            f"change. It was taken to have no such change. {MEND}"
        )
    known = not label and shifts is None
    return Zoning(np.zeros(len(wall)) if shifts is None else shifts, label, known, notes)
