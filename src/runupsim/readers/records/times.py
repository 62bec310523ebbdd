"""Finding a record's times among its columns: dates, their parts, or a count."""

import re
from dataclasses import dataclass

import numpy as np

from ...core.errors import InputError
from ...core.units import factor
from ...numerics.arrays import Floats
from ..headers import unit_in_name, words
from ..sheet import Reading, Sheet, holds_values, named
from ..tables.cells import CLOCK, DATE, is_missing, is_number
from .dates import DAY, Dated, from_parts, read_dates, with_zones
from .zones import signed, zone_in_header

_TIME = (
    r"t|(?:date ?)?time(?: ?stamp)?(?: (?:utc|gmt|lst|local))?|date|utc|gmt",
    r"(?:.* )?(?:time|timestamp|datetime|elapsed|epoch)(?: .*)?",
    r"s|secs?|seconds?|minutes|hours|days",
)
_YEAR, _DAY_OF_YEAR = "y{1,4}|yr|year", "doy|yday|jday|ddd|day of year|julian day"
_DAY = (_YEAR, "mm?|mo|mon|month", "dd?|dy|day")
_HOUR = ("hh?|hr|hour", "mm|mi|mn|min|minute", "ss|s|sec|second")
_PACKED = "hhmm(?:ss)?|hrmn|time"


@dataclass(frozen=True)
class Counted:
    """Times that are a plain count, in seconds."""

    seconds: Floats
    unit: str


def read_times(
    sheet: Sheet, source: Reading, order: str | None
) -> tuple[Dated | Counted, list[int]]:
    """The times, and the columns that they come from."""
    given = source.several(sheet, "time")
    firsts = [sheet.first_text(column) for column in range(len(sheet.names))]
    columns = given if len(given) > 1 else _date_parts(sheet, source, firsts)
    if given and given[0] not in columns:
        columns = []
    columns = columns or _stamps(sheet, source, firsts, given[0] if given else None)
    if columns:
        dated = _joined(sheet, source, columns, firsts, order)
        if np.isnan(dated.seconds).all():
            raise InputError(f"{sheet.path.name}: {sheet.label(columns[0])} holds no times.")
        for column in named(sheet, "time ?zone|tz(?: cd)?|zone|utc offset")[:1]:
            dated = (
                dated
                if any(dated.zones)
                else with_zones(dated, list(map(signed, sheet.texts(column))))
            )
        return dated, columns
    column_found = source.pick(sheet, "time", *_TIME)
    if column_found is None:
        spare = source.spare(sheet)
        if not spare or (any(sheet.names) and len(spare) + ("level" in source.specs) > 2):
            raise source.which(sheet, "time")
        column_found = spare[0]
    return _counted(sheet, source, column_found), [column_found]


def _is_stamp(text: str, name: str) -> bool:
    if is_number(text):  # such as 20110311 or 201103110546
        digits = r"(?:19|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d"
        return bool(re.fullmatch(rf"{digits}(?:\d{{4}}|\d{{6}})", text)) or (
            bool(re.search("date|ymd|mmdd", name.lower()))
            and bool(re.fullmatch(rf"{digits}(?:[0-2]\d)?", text))
        )
    return bool(re.match(rf"(?:[A-Za-z]{{3,9}},? )?(?:{DATE})|{CLOCK}|\d{{8}}[T _]\d", text))


def _stamps(sheet: Sheet, source: Reading, firsts: list[str], given: int | None) -> list[int]:
    """The column of dates as text, with those of the time of day if it has none itself."""
    stamps = [i for i, text in enumerate(firsts) if _is_stamp(text, sheet.names[i])]
    if not stamps or given not in (None, *stamps):
        return []
    days = [i for i in stamps if not re.match(CLOCK, firsts[i]) and ":" not in firsts[i]]
    hours = [i for i in stamps if re.match(CLOCK, firsts[i])]
    if len(days) == len(hours) == 1 and given in (None, *days, *hours):
        halves = [i for i, text in enumerate(firsts) if text.upper() in ("AM", "PM")]
        return days + hours + halves[:1]
    if hours == stamps and (dates := set(named(sheet, "date|day")) - set(hours)):
        raise InputError(
            f"{sheet.where(0)}: {sheet.label(min(dates))} does not hold dates. Write them as "
            "2011-03-11."
        )
    if given is None and len(stamps) > 1:
        chosen = [i for i in stamps if i in named(sheet, _TIME[0]) and i not in days + hours]
        if len(chosen) != 1:
            raise source.which(sheet, "time", stamps)
        return chosen
    column = stamps[0] if given is None else given
    if column in days and len(set(texts := sheet.texts(column))) < len(texts):
        return [column, *_hour_parts(sheet, source, firsts, [column])]
    after = firsts[column + 1 : column + 3]
    return [column, column + 1] if after[:1] in (["AM"], ["PM"]) else [column]


