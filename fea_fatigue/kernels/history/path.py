"""A point's history of stress and strain, as few signals times fixed tensors.

    tensors(t) = basis[MEAN] + sum over k of signals[k, t] * basis[k]

Three load channels give three signals however the model is turned, and a proportional load gives one.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ...arrays import FloatArray, IntArray
from ..jit.decorators import nanless_kernel

STRESS, STRAIN = 0, 6
"""The first column of each in `PathBuffers.basis`."""
MEAN = 12
"""The row of `PathBuffers.basis` after the most signals that there can be."""

TIME = 12
"""The row of the tensors and of the signals with the duration of the piece that leads to each sample."""

NOISE = 1e-6
"""Variation below this share of the largest tensor is the rounding of a single-precision file."""


class Sampling(IntEnum):
    """Which samples of a path are kept."""

    CORNERS = 0
    TIMED = 1
    """Also those at which its speed changes; and the durations."""
    EVERY_SAMPLE = 2


class PathBuffers(NamedTuple):
    tensors: FloatArray
    """(13, samples): the input; stress, strain and `TIME`. `decompose` uses it up."""
    signals: FloatArray
    basis: FloatArray
    spans: IntArray
    """The first and last sample of each event; then the same again as they were loaded."""
    scratch: FloatArray
    """(3, samples)"""


def empty_path_buffers(samples: int, spans: IntArray) -> PathBuffers:
    return PathBuffers(
        np.zeros((TIME + 1, samples)),
        np.zeros((TIME + 1, samples)),
        np.zeros((13, 12)),
        np.vstack([spans, spans]),
        np.zeros((3, samples)),
    )


@nanless_kernel
def largest(values: FloatArray, count: int) -> int:
    """The index of the first maximum among the first `count` values."""
    highest, best = values[0], count
    for index in range(count):
        highest = values[index] if values[index] > highest else highest
    for index in range(count):
        best = min(best, index if values[index] == highest else count)
    return best if best < count else 0
