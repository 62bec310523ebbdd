"""Long columns kept piece by piece, in memory or in a temporary file."""

import mmap
import pickle
import tempfile
import weakref
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from typing import IO, Any

import numpy as np

from ...core.errors import RunError
from ...numerics.arrays import Array
from .rows import TEXT


class Shelf:
    """A nameless temporary file of arrays. Threads may read it at once."""

    def __init__(self) -> None:
        self._file: IO[bytes] | None = None
        self._size = 0

    def put(self, array: Array) -> range:
        """Store an array that is not empty, and return the bytes that it lies on."""
        # Text is quicker to pickle in one string, and what is read as text holds no NUL.
        data = memoryview(pickle.dumps("\0".join(array.tolist()) if array.dtype == TEXT else array))
        place = range(self._size, self._size + len(data))
        try:
            if self._file is None:
                self._file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
                weakref.finalize(self, self._file.close)
            while data:
                data = data[self._file.write(data) :]
        except OSError as error:
            raise RunError(
                f"a large table could not be kept in the temporary folder ({error.strerror}). "
                "Free some space there, or name another folder in TMPDIR."
            ) from None
        self._size = place.stop
        return place

    def get(self, place: range) -> Any:
        assert self._file
        # Mapped, not read: threads share the file's position.
        first = place.start - place.start % mmap.ALLOCATIONGRANULARITY
        size, descriptor = place.stop - first, self._file.fileno()
        with mmap.mmap(descriptor, size, offset=first, access=mmap.ACCESS_READ) as view:
            held = pickle.loads(view[place.start - first :])
        return np.array(held.split("\0"), dtype=TEXT) if isinstance(held, str) else held


class Pieces:
    """A column as a run of arrays, on a shelf if one is given."""

    def __init__(self, shelf: Shelf | None, pieces: Iterable[Array] = ()) -> None:
        self._shelf = shelf
        self._held: list[Any] = []
        self._starts = [0]
        for piece in pieces:
            self.append(piece)

    def append(self, piece: Array) -> None:
        self._held.append(self._shelf.put(piece) if self._shelf else piece)
        self._starts.append(len(self) + len(piece))

    def __len__(self) -> int:
        return self._starts[-1]

    def __iter__(self) -> Iterator[Array]:
        return map(self._piece, range(len(self._held)))

    def placed(self) -> Iterator[tuple[int, Array]]:
        """Each piece, after the row that it starts on."""
        return zip(self._starts, self, strict=False)

    def __getitem__(self, rows: slice) -> Array:
        """A copy of one or more rows."""
        start, stop, _ = rows.indices(len(self))
        reached = range(bisect_right(self._starts, start) - 1, bisect_left(self._starts, stop))
        return np.concatenate(
            [
                self._piece(i)[max(start - self._starts[i], 0) : stop - self._starts[i]]
                for i in reached
            ]
        )

    def whole(self) -> Array:
        """All the rows. Pieces in memory become views of them, so that none is held twice."""
        values = self[:]
        if not self._shelf:
            self._held = list(np.split(values, self._starts[1:-1]))
        return values

    def _piece(self, index: int) -> Array:
        held = self._held[index]
        piece: Array = self._shelf.get(held) if self._shelf else held
        return piece
