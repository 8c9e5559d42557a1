"""A path of one signal has the same cycles on every plane, so it is counted once."""

import math
from typing import NamedTuple

import numpy as np

from ...arrays import FloatArray, IntArray
from ..history.path import MEAN, STRAIN, STRESS, largest
from ..history.paths import PointPath, stretch_of, stretches
from ..jit.decorators import ZERO, inline_kernel, kernel
from ..jit.simd import above, add_product, larger, load, magnitude, spread, store, where
from ..tensor.principal import combined, contracted, deviator, tensor_at
from .four_point import four_point
from .rainflow import MOST_SIGNALS, TERMS, Rainflow
from .stacks import Slots

_PARALLEL = 1e-4


class OneSignal(NamedTuple):
    cycles: FloatArray
    """A row for each: its two levels, and its weight."""
    firsts: IntArray
    """The first cycle of each stretch, and the end of the last."""
    values: FloatArray
    stack: IntArray
    found: IntArray


def empty_one_signal(samples: int, events: int) -> OneSignal:
    return OneSignal(
        np.zeros((2 * samples + events + 2, 3), np.float32),
        np.zeros(events + 2, np.int64),
        np.zeros(samples + 1),
        np.zeros(samples + 1, np.int64),
        np.zeros((samples + 1, 3), np.int64),
    )


@kernel
def count_once(path: PointPath, workspace: OneSignal) -> None:
    cycles, firsts, values, stack, found = workspace
    for stretch in range(stretches(path)):
        start, stop, closed, times = stretch_of(path, stretch)
        signal = path.signals[0, start:stop]
        samples = stop - start if times >= 0 else 0
        first = largest(signal, samples) if closed else 0
        for t in range(samples - first):
            values[np.uint64(t)] = signal[np.uint64(first + t)]
        for t in range(first + closed):
            values[np.uint64(samples - first + t)] = signal[np.uint64(t)]
        count = four_point(values[: samples + closed], closed, stack, found)
        for cycle in range(count):
            row = cycles[firsts[stretch] + cycle]
            row[0] = values[found[cycle, 0]]
            row[1] = values[found[cycle, 1]]
            row[2] = found[cycle, 2] / 2
        firsts[stretch + 1] = firsts[stretch] + count


@inline_kernel
def replay(work: Rainflow, slots: Slots, cycles: FloatArray, lanes: int, gate: float) -> int:
    """Write these cycles as the loops that each lane would have closed, and return how many."""
    weights = work.weights
    loops = work.stacks.loops
    zero = spread(0.0)
    count = 0
    reach = where(lanes, magnitude(load(weights, 0)), zero)
    for cycle in range(len(cycles)):
        one = spread(cycles[cycle, 0])
        other = spread(cycles[cycle, 1])
        row = count * (2 + len(slots))
        span = reach * spread(abs(cycles[cycle, 0] - cycles[cycle, 1]))
        store(loops, row, span * spread(0.5))
        for which in range(1, 1 + len(slots)):
            mean, share = load(weights, which * TERMS + MOST_SIGNALS), load(weights, which * TERMS)
            store(loops, row + which, larger(add_product(mean, share, one), add_product(mean, share, other)))
        store(loops, row + 1 + len(slots), where(above(span, spread(gate)), spread(cycles[cycle, 2]), zero))
        count += above(span, spread(gate)) != 0
    return count


@kernel
def is_proportional(path: PointPath) -> bool:
    """Whether the mean stress and the strain have the shape of the varying stress, but for a pressure."""
    shape = deviator(tensor_at(path.basis, ZERO, ZERO + STRESS))
    strain = tensor_at(path.basis, ZERO, ZERO + STRAIN)
    squared = contracted(shape, shape)
    mean = tensor_at(path.basis, ZERO + MEAN, ZERO + STRESS)
    for tensor, size in ((deviator(mean), path.size), (deviator(strain), math.sqrt(contracted(strain, strain)))):
        rest = combined(1.0, tensor, -contracted(tensor, shape) / (squared + 1e-300), shape)
        if contracted(rest, rest) > (_PARALLEL * size) ** 2:
            return False
    return squared > _PARALLEL**2
