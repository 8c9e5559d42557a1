"""A plane's normal and resultant shear values, as the hybrid model reads them; and its critical planes."""

import math
from typing import NamedTuple

import numpy as np

from ...arrays import FloatArray
from ..history.path import STRAIN, STRESS
from ..history.paths import PointPath, project, stretch_of, stretches
from ..jit.decorators import ZERO, inline_kernel, kernel, nanless_kernel
from ..tensor.enclosures import extremes
from ..tensor.principal import tangents
from ..tensor.vectors import Vector, dyad
from .simplex import climber, empty_peaks, grid_of_normals, normal_at

# A plane's summary. Shear values are resultants, and the strain is engineering strain.
SHEAR_STRAIN_RANGE, NORMAL_STRAIN_RANGE, SHEAR_MAX, NORMAL_MAX, SHEAR_TIME_MEAN, NORMAL_TIME_MEAN = range(6)
SUMMARY = 6

_DEGREES = 5.0  # The parameter has a sharp ridge wherever the shear strain passes through zero.
_PRECISION = math.radians(0.002)


class Stretch(NamedTuple):
    """A history that the model takes on its own."""

    start: int
    stop: int
    closed: bool
    times: float


class Resultants(NamedTuple):
    model: int
    yield_strength: float
    stress: FloatArray
    """On the plane: two components of shear, then the normal one."""
    summary: FloatArray
    grid: FloatArray
    scores: FloatArray
    peaks: FloatArray


def empty_resultants(model: int, yield_strength: float, samples: int, degrees: float | None = None) -> Resultants:
    grid = grid_of_normals(degrees or _DEGREES)
    workspace = np.zeros((3, samples)), np.zeros(SUMMARY), grid, np.zeros(len(grid)), empty_peaks()
    return Resultants(model, yield_strength, *workspace)


@kernel
def block_of(path: PointPath, stretch: int) -> Stretch:
    """The whole history; or in a duty cycle an event's last repeat, for all of them. Others count 0 times."""
    start, stop, closed, times = stretch_of(path, stretch)
    if stretches(path) == 1 or not stretch:
        return Stretch(start, stop, closed, 1.0 if stretches(path) == 1 else 0.0)
    if times < 0:
        return Stretch(start, stop, closed, 0.0)
    stands_twice = stretch > 1 and path.repeats[stretch - 2] <= 0
    written_out = 1 - path.repeats[stretch - 2] if stands_twice else 0.0
    return Stretch(start, stop, closed, times + 1 + written_out)


@kernel
def unit_parameter(path: PointPath, block: Stretch, normal: Vector, workspace: Resultants) -> float:
    """Eqs. 3.18 and 3.19 of Kamal 2015. Fills the workspace's stress, and its summary but for the means."""
    summary = workspace.summary
    count = block.stop - block.start
    _resolve(path, ZERO + STRAIN, block, normal, workspace.stress)
    least, most = _resultant_extremes(workspace.stress, count, block.closed)
    low, high = extremes(workspace.stress[2], count)
    summary[SHEAR_STRAIN_RANGE], summary[NORMAL_STRAIN_RANGE] = 2 * (most - least), high - low
    _resolve(path, ZERO + STRESS, block, normal, workspace.stress)
    summary[SHEAR_MAX] = _largest_resultant(workspace.stress, count)
    summary[NORMAL_MAX] = extremes(workspace.stress[2], count)[1]
    shear, normal_stress = summary[SHEAR_MAX] / workspace.yield_strength, summary[NORMAL_MAX] / workspace.yield_strength
    if workspace.model == 1:
        return float(summary[SHEAR_STRAIN_RANGE] * shear + summary[NORMAL_STRAIN_RANGE] * normal_stress)
    return float(summary[SHEAR_STRAIN_RANGE] + shear + summary[NORMAL_STRAIN_RANGE] + normal_stress)


@kernel
def read_plane(path: PointPath, block: Stretch, normal: Vector, workspace: Resultants) -> None:
    """Fill the workspace's stress and its whole summary. The means are over time."""
    unit_parameter(path, block, normal, workspace)
    x = workspace.stress[0]
    y = workspace.stress[1]
    normal_stress = workspace.stress[2]
    count = block.stop - block.start
    total, of_shear, of_normal = 1e-300, 0.0, 0.0
    for t in range(count):
        before = t - 1 if t else count - 1
        duration = path.signals[path.rank, block.start + t]
        dx, dy = x[t] - x[before], y[t] - y[before]
        steps = math.ceil(16 * math.hypot(dx, dy) / (workspace.summary[SHEAR_MAX] + 1e-9) + 0.01)
        for step in range(steps):
            share = (step + 0.5) / steps
            of_shear += duration / steps * math.hypot(x[before] + share * dx, y[before] + share * dy)
        total, of_normal = total + duration, of_normal + duration * (normal_stress[t] + normal_stress[before]) / 2
    workspace.summary[SHEAR_TIME_MEAN], workspace.summary[NORMAL_TIME_MEAN] = of_shear / total, of_normal / total


@kernel
def _score(context: tuple[PointPath, Stretch, Resultants], normal: Vector) -> float:
    return unit_parameter(context[0], context[1], normal, context[2])


_climb = climber(_score)


@kernel
def critical_normals(path: PointPath, block: Stretch, workspace: Resultants) -> int:
    """Put the normals of the largest unit parameter into the workspace's peaks, and return how many tie."""
    for row in range(len(workspace.grid)):
        workspace.scores[row] = unit_parameter(path, block, normal_at(workspace.grid, row), workspace)
    return _climb((path, block, workspace), workspace.grid, workspace.scores, workspace.peaks, _PRECISION)


@kernel
def _resolve(path: PointPath, column: int, block: Stretch, normal: Vector, out: FloatArray) -> None:
    for row, direction in enumerate((*tangents(normal), normal)):
        project(path, column, dyad(normal, direction), block.start, block.stop, out[row])


@nanless_kernel
def _largest_resultant(components: FloatArray, count: int) -> float:
    x, y, most = components[0], components[1], 0.0
    for t in range(count):
        squared = x[t] ** 2 + y[t] ** 2
        most = squared if squared > most else most
    return math.sqrt(most)


@nanless_kernel
def _resultant_extremes(components: FloatArray, count: int, closed: bool) -> tuple[float, float]:
    """The least may lie between two samples."""
    x, y = components[0], components[1]
    least = _nearest(x[count - 1 if closed else 0], y[count - 1 if closed else 0], x[0], y[0])
    for t in range(count - 1):
        squared = _nearest(x[t], y[t], x[t + 1], y[t + 1])
        least = squared if squared < least else least
    return math.sqrt(least), _largest_resultant(components, count)


@inline_kernel
def _nearest(x: float, y: float, next_x: float, next_y: float) -> float:
    """The squared distance from zero to a straight piece."""
    dx, dy = next_x - x, next_y - y
    share = min(max(-(x * dx + y * dy) / (dx * dx + dy * dy + 1e-300), 0.0), 1.0)
    return (x + share * dx) ** 2 + (y + share * dy) ** 2
