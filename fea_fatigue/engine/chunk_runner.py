"""Run the compiled loops on one chunk of points: first to their local paths, then a method's procedure on those."""

import threading
from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from ..arrays import FloatArray, IntArray
from ..compiled.meanwhile import compiled_meanwhile, is_yet_to_be_kept
from ..compiled.pointers import MATRIX, VECTOR, Pointer, bound
from ..planes.path import Sampling, empty_path
from ..planes.paths import Layout, Paths, empty_paths
from ..plasticity.cyclic_model import CyclicModel, copy_of
from ..plasticity.local_history import local_history, room_for, stays_elastic
from ..procedures.procedure import Procedure
from . import columns
from .history import Loading
from .point_kernel import Limits, find_paths
from .rater import Rater

_STRIDED = np.zeros((2, 2, 2)).swapaxes(0, 1)


@dataclass(frozen=True, kw_only=True, eq=False)
class Task:
    """All that a chunk needs beside its stored values."""

    loading: Loading
    spans: IntArray
    repeats: FloatArray
    repeating: bool
    limits: Limits
    cyclic: CyclicModel
    sampling: Sampling
    harmless_damage: float | None
    """A point that is sure to have no more is not searched."""

    @property
    def yields(self) -> bool:
        return self.limits.elastic < np.inf

    @property
    def layout(self) -> Layout:
        samples = room_for(self.loading.samples, self.repeats) if self.yields else self.loading.samples
        return Layout(samples, self.repeating, self.repeats, int(self.sampling))


class LocalPaths(NamedTuple):
    paths: Paths
    out: FloatArray
    """A row of `columns` for each point, still without what a method says."""
    axes: FloatArray
    """Each point's own axes, as rows."""


class PathFinder:
    """Compiles, or loads from disk, when it is made. A thread's paths last until its next call."""

    def __init__(self, task: Task) -> None:
        self.task, self._of_thread, solid = task, threading.local(), np.zeros((1, 1, 1))
        paths, path = empty_paths(1, task.layout._replace(samples=2)), empty_path(2, task.spans)
        walk = local_history if task.yields else stays_elastic
        plasticity = Pointer(walk, int, task.cyclic, MATRIX, 0, path.spans, VECTOR, True, MATRIX)
        examples = (_STRIDED, VECTOR, MATRIX, solid, paths, task.loading, task.limits, task.cyclic, path)
        self._find_paths = bound(find_paths, examples, plasticity)

    def __call__(self, stored: FloatArray, load_scales: FloatArray) -> LocalPaths:
        """Of (steps, points, 6 or 12)."""
        task, mine, points = self.task, self._of_thread, stored.shape[1]
        if not hasattr(mine, "paths"):
            mine.cyclic, mine.path = copy_of(task.cyclic), empty_path(task.layout.samples, task.spans)
        if not hasattr(mine, "paths") or len(mine.paths.shapes) < points:
            mine.paths = empty_paths(points, task.layout)
        mine.paths.shapes[:], stored = 0, np.asarray(stored, np.float64)
        out, axes = np.zeros((points, columns.EVENTS + len(task.repeats))), np.zeros((points, 3, 3))
        self._find_paths(stored, load_scales, out, axes, mine.paths, task.loading, task.limits, mine.cyclic, mine.path)
        return LocalPaths(mine.paths, out, axes)


class ChunkRunner:
    """From a chunk's stored values to a row of `columns` for each point. May be called from many threads."""

    def __init__(self, task: Task, procedure: Procedure, has_spare_core: bool = False) -> None:
        self.task, self.cost = task, (task.loading.samples + 50) * procedure.cost
        is_shared = has_spare_core and is_yet_to_be_kept(find_paths)
        with compiled_meanwhile(partial(PathFinder, task)) if is_shared else nullcontext():
            self.rater = Rater(procedure, task.layout)
        self.find_paths = PathFinder(task)
        self._bound = procedure.bound(task.layout) if procedure.bound and task.harmless_damage else None

    def __call__(self, stored: FloatArray, load_scales: FloatArray) -> FloatArray:
        found = self.find_paths(stored, load_scales)
        if self._bound is None:
            self.rater(*found)
            return found.out
        paths, out, _ = found
        bounds = self._bound(paths, len(out))
        is_harmless = bounds <= min(self.task.harmless_damage or 0.0, columns.ONE_REVERSAL)
        screened = np.flatnonzero(is_harmless & (out[:, columns.STATE] == columns.VALID))
        paths.shapes[screened] = 0
        self.rater(*found)
        out[screened, columns.DAMAGE], out[screened, columns.SCREENED] = bounds[screened], 1.0
        return out
