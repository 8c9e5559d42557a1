"""Half cycles counted along the path of the strain deviator, each evaluated on a plane of its own."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...arrays import FloatArray
from ..columns import EVENTS, TOTAL_DAMAGE, WORST_CYCLE
from ..counting.criterion import LEAST_INTERACTING_STRESS
from ..counting.path_dependent import COUNTERS, HalfCycles, count_half_cycles, empty_half_cycles, gather_signals
from ..history.path import NOISE, STRAIN, STRESS
from ..history.paths import Layout, Paths, PointPath, path_of, project_tensor, sample_of, stretch_of, stretches
from ..jit.decorators import NO, ZERO, entry_kernel, kernel
from ..jit.pointers import MATRIX, VECTOR, Pointer
from ..search.widest import SWEEP, Ties, empty_ties
from ..tensor.principal import applied, combined, set_tensor_at, tensor_at, von_mises
from ..tensor.vectors import dot, frame_at, mix
from .procedure import Counting, Procedure, set_normal

ITS_STRAIN = ZERO
ITS_STRESS = ZERO + 6
"""The first columns of a half cycle's `Ties.tensors`."""

HalfCycleDamage = Callable[[Ties, int, FloatArray, FloatArray], float]
"""A method's kernel: (half cycle, its samples, constants, tables) to the damage of a whole such cycle.

It leaves its plane as the first of the frames.
"""

LEDGER = (
    *("stretch", "cycles", "once", "first_point", "last_point", "von_mises_stress_amplitude"),
    *("shear_strain_amplitude", "normal_strain_max", "normal_strain_min", "normal_stress_max", "normal_stress_min"),
    *("normal_x", "normal_y", "normal_z"),
)
_STRETCH, _CYCLES, _ONCE, _FIRST_POINT, _LAST_POINT, _VON_MISES, _SHEAR = range(7)
_STRAIN_MAX, _STRAIN_MIN, _STRESS_MAX, _STRESS_MIN, _NORMAL = range(7, 12)


class HalfCycleRule(NamedTuple):
    counter: int
    constants: FloatArray
    tables: FloatArray
    least_damage: float
    interaction: float
    strain_per_mpa: float


class _Workspace(NamedTuple):
    rule: HalfCycleRule
    coordinates: FloatArray
    counted: HalfCycles
    half: Ties
    signals: FloatArray
    ledger: FloatArray
    """For an explanation, a row of `LEDGER` for each half cycle; otherwise no rows."""


def on_half_cycles(rule: HalfCycleRule, damage: HalfCycleDamage) -> Procedure:
    def workspace(layout: Layout, growth: int) -> _Workspace:
        samples = layout.samples
        half = empty_ties(2 * samples + 4, 12, 4 * SWEEP)
        counting = np.zeros((5, samples)), empty_half_cycles(5, samples)
        return _Workspace(rule, *counting, half, np.zeros(half.tensors.size), np.zeros((0, len(LEDGER))))

    return Procedure(
        kernel=_evaluate,
        workspace=workspace,
        pointers=lambda workspace: (Pointer(damage, float, workspace.half, 0, VECTOR, MATRIX),),
        search=f"for each half cycle of the {COUNTERS[rule.counter]} counter",
        strain_based=True,
        counting=Counting.HALF_CYCLES,
        cost=4,
    )


