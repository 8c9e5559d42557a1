"""Recognise steps that only raise a load from zero. Most solvers store no step for the unloaded state before them."""

import numpy as np

from ..arrays import FloatArray

_NOTABLE_START = 0.05  # of the last step. On a flat life curve, so much more range halves the life.
_SAME_DIRECTION = 0.9
_LEFT_AT_TIME_ZERO = 0.75  # of the first step. Hertzian contact leaves 0.74 after two equal increments.
_IN_PROPORTION = 0.1


def start_of_ramp(tensors: FloatArray, times: FloatArray) -> float | None:
    """The first step's share of the last, if one point's tensors, (steps, 6), rise from zero at time zero."""
    sizes = np.linalg.norm(tensors, axis=1)
    if len(times) < 2 or not (0 < times[0] < times[1] and np.isfinite(sizes).all() and sizes.all()):
        return None
    along_the_last = tensors @ tensors[-1] / sizes[-1]
    shares = along_the_last / sizes[-1]
    if (along_the_last < _SAME_DIRECTION * sizes).any() or (np.diff(shares) < -1e-3).any():
        return None
    rate = (shares[1] - shares[0]) / (times[1] - times[0])
    left = 1 - rate * times[0] / shares[0]
    # Two whole load steps are usually meant as the least and the largest load of a cycle.
    are_two_load_steps = len(times) == 2 and float(times[0]).is_integer()
    began_at_zero = abs(left) < _IN_PROPORTION if are_two_load_steps else left < _LEFT_AT_TIME_ZERO
    return float(shares[0]) if began_at_zero and shares[0] > _NOTABLE_START else None
