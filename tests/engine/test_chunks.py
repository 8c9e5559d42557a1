"""The result is the same however the work is shared out."""

import subprocess
import sys

import numpy as np
import pytest

import fea_fatigue as ff
from fea_fatigue.engine import pools, step_store
from tests.histories import CHECK_STEEL, hooke, random_stress
from tests.running import analyse, assert_identical, write_series

STRESS = random_stress(67, 14)


@pytest.mark.parametrize("method", ["fatemi-socie", "smith-watson-topper"])
def test_threads_chunk_size_and_neighbours_do_not_matter(method, monkeypatch):
    stress = STRESS * (np.random.default_rng(0).random((67, 1, 6)) < 0.6)
    expected = analyse(stress, method, threads=1)
    np.testing.assert_array_equal(analyse(stress[::-1], method).damage[::-1], expected.damage)
    monkeypatch.setattr(pools, "_SAMPLES_A_CHUNK", 1)
    assert_identical(analyse(stress, method, threads=3), expected)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_a_model_beyond_the_memory_budget_goes_through_a_scratch_file(dtype, monkeypatch):
    model = ff.Model.from_arrays(STRESS.astype(dtype), hooke(STRESS).astype(dtype))
    expected, opened = ff.analyze(model, CHECK_STEEL), []
    temporary_file = step_store.tempfile.TemporaryFile
    monkeypatch.setattr(
        step_store.tempfile, "TemporaryFile", lambda **named: opened.append(1) or temporary_file(**named)
    )
    assert_identical(ff.analyze(model, CHECK_STEEL, memory_budget=1e-6), expected)
    assert opened


def test_arrays_that_are_taken_without_a_copy_give_what_a_file_gives(tmp_path):
    stress, options = STRESS[:12], {"load": ff.StoredSteps([5, 2, 3, 9]), "nodes": [2, 3, 11]}
    model = ff.read(write_series(tmp_path, {"stress": stress}), stress_unit="MPa")
    expected = ff.analyze(model, CHECK_STEEL, plasticity="none", **options).damage
    assert np.isfinite(expected).sum() == 3
    for layout in (stress, np.asfortranarray(stress)):
        np.testing.assert_array_equal(analyse(layout, **options).damage, expected)


def test_progress_reaches_the_end_of_each_stage():
    last = {}
    analyse(STRESS, strain=hooke(STRESS), progress=lambda stage, done, total: last.update({stage: (done, total)}))
    assert list(last.values()) == [(14, 14), (1, 1), (67, 67)]


def test_a_later_run_compiles_nothing_and_loads_only_its_own_method_and_the_default():
    analyse(STRESS, "brown-miller", plasticity="auto")
    script = """
import gc, numba, numba.core.event as events, fea_fatigue as ff
from tests.histories import CHECK_STEEL, random_stress
with events.install_recorder("numba:compile") as recorder:
    ff.analyze(ff.Model.from_arrays(random_stress(3, 5), stress_unit="MPa"), CHECK_STEEL, "brown-miller")
print([event.data["dispatcher"].__name__ for _, event in recorder.buffer])
kernels = [each for each in gc.get_objects() if type(each) is numba.core.registry.CPUDispatcher and each.signatures]
print(sorted(each.__module__.removeprefix("fea_fatigue.") for each in kernels))
"""
    root = str(__file__).rsplit("tests", 1)[0]
    printed = subprocess.run([sys.executable, "-c", script], cwd=root, capture_output=True, text=True).stdout
    shared = ["counting.damage", "plasticity.local_history", "procedures.local_paths", "procedures.searched_planes"]
    assert printed.splitlines() == [
        "[]",
        str([*(f"kernels.{name}" for name in shared), "methods.brown_miller", "methods.two_curve"]),
    ]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"method": "fatemi_soci"}, "Did you mean 'fatemi-socie'"),
        ({"plasticity": "non"}, "Did you mean 'none'"),
        ({"exhaustive_degrees": 0}, "from 1 to 45"),
        ({"repeating": "false"}, "neither true nor false"),
        ({"survival_probability": 99}, "a fraction"),
        ({"life_unit": "km"}, "life_per_repeat"),
        ({"target_life": 0}, "above zero"),
        ({"preload": [1]}, "not a mapping"),
        ({"residual_stress": -200}, "six values"),
        ({"groups": ["alle"]}, "Did you mean 'all'"),
        ({"material": None}, "no material for nodes of the groups all"),
        ({"threads": 0}, "number of threads"),
        ({"load": np.ones((5, 14))}, "ff.Superposition"),
    ],
)
def test_bad_arguments(options, words):
    with pytest.raises(ff.InputError, match=words):
        analyse(STRESS, **options)
