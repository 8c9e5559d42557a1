"""Symmetric tensors as tuples: their principal values and axes."""

import math

from ...arrays import FloatArray
from ..jit.decorators import inline_kernel, kernel
from .vectors import Six, Vector, cross, dot, mix

Axes = tuple[Vector, Vector, Vector]

NOTHING = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0)


@inline_kernel
def tensor_at(rows: FloatArray, row: int, first: int) -> Six:
    """From six columns of a row."""
    values = rows[row, first:]
    return values[0], values[1], values[2], values[3], values[4], values[5]


@inline_kernel
def set_tensor_at(rows: FloatArray, row: int, first: int, tensor: Six) -> None:
    for component in range(6):
        rows[row, first + component] = tensor[component]


@kernel
def combined(p: float, a: Six, q: float, b: Six) -> Six:
    x, y, z = mix(p, (a[0], a[1], a[2]), q, (b[0], b[1], b[2]))
    return x, y, z, p * a[3] + q * b[3], p * a[4] + q * b[4], p * a[5] + q * b[5]


@kernel
def contracted(a: Six, b: Six) -> float:
    """a : b"""
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + 2 * (a[3] * b[3] + a[4] * b[4] + a[5] * b[5])


@kernel
def applied(tensor: Six, vector: Vector) -> Vector:
    xx, yy, zz, xy, yz, xz = tensor
    return dot((xx, xy, xz), vector), dot((xy, yy, yz), vector), dot((xz, yz, zz), vector)


@kernel
def hydrostatic(tensor: Six) -> float:
    return (tensor[0] + tensor[1] + tensor[2]) / 3


@kernel
def deviator(tensor: Six) -> Six:
    mean = hydrostatic(tensor)
    return tensor[0] - mean, tensor[1] - mean, tensor[2] - mean, tensor[3], tensor[4], tensor[5]


@kernel
def von_mises(tensor: Six) -> float:
    shear = deviator(tensor)
    return math.sqrt(1.5 * contracted(shear, shear))


@kernel
def determinant(tensor: Six) -> float:
    xx, yy, zz, xy, yz, xz = tensor
    return dot((xx, xy, xz), cross((xy, yy, yz), (xz, yz, zz)))


@kernel
def principal_values(tensor: Six) -> Vector:
    """Largest first."""
    mean = hydrostatic(tensor)
    radius = von_mises(tensor) / 3
    if radius < 1e-60:
        return mean, mean, mean
    lode = determinant(deviator(tensor)) / (2 * radius**3)
    cosine = math.cos(math.acos(min(max(lode, -1.0), 1.0)) / 3)
    apart = math.sqrt(max(3 - 3 * cosine * cosine, 0.0))
    return mean + 2 * radius * cosine, mean + radius * (apart - cosine), mean - radius * (apart + cosine)


@kernel
def principal_axes(tensor: Six) -> Axes:
    """Of the largest principal value first. Those of equal values are any that fit."""
    first, second, third = principal_values(tensor)
    lone_is_first = first - second >= second - third
    lone = first if lone_is_first else third
    xx, yy, zz, xy, yz, xz = tensor
    rows = (xx - lone, xy, xz), (xy, yy - lone, yz), (xz, yz, zz - lone)
    axis = (1.0, 0.0, 0.0)
    size = 0.0
    for row in range(3):
        across = cross(rows[row], rows[(row + 1) % 3])
        if dot(across, across) > size:
            axis = across
            size = dot(across, across)
    axis = unit(axis)
    a, b = tangents(axis)
    angle = math.atan2(2 * dot(a, applied(tensor, b)), dot(a, applied(tensor, a)) - dot(b, applied(tensor, b))) / 2
    cosine = math.cos(angle)
    sine = math.sin(angle)
    larger, smaller = mix(cosine, a, sine, b), mix(cosine, b, -sine, a)
    return (axis, larger, smaller) if lone_is_first else (larger, smaller, axis)


@kernel
def shear_normal(tensor: Six) -> Vector:
    """Of a plane of largest shear."""
    first, _, third = principal_axes(tensor)
    return mix(math.sqrt(0.5), first, math.sqrt(0.5), third)


@kernel
def unit(vector: Vector) -> Vector:
    return mix(1 / math.sqrt(dot(vector, vector)), vector, 0.0, vector)


@kernel
def tangents(normal: Vector) -> tuple[Vector, Vector]:
    """Two directions in the plane, the first as near as can be to an axis."""
    # No round number, so that the choice does not hang on rounding for a symmetric load.
    axis = (
        (0.0, 1.0, 0.0) if abs(normal[1]) < 0.6789 else (0.0, 0.0, 1.0) if abs(normal[2]) < 0.6789 else (1.0, 0.0, 0.0)
    )
    first = unit(mix(1.0, axis, -dot(axis, normal), normal))
    return first, cross(normal, first)
