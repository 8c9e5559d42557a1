import numpy as np
import pytest
import pyvista as pv

import fea_fatigue as ff
from tests import reference
from tests.histories import CHECK_STEEL, random_stress
from tests.running import analyse

SWT = "smith-watson-topper"
AXES = ff.Model.from_arrays([np.eye(6)[:2]], stress_unit="MPa")


def between(step, low, high):
    return ff.Superposition([low, high], [step])


def swt_damage(low, high):
    return 1 / reference.cycle_life(SWT, (high - low) / 2 / 205000, [high], None)


@pytest.mark.parametrize("repeating", [True, False])
@pytest.mark.parametrize(("plasticity", "proportional"), [("none", False), ("neuber", True), ("neuber", False)])
@pytest.mark.parametrize("method", ["two-curve", "fatemi-socie", SWT])
def test_a_duty_cycle_gives_the_life_of_its_events_written_end_to_end(method, plasticity, proportional, repeating):
    rng, cases = np.random.default_rng(4), random_stress(40, 3) * [1, 1, 0, 1, 0, 0]
    cases = cases[:, :1] * [[1], [0.5], [-0.8]] if proportional else cases
    shapes = [(0.55, 0.0, 60), (0.3, 0.6, 300), (0.8, -0.3, 1), (0.45, 0.2, 25)]
    blocks = [
        (spread * rng.normal(size=(14, 3)) + mean * rng.normal(size=3), repeats) for spread, mean, repeats in shapes
    ]
    duty = ff.DutyCycle(ff.Event(f"e{i}", ff.Superposition(block), n) for i, (block, n) in enumerate(blocks))
    options = {"plasticity": plasticity, "repeating": repeating}
    result = ff.analyze(ff.Model.from_arrays(cases, stress_unit="MPa"), CHECK_STEEL, method, duty, **options)
    written_out = analyse(np.vstack([np.tile(block, (n, 1)) for block, n in blocks]) @ cases, method, **options)
    difference = np.abs(result.life / written_out.life - 1)
    print(method, plasticity, proportional, repeating, np.round(100 * np.quantile(difference, [0.5, 0.75, 1]), 1))
    # A loop that goes on drifting is written out only so far: see docs/loads.md.
    drifts = plasticity == "neuber" and not proportional
    assert np.quantile(difference, 0.75 if drifts else 1) < 0.02
    assert difference.max() < 0.2
    np.testing.assert_allclose(sum(result.damage_shares.values()), 1)


@pytest.mark.parametrize("repeats", [3, 20, 200])
@pytest.mark.parametrize("method", ["two-curve", "chu"])
def test_torsion_after_tension_while_the_loops_still_drift(method, repeats):
    model = ff.Model.from_arrays([np.eye(6)[[0, 3]]], stress_unit="MPa")
    blocks = {"tension": [[700, 0], [-700, 0]], "torsion": [[0, 400], [0, -400]]}
    duty = ff.DutyCycle(ff.Event(name, ff.Superposition(block), repeats) for name, block in blocks.items())
    written_out = ff.Superposition(np.vstack([np.tile(block, (repeats, 1)) for block in blocks.values()]))
    lives = [ff.analyze(model, "s460n", method, load).life[0] for load in (duty, written_out)]
    assert lives[0] == pytest.approx(lives[1], rel=0.15 if method == "chu" else 0.02)


def test_the_first_and_the_last_repeat_each_meet_an_overload():
    model, angle = ff.Model.from_arrays([np.eye(6)[[0, 3]]], stress_unit="MPa"), np.arange(18) * np.pi / 9
    ellipse, spike = np.column_stack([300 * np.sin(angle), 170 * np.cos(angle)]), [[0, 0], [800, 0], [0, 0]]
    duty = ff.DutyCycle([ff.Event("run", ff.Superposition(ellipse), 200), ff.Event("spike", ff.Superposition(spike))])
    written_out = ff.Superposition(np.vstack([np.tile(ellipse, (200, 1)), spike]))
    lives = [ff.analyze(model, "s460n", load=load, plasticity="none").life[0] for load in (duty, written_out)]
    assert lives[0] == pytest.approx(lives[1], rel=0.005)


def test_event_names_stay_apart_in_a_file(tmp_path):
    duty = ff.DutyCycle([ff.Event("a/b", between(0, -300, 300), 9), ff.Event("a_b", between(0, -200, 200))])
    result = ff.analyze(AXES, CHECK_STEEL, SWT, duty, "none")
    result.write(tmp_path / "life.vtkhdf")
    written = pv.read(tmp_path / "life.vtkhdf").point_data
    shares = sorted(written[name][0] for name in written if name.startswith("damage_share"))
    assert shares == sorted(share[0] for share in result.damage_shares.values())


def test_the_large_cycle_between_events_is_counted_and_each_share_reported():
    duty = ff.DutyCycle([ff.Event("loaded", between(0, 150, 350), 100), ff.Event("empty", between(0, -300, -100), 7)])
    result = ff.analyze(AXES, CHECK_STEEL, SWT, duty, "none")
    small, large = swt_damage(150, 350), swt_damage(-300, 350)
    assert result.damage[0] == pytest.approx(99 * small + large, rel=1e-4)
    shares = {name: share[0] for name, share in result.damage_shares.items()}
    assert shares == pytest.approx(
        {"loaded": 100 * small * result.life[0], "empty": 0, "between events": (large - small) * result.life[0]},
        rel=1e-3,
    )


def test_events_are_summed_plane_by_plane_and_not_worst_plus_worst():
    duty = ff.DutyCycle([ff.Event("x", between(0, -300, 300), 1e6), ff.Event("y", between(1, -300, 300), 0.9e6)])
    result = ff.analyze(AXES, CHECK_STEEL, SWT, duty, "none")
    assert result.damage[0] == pytest.approx(1e6 * swt_damage(-300, 300), rel=1e-3)
    np.testing.assert_allclose(result.critical_plane_normal[0], [1, 0, 0], atol=0.02)


def test_a_small_event_with_very_many_repeats_is_found_on_its_own_plane():
    rng, model = np.random.default_rng(1), ff.Model.from_arrays(random_stress(60, 4, seed=2), stress_unit="MPa")
    events = [
        ff.Event("large", ff.Superposition(rng.normal(size=(30, 2)), [0, 1]), 3),
        ff.Event("small", ff.Superposition(0.25 * rng.normal(size=(12, 2)) + 0.5, [2, 3]), 3e4),
    ]
    fast, exhaustive = (
        ff.analyze(model, CHECK_STEEL, load=ff.DutyCycle(events), plasticity="none", exhaustive_degrees=step)
        for step in (None, 5)
    )
    assert 0.1 < np.mean(fast.damage_shares["small"] > 0.5) < 0.9
    assert (fast.damage >= 0.98 * exhaustive.damage).all()


def test_life_in_the_users_unit():
    result = ff.analyze(AXES, CHECK_STEEL, SWT, between(0, -300, 300), "none", life_unit="km", life_per_repeat=2.5)
    assert (result.life[0], result.damage[0]) == pytest.approx((2.5 * 7.507e5, 1 / 7.507e5), rel=1e-3)
    assert result.summary()["units"]["life"] == "km"
