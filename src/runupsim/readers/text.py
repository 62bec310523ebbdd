"""Text files as editors and spreadsheets save them, decoded in one place."""

import codecs
import gzip
import io
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..core.errors import InputError

MOST_BYTES = 1 << 30
"""The largest table or text grid, read block by block."""
MOST_WHOLE_BYTES = 64 << 20
"""The largest file read whole, and the longest line."""

_BLOCK = 1 << 20
_CODE_PAGE = "runupsim.cp1252"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a spreadsheet or a zip archive. Save the sheet as CSV, or unpack the archive",
    b"\xd0\xcf\x11\xe0": "a spreadsheet. Save the sheet as CSV",
    b"\x89HDF": "NetCDF or HDF, where text is needed",
    b"CDF\x01": "NetCDF, where text is needed",
    b"CDF\x02": "NetCDF, where text is needed",
    b"II*\x00": "a TIFF. Convert it, as with gdal_translate -of netCDF",
    b"MM\x00*": "a TIFF. Convert it, as with gdal_translate -of netCDF",
    b"%PDF": "a PDF. Save its numbers as CSV",
}
_CONTROL = bytes([*range(8), *range(14, 26), *range(28, 32)])


def read_text(path: Path) -> str:
    """The whole of a text file, with \\n for every line end."""
    return "".join(blocks(path, MOST_WHOLE_BYTES))


def blocks(path: Path, most: int = MOST_BYTES) -> Iterator[str]:
    """The text in pieces of about a megabyte that end where a line does."""
    with _opened(path) as raw:
        if path.stat().st_size > most:
            raise _too_large(path, most)
        encoding, errors = _encoding(raw.read(4096), path)
        raw.seek(0)
        stream = io.TextIOWrapper(raw, encoding, errors)  # type: ignore[type-var]
        size = 0
        while block := stream.read(_BLOCK):
            rest = stream.readline(MOST_WHOLE_BYTES)
            size += len(block) + len(rest)
            if size > most:
                raise _too_large(path, most)
            if len(rest) == MOST_WHOLE_BYTES:
                raise InputError(f"{path.name} has a line of over {len(rest) >> 20} MB. Break it.")
            block = (block + rest).rstrip("\x1a\0")
            if "\0" in block:
                raise _binary(path)
            yield block.replace("\ufeff", "")


def _encoding(head: bytes, path: Path) -> tuple[str, str]:
    """The encoding that a file's first bytes show, and what to do with bytes that break it."""
    for magic, kind in _NOT_TEXT.items():
        if head.startswith(magic):
            raise InputError(f"{path.name} is {kind}.")
    if wide := _wide_encoding(head):
        return wide, "strict"
    head = head.rstrip(b"\0")
    if len(head) - len(head.translate(None, _CONTROL)) > 2 + len(head) // 50:
        raise _binary(path)
    return "utf-8", _CODE_PAGE


def _as_code_page(error: UnicodeError) -> tuple[str, int]:
    """Bytes that are no UTF-8 are taken as Windows-1252. Digits are alike in all code pages."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_CODE_PAGE, _as_code_page)


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    zeros = tuple(head[i::4].count(0) > 0.7 * len(head[i::4]) for i in range(4))
    patterns: dict[tuple[bool, ...], str] = {
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
    }
    return patterns.get(zeros)


def _binary(path: Path) -> InputError:
    return InputError(f"{path.name} holds binary data or NUL characters. Save it as UTF-8 text.")


def _too_large(path: Path, most: int) -> InputError:
    return InputError(
        f"{path.name} is larger than the limit of {most >> 20:,} MB. Split it or thin it out."
    )


@contextmanager
def _opened(path: Path) -> Iterator[io.BufferedIOBase]:
    """The file's bytes, unpacked if it is gzipped."""
    try:
        with path.open("rb") as raw:
            yield gzip.GzipFile(fileobj=raw) if raw.peek(2)[:2] == b"\x1f\x8b" else raw
    except UnicodeError as error:
        raise InputError(
            f"{path.name} is cut short or mixes encodings ({error}). Save it again as UTF-8."
        ) from None
    except (OSError, EOFError, zlib.error) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f'cannot read "{path}": {reason}.') from None
