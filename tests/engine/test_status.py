"""Nodes without an ordinary life."""

import numpy as np
import pytest
import pyvista as pv

import fea_fatigue as ff
from fea_fatigue.methods import TIME_DOMAIN
from tests.histories import CHECK_STEEL, CUBE, hooke, random_stress, sine_cycle, uniaxial
from tests.running import analyse, own_warnings, without_plasticity

EDGES = [(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)]
CORNERS = CUBE[[0, 1, 3, 4]]
TETRA10 = ff.Mesh.from_blocks(np.vstack([CORNERS, CORNERS[EDGES, :].mean(axis=1)]), [(24, [range(10)])])


@pytest.mark.parametrize("method", TIME_DOMAIN)
def test_constant_zero_and_hydrostatic_nodes_have_no_damage(method):
    """Methods that do not look for shear see a cycle of pressure as their papers do."""
    constant = np.tile([120.0, -30, 7, 55, 1, 9], (5, 1))
    noisy = constant * (1 + 1e-7 * np.random.default_rng(0).normal(size=(5, 6)))
    pressure = np.outer([0, -50, -200, -20, -90], [1, 1, 1, 0, 0, 0])
    sees_pressure = method in ("max-principal", "normal-stress", "papuga-pcr")
    result = analyse([constant, 0 * constant, noisy, constant if sees_pressure else pressure], method)
    assert result.status.tolist() == [ff.Status.NO_DAMAGE] * 4
    assert (result.life.tolist(), result.log10_life.tolist()) == ([1e20] * 4, [20] * 4)
    assert not result.damage.any()
    assert not result.critical_plane_normal.any()


@pytest.mark.parametrize("bad", [np.nan, np.inf, 9.97e36])
@pytest.mark.parametrize("spoilt", ["stress", "strain"])
def test_one_bad_value_spoils_only_its_node(bad, spoilt):
    arrays = {"stress": random_stress(4, 9), "strain": hooke(random_stress(4, 9))}
    clean = analyse(**arrays)
    arrays[spoilt][2, 5, 4] = bad
    result = analyse(**arrays)
    assert result.status.tolist() == [0, 0, 4, 0]
    assert np.isnan([result.life[2], result.damage[2], *result.critical_plane_normal[2]]).all()
    np.testing.assert_array_equal(np.delete(result.life, 2), np.delete(clean.life, 2))
    assert result.summary()["status_counts"]["invalid_input"] == 1
    assert any("node 3" in warning for warning in result.warnings)


@pytest.mark.parametrize("method", TIME_DOMAIN)
def test_a_mean_above_the_ultimate_strength_fails_on_first_loading(method):
    result = analyse([uniaxial([640, 660]), uniaxial([650, 650]), uniaxial([590, 630]), uniaxial([-640, -660])], method)
    assert (result.status == ff.Status.FAILS_ON_FIRST_LOADING).tolist() == [True, True, False, False]
    assert (result.life[:2] <= 0.5).all()
    np.testing.assert_allclose(result.critical_plane_normal[:2], [[1, 0, 0]] * 2, atol=1e-6)


def test_a_cycle_beyond_the_start_of_the_curve_fails_on_first_loading():
    strain = np.outer([1, -1], [1, -0.5, -0.5, 0, 0, 0])
    result = analyse([uniaxial([600, -600])] * 2, "smith-watson-topper", [0.5 * strain, 0.3 * strain])
    assert result.status.tolist() == [ff.Status.FAILS_ON_FIRST_LOADING, ff.Status.COMPUTED]


@pytest.mark.parametrize("filler", [np.nan, 0.0])
def test_mid_side_nodes_without_stress_are_filled_from_their_corners(filler):
    stress = np.full((10, 72, 6), filler)
    stress[:4] = [sine_cycle(amplitude) for amplitude in (300, 250, 200, 0)]
    result = without_plasticity(
        ff.Model.from_arrays(stress, mesh=TETRA10), CHECK_STEEL, residual_stress=[9, 0, 0, 0, 0, 0]
    )
    assert result.status.tolist() == [0, 0, 0, 1] + [5] * 6
    np.testing.assert_allclose(result.log10_life[4:], result.log10_life[EDGES, ...].mean(axis=1))
    np.testing.assert_allclose(np.linalg.norm(result.critical_plane_normal[4:], axis=1), 1)
    assert [node["node_id"] for node in result.summary()["worst_nodes"]] == [1, 2, 3]


def test_a_mid_side_node_with_some_values_is_invalid_and_one_beside_an_invalid_corner_is_not_filled():
    stress = np.full((10, 6, 6), np.nan)
    stress[[0, 1, 2, 4]] = random_stress(4, 6)
    stress[4, 0, 0] = np.nan
    result = without_plasticity(ff.Model.from_arrays(stress, mesh=TETRA10), CHECK_STEEL)
    assert result.status.tolist() == [0, 0, 0, 4, 4, 5, 5, 3, 3, 3]


def test_elastic_stress_past_yield_is_warned_of():
    assert not own_warnings(analyse(sine_cycle(379)))
    for strain in (None, hooke(sine_cycle(450)), hooke(sine_cycle(450), youngs_modulus=185000)):
        with pytest.warns(ff.FatigueWarning, match=r"passes the yield strength \(380 MPa\) at 1 node .* 450 MPa"):
            analyse(sine_cycle(450), strain=strain)


def test_the_surface_and_a_critical_distance_narrow_the_analysis():
    """A cube whose stress falls by 100 MPa a unit of depth below its top."""
    grid = pv.ImageData(dimensions=(9, 9, 9), spacing=(0.25,) * 3).to_hexahedra()
    mesh = ff.Mesh.from_blocks(grid.points, [(12, grid.cells_dict[12])])
    amplitude = 100 + 100 * grid.points[:, 2]
    model = ff.Model.from_arrays([uniaxial([a, -a]) for a in amplitude], mesh=mesh, stress_unit="MPa")
    inside, top = (np.abs(grid.points - 1) < 1).all(axis=1), grid.find_closest_point((1, 1, 2))
    for options, effective in (
        ({"surface": True}, 300),
        ({"critical_distance": 0.4}, 280),
        ({"critical_distance": 0.4, "critical_distance_method": "line"}, 260),
    ):
        result = without_plasticity(model, CHECK_STEEL, **options)
        np.testing.assert_array_equal(result.status == ff.Status.NOT_ANALYSED, inside)
        np.testing.assert_allclose(result.surface_normal[top], [0, 0, 1], atol=1e-9)
        assert result.life[top] == pytest.approx(analyse(uniaxial([effective, -effective])).life[0], rel=1e-4)


@pytest.mark.parametrize("component", range(6))
def test_each_component_counts_in_the_peak_von_mises_stress(component):
    amplitude = 500 if component < 3 else 500 / 3**0.5
    result = analyse(np.outer([amplitude, -amplitude], np.eye(6)[component]))
    assert any("peaks at 500 MPa von Mises" in text for text in result.warnings)
