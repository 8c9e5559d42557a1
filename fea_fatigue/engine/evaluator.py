"""Run a method's procedure on paths, with the workspace that it needs."""

import threading
from typing import Any

from ..arrays import FloatArray
from ..kernels.columns import (
    BROKEN,
    FRAME,
    INVALID,
    ONE_REVERSAL,
    STATE,
    TOTAL_DAMAGE,
    UNDEFINED,
    WORST_CYCLE,
)
from ..kernels.history.paths import Layout, Paths, empty_paths
from ..kernels.jit.pointers import MATRIX, bound
from ..kernels.procedures.procedure import Procedure


class DamageEvaluator:
    """Compiles, or loads from disk, when it is made. May be called from many threads."""

    def __init__(self, procedure: Procedure, layout: Layout) -> None:
        self.procedure = procedure
        self._of_thread = threading.local()
        small = layout._replace(samples=2)
        example = procedure.workspace(small, 1)
        self.kernel = bound(procedure.kernel, (empty_paths(1, small), MATRIX, example), *procedure.pointers(example))

    def in_own_axes(self, paths: Paths, out: FloatArray) -> tuple[FloatArray, Any]:
        """A copy of the rows with what the procedure says; and this thread's workspace, as the last point left it."""
        mine = self._of_thread
        if not hasattr(mine, "workspace"):
            mine.growth = 1
            mine.workspace = self.procedure.workspace(paths.layout, 1)
        while not self.kernel(paths, filled := out.copy(), mine.workspace):
            mine.growth *= 8
            mine.workspace = self.procedure.workspace(paths.layout, mine.growth)
        return filled, mine.workspace

    def __call__(self, paths: Paths, out: FloatArray, axes: FloatArray) -> FloatArray:
        """The rows of `columns` that came with the paths, completed and in the model's axes."""
        filled, _ = self.in_own_axes(paths, out)
        is_broken = out[:, STATE] == BROKEN
        filled[is_broken, FRAME] = out[is_broken, FRAME]
        frames = filled[:, FRAME].reshape(-1, 2, 3, 1)
        filled[:, FRAME] = (frames * axes[:, None]).sum(axis=2).reshape(-1, 6)
        filled[filled[:, WORST_CYCLE] > ONE_REVERSAL, STATE] = BROKEN
        is_defined = filled[:, [WORST_CYCLE, TOTAL_DAMAGE]].max(axis=1) < UNDEFINED / 2
        filled[~is_defined, STATE] = INVALID
        return filled
