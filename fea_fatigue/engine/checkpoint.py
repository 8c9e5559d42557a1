"""A file of the chunks that are done, from which a run that was stopped goes on.

It is a line of JSON that says what was analysed, then a record for each chunk. A record that a kill tore is dropped.
"""

import json
import os
import struct
import time
import zlib
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ..arrays import FloatArray
from ..errors import InputError, listing

_MARK = b"fea-fatigue checkpoint 1\n"
_PLACE = struct.Struct("<4q")  # The method, the first row, the rows and the columns. The values follow, then a CRC.
_CRC = struct.Struct("<I")
_SECONDS_BETWEEN_SYNCS = 10.0


class Checkpoint:
    def __init__(self, file: BinaryIO | None) -> None:
        self._file = file
        self._synced_at = time.monotonic()
        self._done: dict[int, dict[int, FloatArray]] = defaultdict(dict)
        while file and (record := _next_record(file)):
            method, start, values = record
            self._done[method][start] = values

    def finished(self, method: int, start: int, stop: int) -> Iterator[FloatArray]:
        """The chunks that are done, from the row `start` on without a gap."""
        while start < stop and (chunk := self._done[method].pop(start, None)) is not None:
            yield chunk
            start += len(chunk)

    def add(self, method: int, start: int, chunk: FloatArray) -> None:
        if self._file is None:
            return
        record = _PLACE.pack(method, start, *chunk.shape) + chunk.astype("<f8").tobytes()
        self._file.write(record + _CRC.pack(zlib.crc32(record)))
        self._file.flush()
        if time.monotonic() > self._synced_at + _SECONDS_BETWEEN_SYNCS:
            os.fsync(self._file.fileno())
            self._synced_at = time.monotonic()


@contextmanager
def checkpoint_at(path: Path, inputs: Mapping[str, str]) -> Iterator[Checkpoint]:
    """`inputs` has a digest of each thing that the rows depend on, by its name in words."""
    header = _MARK + json.dumps(inputs).encode() + b"\n"
    with path.open("a+b") as file:
        file.seek(0)
        mark = file.read(len(_MARK))
        line = file.readline(100_000)
        if not _MARK.startswith(mark):
            raise InputError("it is no checkpoint, and would be overwritten", "Name another file.", path)
        if not line.endswith(b"\n"):
            file.truncate(0)
            file.write(header)
        elif mark + line != header:
            cause = f"since it was written, these have changed: {listing(_changed(line, inputs))}"
            raise InputError(cause, "Put them back to resume, or delete it to start anew.", path)
        yield Checkpoint(file)


def _changed(line: bytes, inputs: Mapping[str, str]) -> list[str]:
    return [name for name, digest in inputs.items() if json.dumps({name: digest})[1:-1].encode() not in line]


def _next_record(file: BinaryIO) -> tuple[int, int, FloatArray] | None:
    """Where there is no whole one, the file is cut off."""
    end_of_last = file.tell()
    place = file.read(_PLACE.size)
    if len(place) == _PLACE.size:
        method, start, rows, columns = _PLACE.unpack(place)
        if min(rows, columns) > 0 and 8 * rows * columns <= os.fstat(file.fileno()).st_size:
            values = file.read(8 * rows * columns)
            if file.read(_CRC.size) == _CRC.pack(zlib.crc32(place + values)):
                return method, start, np.frombuffer(values, "<f8").reshape(rows, columns)
    file.truncate(end_of_last)
    return None
