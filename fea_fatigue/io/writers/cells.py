"""The cells of a mesh, in the forms that files want."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...arrays import IntArray
from ...model.cell_types import CellType
from ...model.mesh import Mesh

AXIS_ALIGNED = {8: CellType.QUAD, 11: CellType.HEXAHEDRON}
"""VTK's pixel and voxel, and what they are in other formats."""


def with_visible_nodes(mesh: Mesh) -> Mesh:
    """Give a point cloud one vertex cell a node. Viewers draw only cells."""
    if mesh.cell_count:
        return mesh
    vertices = np.arange(mesh.node_count)[:, None]
    return Mesh.from_blocks(mesh.coordinates, [(CellType.VERTEX, vertices)], mesh.node_ids)


def without_axis_aligned_cells(mesh: Mesh) -> Mesh:
    if not np.isin(mesh.cell_types, list(AXIS_ALIGNED)).any():
        return mesh
    types, nodes = mesh.cell_types.copy(), mesh.connectivity.copy()
    for aligned, general in AXIS_ALIGNED.items():
        cells = np.flatnonzero(types == aligned)
        types[cells] = general
        # Their nodes run row by row and not round the face.
        for third in (2, 6) if general == CellType.HEXAHEDRON else (2,):
            places = mesh.offsets[cells] + third
            nodes[places], nodes[places + 1] = nodes[places + 1], nodes[places]
    return replace(mesh, cell_types=types, connectivity=nodes)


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
