"""Drop the samples on the straight pieces of a path, which turn on no plane."""

import numpy as np

from ..jit.decorators import ZERO, kernel
from .path import TIME, PathBuffers, Sampling

_STRAIGHT = 1e-12  # squared sine of a bend that is none


@kernel
def keep_corners(
    path: PathBuffers, rank: int, samples: int, first: int, repeating: bool, duty: bool, sampling: int
) -> int:
    """Returns how many samples are left. A block that repeats then starts at `first`."""
    one_loop = repeating and not duty
    first = first if one_loop else ZERO
    is_plain = sampling == Sampling.CORNERS.value and not duty
    if is_plain:
        samples = _start_at(path, rank, samples, first, one_loop)
        first = ZERO
    if not (is_plain and _bends_everywhere(path, rank, samples)):
        samples = _drop_straight(path, rank, samples, first, one_loop, sampling)
    return samples


@kernel
def _start_at(path: PathBuffers, rank: int, samples: int, first: int, one_loop: bool) -> int:
    """One signal loses, on the way, the samples that it runs straight through. Returns those that are left."""
    kept, turned = samples, path.scratch[0]
    for signal in range(rank):
        values = path.signals[signal]
        for t in range(samples - first):
            turned[t] = values[np.uint64(first + t)]
        for t in range(first):
            turned[np.uint64(samples - first + t)] = values[t]
        for t in range(samples):
            values[t] = turned[t]
        if rank == 1:
            kept = 1
            last = samples - 1
            for t in range(samples - 2):
                values[np.uint64(kept)] = turned[t + 1]
                kept += (turned[t + 1] - turned[t]) * (turned[t + 2] - turned[t + 1]) <= 0
            values[kept] = turned[last]
            kept += not one_loop or (turned[last] - turned[last - 1]) * (turned[0] - turned[last]) <= 0
    path.spans[0, 1] = kept - 1
    return kept


@kernel
def _bends_everywhere(path: PathBuffers, rank: int, samples: int) -> bool:
    """As most measured loads do. That is quicker to see than which samples to keep."""
    squared = path.scratch[0]
    along = path.scratch[1]
    last = samples - 1
    straight = 0
    for t in range(samples):
        squared[t] = along[t] = 0.0
    for signal in range(rank):
        values = path.signals[signal]
        for t in range(last - 1):
            squared[t] += (values[t + 1] - values[t]) ** 2
            along[t] += (values[t + 1] - values[t]) * (values[t + 2] - values[t + 1])
        back, ahead = values[last] - values[last - 1], values[0] - values[last]
        squared[last - 1] += back * back
        squared[last] += ahead * ahead
        along[last - 1] += back * ahead
    for t in range(last):
        straight += (along[t] >= 0) & (along[t] ** 2 >= (1 - _STRAIGHT) * squared[t] * squared[t + 1])
    return not straight


@kernel
def _drop_straight(path: PathBuffers, rank: int, samples: int, first: int, one_loop: bool, sampling: int) -> int:
    source, kept_signals, spans = path.signals, path.tensors, path.spans
    kept = 0
    t = first
    mark = 0
    marks = 0 if one_loop else len(spans)
    durations = path.tensors[TIME]
    elapsed = 0.0
    timed = sampling != Sampling.CORNERS.value
    for position in range(samples):
        following = t + 1 if t + 1 < samples else 0
        arriving = leaving = along = 0.0
        for signal in range(rank):
            here = kept_signals[signal, kept] = source[signal, t]
            back, ahead = here - kept_signals[signal, max(kept - 1, 0)], source[signal, following] - here
            arriving += back * back
            leaving += ahead * ahead
            along += back * ahead
        keep = position == 0 or along < 0 or along * along < (1 - _STRAIGHT) * arriving * leaving
        if timed:
            elapsed += durations[t]
            slow, fast = arriving * durations[following] ** 2, leaving * elapsed**2
            keep |= sampling == Sampling.EVERY_SAMPLE.value or abs(slow - fast) > 1e-6 * (slow + fast)
        while mark < marks and spans[mark // 2, mark % 2] == t:
            spans[mark // 2, mark % 2] = kept
            mark = mark + 1
            keep = True
        if timed and keep:
            source[TIME, kept], elapsed = elapsed, 0.0
        kept = kept + keep
        t = following
    source[TIME, 0] += elapsed
    for signal in range(rank):
        for t in range(kept):
            source[signal, t] = kept_signals[signal, t]
    return kept
