"""Parameters that say how to read a file, and the base of the models that have them."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, ClassVar

from ..core.errors import InputError
from ..core.models.model import Model
from ..core.models.parameters import Choice, Parameter
from ..core.units import to_si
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


class ReadsColumns(Model):
    """A model that takes columns from a table. It declares `file` and `columns` itself."""

    one_of: ClassVar[tuple[tuple[str, ...], ...]] = (("file", "data"),)

    data = Data("the columns themselves, in place of a file", default=None)
    decimal = Choice((".", ","), "the decimal mark, if numbers leave it open", default=None)
    missing = Codes("codes for a missing value; by default -9999 and the like", default=None)

    @classmethod
    def source(cls, given: Mapping[str, Any]) -> Reading:
        """How to read the file, from keywords not yet parsed."""
        declared = cls.parameters()

        def value(name: str) -> Any:
            return None if given.get(name) is None else declared[name].parse(given[name])

        columns = tuple(sorted((value("columns") or {}).items()))
        return Reading(cls.role, columns, value("decimal"), value("missing"))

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
        columns = tuple(sorted(vars(self)["columns"].items()))
        return Reading(self.role, columns, self.decimal, self.missing)


@contextmanager
def about(model: Model, parameter: str) -> Iterator[None]:
    """Start the errors raised in the block with a parameter's key."""
    try:
        yield
    except InputError as error:
        raise model.refuse(parameter, str(error)) from None
