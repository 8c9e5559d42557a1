"""The geometry of a VMAP file: parts, each with its own points, elements and sets."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import h5py
import numpy as np

from fea_fatigue.arrays import IntArray
from fea_fatigue.errors import InputError
from fea_fatigue.model.cell_types import dimension
from fea_fatigue.model.mesh import Mesh

from ..element_rows import ElementRows, is_plane
from ..files import damaged
from ..hdf5_files import attribute, read_records, read_whole, required_dataset, subgroups
from ..numbering import ABSENT, Numbering
from .system import ElementType, System

_NODE_SET, _ELEMENT_SET, _SINGLE_VALUES = 0, 1, 1
_COLUMNS = ("myIdentifier", "myElementType", "myCoordinateSystem", "myMaterialType", "myConnectivity")


@dataclass(frozen=True, eq=False)
class Block:
    """A part's elements of one type."""

    type: ElementType
    elements: IntArray
    """Their places in the part."""
    nodes: IntArray
    """Rows of the whole mesh."""
    is_continuum: bool
    """Solids and plane elements, whose tensors are in the global frame."""


class Part:
    def __init__(self, key: str, group: h5py.Group, system: System, first_node: int, first_cell: int) -> None:
        self.key = key
        self.name = str(attribute(group, "MYNAME") or key)
        self.node_ids = read_whole(group, "POINTS/MYIDENTIFIERS", "iu").ravel()
        self.node_numbering = Numbering(self.node_ids, "point")
        self.first_node = first_node
        points = subgroups(group, ".")["POINTS"]
        origin = system.global_origin(attribute(points, "MYCOORDINATESYSTEM"), f"the points of part {key} are")
        self.coordinates = origin + read_whole(points, "MYCOORDINATES", size=3 * len(self.node_ids)).reshape(-1, 3)
        if not np.isfinite(self.coordinates).all():
            raise damaged("a point's coordinates are not finite")

        table = required_dataset(group, "ELEMENTS/MYELEMENTS")
        has_sections = "mySectionType" in (table.dtype.names or ())
        records = read_records(table, *_COLUMNS, *(["mySectionType"] if has_sections else []))
        self.element_ids, self.materials = records["myIdentifier"].copy(), records["myMaterialType"].copy()
        self.element_numbering = Numbering(self.element_ids, "element")
        sections = records["mySectionType"] if has_sections else np.full(len(records), ABSENT)

        self.blocks = []
        self.cells = np.full(len(records), ABSENT)
        """Each element's cell in the whole mesh; `ABSENT` for an unknown shape."""
        for number in np.unique(records["myElementType"]).tolist():
            if (kind := system.element_types.get(number)) is None:
                raise damaged(f"element type {number} is used but not listed")
            chosen = np.flatnonzero(records["myElementType"] == number)
            listed = records["myConnectivity"][chosen]
            if set(map(len, listed)) != {kind.nodes}:
                raise damaged(f"an element of type {kind.name} does not have {kind.nodes} points")
            nodes = self.node_numbering.require(np.concatenate(listed)).reshape(len(chosen), kind.nodes)
            is_continuum = self._is_continuum(kind) and not np.isin(sections[chosen], system.layered_sections).any()
            if is_continuum:
                of_sections = [system.section_systems.get(key, ABSENT) for key in np.unique(sections[chosen]).tolist()]
                used = np.concatenate([records["myCoordinateSystem"][chosen], of_sections])
                system.require_global(used, f"elements of part {key} are")
            if kind.cell_type is not None:
                self.cells[chosen] = first_cell + np.arange(len(chosen))
                first_cell += len(chosen)
            self.blocks.append(Block(kind, chosen, first_node + nodes, is_continuum))
        self._sets = list(_sets(group))

    def selections(self, rows: ElementRows, cell_count: int) -> Iterator[tuple[str, IntArray]]:
        """The points of each of its sets. An element set hides a node set of the same name."""
        for name, kind, numbers in sorted(self._sets, key=lambda entry: entry[1]):
            if kind == _NODE_SET:
                nodes = self.node_numbering.find(numbers)
                yield name, rows.points_of_nodes(self.first_node + nodes[nodes != ABSENT])
            else:
                elements = self.element_numbering.find(numbers)
                yield (
                    name,
                    rows.points_of_cells(np.isin(np.arange(cell_count), self.cells[elements[elements != ABSENT]])),
                )

    def _is_continuum(self, kind: ElementType) -> bool:
        if kind.cell_type is None or kind.is_structural:
            return False
        rank = dimension(kind.cell_type)
        return rank == 3 or (rank == 2 and is_plane(self.coordinates))


def read_parts(file: h5py.File, keys: Sequence[str], system: System) -> tuple[list[Part], Mesh]:
    groups = subgroups(file, "VMAP/GEOMETRY")
    parts: list[Part] = []
    nodes = cells = 0
    for key in keys:
        if key not in groups:
            raise InputError(f"it has results of part {key} but not its geometry", "Export the geometry too.")
        parts.append(part := Part(key, groups[key], system, nodes, cells))
        nodes, cells = nodes + len(part.node_ids), cells + int((part.cells != ABSENT).sum())
    blocks = [(block.type.cell_type, block.nodes) for part in parts for block in part.blocks if block.type.cell_type]
    coordinates = np.concatenate([part.coordinates for part in parts])
    return parts, Mesh.from_blocks(coordinates, blocks, np.concatenate([part.node_ids for part in parts]))


def material_groups(file: h5py.File, parts: Sequence[Part], cell_count: int) -> tuple[IntArray, tuple[str, ...]]:
    materials = np.zeros(cell_count, np.int64)
    for part in parts:
        materials[part.cells[part.cells != ABSENT]] = part.materials[part.cells != ABSENT]
    named = {str(attribute(group, "MYIDENTIFIER")): key for key, group in subgroups(file, "VMAP/MATERIAL").items()}
    used, of_cell = np.unique(materials, return_inverse=True)
    return of_cell, tuple(named.get(str(number), f"material {number}") for number in used.tolist())


def named_groups(parts: Sequence[Part], rows: ElementRows, cell_count: int) -> dict[str, IntArray]:
    """Parts and their sets. With several parts, a set is called 'part.set'."""
    uses = Counter(part.name for part in parts)
    groups = {}
    for part in parts:
        label = part.name if uses[part.name] == 1 else f"{part.name}_{part.key}"
        prefix = f"{label}." if len(parts) > 1 else ""
        groups[label] = rows.points_of_nodes(part.first_node + np.arange(len(part.node_ids)))
        groups |= {prefix + name: points for name, points in part.selections(rows, cell_count)}
    return groups


def _sets(part: h5py.Group) -> Iterator[tuple[str, int, IntArray]]:
    for key, group in subgroups(part, "GEOMETRYSETS").items():
        kind = attribute(group, "MYSETTYPE")
        if kind in (_NODE_SET, _ELEMENT_SET) and attribute(group, "MYSETINDEXTYPE") == _SINGLE_VALUES:
            yield str(attribute(group, "MYSETNAME") or key), kind, read_whole(group, "MYGEOMETRYSETDATA", "iu").ravel()
