"""A record's clock: finding its times among the columns, and placing a moment on it."""

import re
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from ...core.errors import InputError
from ...core.models.parameters import Parameter
from ...core.units import factor, shown, to_si
from ...numerics.arrays import Floats
from ..sheet import Reading, Sheet, holds_values, named, words
from ..tables.cells import CLOCK, DATE, is_number
from .dates import DAY, Dated, from_parts, read_dates, written

_TIME = (
    r"t|(?:date ?)?time(?: ?stamp)?(?: (?:utc|gmt|lst|local))?|date|utc|gmt",
    r"(?:.* )?(?:time|timestamp|datetime|elapsed|epoch)(?: .*)?",
    r"s|secs?|seconds?|minutes|hours|days",
)
_PARTS = ("y{2,4}|yr|year", "mm|mo|mon|month", "dd|dy|day", "hh|hr|hour", "mm|mi|mn|min|minute")
_SECOND = "ss|s|sec|second"
_WAYS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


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
    columns: tuple[int, ...]
    note: str
    epoch: float | None = None
    zone: float | None = 0.0
    """The offset from UTC of the times as written; None if they are local."""

    def place(self, moment: float | Dated) -> float:
        if not isinstance(moment, Dated):
            return moment
        seconds = float(moment.seconds[0])
        if self.epoch is None:
            if moment.has_dates:
                raise InputError("the record has no dates. Give seconds on its own clock.")
            return seconds
        if moment.zone is not None and self.zone is None:
            raise InputError("the record is in local time. Give the time without a zone.")
        if not moment.has_dates:  # a time of day, on the record's first day
            seconds += (self.epoch + np.nanmin(self.time) + (self.zone or 0)) // DAY * DAY
        return float(seconds - self.epoch - ((self.zone or 0) if moment.zone is None else 0))

    def show(self, time: float) -> str:
        if self.epoch is None:
            return f"{time:,.10g} s"
        return f"{time:,.10g} s ({written(self.epoch + time + (self.zone or 0))})"


def read_clock(sheet: Sheet, source: Reading, order: str | None) -> Clock:
    """Find and read the times: numbers, dates as text, or a column for each part of a date."""
    given = source.given(sheet, "time")
    parts = _date_parts(sheet)
    if parts and (given is None or given in parts):
        seconds = from_parts([sheet.numbers(column) for column in parts], sheet.where)
        return _dated(sheet, Dated(seconds), parts)
    firsts = [sheet.first_text(column) for column in range(len(sheet.names))]
    stamps = [i for i, text in enumerate(firsts) if _is_stamp(text, sheet.names[i])]
    if stamps and (given is None or given in stamps):
        days = [i for i in stamps if not re.match(CLOCK, firsts[i]) and ":" not in firsts[i]]
        hours = [i for i in stamps if re.match(CLOCK, firsts[i])]
        if len(days) == len(hours) == 1 and given in (None, *days, *hours):
            pairs = zip(sheet.texts(days[0]), sheet.texts(hours[0]), strict=True)
            texts, used = [f"{d} {h}" if d and h else "" for d, h in pairs], [days[0], hours[0]]
        elif hours == stamps and (dates := set(named(sheet, "date|day")) - set(hours)):
            raise InputError(
                f"{sheet.where(0)}: {sheet.label(min(dates))} does not hold dates. Write them as "
                "2011-03-11."
            )
        elif given is not None or len(stamps) == 1:
            used = stamps if given is None else [given]
            texts = sheet.texts(used[0])
        else:
            raise source.which(sheet, "time", stamps)
        return _dated(sheet, read_dates(texts, order, sheet.where, source.key), used)
    column = source.pick(sheet, "time", *_TIME)
    if column is None:
        spare = source.spare(sheet)
        if not spare or (any(sheet.names) and len(spare) + ("level" in source.specs) > 2):
            raise source.which(sheet, "time")
        column = spare[0]
    return _numbered(sheet, source, column)