def _named_in_turn(sheet: Sheet, patterns: tuple[str, ...], used: list[int | None]) -> list[int]:
    """A column for each pattern, as far as there are any."""
    found: list[int] = []
    for pattern in patterns:
        fits = [
            i
            for i in named(sheet, rf"(?:{pattern})(?: (?:utc|gmt|\w\w+t))?")
            if i not in used + found
        ]
        fits = [i for i in fits if holds_values(sheet, i)]
        # A lone "h" is the hour only where it follows the day.
        last = (used + found)[-1] if used + found else None
        fits = [
            i
            for i in fits
            if len(words(sheet.names[i])) > 1 or last in (None, i - 1) or pattern == _HOUR[2]
        ]
        if not fits:
            break
        found.append(fits[0])
    return found


def _hour_parts(sheet: Sheet, source: Reading, firsts: list[str], day: list[int]) -> list[int]:
    used = [source.given(sheet, "level"), *day]
    texts = [i for i, text in enumerate(firsts) if re.match(CLOCK, text)]
    found = texts[:1] or _named_in_turn(sheet, _HOUR, used)
    return found or _named_in_turn(sheet, (_PACKED,), used)


def _date_parts(sheet: Sheet, source: Reading, firsts: list[str]) -> list[int]:
    """The columns of year, month and day, or of year and day of the year, then the time's."""
    if not any(sheet.names):
        return _unnamed_parts(sheet, source, firsts)
    day = _named_in_turn(sheet, _DAY, [])
    if len(day) < 3 and len(day := _named_in_turn(sheet, (_YEAR, _DAY_OF_YEAR), [])) < 2:
        in_english = any(named(sheet, pattern) for pattern in _TIME)
        return [] if in_english else _unnamed_parts(sheet, source, firsts)
    hour = _hour_parts(sheet, source, firsts, day)
    return day + hour if hour else []


def _unnamed_parts(sheet: Sheet, source: Reading, firsts: list[str]) -> list[int]:
    """A run of whole numbers that could be a date and a time, after at most two other columns."""
    level = source.given(sheet, "level")

    def within(column: int, low: float, high: float) -> bool:
        if column >= len(firsts) - 1 or column == level or not is_number(firsts[column]):
            return False
        values = sheet.numbers(column)
        broken = (values % 1 > 0) & (high != 61 or not firsts[column].isdecimal())
        return not (broken | (values < low) | (values > high)).any()

    year_first, year_last = [(1800, 2200), (1, 12), (1, 31)], [(1, 31), (1, 31), (1800, 2200)]
    for start in range(3):
        for limits in (year_first, year_last):
            if all(within(start + i, *pair) for i, pair in enumerate(limits)):
                end = start + 3
                if re.match(CLOCK, "".join(firsts[end : end + 1])):
                    return list(range(start, end + 1))
                for most in (24, 59, 61):
                    if not within(end, 0, most):
                        break
                    end += 1
                if end > start + 3:
                    return list(range(start, end))
    return []


