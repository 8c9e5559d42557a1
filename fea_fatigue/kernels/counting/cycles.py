"""The table of counted cycles that counters fill and methods read."""

import numpy as np

from ...arrays import FloatArray
from ..jit.decorators import inline_kernel

# Columns of the table: one row for each cycle on each plane.
AMPLITUDE = 0
"""Of the counted signal."""
WEIGHT = 1
"""1 for a whole cycle, 0.5 for a half."""
DAMAGE = 2
"""What one whole such cycle does. The method fills it."""
OWNER = 3
"""Which of the planes that are counted together the row belongs to."""
NORMAL_STRESS, NORMAL_STRAIN, SHEAR_STRESS, SHEAR_STRAIN, ELASTIC_NORMAL_STRAIN, HYDROSTATIC_STRESS = range(4, 16, 2)
"""The maximum of each over the loop. The next column holds the maximum of its negative."""
COLUMNS = 16


def extremes_of(*quantities: int) -> tuple[int, ...]:
    """The columns of their maxima and minima."""
    return tuple(quantity + negative for quantity in quantities for negative in (0, 1))


def empty_cycles(rows: int, columns: int = COLUMNS) -> FloatArray:
    return np.zeros((rows, columns))


@inline_kernel
def amplitude(cycles: FloatArray, row: int, quantity: int) -> float:
    return float(cycles[row, quantity] + cycles[row, quantity + 1]) / 2


@inline_kernel
def mean(cycles: FloatArray, row: int, quantity: int) -> float:
    """Midway between the extremes."""
    return float(cycles[row, quantity] - cycles[row, quantity + 1]) / 2


@inline_kernel
def magnitude(cycles: FloatArray, row: int, quantity: int) -> float:
    return float(max(cycles[row, quantity], cycles[row, quantity + 1]))
