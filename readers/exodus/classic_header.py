"""Check that a netCDF-3 file holds all that its header promises.

The netCDF library does not: it hands out zeros for what is cut off, and trusts every count.
"""

import math
import os
from typing import BinaryIO

from ..files import damaged

_COUNT_AND_OFFSET_BYTES = {b"CDF\x01": (4, 4), b"CDF\x02": (4, 8), b"CDF\x05": (8, 8)}
_TYPE_BYTES = {1: 1, 2: 1, 3: 2, 4: 4, 5: 4, 6: 8, 7: 1, 8: 2, 9: 4, 10: 8, 11: 8}
_DIMENSIONS, _VARIABLES, _ATTRIBUTES = 10, 11, 12
_LONGEST_NAME = 256
_MOST_AXES = 32


def check_classic_file(file: BinaryIO) -> None:
    header = _Header(file)
    steps = header.count()
    lengths = [header.dimension() for _ in header.entries(_DIMENSIONS)]
    header.skip_attributes()
    fixed, stepped = list[tuple[int, int]](), list[tuple[int, int]]()
    for _ in header.entries(_VARIABLES):
        shape, value_bytes, start = header.variable(lengths)
        # The time dimension is stored with the length 0.
        has_steps = shape[:1] == [0]
        (stepped if has_steps else fixed).append((start, value_bytes * math.prod(shape[has_steps:])))
    step_bytes = stepped[0][1] if len(stepped) == 1 else sum(_padded(size) for _, size in stepped)
    ends = [start + size for start, size in fixed]
    stored = fixed
    if steps:
        ends += [start + (steps - 1) * step_bytes + size for start, size in stepped]
        stored = fixed + stepped
    needed = max([*ends, sum(size for _, size in stored)])
    if needed > header.file_size:
        raise damaged(f"it has {header.file_size} bytes, and its header needs {needed}")


class _Header:
    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self.file_size = os.fstat(file.fileno()).st_size
        sizes = _COUNT_AND_OFFSET_BYTES.get(file.read(4), (0, 0))
        self._require(all(sizes))
        self._count_bytes, self._offset_bytes = sizes

    def count(self) -> int:
        return self._integer(self._count_bytes)

    def entries(self, tag: int) -> range:
        found = self._integer(4)
        count = self.count()
        self._require(found == tag or found == count == 0)
        return range(count)

    def dimension(self) -> int:
        self._skip_name()
        return self.count()

    def skip_attributes(self) -> None:
        for _ in self.entries(_ATTRIBUTES):
            self._skip_name()
            self._skip(self._value_bytes() * self.count())

    def variable(self, lengths: list[int]) -> tuple[list[int], int, int]:
        """Its shape, the bytes of one value, and where its data start."""
        self._skip_name()
        rank = self.count()
        self._require(rank <= _MOST_AXES)
        axes = [self.count() for _ in range(rank)]
        self._require(all(axis < len(lengths) for axis in axes))
        self.skip_attributes()
        value_bytes = self._value_bytes()
        self.count()  # its size, which overflows for a large variable
        return [lengths[axis] for axis in axes], value_bytes, self._integer(self._offset_bytes)

    def _value_bytes(self) -> int:
        size = _TYPE_BYTES.get(self._integer(4), 0)
        self._require(size > 0)
        return size

    def _skip_name(self) -> None:
        length = self.count()
        self._require(0 < length <= _LONGEST_NAME)
        self._skip(length)

    def _skip(self, size: int) -> None:
        self._require(self._file.tell() + size <= self.file_size)
        self._file.seek(_padded(size), os.SEEK_CUR)

    def _integer(self, size: int) -> int:
        data = self._file.read(size)
        self._require(len(data) == size)
        return int.from_bytes(data, "big")

    def _require(self, condition: bool) -> None:
        if not condition:
            raise damaged("its netCDF header is not whole")


def _padded(size: int) -> int:
    return size + -size % 4
