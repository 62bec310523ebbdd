"""The ways a run goes wrong: bad input before it, and single cases or the whole during it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from enum import IntEnum
from typing import Any


class InputError(ValueError):
    """Bad input. Each of `problems` says where, what is wrong and how to mend it."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = list(dict.fromkeys(problems))

    def __str__(self) -> str:
        return "\n".join(self.problems)


class RunError(RuntimeError):
    """A run that had begun could not end, as on a full disk. It can be resumed."""


class Status(IntEnum):
    """Whether a case was computed, and if not, why. The numbers are stored in results."""

    COMPUTED = 0
    INVALID_CASE = 1
    MODEL_ERROR = 2
    NO_SOLUTION = 3
    OVER_BUDGET = 4
    UNSTABLE = 5


class CaseError(ValueError):
    """Fails the cases of a batch where `where` is true. The others are run again without them."""

    def __init__(self, reason: str, where: Any = True, status: Status = Status.INVALID_CASE):
        super().__init__(reason)
        self.where = where
        self.status = status


def require(holds: Any, reason: str) -> None:
    """Fail the cases for which `holds`, an array with one entry a case, is false."""
    if not holds.all():
        raise CaseError(reason, ~holds)


class Problems:
    """Gathers problems, so that the user sees them all at once."""

    def __init__(self) -> None:
        self.found: list[str] = []

    def add(self, problem: str) -> None:
        self.found.append(problem)

    @contextmanager
    def catch(self, prefix: str = "") -> Iterator[None]:
        """Note an `InputError` raised in the block, and go on after the block."""
        try:
            yield
        except InputError as error:
            self.found.extend(prefix + problem for problem in error.problems)

    def raise_any(self) -> None:
        if self.found:
            raise InputError(*self.found)


def suggest(word: object, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or lists them all."""
    options = list(known)
    lowered = {option.lower(): option for option in options}
    near = get_close_matches(str(word).lower(), lowered, n=1)
    if near:
        return f'Did you mean "{lowered[near[0]]}"?'
    if not options:
        return "There is nothing to choose from."
    return f"Choose from: {', '.join(options[:30])}{', ...' if len(options) > 30 else ''}."
