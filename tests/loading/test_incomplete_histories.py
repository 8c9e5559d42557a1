"""A history that lacks its unloaded state or its peaks. The curve is N = 1e6 (200 / amplitude)^5."""

import json

import numpy as np
import pytest

import fea_fatigue as ff
from fea_fatigue.loading.lost_peaks import lost_share
from tests.running import command

CURVE = {"fatigue_limit": 200.0, "slope": 5.0, "knee_cycles": 1e6}
STEEL = {"youngs_modulus": 2e5, "poisson_ratio": 0.3, "yield_strength": 800.0, "ultimate_strength": 900.0}
STEEL |= {"stress_life": CURVE}
METHOD = "max-principal:mean-stress=none"


def analysed(stress, times=None, load=None):
    model = ff.Model.from_arrays([[[value, 0, 0] for value in stress]], stress_unit="MPa", times=times)
    return ff.analyze(model, STEEL, METHOD, load)


def says(result, words):
    return any(words in text for text in result.warnings)


@pytest.mark.parametrize(
    ("stress", "times", "is_ramp"),
    [
        ([250, 500], [0.5, 1], True),
        ([250, 500], [1, 2], True),
        ([-100, -200, -350, -500], [0.2, 0.4, 0.7, 1], True),
        (500 * np.cbrt([0.25, 0.5, 0.75, 1]), [0.25, 0.5, 0.75, 1], True),
        ([100, 500], [1, 2], False),
        ([400, 500], [1, 2], False),
        ([250, 500], [0, 1], False),
        ([400, 430, 460, 490], [1, 2, 3, 4], False),
        ([250, 500, 250, 0], [0.5, 1, 1.5, 2], False),
        ([5, 250, 500], [0.01, 0.5, 1], False),
        ([-250, 250, 500], [1, 2, 3], False),
    ],
)
def test_a_ramp_is_told_from_a_cycle(stress, times, is_ramp):
    assert says(analysed(stress, times), "--from-zero") == is_ramp


@pytest.mark.parametrize(("from_zero", "steps", "amplitude"), [(True, None, 500), (True, [0], 250), (False, None, 250)])
def test_the_user_says_where_the_load_starts(from_zero, steps, amplitude):
    result = analysed([250, 500], [0.5, 1], ff.StoredSteps(steps, scale=1.6, from_zero=from_zero))
    assert result.life[0] == pytest.approx(1e6 * (200 / (0.8 * amplitude)) ** 5, rel=1e-3)
    assert not says(result, "--from-zero")


def test_inspect_proposes_the_unloaded_state(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ramp.csv").write_text("node,time,sxx (MPa)\n1,0.5,150\n1,1,300\n")
    (tmp_path / "cycle.csv").write_text("node,time,sxx (MPa)\n1,1,0\n1,2,300\n")
    assert "--from-zero" in json.loads(command("inspect", "ramp.csv", "--json").stdout)["next_command"]
    assert "--from-zero" not in json.loads(command("inspect", "cycle.csv", "--json").stdout)["next_command"]
    command("inspect", "ramp.csv", "--material", "s460n", "--write-job", "job.toml")
    runs = [
        ["job.toml"],
        ["ramp.csv", "--material", "s460n", "--from-zero"],
        ["cycle.csv", "--material", "s460n"],
    ]
    lives = [json.loads(command("run", *words, "--json").stdout)["shortest_life"] for words in runs]
    assert lives == pytest.approx([lives[-1]] * 3, rel=1e-4)
    refused = command("run", "ramp.csv", "--material", "s460n", "--from-zero", "--steps", "2", "--ratio", "0")
    assert "goes only with stored steps" in refused.stderr


def test_a_result_that_has_yielded_does_not_unload_to_zero():
    stress = [[[300, 0, 0, 0, 0, 0], [450, 0, 0, 0, 0, 0]]]
    strain = [[[1.44e-3, -4.3e-4, -4.3e-4, 0, 0, 0], [6.16e-3, -2.65e-3, -2.65e-3, 0, 0, 0]]]
    model = ff.Model.from_arrays(stress, strain, stress_unit="MPa", shear_strain="tensor")
    assert says(ff.analyze(model, "s460n", load=ff.StoredSteps(from_zero=True)), "does not lead back to zero")


@pytest.mark.parametrize("samples", [6, 8, 12, 24])
def test_what_a_sine_loses_between_its_samples(samples):
    signal = 100 + np.cos(2 * np.pi * (np.arange(2 * samples) + 0.5) / samples)
    assert lost_share(signal) == pytest.approx(1 / np.cos(np.pi / samples) - 1, rel=1e-6)
    assert says(analysed(300 * (signal - 100)), "sampled so coarsely") == (samples <= 8)


@pytest.mark.parametrize(("stride", "is_coarse"), [(16, True), (4, False)])
def test_a_thinned_record_against_the_whole(stride, is_coarse):
    rng = np.random.default_rng(5)
    waves = np.arange(32_000)[:, None] * 2 * np.pi / rng.uniform(60, 75, 40) + rng.uniform(0, 7, 40)
    record = 25 * np.sin(waves).sum(axis=1)
    whole, thinned = (analysed([1], load=ff.Superposition(each, [0])) for each in (record, record[::stride]))
    assert (thinned.life[0] / whole.life[0] > 1.3) == is_coarse
    assert says(thinned, "sampled so coarsely") == is_coarse


@pytest.mark.parametrize(
    "signal",
    [
        np.tile([0, 1, 0, -1], 30),
        np.tile([1, 1, -1, -1], 30),
        np.tile([0, 1, 2, 2, 1, 0, -1, -2, -2, -1], 30),
        np.array([0, 200, 300, 0, -100, 50, 0]),
        np.random.default_rng(1).uniform(1, 2, 500) * np.tile([1, -1], 250),
        np.random.default_rng(2).normal(size=500),
        np.ones(30),
    ],
)
def test_turning_points_and_straight_ramps_lose_nothing(signal):
    assert lost_share(signal.astype(float)) == 0


@pytest.mark.parametrize("load", [ff.ConstantAmplitude(1, -1, scale=2), ff.Sines([ff.Sine(1, 2, phase_degrees=30)])])
@pytest.mark.parametrize("method", [METHOD, "crossland"])
def test_a_harmonic_response_has_its_imaginary_part(load, method):
    model = ff.Model.from_harmonic([10, 20], [[[1, 0, 0], [90 - 120j, 0, 0]]], stress_unit="MPa")
    result = ff.analyze(model, STEEL, method, load)
    assert result.life[0] == pytest.approx(1e6 * (200 / 300) ** 5, rel=5e-3)
    assert not says(result, "real part")


def test_a_harmonic_response_has_no_mean():
    model = ff.Model.from_harmonic([10], [[[90 - 120j, 0, 0]]], stress_unit="MPa")
    with pytest.raises(ff.InputError, match="has no mean"):
        ff.analyze(model, STEEL, METHOD, ff.Sines([ff.Sine(0, 1, mean=1)]))
    assert says(ff.analyze(model, STEEL, METHOD, ff.ConstantAmplitude(0, 0)), "only the real part")
