"""The methods on half cycles, against plain statements of their papers."""

from itertools import combinations

import numpy as np
import pytest
from scipy import optimize

from fea_fatigue.kernels.jit.decorators import entry_kernel
from fea_fatigue.methods.liu_mahadevan import characteristic_angle
from tests import path_reference, reference
from tests.histories import CHECK_STEEL, hooke, matrices, sine_cycle, tube
from tests.running import analyse
from tests.search_cases import non_proportional, seeded_histories, three_dimensional

S = 0.7
MATERIAL = CHECK_STEEL | {"methods": {"wang-brown": {"S": S}}}


def axial(reversals, mean=0.0):
    return (948 - mean) / 205000 * reversals**-0.092 + 0.26 * reversals**-0.445


def deviators(tensors):
    return (tensors - np.trace(tensors, axis1=-2, axis2=-1)[..., None, None] * np.eye(3) / 3).reshape(-1, 9)


def half_cycle_damage(method, stress, strain):
    pairs = list(combinations(range(len(strain)), 2))
    first, last = max(pairs, key=lambda pair: np.ptp(np.linalg.eigvalsh(strain[pair[1]] - strain[pair[0]])))
    values, axes = np.linalg.eigh(strain[last] - strain[first])
    normals = [(axes[:, 2] + sign * axes[:, 0]) / np.sqrt(2) for sign in (1, -1)]
    normal = max(
        normals, key=lambda n: (round(np.ptp(strain @ n @ n) / np.ptp(values), 4), (stress[0] + stress[-1]) @ n @ n)
    )
    shear, excursion, along = (
        np.ptp(values) / 2,
        np.ptp(strain[first : last + 1] @ normal @ normal),
        stress @ normal @ normal,
    )
    parameter = (
        np.sqrt(excursion**2 + shear**2 / 3) if method == "shang-wang" else (shear + S * excursion) / (1.29 + 0.71 * S)
    )
    return 0.5 / reference.cycles_to_failure(parameter, lambda x: axial(x, along.max() + along.min()))


@pytest.mark.parametrize("repeating", [True, False])
@pytest.mark.parametrize(
    ("method", "counter"), [("shang-wang", "chen-shang-liu"), ("wang-brown", "wang-brown"), ("shang-wang", "dong")]
)
def test_random_paths(method, counter, repeating):
    histories = 0.6 * np.concatenate([seeded_histories(kind, 3, 40) for kind in (non_proportional, three_dimensional)])
    result = analyse(histories, f"{method}:counter={counter}", None, MATERIAL, repeating=repeating)
    for history, damage in zip(histories, result.damage, strict=True):
        strain = matrices(hooke(history))
        rows = np.hstack([deviators(strain), history, hooke(history)])
        halves = path_reference.half_cycles(rows, counter, repeating, slice(9))
        expected = sum(half_cycle_damage(method, matrices(half[:, 9:15]), matrices(half[:, 15:])) for half in halves)
        assert damage == pytest.approx(expected, rel=1e-3)


def test_each_method_has_its_own_counter_by_default():
    for method, counter in (("shang-wang", "chen-shang-liu"), ("wang-brown", "wang-brown")):
        assert analyse(sine_cycle(300), method).summary()["method_options"]["counter"] == counter


@pytest.mark.parametrize("method", ["shang-wang", "wang-brown"])
def test_equal_chords_do_not_leave_the_life_to_rounding(method):
    triangle = np.array([[250, 0, 0, 0, 0, 0], [-250, 0, 0, 140, 0, 0], [-250, 0, 0, -140, 0, 0]])
    change = np.diff(np.log(analyse(np.multiply.outer(np.linspace(0.9, 1.1, 41), triangle), method).life))
    assert ((change < 0) & (change > -0.1)).all()


def test_a_mean_stress_counts_once_in_tension():
    life = reference.cycles_to_failure(200 / 205000, lambda x: axial(x, 150))
    assert analyse(sine_cycle(200, 150), "wang-brown", None, MATERIAL).life[0] == pytest.approx(life, rel=1e-4)


def test_the_characteristic_angle():
    angle_and_beta = entry_kernel(lambda s: characteristic_angle(s, 0.3))
    for s, degrees, beta in ((1.73, 26.54, 0.9535), (2.0, 0, 1)):
        cosine, found = angle_and_beta(s)
        assert (np.degrees(np.arccos(cosine)) / 2, found) == pytest.approx(
            (degrees, beta), abs=5e-3 if degrees else 1e-5
        )
        assert found == pytest.approx(beta, abs=5e-5)


