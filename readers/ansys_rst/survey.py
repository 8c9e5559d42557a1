"""Which sets and elements have which results, found without reading every set in full."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from fea_fatigue.arrays import IntArray
from fea_fatigue.errors import InputError, listing
from fea_fatigue.notes import Notes

from .geometry import Elements
from .records import Records
from .sets import ElementIndex, Item, ResultSet, element_pointers, read_index

_CHUNK = 1 << 15
_SAMPLE = 200


@dataclass(frozen=True, eq=False)
class Survey:
    sets: list[ResultSet]
    """Those that become steps."""
    stress_rows: IntArray
    """For each element, the number of stress tensors that it stores; 0 for none."""
    indices: list[ElementIndex]
    """In each of `sets`, of the same sample of elements with stress, from every type and material."""

    def sets_with(self, item: Item) -> list[ResultSet]:
        return [one for one, index in zip(self.sets, self.indices, strict=True) if index.offsets[:, item].any()]


def survey(records: Records, sets: Sequence[ResultSet], elements: Elements, wanted: IntArray, notes: Notes) -> Survey:
    """`wanted` are the elements whose stress could be read."""
    converged = [one for one in sets if one.converged]
    if not converged:
        raise InputError("its only results are of a solution that did not converge", "Solve until it converges.")
    if failed := [one for one in sets if not one.converged]:
        notes.warn(f"The solution did not converge, so its history is incomplete. Left out: {in_words(failed)}.")

    # OUTRES may ask for different parts of the model at different sets.
    stress_rows = np.zeros(len(elements.numbers), np.int64)
    stress_rows[wanted] = _first_stress_rows(records, reversed(converged), wanted)
    if not stress_rows[wanted].all():
        stress_rows[wanted] = np.maximum(stress_rows[wanted], _first_stress_rows(records, converged, wanted))
    covered = np.flatnonzero(stress_rows)
    _, one_of_each = np.unique(
        (elements.material[covered].astype(np.int64) << 32) + elements.definition[covered], return_index=True
    )
    sample = np.union1d(covered[one_of_each], covered[:: len(covered) // _SAMPLE + 1])

    kept, indices, dropped = [], [], []
    for one in converged:
        index = read_index(records, element_pointers(records, one)[sample])
        if index.offsets[:, Item.ENS].any() or _stress_rows(records, one, covered).any():
            kept.append(one)
            indices.append(index)
        else:
            dropped.append(one)
    if dropped:
        notes.warn(
            f"{len(dropped)} of the {len(sets)} result sets have no stress and are no steps here: {in_words(dropped)}. "
            "A history may miss its peaks; OUTRES,STRS,ALL writes stress at every substep."
        )
    return Survey(kept, stress_rows, indices)


def in_words(sets: Iterable[ResultSet]) -> str:
    return listing((f"set {one.number} (at {one.time:g})" for one in sets), most=6)


def _first_stress_rows(records: Records, sets: Iterable[ResultSet], wanted: IntArray) -> IntArray:
    for one in sets:
        if (rows := _stress_rows(records, one, wanted)).any():
            return rows
    raise InputError(
        "none of its result sets has element stress",
        "Solve with OUTRES,STRS,ALL (Mechanical: Output Controls, Stress); for modes, with MXPAND,ALL,,,YES. "
        "Nodal-averaged results (OUTRES,NAR) are not read.",
    )


def _stress_rows(records: Records, result_set: ResultSet, elements: IntArray) -> IntArray:
    pointers = element_pointers(records, result_set)[elements]
    parts = np.array_split(pointers, len(pointers) // _CHUNK + 1)
    lengths = np.concatenate([read_index(records, part).read(records, Item.ENS, 1)[1] for part in parts])
    # Rounded up, so that a length that fits no number of tensors is refused when it is read.
    return np.asarray(-(-lengths // result_set.stress_columns))
