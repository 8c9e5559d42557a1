"""Screening never loses a node that falls short of the stated life."""

import numpy as np
import pytest

import fea_fatigue as ff
from tests.histories import CHECK_STEEL, random_stress, uniaxial
from tests.running import analyse
from tests.search_cases import KINDS, seeded_histories

LIFE = 1e6
HISTORIES = np.concatenate([seeded_histories(kind, 12, 30, 3) for kind in KINDS])
HISTORIES *= np.random.default_rng(0).uniform(0.05, 0.8, (len(HISTORIES), 1, 1))


def assert_nothing_is_lost(screened, full):
    marked = screened.screened == 1
    assert 0.1 < marked.mean() < 0.95
    assert (screened.life[marked] >= LIFE).all()
    assert (screened.life[marked] <= full.life[marked]).all()
    assert not screened.critical_plane_normal[marked].any()
    np.testing.assert_array_equal(screened.life[~marked], full.life[~marked])


@pytest.mark.parametrize("method", ["two-curve", "fatemi-socie", "smith-watson-topper", "brown-miller"])
@pytest.mark.parametrize(
    "options",
    [
        {"exhaustive_degrees": 5},
        {"repeating": False},
        {"plasticity": "neuber", "residual_stress": [200, 100, 0, 0, 0, 0]},
        {"survival_probability": 0.99, "life_unit": "km", "life_per_repeat": 0.01},
    ],
    ids=lambda options: next(iter(options)),
)
def test_the_bound_is_never_above_the_life(method, options):
    options = {"material": CHECK_STEEL | {"log10_life_deviation": 0.2}, **options}
    assert_nothing_is_lost(
        analyse(HISTORIES, method, screen_life=LIFE, **options), analyse(HISTORIES, method, **options)
    )


def test_the_default_on_stress_life_curves():
    screened, full = (analyse(HISTORIES, "two-curve:curve=stress-life", screen_life=life) for life in (LIFE, None))
    assert_nothing_is_lost(screened, full)


def test_a_duty_cycle():
    events = [ff.Event("often", ff.StoredSteps(range(10)), 500), ff.Event("rare", ff.StoredSteps(range(10, 30)), 2)]
    screened, full = (analyse(HISTORIES, load=ff.DutyCycle(events), screen_life=life) for life in (LIFE, None))
    assert_nothing_is_lost(screened, full)


def test_the_bound_of_one_reversed_cycle_counts_each_peak_as_a_cycle():
    cycle, material = uniaxial([200.0, -200.0]), CHECK_STEEL | {"methods": {"fatemi-socie": {"k": 0}}}
    bound, full = (analyse(cycle, material=material, screen_life=life).life[0] for life in (1, None))
    assert full / 10 < bound < full / 2


def test_a_broken_or_invalid_node_is_not_screened():
    stress = random_stress(2, 4) * 1e-3
    stress[0, :, 0] += 700
    stress[1, 1, 1] = np.nan
    result = analyse(stress, screen_life=LIFE)
    assert result.status.tolist() == [ff.Status.FAILS_ON_FIRST_LOADING, ff.Status.INVALID_INPUT]
    assert not np.any(result.screened == 1)


def test_a_method_without_a_bound_says_so():
    result = analyse(HISTORIES, "fatemi-socie:accumulation=morrow", screen_life=LIFE)
    assert not result.screened.any()
    assert any("no bound" in text for text in result.assumptions)
