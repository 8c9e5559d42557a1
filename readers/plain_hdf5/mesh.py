"""The optional mesh of the HDF5 layout."""

import h5py
import numpy as np

from fea_fatigue.arrays import IntArray
from fea_fatigue.errors import InputError
from fea_fatigue.model.cell_types import SHAPES, CellType
from fea_fatigue.model.mesh import Mesh
from fea_fatigue.notes import Notes

from ..hdf5_files import attribute, read_bounded
from ..named_arrays import CellGroups
from .layout import check_attributes, check_members, check_one_for_each, dataset, subgroup, whole_numbers

# Spelt out, because these names are stored in users' files and must outlive any renaming in the code.
CELL_TYPES = {
    "vertex": CellType.VERTEX,
    "line": CellType.LINE,
    "line3": CellType.LINE3,
    "triangle": CellType.TRIANGLE,
    "triangle6": CellType.TRIANGLE6,
    "triangle7": CellType.TRIANGLE7,
    "quad": CellType.QUAD,
    "quad8": CellType.QUAD8,
    "quad9": CellType.QUAD9,
    "tetra": CellType.TETRA,
    "tetra10": CellType.TETRA10,
    "pyramid": CellType.PYRAMID,
    "pyramid13": CellType.PYRAMID13,
    "wedge": CellType.WEDGE,
    "wedge15": CellType.WEDGE15,
    "wedge18": CellType.WEDGE18,
    "hexahedron": CellType.HEXAHEDRON,
    "hexahedron20": CellType.HEXAHEDRON20,
    "hexahedron27": CellType.HEXAHEDRON27,
}


def read_mesh(file: h5py.File, stress_rows: int, has_cell_values: bool, notes: Notes) -> Mesh:
    stored = dataset(file, "coordinates")
    cells = subgroup(file, "cells")
    if stored is not None:
        check_attributes(stored)
        if stored.ndim != 2 or stored.shape[1] not in (1, 2, 3) or not stored.size:
            raise InputError(f"/coordinates has the shape {stored.shape}", "Store it as (nodes, 3) or (nodes, 2).")
        coordinates = read_bounded(stored)
        if not np.isfinite(coordinates).all():
            raise InputError("/coordinates holds values that are not finite", "Give every node a place.")
    elif cells is not None:
        raise InputError("it has /cells but no /coordinates", "Store the coordinates as (nodes, 3).")
    else:
        notes.assume("The file has no coordinates, so the nodes are lined up along x.")
        coordinates = np.arange(stress_rows, dtype=float)[:, None]
    blocks = [] if cells is None else _cell_blocks(cells, len(coordinates), has_cell_values)
    return Mesh.from_blocks(coordinates, blocks, _node_ids(file, len(coordinates)))


def read_groups(file: h5py.File, cell_count: int) -> CellGroups | None:
    if (stored := dataset(file, "cell_groups")) is None:
        return None
    check_attributes(stored, ("names",))
    check_one_for_each(stored, cell_count, "cell")
    numbers, index = np.unique(whole_numbers(stored).ravel(), return_inverse=True)
    if (names := attribute(stored, "names")) is None:
        return CellGroups(index, tuple(map(str, numbers.tolist())))
    names = names if isinstance(names, list) else [names]
    are_texts = all(isinstance(name, str) and name and name.isprintable() for name in names)
    if not are_texts or len(set(names)) < len(names) or not set(numbers.tolist()) <= set(range(len(names))):
        raise InputError(
            f"the {len(names)} names of /cell_groups do not fit its values",
            "Give a list of different names: the first for the value 0, the second for 1, and so on.",
        )
    return CellGroups(index, tuple(names[number] for number in numbers))


def _node_ids(file: h5py.File, node_count: int) -> IntArray | None:
    if (stored := dataset(file, "node_ids")) is None:
        return None
    check_attributes(stored)
    check_one_for_each(stored, node_count, "node")
    numbers = whole_numbers(stored).ravel()
    if (np.diff(np.sort(numbers)) == 0).any():
        raise InputError("/node_ids holds a number twice", "Give each node its own number.")
    return numbers


def _cell_blocks(cells: h5py.Group, node_count: int, has_cell_values: bool) -> list[tuple[int, IntArray]]:
    check_attributes(cells)
    check_members(cells, CELL_TYPES)
    blocks = []
    for name, cell_type in CELL_TYPES.items():
        if (stored := dataset(cells, name)) is None or not stored.size:
            continue
        check_attributes(stored, ("first_cell",))
        if stored.shape[1:] != (SHAPES[cell_type].nodes,):
            cause = f"{stored.name} has the shape {stored.shape}"
            raise InputError(cause, f"Store it as (cells, {SHAPES[cell_type].nodes}).")
        rows = whole_numbers(stored)
        if rows.min() < 0 or rows.max() >= node_count:
            raise InputError(
                f"{stored.name} names the nodes {rows.min()} to {rows.max()}, and there are {node_count}",
                "Cells hold rows of /coordinates counted from 0, not node numbers.",
            )
        blocks.append((attribute(stored, "first_cell"), cell_type, rows))
    # HDF5 keeps no order among a group's members, so with several types the file must give one.
    if all(first is None for first, _, _ in blocks) and (len(blocks) < 2 or not has_cell_values):
        return [(cell_type, rows) for _, cell_type, rows in blocks]
    ordered: list[tuple[int, IntArray]] = []
    for _ in blocks:
        start = sum(len(rows) for _, rows in ordered)
        following = [(cell_type, rows) for first, cell_type, rows in blocks if first == start]
        if len(following) != 1:
            raise InputError(
                f"nothing shows which type in /cells comes at row {start} of the values at cells",
                "Give each type the attribute first_cell: the row, counted from 0, of its first cell.",
            )
        ordered += following
    return ordered
