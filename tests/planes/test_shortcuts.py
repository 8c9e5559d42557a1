"""What makes the search quick: the approximation of a life curve, and the handling of one signal."""

import numpy as np
import pytest

import fea_fatigue as ff
from fea_fatigue.kernels.counting.approximate_damage import UNIT, Product, approximate_damage
from fea_fatigue.kernels.jit.decorators import uncached_kernel
from fea_fatigue.kernels.jit.simd import WIDTH, empty_rows, load, store
from fea_fatigue.materials.curves import TwoPowerCurve
from tests.running import analyse
from tests.search_cases import non_proportional, proportional, seeded_histories

SEARCHED = ("fatemi-socie", "smith-watson-topper", "brown-miller")


@uncached_kernel
def approximation_lanes(approximation, rows):
    store(rows, 2, approximate_damage(approximation, load(rows, 0), load(rows, 1)))


@pytest.mark.parametrize(
    "constants", [(0.006, -0.09, 0.4, -0.55), (0.012, -0.14, 0.05, -0.8), (5.0, -0.18, 250.0, -0.62)], ids=str
)
def test_a_approximation_follows_the_curve(constants):
    elastic, b, plastic, c = constants
    approximation, rows = Product(TwoPowerCurve(*constants), 1.0, 0.002).approximation(0.0), empty_rows(3)
    for reversals in np.geomspace(100, 1e18, 20 * WIDTH).reshape(-1, WIDTH):
        rows[1] = np.linspace(-200, 500, WIDTH)
        rows[0] = (elastic * reversals**b + plastic * reversals**c) / (1 + 0.002 * rows[1])
        approximation_lanes(approximation, rows)
        np.testing.assert_allclose(UNIT * rows[2], 2 / reversals, rtol=5e-3)


@pytest.mark.parametrize("method", SEARCHED[:2])
def test_stresses_beyond_the_approximation_on_either_side(method):
    histories = seeded_histories(non_proportional, 30, 20)
    histories *= np.geomspace(0.01, 30, 30)[:, None, None]
    histories -= histories.mean(axis=1, keepdims=True)
    fast, exhaustive = (analyse(histories, method, exhaustive_degrees=step) for step in (None, 5))
    assert fast.life.min() < 0.1 < 1e19 < fast.life.max()
    assert (fast.damage >= 0.98 * exhaustive.damage).all()


@pytest.mark.parametrize("repeating", [True, False])
@pytest.mark.parametrize("method", SEARCHED)
def test_one_signal_has_the_damage_of_a_fine_exhaustive_search(method, repeating):
    """Bare, under a mean of its own shape with a pressure, and under a mean of another shape."""
    rng, varying = np.random.default_rng(0), 0.5 * seeded_histories(proportional, 8, 12)
    parallel = varying[:, :1] + rng.uniform(-100, 100, (8, 1, 1)) * [1, 1, 1, 0, 0, 0]
    histories = np.concatenate([varying, varying + parallel, varying + rng.normal(0, 60, (8, 1, 6))])
    fast, exhaustive = (analyse(histories, method, repeating=repeating, exhaustive_degrees=step) for step in (None, 2))
    np.testing.assert_allclose(fast.damage, exhaustive.damage, rtol=0.02)


@pytest.mark.parametrize("repeating", [True, False])
@pytest.mark.parametrize("plasticity", ["none", "neuber"])
def test_one_channel_is_cut_to_its_turning_points_without_loss(plasticity, repeating):
    """Beside a channel that stands still, and with dwells on the slopes and at the peaks."""
    rng = np.random.default_rng(1)
    channels = np.column_stack([np.round(4 * np.sin(np.cumsum(rng.random(90)))), np.ones(90)])
    cases = rng.normal(0, 30, (12, 2, 6))
    options = {"plasticity": plasticity, "repeating": repeating}
    superposed, stored = (
        analyse(cases, load=ff.Superposition(channels), **options),
        analyse(channels @ cases, **options),
    )
    np.testing.assert_allclose(superposed.damage, stored.damage, rtol=0.01)
