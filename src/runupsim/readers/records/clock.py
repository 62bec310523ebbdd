"""A record's clock: its times in seconds, and placing a moment on it."""

import re
import warnings
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from typing import Any

import numpy as np

from ...core.errors import InputError
from ...core.models.parameters import Parameter
from ...core.units import shown, to_si
from ...numerics.arrays import Floats, Ints
from ..netcdf import Variables
from ..sheet import Sheet
from ..tables.cells import CLOCK, DATE
from . import zones
from .dates import DAY, Dated, read_dates, written
from .times import Counted
from .zoning import MEND, Zoning, settle_zone

_WAYS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_SINCE = re.compile(
    r"(?i)since\s+(\d{1,4}-\d\d?-\d\d?(?:[T ]+\d\d?(?::\d\d?(?::\d\d?(?:\.\d*)?)?)?)?)\s*(.*)"
)
_SECONDS = "seconds since 1970-01-01"


class Moment(Parameter[float | Dated]):
    """Seconds on a record's clock, or a date and time."""

    form = 'seconds, "90 min", or a date and time such as 2011-03-11T06:00:00'
    unit = "s"

    def parse(self, raw: Any) -> float | Dated:
        text = raw.isoformat() if hasattr(raw, "isoformat") else raw
        text = str(text) if isinstance(raw, np.datetime64) else text
        if isinstance(text, str) and re.match(rf"\s*(?:{DATE}|{CLOCK})", text):
            if re.match(r"\s*\d\d?[-/]\d", text):
                raise InputError(f"{shown(raw)} needs its year first, as 2011-03-11 05:46:24.")
            return read_dates([text.strip()], "dmy", lambda _: "as written", "wave")
        if isinstance(raw, date):
            raise InputError(f"{shown(raw)} is not {self.form}.")
        return to_si(raw, "s")


@dataclass(frozen=True)
class Clock:
    """Times in seconds. `epoch` is the clock's zero in seconds from 1970, if it has a date."""

    time: Floats
    notes: list[str]
    epoch: float | None = None
    zone: Zoning | None = None
    calendar: str = ""
    """A model's calendar, such as "noleap"; "" for the real one."""

    def place(self, moment: float | Dated) -> float:
        if not isinstance(moment, Dated):
            return moment
        seconds, label = float(moment.seconds[0]), moment.zones[0]
        if self.epoch is None or self.zone is None:
            if moment.has_dates:
                raise InputError("the record has no dates. Give seconds on its own clock.")
            return seconds - (zones.fixed_offset(label) or 0)
        wall = self.epoch + self.time + self.zone.offsets
        if not moment.has_dates:  # a time of day, on the record's first day
            seconds += np.nanmin(wall) // DAY * DAY
        elif self.calendar:
            stamp = datetime(1970, 1, 1) + timedelta(seconds=seconds)
            seconds = _in_calendar(str(stamp), self.calendar)
        if not label or (label == self.zone.label and zones.fixed_offset(label) is None):
            return float(
                seconds - self.epoch - self.zone.offsets[np.nanargmin(abs(wall - seconds))]
            )
        if not self.zone.known:
            raise InputError(
                f"the record is in local time ({self.zone.label or 'with daylight saving'}), which "
                f"does not fix its offset from UTC. {MEND} Or give this time without a zone."
            )
        if (offset := zones.fixed_offset(label)) is None:
            if len(ways := zones.readings([label], seconds)) != 1:
                raise InputError(f"{shown(label)} is not one known zone. Write it as +09:00.")
            offset = next(iter(ways))[0]
        return float(seconds - self.epoch - offset)

    def assumes_utc(self, moment: float | Dated | None) -> bool:
        """Whether placing a moment rests on taking a record with no zone as UTC."""
        zoned = isinstance(moment, Dated) and bool(moment.zones[0])
        return zoned and self.zone is not None and not self.zone.label

    def show(self, time: float) -> str:
        if self.epoch is None or self.zone is None:
            return f"{time:,.10g} s"
        wall = self.epoch + time + self.zone.offsets[np.nanargmin(np.abs(self.time - time))]
        if not self.calendar:
            return f"{time:,.10g} s ({written(wall)})"
        import cftime

        return f"{time:,.10g} s ({cftime.num2date(round(wall), _SECONDS, self.calendar)})"


