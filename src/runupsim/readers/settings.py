"""Parameters that say how to read a file, and the base of the models that have them."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, ClassVar

from ..core.errors import InputError
from ..core.models.model import Model
from ..core.models.parameters import Choice, Integer, Parameter, Text
from ..core.units import convert, shown, to_si
from .arrays import Data
from .sheet import Origin, Reading


class Codes(Parameter[tuple[float, ...]]):
    """One number or a list of them."""

    form = "a number or a list of numbers"

    def parse(self, raw: Any) -> tuple[float, ...]:
        return tuple(to_si(item, "1") for item in (raw if isinstance(raw, list | tuple) else [raw]))


class Length(Parameter[float]):
    """A length that is used while a file is read, so that a whole batch shares it."""

    form = "a length"
    unit = "m"

    def parse(self, raw: Any) -> float:
        return to_si(raw, "m")


class Unit(Parameter[str]):
    form = 'a unit of length, as "ft"'

    def parse(self, raw: Any) -> str:
        if not isinstance(raw, str) or not raw.strip():
            raise InputError(f"{shown(raw)} is not {self.form}.")
        convert(1, raw, "m")
        return raw.strip()


SHEET = "the sheet of a spreadsheet, by name or position, if several hold tables"
SKIP = "lines to pass over at the top of a table"
_READING = ("columns", "decimal", "missing", "sheet", "skip", "unit")


class ReadsTable(Model):
    """A model for which one file is a table. It declares `columns` itself."""

    decimal = Choice((".", ","), "the decimal mark, if numbers leave it open", default=None)
    sheet = Text(SHEET, default=None)
    skip = Integer(SKIP, at_least=0, at_most=10_000, default=None)

    def reading(self) -> Reading:
        return Reading(self.role, vars(self)["columns"], self.decimal, None, self.sheet, self.skip)


class ReadsColumns(Model):
    """A model that takes columns from a table. It declares `file` and `columns` itself."""

    one_of: ClassVar[tuple[tuple[str, ...], ...]] = (("file", "data"),)

    data = Data("the columns themselves, in place of a file", default=None)
    decimal = Choice((".", ","), "the decimal mark, if numbers leave it open", default=None)
    missing = Codes("codes for a missing value; by default -9999 and the like", default=None)
    sheet = Text(SHEET, default=None)
    skip = Integer(SKIP, at_least=0, at_most=10_000, default=None)
    unit = Unit("the unit of the level or the bed, in place of the file's", default=None)

    @classmethod
    def source(cls, given: Mapping[str, Any]) -> Reading:
        """How to read the file, from keywords not yet parsed."""
        return Reading(cls.role, **{name: cls.parsed(given, name) for name in _READING})

    @classmethod
    def parsed(cls, given: Mapping[str, Any], name: str) -> Any:
        parameter = cls.parameters()[name]
        return parameter.absent() if given.get(name) is None else parameter.parse(given[name])

    @classmethod
    def origin(cls, given: Mapping[str, Any]) -> Origin:
        """The file or the data, from keywords not yet parsed."""
        name = "file" if given.get("data") is None else "data"
        found: Origin = cls.parameters()[name].parse(given.get(name))
        return found

    @property
    def origin_key(self) -> str:
        return "data" if "data" in self.given else "file"

    def own_source(self) -> Reading:
        return Reading(self.role, **{name: getattr(self, name) for name in _READING})


@contextmanager
def about(model: Model, parameter: str) -> Iterator[None]:
    """Start the errors raised in the block with a parameter's key."""
    try:
        yield
    except InputError as error:
        raise model.refuse(parameter, str(error)) from None
