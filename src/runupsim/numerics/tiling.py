"""Cutting a study's cases into boxes."""

import math
from collections.abc import Iterator, Sequence


class Tiling:
    """Boxes of about `budget` cases. They fill the last of `order`'s axes first."""

    def __init__(self, shape: Sequence[int], budget: int, order: Sequence[int] | None = None):
        self.shape = tuple(shape)
        self._order = list(range(len(shape)) if order is None else order)
        tile, room = [1] * len(shape), max(budget, 1)
        for axis in reversed(self._order):
            tile[axis] = math.ceil(shape[axis] / math.ceil(shape[axis] / room))
            room = room // shape[axis] or 1
        self.tile = tuple(tile)
        self._counts = [math.ceil(size / side) for size, side in zip(shape, tile, strict=True)]

    def __len__(self) -> int:
        return math.prod(self._counts)

    def __getitem__(self, index: int) -> tuple[slice, ...]:
        box = [slice(0)] * len(self.shape)
        for axis in reversed(self._order):
            index, place = divmod(index, self._counts[axis])
            start = place * self.tile[axis]
            box[axis] = slice(start, min(start + self.tile[axis], self.shape[axis]))
        return tuple(box)

    def __iter__(self) -> Iterator[tuple[slice, ...]]:
        return (self[index] for index in range(len(self)))

    def shape_of(self, index: int) -> tuple[int, ...]:
        return tuple(part.stop - part.start for part in self[index])
