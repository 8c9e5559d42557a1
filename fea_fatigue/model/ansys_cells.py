"""ANSYS element types, by their library numbers (186 for SOLID186), and their shapes as VTK cells.

ANSYS makes wedges, pyramids, tetrahedra and triangles by repeating nodes of a brick or a quadrilateral, and
writes 0 for a mid-side node that was dropped.
"""

from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

import numpy as np

from ..arrays import BoolArray, IntArray
from .cell_types import SHAPES, CellType


class Kind(Enum):
    SOLID = "solid"
    PLANE = "plane"
    SHELL = "shell"
    SOLID_SHELL = "solid-shell"


@dataclass(frozen=True)
class ElementType:
    name: str
    kind: Kind
    shape: CellType
    """With no node repeated or dropped."""


class Cells(NamedTuple):
    types: IntArray
    nodes: IntArray
    """(elements, most nodes) node numbers in VTK's order, padded with 0: `nodes[nodes > 0]` is the connectivity."""


def _numbered(names: str) -> dict[int, str]:
    return {int(name.lstrip("ABCDEFGHIJKLMNOPQRSTUVWXYZ")): name for name in names.split()}


_NAMES = {
    (Kind.SOLID, CellType.HEXAHEDRON): "SOLID5 SOLID45 SOLID64 SOLID65 SOLID185 CPT215 SOLID225",
    (Kind.SOLID, CellType.HEXAHEDRON20): "SOLID95 SOLID186 CPT216 SOLID226",
    (Kind.SOLID, CellType.TETRA): "SOLID285",
    (Kind.SOLID, CellType.TETRA10): "SOLID92 SOLID98 SOLID187 CPT217 SOLID227",
    (Kind.PLANE, CellType.TRIANGLE6): "PLANE2",
    (Kind.PLANE, CellType.QUAD): "PLANE13 PLANE42 PLANE182 CPT212 PLANE222",
    (Kind.PLANE, CellType.QUAD8): "PLANE82 PLANE183 CPT213 PLANE223",
    (Kind.SHELL, CellType.QUAD): "SHELL41 SHELL43 SHELL63 SHELL143 SHELL181",
    (Kind.SHELL, CellType.QUAD8): "SHELL93 SHELL281",
    (Kind.SOLID_SHELL, CellType.HEXAHEDRON): "SOLSH190",
}
ELEMENT_TYPES: dict[int, ElementType] = {
    number: ElementType(name, kind, shape)
    for (kind, shape), names in _NAMES.items()
    for number, name in _numbered(names).items()
}
"""The types that have a stress tensor at their corners. Any other is skipped."""

AUXILIARY_TYPES: dict[int, str] = _numbered(
    "COMBIN7 CONTAC12 COMBIN14 MASS21 MATRIX27 COMBIN37 COMBIN39 COMBIN40 CONTAC52 SURF151 SURF152 SURF153 SURF154 "
    "SURF155 SURF156 SURF159 TARGE169 TARGE170 CONTA171 CONTA172 CONTA173 CONTA174 CONTA175 CONTA176 CONTA177 "
    "CONTA178 PRETS179 MPC184 MESH200 FOLLW201 COMBI214 HSFLD241 HSFLD242 COMBI250 SURF251 SURF252"
)
"""Loads, contact, springs and masses. They are no material of the part, so nothing is lost by skipping them."""

_OTHER_NAMES = _numbered(
    "LINK1 BEAM3 BEAM4 LINK8 LINK10 LINK11 PIPE16 PIPE17 PIPE18 PIPE20 BEAM23 BEAM24 PLANE25 SHELL28 FLUID29 FLUID30 "
    "BEAM44 SOLID46 MATRIX50 SHELL51 BEAM54 PLANE55 SHELL61 SOLID70 PLANE77 PLANE83 SOLID87 SOLID90 SHELL91 SHELL99 "
    "SHELL131 SHELL132 LINK180 BEAM188 BEAM189 SOLID191 INTER192 INTER193 INTER194 INTER195 INTER202 INTER203 "
    "INTER204 INTER205 SHELL208 SHELL209 FLUID220 FLUID221 REINF263 REINF264 REINF265 SOLID272 SOLID273 SOLID278 "
    "SOLID279 CABLE280 PIPE288 PIPE289 ELBOW290 SOLID291 PLANE292 PLANE293 USER300"
)


