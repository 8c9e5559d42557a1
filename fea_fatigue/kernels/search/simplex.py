"""The highest peaks of a score over all plane normals.

The best normals of a grid each climb to their peak by Nelder and Mead's simplex, which follows sharp ridges too.
All peaks that tie are kept, so that the caller can take the worst of them.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ...arrays import FloatArray
from ..history.path import largest
from ..jit.decorators import ZERO, inline_kernel, kernel
from ..tensor.frame_grid import frame_grid
from ..tensor.principal import tangents, unit
from ..tensor.vectors import Vector, dot, mix

USUAL_DEGREES = 9.0
MOST_PEAKS = 48

_TIE = 1e-3  # A sine of 72 samples has its peaks no more exactly.
_PROMISING = 0.93
_FIRST_SIZES = (math.radians(4), math.radians(0.5))

Climb = Callable[[Any, FloatArray, FloatArray, FloatArray, float], int]
"""(context, grid, its scores, peaks, precision in radians) fills rows of `peaks` and returns how many."""


def grid_of_normals(degrees: float) -> FloatArray:
    return np.ascontiguousarray(frame_grid(degrees, False)[:, :3])


def empty_peaks() -> FloatArray:
    """A row for each: its normal, then its score."""
    return np.zeros((MOST_PEAKS, 4))


@inline_kernel
def normal_at(rows: FloatArray, row: int) -> Vector:
    return rows[row, 0], rows[row, 1], rows[row, 2]


def climber(score: Callable[[Any, Vector], float]) -> Climb:
    """For a kernel `score(context, normal)`. The grid's scores are used up."""

    @kernel
    def trial(context: Any, p: float, a: Vector, b: Vector) -> tuple[float, Vector]:
        normal = unit(mix(p, a, 1 - p, b))
        return score(context, normal), normal

    @kernel
    def ascend(context: Any, top: tuple[float, Vector], size: float, precision: float, bar: float) -> Any:
        # Askew, since corners that mirror each other would tie, and rounding would steer.
        one, other = tangents(top[1])
        first, second = mix(0.96, one, 0.13, other), mix(-0.21, one, 0.87, other)
        best = top
        scale = abs(bar)
        middle, worst = trial(context, 1 - size, top[1], first), trial(context, 1 - size, top[1], second)
        for _ in range(150):
            for _ in range(2):
                middle, worst = (worst, middle) if worst[0] > middle[0] else (middle, worst)
                best, middle = (middle, best) if middle[0] > best[0] + 1e-12 * scale else (best, middle)
            size = math.sqrt(2 * max(1 - min(dot(best[1], middle[1]), dot(best[1], worst[1])), 0.0))
            # A simplex of this size can no longer lift its peak to the bar.
            if size < precision or best[0] + size * scale < bar:
                break
            centre = mix(0.5, best[1], 0.5, middle[1])
            found = trial(context, 2.0, centre, worst[1])
            if found[0] > best[0] + 1e-12 * scale:
                farther = trial(context, 3.0, centre, worst[1])
                found = farther if farther[0] > found[0] else found
            elif found[0] <= middle[0] + 1e-12 * scale:
                inner = trial(context, 1.5 if found[0] > worst[0] else 0.5, centre, worst[1])
                if inner[0] <= max(found[0], worst[0]):
                    middle, inner = trial(context, 0.5, best[1], middle[1]), trial(context, 0.5, best[1], worst[1])
                found = inner
            worst = found
        return best

    @kernel
    def climb(context: Any, grid: FloatArray, scores: FloatArray, peaks: FloatArray, precision: float) -> int:
        highest, found = scores[largest(scores, len(grid))], ZERO
        promising = highest - (1 - _PROMISING) * abs(highest)
        apart = math.cos(1.25 * math.sqrt(2 * math.pi / len(grid)))
        while found < len(peaks):
            row = largest(scores, len(grid))
            if scores[row] < promising:
                break
            peak = (scores[row], normal_at(grid, row))
            scores[row] = -math.inf
            for other in range(len(grid)):
                # Neighbours that are just as high lie on a level ridge, and each may be the worst of it.
                is_lower = promising <= scores[other] < peak[0] - 1e-6 * abs(highest)
                if is_lower and abs(dot(peak[1], normal_at(grid, other))) > apart:
                    scores[other] = -math.inf
            for size in _FIRST_SIZES:
                peak = ascend(context, peak, size, precision, highest - _TIE * abs(highest))
            peaks[found, 0], peaks[found, 1], peaks[found, 2] = peak[1]
            peaks[found, 3] = peak[0]
            highest = max(highest, peak[0])
            found = found + 1
        kept = ZERO
        for row in range(found):
            for column in range(4):
                peaks[kept, column] = peaks[row, column]
            kept += peaks[row, 3] >= highest - _TIE * abs(highest)
        return kept

    return climb
