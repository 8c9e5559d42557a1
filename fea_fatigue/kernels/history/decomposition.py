"""From a history of tensors to the signals of a `PathBuffers`.

Everything here is decided by lengths and angles along the path, so it is the same in any axes, from any
start of a repeating block, and at any sampling of the same straight pieces.
"""

import math

from ..jit.decorators import kernel
from .corners import keep_corners
from .path import MEAN, NOISE, STRAIN, PathBuffers, largest


@kernel
def decompose(
    path: PathBuffers, rows: int, samples: int, repeating: bool, duty: bool, sampling: int, strain_scale: float
) -> tuple[int, int, float]:
    """Fill `path` from the first `rows` (6 or 12) of its tensors. `strain_scale` makes strain a stress.

    The events of a `duty` cycle keep their ends.
    Returns the number of signals, the number of samples kept, and the size of the largest tensor.
    """
    _centre(path, rows, samples, repeating, strain_scale)
    rank, first, size = _span(path, rows, samples)
    samples = keep_corners(path, rank, samples, first, repeating, duty, sampling)
    for row in range(rows):
        scale = _metric(row, strain_scale)
        path.basis[MEAN, row] /= scale
        for signal in range(rank):
            path.basis[signal, row] /= scale
    return rank, samples, size


@kernel
def _metric(row: int, strain_scale: float) -> float:
    """The factor with which a plain sum of squares becomes the tensor norm."""
    return (math.sqrt(2.0) if row % 6 >= 3 else 1.0) * (strain_scale if row >= STRAIN else 1.0)


@kernel
def _centre(path: PathBuffers, rows: int, samples: int, repeating: bool, strain_scale: float) -> None:
    tensors, length, weight = path.tensors, path.scratch[0], path.scratch[1]
    for t in range(samples):
        length[t] = 0.0
    for row in range(rows):
        values = tensors[row]
        scale = _metric(row, strain_scale)
        for t in range(samples):
            values[t] *= scale
        for t in range(samples - 1):
            length[t] += (values[t + 1] - values[t]) ** 2
        if repeating:
            length[samples - 1] += (values[0] - values[samples - 1]) ** 2
    total = 0.0
    for t in range(samples):
        length[t] = math.sqrt(length[t])
        total += length[t]
    weight[0] = length[0] + length[samples - 1]
    for t in range(samples - 1):
        weight[t + 1] = length[t] + length[t + 1]
    for row in range(rows):
        values, moment = tensors[row], 0.0
        for t in range(samples):
            moment += weight[t] * values[t]
        mean = path.basis[MEAN, row] = moment / (2 * total) if total > 0 else values[0]
        for t in range(samples):
            values[t] -= mean


@kernel
def _span(path: PathBuffers, rows: int, samples: int) -> tuple[int, int, float]:
    """Gram-Schmidt, each time on the sample that is least explained. Also gives the farthest sample."""
    tensors, signals, basis, unexplained = path.tensors, path.signals, path.basis, path.scratch[0]
    for t in range(samples):
        unexplained[t] = 0.0
    mean_squared = 0.0
    for row in range(rows):
        mean_squared += basis[MEAN, row] ** 2
        for t in range(samples):
            unexplained[t] += tensors[row, t] ** 2
    first = pivot = largest(unexplained, samples)
    size = math.sqrt(mean_squared + unexplained[first])
    rank = 0
    while rank < rows and unexplained[pivot] > (NOISE * size) ** 2:
        squared = 0.0
        for row in range(rows):
            rest = tensors[row, pivot]
            for earlier in range(rank):
                rest -= signals[earlier, pivot] * basis[earlier, row]
            basis[rank, row] = rest
            squared += rest * rest
        signal = signals[rank]
        for t in range(samples):
            signal[t] = 0.0
        for row in range(rows):
            share = basis[rank, row] = basis[rank, row] / math.sqrt(squared)
            for t in range(samples):
                signal[t] += share * tensors[row, t]
        for t in range(samples):
            unexplained[t] -= signal[t] ** 2
        pivot = largest(unexplained, samples)
        rank += 1
    return rank, first, size
