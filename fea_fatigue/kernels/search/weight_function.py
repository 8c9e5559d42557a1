"""The weight-function plane: Eqs. 6 and 7 of Chen, Jin and Kim 2006.

It is the mean over time of the planes of largest shear strain, each weighted by
(gamma - gamma_min) / (gamma_max - gamma_min). The paper averages an angle, which depends on the axes. Here an instant's
two planes are the tensor e1 e1 - e3 e3 of its principal axes. That has no sign of its own, so each is turned towards
the tensors' common direction before they are added.
"""

import math

from ..history.path import STRAIN
from ..history.paths import PointPath, sample_of
from ..jit.decorators import ZERO, entry_kernel, inline_kernel, kernel
from ..tensor.principal import (
    NOTHING,
    applied,
    combined,
    contracted,
    deviator,
    principal_values,
    set_tensor_at,
    tensor_at,
)
from ..tensor.vectors import Six
from .plane_rule import RuleWorkspace
from .widest import TIE, add_frames, largest_resolved

_STEPS = 24  # Along a piece as long as the largest shear strain.
_SCATTERED = 0.75  # The length of the mean: 1 for planes that stand still, 2 / pi for ones that turn evenly.
_LEAST, _MOMENTS, _SUM = range(3)


@entry_kernel
def weight_function(path: PointPath, rule: RuleWorkspace) -> int:
    moments, durations, samples = rule.moments, path.signals[path.rank], path.samples
    most = 1e-300
    for t in range(samples):
        most = max(most, largest_resolved(sample_of(path, STRAIN, t), rule.shear))
    for row in range(6):
        set_tensor_at(moments, row, ZERO, NOTHING)
    least, common, total, lengths = most, NOTHING, NOTHING, 0.0
    for lap in range(3):
        end = sample_of(path, STRAIN, samples - 1)
        for t in range(samples):
            start = end
            end = sample_of(path, STRAIN, t)
            length = largest_resolved(combined(1.0, end, -1.0, start), rule.shear)
            steps = math.ceil(_STEPS * length / most + 0.01) if durations[t] > 0 else 0
            for step in range(steps):
                share = (step + 0.5) / steps
                shear, planes = _planes_of_largest_shear(combined(1 - share, start, share, end))
                # The small addition serves a path on which the largest shear never changes.
                weight = (shear - least + TIE * most) * durations[t] / steps
                if lap == _LEAST:
                    least = min(least, shear)
                elif lap == _MOMENTS:
                    for row in range(6):
                        moment = combined(1.0, tensor_at(moments, row, ZERO), weight * planes[row], planes)
                        set_tensor_at(moments, row, ZERO, moment)
                else:
                    total = combined(1.0, total, math.copysign(weight, contracted(planes, common)), planes)
                    lengths += weight * math.sqrt(contracted(planes, planes))
        if lap == _MOMENTS:
            common = _common_direction(rule)
    rule.doubtful[0] = math.sqrt(contracted(total, total)) < _SCATTERED * lengths
    return add_frames(total, rule.shear, rule.ties.frames, ZERO)


@kernel
def _planes_of_largest_shear(strain: Six) -> tuple[float, Six]:
    """That shear, and e1 e1 - e3 e3. Where a whole cone of planes ties, it is the mean over the cone."""
    shape = deviator(strain)
    first, second, third = principal_values(shape)
    span = first - third
    if min(first - second, second - third) <= TIE * span:
        return span / 2, combined(1.5 / (span + 1e-300), shape, 0.0, shape)
    xx, yy, zz, xy, yz, xz = shape
    x, y, z = applied(shape, (xx, xy, xz)), applied(shape, (xy, yy, yz)), applied(shape, (xz, yz, zz))
    # The parabola through 1, 0 and -1 at the principal values, as a function of the tensor.
    upper, lower = 1 / ((first - second) * span), 1 / ((second - third) * span)
    squared = deviator((x[0], y[1], z[2], x[1], y[2], x[2]))
    return span / 2, combined(upper - lower, squared, upper * first - lower * third, shape)


@inline_kernel
def _common_direction(rule: RuleWorkspace) -> Six:
    """The leading eigenvector of the moments, by repeated multiplication from a start that favours no symmetry."""
    direction = (1.0, -0.37, -0.63, 0.21, 0.13, 0.17)
    for _ in range(60):
        product = NOTHING
        for row in range(6):
            share = direction[row] * (1.0 if row < 3 else 2.0)
            product = combined(1.0, product, share, tensor_at(rule.moments, row, ZERO))
        direction = combined(1 / math.sqrt(contracted(product, product) + 1e-300), product, 0.0, product)
    return direction
