"""A check of a classic NetCDF file's header against its size.

The library trusts that header: it reads zeros beyond the end of a file that was cut short, and a
damaged count can end the process.
"""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

_BYTES = dict(enumerate((1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8), 1))
"""Of a value, by the number of its type."""
_DAMAGED = "it is cut short, or its header is damaged"


def check_classic(path: Path) -> None:
    """Raise OSError unless the file holds all that its header lists. Other formats pass."""
    size = path.stat().st_size
    with path.open("rb") as stream:
        if (magic := stream.read(4)) not in (b"CDF\x01", b"CDF\x02", b"CDF\x05"):
            return
        try:
            needed = max(_Header(stream, magic[3], size).ends(), default=0)
        except LookupError:
            raise OSError(_DAMAGED) from None
    if needed > size:
        raise OSError(_DAMAGED)


class _Header:
    def __init__(self, stream: BinaryIO, version: int, size: int) -> None:
        self._stream, self._size = stream, size
        self._wide = 8 if version == 5 else 4
        self._place = 4 if version == 1 else 8

    def ends(self) -> Iterator[int]:
        """Where the values of each variable end."""
        records = self._number(self._wide)
        records *= records != 256**self._wide - 1  # a stream, whose length is not kept
        lengths = [self._number(self._wide) for _ in self._named()]
        self._attributes()
        repeated = []
        for _ in self._named():
            shape = [lengths[self._number(self._wide)] for _ in range(self._count())]
            self._attributes()
            size = _BYTES[self._number(4)] * math.prod(filter(None, shape))
            self._number(self._wide)
            end = self._number(self._place) + size
            if 0 in shape:
                repeated.append((end, size))
            else:
                yield end
        stride = sum(_padded(size) if len(repeated) > 1 else size for _, size in repeated)
        yield from (end + (records - 1) * stride for end, _ in repeated if records)

    def _named(self) -> Iterator[None]:
        """Step to each entry of a list, just past its name."""
        self._number(4)
        for _ in range(self._count()):
            self._stream.seek(_padded(self._count()), 1)
            yield

    def _attributes(self) -> None:
        for _ in self._named():
            self._stream.seek(_padded(_BYTES[self._number(4)] * self._count()), 1)

    def _count(self) -> int:
        if (count := self._number(self._wide)) > self._size:
            raise OSError(_DAMAGED)
        return count

    def _number(self, width: int) -> int:
        if len(held := self._stream.read(width)) < width:
            raise OSError(_DAMAGED)
        return int.from_bytes(held)


def _padded(size: int) -> int:
    return size + -size % 4
