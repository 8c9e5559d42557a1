"""A path with its signals resolved on sixteen planes."""

from typing import NamedTuple

import numpy as np

from ...arrays import FloatArray, IntArray
from ..history.path import MEAN
from ..history.paths import PointPath
from ..jit.decorators import ZERO, inline_kernel, kernel
from ..jit.simd import WIDTH, Lanes, above, add_product, load, put, spread, store, where
from .criterion import NORMAL_DYAD, SHEAR_DYAD, Criterion
from .rainflow import TERMS, Rainflow, padded_rank


class PlaneCounter(NamedTuple):
    """A path, and the workspace to count it in."""

    path: PointPath
    tensors: FloatArray
    """(sums, 13, 6): the path's basis for the counted signal and for each tracked signal, still to be resolved."""
    dyads: FloatArray
    rainflow: Rainflow
    cycles: FloatArray
    """The table that the method gets."""
    totals: FloatArray
    """A column for each plane, then for each one's conjugate."""
    approximation: FloatArray
    """If it has rows, it stands in for the method, and only `TOTAL` and `LEADING_CYCLE` are filled."""
    counted: FloatArray
    """The cycles of a path of one signal, and"""
    firsts: IntArray
    """where those of each stretch start; none if the lanes are to count."""


@inline_kernel
def counter_in(
    workspace: PlaneCounter, path: PointPath, approximation: FloatArray, counted: FloatArray, firsts: IntArray
) -> PlaneCounter:
    return PlaneCounter(
        path,
        workspace.tensors,
        workspace.dyads,
        workspace.rainflow,
        workspace.cycles,
        workspace.totals,
        approximation,
        counted,
        firsts,
    )


@kernel
def load_path(counter: PlaneCounter, criterion: Criterion) -> None:
    """Make the counter ready for its path."""
    rank, signals, basis = counter.path.rank, counter.path.signals, counter.path.basis
    padded = padded_rank(rank)
    for signal in range(padded):
        for t in range(signals.shape[1]):
            put(counter.rainflow.signals, t * padded + signal, signals[signal, t] if signal < rank else 0.0)
    for which in range(len(criterion.mixes)):
        of_stress, of_strain, of_trace = criterion.mixes[which, 0], criterion.mixes[which, 1], criterion.mixes[which, 2]
        for index in range(rank + 1):
            row = index if index < rank else MEAN
            trace = of_trace * (basis[row, 0] + basis[row, 1] + basis[row, 2])
            for component in range(6):
                mixed = of_stress * basis[row, component] + of_strain * basis[row, 6 + component]
                counter.tensors[which, row, component] = mixed + (trace if component < 3 else 0.0)


@kernel
def weigh(counter: PlaneCounter, criterion: Criterion, dyads: FloatArray, first_row: int) -> None:
    """Set the counter's weights from sixteen frames' dyads."""
    weights = counter.rainflow.weights
    rank = counter.path.rank
    padded = padded_rank(counter.path.rank)
    for which in range(len(criterion.dyads)):
        start = first_row + criterion.dyads[which]
        tensors = counter.tensors[which]
        for index in range(padded + 1):
            row = index if index < padded else MEAN
            weight = spread(0.0)
            # The counted signal goes without its mean, which would only cost it digits.
            if row < rank or (row == MEAN and which):
                for component in range(6):
                    share = spread(tensors[np.uint64(row), component])
                    weight = add_product(weight, share, load(dyads, start + component))
            store(weights, which * TERMS + row, weight)
    # A repeating block starts at its farthest sample. Where that is made a peak, the second lap is short.
    falling = above(spread(0.0), load(weights, 0))
    for row in range(rank):
        store(weights, row, where(falling, spread(0.0) - load(weights, row), load(weights, row)))


@kernel
def resolve(counter: PlaneCounter, criterion: Criterion, frames: FloatArray) -> None:
    dyads = counter.dyads
    for lane in range(WIDTH):
        for row in range(6):
            put(dyads, row * WIDTH + lane, frames[np.uint64(min(lane, len(frames) - 1)), row])
    normal = load(dyads, 0), load(dyads, 1), load(dyads, 2)
    direction = load(dyads, 3), load(dyads, 4), load(dyads, 5)
    _store_dyad(dyads, ZERO + SHEAR_DYAD, normal, direction)
    _store_dyad(dyads, ZERO + NORMAL_DYAD, normal, normal)
    _store_dyad(dyads, ZERO + NORMAL_DYAD + 6, direction, direction)
    weigh(counter, criterion, counter.dyads, ZERO)
    for row in range(len(counter.totals)):
        for owner in range(2 * WIDTH):
            counter.totals[row, owner] = 0.0


@inline_kernel
def _store_dyad(dyads: FloatArray, first_row: int, a: tuple[Lanes, ...], b: tuple[Lanes, ...]) -> None:
    """`vectors.dyad` for sixteen frames."""
    for axis in range(3):
        after = (axis + 1) % 3
        store(dyads, first_row + axis, a[axis] * b[axis])
        store(dyads, first_row + 3 + axis, add_product(a[axis] * b[after], a[after], b[axis]))
