"""Results in the frequency domain: a step is a frequency, and holds several real tensors at each node."""

import numpy as np

from .._util.checks import finite_array
from .._util.covariance_factors import ROUNDING, factored
from ..arrays import AnyArray, FloatArray
from ..errors import InputError
from .tensors import LARGEST_VALUE

_BLOCK = 2048  # matrices; they stay in the cache


def check_frequencies(given: object, *, sweeps: bool = False) -> FloatArray:
    """With `sweeps`, they may start anew."""
    frequencies = np.atleast_1d(finite_array(given, "the frequencies"))
    if frequencies.ndim != 1 or not frequencies.size:
        raise InputError(f"the frequencies have the shape {frequencies.shape}", "Give a list of them, in Hz.")
    if frequencies.min() < 0:
        raise InputError(
            f"a frequency is negative ({frequencies.min():g} Hz)",
            "Give a one-sided spectrum: the frequencies from zero up, with twice the two-sided density.",
        )
    for at in np.flatnonzero((np.diff(frequencies) <= 0) & (not sweeps))[:1]:
        cause = f"the frequencies do not rise: {frequencies[at + 1]:g} Hz follows {frequencies[at]:g} Hz"
        raise InputError(cause, "Sort them, and give each once.")
    return frequencies


def uncorrelated_parts(matrices: AnyArray, frequency: float) -> FloatArray:
    """(nodes, 6, n) stresses, whose squares add up to the real part of the spectral `matrices` (nodes, n, n).

    Every criterion is a real quadratic form, so the imaginary part only has to be possible.
    """
    parts, (misfit, size) = np.zeros((len(matrices), 6, matrices.shape[1])), np.zeros((2, len(matrices)))
    for rows in (slice(start, start + _BLOCK) for start in range(0, len(matrices), _BLOCK)):
        block = matrices[rows].astype(np.result_type(matrices, np.float64))
        usable = np.all(np.abs(block) < LARGEST_VALUE**2, axis=(1, 2), keepdims=True)
        clean = np.where(usable, block, 0.0)
        found, misfit[rows] = factored(clean.real)
        if np.iscomplexobj(clean):
            misfit[rows] = np.maximum(misfit[rows], factored(clean)[1])
        parts[rows, : found.shape[1]] = found
        size[rows] = np.abs(clean).max(axis=(1, 2))
        parts[rows] += np.where(usable, 0.0, np.nan)
    for row in np.flatnonzero(misfit * size > ROUNDING * size + 1e-12 * size.max())[:1]:
        is_negative = np.diag(matrices[row]).real.min() < 0
        raise InputError(
            f"at {frequency:g} Hz the spectral matrix of row {row + 1} "
            + ("has a negative density" if is_negative else "is not Hermitian and positive semi-definite"),
            "Store both triangles, with the autospectra on the diagonal and no coherence above 1.",
        )
    return parts
