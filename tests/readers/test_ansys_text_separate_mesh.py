"""Rows of text on the mesh of another file."""

import numpy as np
import pytest

import fea_fatigue as ff
from fea_fatigue.notes import Notes
from fea_fatigue_readers.numbering import earlier_copies
from fea_fatigue_readers.separate_mesh import place_rows
from tests.histories import TWO_CUBES
from tests.running import two_cubes

NUMBERS = np.array([70, 20, 110, 40, 10, 60, 30, 80, 120, 100, 90, 50])
ROWS = np.array([5, 0, 11, 5, 3, 8])
XYZ = np.asarray(TWO_CUBES, float)


@pytest.fixture
def mesh_file(tmp_path):
    grid = two_cubes()
    grid.point_data["node_id"] = NUMBERS
    grid.save(tmp_path / "mesh.vtu")
    return tmp_path / "mesh.vtu"


@pytest.mark.parametrize("scale", [1, 1000, 1 / 25.4])
@pytest.mark.parametrize(("numbered", "located"), [(True, True), (True, False), (False, True)])
def test_rows_find_their_nodes(mesh_file, numbered, located, scale):
    rounded = np.array([[float(f"{value:.5g}") for value in row] for row in scale * XYZ[ROWS]])
    placed = place_rows(6, NUMBERS[ROWS] if numbered else None, rounded if located else None, mesh_file, Notes())
    assert placed.node.tolist() == ROWS.tolist()
    assert (placed.files, placed.mesh.cell_count) == ((mesh_file,), 2)
    assert earlier_copies(placed.node).tolist() == [0, 0, 0, 1, 0, 0]


@pytest.mark.parametrize(
    ("numbers", "coordinates", "cause"),
    [
        (NUMBERS + 10, None, r"lacks 1 of its nodes \(130\)"),
        (NUMBERS, XYZ[::-1], "not where mesh.vtu has their nodes"),
        (NUMBERS, 1.3 * XYZ, "in any length unit"),
        (None, XYZ + 0.37, "at no node"),
        (None, None, "neither node numbers nor locations"),
        (NUMBERS + 0.5, None, "70.5 is not a node number"),
        (NUMBERS, XYZ * np.nan, "not a finite number"),
    ],
)
def test_a_mesh_that_does_not_match_is_refused(mesh_file, numbers, coordinates, cause):
    with pytest.raises(ff.InputError, match=cause):
        place_rows(12, numbers, coordinates, mesh_file, Notes())


@pytest.mark.parametrize("numbers", [NUMBERS[ROWS], None])
def test_a_point_cloud_keeps_the_order_of_the_file(numbers):
    placed = place_rows(6, numbers, XYZ[ROWS], None, Notes())
    assert placed.node.tolist() == [0, 1, 2, 0, 3, 4]
    assert np.array_equal(placed.mesh.coordinates[placed.node], XYZ[ROWS])


def test_nodes_without_locations_lie_along_x():
    notes = Notes()
    mesh = place_rows(3, np.array([9, 4, 7]), None, None, notes).mesh
    assert (mesh.node_ids.tolist(), mesh.coordinates[:, 0].tolist()) == ([9, 4, 7], [0, 1, 2])
    assert "along x" in notes.warnings[0]
