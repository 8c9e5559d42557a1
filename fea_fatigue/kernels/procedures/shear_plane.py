"""What the methods on half cycles read off one: its plane of largest shear strain range, and how plastic it is."""

import math
from typing import NamedTuple

from ..history.axes import resolved
from ..jit.decorators import YES, ZERO, kernel
from ..search.widest import TIE, Ties, add_frames, difference, widest_pairs
from ..tensor.principal import combined, tensor_at, von_mises
from ..tensor.vectors import Six, dyad, frame_at, set_frame
from .half_cycles import ITS_STRAIN, ITS_STRESS


class OnShearPlane(NamedTuple):
    shear_amplitude: float
    """Of engineering strain."""
    excursion: float
    """Of the normal strain, between the two turning points of the shear strain."""
    mean_stress: float


@kernel
def on_shear_plane(half: Ties, samples: int) -> OnShearPlane:
    """Of equal planes, the larger normal strain range decides; then the excursion; then the mean stress."""
    best = OnShearPlane(0.0, 0.0, 0.0)
    widest = -1.0
    normal = (1.0, 0.0, 0.0)
    for pair in range(widest_pairs(half, samples, YES)):
        first = int(half.pairs[pair, 0])
        last = int(half.pairs[pair, 1])
        amplitude = half.pairs[pair, 2]
        for plane in range(2 * add_frames(difference(half, pair), YES, half.frames, ZERO)):
            candidate = frame_at(half.frames, plane // 2)[plane % 2]
            weights = dyad(candidate, candidate)
            low, high = _extremes(half, ITS_STRAIN, weights, ZERO, samples)
            if high - low < widest - TIE * amplitude:
                continue
            least, most = _extremes(half, ITS_STRESS, weights, ZERO, samples)
            lowest, highest = _extremes(half, ITS_STRAIN, weights, first, last + 1)
            found = OnShearPlane(amplitude, highest - lowest, (least + most) / 2)
            gain = found.excursion - best.excursion
            is_worse = gain > TIE * amplitude or (gain > -TIE * amplitude and found.mean_stress > best.mean_stress)
            if is_worse or high - low > widest + TIE * amplitude:
                best = found
                widest = max(widest, high - low)
                normal = candidate
    set_frame(half.frames, ZERO, normal, normal)
    return best


@kernel
def effective_poisson_ratio(half: Ties, samples: int, young: float, poisson: float) -> tuple[float, float]:
    """Between the half cycle's ends, by deformation theory; and the equivalent plastic strain amplitude."""
    stress, strain = _end_to_end(half, ITS_STRESS, samples), _end_to_end(half, ITS_STRAIN, samples)
    elastic = (0.5 - poisson) * stress / (young * strain)
    ratio = min(max((0.5 - elastic) / (1 + elastic), poisson), 0.4999)
    return ratio, max(strain - (1 + poisson) * stress / young, 0.0) / 3


@kernel
def _end_to_end(half: Ties, column: int, samples: int) -> float:
    first, last = tensor_at(half.tensors, ZERO, column), tensor_at(half.tensors, samples - 1, column)
    return von_mises(combined(1.0, last, -1.0, first))


@kernel
def _extremes(half: Ties, column: int, weights: Six, start: int, stop: int) -> tuple[float, float]:
    low, high = math.inf, -math.inf
    for sample in range(start, stop):
        value = resolved(half.tensors, sample, column, weights)
        low, high = min(low, value), max(high, value)
    return low, high
