"""The spectral moments of a point's stress, from its stored tensors. No spectrum is formed for a point."""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import FloatArray

ORDERS = np.array([0, 1, 2, 4])
"""Of the moments: the integrals of G f^k, with f in Hz."""

OCTAHEDRAL = np.array(
    [
        [1 / math.sqrt(6), -1 / math.sqrt(6), 0, 0, 0, 0],
        [1 / math.sqrt(18), 1 / math.sqrt(18), -2 / math.sqrt(18), 0, 0, 0],
        *math.sqrt(2 / 3) * np.eye(6)[3:],
        [1 / 3, 1 / 3, 1 / 3, 0, 0, 0],
    ]
)
"""Of a stress, five numbers whose length is its octahedral shear stress, and its octahedral normal stress."""

OCTAHEDRAL_SHEAR, OCTAHEDRAL_NORMAL = OCTAHEDRAL[:5].T @ OCTAHEDRAL[:5], OCTAHEDRAL[5:].T @ OCTAHEDRAL[5:]
VON_MISES_FORM = 4.5 * OCTAHEDRAL_SHEAR
"""These three give the square of that stress as a quadratic form."""


class Bands(NamedTuple):
    """How the factors of a point's tensors vary. Those of one band do not correlate with those of another.

    Unit cases are one band of many lines. A harmonic response has a band of one line for each frequency.
    """

    moments: FloatArray
    """(bands, 4, width, width)"""
    lines: FloatArray
    """(bands, lines, parts, width): the covariance within each line, as `factored` gives it."""
    powers: FloatArray
    """(bands, lines, 4): the frequency of each line, to the `ORDERS`."""


def one_band(frequencies: FloatArray, lines: FloatArray) -> Bands:
    """Of (lines, parts, width)."""
    powers = frequencies[:, None] ** ORDERS
    rows = lines.reshape(-1, lines.shape[2])
    moments = [(rows.T * np.repeat(power, lines.shape[1])) @ rows for power in powers.T]
    return Bands(np.array([moments]), lines[None], powers[None])


def stress_moments(tensors: FloatArray, bands: Bands) -> FloatArray:
    """(points, 4, 6, 6), from (points, bands, width, 6)."""
    points = len(tensors)
    weighted = np.swapaxes(bands.moments, 0, 1) @ tensors[:, None]
    return np.asarray(np.swapaxes(tensors.reshape(points, 1, -1, 6), 2, 3) @ weighted.reshape(points, 4, -1, 6))


def octahedral_cross_moments(tensors: FloatArray, bands: Bands) -> FloatArray:
    """(points, 4): of the geometric mean of the spectra of octahedral shear and normal stress."""
    count, lines, parts, width = bands.lines.shape
    in_lines = bands.lines.reshape(count, -1, width) @ (tensors @ OCTAHEDRAL.T)
    in_lines = in_lines.reshape(len(tensors), count * lines, parts, 6)
    shear, normal = (np.einsum("plri,plri->pl", each, each) for each in (in_lines[..., :5], in_lines[..., 5:]))
    return np.asarray(np.einsum("pl,lk->pk", np.sqrt(shear * normal), bands.powers.reshape(-1, 4)))


def von_mises_by_band(tensors: FloatArray, bands: Bands) -> FloatArray:
    """(points, bands): the share of each in the variance."""
    return np.asarray(np.einsum("pbwi,pbwi->pb", tensors @ VON_MISES_FORM, bands.moments[:, 0] @ tensors))


def von_mises_by_line(tensors: FloatArray, bands: Bands) -> tuple[FloatArray, FloatArray]:
    """Of one point: the frequency of each line that carries anything, and its share in the variance."""
    in_lines = bands.lines @ tensors[:, None]
    frequencies = bands.powers[..., 1]
    kept = bands.powers[..., 0] > 0
    return frequencies[kept], np.einsum("blri,ij,blrj->bl", in_lines, VON_MISES_FORM, in_lines)[kept]


def biaxiality_and_roundness(covariance: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Of (points, 6, 6): as for a history, of the tensor that varies most and of the deviator's cloud."""
    power = covariance * [1, 1, 1, 2, 2, 2]
    for _ in range(8):
        power = power / np.maximum(np.einsum("pii->p", power), 1e-300)[:, None, None]
        power = power @ power
    tensor = power[np.arange(len(power)), :, np.einsum("pii->pi", power).argmax(axis=1)]
    principal = principal_stresses(tensor)
    _, second, largest = np.take_along_axis(principal, np.abs(principal).argsort(axis=1), axis=1).T
    cloud = VON_MISES_FORM @ covariance
    trace = np.einsum("pii->p", cloud)
    spread = np.sqrt(np.maximum(2 * np.einsum("pij,pji->p", cloud, cloud) - trace**2, 0.0))
    has_shear = trace > 1e-10 * np.einsum("pii->p", covariance)
    roundness = np.sqrt(np.maximum(trace - spread, 0.0) / np.where(has_shear, trace + spread, np.inf))
    return second / np.where(largest == 0, np.inf, largest), roundness


def principal_stresses(tensors: FloatArray) -> FloatArray:
    """Of (points, 6), rising."""
    return np.asarray(np.linalg.eigvalsh(tensors[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]))
