"""What is particular to one format."""

import csv
import xml.etree.ElementTree as ET
from dataclasses import replace

import h5py
import meshio
import netCDF4
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from fea_fatigue.io.writers import write_output
from fea_fatigue.model.cell_types import CellType
from tests.writers.read_back import read_back, read_exodus
from tests.writers.samples import CUBE_FACES, mesh_of, output_on


@pytest.mark.parametrize("suffix", [".xdmf", ".e", ".vtu"])
def test_meshio_reads_it(tmp_path, suffix):
    # meshio knows no text arrays in .vtu.
    output = replace(output_on(), metadata={}) if suffix == ".vtu" else output_on()
    write_output(tmp_path / f"life{suffix}", output, [])
    found = meshio.read(tmp_path / f"life{suffix}")
    assert_array_equal(found.points, output.mesh.coordinates)
    for name in ("life", "status", "node_id"):
        assert_array_equal(found.point_data[name], output.fields[name])
    cells = np.split(output.mesh.connectivity, output.mesh.offsets[1:-1])
    assert sorted(row.tolist() for block in found.cells for row in block.data) == sorted(map(list, cells))


def test_exodus_maps_give_the_solvers_nodes_and_the_meshs_cells(tmp_path):
    output = output_on()
    write_output(tmp_path / "life.e", output, [])
    found = read_exodus(tmp_path / "life.e", maps=True)
    for grid in found.grids:
        assert_array_equal(grid["GlobalNodeId"], grid["node_id"])
    first_nodes = output.mesh.connectivity[output.mesh.offsets[found.cell_array("GlobalElementId") - 1]]
    assert_allclose([cell.points[0] for cell in found.cells()], output.mesh.coordinates[first_nodes], rtol=1e-6)
    with netCDF4.Dataset(tmp_path / "life.e") as file:
        assert max(map(len, netCDF4.chartostring(file["info_records"][:]))) == 80
        assert "critical_plane_normal_z" in netCDF4.chartostring(file["name_nod_var"][:])


@pytest.mark.parametrize("ids", [[0, 1, 2, 3], [5, 6, 5, 7], [1, 2, 3, 2**40]])
def test_exodus_keeps_numbers_that_no_map_can_hold_in_node_id(tmp_path, ids):
    write_output(tmp_path / "life.e", output_on(replace(mesh_of([CellType.TETRA]), node_ids=np.array(ids))), [])
    found = read_exodus(tmp_path / "life.e", maps=True)
    assert_array_equal(found.array("node_id"), np.array(ids)[found.array("GlobalNodeId") - 1])
    assert sorted(found.array("GlobalNodeId")) == [1, 2, 3, 4]


def test_vtkhdf_has_a_version_that_old_paraview_reads(tmp_path):
    write_output(tmp_path / "life.vtkhdf", output_on(), [])
    with h5py.File(tmp_path / "life.vtkhdf") as file:
        assert list(file["VTKHDF"].attrs["Version"]) == [1, 0]


def test_xdmf_polyhedra_are_face_streams_in_a_mixed_topology(tmp_path):
    mesh = mesh_of([CellType.POLYHEDRON, CellType.LINE])
    write_output(tmp_path / "life.xdmf", output_on(mesh), [])
    faces = [entry for face in CUBE_FACES for entry in (4, *mesh.connectivity[list(face)])]
    with h5py.File(tmp_path / "life.xdmf.h5") as file:
        assert list(file["topology"]) == [16, 6, *faces, 2, 2, *mesh.connectivity[8:]]


def test_xdmf_and_its_side_file_can_be_moved_together(tmp_path):
    (tmp_path / "before").mkdir()
    write_output(tmp_path / "before" / "life.xdmf", output_on(), [])
    (tmp_path / "before").rename(tmp_path / "after")
    assert sorted(path.name for path in (tmp_path / "after").iterdir()) == ["life.xdmf", "life.xdmf.h5"]
    assert_array_equal(read_back(tmp_path / "after" / "life.xdmf").array("life"), output_on().fields["life"])


@pytest.mark.skipif("os.name == 'nt'", reason="Windows has no colons in file names")
def test_xdmf_refers_to_a_side_file_without_a_colon(tmp_path):
    write_output(tmp_path / "12:30.xdmf", output_on(), [])
    assert ET.parse(tmp_path / "12:30.xdmf").findtext(".//Geometry/DataItem") == "12%3A30.xdmf.h5:/geometry"
    assert_array_equal(meshio.read(tmp_path / "12:30.xdmf").points, output_on().mesh.coordinates)


def test_csv_starts_with_a_plain_header_and_keeps_large_integers(tmp_path):
    mesh = replace(mesh_of([CellType.LINE]), node_ids=np.array([2**60 + 1, 4]))
    write_output(tmp_path / "life.csv", output_on(mesh, nodal={"x": np.ones(2)}, cell={"lost": np.ones(1)}), [])
    header, first, second = (tmp_path / "life.csv").read_text("ascii").splitlines()
    normal = ",".join(f"critical_plane_normal_{axis}" for axis in "xyz")
    assert header == f"node_id,x,y,z,damage,life,log10_life,{normal},status,input_x"
    assert first.startswith("1152921504606846977,")
    assert second.split(",")[4:10] == [""] * 6


def test_csv_has_no_formulas(tmp_path):
    names = ["=1+1", "+a", "-a", "@SUM(A1)", " =2", "a;=3", "\t=4"]
    nodal = {name: np.full(2, -np.inf) for name in names}
    write_output(tmp_path / "life.csv", output_on(mesh_of([CellType.LINE]), nodal), [])
    with (tmp_path / "life.csv").open(newline="") as stream:
        header, row, _ = csv.reader(stream)
    assert header[-7:] == ["'=1+1", "'+a", "'-a", "'@SUM(A1)", "'=2", "a;'=3", "\\t=4"]
    assert row[-1] == "-1e999"


def test_pandas_loads_the_csv_as_it_is(tmp_path):
    pandas = pytest.importorskip("pandas")
    output = output_on(mesh_of([CellType.TRIANGLE]), nodal={"ü": np.array([np.inf, -np.inf, np.nan])})
    write_output(tmp_path / "life.csv", output, [])
    table = pandas.read_csv(tmp_path / "life.csv")
    assert (tmp_path / "life.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    assert table["node_id"].dtype == np.int64
    assert_allclose(table["life"], output.fields["life"], rtol=1e-14)
    assert_array_equal(table["ü"], output.carried.nodal["ü"])
