"""Each method returns the curves that it is calibrated on."""

import numpy as np
import pytest

from fea_fatigue.methods import TIME_DOMAIN
from tests.histories import CHECK_STEEL, on_the_curve
from tests.running import analyse

BOTH, TENSION, TORSION = ("tension", "torsion"), ("tension",), ("torsion",)
SCALARS = ("max-principal", "signed-von-mises", "signed-shear", "normal-stress")
CORRECTIONS = ("goodman", "gerber", "morrow", "walker", "none")
ON_STRAIN_LIFE = {
    "fatemi-socie:plane=max-range": TORSION,
    "smith-watson-topper": TENSION,
    "brown-miller:plane=max-range": TENSION,
    "brown-miller:plane=weight-function,normal-strain=excursion,accumulation=morrow": TENSION,
    "wang-brown": TENSION,
    "liu-mahadevan": BOTH,
    "liu-energy": TORSION,
    "liu-energy:mode=tensile": TENSION,
    "chu": TENSION,
    "chu:plane=max-variance": TENSION,
    "glinka": TORSION,
    "glinka:plane=max-damage": TORSION,
    "ince-glinka": TENSION,
    "ince-glinka:form=strain": TENSION,
    **{f"{name}:curve=strain-life": TENSION for name in SCALARS},
    **{f"max-principal:curve=strain-life,mean-stress={name}": TENSION for name in CORRECTIONS},
}
ON_STRESS_LIFE = {
    **dict.fromkeys(("findley", "matake", "dang-van", "crossland", "papadopoulos"), BOTH),
    **dict.fromkeys(("papuga-pcr", "modified-wohler", "findley:amplitude=hull", "crossland:amplitude=chord"), BOTH),
    **dict.fromkeys(("mcdiarmid", "sines"), TORSION),
    **dict.fromkeys(SCALARS, TENSION),
}
LIVES = np.array([1e3, 1e4, 1e5, 1e6, 1e7, 1e9])
REVERSED = np.array([[1.0], [-1]])


def test_no_method_is_left_out():
    assert {name.partition(":")[0] for name in (*ON_STRAIN_LIFE, *ON_STRESS_LIFE)} == set(TIME_DOMAIN) - {
        "two-curve",  # It has a file of its own.
        "shang-wang",
        "kamal-rahman",
    }


def lives_on_strain_life(method, test, material=CHECK_STEEL):
    stress, strain = np.transpose([on_the_curve(test, life, material) for life in LIVES], (1, 0, 2))[:, :, None]
    return analyse(stress * REVERSED, method, strain * REVERSED, material).life


@pytest.mark.parametrize("method", ON_STRAIN_LIFE)
def test_strain_life_curves(method):
    for test in ON_STRAIN_LIFE[method]:
        np.testing.assert_allclose(lives_on_strain_life(method, test), LIVES, rtol=2e-3)


@pytest.mark.parametrize("strength", [460, 505, 640, 800, 1000])
def test_liu_mahadevan_returns_both_curves_on_either_side_of_s_equal_to_2(strength):
    shear = CHECK_STEEL["shear_strain_life"] | {
        "strength_coefficient": strength,
        "ductility_coefficient": strength / 1100,
    }
    for test in BOTH:
        found = lives_on_strain_life("liu-mahadevan", test, CHECK_STEEL | {"shear_strain_life": shear})
        np.testing.assert_allclose(found, LIVES, rtol=1e-3)


def test_shang_wang_returns_the_axial_curve_where_the_volume_is_constant():
    stress, strain = np.transpose([on_the_curve("tension", life) for life in LIVES], (1, 0, 2))[:, :, None]
    strain[..., 1:3] = -strain[..., :1] / 2
    np.testing.assert_allclose(analyse(stress * REVERSED, "shang-wang", strain * REVERSED).life, LIVES, rtol=1e-3)


@pytest.mark.parametrize("method", ["fatemi-socie:plane=max-range", "brown-miller:plane=max-range", "wang-brown"])
def test_a_fitted_constant_brings_the_other_curve_near(method):
    shear = CHECK_STEEL["shear_strain_life"] | {"strength_coefficient": 640.0, "ductility_coefficient": 0.6}
    material = CHECK_STEEL | {"methods": {}, "shear_strain_life": shear}
    ratios = np.concatenate([lives_on_strain_life(method, test, material)[:4] / LIVES[:4] for test in BOTH])
    assert np.abs(np.log(ratios)).max() < np.log(1.5)
    assert abs(np.log(ratios).mean()) < 0.05


@pytest.mark.parametrize("torsion_limit", [115.0, 142.0, 190.0])
@pytest.mark.parametrize("method", ON_STRESS_LIFE)
def test_stress_life_curves_and_fatigue_limits(method, torsion_limit):
    """With other slopes below the knees, and the ratio of the limits on both sides of sqrt 3 and of 1.155."""
    curves = {
        "tension": {"fatigue_limit": 204.0, "slope": 7.9, "knee_cycles": 1.12e6, "slope_below_knee": 20.0},
        "torsion": {"fatigue_limit": torsion_limit, "slope": 9.0, "knee_cycles": 1.5e6, "slope_below_knee": 22.0},
    }
    material = CHECK_STEEL | {"stress_life": curves["tension"], "shear_stress_life": curves["torsion"]}
    for test in ON_STRESS_LIFE[method]:
        limit, slope, knee, below = curves[test].values()
        lives = np.append(knee, LIVES)
        amplitudes = limit * (knee / lives) ** (1 / np.where(lives < knee, slope, below))
        result = analyse(
            amplitudes[:, None, None] * REVERSED * np.eye(6)[0 if test == "tension" else 3], method, None, material
        )
        np.testing.assert_allclose(result.life, lives, rtol=3e-3)
        assert method in SCALARS or result.usage[0] == pytest.approx(1, abs=1e-4)


def test_a_surface_factor_lowers_the_limits_in_full_and_one_reversal_not_at_all():
    one_reversal = 204 * (2 * 1.12e6) ** (1 / 7.9)
    stress = np.array([0.8 * 204, one_reversal / 1.001])[:, None, None] * REVERSED * np.eye(6)[0]
    np.testing.assert_allclose(analyse(stress, "max-principal", surface_factor=0.8).life, [1.12e6, 0.5], rtol=0.01)
    assert analyse(stress[0], "findley", surface_factor=0.8).usage[0] == pytest.approx(1, abs=1e-4)
