"""What the procedures that count by rainflow have in common."""

import numpy as np

from ...arrays import FloatArray
from ..columns import EVENTS, TOTAL_DAMAGE, WORST_CYCLE
from ..counting import damage
from ..counting.criterion import DYAD_ROWS, Criterion, CycleDamage
from ..counting.cycles import empty_cycles
from ..counting.damage import plane_damage_for
from ..counting.plane_counter import PlaneCounter, counter_in, load_path
from ..counting.rainflow import empty_rainflow
from ..counting.stacks import COLUMN_BITS
from ..history.path import MEAN, NOISE
from ..history.paths import Layout, PointPath, example_path
from ..jit.decorators import kernel
from ..jit.pointers import MATRIX, VECTOR, Pointer
from ..jit.simd import WIDTH, empty_rows

_USUAL_DEPTH = 200  # Open turning points. Only a long ring-down or sweep has more.


def empty_counter(criterion: Criterion, layout: Layout, growth: int) -> PlaneCounter:
    tracked_count = len(criterion.slots)
    columns = int((criterion.slots & COLUMN_BITS).max() // 8 + 1) * 8
    return PlaneCounter(
        path=example_path(),
        tensors=np.zeros((1 + tracked_count, MEAN + 1, 6), np.float32),
        dyads=empty_rows(DYAD_ROWS),
        rainflow=empty_rainflow(layout.samples, tracked_count, _USUAL_DEPTH * growth),
        cycles=empty_cycles(2 * WIDTH * damage.LOOPS_A_TABLE, columns),
        totals=np.zeros((damage.ONCE + 1 + len(layout.repeats), 2 * WIDTH)),
        approximation=empty_rows(0),
        counted=empty_rows(0),
        firsts=np.zeros(0, np.int64),
    )


def cycle_pointer(cycle_damage: CycleDamage) -> Pointer:
    return Pointer(cycle_damage, None, MATRIX, 0, VECTOR, MATRIX)


def counting_pointers(
    counter: PlaneCounter, criterion: Criterion, cycle_damage: CycleDamage
) -> tuple[Pointer, Pointer]:
    of_cycles = cycle_pointer(cycle_damage)
    return Pointer(plane_damage_for(len(criterion.slots)), bool, counter, criterion, of_cycles, MATRIX, 0.0), of_cycles


@kernel
def counter_for(path: PointPath, workspace: PlaneCounter, criterion: Criterion) -> tuple[PlaneCounter, float]:
    """Loaded with the path; and the range below which its counted signal is only rounding."""
    counter = counter_in(workspace, path, workspace.approximation, workspace.counted, workspace.firsts)
    load_path(counter, criterion)
    return counter, 4 * NOISE * path.size * criterion.per_mpa


@kernel
def copy_damage(totals: FloatArray, plane: int, output: FloatArray) -> None:
    output[TOTAL_DAMAGE], output[WORST_CYCLE] = totals[damage.TOTAL, plane], totals[damage.WORST_ON_PLANE, plane]
    for event in range(len(output) - EVENTS):
        output[EVENTS + event] = totals[damage.ONCE + 1 + event, plane]
