"""The outline of a stretch of a path: its centre, its covariance, and the few samples that stick out farthest."""

import math

import numpy as np

from ...arrays import FloatArray
from ..counting.rainflow import padded_rank
from ..counting.stacks import LOWEST
from ..history.path import MEAN
from ..history.paths import PointPath, find_covariance
from ..jit.decorators import ZERO, inline_kernel, kernel
from ..jit.simd import (
    ALL_LANES,
    WIDTH,
    Lanes,
    above,
    add_product,
    empty_rows,
    equal,
    get,
    greatest,
    lane_count,
    larger,
    load,
    put,
    root,
    smaller,
    spread,
    store,
    where,
)

MOST_OUTLIERS = 16
_EXCESS, _SQUARED, _INVERSE, _SIGNALS = range(4)


@kernel
def find_moments(
    path: PointPath, length: FloatArray, start: int, stop: int, closed: bool, covariance: FloatArray
) -> None:
    """Weighted by length along the path."""
    last = stop - start - 1
    for t in range(last + 1):
        length[t] = 1e-200
    for signal in range(path.rank):
        values = path.signals[signal, start:stop]
        for t in range(last):
            length[t] += (values[t + 1] - values[t]) ** 2
        if closed:
            length[last] += (values[0] - values[last]) ** 2
    for t in range(last + 1):
        length[t] = math.sqrt(length[t])
    find_covariance(path.signals[: path.rank], start, length[:last], length[last], covariance)


def empty_outlier_rows(samples: int) -> FloatArray:
    """The lanes' numbers; then for each sixteen samples, a row for each of their values and signals."""
    rows = empty_rows(1 + (samples // WIDTH + 1) * (_SIGNALS + MEAN))
    rows[0] = np.arange(WIDTH)
    return rows


@kernel
def pick_outliers(
    path: PointPath, workspace: FloatArray, start: int, stop: int, covariance: FloatArray, outliers: FloatArray
) -> tuple[int, int]:
    """The centre, then greedily the samples that stick out most, in their own direction, beyond those picked.

    Returns how many, and how often the path comes back to any of them.
    """
    rank = path.rank
    padded = padded_rank(path.rank)
    groups = (stop - start + WIDTH - 1) // WIDTH
    most = min(MOST_OUTLIERS, stop - start)
    recurrence = 1
    sample = -1
    step = _SIGNALS + padded
    _even_out(path, workspace, start, stop, covariance)
    for picked in range(most + 1):
        for signal in range(padded):
            value = covariance[MEAN, signal] if sample < 0 else path.signals[min(signal, rank - 1), start + sample]
            put(outliers, picked * padded + signal, value if signal < rank else 0.0)
        own = (1 + max(sample, 0) // WIDTH * step) * WIDTH + max(sample, 0) % WIDTH
        returns = 0
        reach, farthest, its_group = spread(get(workspace, own + _SQUARED * WIDTH)), spread(LOWEST), spread(0.0)
        x, y, z = _own(workspace, own, ZERO), _own(workspace, own, ZERO + 1), _own(workspace, own, ZERO + 2)
        for group in range(groups):
            row = 1 + group * step
            excess = load(workspace, row + _EXCESS)
            if picked:
                along = add_product(x * load(workspace, row + _SIGNALS), y, load(workspace, row + _SIGNALS + 1))
                along = add_product(along, z, load(workspace, row + _SIGNALS + 2))
                for signal in range(3, rank):
                    along = add_product(along, _own(workspace, own, signal), load(workspace, row + _SIGNALS + signal))
                nearer = load(workspace, row + _SQUARED) - along
                is_back = above(spread(0.0001) * reach, nearer + (reach - along))
                excess = where(is_back, spread(LOWEST), smaller(nearer * load(workspace, row + _INVERSE), excess))
                store(workspace, row + _EXCESS, excess)
                returns += lane_count(is_back)
            farthest, its_group = larger(excess, farthest), where(above(excess, farthest), spread(group), its_group)
        places = its_group * spread(-WIDTH) - load(workspace, 0)
        sample = int(-greatest(where(equal(farthest, spread(greatest(farthest))), places, spread(LOWEST))))
        sample, recurrence = min(sample, stop - start - 1), max(recurrence, returns)
    return most + 1, recurrence


@inline_kernel
def _own(workspace: FloatArray, own: int, signal: int) -> Lanes:
    return spread(get(workspace, own + (_SIGNALS + signal) * WIDTH))


@inline_kernel
def _even_out(path: PointPath, workspace: FloatArray, start: int, stop: int, covariance: FloatArray) -> None:
    """Widen a flat path, since on some planes only its thin side shows; but not up from rounding noise."""
    padded = padded_rank(path.rank)
    samples = stop - start
    floor = 1e-200
    step = _SIGNALS + padded
    for signal in range(path.rank):
        floor = max(floor, 0.003 * covariance[signal, signal])
    for signal in range(padded):
        values, centre = path.signals[min(signal, path.rank - 1), start:stop], covariance[MEAN, signal]
        scale = 1 / math.sqrt(abs(covariance[signal, signal]) + floor) if signal < path.rank else 0.0
        for first in range(0, samples, WIDTH):
            row = 1 + first // WIDTH * step + _SIGNALS + signal
            store(workspace, row, spread(0.0))
            for lane in range(min(WIDTH, samples - first)):
                put(workspace, row * WIDTH + lane, scale * (values[np.uint64(first + lane)] - centre))
    for first in range(0, samples, WIDTH):
        row = 1 + first // WIDTH * step
        squared = spread(1e-30)
        for signal in range(padded):
            squared = add_product(
                squared, load(workspace, row + _SIGNALS + signal), load(workspace, row + _SIGNALS + signal)
            )
        store(workspace, row + _SQUARED, squared)
        store(workspace, row + _INVERSE, spread(1.0) / root(squared))
        store(
            workspace, row + _EXCESS, where(ALL_LANES >> max(first + WIDTH - samples, 0), root(squared), spread(LOWEST))
        )
