"""From a point's stored values to its history in MPa."""

import math
from typing import NamedTuple

import numpy as np

from ...arrays import FloatArray, IntArray
from ...model.tensors import LARGEST_VALUE
from ..jit.decorators import kernel
from ..jit.simd import float_bits, from_bits
from .path import MEAN, STRAIN, TIME

_STEP, _FIRST_SAMPLE, _SAMPLE_COUNT, _FIRST_FACTOR, _ADVANCES_STEP = range(5)
"""Columns of the terms. With the last, each sample takes the next step."""


class Loading(NamedTuple):
    """A sum of terms, each a stored step times a run of factors, on top of what stands still."""

    samples: int
    terms: IntArray
    """A row for each, with the columns above."""
    factors: FloatArray
    static: FloatArray
    """The factor of each step that no load scale changes."""
    mpa_per_unit: float
    youngs_modulus: float
    poisson_ratio: float
    strain_lacks_zz: bool
    durations: FloatArray
    """Of the piece that leads to each sample; none unless the method averages over time."""


@kernel
def inspect_values(stored: FloatArray, point: int) -> tuple[int, int, bool]:
    """How many of a point's values are NaN or absurd; how many of its stresses are; and whether any is not zero."""
    unusable, in_stress, has_stress = 0, 0, False
    for first in range(0, stored.shape[2], 6):
        values, total = stored[:, point, first:], 0.0
        for step in range(len(values)):
            normal = abs(values[step, 0]) + abs(values[step, 1]) + abs(values[step, 2])
            total += normal + (abs(values[step, 3]) + abs(values[step, 4]) + abs(values[step, 5]))
        for step in range(0 if total < LARGEST_VALUE else len(values)):
            for column in range(6):
                unusable += not abs(values[step, column]) < LARGEST_VALUE
        if not first:
            in_stress = unusable
            has_stress = total != 0
    return unusable, in_stress, has_stress


@kernel
def fill_history(
    stored: FloatArray, point: int, loading: Loading, load_scale: float, residual: FloatArray, tensors: FloatArray
) -> None:
    """`residual` is a stress in MPa and its elastic strain."""
    samples, terms = loading.samples, loading.terms
    for first in range(0, stored.shape[2], 6):
        unit = 1.0 if first else loading.mpa_per_unit
        rows = tensors[first:]
        values = stored[:, point, first:]
        for row in range(6):
            base = residual[first + row]
            for step in range(len(loading.static)):
                base += unit * loading.static[step] * values[step, row]
            for t in range(samples):
                rows[row, t] = base
        for term in range(len(terms)):
            scale = unit * load_scale
            factors = loading.factors[np.uint64(terms[term, _FIRST_FACTOR]) :]
            for row in range(6):
                history = rows[row, np.uint64(terms[term, _FIRST_SAMPLE]) :]
                steps = values[np.uint64(terms[term, _STEP]) :, row]
                if terms[term, _ADVANCES_STEP]:
                    for t in range(terms[term, _SAMPLE_COUNT]):
                        history[t] += scale * factors[t] * steps[t]
                elif steps[0]:
                    value = scale * steps[0]
                    for t in range(terms[term, _SAMPLE_COUNT]):
                        history[t] += value * factors[t]
    if loading.strain_lacks_zz:
        # Only the elastic part changes the volume, so this holds after yielding too.
        compliance = (1 - 2 * loading.poisson_ratio) / loading.youngs_modulus
        for t in range(samples):
            volume = compliance * (tensors[0, t] + tensors[1, t] + tensors[2, t])
            tensors[STRAIN + 2, t] = volume - tensors[STRAIN, t] - tensors[STRAIN + 1, t]


@kernel
def fill_durations(loading: Loading, repeating: bool, peak: float, tensors: FloatArray) -> None:
    """A block whose last sample is its first again takes no time to close."""
    gap = 0.0
    for t in range(loading.samples):
        tensors[TIME, t] = loading.durations[t]
    for row in range(STRAIN):
        gap = max(gap, abs(tensors[row, 0] - tensors[row, loading.samples - 1]))
    if not repeating or gap <= 1e-6 * peak:
        tensors[TIME, 0] = 0.0


@kernel
def peaks(tensors: FloatArray, samples: int) -> tuple[float, float]:
    """The largest von Mises value and hydrostatic magnitude of the first six rows."""
    xx, yy, zz, xy, yz, xz = tensors[0], tensors[1], tensors[2], tensors[3], tensors[4], tensors[5]
    peak = trace = 0  # As bits, which are ordered like the numbers and whose maximum is vectorised.
    for t in range(samples):
        normal_part = (xx[t] - yy[t]) ** 2 + (yy[t] - zz[t]) ** 2 + (zz[t] - xx[t]) ** 2
        squared = normal_part / 2 + 3 * (xy[t] ** 2 + yz[t] ** 2 + xz[t] ** 2)
        summed = abs(xx[t] + yy[t] + zz[t])
        peak, trace = max(peak, float_bits(squared)), max(trace, float_bits(summed))
    return math.sqrt(from_bits(peak)), from_bits(trace) / 3


@kernel
def add_elastic_strain(basis: FloatArray, loading: Loading) -> None:
    for row in range(MEAN + 1):
        lateral = loading.poisson_ratio * (basis[row, 0] + basis[row, 1] + basis[row, 2])
        for component in range(6):
            strain = (1 + loading.poisson_ratio) * basis[row, component] - (lateral if component < 3 else 0.0)
            basis[row, STRAIN + component] = strain / loading.youngs_modulus
