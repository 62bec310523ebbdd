"""Dates and times of day as text, read into seconds from 1970."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np

from ...core.errors import InputError
from ...core.units import shown
from ...numerics.arrays import Floats, Ints
from ..tables.cells import is_missing

ORDERS = ("dmy", "mdy", "ymd")
DAY = 86400.0

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_START_OF_CLOCK = re.compile(r"\d\d?:\d|(?<=\d{8})T\d|(?<=-\d\d)T\d\d$")
_CLOCK = re.compile(
    r"(?i)T?(\d\d?)(?::?(\d\d?)(?::?(\d\d?(?:[.,]\d+)?))?)?\s*(?:([ap])\.?m\.?)?"
    r"\s*\(?((?:[a-z]+/[\w/]+|z|[a-z]{2,5})?\s*(?:[+-]\d\d?:?(?:\d\d)?)?)\)?"
)
_COMPACT = re.compile(r"(\d{8})[ _]?(\d\d|\d{4}|\d{6})")
_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d(?:\.\d{1,6})?)?Z?")
_UNIX = date(1970, 1, 1).toordinal()


@dataclass(frozen=True)
class Dated:
    """Seconds from 1970 as written, NaN where missing; from midnight if there are no dates."""

    seconds: Floats
    order: str = "ymd"
    zones: tuple[str, ...] = ("",)
    """The zones that the rows name, with "" for none."""
    zone_of: Ints = field(default_factory=lambda: np.zeros(1, dtype=np.int64))
    has_dates: bool = True


def read_dates(texts: list[str], order: str | None, where: Callable[[int], str], key: str) -> Dated:
    """Read a column. Without `order`, the dates themselves must show which number is the day."""
    if iso := _read_iso(texts):
        return iso
    days: dict[str, int] = {}
    clocks: dict[str, tuple[float, str]] = {"": (0.0, "")}
    index, seconds = np.zeros(len(texts), dtype=np.int64), np.full(len(texts), np.nan)
    zones = [""] * len(texts)
    for row, text in enumerate(texts):
        if is_missing(text):
            continue
        day, clock = _split(text)
        if clock not in clocks:
            try:
                clocks[clock] = _clock(clock)
            except ValueError:
                raise _unreadable(where(row), text) from None
        index[row], (seconds[row], zones[row]) = days.setdefault(day, len(days)), clocks[clock]
    known = ~np.isnan(seconds)
    if set(days) <= {""}:
        seconds[known] = np.unwrap(seconds[known], period=DAY)
        return with_zones(Dated(seconds, has_dates=False), zones)
    orders = [order] if order else ["dmy"] if "." in next(iter(days)) else ["dmy", "mdy"]
    if not order and re.fullmatch(r"\d\d-\d\d-\d\d", next(iter(days))):
        orders.append("ymd")
    readings = {way: np.array([_day(day, way) for day in days]) for way in orders}
    valid = {way: found for way, found in readings.items() if not np.isnan(found).any()}
    if not valid:
        best = min(readings.values(), key=lambda found: int(np.isnan(found).sum()))
        row = int(np.argmax(known & np.isnan(best)[index]))
        raise _unreadable(where(row), texts[row], f" or set {key}.date_order")
    # Days taken for months leap by a month at midnight.
    ways = sorted(valid, key=lambda way: float(np.ptp(valid[way])))
    chosen = valid[ways[0]]
    for way in ways[1:]:
        if (valid[way] != chosen).any() and np.ptp(valid[way]) <= 10 * np.ptp(chosen):
            row = int(np.argmax(known))
            raise InputError(
                f"{where(row)}: {shown(texts[row])} does not show which is the day and which the "
                f'month. Set {key}.date_order = "dmy" or "mdy".'
            )
    year_first = re.match(r"\d{4}", next(iter(days)))
    return with_zones(Dated(seconds + DAY * chosen[index], "ymd" if year_first else ways[0]), zones)


def with_zones(dated: Dated, zones: list[str]) -> Dated:
    """The dates, with the zone that each row names."""
    seen: dict[str, int] = {}
    index = np.array([seen.setdefault(zone, len(seen)) for zone in zones])
    return replace(dated, zones=tuple(seen), zone_of=index)


def from_parts(parts: list[Floats], where: Callable[[int], str]) -> Floats:
    """Seconds from 1970, from year, month, day and as many of hour, minute and second as given."""
    year, month, day, *clock = parts
    known = ~np.isnan(np.sum(parts, axis=0))
    year = np.where(year < 100, year + np.where(year < 69, 2000, 1900), year)
    bad = (year < 1000) | (year > 9999) | (month < 1) | (month > 12) | (day < 1)
    months = np.where(known & ~bad, (year - 1970) * 12 + month - 1, 0).astype("datetime64[M]")
    following = months + np.timedelta64(1, "M")
    first, after = (m.astype("datetime64[D]").astype(np.float64) for m in (months, following))
    bad |= day > after - first
    seconds = (first + day - 1) * DAY
    for values, size, most in zip(clock, (3600, 60, 1), (24, 59.999, 61), strict=False):
        bad |= (values < 0) | (values > most)
        seconds += values * size
    if (bad & known).any():
        row = int(np.argmax(bad & known))
        raise _unreadable(where(row), " ".join(f"{part[row]:g}" for part in parts))
    return np.where(known, seconds, np.nan)


def written(seconds: float) -> str:
    return str(np.datetime64(round(min(max(seconds, -1e15), 1e15)), "s")).replace("T", " ")


def _read_iso(texts: list[str]) -> Dated | None:
    """The quick way, for a column that is ISO 8601 throughout, in UTC or with no zone."""
    if not all(map(_ISO.fullmatch, texts)):
        return None
    try:
        stamps = np.array([text.rstrip("Z") for text in texts], dtype="datetime64[us]")
    except ValueError:
        return None
    return Dated(stamps.astype(np.int64) / 1e6, zones=("Z" * texts[0].endswith("Z"),))


def _unreadable(where: str, text: str, other: str = "") -> InputError:
    return InputError(
        f"{where}: {shown(text)} is not a date and time. Write it as 2011-03-11 05:46:24{other}."
    )


def _split(text: str) -> tuple[str, str]:
    if found := _START_OF_CLOCK.search(text):
        return text[: found.start()].rstrip(" T_,"), text[found.start() :]
    if found := _COMPACT.fullmatch(text):
        return found[1], found[2]
    return text, ""


def _clock(text: str) -> tuple[float, str]:
    """Seconds from midnight, and the zone as it is written."""
    found = _CLOCK.fullmatch(text)
    if found is None:
        raise ValueError(text)
    hour, minute, second = (float((part or "0").replace(",", ".")) for part in found.group(1, 2, 3))
    if hour > (12 if found[4] else 24) or minute > 59 or second >= 61:
        raise ValueError(text)
    if found[4]:
        hour = hour % 12 + 12 * (found[4].lower() == "p")
    zone = re.sub(r"^\w+\s*(?=[+-])", "", found[5].strip())
    return 3600 * hour + 60 * minute + second, "" if zone in ("hrs", "Uhr") else zone


def _day(text: str, order: str) -> float:
    """Days from 1970; NaN if the text is no date in this order."""
    parts = re.findall(r"\d+|[a-z]+", re.sub(r"(?<=\d)(?:st|nd|rd|th)\b", "", text.lower()))
    if len(parts) == 1 and len(text) == 8:
        parts = [text[:4], text[4:6], text[6:]]
    if len(parts) == 4 and parts[0][:3] in ("mon", "tue", "wed", "thu", "fri", "sat", "sun"):
        del parts[0]
    if len(parts) != 3:
        return np.nan
    if len(parts[0]) == 4 and parts[0].isdecimal():
        order = "ymd"
    elif parts[0].isalpha() or parts[1].isalpha():
        order = "mdy" if parts[0].isalpha() else "dmy"
    year, month, day = (parts[order.index(letter)] for letter in "ymd")
    try:
        number = int(month) if month.isdecimal() else _MONTHS.index(month[:3]) + 1
        century = 0 if len(year) > 2 else 2000 if int(year) < 69 else 1900
        return date(int(year) + century, number, int(day)).toordinal() - _UNIX
    except (ValueError, OverflowError):
        return np.nan
