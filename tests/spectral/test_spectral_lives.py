"""Lives against closed forms, quadrature, published cases, FLife and counted histories."""

import json

import FLife
import numpy as np
import pytest
from scipy import special

import fea_fatigue as ff
from fea_fatigue.methods import SPECTRAL
from tests.histories import CHECK_STEEL, matrices
from tests.running import own_warnings
from tests.spectral.spectral_reference import (
    BROAD,
    GRID,
    KNEE,
    LIMIT,
    NARROW,
    SHEAR_LIMIT,
    SLOPE,
    TENSION,
    THREE_CHANNELS,
    TORSION,
    band,
    cases,
    damage_by_quadrature,
    gaussian_channels,
    moments,
    rate,
)

DISTRIBUTIONS = ("dirlik", "miles", "tovo-benasciutti")
BASQUIN = {"C": KNEE * LIMIT**SLOPE, "k": SLOPE}
PAPERS_ORDER = [0, 1, 2, 3, 5, 4]


def with_curve(**changes):
    return CHECK_STEEL | {"stress_life": CHECK_STEEL["stress_life"] | changes}


@pytest.mark.parametrize("method", [None, *SPECTRAL])
def test_two_bands_in_tension(method):
    result = rate(cases(TENSION), ff.RandomLoad(GRID, BROAD, duration=3600), method)
    m0, _, m2, m4 = moments(BROAD)
    assert result.life[0] == pytest.approx(5.5323e7, rel=1e-5)
    assert result.damage[0] == pytest.approx(3600 / 5.5323e7, rel=1e-5)
    found = result.rms_stress[0], result.peak_rate[0], result.irregularity[0]
    assert found == pytest.approx((np.sqrt(m0), np.sqrt(m4 / m2), m2 / np.sqrt(m0 * m4)))
    assert result.summary()["units"]["life"] == "seconds"
    assert not own_warnings(result)


@pytest.mark.parametrize(
    ("method", "material", "limits"),
    [
        ("spectral-shear-normal", "18g2a", (204, 142, 1120000)),
        ("spectral-shear-normal:plane=max-variance", "ck45", (390, 275, 200000)),
        ("spectral-octahedral", "ck45", (390, 275, 200000)),
        ("spectral-octahedral", CHECK_STEEL | {"methods": {"spectral-octahedral": {"r": 0.4}}}, (204, 142, 1120000)),
        ("spectral-normal", "18g2a", (204, 204, 1120000)),
        ("spectral-von-mises", "18g2a", (204, 204 / np.sqrt(3), 1120000)),
    ],
)
def test_a_sine_at_either_fatigue_limit_lasts_to_the_knee(method, material, limits):
    tension, torsion, knee = limits
    result = rate([[tension * TENSION], [torsion * TORSION]], ff.SineDwell(20, [1]), method, material)
    np.testing.assert_allclose(result.life, knee / 20, rtol=1e-5)
    np.testing.assert_allclose(result.biaxiality, [0, -1], atol=1e-9)


def test_sines_out_of_phase():
    """Eq. 3.1. In phase the largest normal stress is the principal one; at 90 degrees it is the tension alone."""
    model = cases(TENSION, TORSION)
    for phase, normal, roundness in ((0, 100 + np.hypot(100, 100), 0), (90, 200, np.sqrt(3) / 2)):
        load = ff.SineDwell(10, [200, 100], phases_degrees=[0, phase])
        for method, amplitude in (("spectral-normal", normal), ("spectral-von-mises", np.sqrt(200**2 + 3 * 100**2))):
            result = rate(model, load, method)
            assert result.life[0] == pytest.approx(KNEE * (LIMIT / amplitude) ** SLOPE / 10, rel=1e-5)
            assert result.non_proportionality[0] == pytest.approx(roundness, abs=1e-6)


def test_a_sine_follows_the_knee_and_the_cut_off():
    material = with_curve(slope_below_knee=15.0) | {"endurance_cycles": 1e8}
    cut_off = LIMIT * (KNEE / 1e8) ** (1 / 15)
    turned = np.array([0.5, 0.5, 0, 0.5, 0, 0]) + np.array([0.1, -0.1, 0, np.sqrt(0.24) - 0.5, 0, 0])
    result = rate(
        np.multiply.outer([1.001, 0.999], [cut_off * turned]), ff.SineDwell(1, 1), "spectral-normal", material
    )
    assert result.life[0] == pytest.approx(1e8 / 1.001**15, rel=1e-5)
    assert result.status.tolist() == [ff.Status.COMPUTED, ff.Status.NO_DAMAGE]


