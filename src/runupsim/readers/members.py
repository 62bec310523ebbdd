"""The several gauges or profiles of one file, told apart by their ids."""

from collections.abc import Collection
from functools import cached_property

import numpy as np

from ..core.errors import InputError, suggest
from ..core.units import shown
from ..numerics.arrays import Floats, Ints, groups
from .codes import looks_coded
from .sheet import Reading, Sheet, holds_values, is_index, named

MOST_IDS = 100_000

_LABEL = r" ?(?:id|name|no|nr|num|number|code)"
_PLAIN = rf"(?:profile|transect|station|stn|gauge|gage|buoy|sensor|line|section|site)(?:{_LABEL})?"
_POSSIBLE = rf"(?:.* )?(?:location|beach|survey|date|year|time|id|name)|tr(?:{_LABEL})?"
_ROWS_JUDGED = 5000
_Rows = dict[str, Ints]


class Members:
    """The rows of each id. `along` is the time or distance, and `used` the columns with a role.

    With no id column given, those named like one count if their members cover the same stretch,
    or `always` if their names are plain.
    """

    def __init__(
        self,
        sheet: Sheet,
        source: Reading,
        along: Floats,
        used: Collection[int | None],
        always: bool = False,
    ) -> None:
        self._sheet, self._source = sheet, source
        self._free = [i for i in range(len(sheet.names)) if i not in {*used, *source.taken(sheet)}]
        self.notes: list[str] = []
        given = source.several(sheet, "id") or [sheet.roles[r] for r in ("id",) if r in sheet.roles]
        self.columns = columns = given or self._find(along, always)
        self._rows = self._split(columns) if columns else {}
        self._settled = "id" in source.specs
        self.ids = list(self._rows) if self._settled or len(self._rows) > 1 else []
        if self.ids and not self._settled:
            labels = " and ".join(map(sheet.label, columns))
            self.notes.append(f"{sheet.path.name}: {len(self.ids):,} ids, by {labels}")

    @property
    def groups(self) -> list[Ints]:
        return list(self._rows.values()) or [np.arange(len(self._sheet))]

    def rows(self, name: str | None) -> Ints:
        """The rows of one id; all rows if the file has no ids."""
        file, key = self._sheet.path.name, self._source.key
        if name is None:
            if len(self._rows) < 2:
                return np.arange(len(self._sheet))
            raise InputError(
                f"{file} holds several ids. Set {key}.id to one. {suggest(name, self._rows)} "
                f"A scenario with one file runs them all, by the columns in {key}.columns.id."
            )
        ways = [self._rows] if name in self._rows or self._settled else self._other_ways
        for rows in ways:
            if name in rows:
                return rows[name]
        if not (known := self._rows or next(iter(ways), {})):
            raise self._source.which(self._sheet, "id")
        raise InputError(f"{file} has no id {shown(name)}. Set {key}.id. {suggest(name, known)}")

    def unnamed(self, along: Floats, column: int) -> list[str]:
        """A warning if the values in `column` zigzag, but not among rows that share some cell."""
        sheet = self._sheet
        rows = self.groups[0][:_ROWS_JUDGED]
        rows = rows[~(np.isnan(along[rows]) | looks_coded(sheet.numbers(column)[rows]))]
        rows = rows[np.argsort(along[rows], kind="stable")]
        values = sheet.numbers(column)[rows]
        travel = np.abs(np.diff(values)).sum()
        if len(rows) < 9 or np.abs(np.diff(values, 2)).sum() <= travel:
            return []
        for other in set(self._free) - {column, *self.columns}:
            cells = (
                sheet.numbers(other) if sheet.is_numeric(other) else np.array(sheet.texts(other))
            )
            labels, index = np.unique(cells[rows], return_inverse=True)
            if not 1 < len(labels) < len(rows) / 4 or np.mean(np.diff(index) != 0) < 0.1:
                continue
            apart = sum(np.abs(np.diff(values[some])).sum() for some in groups(index))
            if 0 < 3 * apart < travel and _overlap(along[rows], index, 0 * index):
                return [
                    f"warning: {sheet.path.name}: {sheet.label(other)} seems to tell "
                    f"{len(labels)} gauges apart, whose rows were joined into a zigzag. If so, set "
                    f"{self._source.key}.columns.id = {other + 1}."
                ]
        return []

    @cached_property
    def _other_ways(self) -> list[_Rows]:
        return [self._split([i]) for i in self._named(f"{_PLAIN}|{_POSSIBLE}|{_LABEL}")]

    def _named(self, pattern: str) -> list[int]:
        sheet = self._sheet
        fitting = named(sheet, pattern)
        found = [i for i in self._free if i in fitting or is_index(sheet, i)]
        return sorted(found, key=lambda i: (holds_values(sheet, i), is_index(sheet, i)))

    def _find(self, along: Floats, always: bool) -> list[int]:
        sheet, steps = self._sheet, np.diff(along[~np.isnan(along)])
        one_way = (steps > 0).all() or (steps < 0).all()
        plain = self._named(_PLAIN)
        columns: list[int] = []
        index = np.zeros(len(sheet), dtype=np.int64)
        for column in plain + [i for i in self._named(_POSSIBLE) if not (one_way or i in plain)]:
            texts = sheet.texts(column)
            finer = _codes(list(zip(index.tolist(), texts, strict=True)))[1]
            if "" in texts or not index.max() < finer.max() < len(sheet) / 2:
                continue
            if (always and column in plain) or _overlap(along, finer, index):
                columns, index = [*columns, column], finer
            elif column in plain and not columns and not self.notes:
                self.notes.append(
                    f"warning: {sheet.path.name}: {sheet.label(column)} holds {finer.max() + 1:,} "
                    f"values, whose rows were joined. Set {self._source.key}.columns.id to keep "
                    "them apart."
                )
        self.notes *= not columns
        return columns

    def _split(self, columns: list[int]) -> _Rows:
        sheet = self._sheet
        parts = [sheet.texts(column) for column in columns]
        for column, texts in zip(columns, parts, strict=True):
            if "" in texts:
                raise InputError(
                    f"{sheet.where(texts.index(''))}: {sheet.label(column)} is empty. "
                    "Give every row its id."
                )
        ids, index = _codes(list(map("/".join, zip(*parts, strict=True))))
        if len(ids) > MOST_IDS:
            raise InputError(
                f"{sheet.path.name} has {len(ids):,} ids, over the limit of {MOST_IDS:,}. "
                f"Check {self._source.key}.columns.id."
            )
        return dict(zip(map(str, ids), groups(index), strict=True))


def _codes(labels: Collection[object]) -> tuple[list[object], Ints]:
    """The distinct labels in order of appearance, and which one each row has."""
    seen: dict[object, int] = {}
    index = np.array([seen.setdefault(label, len(seen)) for label in labels])
    return list(seen), index


def _overlap(along: Floats, finer: Ints, coarser: Ints) -> bool:
    """Whether two parts of one coarser group share over half of the shorter one's stretch."""
    low, high = np.full(finer.max() + 1, np.inf), np.full(finer.max() + 1, -np.inf)
    np.fmin.at(low, finer, along)
    np.fmax.at(high, finer, along)
    parent = np.zeros(len(low), dtype=np.int64)
    parent[finer] = coarser
    order = np.lexsort((low, parent))
    order = order[high[order] > low[order]]
    low, high, parent = low[order], high[order], parent[order]
    shared = np.minimum(high[:-1], high[1:]) - low[1:]
    shorter = np.minimum((high - low)[:-1], (high - low)[1:])
    return bool(((shared > 0.5 * shorter) & (np.diff(parent) == 0)).any())
