"""Split covariance matrices into parts that are not correlated with each other."""

import numpy as np

from ..arrays import AnyArray, FloatArray

ROUNDING = 1e-3
"""The misfit that a matrix of rounded numbers may have."""


def factored(matrices: AnyArray) -> tuple[AnyArray, FloatArray]:
    """Cholesky's method with pivoting, on many (n, n) matrices at once. LAPACK's takes only definite ones.

    Gives `parts`, with a matrix = parts^H parts; and what that leaves of each matrix, over its largest entry. That is
    zero only for one that is Hermitian and positive semi-definite.
    """
    rest = matrices.astype(np.result_type(matrices, np.float64))
    every = np.arange(len(matrices))
    parts = np.zeros_like(rest)
    for number in range(rest.shape[1]):
        diagonal = np.einsum("mii->mi", rest).real
        pivot = diagonal.argmax(axis=1)
        root = np.sqrt(np.maximum(diagonal[every, pivot], 0.0))[:, None]
        row = rest[every, pivot]
        # No entry beside the largest pivot can exceed it, but rounding noise beside a tiny one does.
        parts[:, number] = part = row * root / np.maximum(np.maximum(root**2, np.abs(row)), 1e-300)
        rest -= part.conj()[:, :, None] * part[:, None, :]
    return parts, np.abs(rest).max(axis=(1, 2)) / np.maximum(np.abs(matrices).max(axis=(1, 2)), 1e-300)


def balanced_factors(matrices: AnyArray) -> tuple[AnyArray, FloatArray]:
    """`factored`, for channels whose units differ by any amount."""
    size = np.sqrt(np.abs(np.einsum("mii->mi", matrices)).max(axis=0, initial=0.0))
    size[size == 0] = size.max() or 1.0
    parts, misfit = factored(matrices / np.outer(size, size))
    return parts * size, misfit
