"""One Exodus file: a whole model, or one processor's share of it."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from fea_fatigue.arrays import FloatArray
from fea_fatigue.notes import Notes

from ..files import damaged
from ..named_arrays import ArrayInfo, Location
from .blocks import read_blocks
from .containers import NetcdfFile, Variables
from .variables import count_of, integers, reals, texts

_ELEMENT_VALUES = re.compile(r"vals_elem_var(\d+)eb(\d+)")
_COMBINED_NODAL_VALUES = "vals_nod_var"


class Piece:
    """The mesh and the catalogue are read at once, and a step's values on demand."""

    def __init__(self, file: NetcdfFile, notes: Notes) -> None:
        self.file = file
        with file.open() as variables:
            stored = set(variables.names())
            self.coordinates = _coordinates(variables)
            self.node_count = len(self.coordinates)
            has_map = "node_num_map" in stored and self.node_count
            self.node_ids = integers(variables, "node_num_map", self.node_count) if has_map else None
            self.blocks = read_blocks(variables, self.node_count, notes)
            self.times = _times(variables, notes)
            self.processors = (variables.shape("num_processors") or (1,))[0]
            self.is_from_moose = any("Created by MOOSE" in line for line in texts(variables, "info_records")[:10])
            nodal = _numbered_arrays(texts(variables, "name_nod_var"), "node")
            elemental = _numbered_arrays(texts(variables, "name_elem_var"), "cell")
        self._is_combined = _COMBINED_NODAL_VALUES in stored
        # The truth table is optional, so the variables themselves tell which block has what.
        self._stored_pairs = {(int(m[1]), int(m[2])) for m in map(_ELEMENT_VALUES.fullmatch, stored) if m}
        in_some_block = {number for number, _ in self._stored_pairs}
        self.arrays = {
            **{array: n for array, n in nodal.items() if self._is_combined or f"vals_nod_var{n}" in stored},
            **{array: n for array, n in elemental.items() if n in in_some_block},
        }
        """Each with its number in the file."""

    def blocks_have(self, array: ArrayInfo) -> list[bool]:
        return [(self.arrays.get(array), block.place) in self._stored_pairs for block in self.blocks]

    def load(self, step: int, arrays: Sequence[ArrayInfo]) -> list[FloatArray]:
        with self.file.open() as variables:
            return [
                self._at_nodes(variables, step, array)
                if array.location == "node"
                else self._at_cells(variables, step, array)
                for array in arrays
            ]

    def _at_nodes(self, variables: Variables, step: int, array: ArrayInfo) -> FloatArray:
        if (number := self.arrays.get(array)) is None:
            return np.full(self.node_count, np.nan)
        if self._is_combined:
            return reals(variables, _COMBINED_NODAL_VALUES, (step, number - 1), self.node_count)
        return reals(variables, f"vals_nod_var{number}", (step,), self.node_count)

    def _at_cells(self, variables: Variables, step: int, array: ArrayInfo) -> FloatArray:
        parts = [
            reals(variables, f"vals_elem_var{self.arrays[array]}eb{block.place}", (step,), len(block.cells))
            if has_it
            else np.full(len(block.cells), np.nan, np.float32)
            for block, has_it in zip(self.blocks, self.blocks_have(array), strict=True)
        ]
        return np.concatenate([np.zeros(0, np.float32), *parts])


def _coordinates(variables: Variables) -> FloatArray:
    count = count_of(variables, "num_nodes")
    if not count:
        return np.zeros((0, 3))
    dimensions = count_of(variables, "num_dim")
    if dimensions not in (1, 2, 3):
        raise damaged(f"its mesh has {dimensions} dimensions")
    if variables.shape("coord"):
        axes = [reals(variables, "coord", (axis,), count) for axis in range(dimensions)]
    else:
        axes = [reals(variables, f"coord{axis}", (), count) for axis in "xyz"[:dimensions]]
    if not np.isfinite(axes).all():
        raise damaged("a node's coordinates are not finite")
    return np.pad(np.column_stack(axes).astype(np.float64), ((0, 0), (0, 3 - dimensions)))


def _times(variables: Variables, notes: Notes) -> FloatArray:
    if not all(variables.shape("time_whole") or (0,)):
        return np.zeros(0)
    times = reals(variables, "time_whole")
    if not np.isfinite(times).all():
        raise damaged(f"step {np.argmin(np.isfinite(times)) + 1} has no time")
    if (backwards := times[1:] < times[:-1]).any():
        notes.warn(
            f"Time runs backwards at step {np.argmax(backwards) + 2}. Steps are used in the stored order; check that "
            "the run was not restarted, or stopped while it wrote that step."
        )
    # Sierra's library sets this after each whole step. The rest of a step that it did not finish reads as zeros.
    finished = variables.attribute(None, "last_written_time")
    if isinstance(finished, float | np.floating) and float(times[-1]) > finished + 1e-6 * abs(float(finished)):
        notes.warn(f"The solver marked the file as whole only up to time {finished:g}. Leave out the later steps.")
    return times.astype(np.float64)


def _numbered_arrays(names: Iterable[str], location: Location) -> dict[ArrayInfo, int]:
    arrays: dict[ArrayInfo, int] = {}
    for number, name in enumerate(names, 1):
        # Long names are cut to a fixed length, and then repeat.
        is_taken = not name or ArrayInfo(name, location) in arrays
        arrays[ArrayInfo(f"{name} (variable {number})".lstrip() if is_taken else name, location)] = number
    return arrays
