"""The folder beside a result that holds its finished batches, and the lock on it."""

import os
import sys
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from ..core.errors import InputError
from ..numerics.arrays import Array
from .batch import Arrays


def folder_of(output: Path) -> Path:
    return output.with_name(output.name + ".partial")


class Journal:
    """Batches are kept under the study's fingerprint, so those of another study are never read."""

    def __init__(self, folder: Path, fingerprint: str) -> None:
        self.folder, self._prefix = folder, f"batch-{fingerprint}-"
        self.draft = folder / "draft"
        """Where the result is written before it takes its name."""

    def finished(self) -> set[int]:
        """The batches that are whole. All else that an earlier run left is removed."""
        found = set()
        for path in self._leavings():
            if path.name.startswith(self._prefix) and is_whole(path):
                found.add(int(path.name.removeprefix(self._prefix)))
            else:
                path.unlink(missing_ok=True)
        return found

    def path(self, batch: int) -> Path:
        return self.folder / f"{self._prefix}{batch}"

    def save(self, batch: int, arrays: Arrays) -> None:
        """Any number of threads and processes may save at once."""
        named: dict[str, Any] = arrays
        unfinished = self.folder / f"batch-unfinished{os.urandom(8).hex()}"
        with unfinished.open("wb") as file:
            np.savez(file, **named)
        unfinished.replace(self.path(batch))

    def load(self, batch: int) -> Arrays:
        with self.opened(batch) as stored:
            return dict(stored)

    def opened(self, batch: int) -> AbstractContextManager[Mapping[str, Array]]:
        """A batch whose arrays are read only as they are asked for."""
        stored: np.lib.npyio.NpzFile = np.load(self.path(batch), allow_pickle=False)
        return stored

    def publish(self, output: Path) -> None:
        """Give the draft the result's name in one step, then drop the batches."""
        with self.draft.open("rb+") as file:
            os.fsync(file.fileno())
        self.draft.replace(output)
        for path in self._leavings():
            path.unlink()

    def _leavings(self) -> list[Path]:
        return [*self.folder.glob("batch-*"), *self.folder.glob(self.draft.name)]


@contextmanager
def open_journal(output: Path, fingerprint: str) -> Iterator[Journal]:
    """The journal, held by this run alone. The system frees the lock if the process dies."""
    folder = folder_of(output)
    lock = folder / "lock"
    while True:
        # A run that is ending may remove the folder and the lock file under us: try again.
        with suppress(FileNotFoundError):
            folder.mkdir(exist_ok=True, parents=True)
            descriptor = os.open(lock, os.O_RDWR | os.O_CREAT, 0o666)
            if not _try_lock(descriptor):
                os.close(descriptor)
                raise InputError(
                    f"{output}: another run is writing it. Wait, or choose another name."
                )
            if lock.exists() and os.path.samestat(os.fstat(descriptor), lock.stat()):
                break
            os.close(descriptor)
    journal = Journal(folder, fingerprint)
    try:
        yield journal
    finally:
        with suppress(OSError):
            journal.draft.unlink(missing_ok=True)
            lock.unlink()  # Windows refuses while it is open
        os.close(descriptor)
        with suppress(OSError):
            if sys.platform == "win32":
                lock.unlink()
            folder.rmdir()  # only if no batch is left in it


def _try_lock(descriptor: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    return True


def is_whole(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.testzip() is None
    except (zipfile.BadZipFile, OSError, EOFError, ValueError, NotImplementedError):
        return False