def _is_stamp(text: str, name: str) -> bool:
    if is_number(text):  # such as 20110311 or 201103110546
        digits = r"(?:19|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d"
        return bool(re.fullmatch(rf"{digits}(?:\d{{4}}|\d{{6}})", text)) or (
            "date" in name.lower() and bool(re.fullmatch(digits, text))
        )
    return bool(re.match(rf"(?:[A-Za-z]{{3,9}},? )?(?:{DATE})|{CLOCK}|\d{{8}}[T ]\d", text))


def _date_parts(sheet: Sheet) -> list[int]:
    """The columns of year, month, day, hour and, if present, minute and second."""
    if not any(sheet.names):
        lead = [sheet.first_text(column) for column in range(min(len(sheet.names) - 1, 6))]
        ndbc = r"(?:19|20)\d\d [01]?\d [0-3]?\d [0-2]?\d [0-5]?\d(?: [0-6]?\d)?"
        return list(range(len(lead))) if re.fullmatch(ndbc, " ".join(lead)) else []
    found: list[int] = []
    for pattern in (*_PARTS, _SECOND):
        fits = [i for i in named(sheet, pattern) if i not in found and holds_values(sheet, i)]
        if not fits:
            break
        found.append(fits[0])
    return found if len(found) >= 4 else []


def _dated(sheet: Sheet, dated: Dated, columns: list[int]) -> Clock:
    if np.isnan(dated.seconds).all():
        raise InputError(f"{sheet.path.name}: {sheet.label(columns[0])} holds no times.")
    labels = " and ".join(sheet.label(column) for column in columns)
    if len(columns) > 2:
        labels = f"columns {min(columns) + 1} to {max(columns) + 1}"
    if not dated.has_dates:
        return Clock(dated.seconds, tuple(columns), f"time of day from {labels}; zero is midnight")
    epoch = float(np.nanmin(dated.seconds))
    local = re.search(r"(?i)\b(?:lst|ldt|local)\b", " ".join(sheet.headers[i] for i in columns))
    zone = dated.zone if dated.zone is not None or local else 0.0
    note = (
        f"time from {labels}, {_WAYS[dated.order]}; the clock's zero is the first sample, "
        f"{written(epoch + (zone or 0))}"
    )
    return Clock(np.round(dated.seconds - epoch, 6), tuple(columns), note, epoch, zone)


def _numbered(sheet: Sheet, source: Reading, column: int) -> Clock:
    values, label = sheet.numbers(column), sheet.label(column)
    if np.isnan(values).all():
        raise InputError(f"{sheet.path.name}: {label} holds no times.")
    name, suffix = words(sheet.names[column])
    if sheet.units[column].upper() in ("UTC", "GMT"):
        unit = source.specs.get("time", ("", ""))[1] or suffix
    else:
        unit = source.stated_unit(sheet, column, "time", "s")
    if not unit and factor(first := name.partition(" ")[0], "s") and first != "d":
        unit = first
    low, high = np.nanmin(values), np.nanmax(values)
    # Spreadsheet serials, Julian days and years creep along far from zero.
    counts_days = low > 1900 and high - low < min(0.05 * len(values), 0.002 * low) and high < 3e6
    if not unit and (counts_days or low > 1e11 or re.search(r"date|julian|\bm?jd\b|day", name)):
        raise InputError(
            f"{sheet.path.name}: {label} runs from {low:.12g} to {high:.12g}, which may not be "
            "seconds. " + source.ask_unit(sheet, column, "time", "ms" if low > 1e11 else "days")
        )
    time = values * (factor(unit or "s", "s") or 1.0)
    note = f"time from {label} in {unit or 's (no unit is given)'}, on the file's own clock"
    if since := re.search(r"since\s+(\d{1,4}-\d.*)", sheet.units[column]):
        stamp = re.sub(r"^\d+", lambda year: year[0].zfill(4), since[1].strip())
        zero = read_dates([stamp], "ymd", lambda _: f"{sheet.path.name}, {label}", source.key)
        epoch = float(zero.seconds[0])
        return Clock(time, (column,), f"{note}, whose zero is {written(epoch)}", epoch)
    return Clock(time, (column,), note, 0.0 if 3e8 < np.nanmin(time) < 5e9 else None)