def liu_mahadevan_life(stress, strain, v, envelope, eta, shear_strength):
    """The paper's procedure, on planes at right angles to a tube's surface, with the plane's sense either way."""

    def resolved(tensors, angle):
        normal, along = np.array([np.cos(angle), np.sin(angle), 0]), np.array([-np.sin(angle), np.cos(angle), 0])
        return matrices(tensors) @ normal @ normal, 2 * matrices(tensors) @ normal @ along

    fracture = max(np.radians(np.arange(0, 180, 0.05)), key=lambda angle: np.ptp(resolved(strain, angle)[0]))

    def excess(log_reversals):
        x = np.exp(log_reversals)
        s = (shear_strength * 2.58 / 205000 * x**-0.097 + shear_strength / 1220 * x**-0.445) / axial(x)
        angle, beta, k = 0.0, s / 2, 9 * (s**2 / 4 - 1) / (1 - 2 * v) ** 2
        if s <= 2:
            a, c = (1 + v) ** 2 + 4 - s**2 - 4 * (1 + v) ** 2 / s**2, (1 - v) ** 2 + 4 * (1 + v) ** 2 / s**2 - 4
            angle = np.arccos(min(np.roots([a, 2 * (1 - v**2), c]), key=abs)) / 2
            beta, k = np.hypot(s * np.cos(2 * angle) / 2, np.sin(2 * angle)), 0
        hardening = 1 + envelope * (0.55 + 0.45 * np.cos(np.pi * (np.clip(s, 1, 2) - 1)) if eta is None else eta)
        demands = []
        for plane in (fracture + angle, fracture - angle):
            normal, shear = np.ptp(resolved(strain, plane), axis=1) / 2
            size = np.sqrt(normal**2 + (shear / s) ** 2 + k * (np.ptp(strain[:, :3].sum(axis=1)) / 6) ** 2)
            demands.append(hardening * size / (beta * (1 - resolved(stress, plane)[0].mean() / 380)))
        return max(demands) - axial(x)

    return np.exp(optimize.brentq(excess, 2, 30)) / 2


@pytest.mark.parametrize("shear_strength", [505.0, 760.0])
@pytest.mark.parametrize(
    ("shear", "lag", "mean", "eta"),
    [
        (0.006, 0, 0, None),
        (0.006, 90, 0, None),
        (0.006, 45, 0, 0.4),
        (0.003, 90, 0, 0.0),
        (0.006, 0, 60, None),
        (0.012, 30, 0, 1.0),
    ],
)
def test_liu_mahadevan_on_a_tube(shear, lag, mean, eta, shear_strength):
    stress, strain = tube(0.004, shear, lag, mean, samples=360)
    curve = CHECK_STEEL["shear_strain_life"] | {
        "strength_coefficient": shear_strength,
        "ductility_coefficient": shear_strength / 1220,
    }
    material = CHECK_STEEL | {
        "shear_strain_life": curve,
        "methods": {"liu-mahadevan": {} if eta is None else {"eta": eta}},
    }
    v, envelope = -strain[90, 1] / strain[90, 0], np.pi / 4 * np.sin(np.radians(lag))
    life = liu_mahadevan_life(stress, strain, v, envelope, eta, shear_strength)
    assert analyse(stress, "liu-mahadevan", strain, material).life[0] == pytest.approx(life, rel=0.01)


def hardening_factor(stress, strain):
    """F, as the share by which a path without hardening must grow to have the life that eta = 1 gives."""

    def life(eta, scale):
        material = CHECK_STEEL | {"methods": {"liu-mahadevan": {"eta": eta}}}
        return analyse(scale * stress, "liu-mahadevan", scale * strain, material).life[0]

    hardened = life(1.0, 1.0)
    return optimize.brentq(lambda scale: np.log(life(0.0, scale) / hardened), 0.99, 2.1, xtol=1e-3) - 1


def test_the_envelope_of_a_box_and_of_a_diamond():
    (axial_stress, axial_strain), (shear_stress, shear_strain) = (
        np.array(tube(*load))[:, 18] for load in ((0.003, 0), (0, 0.004))
    )
    for corners, envelope in (([[1, 1], [-1, 1], [-1, -1], [1, -1]], 1), ([[1, 0], [0, 1], [-1, 0], [0, -1]], 0.5)):
        stress, strain = (
            np.array(corners) @ [axial_stress, shear_stress],
            np.array(corners) @ [axial_strain, shear_strain],
        )
        assert hardening_factor(stress, strain) == pytest.approx(envelope, abs=0.003)


def test_hardening_fades_with_a_trace_of_shear_and_is_absent_in_an_elastic_cycle():
    assert 0 < hardening_factor(*tube(0.004, 0.00007, 90)) < 0.04
    elastic = sine_cycle(250, 0, 145, 90)
    assert hardening_factor(elastic, hooke(elastic)) == pytest.approx(0, abs=0.002)
