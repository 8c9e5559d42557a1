"""The compiled loop that takes each point of a chunk from its stored values to its local path."""

from typing import NamedTuple

from ...arrays import FloatArray
from .. import columns
from ..history.axes import to_own_axes
from ..history.decomposition import decompose
from ..history.mean_stress import largest_mean_stress
from ..history.path import MEAN, STRAIN, PathBuffers
from ..history.paths import Paths, keep_path
from ..history.superposition import Loading, add_elastic_strain, fill_durations, fill_history, inspect_values, peaks
from ..jit.decorators import YES, ZERO, entry_kernel, inline_kernel
from ..plasticity.cyclic_model import CyclicModel
from ..plasticity.deviators import add_moments, moments, roundness
from ..plasticity.local_history import LocalHistory
from ..tensor.principal import principal_axes, principal_values, tensor_at
from ..tensor.vectors import Vector
from .procedure import set_normal


class Limits(NamedTuple):
    elastic: float
    """The von Mises stress from which the cyclic model is run."""
    absurd: float
    ultimate_strength: float
    breaking_strain: float
    """A mean strain that breaks the point. It takes the strength's place where the cyclic curve ends flat."""
    normals: FloatArray
    """The frames on which the mean stress is checked against the strength."""


@entry_kernel
def find_paths(
    stored: FloatArray,
    load_scales: FloatArray,
    residuals: FloatArray,
    out: FloatArray,
    axes: FloatArray,
    paths: Paths,
    loading: Loading,
    limits: Limits,
    cyclic: CyclicModel,
    path: PathBuffers,
    local_history: LocalHistory,
) -> None:
    """From `stored` (steps, points, 6 or 12), fill the `paths`, their own `axes`, and what `out` says of the stress."""
    twice_shear_modulus = loading.youngs_modulus / (1 + loading.poisson_ratio)
    _, repeating, repeats, sampling = paths.layout
    basis, spans = path.basis, path.spans
    events = len(spans) // 2
    used = ZERO
    for point in range(stored.shape[1]):
        row = out[point]
        unusable, in_stress, row[columns.HAS_STRESS] = inspect_values(stored, point)
        if unusable:
            row[columns.STATE] = columns.ABSENT if in_stress == 6 * stored.shape[0] else columns.INVALID
            continue
        rows, samples = stored.shape[2], loading.samples
        fill_history(stored, point, loading, load_scales[point], residuals[point], path.tensors)
        row[columns.PEAK_STRESS], row[columns.PEAK_PRESSURE] = peaks(path.tensors, samples)
        if rows > STRAIN:
            row[columns.PEAK_STRAIN] = twice_shear_modulus * peaks(path.tensors[STRAIN:], samples)[0]
        # The caller refuses such input. Counting it could overflow single precision.
        if max(row[columns.PEAK_STRESS], row[columns.PEAK_PRESSURE]) > limits.absurd or row[columns.PEAK_STRAIN] > 1e15:
            row[columns.STATE] = columns.BROKEN
            continue
        for event in range(events):
            spans[event, 0], spans[event, 1] = spans[events + event, 0], spans[events + event, 1]
        own_repeats = paths.repeats[point]
        for event in range(len(repeats)):
            own_repeats[event] = repeats[event]
        if sampling:
            fill_durations(loading, repeating, row[columns.PEAK_STRESS], path.tensors)
        peak = row[columns.PEAK_STRESS] + row[columns.PEAK_PRESSURE]
        row[columns.NON_PROPORTIONALITY] = _non_proportionality(path, samples, repeats, peak, cyclic.moments)

        local = path
        if row[columns.PEAK_STRESS] > limits.elastic:
            rows = 2 * STRAIN
            samples = local_history(cyclic, path.tensors, samples, spans, own_repeats, repeating, path.signals)
            local = PathBuffers(path.signals, path.tensors, basis, spans, path.scratch)
            row[columns.LOCAL_STRESS] = peaks(local.tensors, samples)[0]
            row[columns.LOCAL_STRAIN] = twice_shear_modulus * peaks(local.tensors[STRAIN:], samples)[0]

        rank, kept, size = decompose(local, rows, samples, repeating, len(repeats) > 0, sampling, twice_shear_modulus)
        if rows == STRAIN:
            add_elastic_strain(basis, loading)
        for axis, vector in enumerate(to_own_axes(basis, rank, cyclic.moments)):
            axes[point, axis, 0], axes[point, axis, 1], axes[point, axis, 2] = vector
        mean, normal = largest_mean_stress(local, rank, kept, size, limits.normals, limits.ultimate_strength)
        if mean > 0:
            _mark_as_broken(row, normal)
        elif row[columns.LOCAL_STRAIN] > twice_shear_modulus * limits.breaking_strain:
            mean_strain = tensor_at(basis, ZERO + MEAN, ZERO + STRAIN)
            if principal_values(mean_strain)[0] > limits.breaking_strain:
                _mark_as_broken(row, principal_axes(mean_strain)[0])
        row[columns.BIAXIALITY] = _biaxiality(basis) if rank else 0.0
        used = keep_path(paths, point, used, local, rank, kept, size)


@inline_kernel
def _non_proportionality(path: PathBuffers, samples: int, repeats: FloatArray, peak: float, sums: FloatArray) -> float:
    """Of the stress, with each event as often as it repeats."""
    length = moments(path.tensors, samples, sums)
    if length <= 1e-5 * peak + 2e-9 * samples:
        return 0.0
    for event in range(len(repeats)):
        if repeats[event] > 1:
            length += add_moments(path.tensors, path.spans[event, 0], path.spans[event, 1], repeats[event] - 1, sums)
    return roundness(sums, length, YES)


@inline_kernel
def _mark_as_broken(row: FloatArray, normal: Vector) -> None:
    row[columns.STATE] = columns.BROKEN
    set_normal(row, normal)


@inline_kernel
def _biaxiality(basis: FloatArray) -> float:
    """Of the largest excursion of the stress: its principal value of second magnitude, over that of the largest."""
    first, second, third = principal_values(tensor_at(basis, ZERO, ZERO))
    largest, other = (first, third) if first >= -third else (third, first)
    return (second if abs(second) >= abs(other) else other) / largest if largest else 0.0
