"""Units, shear convention and component order are known, checked or stated."""

import numpy as np
import pytest

import fea_fatigue as ff
from tests.histories import CHECK_STEEL, hooke, random_stress, sine_cycle
from tests.running import analyse, without_plasticity, write_series

STRESS = random_stress(12, 5)
STRAIN = hooke(STRESS)
ENGINEERING = STRAIN * [1, 1, 1, 2, 2, 2]
PER_MPA = {"Pa": 1e6, "kPa": 1e3, "MPa": 1.0, "GPa": 1e-3, "psi": 145.0377377, "ksi": 0.1450377377}


def run(stress, strain=None, **options):
    return without_plasticity(ff.Model.from_arrays(stress, strain, **options), CHECK_STEEL)


def run_file(folder, stress, strain, **options):
    return without_plasticity(
        ff.read(write_series(folder, {"stress": stress, "strain": strain}), **options), CHECK_STEEL
    )


def assert_right(result):
    np.testing.assert_allclose(result.life, analyse(STRESS).life, rtol=1e-3)


@pytest.mark.parametrize("unit", PER_MPA)
def test_a_unit_from_the_option_or_from_stress_over_strain(unit):
    for result in (run(STRESS * PER_MPA[unit], stress_unit=unit.lower()), run(STRESS * PER_MPA[unit], STRAIN)):
        assert_right(result)
        assert any(text.startswith(f"Stress is in {unit}, from") for text in result.assumptions)
        assert not any("unit" in text for text in result.warnings)


def test_without_evidence_mpa_is_assumed_with_a_warning():
    with pytest.warns(ff.FatigueWarning, match="MPa is assumed"):
        assert_right(run(STRESS))


@pytest.mark.parametrize("stress", [STRESS * 1e6, np.outer([1e8, 2e8], [1, 1, 1, 0, 0, 0])[None]])
def test_pascals_read_as_mpa_are_refused(stress):
    with pytest.raises(ff.InputError, match=r"50 times the ultimate strength.*--stress-unit"):
        run(stress)


def test_mpa_read_as_pascals_is_refused_if_the_strain_shows_it_and_warned_of_if_not():
    with pytest.raises(ff.InputError, match="as Pa, but stress over strain fits the material in MPa"):
        run(STRESS, STRAIN, stress_unit="Pa")
    with pytest.warns(ff.FatigueWarning, match="Read in Pa, the stress is nowhere above"):
        run(STRESS, stress_unit="Pa")


@pytest.mark.parametrize("amplitude", [250, 297, 345, 400])
def test_a_yielding_part_is_not_mistaken_for_one_in_ksi(amplitude):
    strain = np.outer(sine_cycle(0.01)[:, 0], [1, -0.3, -0.3, 0, 0, 0])
    assert run([sine_cycle(amplitude)], [strain]).summary()["units"]["input_stress"] == "MPa"


@pytest.mark.parametrize(
    ("strain", "words"),
    [
        (hooke(STRESS, youngs_modulus=70000), "0.341 times the material's modulus"),
        (STRAIN + np.array([1e-3, 1e-3, 1e-3, 0, 0, 0]), "thermal strain"),
        (hooke(random_stress(12, 5, seed=1)), "nowhere as in an isotropic material"),
    ],
)
def test_strain_that_does_not_belong_to_the_stress_is_warned_of(strain, words):
    with pytest.warns(ff.FatigueWarning, match=words):
        run(STRESS / 2, strain / 2, stress_unit="MPa")


@pytest.mark.parametrize(("strain", "kind"), [(STRAIN, "tensor"), (ENGINEERING, "engineering")])
def test_hookes_law_settles_the_shear_strain_of_a_file(tmp_path, strain, kind):
    result = run_file(tmp_path, STRESS, strain)
    assert_right(result)
    assert f"The stored shear strain is {kind} strain, from Hooke's law." in result.assumptions


def test_hookes_law_settles_it_with_two_materials_and_yielded_nodes(tmp_path):
    strain = ENGINEERING.copy()
    strain[:4] *= 3
    strain[4:8] += hooke(random_stress(4, 5, seed=2))
    model = ff.read(write_series(tmp_path, {"stress": STRESS, "strain": strain}))
    np.testing.assert_allclose(model.read_step(1).strain[8:], STRAIN[8:, 1])


