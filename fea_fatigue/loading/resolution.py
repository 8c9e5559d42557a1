"""Whether a grid of frequencies is fine enough for the peaks on it."""

import numpy as np

from ..arrays import BoolArray, FloatArray

_CURVATURE = 0.05  # A resonance passes this with fewer than about 1.5 steps across its half-power width.
_EDGES = 0.3  # A band of three lines or fewer passes this.


def too_coarse(densities: FloatArray, widths: FloatArray) -> BoolArray:
    """Of (spectra, frequencies): whether the area depends on how one interpolates, straight or in logarithms."""
    low, high = (pick(densities[:, :-1], densities[:, 1:]).clip(min=0.0) for pick in (np.minimum, np.maximum))
    straight = (low + high) / 2 * widths
    is_edge = low <= 1e-9 * high
    ratio = np.minimum(low / np.maximum(high, 1e-300), 1 - 1e-6).clip(min=1e-9)
    curved = high * (ratio - 1) / np.log(ratio) * widths
    area = straight.sum(axis=1)
    in_edges, in_doubt = (straight * is_edge).sum(axis=1), ((straight - curved) * ~is_edge).sum(axis=1)
    return np.asarray((in_doubt > _CURVATURE * area) | (in_edges > _EDGES * area))
