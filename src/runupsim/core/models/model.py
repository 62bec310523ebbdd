"""What all models share: declared parameters, checked once and held for a batch of cases."""

import copy
from collections.abc import Mapping
from pathlib import Path
from typing import Any, ClassVar, Self

import numpy as np

from ...numerics.arrays import Floats, Ints
from ..batch import Batch
from ..errors import InputError, Problems, suggest
from ..flags import Flag
from ..outputs import Output
from .parameters import REQUIRED, File, Number, Parameter


class Model(Batch):
    """A model, built with keywords. Each `Number` takes one value, or a list with one a case.

    The first line of a subclass's docstring is its summary in help and docs.
    """

    role: ClassVar[str]
    name: ClassVar[str]
    citation: ClassVar[str] = ""
    validity: ClassVar[str] = ""
    """The range in which the model holds, in words."""
    outputs: ClassVar[tuple[Output, ...]] = ()
    flags: ClassVar[tuple[Flag, ...]] = ()
    one_of: ClassVar[tuple[tuple[str, ...], ...]] = ()
    """Sets of parameters of which exactly one must be given."""
    example: ClassVar[Mapping[str, Any]] = {}
    """Keywords that make a typical case, for help and for `runupsim.testing`."""
    cost: ClassVar[float] = 0.0
    """Rough seconds a case. It sets the size of batches and nothing else."""

    def __init__(self, **given: Any) -> None:
        problems = Problems()
        declared = self.parameters()
        for name, parameter in declared.items():
            setattr(self, name, parameter.absent())
        self.given = frozenset(name for name, raw in given.items() if raw is not None)
        for name, raw in given.items():
            if name not in declared:
                problems.add(self.unknown(name))
            elif raw is not None:
                with problems.catch(f"{self.role}.{name}: "):
                    setattr(self, name, declared[name].parse(raw))
        problems.found.extend(self._missing())
        sizes = {len(getattr(self, name)) for name in self._numbers()} - {1}
        if len(sizes) > 1:
            problems.add(f"{self.role}: the lists of values differ in length. Give one a case.")
        problems.raise_any()
        self._spread(max(sizes, default=1), {})
        self.notes: list[str] = []
        self.files: list[Path] = [
            getattr(self, name)
            for name, parameter in declared.items()
            if isinstance(parameter, File) and name in self.given
        ]
        self.setup()

    def setup(self) -> None:
        """Read files and check settings, once, before any case runs.

        What is kept on `self` travels to the workers. It must not depend on a `Number`, as those
        are replaced case by case. Add to `notes` what the user should know, and to `files` any
        file read that no parameter names. Raise `InputError` for bad input.
        """

    @classmethod
    def members(cls, given: Mapping[str, Any]) -> Mapping[str, list[Any]]:
        """A parameter and its values, if these keywords name many things (profiles by id).

        A study then runs them all along an axis.
        """
        return {}

    @classmethod
    def parameters(cls) -> dict[str, Parameter[Any]]:
        """The declared parameters, the class's own first."""
        found: dict[str, Parameter[Any]] = {}
        for base in cls.__mro__:
            for name, value in vars(base).items():
                if isinstance(value, Parameter) and getattr(cls, name) is value:
                    found.setdefault(name, value)
        return found

    @classmethod
    def unknown(cls, name: str) -> str:
        """The complaint about a keyword that is no parameter."""
        return (
            f'{cls.role}.{name} is not a parameter of "{cls.name}". '
            f"{suggest(name, cls.parameters())} See: runupsim models {cls.name}"
        )

    def __len__(self) -> int:
        return self._size

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={getattr(self, name)!r}" for name in sorted(self.given))
        return f"{type(self).__name__}({values})"

    def vary(self, size: int, values: Mapping[str, Floats]) -> Self:
        """A copy for `size` cases, with some numbers replaced. Files are not read again."""
        varied = copy.copy(self)
        varied._spread(size, values)
        return varied

    def take(self, rows: Ints) -> Self:
        return self.vary(len(rows), {name: getattr(self, name)[rows] for name in self._numbers()})

    def _spread(self, size: int, values: Mapping[str, Floats]) -> None:
        self._size = size
        for name in self._numbers():
            value = values.get(name, getattr(self, name))
            setattr(self, name, np.array(np.broadcast_to(value, size)))

    def _numbers(self) -> list[str]:
        return [name for name, kind in self.parameters().items() if isinstance(kind, Number)]

    def _missing(self) -> list[str]:
        found = [
            f'{self.role}.{name} is missing. "{self.name}" needs it: {parameter.meaning}.'
            for name, parameter in self.parameters().items()
            if parameter.default is REQUIRED and name not in self.given
        ]
        for names in self.one_of:
            count = len(self.given.intersection(names))
            if count != 1:
                listed = " or ".join(f"{self.role}.{name}" for name in names)
                found.append(f'"{self.name}" needs {listed}{", not both" if count else ""}.')
        return found

    def refuse(self, parameter: str, complaint: str) -> InputError:
        """An error about one parameter, to raise from `setup`."""
        return InputError(f"{self.role}.{parameter}: {complaint}")
