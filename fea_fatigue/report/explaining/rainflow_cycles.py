"""The cycles that the engine's own counter finds on one plane, and the damage on any planes."""

from collections.abc import Iterator

import numpy as np

from ...arrays import FloatArray
from ...kernels.counting import cycles as table
from ...kernels.counting.criterion import LEAST_INTERACTING_STRESS, NORMAL_DYAD, Criterion, CycleDamage
from ...kernels.counting.damage import TOTAL, PlaneDamage
from ...kernels.counting.plane_counter import PlaneCounter
from ...kernels.counting.stacks import COLUMN_BITS, ON_CONJUGATE
from ...kernels.history.path import MEAN, STRAIN, STRESS
from ...kernels.history.paths import Layout, PointPath
from ...kernels.jit.decorators import entry_kernel
from ...kernels.jit.pointers import MATRIX, VECTOR, bound
from ...kernels.jit.simd import WIDTH
from ...kernels.procedures.rainflow_workspace import counter_for, counting_pointers, empty_counter
from .items import Columns, joined, lives_of, rows_of

_QUANTITIES = {
    table.NORMAL_STRESS: "normal_stress",
    table.NORMAL_STRAIN: "normal_strain",
    table.SHEAR_STRESS: "shear_stress",
    table.SHEAR_STRAIN: "shear_strain",
    table.ELASTIC_NORMAL_STRAIN: "elastic_normal_strain",
    table.HYDROSTATIC_STRESS: "hydrostatic_stress",
}


def damage_on(frames: FloatArray, path: PointPath, criterion: Criterion, cycle_damage: CycleDamage) -> FloatArray:
    damage = np.zeros(len(frames))
    growth = 1
    while not _counted(frames, path, criterion, cycle_damage, damage, growth):
        growth *= 8
    return damage


def _counted(
    frames: FloatArray,
    path: PointPath,
    criterion: Criterion,
    cycle_damage: CycleDamage,
    damage: FloatArray,
    growth: int,
) -> bool:
    """False if the stacks are too shallow."""
    counter = empty_counter(criterion, Layout(path.samples, path.repeating, path.repeats, 0), growth)
    count = bound(
        _count, (path, counter, criterion, MATRIX, VECTOR), *counting_pointers(counter, criterion, cycle_damage)
    )
    return bool(count(path, counter, criterion, frames, damage))


def cycles_on(
    frame: FloatArray, path: PointPath, criterion: Criterion, cycle_damage: CycleDamage, names: list[str]
) -> Columns:
    """`names` are those of the stretches."""
    tables, stresses = [], []
    for stretch, start, piece, times in stretches_of(path):
        rows = _recorded(frame, piece, criterion)
        cycle_damage(rows, len(rows), criterion.constants, criterion.tables)
        counted = ("shear" if criterion.counts_shear else "normal") + (
            "_strain" if criterion.counts_strain else "_stress"
        )
        columns = {f"{counted}_amplitude": rows[:, table.AMPLITUDE]}
        for slot in (slot & COLUMN_BITS for slot in criterion.slots.tolist() if not slot & ON_CONJUGATE):
            columns[f"{_QUANTITIES[slot & ~1]}_{'min' if slot % 2 else 'max'}"] = rows[:, slot] * (
                -1 if slot % 2 else 1
            )
        once = rows[:, table.DAMAGE]
        count = times * rows[:, table.WEIGHT]
        first, last = (start + _farthest_point(frame, piece, criterion, sign, len(rows)) for sign in (-1, 1))
        damage = np.where(once >= criterion.least_damage, count * once, 0.0)
        tables.append(
            rows_of(
                names[stretch], damage, first_point=first, last_point=last, **columns, cycles=count, life=lives_of(once)
            )
        )
        stresses.append(rows[:, criterion.interacting : criterion.interacting + 2].mean(axis=1))
    return with_interaction(joined(tables), np.concatenate(stresses), criterion.interaction)


