"""What a model reports for a batch of cases."""

from collections.abc import ItemsView, Iterator, KeysView
from typing import Any

import numpy as np

from ..numerics.arrays import Bools, Floats, Ints
from .errors import Status, suggest
from .flags import Flag


class Response:
    """Values by output name, flags and failures, each with one entry a case."""

    def __init__(self, size: int, **values: Any) -> None:
        self.size = size
        self.values: dict[str, Floats] = {}
        self.flags: dict[Flag, Bools] = {}
        self.status = np.zeros(size, dtype=np.int8)
        self.reasons = np.empty(size, dtype=object)
        self.reasons.fill("")
        for name, value in values.items():
            self[name] = value

    def __getitem__(self, name: str) -> Floats:
        if name not in self.values:
            raise KeyError(f"there is no output {name!r}. {suggest(name, self.values)}")
        return self.values[name]

    def __repr__(self) -> str:
        return f"Response({self.size}, **{self.values})"

    def __iter__(self) -> Iterator[str]:
        return iter(self.values)

    def keys(self) -> KeysView[str]:
        return self.values.keys()

    def items(self) -> ItemsView[str, Floats]:
        return self.values.items()

    def __setitem__(self, name: str, value: Any) -> None:
        given = np.asarray(value, dtype=np.float64)
        self.values[name] = np.array(np.broadcast_to(given, (self.size, *given.shape[1:])))

    def set_case(self, case: int, **values: Any) -> None:
        """Set outputs for one case. Cases never set stay NaN."""
        for name, value in values.items():
            self._column(name, np.shape(value))[case] = value

    def flag(self, flag: Flag, where: Any = True) -> None:
        """Raise a flag on the cases where `where` is true."""
        self.flags[flag] = self.flagged(flag) | where

    def flagged(self, *flags: Flag) -> Bools:
        """The cases that carry any of `flags`."""
        found = np.zeros(self.size, dtype=bool)
        for flag in flags:
            found |= self.flags.get(flag, False)
        return found

    def fail(self, where: Any, status: Status, reason: str) -> None:
        """Mark cases (a mask, positions or one position) as not computed."""
        self.status[where] = status
        self.reasons[where] = reason

    def merge(self, other: "Response", rows: Ints | None = None) -> None:
        """Take in another response, for all the cases or for those at `rows`."""
        at = slice(None) if rows is None else rows
        for name, values in other.values.items():
            self._column(name, values.shape[1:])[at] = values
        for flag, raised in other.flags.items():
            self.flags.setdefault(flag, np.zeros(self.size, dtype=bool))[at] |= raised
        failed = np.flatnonzero(other.status)
        here = failed if rows is None else rows[failed]
        self.status[here], self.reasons[here] = other.status[failed], other.reasons[failed]

    def _column(self, name: str, shape: tuple[int, ...]) -> Floats:
        if name not in self.values:
            self.values[name] = np.full((self.size, *shape), np.nan)
        return self.values[name]
