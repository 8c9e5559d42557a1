"""Liu and Mahadevan's non-proportionality F: the area that a strain path envelops, over that of its enclosing box.

Their axes are a tube's axial and shear strain. A node has no such axes, but its path shows them: in the plane that
the strain deviator sweeps, the axial direction is the one that has a third invariant, which pure shear lacks. Where no
direction stands out so, as under two normal loads, the path's longest chord takes its place.
"""

import math

from ...arrays import FloatArray
from ..jit.decorators import ZERO, kernel
from .principal import NOTHING, combined, contracted, determinant, deviator, tensor_at
from .vectors import Six

_THIN = 0.25  # F fades out as one amplitude falls from this share of the other to nothing.
_CLEARLY_AXIAL = 0.076  # Half of what a tube has.
_DIRECTIONS = 32


@kernel
def envelope_factor(strains: FloatArray, samples: int, scratch: FloatArray) -> float:
    """Of half a path that is symmetric about zero, in the first six columns."""
    chord = _normalised(deviator(tensor_at(strains, ZERO, ZERO)))
    across = NOTHING
    for sample in range(samples):
        shape = deviator(tensor_at(strains, sample, ZERO))
        scratch[0, sample] = contracted(shape, chord)
        rest = combined(1.0, shape, -scratch[0, sample], chord)
        across = rest if contracted(rest, rest) > contracted(across, across) * (1 + 1e-9) else across
    if contracted(across, across) < 1e-10 * scratch[0, 0] ** 2:
        return 0.0
    across = _normalised(across)
    along_chord = 0.0
    along_across = 0.0
    for sample in range(samples):
        scratch[1, sample] = contracted(tensor_at(strains, sample, ZERO), across)
    for sixth in range(3):
        cosine = math.cos(sixth * math.pi / 3)
        sine = math.sin(sixth * math.pi / 3)
        third_invariant = 2 / 3 * determinant(combined(cosine, chord, sine, across))
        along_chord, along_across = along_chord + cosine * third_invariant, along_across + sine * third_invariant
    axial = min(math.hypot(along_chord, along_across) / _CLEARLY_AXIAL, 1.0)
    factor = axial * _share_of_box(scratch, samples, math.atan2(along_across, along_chord))
    return factor + ((1 - axial) * _share_of_box(scratch, samples, 0.0) if axial < 1 else 0.0)


@kernel
def _normalised(tensor: Six) -> Six:
    return combined(1 / math.sqrt(contracted(tensor, tensor)), tensor, 0.0, tensor)


@kernel
def _share_of_box(points: FloatArray, samples: int, angle: float) -> float:
    """With the box at this angle. The envelope is the polygon of the points that stick out in many directions."""
    cosine = math.cos(angle)
    sine = math.sin(angle)
    width = 1e-300
    height = 1e-300
    for t in range(samples):
        width = max(width, abs(cosine * points[0, t] + sine * points[1, t]))
        height = max(height, abs(cosine * points[1, t] - sine * points[0, t]))
    area = x = y = 0.0
    for direction in range(_DIRECTIONS + 1):
        turn = math.pi * (direction + 0.5) / _DIRECTIONS
        u, v = math.cos(turn) / width, math.sin(turn) / height
        farthest, reach = 0, 0.0
        for t in range(samples):
            along = (u * cosine - v * sine) * points[0, t] + (u * sine + v * cosine) * points[1, t]
            if abs(along) > abs(reach):
                farthest, reach = t, along
        sign = math.copysign(1.0, reach)
        area += sign * (x * points[1, farthest] - y * points[0, farthest])
        x, y = sign * points[0, farthest], sign * points[1, farthest]
    return area / (4 * width * height) * min(min(width, height) / max(width, height) / _THIN, 1.0)
