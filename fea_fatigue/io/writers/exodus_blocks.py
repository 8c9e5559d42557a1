"""Regroup cells into Exodus element blocks, one for each type."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...arrays import IntArray
from ...model.axis_aligned import AXIS_ALIGNED
from ...model.cell_types import SHAPES, CellType
from ...model.exodus_cells import exodus_name, to_exodus_order
from ...model.mesh import Mesh, cell_blocks, cell_of_each_entry
from .cells import face_table

EXODUS_CELL_TYPES = {*filter(exodus_name, SHAPES), *AXIS_ALIGNED, CellType.POLYGON, CellType.POLYHEDRON}

# Both spellings are valid, and meshio knows only these.
_PLAIN_NAMES = {"TETRA4": "TETRA", "PYRAMID5": "PYRAMID", "WEDGE6": "WEDGE"}


@dataclass(frozen=True)
class ElementBlock:
    name: str
    cells: IntArray
    """Their indices in the mesh."""
    members: IntArray
    """Nodes counted from 0; for polyhedra, faces. One row a cell, or flat if there are `sizes`."""
    sizes: IntArray | None = None


def element_blocks(mesh: Mesh) -> Iterator[ElementBlock]:
    for cell_type, cells, nodes in cell_blocks(mesh):
        if name := exodus_name(cell_type):
            yield ElementBlock(_PLAIN_NAMES.get(name, name), cells, to_exodus_order(cell_type, nodes))
    polygons = mesh.cell_types == CellType.POLYGON
    if polygons.any():
        nodes = mesh.connectivity[polygons[cell_of_each_entry(mesh)]]
        yield ElementBlock("NSIDED", np.flatnonzero(polygons), nodes, np.diff(mesh.offsets)[polygons])
    if mesh.polyhedron_faces:
        faces_a_cell, sizes, _ = face_table(mesh)
        cells = np.array(sorted(mesh.polyhedron_faces))
        yield ElementBlock("NFACED", cells, np.arange(len(sizes)), faces_a_cell[cells])
