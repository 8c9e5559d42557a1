"""Which element or point each row of a part's variable belongs to."""

from collections import Counter
from dataclasses import dataclass

import h5py
import numpy as np

from fea_fatigue.arrays import FloatArray, IntArray
from fea_fatigue.errors import InputError
from fea_fatigue.model.cell_types import SHAPES
from fea_fatigue.notes import Notes

from ..element_rows import Patch
from ..hdf5_files import attribute, datasets, read_whole
from ..integration_points import corner_weights, patch_at_points, reference_corners
from ..numbering import ABSENT, Numbering
from .parts import Block, Part
from .system import ElementType, System

NODE, ELEMENT, INTEGRATION_POINT, ELEMENT_NODE = 2, 3, 4, 6
LOCATIONS = {NODE: "nodes", ELEMENT: "cells", INTEGRATION_POINT: "integration points", ELEMENT_NODE: "element nodes"}
_REAL = 1


@dataclass(frozen=True, eq=False)
class Support:
    """Where a variable has values."""

    location: int
    numbers: IntArray
    """Of its points or elements."""

    @classmethod
    def of(cls, variable: h5py.Group, part: Part, system: System) -> "Support":
        name = variable.name
        location = attribute(variable, "MYLOCATION")
        if location not in LOCATIONS:
            raise InputError(f"'{name}' has MYLOCATION {location}, which is not read", "Export it at element nodes.")
        if attribute(variable, "MYENTITY") not in (None, _REAL):
            raise InputError(f"'{name}' is complex", "Export real results: unit cases or a history.")
        if attribute(variable, "MYMULTIPLICITY") not in (None, 1):
            raise InputError(f"'{name}' has several tensors at each place", "Export one tensor a place.")
        system.global_origin(attribute(variable, "MYCOORDINATESYSTEM"), f"'{name}' is")
        listed = datasets(variable, ".").get("MYGEOMETRYIDS")
        if listed is None or not listed.size:
            return cls(location, part.node_ids if location == NODE else part.element_ids)
        return cls(location, read_whole(variable, "MYGEOMETRYIDS", "iu").ravel())

    def is_like(self, other: "Support") -> bool:
        return self.location == other.location and np.array_equal(self.numbers, other.numbers)


def part_patches(
    part: Part, support: Support, first_row: int, skipped: Counter[str], notes: Notes
) -> tuple[list[Patch], int]:
    """With the number of rows that the variable must have. Elements that get no value are counted in `skipped`."""
    at_nodes = support.location == NODE
    (part.node_numbering if at_nodes else part.element_numbering).require(support.numbers)
    # Where each of the part's points or elements stands in the variable's list.
    listing = Numbering(support.numbers, "point" if at_nodes else "element")
    place = listing.find(part.node_ids if at_nodes else part.element_ids)
    sizes = np.ones(len(support.numbers), np.int64)
    for block in () if at_nodes else part.blocks:
        if len(listed := place[block.elements][place[block.elements] != ABSENT]):
            sizes[listed] = _rows_an_element(block.type, support.location)
    start = np.append(first_row + np.cumsum(sizes) - sizes, ABSENT)[place]

    patches = []
    for block in part.blocks:
        if not block.is_continuum:
            skipped[block.type.name] += len(block.elements)
        elif at_nodes:
            patches.append(
                Patch(part.cells[block.elements], block.nodes, start[block.nodes - part.first_node], is_nodal=True)
            )
        else:
            skipped[block.type.name] += int((start[block.elements] == ABSENT).sum())
            if (start[block.elements] != ABSENT).any():
                patches.append(
                    _patch(block, part.cells[block.elements], start[block.elements], support.location, notes)
                )
    return patches, int(sizes.sum())


def _rows_an_element(kind: ElementType, location: int) -> int:
    count = {ELEMENT: 1, INTEGRATION_POINT: kind.points, ELEMENT_NODE: kind.nodes}[location]
    if not 0 < count <= 1000:
        cause = f"it has values at the integration points of {kind.name} elements but does not say how many those are"
        raise InputError(cause, "Export the results at element nodes.")
    return count


def _patch(block: Block, cells: IntArray, start: IntArray, location: int, notes: Notes) -> Patch:
    kind = block.type
    listed = start != ABSENT
    assert kind.cell_type is not None
    stored = start[listed, None] + np.arange(_rows_an_element(kind, location))
    if location == ELEMENT_NODE:
        return Patch(cells[listed], block.nodes[listed], stored)
    corners = block.nodes[listed, : SHAPES[kind.cell_type].corners]
    return patch_at_points(kind.name, cells[listed], corners, stored, _weights(kind, kind.cell_type), notes)


def _weights(kind: ElementType, cell_type: int) -> FloatArray | None:
    corners = reference_corners(cell_type)
    if not kind.points or kind.positions.size != kind.points * corners.shape[1]:
        return None
    weights = corner_weights(cell_type, kind.positions.reshape(kind.points, -1))
    if weights is None or len(corners) == 2 ** corners.shape[1]:
        return weights
    # The file does not say which corner of a triangle is the origin. Trust the usual choice only where the order
    # of the points agrees with it, one point near each corner in turn.
    return weights if weights.shape[1] == len(corners) and (weights.argmax(1) == range(len(corners))).all() else None
