import numpy as np
import pytest

import fea_fatigue as ff
from tests.histories import CHECK_STEEL, random_stress, uniaxial
from tests.running import analyse
from tests.search_cases import KINDS, seeded_histories

SWT = "smith-watson-topper"


@pytest.mark.parametrize("plasticity", ["none", "neuber"])
@pytest.mark.parametrize("target", [3e3, 1e7])
@pytest.mark.parametrize("method", ["two-curve", "fatemi-socie"])
def test_scaling_the_load_by_the_safety_factor_gives_the_target_life(method, plasticity, target):
    histories = np.concatenate([seeded_histories(kind, 4, 20) for kind in KINDS])
    factor = analyse(histories, method, plasticity=plasticity, target_life=target).safety_factor
    # Ever more compression can close every shear plane, so that no load uses the node up.
    histories, factor = histories[factor < 20], factor[factor < 20]
    scaled = analyse(histories * factor[:, None, None], method, plasticity=plasticity)
    beyond = analyse(histories * 1.002 * factor[:, None, None], method, plasticity=plasticity)
    # A high mean can break a node before its cycles use it up.
    worn = beyond.status == ff.Status.COMPUTED
    print(f"largest difference {np.abs(scaled.life[worn] / target - 1).max():.2%}")
    assert worn.sum() > 20
    np.testing.assert_allclose(scaled.life[worn], target, rtol=0.01)
    assert (scaled.life[~worn] > target).all()


def test_the_factor_of_a_known_life_is_one():
    result = analyse([uniaxial([300, -300]), uniaxial([150, -150])], SWT, target_life=7.507e5)
    np.testing.assert_allclose(result.safety_factor, [1, 2], rtol=1e-3)
    assert result.summary()["least_safety_factor"] == {"node_id": 1, "safety_factor": result.safety_factor[0]}


def test_the_preload_stays_and_the_life_unit_and_scatter_count():
    model, material = (
        ff.Model.from_arrays(random_stress(1, 2), stress_unit="MPa"),
        CHECK_STEEL | {"log10_life_deviation": 0.2},
    )
    options = {"preload": {1: 1.0}, "life_unit": "h", "life_per_repeat": 0.01, "survival_probability": 0.9}
    factor = ff.analyze(model, material, load=ff.ConstantAmplitude(0, -1), target_life=5000, **options).safety_factor[0]
    scaled = ff.analyze(model, material, load=ff.ConstantAmplitude(0, -1, scale=factor), **options)
    assert scaled.life[0] == pytest.approx(5000, rel=0.01)


def test_unloaded_invalid_and_broken_nodes():
    cases = np.zeros((3, 2, 6))
    cases[1, 0, 0], cases[2, :, 0] = np.nan, [10, 700]
    model = ff.Model.from_arrays(cases, stress_unit="MPa")
    result = ff.analyze(
        model, CHECK_STEEL, load=ff.ConstantAmplitude(0, -1), plasticity="none", preload={1: 1}, target_life=1e6
    )
    np.testing.assert_allclose(result.safety_factor, [1000, np.nan, 0])