def with_interaction(cycles: Columns, stress: FloatArray, exponent: float) -> Columns:
    """By Morrow's rule, if that is in use."""
    if not exponent or not len(stress):
        return cycles
    stress = np.maximum(stress, LEAST_INTERACTING_STRESS)
    factor = (stress / stress.max()) ** exponent
    damage = cycles.pop("damage")
    return cycles | {"interaction_factor": factor, "damage": factor * damage}


def stretches_of(path: PointPath) -> Iterator[tuple[int, int, PointPath, float]]:
    """Those that count: the number of each, its first point, itself as a path, and how often it counts."""
    whole = path._replace(repeats=np.zeros(0), signals=np.ascontiguousarray(path.signals[:, : path.samples]))
    yield 0, 0, whole, 1.0
    for event in np.flatnonzero(path.repeats > 1).tolist():
        first, last = path.spans[event].tolist()
        signals = np.ascontiguousarray(path.signals[:, first : last + 1])
        yield (
            1 + event,
            first,
            whole._replace(signals=signals, samples=last + 1 - first, repeating=True),
            path.repeats[event] - 1,
        )


def _recorded(frame: FloatArray, path: PointPath, criterion: Criterion) -> FloatArray:
    """The counter's table, which it hands to `_record` as it would to a method."""
    rows = np.zeros((path.samples + 2, table.COLUMNS))
    count = np.zeros(1)
    growth = 1
    while not _counted(
        frame[None], path, criterion._replace(constants=count, tables=rows), _record, np.zeros(1), growth
    ):
        count[0] = 0
        growth = 8 * growth
    return rows[: int(count[0])]


def _farthest_point(frame: FloatArray, path: PointPath, criterion: Criterion, sign: int, cycles: int) -> FloatArray:
    """Of each loop, the first or the last: counted again, with the number of the point as its tracked signal."""
    if path.rank >= MEAN:
        return np.full(cycles, np.nan)
    free = STRESS if criterion.counts_strain else STRAIN
    basis, mixes = path.basis.copy(), criterion.mixes.copy()
    basis[:, free : free + 6], basis[path.rank] = 0.0, 0.0
    basis[path.rank, free : free + 3] = sign
    mixes[1:] = np.eye(3)[int(free == STRAIN)]
    signals = np.vstack([path.signals[: path.rank], np.arange(path.samples)])
    dyads = np.array([criterion.dyads[0], *[NORMAL_DYAD] * len(criterion.slots)])
    timing = criterion._replace(mixes=mixes, dyads=dyads, slots=criterion.slots & (COLUMN_BITS | ON_CONJUGATE))
    rows = _recorded(frame, path._replace(rank=path.rank + 1, signals=signals, basis=basis), timing)
    return np.asarray(np.round(sign * rows[:, timing.slots[0]], 2) + 0.0)


@entry_kernel
def _count(
    path: PointPath,
    workspace: PlaneCounter,
    criterion: Criterion,
    frames: FloatArray,
    damage: FloatArray,
    plane_damage: PlaneDamage,
    cycle_damage: CycleDamage,
) -> bool:
    counter, noise = counter_for(path, workspace, criterion)
    for first in range(0, len(frames), WIDTH):
        if not plane_damage(counter, criterion, cycle_damage, frames[first:], noise):
            return False
        for lane in range(min(WIDTH, len(frames) - first)):
            damage[first + lane] = counter.totals[TOTAL, lane]
    return True


@entry_kernel
def _record(cycles: FloatArray, rows: int, count: FloatArray, kept: FloatArray) -> None:
    for row in range(rows):
        cycles[row, table.DAMAGE] = 0.0
        if cycles[row, table.OWNER] == 0 and count[0] < len(kept):
            for column in range(cycles.shape[1]):
                kept[int(count[0]), column] = cycles[row, column]
            count[0] += 1
