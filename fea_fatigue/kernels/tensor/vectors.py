"""Vectors as tuples, and frames: a plane's normal with a direction in it."""

from ...arrays import FloatArray
from ..jit.decorators import kernel

Vector = tuple[float, float, float]
Six = tuple[float, float, float, float, float, float]


@kernel
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@kernel
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@kernel
def mix(p: float, a: Vector, q: float, b: Vector) -> Vector:
    return p * a[0] + q * b[0], p * a[1] + q * b[1], p * a[2] + q * b[2]


@kernel
def dyad(a: Vector, b: Vector) -> Six:
    """The weights that give a.T.b from the components xx yy zz xy yz xz of T."""
    return (
        a[0] * b[0],
        a[1] * b[1],
        a[2] * b[2],
        a[0] * b[1] + a[1] * b[0],
        a[1] * b[2] + a[2] * b[1],
        a[0] * b[2] + a[2] * b[0],
    )


@kernel
def turned(vector: Vector, rotation: Vector) -> Vector:
    """About the axis `rotation`, by its length in radians to first order (Cayley's formula; no sines)."""
    once = cross(rotation, vector)
    scale = 1.0 / (1.0 + dot(rotation, rotation) / 4)
    return mix(1.0, vector, scale, mix(1.0, once, 0.5, cross(rotation, once)))


@kernel
def frame_at(frames: FloatArray, row: int) -> tuple[Vector, Vector]:
    return (frames[row, 0], frames[row, 1], frames[row, 2]), (frames[row, 3], frames[row, 4], frames[row, 5])


@kernel
def set_frame(frames: FloatArray, row: int, normal: Vector, direction: Vector) -> None:
    frames[row, 0], frames[row, 1], frames[row, 2] = normal
    frames[row, 3], frames[row, 4], frames[row, 5] = direction
