"""An XDMF Topology as VTK cells. The two share their node order."""

from dataclasses import dataclass
from xml.etree.ElementTree import Element

import numpy as np

from fea_fatigue.arrays import IntArray
from fea_fatigue.model.cell_types import SHAPES, CellType

from ..files import damaged
from ..vtk.cells import Cells, unstructured_cells
from ..vtk.raw import to_count, to_integers
from .document import Document, Unsupported, setting
from .items import Item, item_of

_POLYVERTEX, _POLYLINE, _POLYHEDRON_CODE = 2, 4, 16
# The code within a mixed topology, the VTK type, and the names.
_TYPES: tuple[tuple[int, int, str], ...] = (
    (1, _POLYVERTEX, "polyvertex"),
    (2, _POLYLINE, "polyline"),
    (3, CellType.POLYGON, "polygon"),
    (4, CellType.TRIANGLE, "triangle"),
    (5, CellType.QUAD, "quadrilateral"),
    (6, CellType.TETRA, "tetrahedron"),
    (7, CellType.PYRAMID, "pyramid"),
    (8, CellType.WEDGE, "wedge"),
    (9, CellType.HEXAHEDRON, "hexahedron"),
    (34, CellType.LINE3, "edge_3"),
    (35, CellType.QUAD9, "quadrilateral_9 quad_9"),
    (36, CellType.TRIANGLE6, "triangle_6 tri_6"),
    (37, CellType.QUAD8, "quadrilateral_8 quad_8"),
    (38, CellType.TETRA10, "tetrahedron_10 tet_10"),
    (39, CellType.PYRAMID13, "pyramid_13"),
    (40, CellType.WEDGE15, "wedge_15"),
    (41, CellType.WEDGE18, "wedge_18"),
    (48, CellType.HEXAHEDRON20, "hexahedron_20 hex_20"),
    (50, CellType.HEXAHEDRON27, "hexahedron_27 hex_27"),
)
_BY_CODE = {code: cell_type for code, cell_type, _ in _TYPES}
_BY_NAME = {name: cell_type for _, cell_type, names in _TYPES for name in names.split()}


@dataclass(frozen=True)
class Topology:
    item: Item
    cell_type: int | None
    """None if mixed."""
    nodes_a_cell: int
    base: int

    def __call__(self) -> Cells:
        stream = to_integers(self.item().ravel(), "the topology")
        if self.cell_type is None:
            types, offsets, nodes = _mixed(stream)
        else:
            offsets = np.arange(0, len(stream) + 1, self.nodes_a_cell)
            nodes = stream
            types = np.full(len(offsets) - 1, self.cell_type)
        sizes = np.diff(offsets)
        types[(types == _POLYVERTEX) & (sizes == 1)] = CellType.VERTEX
        types[(types == _POLYLINE) & (sizes == 2)] = CellType.LINE
        cells = unstructured_cells(types, offsets, nodes, None)
        faces = {cell: [face - self.base for face in faces] for cell, faces in cells.faces.items()}
        return Cells(cells.types, cells.offsets, cells.connectivity - self.base, faces)


def topology_of(document: Document, element: Element) -> tuple[Topology, int]:
    """With the number of cells."""
    name = setting(element, "TopologyType", "Type")
    if name != "mixed" and name not in _BY_NAME:
        raise Unsupported(f"the topology '{element.get('TopologyType', element.get('Type', ''))}'")
    if "Order" in element.attrib:
        raise Unsupported("a topology with a node Order of its own")
    items = document.children(element, "DataItem")
    if len(items) != 1:
        raise Unsupported(f"a topology with {len(items)} DataItems")
    item = item_of(document, items[0])
    base = to_count(setting(element, "BaseOffset", "Offset", default="0"), "BaseOffset")
    words = setting(element, "NumberOfElements", "Dimensions").split()
    declared = to_count(words[0], "the number of elements") if words else None
    if name == "mixed":
        topology = Topology(item, None, 0, base)
        return topology, len(topology().types) if declared is None else declared
    if shape := SHAPES.get(_BY_NAME[name]):
        nodes = shape.nodes
    else:
        usual = item.size // declared if declared else item.dimensions[-1]
        nodes = to_count(element.get("NodesPerElement", str(usual)), "NodesPerElement")
    is_table = sum(size > 1 for size in item.dimensions) > 1
    if not nodes or item.size % nodes or (is_table and item.dimensions[-1] != nodes):
        raise damaged(f"a topology of the shape {item.dimensions} does not hold cells of the type '{name}'")
    return Topology(item, _BY_NAME[name], nodes, base), item.size // nodes if declared is None else declared


def _mixed(stream: IntArray) -> tuple[IntArray, IntArray, IntArray]:
    """Each cell is its code, its node count if that varies, and its nodes; or a polyhedron's stream of faces."""
    types: list[int] = []
    sizes = [0]
    heads = []
    at = 0

    def count_at(position: int) -> int:
        if position >= len(stream) or not 0 <= stream.item(position) < len(stream):
            raise damaged("its mixed topology does not add up")
        return int(stream.item(position))

    while at < len(stream):
        code = stream.item(at)
        heads.append(at)
        at += 1
        if code == _POLYHEDRON_CODE:
            size = 1
            for _ in range(count_at(at)):
                size += 1 + count_at(at + size)
        elif code not in _BY_CODE:
            raise Unsupported(f"the cell type {code} in a mixed topology")
        elif shape := SHAPES.get(_BY_CODE[code]):
            size = shape.nodes
        else:
            size = count_at(at)
            heads.append(at)
            at += 1
        types.append(_BY_CODE.get(code, CellType.POLYHEDRON))
        sizes.append(size)
        at += size
    return np.array(types, np.int64), np.cumsum(sizes), np.delete(stream, heads)
