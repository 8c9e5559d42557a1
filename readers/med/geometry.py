"""A MED mesh, with its families and groups."""

from collections import defaultdict
from dataclasses import dataclass

import h5py
import numpy as np

from fea_fatigue.arrays import IntArray
from fea_fatigue.errors import InputError
from fea_fatigue.model.cell_types import SHAPES, CellType
from fea_fatigue.model.mesh import Mesh

from ..element_rows import ElementRows
from ..files import damaged
from ..hdf5_files import attribute, member, read_whole, subgroups
from .cells import CELL_TYPES, in_vtk_order

_GROUP_NAME_LENGTH = 80


@dataclass(frozen=True, eq=False)
class Block:
    cell_type: CellType
    cells: IntArray
    nodes: IntArray
    """In the file's order, which is that of the values at an element's nodes."""
    families: IntArray


class Geometry:
    def __init__(self, file: h5py.File, name: str) -> None:
        header = subgroups(file, "ENS_MAA").get(name)
        if header is None:
            raise InputError(f"it does not hold the mesh '{name}' of its fields", "Write both to one file.")
        if attribute(header, "TYP") or attribute(header, "REP"):
            raise InputError("its mesh is a structured grid, or not Cartesian", "Write an unstructured mesh.")
        states = list(subgroups(header, ".").values())
        if len(states) != 1:
            raise InputError(f"its mesh is stored {len(states)} times, for different steps", "Write one fixed mesh.")
        state = states[0]
        axes = attribute(header, "ESP")
        coordinates = read_whole(state, "NOE/COO", "f").ravel()
        if axes not in (2, 3) or coordinates.size % axes or not np.isfinite(coordinates).all():
            raise damaged(f"its {coordinates.size} coordinates are not finite points in {axes} dimensions")
        # Every array lists its first column, then its second, and so on.
        coordinates = np.pad(coordinates.reshape(axes, -1).T, ((0, 0), (0, 3 - axes)))
        count = len(coordinates)
        self._node_families = _optional(state, "NOE/FAM", np.zeros(count, np.int64))

        self.blocks: dict[str, Block] = {}
        self.unknown_types = []
        first = 0
        for key, group in subgroups(state, "MAI").items():
            if key not in CELL_TYPES:
                self.unknown_types.append(key)
                continue
            nodes = read_whole(group, "NOD", "iu").astype(np.int64) - 1
            size = SHAPES[CELL_TYPES[key]].nodes
            if nodes.size % size or ((nodes < 0) | (nodes >= count)).any():
                raise damaged(f"its {key} cells do not fit its {count} nodes")
            nodes = nodes.reshape(size, -1).T
            families = _optional(group, "FAM", np.zeros(len(nodes), np.int64))
            self.blocks[key] = Block(CELL_TYPES[key], first + np.arange(len(nodes)), nodes, families)
            first += len(nodes)
        cells = [(b.cell_type, in_vtk_order(b.cell_type, b.nodes, coordinates)) for b in self.blocks.values()]
        self.mesh = Mesh.from_blocks(coordinates, cells, _optional(state, "NOE/NUM", np.arange(1, count + 1)))
        self._node_groups, self._cell_groups = (_groups(file, f"FAS/{name}/{kind}") for kind in ("NOEUD", "ELEME"))

    def named_groups(self, rows: ElementRows) -> dict[str, IntArray]:
        """A group of cells hides a group of nodes of the same name, unless it has no stress."""
        groups = {
            name: rows.points_of_nodes(np.flatnonzero(np.isin(self._node_families, families)))
            for name, families in self._node_groups.items()
        }
        cell_families = np.concatenate([block.families for block in self.blocks.values()])
        for name, families in self._cell_groups.items():
            points = rows.points_of_cells(np.isin(cell_families, families))
            if not len(points):
                # Faces and edges on a solid have no stress of their own, and stand for their nodes.
                nodes = [block.nodes[np.isin(block.families, families)].ravel() for block in self.blocks.values()]
                points = rows.points_of_nodes(np.concatenate(nodes))
            if len(points):
                groups[name] = points
        return groups


def _optional(group: h5py.Group, name: str, default: IntArray) -> IntArray:
    return default if member(group, name) is None else read_whole(group, name, "iu", len(default)).ravel()


def _groups(file: h5py.File, place: str) -> dict[str, list[int]]:
    """The families that make up each group."""
    groups = defaultdict(list)
    for family in subgroups(file, place).values():
        if member(family, "GRO/NOM") is not None:
            text = read_whole(family, "GRO/NOM", "iuS").tobytes()
            for start in range(0, len(text), _GROUP_NAME_LENGTH):
                name = text[start : start + _GROUP_NAME_LENGTH].partition(b"\0")[0].decode(errors="replace").strip()
                groups[name].append(int(attribute(family, "NUM")))
    return groups
