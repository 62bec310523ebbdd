"""Water-level records: which column is the level, in what unit, and of which gauge."""

import re
from dataclasses import dataclass

import numpy as np

from ...core.errors import InputError
from ...numerics.arrays import Floats, Ints
from ..codes import find_codes
from ..formats.json_table import COOPS
from ..headers import unit_in
from ..members import Members
from ..sheet import Origin, Reading, Sheet, named, stated_sign
from .clock import read_clock
from .times import Counted, read_times

MOST_SAMPLES = 4_000_000

LEVEL = (
    r"(?:(?:observed|measured|total) )?(?:(?:(?:water|sea|free|wave|tide) ?)?(?:surface ?)?"
    r"(?:level|elevation|elev|height)|water column(?: height)?|eta|zeta|zs|z|h|wl|ssh|slevel"
    r"|slev|surface|displacement|amplitude)|(?:sea|water) surface (?:height|elevation) .*"
)
# CO-OPS gives several series of one level. The first that holds values is taken.
_COOPS = ("1 ?min", "verified", "preliminary", "6 ?min")
_RESIDUAL = r"resid(?:ual)?|de ?tided|anomaly"
_NOT_A_LEVEL = r".*(?:predict|pressure|depth|speed|velocity|temp|sigma).*"
_PLACE = r"lat|latitude|lon|long|longitude|altitude"
_FIFTEEN_SECONDS = 3
_NO_TIME = 1e12
"""So many seconds are a code for a missing value, or damage."""


@dataclass(frozen=True)
class Levels:
    """Levels in metres at increasing times in seconds."""

    time: Floats
    level: Floats
    notes: list[str]
    shaken: Floats
    """The times of a DART buoy's 15-second readings, which an earthquake's shaking sets off."""


