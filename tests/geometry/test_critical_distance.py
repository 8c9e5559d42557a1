from dataclasses import replace

import numpy as np
import pytest

import fea_fatigue as ff
from fea_fatigue.geometry.critical_distance import critical_distance_weights
from fea_fatigue.geometry.surface import find_surface
from fea_fatigue.model.cell_types import SHAPES, CellType
from fea_fatigue.model.mesh import Mesh, cell_of_each_entry
from fea_fatigue.model.points import Face, NodalAverage
from fea_fatigue.model.tensors import Tensors
from fea_fatigue.notes import Notes
from tests.geometry.meshes import ALL_KINDS, QUADRATIC, block, joined, model_with, moved, node_at

HEX, HEX20 = CellType.HEXAHEDRON, CellType.HEXAHEDRON20


def effective(model, length, method="point", step=0):
    """The effective xx stress of every point, and the notes."""
    notes, points = Notes(), np.arange(len(model.points))
    weights = critical_distance_weights(model, points, find_surface(model.mesh), length, method, notes)
    assert weights.sum(axis=1) == pytest.approx(1, abs=1e-12)
    assert weights.data.all()
    return weights @ model.read_step(step).stress[:, 0], notes


def with_rows(mesh, xx, node, **labels):
    """A model with one stored row for each entry of `node`."""
    stored = model_with(mesh, np.zeros(mesh.node_count)).stored
    average = NodalAverage(len(node), np.arange(len(node)), node, **labels)
    stored = replace(stored, average=average, read_rows=lambda step: Tensors(np.outer(xx, np.eye(6)[0])))
    return ff.Model(stored, model_with(mesh, np.zeros(mesh.node_count)).options)


def cube_normals(places):
    """Outward on the faces of the unit cube; zero on its edges and inside."""
    outward = (places == 1).astype(float) - (places == 0)
    return outward * (np.abs(outward).sum(axis=1, keepdims=True) == 1)


@pytest.mark.parametrize(("cell_type", "collapsed"), ALL_KINDS)
@pytest.mark.parametrize("method", ["point", "line"])
def test_polynomial_fields_come_back_exactly(cell_type, collapsed, method):
    random, length = np.random.default_rng(4), 0.3
    slope, curvature = random.normal(size=3), random.normal(size=(3, 3)) * (cell_type in QUADRATIC and not collapsed)
    mesh, turn = block(cell_type, (2, 3, 2), collapsed), np.linalg.qr(random.normal(size=(3, 3)))[0]

    def field(depth):
        places = mesh.coordinates - depth * cube_normals(mesh.coordinates)
        return 5 + places @ slope + np.sum(places @ curvature * places, axis=1)

    model = model_with(replace(mesh, coordinates=mesh.coordinates @ turn + 100), field(0))
    simpson = (field(0) + 4 * field(length) + field(2 * length)) / 6
    assert effective(model, length, method)[0] == pytest.approx(field(length / 2) if method == "point" else simpson)


@pytest.mark.parametrize("placeholder", [np.nan, 0.0, None])
@pytest.mark.parametrize("cell_type", QUADRATIC)
def test_mid_side_nodes_without_values_leave_the_corners(cell_type, placeholder):
    mesh = block(cell_type, (2, 2, 2))
    corners = np.unique(mesh.connectivity.reshape(mesh.cell_count, -1)[:, : SHAPES[cell_type].corners])
    xx = np.full(mesh.node_count, placeholder or 0.0)
    xx[corners] = 1 + mesh.coordinates[corners, 2] ** 2
    if placeholder is None:
        model = with_rows(mesh, xx[corners], corners)
    else:  # Loaded in one step only, which an even spread of steps misses.
        model = model_with(mesh, *(xx * (step == 1) for step in range(30)))
    found, _ = effective(model, 0.2, step=int(placeholder is not None))
    assert found[model.points.node == node_at(mesh, 0.5, 0.5, 1)] == pytest.approx(0.8 * 2 + 0.2 * 1.25)
    if placeholder is not None:
        np.testing.assert_array_equal(np.delete(found, corners), placeholder)


def test_nan_reaches_only_the_points_that_depend_on_it():
    mesh = block(HEX, (4, 4, 4))
    xx = np.ones(mesh.node_count)
    xx[node_at(mesh, 0.5, 0.5, 0.75)] = np.nan
    found, _ = effective(model_with(mesh, xx), 0.1)
    assert mesh.coordinates[np.isnan(found)].tolist() == [[0.5, 0.5, 0.75], [0.5, 0.5, 1]]


def test_groups_do_not_mix():
    mesh = block(HEX, (4, 4, 8))
    cell_height = mesh.coordinates[mesh.connectivity, 2].reshape(-1, 8).mean(axis=1)
    group = (cell_height > 0.75)[cell_of_each_entry(mesh)]
    xx = mesh.coordinates[mesh.connectivity, 0] + 100 * group + mesh.coordinates[mesh.connectivity, 2]
    model = with_rows(mesh, xx, mesh.connectivity, group=group, group_names=("core", "coat"))
    top, interface = (model.points.node == node_at(mesh, *place) for place in ((0.5, 0.5, 1), (1, 0.5, 0.75)))
    found, _ = effective(model, 0.4)
    assert found[top] == pytest.approx(101.3)
    assert found[interface] == pytest.approx([1.55, 101.55])
    found, notes = effective(model, 0.15, "line")
    assert found[top] == pytest.approx(101.5)
    assert "9 whose path leaves the part or the group" in notes.assumptions[1]


