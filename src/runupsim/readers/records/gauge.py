"""Water-level records: NDBC DART text, NOAA CO-OPS exports, plain tables and NetCDF."""

from dataclasses import dataclass

import numpy as np

from ...core.errors import InputError
from ...numerics.arrays import Floats, Ints
from ..codes import find_codes
from ..sheet import Origin, Reading, Sheet, named
from .clock import read_clock

MOST_SAMPLES = 4_000_000

LEVEL = (
    r"(?:(?:observed|measured|total) )?(?:(?:(?:water|sea|free|wave|tide) ?)?(?:surface ?)?"
    r"(?:level|elevation|elev|height)|water column(?: height)?|eta|zeta|zs|z|h|wl|ssh|slevel"
    r"|surface|displacement|amplitude)|(?:sea|water) surface (?:height|elevation) .*"
)
# CO-OPS gives several series of one level. The first that holds values is taken.
_COOPS = ("1 ?min", "verified", "preliminary", "6 ?min")
_RESIDUAL = r"resid(?:ual)?|de ?tided|anomaly"
_NOT_A_LEVEL = r".*(?:predict|pressure|depth|speed|velocity|temp|sigma).*"
_FIFTEEN_SECONDS = 3


@dataclass(frozen=True)
class Levels:
    """Levels in metres at increasing times in seconds."""

    time: Floats
    level: Floats
    notes: list[str]
    shaken: Floats
    """The times of a DART buoy's 15-second readings, which an earthquake's shaking sets off."""


class Gauge:
    """The records of one file. `look_for_ids` seeks an id column that is not named."""

    def __init__(
        self, path: Origin, source: Reading, order: str | None, look_for_ids: bool
    ) -> None:
        self._source = source
        self._sheet = sheet = source.open(path, ["level"], f"{LEVEL}|{_RESIDUAL}", MOST_SAMPLES)
        self.members = source.members(sheet, look_for_ids)
        coops = bool(named(sheet, "1 ?min") and named(sheet, "6 ?min"))
        self.clock = read_clock(sheet, source, order or ("mdy" if coops else None))
        used = self.clock.columns
        dart = (
            len(sheet.names) == 8 and used == tuple(range(6)) and sheet.names[6] in ("T", "t", "")
        )
        self._kinds = sheet.numbers(6) if dart else None
        column = self._level_column(*used, 6 if dart else None)
        if column in used:
            raise InputError(f"{source.key}.columns gives {sheet.label(column)} two roles.")
        self._level = sheet.numbers(column)
        self._scale, described = source.metres(sheet, column, "level")
        self._notes = [*sheet.notes, self.clock.note, described]
        if "level" not in source.specs and column in named(sheet, "verified"):
            for other in named(sheet, "preliminary"):
                recent = (
                    sheet.numbers(other) * source.metres(sheet, other, "level")[0] / self._scale
                )
                self._level = np.where(np.isnan(self._level), recent, self._level)
                self._notes[-1] += f", or {sheet.label(other)} where that is empty"
        noaa = coops or (named(sheet, "sigma") and named(sheet, "water level"))
        if noaa and not source.stated_unit(sheet, column, "level", "m"):
            self._notes.append(
                f"warning: {sheet.path.name} does not say whether it is in metres or feet; metres "
                "were taken. " + source.ask_unit(sheet, column, "level", "m")
            )

    def _level_column(self, *used: int | None) -> int:
        sheet, source = self._sheet, self._source
        if "level" not in source.specs:
            for column in (i for pattern in _COOPS for i in named(sheet, pattern)):
                if not np.isnan(sheet.numbers(column)).all():
                    return column
        found = source.pick(sheet, "level", LEVEL, _RESIDUAL)
        if found is not None:
            return found
        spare = source.spare(sheet, *used)
        if len(spare) != 1 or spare[0] in named(sheet, _NOT_A_LEVEL):
            raise source.which(sheet, "level", spare)
        return spare[0]

    def levels(self, name: str | None) -> Levels:
        """One record, without its missing values, in order of time, each time once."""
        sheet, source = self._sheet, self._source
        rows = source.member(self.members, name, sheet)
        time, level = self.clock.time[rows], self._level[rows]
        missing, notes = find_codes(
            level, source.missing, 99, lambda i: sheet.where(int(rows[i])), source.key
        )
        if count := (np.isnan(time) & ~missing).sum():
            notes.append(f"{count:,} rows without a time dropped")
        kept = ~(missing | np.isnan(time))
        time, level, rows = time[kept], level[kept] * self._scale, rows[kept]
        if len(time) < 2 or time.min() == time.max():
            raise InputError(f"{sheet.path.name} has no two levels at different times.")
        steps = np.diff(time)
        if steps.min() < 0:
            notes.append("newest row first" if steps.max() <= 0 else "rows put in order of time")
            order = np.argsort(time, kind="stable")
            time, level, rows = time[order], level[order], rows[order]
        shaken = time[:0] if self._kinds is None else time[self._kinds[rows] == _FIFTEEN_SECONDS]
        if (steps := np.diff(time)).min() == 0:
            notes.append(f"{(steps == 0).sum():,} repeated times averaged")
            time, level = _merge_repeats(time, level, rows, sheet, source.key)
        return Levels(time, level, self._notes + ["; ".join(notes)] * bool(notes), shaken)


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
