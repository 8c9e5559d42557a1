"""Turn a path into axes of its own, so that a search visits the same planes however the model is turned."""

import math

from ...arrays import FloatArray
from ..jit.decorators import ZERO, kernel
from ..tensor.principal import Axes, principal_axes, tensor_at
from ..tensor.vectors import Six, Vector, dyad
from .path import MEAN, STRAIN, STRESS

# Any small irrational share will do: it only has to part equal principal values of the leading tensor.
_TIE_BREAK = 1e-3 * math.e


@kernel
def resolved(basis: FloatArray, row: int, column: int, weights: Six) -> float:
    """The tensor that starts at `column`, weighted by a dyad."""
    total = 0.0
    for component in range(6):
        total += basis[row, column + component] * weights[component]
    return total


@kernel
def to_own_axes(basis: FloatArray, rank: int, scratch: FloatArray) -> Axes:
    """Rotate `basis` into the principal axes of its leading tensor, and return those axes."""
    # The second row of `scratch` sums what the leading tensor leaves open.
    mean_size = 1e-300
    for component in range(6):
        mean_size += basis[MEAN, STRESS + component] ** 2 * (1 if component < 3 else 2)
    for component in range(6):
        rest = basis[MEAN, STRESS + component] / math.sqrt(mean_size) if mean_size > 1e-12 else 0.0
        for signal in range(1, rank):
            rest += basis[signal, STRESS + component] / math.sqrt(signal + 1.0)
        scratch[1, component] = rest
        scratch[0, component] = (basis[0, STRESS + component] if rank else 0.0) + _TIE_BREAK * rest
    x, y, z = principal_axes(tensor_at(scratch, ZERO, ZERO))

    # Of the three shear components, the signs of two are free to choose: make the larger two positive.
    xy = resolved(scratch, 1, 0, dyad(x, y))
    yz = resolved(scratch, 1, 0, dyad(y, z))
    xz = resolved(scratch, 1, 0, dyad(x, z))
    if abs(yz) <= min(abs(xy), abs(xz)):
        y, z = _signed(y, xy), _signed(z, xz)
    elif abs(xz) <= abs(xy):
        x, z = _signed(x, xy), _signed(z, yz)
    else:
        x, y = _signed(x, xz), _signed(y, yz)

    dyads = dyad(x, x), dyad(y, y), dyad(z, z), dyad(x, y), dyad(y, z), dyad(x, z)
    for index in range(rank + 1):
        row = index if index < rank else MEAN
        for column in (STRESS, STRAIN):
            for component in range(6):
                scratch[0, component] = resolved(basis, row, column, dyads[component])
            for component in range(6):
                basis[row, column + component] = scratch[0, component]
    return x, y, z


@kernel
def _signed(vector: Vector, sign: float) -> Vector:
    return vector if sign >= 0 else (-vector[0], -vector[1], -vector[2])
