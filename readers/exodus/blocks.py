"""The element blocks of one Exodus file."""

from dataclasses import dataclass

from fea_fatigue.arrays import IntArray
from fea_fatigue.errors import InputError
from fea_fatigue.model.cell_types import CellType
from fea_fatigue.model.exodus_cells import to_vtk_order, vtk_cell_type
from fea_fatigue.notes import Notes

from ..files import damaged
from .containers import Variables
from .variables import count_of, integers, texts

_POINTS_AND_SPRINGS = {1: CellType.VERTEX, 2: CellType.LINE}
_MOST_CORNERS = 8


@dataclass(frozen=True, eq=False)
class Block:
    place: int
    """Counted from 1, as in the names of its variables."""
    number: int
    name: str
    cell_type: CellType
    cells: IntArray
    """In VTK's node order, as the file's nodes counted from 0."""


def read_blocks(variables: Variables, node_count: int, notes: Notes) -> list[Block]:
    """Those that have elements."""
    count = count_of(variables, "num_el_blk")
    numbers = integers(variables, "eb_prop1", count).tolist() if count else []
    names = dict(enumerate(texts(variables, "eb_names"), 1))
    blocks = []
    for place, number in enumerate(numbers, 1):
        if all(variables.shape(f"num_el_in_blk{place}") or (0,)):
            cell_type, cells = _cells(variables, place, number, notes)
            if cells.min() < 0 or cells.max() >= node_count:
                raise damaged(f"an element of block {number} names a node that the mesh does not have")
            blocks.append(Block(place, number, names.get(place, ""), cell_type, cells))
    announced = count_of(variables, "num_elem")
    found = sum(len(block.cells) for block in blocks)
    if found < announced:
        raise damaged(f"it announces {announced} elements and its blocks hold {found}")
    return blocks


def _cells(variables: Variables, place: int, number: int, notes: Notes) -> tuple[CellType, IntArray]:
    variable = f"connect{place}"
    remedy = "Write the results without that block, or mesh it with standard elements."
    if variables.shape(f"ebepecnt{place}"):
        raise InputError(f"block {number} has polygons or polyhedra, which are not read from Exodus", remedy)
    cells = integers(variables, variable) - 1
    if cells.ndim != 2 or not cells.size:
        raise damaged(f"'{variable}' has the shape {cells.shape}")
    name = str(variables.attribute(variable, "elem_type"))
    nodes = cells.shape[1]
    if cell_type := vtk_cell_type(name, nodes) or _POINTS_AND_SPRINGS.get(nodes):
        return cell_type, to_vtk_order(cell_type, cells)
    # Every Exodus element lists its corners first.
    shape_name = "QUAD" if name.upper().startswith("SHE") else name
    for corners in range(2, min(nodes, _MOST_CORNERS + 1)):
        if cell_type := vtk_cell_type(shape_name, corners):
            notes.warn(
                f"The {nodes}-node elements of block {number} are reduced to their corners. Their other nodes get "
                "no element values and count as part of the first block."
            )
            return cell_type, cells[:, :corners]
    raise InputError(f"block {number} has elements of the unknown type {name!r} with {nodes} nodes", remedy)
