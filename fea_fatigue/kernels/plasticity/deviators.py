"""A history as deviators and pressure, and what its shape says."""

import math

import numpy as np

from ...arrays import FloatArray
from ..jit.decorators import ZERO, inline_kernel, kernel
from .yield_surfaces import Deviator, blend, dot, scaled

_ROOT3 = math.sqrt(3.0)
_STEEPEST_LAW = 0.7  # A free surface has up to 2/3.


@inline_kernel
def deviator_at(tensors: FloatArray, first_row: int, sample: int | np.uint64, scale: float) -> tuple[Deviator, float]:
    """Times `scale`: the deviator, whose length is the von Mises value, and the mean normal component."""
    xx, yy, zz = tensors[first_row, sample], tensors[first_row + 1, sample], tensors[first_row + 2, sample]
    shear = _ROOT3 * scale
    deviator = (
        shear * (xx - yy) / 2,
        scale * ((xx + yy) / 2 - zz),
        shear * tensors[first_row + 3, sample],
        shear * tensors[first_row + 4, sample],
        shear * tensors[first_row + 5, sample],
    )
    return deviator, scale * (xx + yy + zz) / 3


@inline_kernel
def set_tensor(tensors: FloatArray, first_row: int, sample: int, deviator: Deviator, mean: float, scale: float) -> None:
    """The inverse of `deviator_at`, times `scale`."""
    tensors[first_row, sample] = scale * (mean + deviator[1] / 3 + deviator[0] / _ROOT3)
    tensors[first_row + 1, sample] = scale * (mean + deviator[1] / 3 - deviator[0] / _ROOT3)
    tensors[first_row + 2, sample] = scale * (mean - 2 * deviator[1] / 3)
    for shear in range(3):
        tensors[first_row + 3 + shear, sample] = scale * deviator[2 + shear] / _ROOT3


@kernel
def moments(tensors: FloatArray, samples: int, out: FloatArray) -> float:
    """The stress path's moments, weighted by its length, which is returned.

    The first five rows of `out` get deviator x deviator, then deviator x mean stress, then the deviator alone.
    """
    for i in range(5):
        for j in range(7):
            out[i, j] = 0.0
    return add_moments(tensors, ZERO, samples - 1, 1.0, out)


@kernel
def add_moments(tensors: FloatArray, first: int, last: int, times: float, out: FloatArray) -> float:
    """Add the `moments` of the closed path through these samples, gone round so many `times`. Returns that length."""
    total = 0.0
    # The piece that closes the path goes by itself, so that the rest is vectorised.
    for origin, end, pieces in ((last, first, ZERO + 1), (first, first + 1, last - first)):
        a = b = c = d = e = with_mean = alone = (0.0, 0.0, 0.0, 0.0, 0.0)
        for piece in range(pieces):
            start, start_mean = deviator_at(tensors, ZERO, np.uint64(origin + piece), 1.0)
            stop, stop_mean = deviator_at(tensors, ZERO, np.uint64(end + piece), 1.0)
            step, middle = blend(1.0, stop, -1.0, start), blend(0.5, stop, 0.5, start)
            # The small addition gives a history that stands still its moments too.
            length = math.sqrt(dot(step, step)) + 1e-9
            total = total + length
            weighted = (scaled(length, middle), scaled(length / 12, step))
            a, b = _added(a, weighted, middle[0], step[0]), _added(b, weighted, middle[1], step[1])
            c, d = _added(c, weighted, middle[2], step[2]), _added(d, weighted, middle[3], step[3])
            e = _added(e, weighted, middle[4], step[4])
            alone = blend(1.0, alone, 1.0, weighted[0])
            with_mean = _added(with_mean, weighted, (start_mean + stop_mean) / 2, stop_mean - start_mean)
        # The compiler leaves out the sums that the symmetry makes needless.
        b, c = (a[1], b[1], b[2], b[3], b[4]), (a[2], b[2], c[2], c[3], c[4])
        d, e = (a[3], b[3], c[3], d[3], d[4]), (a[4], b[4], c[4], d[4], e[4])
        for j, column in enumerate((a, b, c, d, e, with_mean, alone)):
            for i in range(5):
                out[i, j] += times * column[i]
    return times * total


@inline_kernel
def _added(total: Deviator, weighted: tuple[Deviator, Deviator], middle: float, step: float) -> Deviator:
    return blend(1.0, total, 1.0, blend(middle, weighted[0], step, weighted[1]))


@kernel
def roundness(moments_: FloatArray, length: float, centred: bool) -> float:
    """The path's second axis over its first: 0 for a line, 1 for a circle. Uncentred, the line runs through zero."""
    trace = squares = 0.0
    for i in range(5):
        for j in range(5):
            entry = moments_[i, j] - (moments_[i, 6] * moments_[j, 6] / length if centred else 0.0)
            trace += entry if i == j else 0.0
            squares += entry * entry
    spread = math.sqrt(max(2 * squares - trace * trace, 0.0))
    return math.sqrt(max(trace - spread, 0.0) / (trace + spread)) if trace > 0 else 0.0


@kernel
def mean_stress_per_deviator(moments_: FloatArray) -> Deviator:
    """The linear law that best gives the path's mean stress from its deviator. The lower rows are scratch.

    On a free surface the law is exact, so a correction that obeys it keeps the surface free without knowing
    its normal. Under proportional load it keeps the ratios of the principal stresses. It is held to about the
    steepest that a free surface has, or a trace of shear could pass for the cause of a large pressure.
    """
    too_small, enough = 1e-11, 1e6
    law = _ridge_fit(moments_, too_small)
    if dot(law, law) <= _STEEPEST_LAW**2:
        return law
    for _ in range(20):
        ridge = math.sqrt(too_small * enough)
        law = _ridge_fit(moments_, ridge)
        too_small, enough = (ridge, enough) if dot(law, law) > _STEEPEST_LAW**2 else (too_small, ridge)
    return law


@kernel
def _ridge_fit(moments_: FloatArray, ridge: float) -> Deviator:
    m = moments_[5:]
    trace = moments_[0, 0] + moments_[1, 1] + moments_[2, 2] + moments_[3, 3] + moments_[4, 4]
    for row in range(5):
        for column in range(6):
            m[row, column] = moments_[row, column] + (ridge * trace if row == column else 0.0)
    for pivot in range(5):
        for row in range(5):
            factor = m[row, pivot] / m[pivot, pivot] if row != pivot else 0.0
            for column in range(6):
                m[row, column] -= factor * m[pivot, column]
    return m[0, 5] / m[0, 0], m[1, 5] / m[1, 1], m[2, 5] / m[2, 2], m[3, 5] / m[3, 3], m[4, 5] / m[4, 4]
