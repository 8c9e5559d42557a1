"""Read the tables of `_util.lookup_tables` in a kernel."""

import numpy as np

from ..._util.lookup_tables import INDEX_SHIFT
from ...arrays import FloatArray
from .decorators import kernel
from .simd import float_bits

_FRACTION_MASK = (1 << INDEX_SHIFT) - 1
_HEADER = 2  # the first interval's index, and the number of intervals


@kernel
def look_up(tables: FloatArray, table: int, argument: float) -> float:
    bits = float_bits(argument)
    # Zero and negative numbers give a negative interval too.
    interval = (bits >> INDEX_SHIFT) - np.int64(tables[table, 0])
    if interval < 0:
        return 0.0
    at = np.uint64(_HEADER + 3 * min(interval, np.int64(tables[table, 1]) - 1))
    fraction = (bits & _FRACTION_MASK) / (1 << INDEX_SHIFT)
    one = np.uint64(1)
    value: float = tables[table, at] + fraction * (tables[table, at + one] + fraction * tables[table, at + one + one])
    return value
