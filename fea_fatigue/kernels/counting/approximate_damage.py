"""A cycle's damage in sixteen lanes at once and within about 0.3 %, which is enough to steer a search.

It suits a method whose parameter is the amplitude times a linear function of one tracked signal. The eighth root of the
damage is nearly straight in the parameter, so a quartic follows it through each of sixteen octaves, and all fit into
five registers. A sharp knee can cost 1 %. Beyond the octaves it is wrong, which the search sees in its final count.
"""

from typing import NamedTuple, Protocol

import numpy as np

from ...arrays import FloatArray
from ...materials.curves import FEWEST_REVERSALS, MOST_REVERSALS, TwoPowerCurve
from ..jit.decorators import inline_kernel
from ..jit.simd import (
    WIDTH,
    Lanes,
    add_product,
    at_least,
    empty_rows,
    load,
    piece_at,
    smaller,
    spread,
    where,
    within_piece,
)

UNIT = 1e-12
"""The damage that an approximate 1 stands for. It brings all lives into the range of single precision."""

_CONSTANT, _SLOPE, _LEAST, _MOST, _POWERS = range(5)
_DEGREE = 4
_NODES = 1.5 - 0.5 * np.cos(np.linspace(0, np.pi, _DEGREE + 1))  # Chebyshev's, with both ends, from 1 to 2


class Approximable(Protocol):
    """A form of method whose damage the lanes can work out."""

    def approximation(self, least_damage: float) -> FloatArray:
        """Its numbers, as rows of lanes. A cycle that does less than `least_damage` is to do none."""


class Product(NamedTuple):
    """curve(2N) = amplitude x (constant + slope x tracked signal)"""

    curve: TwoPowerCurve
    constant: float
    slope: float

    def approximation(self, least_damage: float) -> FloatArray:
        return _approximation_of(self, least_damage)


def _approximation_of(product: Product, least_damage: float) -> FloatArray:
    curve = product.curve
    rows = empty_rows(_POWERS + _DEGREE + 1)
    least, harmless, severe, broken, most = curve(np.array([MOST_REVERSALS, 1e24, 100.0, 0.01, FEWEST_REVERSALS]))
    starts = 2.0 * 2.0 ** np.arange(WIDTH)
    scale = starts[0] / max(least, np.clip(harmless, severe / 2.0**WIDTH, broken / 2.0**WIDTH))
    roots = (2 / curve.reversals(np.outer(_NODES, starts) / scale) / UNIT) ** (1 / 8)
    rows[_POWERS:] = np.linalg.solve(np.vander(_NODES, increasing=True), roots)
    rows[_CONSTANT], rows[_SLOPE] = scale * product.constant, scale * product.slope
    rows[_LEAST] = max(scale * curve(np.array(2 / least_damage)) if least_damage else 0.0, starts[0])
    rows[_MOST] = min(scale * most, 1.999 * starts[-1])
    return rows


@inline_kernel
def approximate_damage(approximation: FloatArray, amplitude: Lanes, tracked: Lanes) -> Lanes:
    parameter = amplitude * add_product(load(approximation, _CONSTANT), load(approximation, _SLOPE), tracked)
    held = smaller(parameter, load(approximation, _MOST))
    within = within_piece(held)
    root = piece_at(load(approximation, _POWERS + _DEGREE), held)
    for power in range(_DEGREE - 1, -1, -1):
        root = add_product(piece_at(load(approximation, _POWERS + power), held), root, within)
    for _ in range(3):
        root = root * root
    return where(at_least(parameter, load(approximation, _LEAST)), root, spread(0.0))
