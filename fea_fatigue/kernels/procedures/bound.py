"""A damage that no plane of a path can pass, for a method whose damage grows with each value that it takes.

A cycle's amplitude is at most the distance of its farther turning point from the path's centre, and a sample is a
turning point of at most one whole cycle. So the samples, each taken as a cycle of its own distance with the worst
tracked signals of the whole path, do at least the damage of any plane.
"""

import math
from collections.abc import Callable

import numpy as np

from ...arrays import FloatArray
from ..counting import cycles as table
from ..counting.criterion import Criterion, CycleDamage, set_point_data, with_own_constants
from ..history.path import MEAN, STRAIN, STRESS
from ..history.paths import Layout, Paths, PointPath, empty_paths, path_of, stretch_of, stretches
from ..jit.decorators import NO, YES, ZERO, entry_kernel, kernel
from ..jit.pointers import MATRIX, VECTOR, bound
from ..tensor.principal import contracted, deviator, principal_values, tensor_at
from .rainflow_workspace import cycle_pointer

DamageBound = Callable[[Paths, int], FloatArray]
"""(paths, points) to a damage for each."""

_CLASSES = 64
_ROUNDING = 1.0001  # The counter works in single precision.


def bound_for(criterion: Criterion, cycle_damage: CycleDamage, layout: Layout) -> DamageBound:
    """The method's ceiling may take the counted strain or shear stress, and the extremes of the normal values."""
    examples = empty_paths(1, layout._replace(samples=2)), VECTOR, criterion, MATRIX, MATRIX, MATRIX
    compiled = bound(_bounds, examples, cycle_pointer(cycle_damage))

    def bounds(paths: Paths, points: int) -> FloatArray:
        damage, cycles = np.zeros(points), np.zeros((_CLASSES, table.COLUMNS))
        products, scratch = np.zeros((MEAN, MEAN)), np.zeros((2, paths.shapes[:, 1].max()))
        compiled(paths, damage, with_own_constants(criterion), cycles, products, scratch)
        return damage

    return bounds


@entry_kernel
def _bounds(
    paths: Paths,
    damage: FloatArray,
    criterion: Criterion,
    cycles: FloatArray,
    products: FloatArray,
    scratch: FloatArray,
    cycle_damage: CycleDamage,
) -> None:
    for point in range(len(damage)):
        path = path_of(paths, point)
        radii = scratch[0]
        if not path.rank:
            continue
        stress = principal_values(tensor_at(path.basis, ZERO + MEAN, ZERO + STRESS))[0]
        stress += _radii(path, ZERO + STRESS, NO, 1.0, products, scratch[1])
        strain = _radii(path, ZERO + STRAIN, NO, 1.0, products, scratch[1])
        if criterion.counts_strain:
            widest = _radii(path, ZERO + STRAIN, criterion.counts_shear, 1.0, products, radii)
        else:
            widest = _radii(path, ZERO + STRESS, YES, 0.5, products, radii)
        for row in range(_CLASSES):
            cycles[row, table.AMPLITUDE] = widest * (row + 1) / _CLASSES
            cycles[row, table.WEIGHT] = 0.0
            cycles[row, table.NORMAL_STRAIN] = cycles[row, table.NORMAL_STRAIN + 1] = strain
            cycles[row, table.NORMAL_STRESS], cycles[row, table.NORMAL_STRESS + 1] = stress, -stress
        for stretch in range(stretches(path)):
            start, stop, _, times = stretch_of(path, stretch)
            for sample in range(start, stop if times > 0 and widest > 0 else start):
                cycles[int(_CLASSES * radii[sample] / widest), table.WEIGHT] += times
        set_point_data(criterion, paths.point_data[point])
        cycle_damage(cycles, _CLASSES, criterion.ceiling, criterion.tables)
        for row in range(_CLASSES):
            damage[point] += cycles[row, table.WEIGHT] * cycles[row, table.DAMAGE]


@kernel
def _radii(
    path: PointPath, column: int, of_shear: bool, scale: float, products: FloatArray, radii: FloatArray
) -> float:
    """Of each sample from the centre, at least `scale` times its largest normal value or engineering shear.

    Returns more than any.
    """
    for first in range(path.rank):
        for second in range(path.rank):
            a, b = tensor_at(path.basis, first, column), tensor_at(path.basis, second, column)
            products[first, second] = 2 * contracted(deviator(a), deviator(b)) if of_shear else contracted(a, b)
    widest = 0.0
    for sample in range(path.samples):
        square = 0.0
        for first in range(path.rank):
            for second in range(path.rank):
                square += products[first, second] * path.signals[first, sample] * path.signals[second, sample]
        radii[sample] = scale * math.sqrt(max(square, 0.0))
        widest = max(widest, radii[sample])
    return _ROUNDING * widest
