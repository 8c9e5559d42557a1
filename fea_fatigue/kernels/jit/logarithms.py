"""Logarithms and powers to the base 2 of sixteen lanes, good to about five digits."""

from .decorators import inline_kernel
from .simd import Lanes, add_product, binary_exponent, floor, power_of_two, spread, within_piece

# Through Chebyshev's points from 0 to 1, the highest power first: log2(1 + x) / x, and 2^x.
_LOG2_OF_ONE_PLUS = (0.04392863, -0.19140265, 0.41475961, -0.70930495, 1.44201935)
_EXP2 = (0.01368398, 0.05183618, 0.24144451, 0.69303533, 1.0)


@inline_kernel
def log2(numbers: Lanes) -> Lanes:
    """Of positive numbers."""
    fraction = within_piece(numbers) - spread(1.0)
    return add_product(binary_exponent(numbers), fraction, _polynomial(_LOG2_OF_ONE_PLUS, fraction))


@inline_kernel
def exp2(exponents: Lanes) -> Lanes:
    """For exponents from -126 to 127."""
    whole = floor(exponents)
    return power_of_two(whole) * _polynomial(_EXP2, exponents - whole)


@inline_kernel
def _polynomial(coefficients: tuple[float, ...], argument: Lanes) -> Lanes:
    value = spread(coefficients[0])
    for coefficient in coefficients[1:]:
        value = add_product(spread(coefficient), value, argument)
    return value
