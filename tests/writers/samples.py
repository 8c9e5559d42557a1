"""Outputs to write. Cell shapes are VTK's own reference cells, so they do not depend on the package's tables."""

from dataclasses import replace

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkGenericCell

from fea_fatigue.io.writers import Output
from fea_fatigue.model.cell_types import SHAPES, CellType
from fea_fatigue.model.mesh import Mesh, MeshArrays

MESH_SUFFIXES = [".vtu", ".vtkhdf", ".e", ".xdmf"]
SUFFIXES = [*MESH_SUFFIXES, ".csv"]

METADATA = {
    "format_version": "1",
    "method": "fatemi-socie",
    "constants": '{"k": 0.6, "path": "C:\\\\new"}',
    "assumptions": "\n".join(f"Line {n}: 𝜎ₐ ≤ 380 N/mm², 疲劳 <b a='1'>&amp; ]]>\t\r\x1b " for n in range(1300)),
    "blanks": " " * 200 + "x" + " " * 201,
    "empty": "",
}

CUBE_FACES = ((0, 3, 2, 1), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7))


def reference_cell(cell_type):
    if cell_type == CellType.POLYGON:
        return np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0.5, 1.5, 0], [0, 1, 0]])
    if cell_type in (CellType.PYRAMID, CellType.PYRAMID13):
        # VTK's parametric pyramid is a collapsed cube, whose mid-side nodes are not midway.
        corners = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0.5, 0.5, 1]])
        return np.array([*corners, *(corners[list(ends)].mean(0) for ends in SHAPES[cell_type].mid_side_parents)])
    cell = vtkGenericCell()
    cell.SetCellType(CellType.HEXAHEDRON if cell_type == CellType.POLYHEDRON else cell_type)
    return np.reshape(cell.GetRepresentativeCell().GetParametricCoords(), (-1, 3))


def mesh_of(cell_types, seed=0):
    """Separate cells, each of another size, on shuffled nodes with scattered numbers."""
    rng = np.random.default_rng(seed)
    shapes = [reference_cell(kind) * (1 + place / 7) + [10 * place, 0.1, 0] for place, kind in enumerate(cell_types)]
    points = np.concatenate(shapes)
    rows = rng.permutation(len(points))
    cells = np.split(rows, np.cumsum([len(shape) for shape in shapes])[:-1])
    blocks = [(kind, [nodes]) for kind, nodes in zip(cell_types, cells, strict=True)]
    mesh = Mesh.from_blocks(points[np.argsort(rows)], blocks, 7 * rng.permutation(len(points)) + 100)
    polyhedra = np.flatnonzero(mesh.cell_types == CellType.POLYHEDRON).tolist()
    return replace(mesh, polyhedron_faces={cell: [cells[cell][list(f)] for f in CUBE_FACES] for cell in polyhedra})


def output_on(mesh=None, nodal=None, cell=None, seed=0):
    mesh = mesh or mesh_of([CellType.TETRA, CellType.HEXAHEDRON, CellType.TRIANGLE, CellType.TETRA])
    rng = np.random.default_rng(seed)
    log10_life = rng.uniform(0, 20, mesh.node_count)
    normal = rng.normal(size=(mesh.node_count, 3))
    log10_life[1] = normal[1] = np.nan
    fields = {
        "damage": 10**-log10_life,
        "life": 10**log10_life,
        "log10_life": log10_life,
        "critical_plane_normal": normal,
        "status": rng.integers(0, 6, mesh.node_count, dtype=np.int8),
        "node_id": mesh.node_ids,
    }
    return Output(mesh, fields, METADATA, MeshArrays(nodal or {}, cell or {}))