@pytest.mark.parametrize("distribution", DISTRIBUTIONS)
@pytest.mark.parametrize("scale", [0.6, 1.5, 4.0])
def test_two_slopes_a_cut_off_and_serensen_kogayev_against_quadrature(distribution, scale):
    load, density, method = ff.RandomLoad(GRID, BROAD, scale=scale), scale**2 * BROAD, "spectral-normal"
    method, material = f"{method}:distribution={distribution}", with_curve(slope_below_knee=14.8)
    damage = rate(cases(TENSION), load, method, material).damage[0]
    assert damage == pytest.approx(damage_by_quadrature(distribution, density, 14.8), rel=1e-5)

    damage = rate(cases(TENSION), load, method, material | {"endurance_cycles": 1e8}).damage[0]
    cut_off = LIMIT * (KNEE / 1e8) ** (1 / 14.8)
    assert damage == pytest.approx(damage_by_quadrature(distribution, density, 14.8, cut_off), rel=1e-5, abs=0)

    material = CHECK_STEEL | {"methods": {"spectral-normal": {"a_sk": 0.6, "peak_factor": 3.73}}}
    damage = rate(cases(TENSION), load, f"{method},accumulation=serensen-kogayev", material).damage[0]
    start, variance = 0.6 * LIMIT, moments(density)[0]
    x, largest = start**2 / (2 * variance), 3.73 * np.sqrt(variance)
    b = (np.sqrt(2 * variance) * special.gamma(1.5) * special.gammaincc(1.5, x) * np.exp(x) - start) / (largest - start)
    expected = damage_by_quadrature(distribution, density, start=start) / (b if 0 < b < 1 else 1)
    assert damage == pytest.approx(expected, rel=1e-5, abs=0)


@pytest.mark.parametrize("distribution", DISTRIBUTIONS)
@pytest.mark.parametrize("method", SPECTRAL)
def test_a_single_line_is_a_narrow_band_and_an_unloaded_node_has_no_damage(method, distribution):
    expected = KNEE * (LIMIT / np.sqrt(2 * 2500)) ** SLOPE / special.gamma(1 + SLOPE / 2) / 20
    for load in (ff.RandomLoad(GRID, band(20, 20, 10000)), ff.RandomLoad([20], [2500])):
        result = rate([[TENSION], [0 * TENSION]], load, f"{method}:distribution={distribution}")
        assert result.life.tolist() == [pytest.approx(expected, rel=1e-5), 1e20]
        assert result.status.tolist() == [ff.Status.COMPUTED, ff.Status.NO_DAMAGE]
        assert result.irregularity.tolist() == [pytest.approx(1), 0]
        assert len(own_warnings(result)) == 1


def test_a_wide_interval_is_integrated_as_the_straight_line_that_it_is():
    result = rate(cases(TENSION), ff.RandomLoad([10, 1000], [2, 2]))
    m0, m2, m4 = (2 * (1000**power - 10**power) / power for power in (1, 3, 5))
    assert result.irregularity[0] == pytest.approx(m2 / np.sqrt(m0 * m4), rel=1e-3)


def test_the_code_aster_case(reference_data):
    """It gives three moments, so the load is two lines that have them."""
    examples = json.loads((reference_data / "experiments" / "worked_examples.json").read_text("utf-8"))
    case = next(group["szlz106a"] for group in (examples, *examples.values()) if "szlz106a" in group)
    m0, m2, m4 = (case[f"m{order}"] / (2 * np.pi) ** order for order in (0, 2, 4))
    squares = m2 / m0 + np.sqrt(m4 / m0 - (m2 / m0) ** 2) * np.array([-1, 1])
    grid = (np.sqrt(squares)[:, None] + [-0.01, 0, 0.01]).ravel()
    load = ff.RandomLoad(grid, m0 / 2 / 0.01 * np.array([0, 1, 0, 0, 1, 0]))
    for curve in case["cases"]:
        limit = (1e4 * curve["A"]) ** (-1 / curve["beta"])
        material = with_curve(fatigue_limit=limit, slope=curve["beta"], slope_below_knee=curve["beta"], knee_cycles=1e4)
        result = rate(cases(TENSION), load, "spectral-normal:distribution=miles", material)
        assert result.damage[0] == pytest.approx(curve["level_crossing_damage"], rel=2e-5)
        assert result.damage[0] == pytest.approx(curve["peak_count_damage"], rel=1e-3)


