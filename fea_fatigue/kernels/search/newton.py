"""The critical plane of a vibrating point: a coarse grid, then Newton's method from its best distinct frames."""

import math
from typing import NamedTuple

from ...arrays import FloatArray
from ..jit.decorators import ZERO, inline_kernel, kernel
from ..spectral.criterion import SpectralCriterion, Vibrating, quadratic_form, resolved_damage, resolver
from ..tensor.vectors import Vector, cross, dot, frame_at, mix, set_frame, turned

CLIMBS = 6
ALL_EVENTS = -1

_HEIGHT, _DAMAGE = 6, 7  # Columns of a peak, after its frame.
_WORTH_A_CLIMB = 0.3  # A peak stands at most about this far above the grid around it.
_DISTINCT, _SAME = 0.75, 0.995  # of `_likeness`
_TIE = 1e-3
_FLAT = 2e-3  # curvature
_PULL = 1e-4
"""Along a flat ridge all planes tie. This share of the equivalent stress then leads to the worst of them."""
_PROBE = 2e-4  # radians

Frame = tuple[Vector, Vector]


class Goal(NamedTuple):
    event: int
    """Whose variance counts; or `ALL_EVENTS`, for their damage."""
    of_shear: bool
    pull: float


@kernel
def critical_frame(
    point: Vibrating, criterion: SpectralCriterion, goal: Goal, heights: FloatArray, peaks: FloatArray
) -> tuple[Frame, float]:
    """With its damage. `heights` can hold the criterion's frames, and `peaks` is (`CLIMBS`, 8)."""
    frames, found, top = criterion.frames, ZERO, -math.inf
    for row in range(len(frames)):
        heights[row] = _height(point, criterion, goal, frame_at(frames, row))
    for _ in range(CLIMBS):
        start = ZERO
        for row in range(len(frames)):
            start = row if heights[row] > heights[start] else start
        if found and not heights[start] > top - _WORTH_A_CLIMB:
            break
        seed = frame_at(frames, start)
        frame, height, is_flat = _climb(point, criterion, goal, seed, peaks[:found], 0.0)
        if is_flat and goal.of_shear:
            frame = _worst_sense(point, criterion, frame)[0]
            frame = _climb(point, criterion, Goal(goal.event, goal.of_shear, _PULL), frame, peaks[:0], 0.0)[0]
            frame, height, _ = _climb(point, criterion, goal, frame, peaks[:0], _FLAT)
        frame, peaks[found, _DAMAGE] = _worst_sense(point, criterion, frame)
        set_frame(peaks, found, frame[0], frame[1])
        peaks[found, _HEIGHT] = height
        top = max(top, height)
        found = found + 1
        for row in range(len(frames)):
            other = frame_at(frames, row)
            if max(_likeness(other, seed, goal.of_shear), _likeness(other, frame, goal.of_shear)) > _DISTINCT:
                heights[row] = -math.inf
    worst, damage = ZERO, -1.0
    for peak in range(found):
        if peaks[peak, _HEIGHT] >= top - _TIE and peaks[peak, _DAMAGE] > damage:
            worst, damage = peak, peaks[peak, _DAMAGE]
    return frame_at(peaks, worst), damage


@kernel
def _height(point: Vibrating, criterion: SpectralCriterion, goal: Goal, frame: Frame) -> float:
    """Like the logarithm of an amplitude, whether the goal is variance or damage."""
    law, (normal, direction) = criterion.law, frame
    own = resolver(criterion.shear if goal.of_shear else 0.0, 0.0 if goal.of_shear else 1.0, normal, direction)
    if goal.event == ALL_EVENTS:
        height = math.log(resolved_damage(point, law, own) + 1e-300) / law.curve.slope
    else:
        height = math.log(max(quadratic_form(point.moments[goal.event, 0], own), 1e-300)) / 2
    if goal.pull:
        equivalent = resolver(criterion.shear, criterion.normal, normal, direction)
        height += goal.pull * math.log(resolved_damage(point, law, equivalent) + 1e-300) / law.curve.slope
    return height


@kernel
def _worst_sense(point: Vibrating, criterion: SpectralCriterion, frame: Frame) -> tuple[Frame, float]:
    """Of the two signs of the shear, on the plane and on its conjugate."""
    worst, most = frame, -1.0
    for sense in range(4 if criterion.on_planes and criterion.shear else 1):
        normal, direction = (frame[1], frame[0]) if sense >= 2 else frame
        direction = mix(-1.0 if sense % 2 else 1.0, direction, 0.0, direction)
        damage = resolved_damage(point, criterion.law, resolver(criterion.shear, criterion.normal, normal, direction))
        if damage > most:
            worst = (normal, direction)
            most = damage
    return worst, most


