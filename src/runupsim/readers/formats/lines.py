"""What every format of table is turned into."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Lines:
    """A table as text, with what its format says about it."""

    blocks: Callable[[], Iterator[str]]
    """Gives the text in pieces that end where a line does."""
    form: str = ""
    """The format, for notes; "" for plain text."""
    separator: str | None = None
    roles: Mapping[str, int] = field(default_factory=dict)
    """The columns, from zero, whose meaning the format fixes."""
    line: str = "line"
    """What messages call a line."""
    notes: Sequence[str] = ()


def of_rows(
    rows: Iterable[Iterable[object]],
    form: str,
    roles: Mapping[str, int] | None = None,
    notes: Sequence[str] = (),
) -> Lines:
    """Rows of cells, as lines with tabs."""
    lines = ["\t".join(map(_cell, row)) + "\n" for row in rows]
    blocks = ["".join(lines[i : i + 20_000]) for i in range(0, len(lines), 20_000)]
    # A single column may be a whole table that was pasted in as text.
    separator = "\t" if any("\t" in block for block in blocks) else None
    return Lines(blocks.__iter__, form, separator, roles or {}, "row", notes)


def _cell(value: object) -> str:
    if not isinstance(value, str):
        return "" if value is None else repr(value)
    text = " ".join(value.replace("\0", "").split())
    quoted = '"' in text or text.startswith(("#", "%", "!", "//"))
    return '"' + text.replace('"', '""') + '"' if quoted else text