class Gauge:
    """The records of one file. `order` and `zone` are what the scenario says of its dates."""

    def __init__(self, path: Origin, source: Reading, order: str | None, zone: str | None) -> None:
        self._source = source
        self._sheet = sheet = source.open(path, ["level"], f"{LEVEL}|{_RESIDUAL}", MOST_SAMPLES)
        coops = bool(named(sheet, "1 ?min") and named(sheet, "6 ?min"))
        times, used = read_times(sheet, source, order or ("mdy" if coops else None))
        if order and (isinstance(times, Counted) or not times.has_dates):
            raise InputError(f"{sheet.path.name} has no dates as text, so remove wave.date_order.")
        self.members = Members(sheet, source, times.seconds, used)
        bare = not any(sheet.names)
        dart = len(sheet.names) == 8 and used == [*range(6)] and sheet.names[6] in ("T", "t", "")
        # NCEI puts the day of the year before the date, and UHSLC stops at the hour.
        ncei, uhslc = bare and used == [*range(1, 7)], bare and used == [*range(4)]
        usual = "UTC" if dart or ncei or uhslc else ""
        self.clock = read_clock(sheet, times, used, self.members.groups, zone, usual)
        self._kinds = sheet.numbers(6) if dart else None
        before = range(used[0] if bare and len(used) > 3 else 0)
        column = self._level_column(*used, *before, *self.members.columns, 6 if dart else None)
        if column in used:
            raise InputError(f"{source.key}.columns gives {sheet.label(column)} two roles.")
        self._level = sheet.numbers(column)
        self._scale, described = source.metres(sheet, column, "level")
        below = re.search(r"(?i)\bbelow\b", f"{sheet.names[column]} {sheet.units[column]}")
        self._positive = stated_sign(sheet, column) or ("down" if below else None)
        if "level" not in source.specs and column in named(sheet, "verified"):
            for other in named(sheet, "preliminary"):
                recent = (
                    sheet.numbers(other) * source.metres(sheet, other, "level")[0] / self._scale
                )
                self._level = np.where(np.isnan(self._level), recent, self._level)
                described += f", or {sheet.label(other)} where that is empty"
        noaa = (
            coops or sheet.form == COOPS or (named(sheet, "sigma") and named(sheet, "water level"))
        )
        doubts = self._unit_doubts(column, bool(noaa), uhslc)
        doubts += self.members.unnamed(self.clock.time, column)
        if isinstance(times, Counted) and not times.unit:
            doubts += self._time_doubts(used[0])
        self._notes = [*sheet.notes, *self.members.notes, *self.clock.notes, described, *doubts]

    def _level_column(self, *used: int | None) -> int:
        sheet, source = self._sheet, self._source
        if "level" not in source.specs:
            for column in (i for pattern in _COOPS for i in named(sheet, pattern)):
                if not np.isnan(sheet.numbers(column)).all():
                    return column
        found = source.pick(sheet, "level", LEVEL, _RESIDUAL)
        if found is not None:
            return found
        spare = source.spare(sheet, *used, *named(sheet, _PLACE))
        if len(spare) == 3 and _is_residual(*(sheet.numbers(i) for i in spare)):
            return spare[2]
        # Beside a battery's volts or a flag, a lone length is the level.
        spare = [
            i for i in spare if unit_in(sheet.units[i], "m") and "/" not in sheet.units[i]
        ] or spare
        if len(spare) != 1 or spare[0] in named(sheet, _NOT_A_LEVEL):
            raise source.which(sheet, "level", spare)
        return spare[0]

    def _unit_doubts(self, column: int, noaa: bool, uhslc: bool) -> list[str]:
        sheet, source = self._sheet, self._source
        known = self._level[np.abs(self._level) < 9999]
        counts = len(known) > 9 and not (known % 1).any() and np.ptp(known) > 30
        if counts and uhslc and not source.stated_unit(sheet, column, "level", "m"):
            raise InputError(
                f"{sheet.path.name} is laid out as UHSLC's hourly levels, which are in mm, but it "
                f'gives no unit for {sheet.label(column)}. Set {source.key}.unit = "mm" if so.'
            )
        reason = "its whole numbers look like mm or cm" if counts else ""
        reason = "CO-OPS serves both metres and feet" if noaa else reason
        return source.unit_doubts(sheet, column, "level", reason)

    def _time_doubts(self, column: int) -> list[str]:
        """A warning if times with no unit would, as seconds, be too brief for water to move so."""
        sheet, time = self._sheet, self.clock.time
        known = self._scale * self._level[np.abs(self._level) < 99]
        span = np.nanmax(time) - np.nanmin(time)
        if len(known) == 0 or span > 40 * np.sqrt(np.ptp(known) / 9.81):
            return []
        return [
            f"warning: {sheet.path.name} gives no unit for {sheet.label(column)}; seconds were "
            f"taken, which makes it last {span:.3g} s. "
            + self._source.ask_unit(sheet, column, "time", "h")
        ]

    def levels(self, name: str | None, positive: str | None) -> Levels:
        """One record, without its missing values, in order of time, each time once."""
        sheet, source = self._sheet, self._source
        rows = self.members.rows(name)
        time, level = self.clock.time[rows], self._level[rows]
        time = np.where(np.abs(time) < _NO_TIME, time, np.nan).round(9)
        missing, notes = find_codes(
            level, source.missing, 99, lambda i: sheet.where(int(rows[i])), source.key
        )
        warnings = []
        if len(untimed := rows[np.isnan(time) & ~missing]):
            warnings.append(
                f"warning: {sheet.where(untimed[0])}: {len(untimed):,} rows with a level but no "
                "time were dropped"
            )
        down = (positive or self._positive) == "down"
        notes += ["positive down, so the sign was turned"] * down
        kept = ~(missing | np.isnan(time))
        time, level, rows = time[kept], level[kept] * self._scale * (1 - 2 * down), rows[kept]
        if len(time) < 2 or time.min() == time.max():
            raise InputError(f"{sheet.path.name} has no two levels at different times.")
        steps = np.diff(time)
        if steps.min() < 0:
            notes.append("newest row first" if steps.max() <= 0 else "rows put in order of time")
            order, travel = np.argsort(time, kind="stable"), np.abs(np.diff(level)).sum()
            time, level, rows = time[order], level[order], rows[order]
            if np.abs(np.diff(level)).sum() > 3 * travel:
                warnings.append(
                    f"warning: {sheet.path.name}: in order of time, the level zigzags. If the file "
                    f"holds several gauges, name their column in {source.key}.columns.id."
                )
        shaken = time[:0] if self._kinds is None else time[self._kinds[rows] == _FIFTEEN_SECONDS]
        if (steps := np.diff(time)).min() == 0:
            notes.append(f"{(steps == 0).sum():,} repeated times averaged")
            time, level = _merge_repeats(time, level, rows, sheet, source.key)
        notes = [*self._notes, *["; ".join(notes)] * bool(notes), *warnings]
        return Levels(time, level, notes, shaken)


def _is_residual(measured: Floats, tide: Floats, rest: Floats) -> bool:
    """Whether three columns are a level, its tide and their difference, as NCEI gives them."""
    adds_up = np.mean(np.abs(measured - tide - rest) < 2e-3) > 0.5
    return bool(adds_up and np.nanmax(tide) > np.nanmin(tide))


def _merge_repeats(
    time: Floats, level: Floats, rows: Ints, sheet: Sheet, key: str
) -> tuple[Floats, Floats]:
    starts = np.flatnonzero(np.append(True, np.diff(time) > 0))
    differ = np.maximum.reduceat(level, starts) > np.minimum.reduceat(level, starts)
    if differ.sum() > max(0.3 * len(starts), 2):
        row = int(rows[starts[np.argmax(differ)] + 1])
        raise InputError(
            f"{sheet.where(row)}: this time comes again with another level, as {differ.sum():,} "
            f"do. If the file holds several gauges, name their column in {key}.columns.id; if "
            "the times are rounded, save them with more digits."
        )
    return time[starts], np.add.reduceat(level, starts) / np.diff(starts, append=len(time))