@inline_kernel
def _likeness(a: Frame, b: Frame, of_shear: bool) -> float:
    """1 for frames that resolve the same stress, but for its sign."""
    if of_shear:
        return abs(dot(a[0], b[0]) * dot(a[1], b[1]) + dot(a[0], b[1]) * dot(a[1], b[0]))
    return dot(a[0], b[0]) ** 2


@inline_kernel
def _turned(frame: Frame, x: float, y: float, z: float) -> Frame:
    """About its direction, about its third axis and about its normal."""
    rotation = mix(1.0, mix(x, frame[1], y, cross(frame[0], frame[1])), z, frame[0])
    return turned(frame[0], rotation), turned(frame[1], rotation)


@kernel
def _climb(
    point: Vibrating, criterion: SpectralCriterion, goal: Goal, frame: Frame, known: FloatArray, least_damping: float
) -> tuple[Frame, float, bool]:
    """The peak, its height, and whether it lies on a flat ridge. It stops on nearing one of the `known` peaks."""
    height = _height(point, criterion, goal, frame)
    is_flat = False
    for _ in range(3 if least_damping else 40):
        slope, curvatures = _derivatives(point, criterion, goal, frame, height)
        is_flat = not _newton_step(slope, curvatures, -_FLAT)[1]
        damping = max(least_damping, 1e-7)
        gain = 0.0
        for _ in range(40):
            step, definite = _newton_step(slope, curvatures, damping)
            if definite and dot(step, slope) < 1e-13:
                break
            if definite and dot(step, step) < 0.25:
                trial = _turned(frame, step[0], step[1], step[2])
                gain = _height(point, criterion, goal, trial) - height
                if gain > 0:
                    frame = trial
                    height = height + gain
                    break
            damping *= 4
        # Where Newton's method converges, the next gain would be about the square of this one.
        if not gain > (1e-11 if is_flat or damping > _FLAT else 1e-7):
            break
        for peak in range(len(known)):
            if _likeness(frame, frame_at(known, peak), goal.of_shear) > _SAME and height < known[peak, _HEIGHT]:
                return frame_at(known, peak), known[peak, _HEIGHT], False
    return frame, height, is_flat


@kernel
def _derivatives(
    point: Vibrating, criterion: SpectralCriterion, goal: Goal, frame: Frame, height: float
) -> tuple[Vector, tuple[Vector, Vector]]:
    """The gradient; and the negative Hessian as xx yy zz and xy yz xz. A normal stress does not depend on z."""
    h = _PROBE
    x, xx = _along(point, criterion, goal, frame, height, (h, 0.0, 0.0))
    y, yy = _along(point, criterion, goal, frame, height, (0.0, h, 0.0))
    xy = (_along(point, criterion, goal, frame, height, (h, h, 0.0))[1] - xx - yy) / 2
    if not goal.of_shear:
        return (x, y, 0.0), ((xx, yy, 1.0), (xy, 0.0, 0.0))
    z, zz = _along(point, criterion, goal, frame, height, (0.0, 0.0, h))
    yz = (_along(point, criterion, goal, frame, height, (0.0, h, h))[1] - yy - zz) / 2
    xz = (_along(point, criterion, goal, frame, height, (h, 0.0, h))[1] - xx - zz) / 2
    return (x, y, z), ((xx, yy, zz), (xy, yz, xz))


@kernel
def _along(
    point: Vibrating, criterion: SpectralCriterion, goal: Goal, frame: Frame, height: float, step: Vector
) -> tuple[float, float]:
    ahead = _height(point, criterion, goal, _turned(frame, step[0], step[1], step[2]))
    behind = _height(point, criterion, goal, _turned(frame, -step[0], -step[1], -step[2]))
    return (ahead - behind) / (2 * _PROBE), (2 * height - ahead - behind) / _PROBE**2


@kernel
def _newton_step(slope: Vector, curvatures: tuple[Vector, Vector], damping: float) -> tuple[Vector, bool]:
    """With whether the damped curvature is positive definite."""
    (xx, yy, zz), (xy, yz, xz) = curvatures
    first, second, third = (xx + damping, xy, xz), (xy, yy + damping, yz), (xz, yz, zz + damping)
    a, b, c = cross(second, third), cross(third, first), cross(first, second)
    volume = dot(first, a)
    step = dot(a, slope) / volume, dot(b, slope) / volume, dot(c, slope) / volume
    return step, first[0] > 0 and c[2] > 0 and volume > 0
