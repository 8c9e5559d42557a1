"""The critical plane of one cycle: that of the largest usage, or of the largest shear stress amplitude."""

import math

from ...arrays import FloatArray
from ..history.path import STRESS
from ..history.paths import PointPath, project
from ..jit.decorators import ZERO, entry_kernel, kernel
from ..search.simplex import climber, normal_at
from ..tensor.enclosures import amplitude_of
from ..tensor.principal import tangents
from ..tensor.vectors import Vector, dyad
from .cycle_measures import SHEAR, USAGE, CycleMeasures, Strengths, Usage, read_normal_stress, set_plane

# At its own peak the usage hardly changes with the plane. At that of the shear it does.
_FOR_USAGE, _FOR_SHEAR = math.radians(0.03), math.radians(0.002)


@kernel
def _read(path: PointPath, start: int, stop: int, normal: Vector, measures: CycleMeasures, reading: FloatArray) -> None:
    for row, direction in enumerate(tangents(normal)):
        project(path, ZERO + STRESS, dyad(normal, direction), start, stop, measures.enclosure.polyline.points[row])
    reading[SHEAR] = amplitude_of(measures.enclosure, stop - start)
    read_normal_stress(path, start, stop, dyad(normal, normal), measures, reading)
    set_plane(reading, normal)


@kernel
def _score(context: tuple[PointPath, int, int, CycleMeasures, Strengths, Usage], normal: Vector) -> float:
    path, start, stop, measures, strengths, usage = context
    _read(path, start, stop, normal, measures, measures.readings[0])
    usage(measures.readings[:1], strengths, measures.constants)
    return float(measures.readings[0, USAGE if measures.by_usage else SHEAR])


_climb = climber(_score)


@entry_kernel
def critical_planes(
    path: PointPath, start: int, stop: int, measures: CycleMeasures, strengths: Strengths, again: bool, usage: Usage
) -> int:
    for row in range(0 if again else len(measures.grid)):
        _read(path, start, stop, normal_at(measures.grid, row), measures, measures.on_grid[row])
    usage(measures.on_grid, strengths, measures.constants)
    for row in range(len(measures.grid)):
        measures.scores[row] = measures.on_grid[row, USAGE if measures.by_usage else SHEAR]
    context = (path, start, stop, measures, strengths, usage)
    precision = _FOR_USAGE if measures.by_usage else _FOR_SHEAR
    peaks = _climb(context, measures.grid, measures.scores, measures.peaks, precision)
    for row in range(peaks):
        _read(path, start, stop, normal_at(measures.peaks, row), measures, measures.readings[row])
    return peaks
