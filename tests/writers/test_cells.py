"""Cells keep their shape in every format, and in the PyVista grid."""

import netCDF4
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from fea_fatigue import InputError
from fea_fatigue.io.writers import check_destination, write_output
from fea_fatigue.model.cell_types import SHAPES, CellType
from fea_fatigue.model.mesh import Mesh
from tests.writers.read_back import read_back
from tests.writers.samples import MESH_SUFFIXES, mesh_of, output_on

PIXEL, VOXEL, PENTAGONAL_PRISM = 8, 11, 15
TYPES = [*SHAPES, CellType.POLYGON]
# VTK's XDMF reader takes a vertex and a line for lists of them.
SAME_TYPE = {2: 1, 4: 3}


def written(tmp_path, suffix, mesh):
    write_output(tmp_path / f"life{suffix}", output_on(mesh), [])
    return read_back(tmp_path / f"life{suffix}")


def nodes_of(mesh):
    nodes = np.split(mesh.connectivity, mesh.offsets[1:-1])
    return sorted((int(kind), row.tolist()) for kind, row in zip(mesh.cell_types, nodes, strict=True))


def nodes_found(found):
    return sorted((SAME_TYPE.get(cell.type, int(cell.type)), cell.point_ids) for cell in found.cells())


def sizes(grids, measure):
    return sorted(size for grid in grids for size in grid.compute_cell_sizes()[measure] if size)


@pytest.mark.parametrize("suffix", MESH_SUFFIXES)
@pytest.mark.parametrize("cell_type", TYPES, ids=lambda kind: kind.name)
def test_each_type_keeps_every_node_in_its_place(tmp_path, suffix, cell_type):
    mesh = mesh_of([cell_type] * 2)
    if (suffix, cell_type) == (".xdmf", CellType.TRIANGLE7):
        with pytest.raises(InputError, match=r"type 34\. Write a \.vtu"):
            written(tmp_path, suffix, mesh)
    elif (suffix, cell_type) == (".e", CellType.TRIANGLE7):
        # VTK's Exodus reader keeps only their corners.
        write_output(tmp_path / "life.e", output_on(mesh), [])
        with netCDF4.Dataset(tmp_path / "life.e") as file:
            assert file["connect1"].elem_type == "TRI7"
            assert_array_equal(file["connect1"][:].ravel() - 1, mesh.connectivity)
    else:
        assert nodes_found(written(tmp_path, suffix, mesh)) == nodes_of(mesh)


@pytest.mark.parametrize("suffix", MESH_SUFFIXES)
def test_types_mixed_in_any_order(tmp_path, suffix):
    types = [kind for kind in TYPES if suffix in (".vtu", ".vtkhdf") or kind != CellType.TRIANGLE7]
    mesh = mesh_of(np.random.default_rng(1).permutation(types * 2).tolist())
    assert nodes_found(written(tmp_path, suffix, mesh)) == nodes_of(mesh)


@pytest.mark.parametrize("suffix", MESH_SUFFIXES)
def test_volumes_are_positive_and_right(tmp_path, suffix):
    unit = {VOXEL: 1, CellType.HEXAHEDRON20: 1, CellType.TETRA10: 1 / 6, CellType.PYRAMID: 1 / 3}
    unit |= {CellType.WEDGE15: 1 / 2, CellType.HEXAHEDRON: 1, CellType.TETRA: 1 / 6}
    grids = written(tmp_path, suffix, mesh_of([*unit, PIXEL])).grids
    expected = sorted(volume * (1 + place / 7) ** 3 for place, volume in enumerate(unit.values()))
    assert_allclose(sizes(grids, "Volume"), expected, rtol=1e-4)
    assert_allclose(sizes(grids, "Area"), [4.0], rtol=1e-4)


@pytest.mark.parametrize("suffix", [".e", ".xdmf"])
def test_a_pixel_and_a_voxel_become_a_quad_and_a_hexahedron(tmp_path, suffix):
    cells = sorted(written(tmp_path, suffix, mesh_of([PIXEL, VOXEL])).cells(), key=lambda cell: cell.type)
    assert [cell.type for cell in cells] == [CellType.QUAD, CellType.HEXAHEDRON]
    assert_allclose(np.concatenate([cell.points for cell in cells]), corners_of(mesh_of([9, 12])), rtol=1e-6)


def corners_of(mesh):
    return mesh.coordinates[mesh.connectivity]


WITH_POLYHEDRA = [CellType.TETRA, CellType.POLYHEDRON, CellType.HEXAHEDRON, CellType.POLYHEDRON]


def assert_polyhedra(grids, mesh):
    assert_allclose(sizes(grids, "Volume"), [1 / 6, (8 / 7) ** 3, (9 / 7) ** 3, (10 / 7) ** 3], rtol=1e-4)
    found = [[face.point_ids for face in cell.faces] for grid in grids for cell in grid.cell if cell.type == 42]
    assert found == [[face.tolist() for face in faces] for faces in mesh.polyhedron_faces.values()]


@pytest.mark.parametrize("suffix", [".vtu", ".vtkhdf", ".e"])
def test_polyhedra_keep_their_faces(tmp_path, suffix):
    mesh = mesh_of(WITH_POLYHEDRA)
    assert_polyhedra(written(tmp_path, suffix, mesh).grids, mesh)


@pytest.mark.parametrize("suffix", [".e", ".xdmf"])
def test_a_type_that_the_format_lacks_is_refused_before_the_run(tmp_path, suffix):
    with pytest.raises(InputError, match=r"type 15\. Write a \.vtu"):
        check_destination(tmp_path / f"life{suffix}", [], mesh_of([CellType.TETRA, PENTAGONAL_PRISM]))


@pytest.mark.parametrize("suffix", [".vtu", ".vtkhdf"])
def test_vtk_formats_hold_any_type(tmp_path, suffix):
    lagrange_hexahedron = (72, [np.arange(27)])
    mesh = Mesh.from_blocks(np.random.default_rng(0).random((27, 3)), [lagrange_hexahedron, (15, [np.arange(10)])])
    (grid,) = written(tmp_path, suffix, mesh).grids
    assert_array_equal(grid.celltypes, [72, 15])
    assert_array_equal(grid.cell_connectivity, mesh.connectivity)
