"""Rainflow on one equivalent value, which takes the sign of the principal value of largest magnitude.

The value is not linear along a straight piece of the path: it may dip, and it jumps where its sign changes. Both are
looked for between the samples, so that the sampling does not matter.
"""

import math
from typing import NamedTuple

import numpy as np

from ...arrays import FloatArray, IntArray
from ..columns import DOUBTFUL
from ..counting.criterion import Criterion, CycleDamage
from ..counting.damage import PlaneDamage
from ..counting.plane_counter import PlaneCounter
from ..history.path import MEAN, STRAIN, STRESS
from ..history.paths import Layout, Paths, PointPath, path_of, sample_of, stretch_of, stretches
from ..jit.decorators import ZERO, entry_kernel, inline_kernel, kernel
from ..tensor.enclosures import extremes
from ..tensor.principal import (
    NOTHING,
    combined,
    contracted,
    deviator,
    hydrostatic,
    principal_axes,
    principal_values,
    shear_normal,
    tensor_at,
    von_mises,
)
from ..tensor.vectors import Six
from .procedure import Counting, Procedure, set_normal
from .rainflow_workspace import copy_damage, counter_for, counting_pointers, empty_counter

PRINCIPAL, VON_MISES, TRESCA = range(3)

_PIECES = 4  # along a step as long as the largest stress
_UNCLEAR_SIGN = 0.05
_SEEN = 0.6  # Of the stress's own range. If the signed value has less, it misses a cycle.
_TIE_BREAK = 1e-4


class _Scalar(NamedTuple):
    kind: int
    of_strain: bool
    youngs_modulus: float
    poisson_ratio: float


class _Workspace(NamedTuple):
    counter: PlaneCounter
    criterion: Criterion
    scalar: _Scalar
    history: FloatArray
    """The equivalent stress and strain."""
    spans: IntArray
    basis: FloatArray
    """Makes a uniaxial path of those, along x."""
    frame: FloatArray


class _State(NamedTuple):
    stress: Six
    strain: Six
    """Without the mean of its plastic part, which shifts no cycle."""
    equivalent: Six
    """A stress over the modulus, plus what stands for the plastic strain. In tension it is the axial strain."""


class _Value(NamedTuple):
    share: float
    """Of the way along a step."""
    stress: float
    counted: float
    lean: float
    """Has the counted value's sign, and passes through zero where that jumps."""


def on_signed_scalar(
    criterion: Criterion, cycle_damage: CycleDamage, kind: int, young: float, poisson: float, name: str
) -> Procedure:
    def workspace(layout: Layout, growth: int) -> _Workspace:
        samples = (2 * layout.samples + 64) * growth
        basis = np.zeros((MEAN + 1, 12))
        basis[0, STRESS] = basis[1, STRAIN] = 1.0
        return _Workspace(
            empty_counter(criterion, layout._replace(samples=samples), growth),
            criterion,
            _Scalar(kind, criterion.counts_strain, young, poisson),
            np.zeros((2, samples)),
            np.zeros((len(layout.repeats) + 1, 2), np.int64),
            basis,
            np.array([[1.0, 0, 0, 0, 1, 0]]),
        )

    return Procedure(
        kernel=_evaluate,
        workspace=workspace,
        pointers=lambda workspace: counting_pointers(workspace.counter, criterion, cycle_damage),
        search="none",
        strain_based=criterion.counts_strain,
        counting=Counting.SCALAR,
        doubt=f"At {{nodes}} the stress peaks in nearly pure shear, or reverses while its largest principal value does "
        f"not. There the sign of {name} is undefined or misses cycles, and the life may be far too long: use a plane "
        "method, such as fatemi-socie or findley.",
    )