def _joined(
    sheet: Sheet, source: Reading, columns: list[int], firsts: list[str], order: str | None
) -> Dated:
    """Dates from one column, or from those of the day followed by those of the time."""
    if _is_stamp(firsts[columns[0]], sheet.names[columns[0]] if len(columns) == 1 else "date"):
        count = 1
    else:
        count = 2 if columns[1] in named(sheet, _DAY_OF_YEAR) or len(columns) == 2 else 3
    day, hour = columns[:count], columns[count:]
    as_text = bool(hour) and not is_number(firsts[hour[0]])
    in_order = count == 2 or len(firsts[day[-1]].partition(".")[0]) != 4
    if count > 1 and in_order and all(is_number(firsts[i]) for i in day):
        parts = [sheet.numbers(column) for column in day]
        if count == 2:
            parts[1:] = [np.ones(len(sheet))] * 2
        if hour and not as_text:
            parts += _hours(sheet, source, hour)
        seconds = from_parts(parts, sheet.where)
        seconds += DAY * (np.floor(sheet.numbers(day[1])) - 1) if count == 2 else 0
        if not as_text:
            return Dated(seconds)
        texts = (
            np.nan_to_num(seconds)
            .astype("datetime64[s]")
            .astype("datetime64[D]")
            .astype(str)
            .tolist()
        )
        texts = np.where(np.isnan(seconds), "", texts).tolist()
    else:
        texts = _glued(sheet, day, "/")
    if re.search(r"(?i)(?<!h:)mm:ss", f"{sheet.names[day[0]]} {sheet.units[day[0]]}"):
        texts = [
            f"{int(m) // 60}:{int(m) % 60}:{s}" if m.isdecimal() else m + s
            for m, _, s in (t.partition(":") for t in texts)
        ]
    if as_text:
        pairs = zip(texts, _glued(sheet, hour, " "), strict=True)
        texts = [f"{d} {h}" if h and not is_missing(d) else "" for d, h in pairs]
    dated = read_dates(texts, order, sheet.where, source.key)
    if hour and not as_text:
        start = [np.full(len(sheet), value) for value in (1970.0, 1.0, 1.0)]
        dated.seconds[:] += from_parts(start + _hours(sheet, source, hour), sheet.where)
    return dated


def _glued(sheet: Sheet, columns: list[int], glue: str) -> list[str]:
    if len(columns) == 1:
        return sheet.texts(columns[0])
    rows = zip(*map(sheet.texts, columns), strict=True)
    return ["" if any(map(is_missing, cells)) else glue.join(cells) for cells in rows]


def _hours(sheet: Sheet, source: Reading, columns: list[int]) -> list[Floats]:
    """Hour, minute and second, as far as given, from columns of numbers."""
    column = columns[0]
    values, header = sheet.numbers(column), sheet.headers[column].lower()
    in_a_day = np.nanmax(values, initial=0) <= 24
    if len(columns) > 1 or (in_a_day and column in named(sheet, rf"(?:{_HOUR[0]})(?: .*)?")):
        return [sheet.numbers(each) for each in columns]
    digits = 6 if "hhmmss" in header else max(map(len, sheet.texts(column)))
    if "hhmm" not in header:
        zoned = zone_in_header(sheet.units[column])
        if not zoned and (unit := source.stated_unit(sheet, column, "time of day", "s")):
            return [values * (factor(unit, "s") or 1) / 3600]
        if in_a_day and (digits <= 2 or np.nanmax(values % 1, initial=0) > 0):
            return [values]
    packed = values if digits > 4 else 100 * values
    return [packed // 10_000, packed // 100 % 100, packed % 100]


def _counted(sheet: Sheet, source: Reading, column: int) -> Counted:
    values, label = sheet.numbers(column), sheet.label(column)
    if np.isnan(values).all():
        raise InputError(f"{sheet.path.name}: {label} holds no times.")
    name = words(sheet.names[column])
    if sheet.units[column].upper() in ("UTC", "GMT"):
        unit = source.specs.get("time", ("", ""))[1] or unit_in_name(sheet.names[column], "s")
    else:
        unit = source.stated_unit(sheet, column, "time", "s")
    low, high = np.nanmin(values), np.nanmax(values)
    # Spreadsheet serials, Julian days and years creep along far from zero.
    counts_days = low > 1900 and high - low < min(0.05 * len(values), 0.002 * low) and high < 3e6
    if not unit and (counts_days or low > 1e11 or re.search(r"date|julian|\bm?jd\b|day|doy", name)):
        mend = source.ask_unit(sheet, column, "time", "ms" if low > 1e11 else "days")
        if low == high:
            mend += " For a date in several columns, list them, as time = [1, 2, 3, 4]."
        raise InputError(
            f"{sheet.path.name}: {label} runs from {low:.12g} to {high:.12g}, which may not be "
            f"seconds. {mend}"
        )
    return Counted(values * (factor(unit or "s", "s") or 1.0), unit)
