"""Text files as editors and spreadsheets save them, decoded in one place."""

import codecs
import gzip
import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..core.errors import InputError
from .cache import cached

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
_ZIP, _GZIP, _OLE = b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf\x11\xe0"
_NOT_TEXT = {
    (_ZIP, _OLE): "a spreadsheet or an archive, where text is needed",
    (b"\x89HDF", b"CDF\x01", b"CDF\x02", b"CDF\x05"): "NetCDF or HDF, where text is needed",
    (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"): 'a TIFF, which only coast model "transect" reads',
    (b"DSBB", b"DSRB"): 'a Surfer grid, which only coast model "transect" reads',
    (b"%PDF",): "a PDF. Save its numbers as CSV",
    (b"\0\0\x27\x0a",): "a shapefile. Export it as GeoJSON or CSV",
    (b"SQLite format",): "a GeoPackage or another database. Export the layer as GeoJSON or CSV",
    (b"MATLAB ",): "a MATLAB file. Save its numbers as CSV or NetCDF",
    (b"PAR1", b"ARROW1", b"\x93NUMPY"): "Parquet, Arrow or NumPy data. Give it as data, or as CSV",
    (b"\x89PNG", b"\xff\xd8\xff", b"GIF8"): "a picture. Give the numbers that it was drawn from",
    (b"BZh9", b"\xfd7zXZ", b"7z\xbc\xaf", b"Rar!", b"\x28\xb5\x2f\xfd"): "an archive. Unpack it",
}
_CONTROL = bytes([*range(8), *range(14, 26), *range(28, 32)])


def read_text(path: Path) -> str:
    """The whole of a text file, with \\n for every line end."""
    return "".join(blocks(path, MOST_WHOLE_BYTES))


def blocks(path: Path, most: int = MOST_BYTES) -> Iterator[str]:
    """The text in pieces of about a megabyte that end where a line does."""
    with _opened(path) as raw:
        if unpacked_size(path, most) > most:
            raise too_large(path, most)
        encoding, errors = _encoding(raw.read(4096), path)
        raw.seek(0)
        stream = io.TextIOWrapper(raw, encoding, errors)
        while block := stream.read(_BLOCK):
            rest = stream.readline(MOST_WHOLE_BYTES)
            if len(rest) == MOST_WHOLE_BYTES:
                raise InputError(f"{path.name} has a line of over {len(rest) >> 20} MB. Break it.")
            block = (block + rest).rstrip("\x1a\0")
            if "\0" in block:
                raise _binary(path)
            yield block.replace("\ufeff", "")


def is_text(path: Path) -> bool:
    """Whether a file starts as text does. A packed one counts, to be judged when it is unpacked."""
    head = _head(path)
    try:
        return head.startswith((_GZIP, _ZIP, _OLE)) or bool(_encoding(head, path))
    except InputError:
        return False


def is_spreadsheet(path: Path) -> bool:
    if not (head := _head(path)).startswith(_ZIP):
        return head.startswith(_OLE)
    with _reading(path), zipfile.ZipFile(path) as archive:
        return any(name.startswith("xl/") or name == "content.xml" for name in archive.namelist())


def unpacked_size(path: Path, most: int = MOST_BYTES) -> int:
    """A file's size once it is unpacked; counting stops soon after `most`."""
    return (
        cached(_unpack, path, most)
        if _head(path).startswith((_ZIP, _GZIP))
        else path.stat().st_size
    )


def _unpack(path: Path, most: int) -> int:
    size = 0
    with _reading(path):
        if _head(path).startswith(_GZIP):
            with gzip.open(path) as stream:
                while size <= most and (block := stream.read(_BLOCK)):
                    size += len(block)
            return size
        with zipfile.ZipFile(path) as archive:
            size = sum(member.file_size for member in archive.infolist())
            # A member that is longer than it says fails its checksum here.
            if size <= most and (damaged := archive.testzip()):
                raise zipfile.BadZipFile(f"{damaged} fails its checksum")
    return size


def _head(path: Path) -> bytes:
    with _reading(path), path.open("rb") as stream:
        return stream.read(4096)


def _encoding(head: bytes, path: Path) -> tuple[str, str]:
    """The encoding that a file's first bytes show, and what to do with bytes that break it."""
    for magic, kind in _NOT_TEXT.items():
        if head.startswith(magic):
            if _head(path).startswith(magic):
                raise InputError(f"{path.name} is {kind}.")
            raise InputError(f"{path.name} is packed, and what it holds is no text. Unpack it.")
    if wide := _wide_encoding(head):
        return wide, "strict"
    head = head.rstrip(b"\0") or head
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


def too_large(path: Path, most: int) -> InputError:
    return InputError(
        f"{path.name} is, or unpacks to, more than the limit of {most >> 20:,} MB. "
        "Split it or thin it out."
    )


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    """The file's bytes, unpacked if it is gzipped or is alone in a zip archive."""
    head = _head(path)
    with _reading(path):
        if head.startswith(_ZIP) and not is_spreadsheet(path):
            with zipfile.ZipFile(path) as archive:
                names = [
                    n for n in archive.namelist() if not n.endswith("/") and "__MACOSX" not in n
                ]
                if len(names) != 1:
                    raise InputError(
                        f"{path.name} is a zip archive of {len(names):,} files. Unpack it, and "
                        "name the one wanted."
                    )
                with archive.open(names[0]) as raw:
                    yield raw
        else:
            with gzip.open(path) if head.startswith(_GZIP) else path.open("rb") as stream:
                yield stream


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, RuntimeError) as error:
        raise InputError(
            f"{path.name} is a spreadsheet or zip archive that is cut short, damaged or locked "
            f"({error}). Copy or save it again."
        ) from None
    except UnicodeError as error:
        raise InputError(
            f"{path.name} is cut short or mixes encodings ({error}). Save it again as UTF-8."
        ) from None
    except (OSError, EOFError, zlib.error) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f'cannot read "{path}": {reason}.') from None
