"""Find the displacement among a file's arrays, and the order of stress components that it shows."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from itertools import permutations

import numpy as np

from fea_fatigue.arrays import FloatArray
from fea_fatigue.model.deformation import CellFits, misfit, small_strain
from fea_fatigue.model.tensors import COMPONENTS, LARGEST_VALUE, UPPER_TRIANGLE, to_six_columns

from .source import ArrayInfo, ArraySource, Location

_NAME = re.compile(r"(u|disp|displ|displacements?|depl)[ _.]?([xyz]?)", re.IGNORECASE)
_ORDERS = [*((*COMPONENTS[:3], *shears) for shears in permutations(COMPONENTS[3:])), UPPER_TRIANGLE]
_FITS, _CLEARLY_BETTER = 0.1, 4.0


def displacement_reader(source: ArraySource) -> Callable[[int], FloatArray] | None:
    """Of one vector, or of its components as scalars. None unless there is just one such."""
    by_stem: dict[str, dict[str, ArrayInfo]] = {}
    for array in source.arrays:
        if array.location == "node" and (match := _NAME.fullmatch(array.name)):
            by_stem.setdefault(match[1].lower(), {})[match[2].lower()] = array
    found = []
    for arrays in by_stem.values():
        if "" in arrays and arrays[""].columns in (2, 3):
            found.append([arrays[""]])
        elif {"x", "y"} <= arrays.keys() and all(array.columns == 1 for array in arrays.values()):
            found.append([arrays[axis] for axis in "xyz" if axis in arrays])
    return partial(_read, source, found[0]) if len(found) == 1 and source.mesh.cell_count else None


def _read(source: ArraySource, arrays: Sequence[ArrayInfo], step: int) -> FloatArray:
    values = np.column_stack(source.load(step, arrays)).astype(np.float64)
    values[np.abs(values) > LARGEST_VALUE] = np.nan
    return np.pad(values, ((0, 0), (0, 3 - values.shape[1])))


def order_by_displacement(
    source: ArraySource, location: Location, columns_at: Callable[[int], FloatArray]
) -> tuple[str, ...] | None:
    """The one order of six columns in which the stress is parallel to the displacements' strain, if there is one."""
    if (read := displacement_reader(source)) is None:
        return None
    cells = CellFits.sample(source.mesh)
    steps = sorted({len(source.times) // 2, len(source.times) - 1})
    strain = np.vstack([small_strain(cells.gradients(read(step))) for step in steps])
    rows = (columns_at(step) for step in steps)
    stored = np.vstack([cells.means(each) if location == "node" else each[cells.indices] for each in rows])
    misfits = [misfit(to_six_columns(stored, order), strain) for order in _ORDERS]
    best = int(np.argmin(np.round(misfits, 6)))
    is_clear = misfits[best] < _FITS and misfits[0] > _CLEARLY_BETTER * misfits[best] + 0.01
    return _ORDERS[best] if is_clear else None
