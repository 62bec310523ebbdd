"""Parameter declarations. Validation, help, docs and NetCDF attributes all derive from them."""

import numbers
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, ClassVar, Generic, Self, TypeVar, overload

import numpy as np

from ...numerics.arrays import Floats
from ..errors import InputError, suggest
from ..units import factor, shown, to_si

T = TypeVar("T")
REQUIRED: Any = ...


class Parameter(Generic[T]):
    """One setting of a model, declared as a class attribute. `default=None` makes it optional.

    A `Number` has one value a case. Every other kind has one value for a whole batch.
    """

    form: ClassVar[str] = "value"
    unit = ""

    def __init__(self, meaning: str, *, default: Any = REQUIRED) -> None:
        self.meaning = meaning
        self.default = default
        self.name = ""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    @overload
    def __get__(self, model: None, owner: type) -> Self: ...
    @overload
    def __get__(self, model: object, owner: type) -> T: ...
    def __get__(self, model: object, owner: type) -> Self | T:
        # A model's own value shadows this declaration, so only the class gets here.
        return self

    def parse(self, raw: Any) -> T:
        """Turn what the user wrote into the value, or raise `InputError`."""
        raise NotImplementedError

    def absent(self) -> Any:
        """The value when the user gives none."""
        return None if self.default in (None, REQUIRED) else self.parse(self.default)

    def allowed(self) -> str:
        """The values taken, in words."""
        return self.form


class Number(Parameter[Floats]):
    """A quantity in SI, one value a case; NaN where an optional one is left out."""

    def __init__(
        self,
        unit: str,
        meaning: str,
        *,
        default: Any = REQUIRED,
        above: float | None = None,
        at_least: float | None = None,
        at_most: float | None = None,
    ) -> None:
        super().__init__(meaning, default=default)
        self.unit = unit
        self._bounds = [
            (words, bound, test)
            for words, bound, test in (
                ("above", above, np.greater),
                ("at least", at_least, np.greater_equal),
                ("at most", at_most, np.less_equal),
            )
            if bound is not None
        ]

    def parse(self, raw: Any) -> Floats:
        if hasattr(raw, "__array__"):  # of NumPy, pandas or xarray, which may name its unit
            unit, raw = str(getattr(raw, "attrs", {}).get("units", "")), np.atleast_1d(raw)
            if unit and factor(unit, self.unit) != 1:
                raw = [f"{value} {unit}" for value in raw]
        if isinstance(raw, np.ndarray) and raw.dtype.kind in "fiu" and raw.ndim == 1:
            values = raw.astype(np.float64)
        else:
            listed = raw if isinstance(raw, list | tuple | range | np.ndarray) else [raw]
            values = np.array([to_si(item, self.unit) for item in listed])
        if len(values) == 0:
            raise InputError("the list is empty. Give at least one value.")
        wrong = self.outside(values)
        if wrong.any():
            raise InputError(self.complaint(values[wrong][0]))
        return values

    def outside(self, values: Floats) -> Any:
        """Which of `values` break the bounds."""
        good = np.isfinite(values)
        for _, bound, test in self._bounds:
            good &= test(values, bound)
        return ~good

    def complaint(self, value: float) -> str:
        return f"{value:g} is out of range. It must be {self.allowed()}."

    def one(self, raw: Any) -> float:
        """Parse a single value."""
        return float(self.parse(to_si(raw, self.unit))[0])

    def absent(self) -> Floats:
        value = super().absent()
        return np.array([np.nan]) if value is None else value

    def allowed(self) -> str:
        return " and ".join(f"{words} {bound:g}" for words, bound, _ in self._bounds) or "finite"


class Integer(Parameter[int]):
    """A whole number."""

    def __init__(
        self, meaning: str, *, at_least: int, at_most: int, default: Any = REQUIRED
    ) -> None:
        super().__init__(meaning, default=default)
        self._range = (at_least, at_most)

    def parse(self, raw: Any) -> int:
        value = int(raw) if isinstance(raw, str) and raw.strip().isdecimal() else raw
        whole = isinstance(value, numbers.Real) and not isinstance(value, bool) and value % 1 == 0
        if not whole or not self._range[0] <= value <= self._range[1]:
            raise InputError(f"{shown(raw)} is not {self.allowed()}.")
        return int(value)

    def allowed(self) -> str:
        return f"a whole number from {self._range[0]:,} to {self._range[1]:,}"


class Choice(Parameter[str]):
    """One of a few words."""

    def __init__(self, options: Sequence[str], meaning: str, *, default: Any = REQUIRED) -> None:
        super().__init__(meaning, default=default)
        self.options = tuple(options)

    def parse(self, raw: Any) -> str:
        if not isinstance(raw, str) or raw not in self.options:
            raise InputError(f"{shown(raw)} is not an option. {suggest(raw, self.options)}")
        return raw

    def allowed(self) -> str:
        return ", ".join(f'"{option}"' for option in self.options)


class Switch(Parameter[bool]):
    """True or false."""

    form = "true or false"

    def parse(self, raw: Any) -> bool:
        if isinstance(raw, str) and raw.lower() in ("true", "false"):
            return raw.lower() == "true"
        if not isinstance(raw, bool | np.bool_):
            raise InputError(f"{shown(raw)} is not true or false.")
        return bool(raw)


class Text(Parameter[str]):
    """A name or other free text."""

    form = "text"

    def parse(self, raw: Any) -> str:
        if isinstance(raw, bool) or not isinstance(raw, str | int):
            raise InputError(f"{shown(raw)} is not text. Put it in quotes.")
        return str(raw)


class File(Parameter[Path]):
    """An input file. A scenario may give a list or a glob, which becomes an axis of the study."""

    form = "a path"

    def parse(self, raw: Any) -> Path:
        if not isinstance(raw, str | os.PathLike):
            raise InputError(f"{shown(raw)} is not a path. Put the file's name in quotes.")
        path = Path(raw)
        if not os.path.isfile(path):  # noqa: PTH113 - Path.is_file raises on a name too long
            raise InputError(f'there is no file "{path}". Paths are relative to the scenario file.')
        return path


class Point(Parameter[tuple[float, float]]):
    """A pair of numbers. A case table fills it from two columns, named by `parts`."""

    def __init__(
        self, parts: tuple[str, str], unit: str, meaning: str, *, default: Any = REQUIRED
    ) -> None:
        super().__init__(meaning, default=default)
        self.parts = parts
        self.unit = unit

    def parse(self, raw: Any) -> tuple[float, float]:
        if not isinstance(raw, list | tuple | np.ndarray) or len(raw) != 2:
            raise InputError(f"{shown(raw)} is not a pair. Write {self.allowed()}.")
        return to_si(raw[0], self.unit), to_si(raw[1], self.unit)

    def allowed(self) -> str:
        return f"[{self.parts[0]}, {self.parts[1]}]"


class Points(Parameter[Floats]):
    """Two or more [distance, elevation] pairs in metres, as an array with a row a point."""

    form = "[[x, z], ...]"
    unit = "m"

    def parse(self, raw: Any) -> Floats:
        raw = raw.to_numpy() if hasattr(raw, "to_numpy") else raw
        if not isinstance(raw, list | tuple | np.ndarray) or len(raw) < 2:
            raise InputError(f"{shown(raw)} is not a list of two or more points, {self.form}.")
        pair = Point(("x", "z"), "m", "")
        points = np.empty((len(raw), 2))
        for i, item in enumerate(raw):
            try:
                points[i] = pair.parse(item)
            except InputError as error:
                raise InputError(f"point {i + 1}: {error}") from None
        return points