@entry_kernel
def _evaluate(
    paths: Paths, outputs: FloatArray, workspace: _Workspace, plane_damage: PlaneDamage, cycle_damage: CycleDamage
) -> bool:
    for point in range(len(outputs)):
        path = path_of(paths, point)
        output = outputs[point]
        if not path.rank:
            continue
        peak = _farthest(path, NOTHING)
        first, _, third = principal_values(peak)
        axis = principal_axes(peak)[0 if first + third >= 0 else 2]
        set_normal(output, axis if workspace.scalar.kind == PRINCIPAL else shear_normal(peak))
        # Each stretch is written out on its own, closed as it is counted.
        written = ZERO
        for stretch in range(stretches(path)):
            start, stop, closed, _ = stretch_of(path, stretch)
            workspace.spans[stretch, 0] = written
            written = _write_stretch(path, start, stop, closed, peak, workspace, written)
            if written >= workspace.history.shape[1]:
                return False
            workspace.spans[stretch, 1] = written - 1
        one_end = _farthest(path, peak)
        chord = _size_and_lean(workspace.scalar.kind, combined(1.0, _farthest(path, one_end), -1.0, one_end), peak)[0]
        low, high = extremes(workspace.history[0], written)
        output[DOUBTFUL] = abs(first + third) < _UNCLEAR_SIGN * (first - third) or high - low < _SEEN * chord
        uniaxial = _as_uniaxial(path, workspace, written)
        counter, noise = counter_for(uniaxial, workspace.counter, workspace.criterion)
        if not plane_damage(counter, workspace.criterion, cycle_damage, workspace.frame, noise):
            return False
        copy_damage(counter.totals, ZERO, output)
    return True


@inline_kernel
def _as_uniaxial(path: PointPath, workspace: _Workspace, written: int) -> PointPath:
    """The equivalent stress and strain that are written, as the two signals of a path."""
    flat, spans = workspace.history.reshape(-1), workspace.spans
    for t in range(written):
        flat[written + t] = workspace.history[1, t]
    signals = flat[: 2 * written].reshape(2, written)
    return PointPath(2, signals, spans[0, 1] + 1, workspace.basis, spans[1:], path.repeating, path.repeats, path.size)


@kernel
def _state_at(path: PointPath, sample: int, scalar: _Scalar, peak: Six) -> _State:
    stress = sample_of(path, ZERO + STRESS, sample)
    if not scalar.of_strain:
        return _State(stress, stress, stress)
    compliance = (1 + scalar.poisson_ratio) / scalar.youngs_modulus
    mean_stress = tensor_at(path.basis, ZERO + MEAN, ZERO + STRESS)
    mean_strain = tensor_at(path.basis, ZERO + MEAN, ZERO + STRAIN)
    lasting = deviator(combined(1.0, mean_strain, -compliance, mean_stress))
    strain = combined(1.0, sample_of(path, ZERO + STRAIN, sample), -1.0, lasting)
    plastic = deviator(combined(2 / 3, strain, -2 / 3 * compliance, stress))
    # The plastic part gets the peak's share of pressure, so that under proportional load the sign is the stress's.
    shape = deviator(peak)
    pressure = (
        hydrostatic(peak) * contracted(shape, plastic) / max(contracted(shape, shape), 0.1 * contracted(peak, peak))
    )
    plastic = combined(1.0, plastic, pressure, (1.0, 1.0, 1.0, 0.0, 0.0, 0.0))
    return _State(stress, strain, combined(1 / scalar.youngs_modulus, stress, 1.0, plastic))


@kernel
def _farthest(path: PointPath, origin: Six) -> Six:
    """The stress that is."""
    farthest, reach = origin, 0.0
    for sample in range(path.samples):
        stress = sample_of(path, ZERO + STRESS, sample)
        way = combined(1.0, stress, -1.0, origin)
        if contracted(way, way) > reach * (1 + 1e-9):
            farthest = stress
            reach = contracted(way, way)
    return farthest


