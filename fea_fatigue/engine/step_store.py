"""Files are stored step by step and the engine works point by point. This holds the steps in between."""

import tempfile
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import IO

import numpy as np

from .._util.progress import Progress
from ..arrays import FloatArray

ChunkReader = Callable[[int, int], FloatArray]
"""(first point, last point + 1) to (steps, points, columns): stress, then strain if there is one."""


@contextmanager
def step_store(
    read: Callable[[int], FloatArray], steps: Sequence[int], budget: float, progress: Progress
) -> Iterator[ChunkReader]:
    """Read each step once. `read` gives a step's (points, columns). Beyond the `budget` in GB, they go to disk."""
    rows = _rows(read, steps, progress)
    first = next(rows)
    if first.nbytes * len(steps) <= 1e9 * budget:
        held = np.empty((len(steps), *first.shape), first.dtype)
        held[0] = first
        for place, row in enumerate(rows, 1):
            held[place] = row
        yield lambda start, stop: np.ascontiguousarray(held[:, start:stop], np.float64)
        return
    # The system removes this file even if the process is killed.
    with tempfile.TemporaryFile(prefix="fea-fatigue-") as scratch:
        scratch.write(first.data)
        for row in rows:
            scratch.write(row.astype(first.dtype, copy=False).data)
        yield _scratch_reader(scratch, len(steps), first)


def _rows(read: Callable[[int], FloatArray], steps: Sequence[int], progress: Progress) -> Iterator[FloatArray]:
    progress("Reading steps", 0, len(steps))
    for done, step in enumerate(steps, 1):
        values = read(step)
        progress("Reading steps", done, len(steps))
        yield values


def _scratch_reader(scratch: IO[bytes], step_count: int, one_step: FloatArray) -> ChunkReader:
    lock = threading.Lock()
    dtype = one_step.dtype
    (points, columns) = one_step.shape

    def read(start: int, stop: int) -> FloatArray:
        chunk = np.empty((step_count, stop - start, columns))
        with lock:
            for step, part in enumerate(chunk):
                scratch.seek((step * points + start) * columns * dtype.itemsize)
                part[:] = np.frombuffer(scratch.read(part.size * dtype.itemsize), dtype).reshape(part.shape)
        return chunk

    return read
