"""What the criteria for one cycle measure on it, and the strengths that they compare that with."""

import math
from collections.abc import Callable
from typing import NamedTuple

from ...arrays import FloatArray
from ..history.path import STRESS
from ..history.paths import PointPath, project, project_tensor
from ..jit.decorators import ZERO, entry_kernel, inline_kernel, kernel
from ..tensor.enclosures import Enclosure, amplitude_of, extremes
from ..tensor.vectors import Six, Vector

# Columns of the readings: one row for each plane or instant that may be the worst.
SHEAR, NORMAL_AMPLITUDE, NORMAL_MEAN, USAGE, PLANE = range(5)
"""The normal stress is the hydrostatic one for a criterion without planes."""
READINGS = PLANE + 3


class Strengths(NamedTuple):
    """Fully reversed amplitudes at one life."""

    tension: float
    torsion: float
    log_cycles: float
    """NaN at the fatigue limits."""


Usage = Callable[[FloatArray, Strengths, FloatArray], None]
"""A method's kernel: (readings, strengths, constants). It fills the usage column, which is 1 where life ends."""


class CycleMeasures(NamedTuple):
    constants: FloatArray
    enclosure: Enclosure
    readings: FloatArray
    grid: FloatArray
    """Normals, or whatever else a measure needs for each of many planes."""
    on_grid: FloatArray
    scores: FloatArray
    peaks: FloatArray
    by_usage: bool
    """The critical plane is that of the largest usage, and so moves with the life."""


Measure = Callable[[PointPath, int, int, CycleMeasures, Strengths, bool, Usage], int]
"""(path, start, stop, measures, strengths, again, usage) fills readings of those samples, and returns how many."""


@kernel
def read_normal_stress(
    path: PointPath, start: int, stop: int, weights: Six, measures: CycleMeasures, reading: FloatArray
) -> None:
    project(path, ZERO + STRESS, weights, start, stop, measures.enclosure.gaps)
    low, high = extremes(measures.enclosure.gaps, stop - start)
    reading[NORMAL_AMPLITUDE], reading[NORMAL_MEAN] = (high - low) / 2, (high + low) / 2


@inline_kernel
def set_plane(reading: FloatArray, normal: Vector) -> None:
    reading[PLANE], reading[PLANE + 1], reading[PLANE + 2] = normal


@inline_kernel
def plane_of(reading: FloatArray) -> Vector:
    return reading[PLANE], reading[PLANE + 1], reading[PLANE + 2]


@kernel
def read_without_a_plane(path: PointPath, start: int, stop: int, measures: CycleMeasures, shear: float) -> int:
    """One reading, of the hydrostatic stress. Its plane is that of most shear in the path's largest excursion."""
    reading = measures.readings[0]
    read_normal_stress(path, start, stop, (1 / 3, 1 / 3, 1 / 3, 0.0, 0.0, 0.0), measures, reading)
    set_plane(reading, (math.sqrt(0.5), 0.0, math.sqrt(0.5)))
    reading[SHEAR] = shear
    return 1


@entry_kernel
def invariants(
    path: PointPath, start: int, stop: int, measures: CycleMeasures, strengths: Strengths, again: bool, usage: Usage
) -> int:
    """The amplitude of the root of J2, and the hydrostatic stress."""
    project_tensor(path, ZERO + STRESS, start, stop, measures.enclosure.polyline.points)
    return read_without_a_plane(
        path, start, stop, measures, amplitude_of(measures.enclosure, stop - start) / math.sqrt(2)
    )
