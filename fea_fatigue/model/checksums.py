"""The SHA-256 of what a model is read from, and whether that has changed since."""

import hashlib
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from pathlib import Path

import numpy as np

from .._util.files import naming_the_file
from ..errors import InputError
from .stored import StoredResult

_SLAB_BYTES = 1 << 24


class WholeReads:
    """The checksum of files that a reader takes in whole, from the bytes that it gets."""

    def __init__(self) -> None:
        self.files: list[Path] = []
        self.sha256 = hashlib.sha256()


_WHOLE_READS: ContextVar[WholeReads | None] = ContextVar("whole reads", default=None)


@contextmanager
def noting_whole_reads() -> Iterator[WholeReads]:
    token = _WHOLE_READS.set(reads := WholeReads())
    try:
        yield reads
    finally:
        _WHOLE_READS.reset(token)


def read_whole(path: Path) -> bytes:
    data = path.read_bytes()
    if (reads := _WHOLE_READS.get()) and path not in reads.files:
        reads.files.append(path)
        reads.sha256.update(data)
    return data


class Source:
    """The files or the arrays behind a stored result, as they were when it was opened."""

    def __init__(self, stored: StoredResult, reads: WholeReads | None = None) -> None:
        self._arrays, self._is_in_memory = stored.arrays, stored.is_in_memory
        self.files = tuple(path.absolute() for path in stored.files)
        self._stamps = [_stamp(path) for path in self.files]
        self._of_files = reads.sha256.hexdigest() if reads and tuple(reads.files) == stored.files else None
        if self.files and self._is_in_memory:
            self.checksum()

    def checksum(self, stop: threading.Event | None = None) -> str:
        """Of the files, one after the other; or of the arrays as they are now. Once `stop` is set, it gives up."""
        found = self._of_files or self._read_through(stop)
        self._of_files = found if self.files else None
        return found

    def checksum_now(self) -> str:
        """Of what the steps would be read from now. A file can be rewritten and keep its size and its time."""
        return self.checksum() if self._is_in_memory else self._read_through(None)

    def _read_through(self, stop: threading.Event | None) -> str:
        digest = hashlib.sha256()
        for slab in self._slabs():
            if stop and stop.is_set():
                return ""
            digest.update(slab)
        self.check_unchanged()
        return digest.hexdigest()

    def check_unchanged(self) -> None:
        """Steps from a newer file would not fit the mesh and the conventions that were read before."""
        for path, stamp in zip(self.files, self._stamps, strict=True):
            if not self._is_in_memory and _stamp(path) != stamp:
                raise InputError("the file has changed since it was opened", "Read and analyse it again.", path)

    def _slabs(self) -> Iterator[bytes | memoryview]:
        for path in self.files:
            with naming_the_file(path), path.open("rb") as file:
                yield from iter(partial(file.read, _SLAB_BYTES), b"")
        for array in () if self.files else self._arrays:
            for slab in np.array_split(array, min(array.nbytes // _SLAB_BYTES + 1, len(array))):
                yield np.ascontiguousarray(slab).view(np.uint8).data


def _stamp(path: Path) -> tuple[int, int, int]:
    with naming_the_file(path):
        status = path.stat()
    return status.st_size, status.st_mtime_ns, status.st_ino
