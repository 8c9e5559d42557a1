"""The fast search against the exhaustive one, and that against a plain reference."""

import os

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from fea_fatigue.kernels.tensor.frame_grid import frame_grid
from tests import reference
from tests.histories import CHECK_STEEL, rotated, uniaxial
from tests.running import analyse
from tests.search_cases import (
    KINDS,
    example_histories,
    non_proportional,
    repeated_blocks,
    seeded_histories,
    three_dimensional,
)

SEARCHED = ("fatemi-socie", "smith-watson-topper", "brown-miller")

# docs/performance.md quotes a run with other seeds, more histories and other steps.
LARGER_CHECK = os.environ.get("FEA_FATIGUE_SEARCH_CHECK")
EACH, SEED, DEGREES = map(int, (LARGER_CHECK or "81,0,5").split(","))


@pytest.mark.slow
@pytest.mark.parametrize("method", ["two-curve", *SEARCHED])
def test_the_fast_search_finds_the_exhaustive_damage(method):
    slow = method == "brown-miller" and not LARGER_CHECK
    each = EACH // 4 if slow else EACH
    sets = [seeded_histories(kind, each, samples, SEED) for kind in KINDS for samples in (12, 40, 120)]
    shares = []
    for histories in [*sets, example_histories(each, SEED)]:
        fast, exhaustive = analyse(histories, method), analyse(histories, method, exhaustive_degrees=DEGREES)
        shares.extend(exhaustive.life / fast.life)
    close = np.mean(np.array(shares) >= 0.98)
    print(f"{method}: {len(shares)} histories, {close:.2%} at 98 % or more, least {min(shares):.3f}")
    assert len(shares) >= (500 if slow else 2000)
    assert close >= 0.995
    assert min(shares) >= 0.95


@pytest.mark.parametrize(
    "method", ["two-curve:curve=stress-life", "normal-stress", "chu", "ince-glinka", "fatemi-socie:accumulation=morrow"]
)
def test_the_other_searched_methods(method):
    histories = np.concatenate([seeded_histories(kind, EACH // 10, 30, SEED) for kind in KINDS])
    fast, exhaustive = analyse(histories, method), analyse(histories, method, exhaustive_degrees=DEGREES)
    # Goodman's line has a pole, but a node that reaches it has failed in both searches.
    shares = np.maximum(exhaustive.life, 0.5) / np.maximum(fast.life, 0.5)
    print(f"{method}: {len(shares)} histories, {np.mean(shares >= 0.98):.2%} at 98 % or more, least {min(shares):.3f}")
    assert min(shares) >= 0.95


@pytest.mark.parametrize("method", ["two-curve", "fatemi-socie", "smith-watson-topper"])
@pytest.mark.parametrize("options", [{"repeating": False}, {"plasticity": "neuber"}])
def test_single_passes_and_corrected_histories(method, options):
    for samples in (10, 30):
        histories = np.concatenate([seeded_histories(kind, 15, samples) for kind in KINDS])
        fast, exhaustive = (analyse(histories, method, exhaustive_degrees=step, **options) for step in (None, 5))
        assert (exhaustive.life >= 0.97 * fast.life).all()


def test_many_cycles_around_the_gate():
    ring_down = uniaxial(300 * (-1.0) ** np.arange(500) * np.linspace(1, 0.5, 500))
    assert analyse(ring_down).damage[0] >= 0.995 * analyse(ring_down, exhaustive_degrees=3).damage[0]


@pytest.mark.parametrize("method", ["two-curve", "fatemi-socie", "smith-watson-topper"])
def test_a_worst_cycle_just_above_the_endurance_cut_off_is_found(method):
    """It does damage only within a few degrees of its plane."""
    for history in seeded_histories(three_dimensional, 30, 4) / 3:
        life = analyse(history, method, exhaustive_degrees=5).life[0]
        material = CHECK_STEEL | {"endurance_cycles": float(np.clip(1.03 * life, 1e4, 1e12))}
        fast, exhaustive = (analyse(history, method, material=material, exhaustive_degrees=step) for step in (None, 5))
        assert fast.damage[0] >= 0.98 * exhaustive.damage[0]


@pytest.mark.slow
@pytest.mark.parametrize("method", ["two-curve", "fatemi-socie"])
def test_long_histories(method):
    histories = np.concatenate([seeded_histories(kind, 20 if kind is repeated_blocks else 2, 1500) for kind in KINDS])
    assert (analyse(histories, method).damage >= 0.98 * analyse(histories, method, exhaustive_degrees=5).damage).all()


@pytest.mark.parametrize("method", SEARCHED)
@pytest.mark.parametrize("kind", [non_proportional, three_dimensional])
def test_no_plane_of_a_plain_search_is_worse(method, kind):
    history = seeded_histories(kind, 1, 8, seed=5)[0]
    normals = reference.spiral_normals(250)
    plain = max(reference.damage_on_normal(method, history, normal, directions=18) for normal in normals)
    for options in ({}, {"exhaustive_degrees": 3}):
        assert 0.99 * plain <= analyse(history, method, **options).damage[0] <= 1.15 * plain


@pytest.mark.parametrize("step", [5.0, 15.0])
def test_the_grid_leaves_no_orientation_far_from_a_frame(step):
    frames, turns = frame_grid(step, True), Rotation.random(300, rng=0).as_matrix()
    normal, direction = frames[:, :3].T, frames[:, 3:].T
    as_is = np.minimum(abs(turns[:, 0] @ normal), abs(turns[:, 1] @ direction))
    conjugate = np.minimum(abs(turns[:, 1] @ normal), abs(turns[:, 0] @ direction))
    assert np.degrees(np.arccos(np.maximum(as_is, conjugate).max(axis=1))).max() < step


@pytest.mark.parametrize("method", SEARCHED)
def test_planes_out_of_the_coordinate_planes_are_searched(method):
    lives = []
    for axis in ([0, 1, 1], [0, -1, 1], [1, 0, 0]):
        along = np.array(axis) / np.linalg.norm(axis)
        turn = Rotation.align_vectors([along], [[1, 0, 0]])[0].as_matrix()
        result = analyse(rotated([[100.0, 0, 0, 0, 0, 0], [-100, 0, 0, 0, 0, 0]], turn), method)
        angle = np.degrees(np.arccos(min(abs(result.critical_plane_normal[0] @ along), 1)))
        assert angle < 1 if method == "smith-watson-topper" else 25 < angle < 46
        lives.append(result.life[0])
    np.testing.assert_allclose(lives, lives[0], rtol=1e-3)


def test_a_compressive_history_that_opens_only_a_few_planes():
    stress = np.array([[-400.0, -400, 3, 0, 0, 0], [-100, -150, -60, 0, 0, 0]])
    turned = rotated(stress, Rotation.random(rng=4).as_matrix())
    expected = reference.plane_damage("smith-watson-topper", stress, np.array([0, 0, 1.0]), None)
    assert analyse(turned, "smith-watson-topper").damage[0] == pytest.approx(expected, rel=0.02)