@pytest.mark.parametrize("density", [NARROW, BROAD, band(5, 150, 20), band(3, 6, 900) + band(150, 170, 2)])
def test_the_distributions_against_flife(density):
    data = FLife.SpectralData(input={"PSD": density, "f": GRID})
    for distribution, peer in zip(DISTRIBUTIONS, (FLife.Dirlik, FLife.Narrowband, FLife.TovoBenasciutti), strict=True):
        life = rate(cases(TENSION), ff.RandomLoad(GRID, density), f"spectral-normal:distribution={distribution}").life
        assert life[0] == pytest.approx(peer(data).get_life(**BASQUIN), rel=1e-4)


@pytest.mark.parametrize("seed", range(3))
def test_the_criteria_against_flife(seed):
    """Its planes are those of largest variance. It takes either sign and conjugate plane, and we the worst."""
    unit_cases = np.random.default_rng(seed).normal(size=(3, 6))

    def its_life(tensors, criterion, **constants):
        spectra = tensors[:, PAPERS_ORDER].T @ THREE_CHANNELS @ tensors[:, PAPERS_ORDER]
        equivalent = FLife.EquivalentStress(input={"PSD": spectra, "f": GRID})
        getattr(equivalent, criterion)(**constants)
        return FLife.Dirlik(equivalent).get_life(**BASQUIN)

    def our_life(tensors, method, material=CHECK_STEEL):
        return rate([tensors], ff.RandomLoad(GRID, THREE_CHANNELS), method, material).life[0]

    assert our_life(unit_cases, "spectral-von-mises") == pytest.approx(its_life(unit_cases, "EVMS"), rel=1e-4)
    ours = our_life(unit_cases, "spectral-normal:plane=max-variance")
    assert ours == pytest.approx(its_life(unit_cases, "max_normal"), rel=0.01)

    method, limits = "spectral-shear-normal:plane=max-variance", {"s_af": LIMIT, "tau_af": SHEAR_LIMIT}
    assert our_life(unit_cases, method) <= 1.01 * its_life(unit_cases, "max_normal_and_shear", **limits)
    tresca = CHECK_STEEL | {"shear_stress_life": CHECK_STEEL["shear_stress_life"] | {"fatigue_limit": LIMIT / 2}}
    assert our_life(unit_cases, method, tresca) == pytest.approx(its_life(unit_cases, "max_shear"), rel=0.01)

    # With one tensor, its own octahedral criterion finds the correlation of 1 that ours takes.
    bending = np.outer([1, 0.5, 2], [1, 0.2 * seed, 0, 0.5, 0, 0])
    assert our_life(bending, "spectral-octahedral") == pytest.approx(its_life(bending, "Nieslony", **limits), rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("correlation", [0, 0.5, 1])
@pytest.mark.parametrize("density", [NARROW, BROAD, band(5, 100, 15)], ids=["narrow", "two bands", "broad"])
def test_counted_gaussian_histories_give_dirliks_life(density, correlation):
    """With -s this prints the figures of docs/vibration.md."""
    spectra, seconds = density[:, None, None] * [[1, correlation], [correlation, 1]], 1000
    model = cases(TENSION, 0.7 * TORSION)
    channels = gaussian_channels(GRID, spectra, seconds, 2048)
    spectral = rate(model, ff.RandomLoad(GRID, spectra), "spectral-normal")
    normal = spectral.critical_plane_normal[0]
    cycles = ff.rainflow(channels @ (normal @ matrices([TENSION, 0.7 * TORSION]) @ normal))
    on_our_plane = seconds * KNEE / np.sum(cycles.count * (cycles.range / 2 / LIMIT) ** SLOPE)
    on_any_plane = seconds * rate(model, ff.Superposition(channels), "normal-stress").life[0]
    print(f"counted over Dirlik's: {on_our_plane / spectral.life[0]:.3f}, {on_any_plane / spectral.life[0]:.3f}")
    assert (on_our_plane, on_any_plane) == pytest.approx((spectral.life[0],) * 2, rel=0.25)
