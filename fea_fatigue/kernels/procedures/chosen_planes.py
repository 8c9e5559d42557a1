"""Rainflow on the plane that a rule chooses. Of planes that the rule holds equal, the one with most damage counts."""

import math
from typing import NamedTuple

import numpy as np

from ...arrays import FloatArray
from ..columns import DOUBTFUL, TOTAL_DAMAGE
from ..counting.criterion import Criterion, CycleDamage, set_point_data, with_own_constants
from ..counting.cycles import SHEAR_STRAIN, SHEAR_STRESS
from ..counting.damage import TOTAL, PlaneDamage
from ..counting.plane_counter import PlaneCounter
from ..history.path import STRAIN, STRESS, Sampling, largest
from ..history.paths import Layout, Paths, example_path, path_of
from ..jit.decorators import entry_kernel
from ..jit.pointers import Pointer
from ..jit.simd import WIDTH
from ..search.ascent import max_variance, max_work
from ..search.max_range import max_range
from ..search.plane_rule import PlaneRule, RuleWorkspace, empty_rule_workspace
from ..search.weight_function import weight_function
from ..search.widest import turned_about
from ..tensor.vectors import frame_at, set_frame
from .procedure import Counting, Procedure, set_plane
from .rainflow_workspace import copy_damage, counter_for, counting_pointers, empty_counter

_RULES: dict[str, PlaneRule] = {
    "max-range": max_range,
    "max-variance": max_variance,
    "max-work": max_work,
    "weight-function": weight_function,
}
_NO_MEAN_PLANE = (
    "The planes of largest shear turn nearly all the way round at {nodes}. Their mean, and so the life, then hangs on "
    "small things: compare with plane=max-damage."
)


class _Workspace(NamedTuple):
    counter: PlaneCounter
    criterion: Criterion
    of_rule: RuleWorkspace
    directions: int
    """Tried in each plane. There are several where shear values matter though a normal value is counted."""
    frames: FloatArray


def on_chosen_planes(criterion: Criterion, cycle_damage: CycleDamage, rule: str) -> Procedure:
    column = STRAIN if criterion.counts_strain else STRESS
    lacks_direction = not criterion.counts_shear and np.isin(criterion.slots, (SHEAR_STRESS, SHEAR_STRAIN)).any()

    def workspace(layout: Layout, growth: int) -> _Workspace:
        counter = empty_counter(criterion, layout, growth)
        of_rule = empty_rule_workspace(criterion.counts_shear, column, layout.samples)
        return _Workspace(
            counter, with_own_constants(criterion), of_rule, 4 * WIDTH if lacks_direction else 1, np.zeros((WIDTH, 6))
        )

    def pointers(workspace: _Workspace) -> tuple[Pointer, ...]:
        choose = Pointer(_RULES[rule], int, example_path(), workspace.of_rule)
        return choose, *counting_pointers(workspace.counter, criterion, cycle_damage)

    sampling = Sampling.TIMED if rule in ("max-variance", "weight-function") else Sampling.CORNERS
    return Procedure(
        kernel=_evaluate,
        workspace=workspace,
        pointers=pointers,
        search=rule,
        strain_based=column == STRAIN,
        counting=Counting.ON_PLANES,
        cost=4,
        sampling=sampling,
        doubt=_NO_MEAN_PLANE,
    )


@entry_kernel
def _evaluate(
    paths: Paths,
    outputs: FloatArray,
    workspace: _Workspace,
    choose: PlaneRule,
    plane_damage: PlaneDamage,
    cycle_damage: CycleDamage,
) -> bool:
    for point in range(len(outputs)):
        path = path_of(paths, point)
        output = outputs[point]
        if not path.rank:
            continue
        set_point_data(workspace.criterion, paths.point_data[point])
        counter, noise = counter_for(path, workspace.counter, workspace.criterion)
        count = choose(path, workspace.of_rule) * workspace.directions
        output[DOUBTFUL] = workspace.of_rule.doubtful[0]
        for first in range(0, count, WIDTH):
            frames = workspace.frames[: min(WIDTH, count - first)]
            for lane in range(len(frames)):
                plane, turn = divmod(first + lane, workspace.directions)
                normal, direction = frame_at(workspace.of_rule.ties.frames, plane)
                if workspace.directions > 1:
                    direction = turned_about(normal, math.pi * turn / workspace.directions)
                set_frame(frames, lane, normal, direction)
            if not plane_damage(counter, workspace.criterion, cycle_damage, frames, noise):
                return False
            owner = largest(counter.totals[TOTAL], 2 * WIDTH)
            if counter.totals[TOTAL, owner] > output[TOTAL_DAMAGE]:
                copy_damage(counter.totals, owner, output)
                set_plane(output, frame_at(frames, owner % WIDTH), owner >= WIDTH)
    return True
