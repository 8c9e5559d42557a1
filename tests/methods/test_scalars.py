"""The signed equivalent values and their mean stress corrections, against closed forms and pyLife."""

import numpy as np
import pytest
from pylife.stress import equistress

import fea_fatigue as ff
from tests import reference
from tests.histories import CHECK_STEEL, sine_cycle, tube, uniaxial
from tests.running import analyse, own_warnings
from tests.search_cases import non_proportional, seeded_histories

PEERS = {
    "max-principal": equistress.abs_max_principal,
    "signed-von-mises": equistress.signed_mises_abs_max_principal,
    "signed-shear": equistress.signed_tresca_abs_max_principal,
}
REVERSED_AMPLITUDES = {
    "none": (200, 200),
    "goodman": (200 / (1 - 120 / 621), 200),
    "gerber": (200 / (1 - (120 / 621) ** 2), 200),
    "morrow": (200 / (1 - 120 / 948), 200 / (1 + 120 / 948)),
    "walker": (320**0.3 * 200**0.7, 80**0.3 * 200**0.7),
}


def stress_life(amplitude):
    return 1.12e6 * (204 / np.asarray(amplitude)) ** 7.9


def strain_life(amplitude, mean=0.0):
    return reference.cycles_to_failure(amplitude, lambda x: (948 - mean) / 205000 * x**-0.092 + 0.26 * x**-0.445)


@pytest.mark.parametrize("method", [*PEERS, "normal-stress"])
@pytest.mark.parametrize("correction", REVERSED_AMPLITUDES)
def test_mean_stress_corrections(method, correction):
    stress, amplitudes = [uniaxial([320, -80]), uniaxial([80, -320])], np.array(REVERSED_AMPLITUDES[correction])
    material = CHECK_STEEL | {"methods": {method: {"gamma": 0.7}}}
    on_stress, on_strain = (
        analyse(stress, f"{method}:mean-stress={correction},curve={curve}", None, material).life
        for curve in ("stress-life", "strain-life")
    )
    np.testing.assert_allclose(on_stress, stress_life(amplitudes), rtol=2e-3)
    expected = strain_life(200 / 205000) * (amplitudes / 200) ** (-1 / 0.092)
    if correction == "morrow":
        expected = [strain_life(200 / 205000, mean) for mean in (120, -120)]
    np.testing.assert_allclose(on_strain, expected, rtol=2e-3)


def test_walker_finds_no_damage_without_tension():
    assert analyse(uniaxial([-20, -400]), "max-principal:mean-stress=walker").status[0] == ff.Status.NO_DAMAGE


@pytest.mark.parametrize("method", PEERS)
def test_random_histories_against_pylife_on_a_finely_sampled_path(method):
    histories = 0.6 * seeded_histories(non_proportional, 6, 30)
    instants = np.arange(0, 30, 1 / 400)
    for history, damage in zip(histories, analyse(histories, method).damage, strict=True):
        xx, yy, zz, xy, yz, xz = (np.interp(instants, np.arange(30), values, period=30) for values in history.T)
        cycles = ff.rainflow(PEERS[method](xx, yy, zz, xy, xz, yz))
        expected = np.sum(1 / stress_life(cycles.range / 2 / (1 - np.maximum(cycles.mean, 0) / 621)))
        assert damage == pytest.approx(expected, rel=0.02)


def test_a_dip_between_two_samples_is_a_cycle():
    """Static tension with reversed torsion has the same von Mises stress at both ends."""
    stress, peak = np.array([[300.0, 0, 0, 200, 0, 0], [300, 0, 0, -200, 0, 0]]), np.sqrt(300**2 + 3 * 200**2)
    found = analyse(stress, "signed-von-mises:mean-stress=none").life[0]
    assert found == pytest.approx(stress_life((peak - 300) / 2) / 2, rel=1e-4)


@pytest.mark.parametrize(
    ("method", "factor"), [("max-principal", 1), ("signed-von-mises", 3**0.5), ("signed-shear", 2)]
)
def test_pure_torsion_has_no_sign(method, factor):
    result = analyse(sine_cycle(xy=100), method)
    assert result.life[0] == pytest.approx(stress_life(100 * factor), rel=1e-4)
    assert any(f"the sign of {method} is undefined" in text and "plane method" in text for text in result.warnings)
    assert not own_warnings(analyse([sine_cycle(xy=10), sine_cycle(250)], method))


@pytest.mark.parametrize("method", PEERS)
def test_torsion_that_reverses_under_a_preload_is_warned_of(method):
    assert any("misses cycles" in text for text in analyse(sine_cycle(0, 200, 180), method).warnings)


@pytest.mark.parametrize("method", PEERS)
@pytest.mark.parametrize("ratio", [0.0, -1.0])
def test_life_falls_with_an_equibiaxial_load_that_yields(method, ratio):
    stress = np.multiply.outer(np.arange(200, 700, 20), np.outer([1, ratio], [1, 1, 0, 0, 0, 0]))
    change = np.diff(np.log(analyse(stress, f"{method}:curve=strain-life", plasticity="neuber").life))
    assert ((change < 0) & (change > -1.5)).all()


def test_the_equivalent_strain_in_torsion():
    stress, strain = tube(0, 0.01)
    elastic = stress[:, 3].max() * 2.58 / 205000
    life = strain_life(np.sqrt(3) * (elastic / 2.58 + (0.01 - elastic) / 3))
    assert analyse(stress, "signed-von-mises:curve=strain-life", strain).life[0] == pytest.approx(life, rel=1e-4)


def test_normal_stress_finds_its_plane():
    result = analyse(sine_cycle(200, 0, 150), "normal-stress")
    assert result.life[0] == pytest.approx(stress_life(100 + np.hypot(100, 150)), rel=1e-3)
    assert np.degrees(np.arctan2(*result.critical_plane_normal[0, 1::-1])) == pytest.approx(28.15, abs=0.5)


def test_auto_corrects_for_yielding_only_where_strain_is_counted():
    stress = uniaxial([450, -450])
    on_stress, on_strain = (
        analyse(stress, f"signed-shear:curve={c}-life", plasticity="auto") for c in ("stress", "strain")
    )
    assert (on_stress.summary()["plasticity"], on_strain.summary()["plasticity"]) == ("none", "neuber")
    assert on_stress.life[0] == pytest.approx(stress_life(450), rel=1e-4)
    assert any("Stress-life curves do not cover yielding" in text for text in on_stress.warnings)
    assert any("sees only the stress" in text for text in analyse(stress, "findley", plasticity="neuber").warnings)
