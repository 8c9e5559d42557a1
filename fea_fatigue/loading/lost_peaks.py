"""How far the peaks of a smooth signal lie beyond its samples."""

import numpy as np

from ..arrays import FloatArray, IntArray

_FEWEST_SAMPLES, _FEWEST_TURNS = 6, 20
_SLOPE = 5  # Of a usual S-N curve, by which each peak is weighted.
_SINE_MISFIT = 0.02
_MOST_DEGREES_A_SAMPLE = 80  # Four samples a cycle may as well be a load that is held and reversed.
_ROUNDED_SHARE = 0.6  # White noise has about 0.3, and a narrow band with four samples a cycle nearly 1.


def lost_share(signal: FloatArray) -> float:
    """Of the amplitudes, by a sine through each peak. It is zero for turning points and for straight ramps."""
    if len(signal) < _FEWEST_SAMPLES:
        return 0.0
    signal = signal - signal.mean()
    rises = np.diff(signal)
    is_peak = (rises[:-1] > 0) & (rises[1:] <= 0) & (signal[1:-1] > 0)
    is_valley = (rises[:-1] < 0) & (rises[1:] >= 0) & (signal[1:-1] < 0)
    turns = np.flatnonzero(is_peak | is_valley) + 1
    if not len(turns):
        return 0.0
    before, at, behind = (signal[turns + shift] * np.sign(signal[turns]) for shift in (-1, 0, 1))
    weights = (at / at.max()) ** _SLOPE
    is_rounded = len(turns) >= _FEWEST_TURNS and _rounded_share(signal, turns, weights) > _ROUNDED_SHARE
    if not is_rounded and not _is_one_sine(signal):
        return 0.0
    cosine = ((before + behind) / (2 * at)).clip(0.0, 1 - 1e-12)  # Of the angle from one sample to the next.
    amplitudes = np.sqrt(at**2 + (before - behind) ** 2 / (4 * (1 - cosine**2)))
    return float(np.average(amplitudes / at - 1, weights=weights))


def _rounded_share(signal: FloatArray, turns: IntArray, weights: FloatArray) -> float:
    """Of the turns that have a flank which already bends towards them."""
    least = 1e-3 * np.abs(signal[turns])
    is_rounded = np.zeros(len(turns), bool)
    for side in (-1, 1):
        at, near, far = (signal.take(turns + n * side, mode="clip") * np.sign(signal[turns]) for n in range(3))
        is_rounded |= (at - near > least) & (near - far > at - near + least)
    return float(np.average(is_rounded, weights=weights))


def _is_one_sine(signal: FloatArray) -> bool:
    """Each sample of a sine about any mean is linear in the sum of its two neighbours."""
    middle, neighbours = signal[1:-1], signal[:-2] + signal[2:]
    middle, neighbours = middle - middle.mean(), neighbours - neighbours.mean()
    if not middle.any():
        return False
    twice_cosine = middle @ neighbours / (middle @ middle)
    misfit = np.linalg.norm(neighbours - twice_cosine * middle) / np.linalg.norm(middle)
    is_resolved = twice_cosine > 2 * np.cos(np.radians(_MOST_DEGREES_A_SAMPLE))
    # A slow signal of any shape has a small misfit, so it is held against the bending that a sine would have.
    return bool(is_resolved and misfit < _SINE_MISFIT * (2 - twice_cosine))
