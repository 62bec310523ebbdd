"""Time zones: what a file says of its own, and each row's offset from UTC."""

import re
from collections.abc import Collection, Iterable
from datetime import UTC, datetime
from functools import lru_cache
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

import numpy as np

from ...core.errors import InputError, suggest
from ...core.models.parameters import Parameter
from ...core.units import shown
from ...numerics.arrays import Floats, Ints

HOUR = 3600.0

_OFFSET = re.compile(r"(?i)(?:Z|UTC?|GMT|ZULU)?\s*(?:([+-])\s*(\d\d?)(?::?(\d\d)|(\.\d+))?\s*h?)?")
_SHIFTED = r"(?i:(?:UTC|GMT)\s*[+-]\s*\d\d?(?::?\d\d|\.\d+)?)|(?<![\w:])[+-]\d\d:?\d\d\b"
_PLACE = r"(?:Africa|America|Asia|Atlantic|Australia|Europe|Indian|Pacific|US|Canada|Etc)/[\w/+-]+"
_LOCAL = r"(?i)\b(?:local|(?:standard|daylight|summer|pacific|eastern|central|mountain) time)\b"
_ABOUT_TIME = re.compile(r"(?i)(?<![a-z])(?:time.?zone|tz|times?|dates?|zeitzone)(?![a-z])")
_ZONE_LINE = re.compile(
    r"(?i)(?:time.?zone|\btz|zeitzone|utc.?offset)(?: hours)?\W*?[\s:=,;]+(\S.*?)\W*$"
)
_ALIASES = {
    "MEZ": "CET",
    "MESZ": "CEST",
    "Japan Standard Time": "JST",
    "Korea Standard Time": "KST",
    "India Standard Time": "+05:30",
    "Hawaii Standard Time": "HST",
    "Alaska Standard Time": "AKST",
    "Pacific Standard Time": "-08:00",
    "Pacific Daylight Time": "-07:00",
    "New Zealand Standard Time": "NZST",
    "New Zealand Daylight Time": "NZDT",
    "Central European Time": "CET",
    "Greenwich Mean Time": "GMT",
}
_WORDS_TOO = ("CAT", "EAT", "EST", "MET", "WEST", "WET", "SST", "ART", "ACT", "LST")
"""Abbreviations of zones that a title is as likely to use for something else."""
# A place for each rule of daylight saving that a coast is likely to follow.
_RULES = (
    "America/New_York",
    "Europe/London",
    "Europe/Paris",
    "Europe/Athens",
    "Australia/Sydney",
    "Pacific/Auckland",
    "America/Santiago",
)


class TimeZone(Parameter[str]):
    form = 'a place as "Asia/Tokyo", an offset as "+09:00", or a name as "JST"'

    def parse(self, raw: Any) -> str:
        text = f"{raw:+}" if type(raw) in (int, float) else str(raw).strip()
        if fixed_offset(text) is not None:
            return text
        meanings = readings([text], None)
        if len(meanings) > 1:
            places = " or ".join(f'"{place}"' for place in meanings.values())
            raise InputError(f"{shown(text)} names several zones. Write {places}, or an offset.")
        if not (meanings or place_of(text)):
            advice = suggest(text, _places().values()).partition("Choose")[0]
            raise InputError(f"{shown(raw)} is not {self.form}. {advice}".strip())
        return text


def fixed_offset(label: str) -> float | None:
    """The seconds east of UTC that "Z", "+09:00" or "UTC-8" mean."""
    found = _OFFSET.fullmatch(label) if label else None
    if found is None or not found[1]:
        return found and 0.0
    hours = float(found[2] + (found[4] or "")) + int(found[3] or 0) / 60
    return float(f"{found[1]}1") * HOUR * hours if hours < 15 else None


def place_of(label: str) -> ZoneInfo | None:
    name = _places().get(label.lower())
    return ZoneInfo(name) if name else None


