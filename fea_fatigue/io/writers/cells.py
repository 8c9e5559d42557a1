"""The cells of a mesh, in the forms that files want."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...arrays import IntArray
from ...model.axis_aligned import as_ordinary
from ...model.cell_types import CellType
from ...model.mesh import Mesh


def with_visible_nodes(mesh: Mesh) -> Mesh:
    """Give a point cloud one vertex cell a node. Viewers draw only cells."""
    if mesh.cell_count:
        return mesh
    vertices = np.arange(mesh.node_count)[:, None]
    return Mesh.from_blocks(mesh.coordinates, [(CellType.VERTEX, vertices)], mesh.node_ids)


def without_axis_aligned_cells(mesh: Mesh) -> Mesh:
    types, nodes = as_ordinary(mesh.cell_types, mesh.offsets, mesh.connectivity)
    return mesh if types is mesh.cell_types else replace(mesh, cell_types=types, connectivity=nodes)


def face_stream(faces: Sequence[IntArray]) -> IntArray:
    """A polyhedron as its number of faces, then each face's number of nodes and nodes."""
    return np.array([len(faces), *(entry for face in faces for entry in (len(face), *face.tolist()))], np.int64)


def cells_with_face_streams(mesh: Mesh) -> tuple[IntArray, IntArray]:
    """Offsets and connectivity, with each polyhedron's face stream in place of its nodes."""
    sizes = np.diff(mesh.offsets).astype(np.int64)
    pieces = []
    done = 0
    for cell in sorted(mesh.polyhedron_faces):
        stream = face_stream(mesh.polyhedron_faces[cell])
        pieces += [mesh.connectivity[done : mesh.offsets[cell]], stream]
        sizes[cell] = len(stream)
        done = mesh.offsets[cell + 1]
    return offsets_of(sizes), np.concatenate([*pieces, mesh.connectivity[done:]], dtype=np.int64)


def face_table(mesh: Mesh) -> tuple[IntArray, IntArray, IntArray]:
    """The polyhedra's faces in cell order: how many each cell has, how many nodes each has, and those nodes."""
    faces_a_cell = np.zeros(mesh.cell_count, np.int64)
    faces: list[IntArray] = []
    for cell in sorted(mesh.polyhedron_faces):
        faces_a_cell[cell] = len(mesh.polyhedron_faces[cell])
        faces.extend(mesh.polyhedron_faces[cell])
    return faces_a_cell, np.array([len(face) for face in faces], np.int64), np.concatenate(faces, dtype=np.int64)


def offsets_of(sizes: IntArray) -> IntArray:
    return np.concatenate([[0], np.cumsum(sizes)], dtype=np.int64)
