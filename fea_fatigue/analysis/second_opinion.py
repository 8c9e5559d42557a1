"""Rate a run's worst points once more by the default method, and warn where that gives a much shorter life."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import FloatArray, IntArray
from ..errors import InputError
from ..kernels import columns
from ..materials.curve_pair import CURVES_OF, Standing, preferred_kind, standing
from ..materials.material import Material
from ..methods import DEFAULT_METHOD
from ..methods.automatic import Chosen
from ..methods.choice import choices_of, with_constants
from ..methods.measured_scatter import OUT_OF_PHASE_FROM
from ..notes import Notes

DamageBy = Callable[[Chosen, IntArray], FloatArray]
"""The damage of the histories that a method gives these rows."""

_POINTS = 3
"""By damage, and as many by stress: a method that is blind to something may have its worst points elsewhere."""
_TOLERATED = 3.0
_TOLERATED_BETWEEN_OWN_CURVES = 2.0
_A_CAUSE = 1.5  # times the life
_LEAST_DAMAGE = 1e-12


class _Gap(NamedTuple):
    row: int
    ratio: float
    """Of the run's life to the other's."""
    damage: float
    """By the other method."""


def ask_second_opinion(chosen: Chosen, out: FloatArray, node_ids: IntArray, damage_by: DamageBy, notes: Notes) -> None:
    """`out` has the run's `columns` for the points of one material, and `node_ids` are theirs."""
    try:
        if chosen.choice.method.name != DEFAULT_METHOD:
            _against_the_default(chosen, out, node_ids, damage_by, notes)
        elif chosen.reason:
            _against_other_own_curves(chosen, out, node_ids, damage_by, notes)
    except InputError:
        notes.assume(f"The lives are not compared with {DEFAULT_METHOD}, which cannot rate this material or load.")


def _against_the_default(
    chosen: Chosen, out: FloatArray, node_ids: IntArray, damage_by: DamageBy, notes: Notes
) -> None:
    default = _default_on(chosen.material)
    if not (gap := _widest_gap(chosen, default, out, damage_by)) or gap.ratio <= _TOLERATED:
        return
    blind_to_mean = _default_on(with_constants(chosen.material, DEFAULT_METHOD, {"gamma": 1.0}, ("alpha",)))
    by_mean = gap.damage / max(damage_by(blind_to_mean, np.array([gap.row]))[0], 1e-300)
    causes = ["tensile mean stress"] if by_mean > _A_CAUSE else []
    if gap.ratio / max(by_mean, 1.0) > _A_CAUSE:
        is_out_of_phase = out[gap.row, columns.NON_PROPORTIONALITY] > OUT_OF_PHASE_FROM
        causes.append("out-of-phase load" if is_out_of_phase else "that it does not return the material's own curves")
    notes.warn(
        f"At node {node_ids[gap.row]}, {chosen.choice.label} gives {_in_words(gap.ratio)} that {DEFAULT_METHOD}, the "
        f"default, gives. The likely cause is {', and '.join(causes)}. Compare with --method {DEFAULT_METHOD}."
    )


def _against_other_own_curves(
    chosen: Chosen, out: FloatArray, node_ids: IntArray, damage_by: DamageBy, notes: Notes
) -> None:
    material = chosen.material
    kind = preferred_kind(material)
    other_kind = next(each for each in CURVES_OF if each != kind)
    if all(standing(material, curve) != Standing.OWN for curve in CURVES_OF[other_kind]):
        return
    other = Chosen(choices_of(f"{DEFAULT_METHOD}:curve={other_kind}")[0], material)
    if (gap := _widest_gap(chosen, other, out, damage_by)) and gap.ratio > _TOLERATED_BETWEEN_OWN_CURVES:
        notes.warn(
            f"The curves of '{material.name}' disagree: at node {node_ids[gap.row]} its {kind} curves, which are used, "
            f"give {_in_words(gap.ratio)} that its {other_kind} curves give. For those, name {other.choice.label}."
        )


def _default_on(material: Material) -> Chosen:
    return Chosen(choices_of(DEFAULT_METHOD)[0], material)


def _widest_gap(chosen: Chosen, other: Chosen, out: FloatArray, damage_by: DamageBy) -> _Gap | None:
    """Among the points that the other method would make at least as bad as the run's worst."""
    valid = np.flatnonzero(out[:, columns.STATE] == columns.VALID)
    leading = [
        valid[np.argsort(-out[valid, by], kind="stable")[:_POINTS]]
        for by in (columns.TOTAL_DAMAGE, columns.PEAK_STRESS)
    ]
    if not len(rows := np.unique(leading)):
        return None
    own, others = damage_by(chosen, rows), damage_by(other, rows)
    ratios = np.where(others >= max(own.max(), _LEAST_DAMAGE), others / np.maximum(own, 1e-300), 0.0)
    widest = int(ratios.argmax())
    return _Gap(int(rows[widest]), float(ratios[widest]), float(others[widest]))


def _in_words(ratio: float) -> str:
    return f"{float(f'{ratio:.2g}'):g} times the life" if ratio < 1e4 else "over 10,000 times the life"
