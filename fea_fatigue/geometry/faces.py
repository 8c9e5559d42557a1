"""The faces that only one solid cell has, turned outward."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import AnyArray, BoolArray, FloatArray, IntArray
from ..model.cell_types import CellType
from ..model.mesh import Mesh
from .elements import solid_blocks


class Faces(NamedTuple):
    nodes: IntArray
    """(faces, nodes a face): corners in turn, then the node after each corner, then that in the middle."""
    corners: int

    def reversed(self) -> "Faces":
        turn = -np.arange(self.corners)
        size = self.nodes.shape[1]
        order = [*turn % self.corners, *(turn - 1) % self.corners + self.corners, 2 * self.corners]
        return Faces(self.nodes[:, order[:size]], self.corners)

    def without_collapsed(self) -> Iterator["Faces"]:
        """Quadrilaterals with a collapsed side become triangles. Lines and points are left out."""
        corners = self.nodes[:, : self.corners]
        collapsed = corners == np.roll(corners, -1, axis=1)
        count = collapsed.sum(axis=1)
        yield Faces(self.nodes[(count == 0) | (self.corners > 4)], self.corners)
        for side in range(4) if self.corners == 4 else ():
            rest = (side + np.arange(1, 4)) % 4
            columns = rest if self.nodes.shape[1] == 4 else np.append(rest, rest + 4)
            yield Faces(self.nodes[collapsed[:, side] & (count == 1)][:, columns], 3)


def outer_faces(mesh: Mesh) -> list[Faces]:
    # A set of nodes is known by the sum of a random 64-bit number for each, which spares sorting rows.
    # The chance of losing one outer face of a million-node mesh in this way is about 1e-7.
    node_keys = np.random.default_rng(0).integers(2**64, size=mesh.node_count, dtype=np.uint64)
    # A cell that the file holds twice would hide its own faces.
    blocks = [
        (element, nodes[np.sort(np.unique(node_keys[nodes].sum(axis=1), return_index=True)[1])])
        for element, nodes in solid_blocks(mesh)
    ]
    polyhedra = [faces for cell, faces in mesh.polyhedron_faces.items() if mesh.cell_types[cell] == CellType.POLYHEDRON]
    polygons = _polygons_by_size(polyhedra)
    keys = [
        _face_keys(node_keys, nodes[:, [node for node in face if node < element.shape.corners]])
        for element, nodes in blocks
        for face in element.faces
    ] + [_face_keys(node_keys, nodes) for nodes, _ in polygons]
    if not keys:
        return []
    single = iter(np.split(_occurs_once(np.concatenate(keys)), np.cumsum([len(part) for part in keys])))

    found: list[Faces] = []
    for element, nodes in blocks:
        slopes = element.gradients(element.centre[None])[0]
        for face in element.faces:
            cells = nodes[next(single)]
            with np.errstate(invalid="ignore"):
                mirrored = np.linalg.det(slopes @ mesh.coordinates[cells]) < 0
            found += _turned(cells[:, face], sum(node < element.shape.corners for node in face), mirrored)
    inward: dict[int, BoolArray] = {}
    for nodes, owners in polygons:
        outer = next(single)
        for cell in set(owners[outer, 0].tolist()) - inward.keys():
            inward[cell] = _points_inward(mesh.coordinates, polyhedra[cell])
        mirrored = np.array([inward[cell][face] for cell, face in owners[outer].tolist()], dtype=bool)
        found += _turned(nodes[outer], nodes.shape[1], mirrored)
    return [part for faces in found for part in faces.without_collapsed() if len(part.nodes)]


def _turned(nodes: IntArray, corners: int, inward: BoolArray) -> list[Faces]:
    return [Faces(nodes[~inward], corners), Faces(nodes[inward], corners).reversed()]


def _face_keys(node_keys: AnyArray, corners: IntArray) -> AnyArray:
    distinct = corners != np.roll(corners, 1, axis=1)
    return np.asarray(np.einsum("ij,ij->i", node_keys[corners], distinct))


def _occurs_once(keys: AnyArray) -> BoolArray:
    order = np.argsort(keys)
    ordered = keys[order]
    differs = np.concatenate([[True], ordered[1:] != ordered[:-1], [True]])
    once = np.zeros(len(keys), bool)
    once[order[differs[1:] & differs[:-1]]] = True
    return once


def _polygons_by_size(polyhedra: Sequence[Sequence[IntArray]]) -> list[tuple[IntArray, IntArray]]:
    """For each size of face: their nodes, and for each its polyhedron and its place among that one's faces."""
    by_size = defaultdict(list)
    for cell, faces in enumerate(polyhedra):
        for place, face in enumerate(faces):
            by_size[len(face)].append((cell, place))
    return [
        (np.array([polyhedra[cell][place] for cell, place in owners]), np.array(owners))
        for size, owners in by_size.items()
        if size >= 3
    ]


def _points_inward(coordinates: FloatArray, faces: Sequence[IntArray]) -> BoolArray:
    """For each face of a polyhedron, which may be concave and list its faces either way round."""
    loops = [np.asarray(face).tolist() for face in faces]
    edges = [list(zip(loop, loop[1:] + loop[:1], strict=True)) for loop in loops]
    faces_along = defaultdict(list)
    for face, sides in enumerate(edges):
        for side in sides:
            faces_along[side].append(face)
    # Two faces that agree run along their common edge in opposite directions.
    sign = np.zeros(len(faces))
    waiting = [(max(range(len(faces)), key=lambda face: len(loops[face])), 1)]
    while waiting:
        face, turn = waiting.pop()
        if not sign[face]:
            sign[face] = turn
            for a, b in edges[face]:
                waiting += [(other, turn) for other in faces_along[b, a]]
                waiting += [(other, -turn) for other in faces_along[a, b]]
    fans = np.array([(face, loops[face][0], a, b) for face, sides in enumerate(edges) for a, b in sides])
    with np.errstate(invalid="ignore"):
        volume = sign[fans[:, 0]] @ np.linalg.det(coordinates[fans[:, 1:]] - coordinates[fans[0, 1]])
    return np.asarray(sign * volume < 0)
