"""The counters as functions of plain arrays."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import FloatArray, IntArray
from ..errors import InputError, suggest
from ..kernels.counting.four_point import four_point
from ..kernels.counting.path_dependent import COUNTERS, HalfCycles, count_half_cycles, empty_half_cycles
from ..kernels.jit.decorators import ZERO, entry_kernel


@dataclass(frozen=True, eq=False)
class Cycles:
    """One row a cycle or half cycle. Positions count samples from 0; a fraction lies between two."""

    range: FloatArray
    mean: FloatArray
    """Midway between the two ends: a value, or a row of coordinates."""
    count: FloatArray
    """1 or 0.5."""
    start: FloatArray
    end: FloatArray
    """Before `start` if it lies in the next repeat of the block."""
    path_length: FloatArray
    """From one end to the other, without the smaller cycles on the way."""


def rainflow(values: ArrayLike, *, repeating: bool = True) -> Cycles:
    """Count one signal by ASTM E1049, without binning.

    A block that repeats has only whole cycles. Otherwise what stays open counts as half cycles.
    """
    signal = _checked(values, "one value a sample", 1)[0]
    first = int(signal.argmax()) if repeating else 0
    order = (first + np.arange(len(signal) + bool(repeating))) % len(signal)
    found = np.zeros((len(order), 3), np.int64)
    start, end, halves = found[: _four_point(signal[order], bool(repeating), np.zeros(len(order), np.int64), found)].T
    start, end = order[start], order[end]
    span = np.abs(signal[end] - signal[start])
    mean = (signal[start] + signal[end]) / 2
    return Cycles(span, mean, halves / 2, start.astype(float), end.astype(float), span)


def count_path(path: ArrayLike, counter: str = COUNTERS[0], *, repeating: bool = True) -> Cycles:
    """Count the half cycles of a (samples, coordinates) path by "chen-shang-liu", "wang-brown" or "dong".

    Distances are Euclidean, so scale the coordinates first: for a tube, axial strain and shear strain over sqrt 3.
    """
    if counter not in COUNTERS:
        raise InputError(f"there is no counter {counter!r}", suggest(str(counter), COUNTERS))
    points = _checked(path, "a row of up to nine coordinates for each sample", 9)
    workspace = empty_half_cycles(*points.shape)
    count = _half_cycles(points, bool(repeating), COUNTERS.index(counter), workspace)
    ends, mean, lengths = np.zeros((2, count)), np.zeros((count, len(points))), np.zeros(count)
    _describe(workspace, ends, mean, lengths)
    if repeating:
        start, end = (workspace.samples[0] + ends) % points.shape[1]
    else:
        before = np.minimum(ends.astype(np.int64), points.shape[1] - 1)
        start, end = np.sort(
            workspace.samples[before] + (ends - before) * (workspace.samples[before + 1] - workspace.samples[before]), 0
        )
    return Cycles(workspace.ranges[:count].copy(), mean, np.full(count, 0.5), start, end, lengths)


def _checked(values: ArrayLike, form: str, most_columns: int) -> FloatArray:
    """As (coordinates, samples)."""
    try:
        array = np.ma.filled(np.ma.asarray(values), np.nan) if np.ma.is_masked(values) else np.asarray(values)
    except (TypeError, ValueError):
        array = np.asarray(None)
    array = array[:, None] if array.ndim == 1 else array
    if array.dtype.kind not in "fiu" or array.ndim != 2 or not array.size or array.shape[1] > most_columns:
        raise InputError(f"these {array.dtype} values of shape {array.shape} cannot be counted", f"Give {form}.")
    points = np.array(array.T, np.float64, order="C")
    if not -1e100 < points.min() <= points.max() < 1e100:
        bad = (np.abs(points) < 1e100).all(axis=0).argmin()
        raise InputError(f"the sample at index {bad} is not a finite number", "Mend or drop it before counting.")
    return points


@entry_kernel
def _half_cycles(points: FloatArray, closed: bool, counter: int, workspace: HalfCycles) -> int:
    return count_half_cycles(points, ZERO, points.shape[1], closed, counter, workspace)


@entry_kernel
def _describe(workspace: HalfCycles, ends: FloatArray, mean: FloatArray, lengths: FloatArray) -> None:
    points = workspace.polyline.points
    for half in range(len(lengths)):
        first, stop = workspace.first_parts[half], workspace.first_parts[half + 1]
        ends[0, half], ends[1, half] = workspace.parts[first, 0], workspace.parts[stop - 1, 1]
        for axis in range(len(points)):
            for end in range(2):
                at = int(ends[end, half])
                share = ends[end, half] % 1
                mean[half, axis] += ((1 - share) * points[axis, at] + share * points[axis, at + 1]) / 2
        for part in range(first, stop):
            start, finish = workspace.parts[part, 0], workspace.parts[part, 1]
            for at in range(math.floor(start), math.ceil(finish)):
                squared = 0.0
                for axis in range(len(points)):
                    squared += (points[axis, at + 1] - points[axis, at]) ** 2
                lengths[half] += math.sqrt(squared) * (min(finish, at + 1) - max(start, at))


@entry_kernel
def _four_point(values: FloatArray, closed: bool, stack: IntArray, found: IntArray) -> int:
    return four_point(values, closed, stack, found)
