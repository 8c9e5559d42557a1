"""The records of an ANSYS binary file. A pointer counts four-byte words from the start of the file.

A record is its size in words, a word of flags, the contents, and the size again.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

import numpy as np

from fea_fatigue.arrays import FloatArray, IntArray
from fea_fatigue.errors import InputError

from ..files import damaged
from . import packing
from .errors import EXPORT

FRAME = 3
"""The words of a record beside its contents."""

_BIT_SPARSE, _WINDOWED, _ZLIB = 0x08, 0x10, 0x20
_DECODERS = {0: packing.plain, _BIT_SPARSE: packing.bit_sparse, _WINDOWED: packing.windowed}
_ITEMS = {0x00: "<f8", 0x40: "<f4", 0x80: "<i4", 0xC0: "<i2"}

# In words: what is read in one piece, the gap that is read over, and the unwanted rest that a record may have.
_PIECE, _GAP, _SLACK = 1 << 23, 1 << 12, 1 << 24


class Records:
    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self.size = os.fstat(file.fileno()).st_size // 4
        self._start = 0
        self._words = np.zeros(0, "<i4")

    def many(self, pointers: IntArray, width: int) -> tuple[FloatArray, IntArray]:
        """The first `width` items of each record, padded with zeros, and the number of items of each."""
        if ((pointers < 0) | (pointers > self.size - FRAME)).any() or not 0 < width <= self.size:
            raise damaged("it points to a record beyond its end")
        values, lengths = np.empty((len(pointers), width)), np.empty(len(pointers), np.int64)
        order = np.argsort(pointers, kind="stable")
        for run in _runs(pointers[order]):
            self._decode(pointers[order[run]], order[run], values, lengths)
        return values, lengths

    def numbers(self, pointer: int, count: int) -> FloatArray:
        """The first `count` items of a record that must have as many."""
        values, lengths = self.many(np.array([pointer]), count)
        if lengths[0] < count:
            raise damaged(f"a table has {lengths[0]} items where {count} are needed")
        return np.asarray(values[0])

    def integers(self, pointer: int, count: int) -> IntArray:
        return whole(self.numbers(pointer, count))

    def pointers(self, pointer: int, count: int) -> IntArray:
        """A table of 64-bit pointers."""
        halves = self.integers(pointer, 2 * count)
        return joined(halves[::2], halves[1::2])

    def length(self, pointer: int) -> int:
        return int(self.many(np.array([pointer]), 1)[1][0])

    def following(self, pointer: int, count: int) -> IntArray:
        """The pointers of `count` records in a row."""
        if not 0 <= count * FRAME <= self.size - pointer:
            raise damaged(f"it announces {count} records, more than it can hold")
        found: list[int] = []
        while len(found) < count:
            if not 0 <= pointer <= self.size - FRAME:
                raise damaged("it points to a record beyond its end")
            words = self._span(pointer, pointer + min(_PIECE, 20 * (count - len(found)))).data.cast("B").cast("i")
            place = 0
            end = min(len(words), self.size - pointer)
            while place < end and len(found) < count:
                found.append(pointer + place)
                place += max(words[place], 0) + FRAME
            pointer += place
        return np.array(found, np.int64)

    def _decode(self, pointers: IntArray, rows: IntArray, values: FloatArray, lengths: IntArray) -> None:
        first = int(pointers[0])
        width = values.shape[1]
        places = pointers - first
        words = self._span(first, int(pointers[-1]) + 2)
        sizes = words[places].astype(np.int64)
        flags = (words[places + 1] >> 24) & 0xF8
        if ((sizes < 0) | (sizes > 4 * width + _SLACK) | (pointers + sizes + FRAME > self.size)).any():
            raise damaged("a record is longer than it can be")
        words = self._span(first, int((pointers + sizes).max()) + FRAME + 2 * width + 2)
        if (flags & _ZLIB).any():
            raise _compressed("with zlib")
        if (words[places + sizes + 2] != sizes).any():
            raise damaged("a record does not end where it says")
        for flag in np.flatnonzero(np.bincount(flags)).tolist():
            decoder = _DECODERS.get(flag & (_BIT_SPARSE | _WINDOWED))
            item = np.dtype(_ITEMS[flag & 0xC0])
            if decoder is None or (decoder is packing.windowed and item.itemsize < 4):
                raise _compressed("in a way that is not known here")
            chosen = flags == flag
            found, lengths[rows[chosen]] = decoder(words, places[chosen] + 2, sizes[chosen], item, width)
            with np.errstate(invalid="ignore"):
                values[rows[chosen]] = found

    def _span(self, start: int, end: int) -> IntArray:
        """At least these words, with zeros beyond the end of the file. An element's other records follow closely."""
        if not self._start <= start <= end <= self._start + len(self._words):
            self._start = start
            self._words = np.zeros(end - start + _GAP, "<i4")
            self._file.seek(4 * start)
            self._file.readinto(self._words.data.cast("B"))  # type: ignore[attr-defined]
        return self._words[start - self._start :]


@contextmanager
def open_records(path: Path) -> Iterator[Records]:
    # Not a memory map, which ends the process if the file shrinks while it is read.
    with path.open("rb") as file:
        yield Records(file)


def whole(values: FloatArray) -> IntArray:
    if not ((np.abs(values) <= 2**31) & (values == np.rint(values))).all():
        raise damaged("a table of whole numbers holds others")
    return values.astype(np.int64)


def joined(low: IntArray, high: IntArray) -> IntArray:
    """64-bit pointers from their halves."""
    if ((high < 0) | (high >= 1 << 16)).any():
        raise damaged("it points to a record beyond its end")
    return np.asarray((low & 0xFFFFFFFF) + (high << 32))


def _runs(pointers: IntArray) -> Iterator[slice]:
    """Split sorted pointers into runs that lie close enough to be read in one piece."""
    if len(pointers):
        breaks = (np.diff(pointers) > _GAP) | (np.diff((pointers - pointers[0]) // _PIECE) > 0)
        edges = [0, *(np.flatnonzero(breaks) + 1).tolist(), len(pointers)]
        yield from map(slice, edges, edges[1:])


def _compressed(how: str) -> InputError:
    remedy = f"Solve again with /FCOMP,RST,0 (in Mechanical, in a Commands object), or {EXPORT}."
    return InputError(f"its records are compressed {how}, which cannot be read", remedy)
