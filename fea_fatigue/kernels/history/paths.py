"""The decomposed paths of a chunk of points, as the engine hands them to a method's procedure."""

import math
from typing import NamedTuple

import numpy as np

from ...arrays import FloatArray, IntArray
from ..jit.decorators import ZERO, inline_kernel, kernel
from ..tensor.principal import combined, tensor_at
from ..tensor.vectors import Six
from .axes import resolved
from .path import MEAN, TIME, PathBuffers

_ROOT2, _ROOT3, _ROOT6 = math.sqrt(2), math.sqrt(3), math.sqrt(6)
_COORDINATES = (
    (1 / _ROOT2, -1 / _ROOT2, 0.0, 0.0, 0.0, 0.0),
    (1 / _ROOT6, 1 / _ROOT6, -2 / _ROOT6, 0.0, 0.0, 0.0),
    (0.0, 0.0, 0.0, _ROOT2, 0.0, 0.0),
    (0.0, 0.0, 0.0, 0.0, _ROOT2, 0.0),
    (0.0, 0.0, 0.0, 0.0, 0.0, _ROOT2),
    (1 / _ROOT3, 1 / _ROOT3, 1 / _ROOT3, 0.0, 0.0, 0.0),
)


class Layout(NamedTuple):
    """What all paths of an analysis have in common."""

    samples: int
    """At most."""
    repeating: bool
    repeats: FloatArray
    """Of each event; none unless the history is a duty cycle."""
    sampling: int
    """A `Sampling`."""


class Paths(NamedTuple):
    layout: Layout
    shapes: IntArray
    """For each point: its signals, its samples, and its start in `values`. A point without samples is not evaluated."""
    values: FloatArray
    bases: FloatArray
    spans: IntArray
    repeats: FloatArray
    """For each point those of the layout, less the passes that its path has written out."""
    sizes: FloatArray
    """Of each point's largest tensor, in MPa."""
    point_data: FloatArray
    """A row for each point, with the columns that the procedure names."""


class PointPath(NamedTuple):
    """tensors(t) = basis[MEAN] + sum over k of signals[k, t] * basis[k], in the point's own axes."""

    rank: int
    signals: FloatArray
    """Unless only corners are kept, a further row holds the duration of the piece that leads to each sample."""
    samples: int
    """Of the whole history. Events may be written out once more behind it."""
    basis: FloatArray
    spans: IntArray
    """The first and last sample of each event."""
    repeating: bool
    repeats: FloatArray
    size: float


def empty_paths(points: int, layout: Layout) -> Paths:
    return Paths(
        layout,
        np.zeros((points, 3), np.int64),
        np.empty(points * (MEAN + 1) * layout.samples),
        np.zeros((points, MEAN + 1, 12)),
        np.zeros((points, max(len(layout.repeats), 1), 2), np.int64),
        np.tile(layout.repeats, (points, 1)),
        np.zeros(points),
        np.zeros((points, 0)),
    )


def first_path(paths: Paths) -> PointPath:
    """A copy, for use outside the kernels."""
    (rank, samples, _) = paths.shapes[0].tolist()
    layout = paths.layout
    rows = rank + min(layout.sampling, 1)
    signals = paths.values[: rows * samples].reshape(rows, samples).copy()
    return PointPath(
        rank,
        signals,
        samples,
        paths.bases[0].copy(),
        paths.spans[0].copy(),
        layout.repeating,
        paths.repeats[0].copy(),
        paths.sizes[0],
    )


def example_path() -> PointPath:
    """To tell the compiler the types."""
    matrix = np.zeros((1, 1))
    return PointPath(0, matrix, 0, matrix, np.zeros((1, 2), np.int64), True, np.zeros(0), 0.0)


@kernel
def keep_path(paths: Paths, point: int, start: int, path: PathBuffers, rank: int, samples: int, size: float) -> int:
    """Store a decomposed path at `start` of the values, and return where the next may start."""
    paths.shapes[point, 0], paths.shapes[point, 1], paths.shapes[point, 2] = rank, samples, start
    paths.sizes[point] = size
    for row in range(rank + min(paths.layout.sampling, 1)):
        kept, signal = paths.values[start:], path.signals[row if row < rank else TIME]
        for t in range(samples):
            kept[t] = signal[t]
        start += samples
    for row in range(MEAN + 1):
        for column in range(12):
            paths.bases[point, row, column] = path.basis[row, column]
    for event in range(paths.spans.shape[1]):
        paths.spans[point, event, 0], paths.spans[point, event, 1] = path.spans[event, 0], path.spans[event, 1]
    return start