def read_clock(
    sheet: Sheet,
    times: Dated | Counted,
    columns: list[int],
    members: list[Ints],
    key: str | None,
    usual: str,
) -> Clock:
    """`key` is the scenario's time zone, and `usual` that of the file's format, if any."""
    labels = " and ".join(sheet.label(column) for column in columns)
    if len(columns) > 2:
        labels = f"columns {min(columns) + 1} to {max(columns) + 1}"
    header = " ".join(f"{sheet.names[i]} ({sheet.units[i]})" for i in columns)
    counted = isinstance(times, Counted)
    since = _SINCE.search(header.removesuffix(")")) if counted else None
    if isinstance(times, Counted):
        note = f"time from {labels} in {times.unit or 's (no unit is given)'}, on its own clock"
    elif not times.has_dates:
        offsets = np.array([zones.fixed_offset(label) or 0 for label in times.zones])
        times = replace(times, seconds=times.seconds - offsets[times.zone_of])
        note = f"time of day from {labels}; zero is midnight"
    if not since and (isinstance(times, Counted) or not times.has_dates):
        if key:
            raise InputError(f"{sheet.path.name} has no dates, so remove wave.time_zone.")
        unix = counted and 3e8 < np.nanmin(times.seconds) < 5e9
        utc = Zoning(np.zeros(len(sheet)), "UTC")
        return Clock(times.seconds, [note], 0.0, utc) if unix else Clock(times.seconds, [note])
    said = zones.zone_in_header(since[2] if since else header)
    said = said or zones.zone_in_titles(sheet.preamble + sheet.footnotes) or usual
    if isinstance(times, Counted):
        assert since
        return _since(sheet, times, columns[0], since, said, key, note)
    zone = settle_zone(sheet, times, said, key, members)
    utc_seconds = times.seconds - zone.offsets
    epoch = float(np.nanmin(utc_seconds))
    note = (
        f"time from {labels}, {_WAYS[times.order]}, in {zone.label or 'no stated zone'}; the "
        f"clock's zero is the first sample, {written(times.seconds[np.nanargmin(utc_seconds)])}"
    )
    return Clock(np.round(utc_seconds - epoch, 6), [note, *zone.notes], epoch, zone)


def _since(
    sheet: Sheet,
    times: Counted,
    column: int,
    since: re.Match[str],
    said: str,
    key: str | None,
    note: str,
) -> Clock:
    """A count from a date, in CF's way. Its zone is UTC unless it says otherwise."""
    calendar = (
        sheet.calendars.get(column, "standard") if isinstance(sheet, Variables) else "standard"
    )
    try:
        zero = _in_calendar(since[1], calendar)
    except InputError as error:
        raise InputError(f"{sheet.path.name}, {sheet.label(column)}: {error}") from None
    tail = since[2].strip()
    exact = next((t for t in (tail, f"+{tail}") if tail and zones.fixed_offset(t) is not None), "")
    first = Dated(np.array([zero + np.nanmin(times.seconds)]), zones=(exact,))
    zone = settle_zone(sheet, first, said or tail or "UTC", key, [])
    # A time given with no zone is on the clock that the file or the scenario names, else in UTC.
    wall = np.full(len(sheet), 0.0 if exact and not key else zone.offsets[0])
    real = calendar in ("standard", "gregorian", "proleptic_gregorian", "julian")
    note += f", whose zero is {since[1]} {zone.label}" + f" in the calendar {calendar}" * (not real)
    epoch = zero - float(zone.offsets[0])
    return Clock(times.seconds, [note], epoch, replace(zone, offsets=wall), calendar * (not real))


def _in_calendar(stamp: str, calendar: str) -> float:
    """A date's seconds from 1970 in a CF calendar."""
    import cftime

    numbers = [float(part) for part in re.findall(r"[\d.]+", stamp)]
    try:
        with warnings.catch_warnings(action="ignore"):
            year, month, day, hour, minute, second = map(int, [*numbers, 0, 0, 0][:6])
            moment = cftime.datetime(year, month, day, hour, minute, second, calendar=calendar)
            if calendar == "julian":
                moment, calendar = moment.change_calendar("standard"), "standard"
            return float(cftime.date2num(moment, _SECONDS, calendar)) + numbers[-1] % 1
    except ValueError as error:
        raise InputError(f"{shown(stamp)} is no date in its calendar: {error}.") from None
