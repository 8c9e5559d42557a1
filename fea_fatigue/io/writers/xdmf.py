"""XDMF: a short XML file, with the arrays and the metadata in an HDF5 file beside it."""

import re
from pathlib import Path
from typing import Any, BinaryIO
from xml.etree.ElementTree import Element, ElementTree, SubElement, indent

import numpy as np

from ...arrays import AnyArray, IntArray
from ...model.axis_aligned import AXIS_ALIGNED
from ...model.cell_types import CellType
from ...model.mesh import Mesh
from .cells import cells_with_face_streams, with_visible_nodes, without_axis_aligned_cells
from .hdf5 import hdf5_file
from .named_arrays import named_arrays
from .output import ACTIVE_SCALAR, Output
from .text import storable_metadata

_POLY_VERTEX, _POLY_LINE, _HEXAHEDRON24 = 2, 4, 33

# XDMF's name, and its number in a mixed topology. The node order is VTK's.
_TOPOLOGIES: dict[int, tuple[str, int]] = {
    CellType.VERTEX: ("Polyvertex", 1),
    _POLY_VERTEX: ("Polyvertex", 1),
    CellType.LINE: ("Polyline", 2),
    _POLY_LINE: ("Polyline", 2),
    CellType.POLYGON: ("Polygon", 3),
    CellType.TRIANGLE: ("Triangle", 4),
    CellType.QUAD: ("Quadrilateral", 5),
    CellType.TETRA: ("Tetrahedron", 6),
    CellType.PYRAMID: ("Pyramid", 7),
    CellType.WEDGE: ("Wedge", 8),
    CellType.HEXAHEDRON: ("Hexahedron", 9),
    CellType.POLYHEDRON: ("Polyhedron", 16),
    CellType.LINE3: ("Edge_3", 34),
    CellType.QUAD9: ("Quadrilateral_9", 35),
    CellType.TRIANGLE6: ("Triangle_6", 36),
    CellType.QUAD8: ("Quadrilateral_8", 37),
    CellType.TETRA10: ("Tetrahedron_10", 38),
    CellType.PYRAMID13: ("Pyramid_13", 39),
    CellType.WEDGE15: ("Wedge_15", 40),
    CellType.WEDGE18: ("Wedge_18", 41),
    CellType.HEXAHEDRON20: ("Hexahedron_20", 48),
    _HEXAHEDRON24: ("Hexahedron_24", 49),
    CellType.HEXAHEDRON27: ("Hexahedron_27", 50),
}
_STATES_ITS_SIZE = (1, 2, 3)

XDMF_CELL_TYPES = {*_TOPOLOGIES, *AXIS_ALIGNED}

# Readers cut a reference at a colon and trim its blanks, and XML has no control characters.
_BREAKS_A_REFERENCE = re.compile("^ |[:\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def side_files(path: Path) -> list[Path]:
    name = _BREAKS_A_REFERENCE.sub(lambda match: f"%{ord(match[0]):02X}", path.name)
    return [path.with_name(f"{name}.h5")]


def write(output: Output, path: Path, stream: BinaryIO, side_stream: BinaryIO) -> None:
    mesh = without_axis_aligned_cells(with_visible_nodes(output.mesh))
    # Only vectors are safe: VTK misreads a Matrix, and takes a Tensor6 in a column order of its own.
    arrays = named_arrays(output, split=lambda columns: columns != 3)
    (side_file,) = side_files(path)
    root = Element("Xdmf", Version="3.0")
    grid = SubElement(SubElement(root, "Domain"), "Grid", Name="fatigue", GridType="Uniform")
    with hdf5_file(side_stream) as file:
        # Not as Information elements: meshio refuses a file that has them.
        file.attrs.update(storable_metadata(output.metadata))
        attributes, cells = _topology(mesh)
        _add_data(SubElement(grid, "Topology", attributes), side_file, file, "topology", cells)
        _add_data(SubElement(grid, "Geometry", GeometryType="XYZ"), side_file, file, "geometry", mesh.coordinates)
        for center, named in (("Node", arrays.nodal), ("Cell", arrays.cell)):
            # Readers make the first scalar the active one.
            for number, name in enumerate(sorted(named, key=lambda name: name != ACTIVE_SCALAR)):
                kind = "Scalar" if named[name].ndim == 1 else "Vector"
                attribute = SubElement(grid, "Attribute", Name=name, AttributeType=kind, Center=center)
                dataset = name if re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII) else str(number)
                _add_data(attribute, side_file, file, f"{center.lower()}/{dataset}", named[name])
    indent(root)
    ElementTree(root).write(stream, encoding="utf-8", xml_declaration=True)


def _topology(mesh: Mesh) -> tuple[dict[str, str], IntArray]:
    count = {"NumberOfElements": str(mesh.cell_count)}
    types, type_of_cell = np.unique(mesh.cell_types, return_inverse=True)
    offsets, entries = cells_with_face_streams(mesh)
    sizes = np.diff(offsets)
    if len(types) == 1 and (sizes == sizes[0]).all() and not mesh.polyhedron_faces:
        uniform = {"TopologyType": _TOPOLOGIES[types[0]][0], "NodesPerElement": str(sizes[0])}
        return uniform | count, entries.reshape(mesh.cell_count, -1)
    numbers = np.array([_TOPOLOGIES[cell_type][1] for cell_type in types])[type_of_cell]
    sized = np.isin(numbers, _STATES_ITS_SIZE)
    places = np.concatenate([offsets[:-1], offsets[:-1][sized]])
    return {"TopologyType": "Mixed"} | count, np.insert(entries, places, np.concatenate([numbers, sizes[sized]]))


def _add_data(parent: Element, side_file: Path, file: Any, dataset: str, array: AnyArray) -> None:
    if array.dtype.kind != "f":
        # Readers agree only on signed integers of four and eight bytes.
        wide = np.int64 if array.max() <= np.iinfo(np.int64).max else np.float64
        array = array.astype(np.int32 if np.can_cast(array.dtype, np.int32) else wide, copy=False)
    file[dataset] = array
    item = SubElement(parent, "DataItem", Format="HDF", Dimensions=" ".join(map(str, array.shape)))
    item.attrib |= {"NumberType": "Float" if array.dtype.kind == "f" else "Int", "Precision": str(array.itemsize)}
    item.text = f"{side_file.name}:/{dataset}"
