"""The cyclic model against the closed forms of Neuber, Glinka and Masing, and against plain integration."""

import numpy as np
import pytest
from scipy import optimize
from scipy.spatial.transform import Rotation

import fea_fatigue as ff
from fea_fatigue.kernels.plasticity import cyclic_model
from fea_fatigue.kernels.plasticity.knots import RambergOsgood
from tests import reference
from tests.histories import CHECK_STEEL, hooke, matrices, rotated, sine_cycle, uniaxial
from tests.running import analyse, local_loop, write_series

STEEL = RambergOsgood(205000.0, 0.29, 1258.0, 0.208)
CURVES = [STEEL, RambergOsgood(196000.0, 0.27, 1060.0, 0.054), RambergOsgood(71700.0, 0.33, 900.0, 0.31)]
SWT = "smith-watson-topper"


def local(elastic, curve=STEEL, *arguments, **options):
    return local_loop(elastic, curve, *arguments, **options)


def strain_at(stress, curve=STEEL):
    return stress / curve.youngs_modulus + (stress / curve.strength_coefficient) ** (1 / curve.hardening_exponent)


def closed_form(elastic, curve=STEEL, rule="neuber"):
    share = 1 if rule == "neuber" else 2 / (1 + curve.hardening_exponent)

    def excess(stress):
        plastic = strain_at(stress, curve) - stress / curve.youngs_modulus
        return stress**2 + share * curve.youngs_modulus * stress * plastic - elastic**2

    stress = optimize.brentq(excess, 0, elastic)
    return np.array([stress, strain_at(stress, curve)])


@pytest.mark.parametrize("rule", ["neuber", "glinka"])
@pytest.mark.parametrize("curve", CURVES)
def test_uniaxial_stress_and_strain_are_those_of_the_closed_form(curve, rule):
    for elastic in np.geomspace(20, 4000, 80):
        stress, strain = local(uniaxial([elastic, -elastic]), curve, rule)
        expected = closed_form(elastic, curve, rule)
        np.testing.assert_allclose(np.column_stack([stress[:, 0], strain[:, 0]]), [expected, -expected], rtol=0.005)
        assert np.abs(stress[:, 1:]).max() < 1e-6 * elastic
        lateral = -curve.poisson_ratio * stress[0, 0] / curve.youngs_modulus
        assert strain[0, 1] == pytest.approx(lateral - (strain[0, 0] - stress[0, 0] / curve.youngs_modulus) / 2)


def test_an_inner_loop_closes_and_rejoins_the_outer_one():
    stress, strain = local(uniaxial([0, 600, 200, 400, 200, -600, 600]), repeating=False)
    points, peak = np.column_stack([stress[:, 0], strain[:, 0]]), closed_form(600)
    valley = peak - 2 * closed_form(200)
    expected = [0 * peak, peak, valley, valley + 2 * closed_form(100), valley, -peak, peak]
    np.testing.assert_allclose(points / peak, expected / peak, atol=0.006)
    np.testing.assert_allclose(points[4], points[2], rtol=1e-9)


def test_the_life_of_a_pulsating_notch_has_the_relaxed_mean():
    peak, half_range = closed_form(700), closed_form(315)
    life = reference.cycle_life(SWT, half_range[1], [peak[0]], None)
    for history in ([70, 700], [700, 385, 70, 200]):
        assert analyse(uniaxial(history), SWT, plasticity="auto").life[0] == pytest.approx(life, rel=0.02)


def test_a_free_surface_stays_free_out_of_phase():
    turn = Rotation.random(rng=1).as_matrix()
    elastic = sine_cycle(500, 100, 300, 90) + np.outer(np.sin(np.arange(72) * np.pi / 18), [0, 150, 0, 0, 0, 0])
    stress, _ = local(rotated(elastic, turn))
    assert np.abs(matrices(stress) @ turn[:, 2]).max() < 1e-3


def test_a_turning_path_is_that_of_small_steps_with_radial_return():
    """The same yield surfaces, moved by the textbook's projection in 4,000 steps a side."""
    corners = np.zeros((4, 6))
    corners[:, 3], corners[:, 5] = [500, -500, -500, 500], [350, 350, -350, -350]
    model = cyclic_model.new_model(cyclic_model.WHOLE_STRAIN, STEEL, 0.0, "neuber")
    radii, weights, centres, plain = model.material[:48], model.material[48:96], np.zeros((48, 2)), []
    points = np.sqrt(3) * corners[:, [3, 5]]
    for start, end in zip([0 * points[0], *points[:-1]], points, strict=True):
        for point in np.linspace(start, end, 4000):
            distance = np.linalg.norm(point - centres, axis=1)
            centres += (point - centres) * (np.maximum(distance - radii, 0) / (distance + 1e-30))[:, None]
        plain.append((end + weights @ centres) / np.sqrt(3))
    stress, strain = local(corners, repeating=False, driver=cyclic_model.WHOLE_STRAIN)
    at_corners = [np.abs(strain - hooke(corner)).sum(axis=1).argmin() for corner in corners]
    np.testing.assert_allclose(stress[at_corners][:, [3, 5]], plain, atol=0.3)


