"""Yield surfaces in deviator space that a moving point drags along: a Prandtl-Ishlinskii operator.

    output = point + sum over the surfaces of weight * centre

All of an operator lies in one flat array with fixed offsets, so that the loop over the surfaces vectorises.
"""

import math

import numpy as np

from ...arrays import FloatArray
from ..jit.decorators import inline_kernel, kernel

Deviator = tuple[float, float, float, float, float]

MOST_SURFACES = 48
RADIUS = 0
SURFACE_WEIGHT = MOST_SURFACES
LEAD = 2 * MOST_SURFACES
"""Offsets. `LEAD` starts five rows that hold the point less each surface's centre."""
SURFACE_STATE = 5 * MOST_SURFACES


def new_surfaces(radii: FloatArray, weights: FloatArray) -> FloatArray:
    surfaces = np.zeros(LEAD + SURFACE_STATE)
    surfaces[RADIUS:SURFACE_WEIGHT] = 1e30
    surfaces[RADIUS : RADIUS + len(radii)], surfaces[SURFACE_WEIGHT : SURFACE_WEIGHT + len(radii)] = radii, weights
    return surfaces


@kernel
def within_reach(surfaces: FloatArray, reach: float) -> int:
    """How many surfaces a point can move that stays within `reach`; rounded up to whole vectors."""
    count = 0
    while count < MOST_SURFACES and surfaces[RADIUS + count] < reach:
        count += 8
    return count


@kernel
def drag(surfaces: FloatArray, count: int, start: Deviator, end: Deviator) -> Deviator:
    """Move the point straight from `start` to `end`, and return the output there.

    Once the point is on a surface, the centre follows a tractrix: the tangent of half the angle between
    the lead and the motion decays as exp(-distance / radius). So a step may be of any length.
    """
    step = blend(1.0, end, -1.0, start)
    length = math.sqrt(dot(step, step))
    e0, e1, e2, e3, e4 = scaled(1 / length if length > 0 else 0.0, step)
    total = s0 = s1 = s2 = s3 = s4 = 0.0
    for surface in range(min(count, MOST_SURFACES)):
        at = LEAD + surface
        radius = surfaces[RADIUS + surface]
        weight = surfaces[SURFACE_WEIGHT + surface]
        u0, u1, u2 = surfaces[at], surfaces[at + MOST_SURFACES], surfaces[at + 2 * MOST_SURFACES]
        u3, u4 = surfaces[at + 3 * MOST_SURFACES], surfaces[at + 4 * MOST_SURFACES]
        along = u0 * e0 + u1 * e1 + u2 * e2 + u3 * e3 + u4 * e4
        across_squared = _not_negative(u0 * u0 + u1 * u1 + u2 * u2 + u3 * u3 + u4 * u4 - along * along)
        contact = math.sqrt(_not_negative(radius * radius - across_squared))
        dragged = _not_negative(along + length - contact) / radius
        shrink = 1 / ((radius + contact) * (1 + dragged * (1 + dragged * (1 / 2 + dragged * (1 / 6 + dragged / 24)))))
        tangent_squared = across_squared * shrink * shrink
        scale = radius / (1 + tangent_squared)
        keep = 2 * scale * shrink if dragged > 0 else 1.0
        add = (scale * (1 - tangent_squared) if dragged > 0 else along + length) - keep * along
        u0, u1, u2 = keep * u0 + add * e0, keep * u1 + add * e1, keep * u2 + add * e2
        u3, u4 = keep * u3 + add * e3, keep * u4 + add * e4
        surfaces[at], surfaces[at + MOST_SURFACES], surfaces[at + 2 * MOST_SURFACES] = u0, u1, u2
        surfaces[at + 3 * MOST_SURFACES], surfaces[at + 4 * MOST_SURFACES] = u3, u4
        total += weight
        s0, s1, s2, s3, s4 = s0 + weight * u0, s1 + weight * u1, s2 + weight * u2, s3 + weight * u3, s4 + weight * u4
    return blend(1 + total, end, -1.0, (s0, s1, s2, s3, s4))


@inline_kernel
def blend(of_a: float, a: Deviator, of_b: float, b: Deviator) -> Deviator:
    return (
        of_a * a[0] + of_b * b[0],
        of_a * a[1] + of_b * b[1],
        of_a * a[2] + of_b * b[2],
        of_a * a[3] + of_b * b[3],
        of_a * a[4] + of_b * b[4],
    )


@inline_kernel
def scaled(factor: float, a: Deviator) -> Deviator:
    return factor * a[0], factor * a[1], factor * a[2], factor * a[3], factor * a[4]


@inline_kernel
def dot(a: Deviator, b: Deviator) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3] + a[4] * b[4]


@inline_kernel
def _not_negative(value: float) -> float:
    return value if value > 0 else 0.0