@inline_kernel
def _write_stretch(
    path: PointPath, start: int, stop: int, closed: bool, peak: Six, workspace: _Workspace, at: int
) -> int:
    scalar = workspace.scalar
    history = workspace.history
    first = at
    end = _state_at(path, start, workspace.scalar, peak)
    size = math.sqrt(contracted(peak, peak)) + 1e-30
    last = _value(scalar, end, end, 0.0, peak)
    at = _append(history, first, at, last)
    for sample in range(start + 1, stop + closed):
        begin = end
        end = _state_at(path, sample if sample < stop else start, scalar, peak)
        step = combined(1.0, end.stress, -1.0, begin.stress)
        last = _Value(0.0, last.stress, last.counted, last.lean)
        pieces = math.ceil(_PIECES * math.sqrt(contracted(step, step)) / size + 0.01)
        for piece in range(pieces):
            middle = _value(scalar, begin, end, (piece + 0.5) / pieces, peak)
            following = _value(scalar, begin, end, (piece + 1) / pieces, peak)
            # The square of von Mises' value is a parabola, and those of the others are like one.
            slope = following.counted**2 - last.counted**2
            bend = following.counted**2 + last.counted**2 - 2 * middle.counted**2
            if abs(slope) < 2 * bend:
                middle = _value(scalar, begin, end, middle.share - slope / (4 * bend * pieces), peak)
                if scalar.kind != VON_MISES and abs(middle.counted) > 1e-6 * abs(last.counted):
                    middle = _lowest(scalar, begin, end, peak, middle, last.share, following.share)
            for value in (middle, following):
                if (value.lean < 0) != (last.lean < 0):
                    before, after = _around_the_jump(scalar, begin, end, peak, last, value)
                    at = _append(history, first, _append(history, first, at, before), after)
                at = _append(history, first, at, value)
                last = value
    return at


@kernel
def _lowest(scalar: _Scalar, begin: _State, end: _State, peak: Six, best: _Value, low: float, high: float) -> _Value:
    """The dip of a principal value can be sharp, and then lies beside the parabola's."""
    step = (high - low) / 2
    for _ in range(5):
        step = step / 2.5
        centre = best.share
        for share in (max(centre - step, low), min(centre + step, high)):
            trial = _value(scalar, begin, end, share, peak)
            best = trial if abs(trial.counted) < abs(best.counted) else best
    return best


@kernel
def _around_the_jump(
    scalar: _Scalar, begin: _State, end: _State, peak: Six, before: _Value, after: _Value
) -> tuple[_Value, _Value]:
    crossing, first, last = before, before, after
    for _ in range(8):
        share = before.share + (after.share - before.share) * before.lean / (before.lean - after.lean)
        crossing = _value(scalar, begin, end, share, peak)
        before, after = (crossing, after) if (crossing.lean < 0) == (before.lean < 0) else (before, crossing)
        if abs(crossing.lean) <= _TIE_BREAK * abs(crossing.counted):
            break
    size = math.copysign(crossing.counted, first.counted if first.counted else -last.counted)
    stress_before = math.copysign(crossing.stress, first.stress)
    stress_after = math.copysign(crossing.stress, last.stress)
    return _Value(0.0, stress_before, size, 0.0), _Value(0.0, stress_after, -size, 0.0)


@kernel
def _append(history: FloatArray, first: int, at: int, value: _Value) -> int:
    """The last value is written over if neither signal turns there. Where it does not fit, nothing is written."""
    if at >= history.shape[1]:
        return at
    if at >= first + 2:
        stress, counted = history[0, at - 1], history[1, at - 1]
        stress_turns = (value.stress - stress) * (stress - history[0, at - 2]) < 0
        at -= not stress_turns and (value.counted - counted) * (counted - history[1, at - 2]) >= 0
    history[0, at], history[1, at] = value.stress, value.counted
    return at + 1


@kernel
def _value(scalar: _Scalar, begin: _State, end: _State, share: float, peak: Six) -> _Value:
    stress = combined(1 - share, begin.stress, share, end.stress)
    size, lean = _size_and_lean(scalar.kind, stress, peak)
    signed = size if lean >= 0 else -size
    if not scalar.of_strain:
        return _Value(share, signed, signed, lean)
    size, lean = _size_and_lean(scalar.kind, combined(1 - share, begin.equivalent, share, end.equivalent), peak)
    if scalar.kind == PRINCIPAL:
        size = _size_and_lean(scalar.kind, combined(1 - share, begin.strain, share, end.strain), peak)[0]
    return _Value(share, signed, size if lean >= 0 else -size, lean)


@kernel
def _size_and_lean(kind: int, tensor: Six, peak: Six) -> tuple[float, float]:
    first, _, third = principal_values(tensor)
    size = max(first, -third) if kind == PRINCIPAL else first - third if kind == TRESCA else von_mises(tensor)
    # Pure shear has no sign. The peak lends it one, so that reversed torsion is at least a reversed cycle.
    likeness = contracted(tensor, peak) / math.sqrt(contracted(peak, peak) + 1e-300)
    return size, first + third + _TIE_BREAK * likeness