@pytest.mark.parametrize(("method", "length"), [("point", 0.4), ("line", 0.2)])
def test_a_path_does_not_jump_a_gap(method, length):
    mesh = block(HEX, (2, 2, 14), keep=lambda i, j, k: k != 12)
    found, notes = effective(model_with(mesh, mesh.coordinates[:, 2]), length, method)
    assert found[node_at(mesh, 0.5, 0.5, 1)] == 1
    assert found[node_at(mesh, 0.5, 0.5, 0)] == pytest.approx(0.2)
    assert any("highly stressed points whose path leaves" in warning for warning in notes.warnings)


@pytest.mark.parametrize("cell_type", [HEX, HEX20, CellType.TETRA, CellType.TETRA10])
def test_a_sharp_notch_is_followed_along_its_bisector_and_a_convex_edge_is_not(cell_type):
    mesh = block(cell_type, (4, 4, 4), keep=lambda i, j, k: i < 2 or j < 2)
    mesh = moved(mesh, lambda x, y, z: (np.interp(x, [0, 0.5, 0.75, 1], [0, 0.5, 0.55, 1]), y, z))
    x, y, _ = mesh.coordinates.T
    found, notes = effective(model_with(mesh, 2 * x + y), 0.08)
    for z in (0.5, 0.625) if cell_type in QUADRATIC else (0.5,):
        assert found[node_at(mesh, 0.5, 0.5, z)] == pytest.approx(1.5 - 3 * 0.04 / np.sqrt(2))
    assert found[[node_at(mesh, 1, 0.5, 0.5), node_at(mesh, 0.5, 0.5, 1)]].tolist() == [2.5, 1.5]
    assert any("on a sharp convex edge, such as node" in warning for warning in notes.warnings)


def test_shell_points_keep_their_values_and_stay_out_of_the_solid():
    mesh = block(HEX)
    skin = [node_at(mesh, x / 3, y / 3, 0) for x, y in ((1, 1), (2, 1), (2, 2), (1, 2))]
    mesh = joined(mesh, (CellType.QUAD, [skin]))
    face = np.repeat([Face.NONE, Face.TOP], [mesh.node_count, 4])
    model = with_rows(mesh, [*mesh.coordinates[:, 2], 7, 7, 7, 7], [*range(mesh.node_count), *skin], face=face)
    found, notes = effective(model, 0.2)
    assert found[model.points.node == skin[0]] == pytest.approx([0.1, 7])
    assert "4 of shells" in notes.assumptions[1]


def test_two_points_of_one_node_and_group_are_never_mixed_up():
    mesh = block(HEX)
    top, below = (node_at(mesh, 1 / 3, 1 / 3, z) for z in (1, 2 / 3))
    apart = np.append(np.zeros(mesh.node_count), 1)
    model = with_rows(mesh, [*mesh.coordinates[:, 2], 7], [*range(mesh.node_count), below], apart=apart)
    assert effective(model, 0.2)[0][model.points.node == top] == 1


@pytest.mark.parametrize(("cell_type", "layers", "warned"), [(HEX, 20, True), (HEX20, 20, False), (HEX, 40, False)])
def test_a_coarse_mesh_is_warned_of_where_the_stress_is_high(cell_type, layers, warned):
    mesh = block(cell_type, (2, 2, layers))
    x, y, z = mesh.coordinates.T
    _, notes = effective(model_with(mesh, x * (1 - x) * y * (1 - y) * z), 0.05)
    assert ["0.05 apart" in warning for warning in notes.warnings if "too coarse" in warning] == [True] * warned


def test_any_choice_of_points_in_any_order():
    mesh = block(CellType.TETRA10)
    model, surface = model_with(mesh, np.random.default_rng(5).normal(size=mesh.node_count)), find_surface(mesh)
    whole = effective(model, 0.2, "line")[0]
    for points in (np.random.default_rng(6).integers(mesh.node_count, size=40), np.zeros(0, int), np.array([0])):
        weights = critical_distance_weights(model, points, surface, 0.2, "line", Notes())
        assert weights @ model.read_step(0).stress[:, 0] == pytest.approx(whole[points], abs=0.01)


@pytest.mark.parametrize(
    ("scale", "length", "method", "message"),
    [
        (0.1, 0.2, "point", "unit of the mesh's coordinates"),
        (100, 0.0002, "line", "unit of the mesh's coordinates"),
        *((1, length, "point", "positive length") for length in (0, -1, np.nan, np.inf)),
        (np.nan, 0.1, "line", "not finite"),
    ],
)
def test_bad_options_are_refused(scale, length, method, message):
    mesh = moved(block(HEX), lambda *axes: [scale * axis for axis in axes])
    with pytest.raises(ff.InputError, match=message):
        effective(model_with(mesh, np.ones(mesh.node_count)), length, method)


@pytest.mark.parametrize("blocks", [[], [(CellType.QUAD, [range(4)])]])
def test_a_mesh_without_solids_is_refused(blocks):
    with pytest.raises(ff.InputError, match="needs a solid mesh"):
        effective(model_with(Mesh.from_blocks(np.eye(4, 3), blocks), np.ones(4)), 0.1)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("cell_type", [CellType.TETRA, CellType.PYRAMID13, HEX])
def test_broken_cells_still_give_rows_that_sum_to_one(cell_type):
    mesh, random = block(cell_type, (2, 2, 2)), np.random.default_rng(7)
    mesh.coordinates[random.integers(mesh.node_count, size=4)] = 0
    mesh.connectivity[random.integers(len(mesh.connectivity), size=12)] = 0
    assert effective(model_with(mesh, np.full(mesh.node_count, 3.0)), 0.2)[0] == pytest.approx(3)
