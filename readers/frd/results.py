"""Put the rows of result blocks onto the nodes of the mesh."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fea_fatigue._util.files import naming_the_file
from fea_fatigue.arrays import BoolArray, FloatArray, IntArray
from fea_fatigue.errors import InputError

from ..files import IndexedFile, damaged
from ..named_arrays import ArrayInfo
from ..numbering import Numbering
from .index import Block, Step
from .records import decode_rows


class Results:
    def __init__(self, file: IndexedFile, steps: Sequence[Step], nodes: Numbering) -> None:
        self._file = file
        self._steps = steps
        self._nodes = nodes
        self._covered: dict[str, BoolArray] = {}

    def load(self, step: int, arrays: Sequence[ArrayInfo]) -> list[FloatArray]:
        loaded = []
        with naming_the_file(self._file.path):
            for array in arrays:
                rows, values = self._rows(array.name, self._steps[step].blocks[array.name])
                if array.name in self._covered and not self._covered[array.name][rows].all():
                    cause = f"step {step + 1} has {array.name} at other nodes than the increments before it"
                    raise InputError(cause, "Ask for the same node set throughout.")
                at_nodes = np.full((len(self._nodes.numbers), array.columns), np.nan, values.dtype)
                at_nodes[rows] = values
                loaded.append(at_nodes[:, 0] if array.columns == 1 else at_nodes)
        return loaded

    def load_complex(self, step: int, arrays: Sequence[ArrayInfo]) -> list[list[FloatArray]]:
        return [self.load(step, arrays), self.load(step, [replace(array, name=f"{array.name}I") for array in arrays])]

    def covered(self, array: ArrayInfo) -> BoolArray | None:
        """The nodes that have the array at any step."""
        if any(step.blocks[array.name].count == len(self._nodes.numbers) for step in self._steps):
            return None
        if array.name not in self._covered:
            # Only a new *STEP can ask for another node set, so one block of each tells.
            samples = {
                (*step.header.parameters.get("STEP", [])[2:], step.blocks[array.name].count): step.blocks[array.name]
                for step in self._steps
            }
            mask = np.zeros(len(self._nodes.numbers), bool)
            with naming_the_file(self._file.path):
                for block in samples.values():
                    mask[self._rows(array.name, block)[0]] = True
            self._covered[array.name] = mask
        return self._covered[array.name]

    def _rows(self, name: str, block: Block) -> tuple[IntArray | slice, FloatArray]:
        numbers, values = decode_rows(block.read(self._file), block.encoding, len(block.components))
        is_tensor = len(block.components) == 6 and block.components[0].endswith("XX")
        if is_tensor and len(numbers) < block.count:
            raise damaged(f"a {name} block announces {block.count} nodes and holds {len(numbers)}")
        if np.array_equal(numbers, self._nodes.numbers):
            return slice(None), values
        rows = self._nodes.find(numbers)
        known = rows >= 0
        if is_tensor and not known.all():
            raise InputError(
                f"{name} is given at node {numbers[~known][0]}, which the mesh does not have",
                "The file is damaged, or elements were added after the mesh was written; then add OUTPUT ALL "
                "to the first *EL FILE.",
            )
        if is_tensor and np.bincount(rows).max(initial=0) > 1:
            raise damaged(f"a {name} block names a node twice")
        return rows[known], values[known]
