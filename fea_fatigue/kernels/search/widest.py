"""The planes on which a set of tensors has its largest range of shear, or of the normal value, with all that tie."""

import math
from typing import NamedTuple

import numpy as np

from ...arrays import FloatArray, IntArray
from ..history.path import largest
from ..jit.decorators import ZERO, inline_kernel, kernel
from ..tensor.principal import NOTHING, combined, contracted, principal_axes, principal_values, tangents, tensor_at
from ..tensor.vectors import Six, Vector, mix, set_frame

TIE = 1e-4
"""Ranges or principal values that differ by this share are equal."""
SWEEP = 36
"""The frames that stand for a whole cone or fan of equal ones."""
MOST_PAIRS = 64

_FEW = 6


class Ties(NamedTuple):
    tensors: FloatArray
    """A row a sample. Its first six columns are compared."""
    bounds: FloatArray
    """Two rows of scratch."""
    in_play: IntArray
    pairs: FloatArray
    """Two samples and their distance."""
    frames: FloatArray


def empty_ties(samples: int, columns: int, frames: int) -> Ties:
    scratch = np.zeros((2, samples)), np.zeros(samples, np.int64)
    return Ties(np.zeros((samples, columns)), *scratch, np.zeros((MOST_PAIRS, 3)), np.zeros((frames, 6)))


@kernel
def largest_resolved(tensor: Six, shear: bool) -> float:
    """The largest shear, or magnitude of the normal value, on any plane. Either is a norm."""
    first, _, third = principal_values(tensor)
    return (first - third) / 2 if shear else max(first, -third)


@inline_kernel
def difference(ties: Ties, pair: int) -> Six:
    first, second = int(ties.pairs[pair, 0]), int(ties.pairs[pair, 1])
    return combined(1.0, tensor_at(ties.tensors, second, ZERO), -1.0, tensor_at(ties.tensors, first, ZERO))


@kernel
def widest_pairs(ties: Ties, count: int, shear: bool) -> int:
    """Put the pairs of samples that lie farthest apart into `ties.pairs`, and return how many they are.

    Each sample keeps a bound on its distance to any other, by the triangle inequality. The one with the largest
    bound is compared with all the rest, which tightens their bounds until none can matter.
    """
    tensors, in_play, bounds, gaps = ties.tensors, ties.in_play, ties.bounds[0], ties.bounds[1]
    centre, reach = NOTHING, 0.0
    for sample in range(count):
        in_play[sample], bounds[sample] = sample, math.inf
        centre = combined(1.0, centre, 1 / count, tensor_at(tensors, sample, ZERO))
    if count > _FEW:
        for sample in range(count):
            bounds[sample] = largest_resolved(combined(1.0, tensor_at(tensors, sample, ZERO), -1.0, centre), shear)
            reach = max(reach, bounds[sample])
        for sample in range(count):
            bounds[sample] += reach
    pairs, widest = ZERO, 0.0
    while count > 1:
        chosen = largest(bounds, count)
        sample = in_play[chosen]
        count = count - 1
        in_play[chosen], bounds[chosen] = in_play[count], bounds[count]
        own = tensor_at(tensors, sample, ZERO)
        reach = 0.0
        for place in range(count):
            gaps[place] = largest_resolved(combined(1.0, tensor_at(tensors, in_play[place], ZERO), -1.0, own), shear)
            reach = max(reach, gaps[place])
        widest = max(widest, reach)
        kept = 0
        for place in range(count):
            if gaps[place] >= (1 - TIE) * widest:
                pairs = _with_pair(ties, pairs, sample, in_play[place], gaps[place])
            bound = min(bounds[place], gaps[place] + reach)
            if bound >= (1 - TIE) * widest and gaps[place] > TIE / 10 * widest:
                in_play[kept] = in_play[place]
                bounds[kept] = bound
                kept = kept + 1
        count = kept
    return pairs


@inline_kernel
def _with_pair(ties: Ties, count: int, one: int, other: int, distance: float) -> int:
    """Pairs that it leaves behind are dropped, and it is not added if it is a copy of one."""
    pairs, kept = ties.pairs, 0
    span = combined(1.0, tensor_at(ties.tensors, one, ZERO), -1.0, tensor_at(ties.tensors, other, ZERO))
    for pair in range(count):
        known = difference(ties, pair)
        if contracted(span, span) + contracted(known, known) - 2 * abs(contracted(span, known)) < (TIE * distance) ** 2:
            return count
    for pair in range(count):
        if pairs[pair, 2] >= (1 - TIE) * distance:
            pairs[kept, 0], pairs[kept, 1], pairs[kept, 2] = pairs[pair, 0], pairs[pair, 1], pairs[pair, 2]
            kept += 1
    kept = min(kept, MOST_PAIRS - 1)
    pairs[kept, 0] = min(one, other)
    pairs[kept, 1] = max(one, other)
    pairs[kept, 2] = distance
    return kept + 1


@kernel
def add_frames(tensor: Six, shear: bool, frames: FloatArray, count: int) -> int:
    """Add to the `count` frames those on which the tensor resolves largest, as far as they fit.

    A shear frame stands for its conjugate too.
    """
    values = principal_values(tensor)
    axes = principal_axes(tensor)
    size = values[0] - values[2] if shear else max(values[0], -values[2])
    upper_tie, lower_tie = values[0] - values[1] <= TIE * size, values[1] - values[2] <= TIE * size
    for end in range(1 if shear else 2):
        # Where two principal values are equal, their axes turn freely about the third.
        is_upper = upper_tie if shear else end == 0
        if not shear and abs(values[2 * end]) < (1 - TIE) * size:
            continue
        moving, lone = (axes[0], axes[2]) if is_upper else (axes[2], axes[0])
        turns = SWEEP if (upper_tie if is_upper else lower_tie) else 1
        for turn in range(min(turns, len(frames) - count)):
            if turns > 1:
                moving = turned_about(lone, math.pi * turn / SWEEP)
            half = math.sqrt(0.5)
            if shear:
                set_frame(frames, count, mix(half, lone, half, moving), mix(half, lone, -half, moving))
            else:
                set_frame(frames, count, moving, lone)
            count += 1
    return count


@kernel
def turned_about(axis: Vector, angle: float) -> Vector:
    """A direction at right angles to the axis."""
    first, second = tangents(axis)
    return mix(math.cos(angle), first, math.sin(angle), second)