@entry_kernel
def _evaluate(paths: Paths, outputs: FloatArray, workspace: _Workspace, cycle_damage: HalfCycleDamage) -> bool:
    rule, counted, half = workspace.rule, workspace.counted, workspace.half
    for point in range(len(outputs)):
        path = path_of(paths, point)
        output = outputs[point]
        if not path.rank:
            continue
        project_tensor(path, ZERO + STRAIN, ZERO, path.samples, workspace.coordinates)
        leading, largest_stress, listed = 0.0, LEAST_INTERACTING_STRESS, 0
        for stretch in range(stretches(path)):
            start, stop, closed, times = stretch_of(path, stretch)
            halves = (
                count_half_cycles(workspace.coordinates, start, stop, closed, rule.counter, counted)
                if times >= 0
                else 0
            )
            for number in range(halves):
                if counted.ranges[number] <= 4 * NOISE * path.size * rule.strain_per_mpa:
                    continue
                samples = _gather(path, number, workspace)
                ends = tensor_at(half.tensors, ZERO, ITS_STRESS), tensor_at(half.tensors, samples - 1, ITS_STRESS)
                stress = max(von_mises(combined(0.5, ends[0], -0.5, ends[1])), LEAST_INTERACTING_STRESS)
                damage = cycle_damage(half, samples, rule.constants, rule.tables)
                if listed < len(workspace.ledger) and times > 0:
                    row = workspace.ledger[listed]
                    listed = listed + 1
                    row[_STRETCH] = stretch
                    row[_CYCLES] = times / 2
                    row[_ONCE] = damage
                    row[_VON_MISES] = stress
                    _note_down(path, number, workspace, row)
                output[WORST_CYCLE], largest_stress = max(output[WORST_CYCLE], damage), max(largest_stress, stress)
                damage *= 0.5 * stress**rule.interaction if damage >= rule.least_damage else 0.0
                output[TOTAL_DAMAGE] += times * damage
                if stretch:
                    output[EVENTS + stretch - 1] += damage
                if times * damage > leading * (1 + 1e-6):
                    leading = times * damage
                    set_normal(output, frame_at(half.frames, ZERO)[0])
        output[TOTAL_DAMAGE] /= largest_stress**rule.interaction
        for column in range(EVENTS, len(output)):
            output[column] /= largest_stress**rule.interaction
    return True


@kernel
def _gather(path: PointPath, number: int, workspace: _Workspace) -> int:
    """The strain and stress along a half cycle. Returns how many samples that makes."""
    samples = gather_signals(workspace.counted, number, path.signals, workspace.signals)
    signals = workspace.signals[: path.rank * samples].reshape(path.rank, samples)
    piece = PointPath(path.rank, signals, samples, path.basis, path.spans, NO, path.repeats, path.size)
    for sample in range(samples):
        set_tensor_at(workspace.half.tensors, sample, ITS_STRAIN, sample_of(piece, ZERO + STRAIN, sample))
        set_tensor_at(workspace.half.tensors, sample, ITS_STRESS, sample_of(piece, ZERO + STRESS, sample))
    return samples


@kernel
def _note_down(path: PointPath, number: int, workspace: _Workspace, row: FloatArray) -> None:
    """The rest of a row of the ledger, once the method has left its plane."""
    counted = workspace.counted
    normal = frame_at(workspace.half.frames, ZERO)[0]
    row[_FIRST_POINT] = counted.samples[int(counted.parts[counted.first_parts[number], 0] + 0.5)]
    row[_LAST_POINT] = counted.samples[int(counted.parts[counted.first_parts[number + 1] - 1, 1] + 0.5)]
    row[_STRAIN_MAX] = row[_STRESS_MAX] = -np.inf
    row[_STRAIN_MIN] = row[_STRESS_MIN] = np.inf
    row[_NORMAL], row[_NORMAL + 1], row[_NORMAL + 2] = normal
    samples = _gather(path, number, workspace)
    tensors = workspace.half.tensors
    for sample in range(samples):
        strain = dot(applied(tensor_at(tensors, sample, ITS_STRAIN), normal), normal)
        stress = dot(applied(tensor_at(tensors, sample, ITS_STRESS), normal), normal)
        row[_STRAIN_MAX], row[_STRAIN_MIN] = max(row[_STRAIN_MAX], strain), min(row[_STRAIN_MIN], strain)
        row[_STRESS_MAX], row[_STRESS_MIN] = max(row[_STRESS_MAX], stress), min(row[_STRESS_MIN], stress)
    ends = tensor_at(tensors, ZERO, ITS_STRAIN), tensor_at(tensors, samples - 1, ITS_STRAIN)
    change = applied(combined(1.0, ends[0], -1.0, ends[1]), normal)
    shear = mix(1.0, change, -dot(change, normal), normal)
    row[_SHEAR] = np.sqrt(dot(shear, shear))
