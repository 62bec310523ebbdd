"""Writing a file so that a failure leaves the old one whole."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..core.errors import InputError


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A draft with the same suffix, which takes the name `path` if the block ends well."""
    target = path.resolve()
    if target.exists() and not target.is_file():
        raise InputError(f"{path}: it is not a plain file. Choose another name.")
    draft = target.with_name(f".{os.getpid()}-{target.name}")
    try:
        draft.touch()
        yield draft
        draft.replace(target)
    except OSError as error:
        raise InputError(
            f"{path}: it cannot be written ({error.strerror}). Choose another place."
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink()