def test_in_pure_torsion_the_material_shows_engineering_strain(tmp_path):
    stress = np.tile(sine_cycle(xy=150, samples=4), (12, 1, 1))
    with pytest.raises(ff.InputError, match="--shear-strain"):
        run_file(tmp_path, stress, 2 * hooke(stress))
    settled = run_file(tmp_path, stress, 2 * hooke(stress), shear_strain="engineering")
    np.testing.assert_allclose(settled.life, analyse(stress).life, rtol=1e-4)
    assert any("Nothing shows whether" in text for text in run_file(tmp_path, stress, hooke(stress)).warnings)


def test_a_contradiction_is_an_error_that_an_option_settles():
    with pytest.raises(ff.InputError, match=r"fit Hooke's law as engineering.*shear_strain="):
        run(STRESS, ENGINEERING)
    assert_right(run(STRESS, ENGINEERING, shear_strain="engineering"))
    with pytest.warns(ff.FatigueWarning, match="Check the shear strain"):
        run(STRESS, ENGINEERING, shear_strain="tensor", stress_unit="MPa")


def test_columns_in_another_order_are_found_out(tmp_path):
    upper = [0, 3, 5, 1, 4, 2]
    with pytest.raises(ff.InputError, match=r"fit it if the columns are xx xy xz yy yz zz.*--component-order"):
        run_file(tmp_path, STRESS[..., upper], STRAIN[..., upper])
    assert_right(run_file(tmp_path, STRESS[..., upper], STRAIN[..., upper], component_order="xx,xy,xz,yy,yz,zz"))
    with pytest.raises(ff.InputError, match="the strain's shear columns are xy xz yz"):
        run_file(tmp_path, STRESS, STRAIN[..., [0, 1, 2, 3, 5, 4]])


def test_plane_stress_gets_its_thickness_strain():
    stress = STRESS * [1, 1, 0, 1, 0, 0]
    three_components = run(stress[..., [0, 1, 3]], hooke(stress)[..., [0, 1, 3]])
    padded_with_zeros = run(stress, hooke(stress) * [1, 1, 0, 1, 0, 0])
    for result in (three_components, padded_with_zeros):
        np.testing.assert_allclose(result.life, analyse(stress).life, rtol=1e-3)


@pytest.mark.parametrize("biaxiality", [0.5, 1.0])
def test_the_thickness_strain_decides_the_life_in_biaxial_tension(biaxiality):
    """The shear between the surface and its normal is the largest. Equal tension has no deviator in the surface."""
    stress = np.array([[[250, 250 * biaxiality, 0, 0, 0, 0]]]) * [[1], [-1]]
    in_plane = analyse(stress[..., [0, 1, 3]], strain=hooke(stress)[..., [0, 1, 3]])
    np.testing.assert_allclose(in_plane.life, analyse(stress).life, rtol=1e-3)


@pytest.mark.parametrize("unit", [None, "MPa"])
def test_strain_left_over_from_yielding_is_not_mistaken_for_ksi(unit):
    stress = np.outer([400, 40], [1.0, 0, 0, 0, 0, 0])
    result = run([stress], [hooke(stress) + 0.001 * np.array([1, -0.5, -0.5, 0, 0, 0])], stress_unit=unit)
    assert result.summary()["units"]["input_stress"] == "MPa"


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: run(STRESS[0]), r"shape \(5, 6\)"),
        (lambda: run(STRESS[..., :5]), r"shape \(12, 5, 5\)"),
        (lambda: run(STRESS, STRAIN[:3]), "strain has the shape"),
        (lambda: run(STRESS * 1j), "complex"),
        (lambda: run(STRESS, times=[1, 2]), "2 times for 5 steps"),
        (lambda: run(STRESS, stress_unit="MPA2"), "Did you mean 'MPa'"),
        (lambda: run(STRESS, mesh=ff.Mesh.from_blocks(np.eye(3))), "mesh has 3 nodes"),
        (lambda: ff.Mesh.from_blocks(np.eye(3), [(5, [[0, 1, 3]])]), "names a node"),
        (lambda: ff.ReadOptions(component_order="xx,xx,yy"), "not a component order"),
    ],
)
def test_bad_arrays(make, words):
    with pytest.raises(ff.InputError, match=words):
        make()
