"""The two instants of a load between which one point's stress swings furthest."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from ..arrays import FloatArray
from ..model.tensors import von_mises
from .plan import LoadPlan

Instant = Mapping[int, float]
"""The factor of each stored step, without the preload."""

_SAMPLES_AT_ONCE = 100_000


def peak_and_valley(plan: LoadPlan, stress: FloatArray) -> tuple[Instant, Instant]:
    """That of the largest von Mises stress, and that furthest from it. `stress` has a row for each of `plan.steps`."""
    of_step = dict(zip(plan.steps, stress, strict=True))

    def stress_at(instant: Instant) -> FloatArray:
        return sum((factor * of_step[step] for step, factor in instant.items()), np.zeros(6))

    peak = _furthest_from(-stress_at(plan.preload), plan, of_step)
    return peak, _furthest_from(stress_at(peak), plan, of_step)


def _furthest_from(origin: FloatArray, plan: LoadPlan, of_step: Mapping[int, FloatArray]) -> Instant:
    furthest, found = -1.0, (plan.blocks[0], 0)
    for block in plan.blocks:
        tensors = np.array([of_step[step] for step in block.steps])
        for start in range(0, block.samples, _SAMPLES_AT_ONCE):
            piece = slice(start, start + _SAMPLES_AT_ONCE)
            factors = block.factors[..., piece]
            history = factors.T @ tensors if block.superposed else factors[:, None] * tensors[piece]
            distances = von_mises(history - origin)
            if distances.max() > furthest:
                furthest, found = distances.max(), (block, start + int(distances.argmax()))
    block, sample = found
    if not block.superposed:
        return {block.steps[sample]: float(block.factors[sample])}
    instant: dict[int, float] = defaultdict(float)
    for step, factor in zip(block.steps, block.factors[:, sample], strict=True):
        instant[step] += float(factor)
    return instant