def readings(names: Collection[str], when: float | None) -> dict[tuple[float, ...], str]:
    """Each way to read abbreviations that one place uses: their offsets, and such a place."""
    year = datetime.now(UTC).year if when is None else 1970 + int(when // (365.25 * 24 * HOUR))
    found: dict[tuple[float, ...], str] = {}
    for place, offsets in _abbreviations(min(max(year, 1970), 2200)).items():
        if all(name.upper() in offsets for name in names):
            found.setdefault(tuple(offsets[name.upper()] for name in names), place)
    return found


def zone_in_header(header: str) -> str:
    """The zone that the header of a time names, as written; "" if it names none."""
    header = _plainly(header)
    if found := re.search(f"{_SHIFTED}|{_PLACE}", header):
        return found[0]
    header = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", header)
    tokens = re.findall(r"\b[A-Za-z]{3,5}\b|\bUT\b", header.replace("_", " "))
    tokens = [t for t in tokens if t.lower() not in ("time", "date", "hhmm", "start", "hour")]
    bracketed = re.findall(r"[(\[/ ]([A-Z]{2,3}[TZ])(?=[)\]/])", header)
    known = [t.upper() for t in tokens if t in bracketed or _is_zone(t)]
    if "GMT" in known or "UTC" in known:
        known = ([name for name in known if name not in ("GMT", "UTC")] and known) or ["UTC"]
    found = re.search(_LOCAL, header.replace("_", " "))
    return "/".join(dict.fromkeys(known)) or (found[0] if found else "")


def zone_in_titles(lines: Iterable[str]) -> str:
    """The zone of the times, from a line such as "Time_zone,AST" or "All times are JST"."""
    lines = [_plainly(line[:300]) for line in lines]
    for line in lines:
        if found := _ZONE_LINE.search(line):
            value = signed(found[1].strip("\"' "))
            return value if fixed_offset(value) is not None else zone_in_header(value) or value
    # A line with a time of its own tells of a download or an event, not of the table.
    lines = [line for line in lines if not re.search(r"(?<![+\-\d])\d\d?:\d\d", line)]
    for line in filter(_ABOUT_TIME.search, lines):
        no_short_words = re.sub(r"\b(?![Tt]ime)[A-Z]?[a-z]{3,4}\b(?<!utc)", "", line)
        if zone := zone_in_header(no_short_words):
            return zone
    for line in lines:
        for mark in re.findall(r"(?:UTC|GMT) ?[+-] ?[\d:.]*\d|\b[A-Z]{2,3}T\b|\bUTC\b", line):
            if mark not in _WORDS_TOO and (fixed_offset(mark) is not None or _is_zone(mark)):
                return str(mark)
    return ""


def signed(label: str) -> str:
    """A zone, with a sign before it if it is a bare number of hours."""
    return f"+{label}" if label[:1].isdecimal() and fixed_offset(f"+{label}") is not None else label


def _plainly(text: str) -> str:
    for name, zone in _ALIASES.items():
        text = re.sub(rf"(?i)\b{name}\b", f"time {zone}" if " " in name else zone, text)
    return text


def local_offsets(wall: Floats, place: ZoneInfo, members: list[Ints]) -> Floats:
    """The offset at each time on a place's clocks; NaN in an hour that they skipped.

    In the hour that they repeat, a time is of the second pass once its member's rows step back.
    """
    import pandas as pd

    stamps = pd.DatetimeIndex(np.nan_to_num(wall).astype("datetime64[s]"))

    def offsets(first_pass: bool) -> Floats:
        summer = np.full(len(wall), first_pass)
        placed = stamps.tz_localize(place, ambiguous=summer, nonexistent="NaT")
        return np.array((stamps - placed.tz_convert(None)).total_seconds())

    early, late = offsets(True), offsets(False)
    for rows in members:
        forward = not wall[rows[0]] > wall[rows[-1]]
        twice = rows[early[rows] > late[rows]]
        passed = wall[twice] if forward else -wall[twice]
        again = np.zeros(len(twice), dtype=bool)
        again[1:] = passed[1:] <= np.maximum.accumulate(passed)[:-1]
        second = twice[again == forward]
        early[second] = late[second]
    return early


def clock_change(wall: Floats, members: list[Ints]) -> Floats | None:
    """The offsets, less the first, if the times jump by an hour just where some clocks change."""

    def odd_steps(time: Floats) -> Floats:
        steps = [np.abs(np.diff(time[rows][~np.isnan(time[rows])])) for rows in members]
        back = [np.diff(time[rows][~np.isnan(time[rows])]) for rows in members]
        usual = np.median(np.concatenate(steps))
        signed = np.concatenate([each * np.sign(each.sum()) for each in back])
        return np.asarray(np.abs(signed - usual)[np.abs(signed - usual) > 0.5 * usual])

    if not members or (~np.isnan(wall)).sum() < 3 * len(members):
        return None
    odd = odd_steps(wall)
    if not (np.abs(odd - HOUR) < 1).any():
        return None
    for rule in _RULES:
        offsets = local_offsets(wall, ZoneInfo(rule), members)
        if not np.isnan(offsets).any() and len(odd_steps(wall - offsets)) < len(odd):
            return np.asarray(offsets - offsets[np.nanargmin(wall)])
    return None


def spans_a_change(wall: Floats) -> bool:
    """Whether clocks that follow any of the usual rules change during these times."""
    days = np.arange(np.nanmin(wall), np.nanmax(wall), 24 * HOUR)[:400]
    times = np.append(days, np.nanmax(wall))
    found = (local_offsets(times, ZoneInfo(rule), []) for rule in _RULES)
    return any(len(np.unique(offsets)) > 1 for offsets in found)


def _is_zone(token: str) -> bool:
    # Looking through the world's zones takes a moment, so plain words are turned away first.
    if token.upper() in ("UTC", "GMT", "UT", "LST", "LDT"):
        return True
    return bool(re.fullmatch(r"(?i)\w+t|msk|wi\w+", token) and readings([token], None))


@lru_cache(maxsize=1)
def _places() -> dict[str, str]:
    return {name.lower(): name for name in sorted(available_timezones())}


@lru_cache(maxsize=4)
def _abbreviations(year: int) -> dict[str, dict[str, float]]:
    found = {}
    for name in sorted(_places().values(), key=lambda name: name.count("/") != 1):
        moments = [datetime(year, month, 15, tzinfo=ZoneInfo(name)) for month in (1, 7)]
        found[name] = {
            str(m.tzname()).upper(): offset.total_seconds()
            for m in moments
            if (offset := m.utcoffset()) is not None
        }
    return found
