"""A spectral criterion as numbers, and the damage that it gives on one plane."""

from typing import NamedTuple

from ...arrays import BoolArray, FloatArray
from ..jit.decorators import inline_kernel, kernel
from ..tensor.principal import combined
from ..tensor.vectors import Six, Vector, dyad
from .amplitudes import DamageLaw, Moments, damage_rate


class SpectralCriterion(NamedTuple):
    """The equivalent stress is `shear` times a shear stress plus `normal` times a normal stress."""

    shear: float
    normal: float
    on_planes: bool
    """Else they are the octahedral stresses."""
    correlation: float
    """Of the octahedral stresses."""
    by_variance: bool
    frames: FloatArray
    """Where the plane search starts."""
    law: DamageLaw

    @property
    def search(self) -> str:
        if not self.on_planes:
            return "none; the normal is that of the normal stress that varies most"
        return f"largest {'variance' if self.by_variance else 'damage'}, climbing from {len(self.frames)} planes"


class Vibrating(NamedTuple):
    """One point, with a row for each event."""

    moments: FloatArray
    """(events, 4, 36)"""
    seconds: FloatArray
    is_sine: BoolArray


@inline_kernel
def resolver(shear: float, normal_weight: float, normal: Vector, direction: Vector) -> Six:
    return combined(shear, dyad(normal, direction), normal_weight, dyad(normal, normal))


@inline_kernel
def quadratic_form(matrix: FloatArray, weights: Six) -> float:
    """Of a symmetric 6 x 6 matrix, flat. Written out, since loops over a tuple stay loops."""
    a, b, c, d, e, f = weights
    m = matrix
    squares = m[0] * a * a + m[7] * b * b + m[14] * c * c + m[21] * d * d + m[28] * e * e + m[35] * f * f
    mixed = a * (m[1] * b + m[2] * c + m[3] * d + m[4] * e + m[5] * f) + b * (
        m[8] * c + m[9] * d + m[10] * e + m[11] * f
    )
    mixed += c * (m[15] * d + m[16] * e + m[17] * f) + d * (m[22] * e + m[23] * f) + m[29] * e * f
    return float(squares + 2 * mixed)


@inline_kernel
def resolved_moments(moments: FloatArray, weights: Six) -> Moments:
    """Of one event's (4, 36)."""
    first, second = quadratic_form(moments[0], weights), quadratic_form(moments[1], weights)
    return first, second, quadratic_form(moments[2], weights), quadratic_form(moments[3], weights)


@kernel
def resolved_damage(point: Vibrating, law: DamageLaw, weights: Six) -> float:
    total = 0.0
    for event in range(len(point.seconds)):
        rate = damage_rate(law, resolved_moments(point.moments[event], weights), point.is_sine[event])
        total += point.seconds[event] * rate
    return total
