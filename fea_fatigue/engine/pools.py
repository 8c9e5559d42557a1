"""Share points among threads or workers, a chunk at a time."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Protocol

from ..arrays import FloatArray
from .chunks import ChunkJob, evaluate_chunk

_SAMPLES_A_CHUNK = 200_000  # About a tenth of a second, so that progress and Ctrl-C stay lively.
_CHUNKS_A_THREAD = 8

Start = Callable[[int, int], Callable[[], FloatArray]]
"""Starts on the points from and to, and gives what waits for their rows."""


class Pool(Protocol):
    chunk_scale: int
    """How many times the usual work a chunk should be."""

    def threads(self) -> int:
        """Now; a cluster can grow."""

    def starter(self, jobs: Sequence[ChunkJob], allowed_damage: float | None) -> Start: ...


class _Threads:
    chunk_scale = 1

    def __init__(self, executor: ThreadPoolExecutor, count: int) -> None:
        self._executor, self._count = executor, count

    def threads(self) -> int:
        return self._count

    def starter(self, jobs: Sequence[ChunkJob], allowed_damage: float | None) -> Start:
        def analyse(start: int, stop: int) -> FloatArray:
            return evaluate_chunk([job.runner for job in jobs], [job.read(start, stop) for job in jobs], allowed_damage)

        return lambda start, stop: self._executor.submit(analyse, start, stop).result


@contextmanager
def thread_pool(count: int) -> Iterator[Pool]:
    executor = ThreadPoolExecutor(count)
    try:
        yield _Threads(executor, count)
    finally:
        executor.shutdown(cancel_futures=True)


def available_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def run_chunks(
    pool: Pool, jobs: Sequence[ChunkJob], rows: range, allowed_damage: float | None
) -> Generator[FloatArray, None, None]:
    """The `columns` of these rows, chunk by chunk and in order."""
    start_on = pool.starter(jobs, allowed_damage)
    cost = sum(job.runner.cost for job in jobs) * (5 if allowed_damage else 1)
    size = max(min(pool.chunk_scale * _SAMPLES_A_CHUNK // cost, len(rows) // (pool.threads() * _CHUNKS_A_THREAD)), 1)
    running: deque[Callable[[], FloatArray]] = deque()
    for start in rows[::size]:
        running.append(start_on(start, min(start + size, rows.stop)))
        while len(running) > 4 * pool.threads():
            yield running.popleft()()
    while running:
        yield running.popleft()()
