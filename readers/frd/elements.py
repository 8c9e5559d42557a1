"""Decode the element block into VTK cells."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from fea_fatigue.arrays import IntArray
from fea_fatigue.model.cell_types import SHAPES, CellType
from fea_fatigue.model.exodus_cells import to_exodus_order

from ..files import damaged
from .records import Lines, whole_numbers

_CELL_TYPES = {
    1: CellType.HEXAHEDRON,
    2: CellType.WEDGE,
    3: CellType.TETRA,
    4: CellType.HEXAHEDRON20,
    5: CellType.WEDGE15,
    6: CellType.TETRA10,
    7: CellType.TRIANGLE,
    8: CellType.TRIANGLE6,
    9: CellType.QUAD,
    10: CellType.QUAD8,
    11: CellType.LINE,
    12: CellType.LINE3,
}
_NODES_A_LINE = {5: 15, 10: 10}  # by the width of a number
_HEADER_WORDS = 4  # number, type, group, material

MOST_BINARY_BYTES = 4 * (_HEADER_WORDS + 20)
"""Of one element."""


@dataclass(frozen=True, eq=False)
class Elements:
    """In the file's order, laid out as in `Mesh`, but with the solver's node numbers."""

    cell_types: IntArray
    offsets: IntArray
    node_numbers: IntArray
    materials: IntArray


def text_elements(text: bytes, number_width: int) -> Elements:
    lines = Lines(text)
    headers = lines.cut(lines.first, number_width + 15, whole=False)[:, number_width:]
    kinds, _, materials = whole_numbers(headers.reshape(-1, 3, 5)).T
    per_line = _NODES_A_LINE[number_width]
    nodes = {}
    for kind in np.unique(kinds).tolist():
        if kind not in _CELL_TYPES:
            raise damaged(f"{kind} is not one of CalculiX's element types")
        size = _node_count(kind)
        of_kind = kinds == kind
        first_nodes = range(0, size, per_line)
        if (lines.counts[of_kind] != 1 + len(first_nodes)).any():
            raise damaged(f"an element does not have the {size} nodes of its type")
        parts = [
            lines.cut(lines.first[of_kind] + line, number_width * min(per_line, size - node))
            for line, node in enumerate(first_nodes, 1)
        ]
        nodes[kind] = whole_numbers(np.hstack(parts).reshape(-1, size, number_width))
    return _in_file_order(kinds, materials, nodes)


def binary_elements(data: bytes) -> Elements:
    words = np.frombuffer(data, "<i4")
    runs = defaultdict(list)
    headers: list[IntArray] = [np.zeros((0, _HEADER_WORDS), np.int32)]
    for kind, rows in binary_runs(words):
        headers.append(rows[:, :_HEADER_WORDS])
        runs[kind].append(rows[:, _HEADER_WORDS:])
    _, kinds, _, materials = np.concatenate(headers).T
    return _in_file_order(kinds, materials, {kind: np.concatenate(rows) for kind, rows in runs.items()})


def binary_runs(words: IntArray) -> list[tuple[int, IntArray]]:
    """The whole elements that `words` begins with, as (type, one row an element) for each run of one type."""
    runs = []
    start, most = 0, 16
    while start + 1 < len(words) and (kind := int(words[start + 1])) in _CELL_TYPES:
        length = _HEADER_WORDS + _node_count(kind)
        count = min(most, (len(words) - start) // length)
        if not count:
            break
        rows = words[start : start + count * length].reshape(count, length)
        count = int(np.argmax(rows[:, 1] != kind)) or count
        runs.append((kind, rows[:count]))
        # Looking only twice as far as the last run keeps a mesh of alternating types linear in time.
        start, most = start + count * length, 2 * count + 16
    return runs


def _node_count(kind: int) -> int:
    return SHAPES[_CELL_TYPES[kind]].nodes


def _in_file_order(kinds: IntArray, materials: IntArray, nodes: dict[int, IntArray]) -> Elements:
    cell_types, sizes = np.zeros(len(kinds), np.uint8), np.zeros(len(kinds), np.int64)
    for kind in nodes:
        cell_types[kinds == kind] = _CELL_TYPES[kind]
        sizes[kinds == kind] = _node_count(kind)
    offsets = np.concatenate([[0], np.cumsum(sizes)])
    numbers = np.zeros(offsets[-1], np.int64)
    for kind, rows in nodes.items():
        # As in Exodus, the mid-side nodes of the upright edges come before those of the top face.
        places = to_exodus_order(_CELL_TYPES[kind], np.arange(rows.shape[1])[None])
        numbers[offsets[:-1][kinds == kind, None] + places] = rows
    return Elements(cell_types, offsets, numbers, materials)
