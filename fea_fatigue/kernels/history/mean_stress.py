"""The largest mean normal stress on any plane. A part fails on first loading where it passes the strength."""

import math

import numpy as np

from ...arrays import FloatArray
from ..jit.decorators import kernel
from ..tensor.vectors import Vector, dyad, frame_at
from .axes import resolved
from .path import MEAN, STRESS, PathBuffers


@kernel
def largest_mean_stress(
    path: PathBuffers, rank: int, samples: int, size: float, frames: FloatArray, floor: float
) -> tuple[float, Vector]:
    """Midway between the extremes, over the normals of `frames`; with its normal. Only values over `floor` count."""
    largest = 0.0
    its_normal = (0.0, 0.0, 0.0)
    values = path.scratch[0]
    squares = 0.0
    for component in range(6):
        squares += path.basis[MEAN, STRESS + component] ** 2 * (1 if component < 3 else 2)
    reach = 0.0
    for t in range(samples if math.sqrt(squares) + size / 2 > floor else 0):
        distance = 0.0
        for signal in range(rank):
            distance += path.signals[signal, t] ** 2
        reach = max(reach, distance)
    # The mean lies between the extremes, so the mid-range is at most half a reach beyond it.
    if math.sqrt(squares) + math.sqrt(reach) / 2 <= floor:
        return largest, its_normal
    for row in range(len(frames)):
        normal = frame_at(frames, row)[0]
        weights = dyad(normal, normal)
        mean = resolved(path.basis, MEAN, STRESS, weights)
        if mean + math.sqrt(reach) / 2 <= max(floor, largest):
            continue
        for t in range(samples):
            values[t] = mean
        for signal in range(rank):
            share = resolved(path.basis, signal, STRESS, weights)
            for t in range(samples):
                values[t] += share * path.signals[signal, t]
        high, low = -np.inf, np.inf
        for t in range(samples):
            high, low = max(high, values[t]), min(low, values[t])
        if (high + low) / 2 > max(floor, largest):
            largest = (high + low) / 2
            its_normal = normal
    return largest, its_normal
