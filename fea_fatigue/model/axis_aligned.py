"""VTK's pixels and voxels: quadrilaterals and hexahedra in another node order, which few other formats know."""

import numpy as np

from ..arrays import IntArray
from .cell_types import CellType

AXIS_ALIGNED = {8: (CellType.QUAD, [0, 1, 3, 2]), 11: (CellType.HEXAHEDRON, [0, 1, 3, 2, 4, 5, 7, 6])}
"""The ordinary type, and the place of each of its nodes."""


def as_ordinary(types: IntArray, offsets: IntArray, nodes: IntArray) -> tuple[IntArray, IntArray]:
    """The types and the connectivity without pixels and voxels. The arguments stay as they are."""
    for aligned, (ordinary, order) in AXIS_ALIGNED.items():
        if len(cells := np.flatnonzero(types == aligned)):
            first = offsets[cells, None]
            nodes = nodes.copy()
            nodes[first + np.arange(len(order))] = nodes[first + order]
            types = types.copy()
            types[cells] = ordinary
    return types, nodes