class _Form(NamedTuple):
    """A shape that an element takes when the nodes at each pair of places in `same` are one."""

    same: tuple[tuple[int, int], ...]
    linear: CellType
    quadratic: CellType
    places: tuple[int, ...]


_TRIANGLE = _Form((), CellType.TRIANGLE, CellType.TRIANGLE6, tuple(range(6)))
_APEX = ((4, 5), (5, 6), (6, 7))
# By dimension and number of corners. The last form that fits an element is its shape.
_FORMS = {
    (2, 3): (_TRIANGLE,),
    (2, 4): (
        _Form((), CellType.QUAD, CellType.QUAD8, tuple(range(8))),
        _Form(((2, 3),), CellType.TRIANGLE, CellType.TRIANGLE6, (0, 1, 2, 4, 5, 7)),
    ),
    (3, 4): (_Form((), CellType.TETRA, CellType.TETRA10, tuple(range(10))),),
    (3, 8): (
        _Form((), CellType.HEXAHEDRON, CellType.HEXAHEDRON20, tuple(range(20))),
        _Form(((2, 3), (6, 7)), CellType.WEDGE, CellType.WEDGE15, (0, 1, 2, 4, 5, 6, 8, 9, 11, 12, 13, 15, 16, 17, 18)),
        _Form(_APEX, CellType.PYRAMID, CellType.PYRAMID13, (0, 1, 2, 3, 4, 8, 9, 10, 11, 16, 17, 18, 19)),
        _Form(((2, 3), *_APEX), CellType.TETRA, CellType.TETRA10, (0, 1, 2, 4, 8, 9, 11, 16, 17, 18)),
    ),
}


def element_name(number: int) -> str:
    """'SOLID186', or 'type 999' for a number that is not known here."""
    known = ELEMENT_TYPES.get(number)
    return known.name if known else AUXILIARY_TYPES.get(number) or _OTHER_NAMES.get(number, f"type {number}")


def corner_count(number: int, node_count: int) -> int:
    """How many of the `node_count` nodes that an element lists are corners, repeated ones included."""
    shape = ELEMENT_TYPES[number].shape
    # KEYOPT(1) = 1 turns PLANE183 into a true triangle, which lists six nodes.
    return 3 if number == 183 and node_count == 6 else SHAPES[shape].corners


def vtk_cells(number: int, nodes: IntArray) -> Cells:
    """The cells of elements of one of `ELEMENT_TYPES`, from their (elements, nodes) node numbers in ANSYS's order.

    Columns may be missing or spare at the end, but a six-node PLANE183 must come as exactly six. An
    element that lacks any mid-side node becomes a linear cell. One that lacks a corner raises `ValueError`.
    """
    element = ELEMENT_TYPES[number]
    corners = corner_count(number, nodes.shape[1])
    width = SHAPES[element.shape].nodes
    listed = np.zeros((len(nodes), 20), np.int64)
    listed[:, : min(width, nodes.shape[1])] = nodes[:, :width]
    if (listed[:, :corners] <= 0).any():
        raise ValueError(f"a {element.name} element lacks a corner node")

    cells = Cells(np.zeros(len(nodes), np.uint8), np.zeros((len(nodes), width), np.int64))
    for form in _FORMS[2 if element.kind in (Kind.PLANE, Kind.SHELL) else 3, corners]:
        fits: BoolArray = np.ones(len(nodes), bool)
        for first, second in form.same:
            fits &= listed[:, first] == listed[:, second]
        picked = listed[fits][:, form.places]
        complete = (picked > 0).all(axis=1)
        picked[~complete, SHAPES[form.linear].nodes :] = 0
        cells.types[fits] = np.where(complete, form.quadratic, form.linear)
        cells.nodes[fits] = np.pad(picked, ((0, 0), (0, 20 - picked.shape[1])))[:, :width]
    return cells