def test_the_loop_is_stable_when_it_is_counted():
    elastic = sine_cycle(xx_mean=300, xy=330)
    once, after_many = local(elastic)[0], local(np.tile(elastic, (50, 1)))[0]
    assert once[:, 0].mean() < 0.5 * closed_form(300)[0]
    assert once[:, 0].mean() == pytest.approx(after_many[-len(once) :, 0].mean(), abs=2)


@pytest.mark.parametrize("method", ["fatemi-socie", SWT, "brown-miller"])
def test_life_changes_smoothly_with_the_phase_and_across_the_onset_of_yield(method):
    lags = [0, 1e-4, 0.01, *np.arange(1, 91)]
    by_phase = analyse([sine_cycle(400, 50, 230, lag) for lag in lags], method, plasticity="neuber").log10_life
    assert np.ptp(by_phase[:3]) < 0.002
    assert np.abs(np.diff(by_phase)).max() < 0.02
    amplitudes = np.geomspace(40, 800, 150)
    by_load = analyse(
        [sine_cycle(a, 0, a / 2, 60, samples=24) for a in amplitudes], method, plasticity="neuber"
    ).log10_life
    assert (np.diff(by_load) < 0).all()
    assert np.abs(np.diff(by_load, 2)).max() < 0.02


@pytest.mark.parametrize("pressure", [-200, 200])
def test_a_trace_of_shear_does_not_relax_a_pressure(pressure):
    histories = [uniaxial([500, -500]) + np.array([pressure] * 3 + [shear, 0, 0]) for shear in (0, 1e-3, 1e-2, 0.1)]
    life = analyse(histories, SWT, plasticity="neuber").life
    np.testing.assert_allclose(life, life[0], rtol=0.005)


def test_points_that_stay_elastic_are_untouched():
    stress = sine_cycle(50, 10, 25, 90)
    assert analyse(stress, plasticity="neuber").life[0] == analyse(stress).life[0] < 1e20


def test_glinka_gives_a_longer_life_than_neuber_and_both_a_shorter_than_none():
    neuber, glinka, none = (analyse(sine_cycle(450), plasticity=rule).life[0] for rule in ("neuber", "glinka", "none"))
    assert 1.2 * neuber < glinka < none


def test_non_proportional_hardening_raises_the_curve_of_a_circle_and_not_of_a_line():
    circle = np.zeros((72, 6))
    circle[:, 3], circle[:, 5] = 500 * np.sin(np.arange(72) * np.pi / 36), 500 * np.cos(np.arange(72) * np.pi / 36)
    harder = RambergOsgood(205000.0, 0.29, 1.4 * 1258.0, 0.208)
    for path, curve in ((circle, harder), (circle * [0, 0, 0, 1, 0, 0], STEEL)):
        stress = local(path, driver=cyclic_model.WHOLE_STRAIN, hardening=0.4)[0]
        assert stress.max() == pytest.approx(local(path, curve, driver=cyclic_model.WHOLE_STRAIN)[0].max(), rel=0.005)


@pytest.mark.parametrize("columns", ["exx", "exx,eyy,exy", "exx,eyy,ezz,exy,eyz,exz"])
def test_a_strain_path_gets_the_stress_of_the_cyclic_curve(tmp_path, columns):
    stress, strain = 420.0, strain_at(420.0)
    lateral = -0.29 * stress / 205000 - (strain - stress / 205000) / 2
    tensor = dict.fromkeys(("exy", "eyz", "exz"), 0) | {"exx": strain, "eyy": lateral, "ezz": lateral}
    row = np.array([tensor[name] for name in columns.split(",")])
    np.savetxt(tmp_path / "gauge.csv", [row, -row], delimiter=",", header=columns, comments="")
    model = ff.read(tmp_path / "gauge.csv")
    for plasticity, peak in (("auto", stress), *([("none", 205000 * strain)] if columns == "exx" else [])):
        life = reference.cycle_life(SWT, strain, [peak], None)
        assert ff.analyze(model, CHECK_STEEL, SWT, plasticity=plasticity).life[0] == pytest.approx(life, rel=0.01)


def test_auto_corrects_elastic_results_and_takes_others_as_they_are(tmp_path):
    stress = np.array([sine_cycle(400, samples=8), sine_cycle(100, samples=8)])
    yielded = hooke(stress)
    yielded[0] += np.outer(stress[0, :, 0] / 400, [0.004, -0.002, -0.002, 0, 0, 0])

    def correction(*arrays, **options):
        return analyse(arrays[0], "fatemi-socie", *arrays[1:], plasticity="auto", **options).summary()["plasticity"]

    assert [correction(stress), correction(stress, hooke(stress)), correction(stress, hooke(stress, 190000))] == [
        "neuber"
    ] * 3
    assert correction(stress, yielded) == "as solved"
    flagged = ff.read(write_series(tmp_path, {"stress": stress[[0] * 12], "PEEQ": stress[[0] * 12, :, 0]}))
    assert ff.analyze(flagged, CHECK_STEEL).summary()["plasticity"] == "as solved"
    with pytest.warns(ff.FatigueWarning, match="or it is of a softer material"):
        assert correction(stress, hooke(stress, 70000)) == "as solved"
    with pytest.warns(ff.FatigueWarning, match="elastic-plastic, so scaling"):
        correction(stress, yielded, load=ff.ConstantAmplitude(2, -1))
    with pytest.raises(ff.InputError, match="cannot be scaled"):
        correction(stress, yielded, target_life=1e5)
