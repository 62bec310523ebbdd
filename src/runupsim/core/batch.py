"""Values that hold one entry a case."""

from dataclasses import fields, replace
from typing import Any, Self

import numpy as np

from ..numerics.arrays import Ints


class Batch:
    """Base of frozen dataclasses whose array fields all run along the cases.

    Data that cases share goes in tuples or other objects, which `take` passes on unchanged.
    """

    def take(self, rows: Ints) -> Self:
        """The same batch, for the cases at `rows`."""
        this: Any = self
        chosen = {field.name: _take(getattr(self, field.name), rows) for field in fields(this)}
        taken: Self = replace(this, **chosen)
        return taken


def _take(value: Any, rows: Ints) -> Any:
    if isinstance(value, np.ndarray):
        return value[rows]
    if isinstance(value, Batch):
        return value.take(rows)
    if isinstance(value, tuple) and value and isinstance(value[0], Batch):
        return tuple(item.take(rows) for item in value)
    return value
