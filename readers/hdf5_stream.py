"""The file as the HDF5 library reads it, with checks on the stored lengths that the library trusts."""

import io
import math
import os
import re
import struct
from pathlib import Path
from typing import Any

_HEAP_SIGNATURE = b"GCOL\x01"
_LARGEST_HEADER = 1 << 20
_ATTRIBUTE = re.compile(rb"(?=[\x01-\x03]\x00..[\x10-\x18]\x00[\x04-\xff]\x00)", re.DOTALL)
"""An attribute message begins with its version, its flags, and the sizes of its name, type and shape."""
_VARIABLE_LENGTH, _NULL_SHAPE = 9, 2


class CheckedStream(io.FileIO):
    """Raises `OSError` for damage, as h5py does."""

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self._unchecked: set[tuple[int, int]] = set()

    def readinto(self, buffer: Any) -> int:
        view = memoryview(buffer).cast("B")
        start = self.tell()
        count = 0
        while count < len(view) and (more := super().readinto(view[count:])):
            count += more
        if count >= 16 and view[: len(_HEAP_SIGNATURE)] == _HEAP_SIGNATURE:
            self._check_heap(start, struct.unpack_from("<Q", view, 8)[0])
            self.seek(start + count)
        elif count <= _LARGEST_HEADER:
            self._unchecked.add((start, count))
        return count

    def check_text_attributes(self) -> None:
        """Call between opening a text attribute and reading it: the library first allocates the length it states.

        The library does not tell where an attribute is stored, but it is among what has been read so far.
        """
        size = os.fstat(self.fileno()).st_size
        while self._unchecked:
            start, count = self._unchecked.pop()
            for found in _ATTRIBUTE.finditer(self._at(start, count + 8)):
                if (length := self._text_length(start + found.start(), size)) > size:
                    raise OSError(f"a text attribute has {length} characters, more than the file can hold")

    def _text_length(self, start: int, file_size: int) -> int:
        """Of all the texts of the attribute message at `start`; 0 if it is none, or holds something else."""
        version, *sizes = struct.unpack("<BxHHH", self._at(start, 8))
        name, kind, shape = (-(-size // 8) * 8 if version == 1 else size for size in sizes)
        start += 8 + (version == 3) + name
        kind_class, item_size = struct.unpack("<B3xI", self._at(start, 8))
        shape_version, rank, shape_class = struct.unpack("<BBxB", self._at(start + kind, 4))
        is_text = kind_class & 15 == _VARIABLE_LENGTH and item_size == 16 and shape_version in (1, 2)
        if not is_text or (shape_version == 2 and shape_class == _NULL_SHAPE):
            return 0
        lengths = struct.unpack(f"<{rank}Q", self._at(start + kind + (8 if shape_version == 1 else 4), 8 * rank))
        stored = self._at(start + kind + shape, min(math.prod(lengths), file_size // item_size) * item_size)
        return sum(length for (length,) in struct.iter_unpack("<I12x", stored))

    def _check_heap(self, start: int, size: int) -> None:
        """The library loops for ever on a damaged heap of strings."""
        position = 16
        while position + 16 <= size:
            number, length = struct.unpack("<H6xQ", self._at(start + position, 16))
            step = 16 + -(-length // 8) * 8 if number else length
            if not 0 < step <= size - position:
                raise OSError("a heap of strings is inconsistent")
            position += step

    def _at(self, start: int, count: int) -> bytes:
        self.seek(start)
        return self.read(count).ljust(count, b"\0")
