"""The same chunks on dask.distributed. Workers get their values from us, so they need no shared disk."""

import logging
import pickle
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import lru_cache
from threading import Lock
from typing import Any

from ..arrays import FloatArray
from ..errors import InputError
from ..version import __version__
from .chunks import ChunkJob, Runner, evaluate_chunk
from .pools import Pool, Start

_LOOPBACK = "127.0.0.1"
_SECONDS_TO_CONNECT, _SECONDS_BETWEEN_COUNTS = 15, 5.0
_BUILDING = Lock()


@contextmanager
def cluster_pool(workers: int | None, scheduler: str | None, threads: int | None) -> Iterator[Pool]:
    """Of so many processes on this machine, or of the cluster at that address."""
    try:
        import dask
        import distributed
    except ImportError:
        raise InputError("workers need dask.distributed", 'Install it with: pip install ".[cluster]"') from None
    with ExitStack() as stack:
        # A chunk's values are part of its task, so that it can be run again elsewhere.
        stack.enter_context(dask.config.set({"distributed.admin.large-graph-warning-threshold": "1GB"}))
        address: Any = scheduler
        if workers:
            address = stack.enter_context(
                distributed.LocalCluster(
                    n_workers=workers,
                    threads_per_worker=threads or 1,
                    host=_LOOPBACK,
                    dashboard_address=f"{_LOOPBACK}:0",
                    scheduler_kwargs={"dashboard": False},
                    memory_limit=0,
                    local_directory=stack.enter_context(tempfile.TemporaryDirectory(prefix="fea-fatigue-")),
                    silence_logs=logging.CRITICAL,
                )
            )
        try:
            client = distributed.Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
        except (OSError, ValueError) as error:
            remedy = "Give the address that `dask scheduler` prints, as in tcp://host:8786."
            raise InputError(f"no scheduler answers at {scheduler} ({error})", remedy) from None
        yield _Cluster(stack.enter_context(client), distributed.KilledWorker)


class _Cluster:
    chunk_scale = 10

    def __init__(self, client: Any, killed: type[Exception]) -> None:
        self._client = client
        self._killed = killed
        self._threads = 1
        self._counted_at = -float("inf")

    def threads(self) -> int:
        if time.monotonic() > self._counted_at + _SECONDS_BETWEEN_COUNTS:
            self._threads = max(sum(self._client.nthreads().values()), 1)
            self._counted_at = time.monotonic()
        return self._threads

    def starter(self, jobs: Sequence[ChunkJob], allowed_damage: float | None) -> Start:
        # As a task and not as scattered data, the scheduler can make it anew when the worker that held it dies.
        recipe = self._client.submit(bytes, pickle.dumps([job.make_runner for job in jobs]))

        def start_on(start: int, stop: int) -> Callable[[], FloatArray]:
            inputs = pickle.dumps([job.read(start, stop) for job in jobs], protocol=5)
            future = self._client.submit(_on_a_worker, __version__, recipe, inputs, allowed_damage, pure=False)
            return lambda: self._rows_of(future)

        return start_on

    def _rows_of(self, future: Any) -> FloatArray:
        try:
            rows: FloatArray = future.result()
        except self._killed:
            raise OSError("several workers died on one chunk, perhaps for want of memory") from None
        return rows


def _on_a_worker(version: str, recipe: bytes, inputs: bytes, allowed_damage: float | None) -> FloatArray:
    if version != __version__:
        raise InputError(f"a worker has fea-fatigue {__version__}, and this is {version}", "Install the same on all.")
    with _BUILDING:
        runners = _runners(recipe)
    return evaluate_chunk(runners, pickle.loads(inputs), allowed_damage)


@lru_cache(maxsize=2)
def _runners(recipe: bytes) -> list[Runner]:
    return [make() for make in pickle.loads(recipe)]