@kernel
def path_of(paths: Paths, point: int) -> PointPath:
    rank, samples, start = paths.shapes[point, 0], paths.shapes[point, 1], paths.shapes[point, 2]
    rows = rank + min(paths.layout.sampling, 1)
    repeating = paths.layout.repeating
    signals = paths.values[start : start + rows * samples].reshape(rows, samples)
    basis, spans, repeats = paths.bases[point], paths.spans[point], paths.repeats[point]
    return PointPath(rank, signals, samples, basis, spans, repeating, repeats, paths.sizes[point])


@kernel
def sample_of(path: PointPath, column: int, sample: int) -> Six:
    """The `STRESS` or `STRAIN` at a sample."""
    tensor = tensor_at(path.basis, ZERO + MEAN, column)
    for signal in range(path.rank):
        tensor = combined(1.0, tensor, path.signals[signal, sample], tensor_at(path.basis, signal, column))
    return tensor


@inline_kernel
def stretches(path: PointPath) -> int:
    return 1 + len(path.repeats)


@inline_kernel
def stretch_of(path: PointPath, stretch: int) -> tuple[int, int, bool, float]:
    """Its samples from and to, whether it closes on itself, and how often it counts.

    The first is the whole history, with the large cycles between the events. Every further repeat of an event
    adds just the cycles of that event as a closed block. One without positive repeats counts only within the whole.
    """
    if not stretch:
        return ZERO, path.samples, path.repeating, 1.0
    return path.spans[stretch - 1, 0], path.spans[stretch - 1, 1] + 1, True, path.repeats[stretch - 1] - 1


@kernel
def project(path: PointPath, column: int, weights: Six, start: int, stop: int, out: FloatArray) -> None:
    """The history of a weighted sum of the components of the `STRESS` or `STRAIN`."""
    mean = resolved(path.basis, ZERO + MEAN, column, weights)
    for t in range(stop - start):
        out[t] = mean
    for signal in range(path.rank):
        share = resolved(path.basis, signal, column, weights)
        values = path.signals[signal, start:stop]
        for t in range(stop - start):
            out[t] += share * values[t]


@kernel
def project_tensor(path: PointPath, column: int, start: int, stop: int, out: FloatArray) -> None:
    """As coordinates in which distance is the tensor's norm: five of the deviator, and a sixth if `out` has it."""
    for row in range(len(out)):
        project(path, column, _COORDINATES[row], start, stop, out[row])


@kernel
def from_coordinates(place: FloatArray) -> Six:
    """The inverse of `project_tensor`, for one deviator."""
    half_difference, mean = place[0] / _ROOT2, place[1] / _ROOT6
    xy, yz, xz = place[2] / _ROOT2, place[3] / _ROOT2, place[4] / _ROOT2
    return mean + half_difference, mean - half_difference, -2 * mean, xy, yz, xz


@kernel
def find_covariance(
    signals: FloatArray, start: int, weights: FloatArray, closing: float, covariance: FloatArray
) -> None:
    """Of signals that run straight between samples. The last row of `covariance` gets their centre.

    The `weights` are those of the pieces from the sample `start` on, and `closing` is that of the way back there.
    """
    last = len(weights)
    centres = covariance[-1]
    total = closing + 1e-300
    for t in range(last):
        total += weights[t]
    for i in range(len(signals)):
        a = signals[i, start:]
        centre = closing * (a[last] + a[0])
        for t in range(last):
            centre += weights[t] * (a[t] + a[t + 1])
        centres[i] = centre / (2 * total)
        for j in range(i + 1):
            b = signals[j, start:]
            # The integral of a product of two linear functions over each piece.
            moment = closing * (a[last] * (2 * b[last] + b[0]) + a[0] * (2 * b[0] + b[last]))
            for t in range(last):
                moment += weights[t] * (a[t] * (2 * b[t] + b[t + 1]) + a[t + 1] * (2 * b[t + 1] + b[t]))
            covariance[i, j] = covariance[j, i] = moment / (6 * total) - centres[i] * centres[j]
