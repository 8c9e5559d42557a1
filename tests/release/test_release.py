"""What each release offered is still there, and what it stored still opens whole.

These tests and the releases' folders stay as they are. If one fails, a user's program or file would too.
"""

import csv
import errno
import json
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import entry_points
from pathlib import Path
from unittest import mock

import numpy as np
import pytest

import fea_fatigue as ff
from fea_fatigue.cli import main
from tests.release import observing

HERE = Path(__file__).resolve().parent
VERSIONS = sorted(path.parent.name for path in HERE.glob("*/files"))
TOLERANCE = 0.01  # Processors round differently, and the plane search is in single precision.


def frozen(version, topic):
    return json.loads((HERE / version / f"{topic}.json").read_text("utf-8"))


def for_each(topic):
    cases = [
        pytest.param(version, key, expected, id=f"{version} {key}")
        for version in VERSIONS
        for key, expected in frozen(version, topic).items()
    ]
    return pytest.mark.parametrize(("version", "key", "expected"), cases)


@pytest.fixture(params=VERSIONS)
def version(request):
    return request.param


@pytest.fixture(autouse=True)
def _in_a_copy_of_the_files(version, tmp_path, monkeypatch):
    shutil.copytree(HERE / version / "files", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def lost(earlier, now):
    return [each for each in earlier if each not in now]


def assert_takes_the_same_calls(name, earlier, now):
    assert lost(earlier["offers"], now["offers"]) == [], name
    assert set(now["needs"]) <= set(earlier["needs"]), name


def assert_holds(content, earlier):
    for key, value in earlier.items():
        if isinstance(value, dict):
            assert_holds(content[key], value)
        else:
            assert content[key] == value, key


def test_names(version):
    now = observing.catalogues()
    for title, names in frozen(version, "catalogues").items():
        assert lost(names, now.get(title, [])) == [], title


def test_signatures(version):
    for name, earlier in frozen(version, "signatures").items():
        assert_takes_the_same_calls(name, earlier, observing.signature_of(name))


def test_commands_and_flags(version):
    now = observing.command_signatures()
    for name, earlier in frozen(version, "commands").items():
        assert_takes_the_same_calls(name, earlier, now[name])


def test_attributes(version):
    instances = observing.instances()
    for name, attributes in frozen(version, "attributes").items():
        assert isinstance(instances[name], getattr(ff, name))
        assert [each for each in attributes if not hasattr(instances[name], each)] == [], name


def test_base_classes():
    assert issubclass(ff.InputError, ValueError)
    assert issubclass(ff.FatigueWarning, UserWarning)
    assert issubclass(ff.Status, int)


def test_the_ways_to_start_the_program():
    scripts = entry_points(group="console_scripts")
    assert scripts["fea-fatigue"].load() is main
    printed = subprocess.check_output([sys.executable, "-m", "fea_fatigue", "--version"], text=True)
    assert printed.split() == ["fea-fatigue", ff.__version__]


@pytest.mark.parametrize(
    ("line", "code"),
    [
        ("-h", 0),
        ("run --help", 0),
        ("run history.csv --material steel.toml --min-life 1", 0),
        ("run history.csv --material steel.toml --min-life 1e15", 1),
        ("run absent.csv --material steel.toml", 2),
        ("run history.csv --no-such-flag", 2),
    ],
)
def test_exit_codes(line, code):
    assert observing.run_command(line)[0] == code


def test_the_exit_code_of_a_full_disk():
    full = mock.Mock(encoding="utf-8")
    full.write.side_effect = OSError(errno.ENOSPC, "No space left on device")
    assert observing.run_command("methods --json", stdout=full)[0] == 3


@for_each("outputs")
def test_keys_fields_and_columns(key, expected):
    now = observing.outputs_of(key)
    assert now["exit_code"] == expected["exit_code"]
    assert lost(expected["names"], now["names"]) == []
    for output, names in expected["names"].items():
        assert lost(names, now["names"][output]) == [], output


def analysed_without_a_method(**options):
    return ff.analyze(ff.read("part.h5"), "steel.toml", load=ff.Superposition("loads.csv"), **options)


def test_a_run_without_a_method_screens():
    result = analysed_without_a_method(screen_life=1e9)
    screened = result.screened == 1
    assert screened.any()
    assert (result.life[screened] >= 1e9).all()


def test_a_run_without_a_method_gives_a_safety_factor():
    result = analysed_without_a_method(target_life=1e4)
    assert result.safety_factor.shape == result.life.shape
    assert (result.safety_factor > 0).all()


def test_a_run_without_a_method_gives_the_result_of_fatemi_socie():
    own = analysed_without_a_method().by_method["fatemi-socie"]
    named = analysed_without_a_method(method="fatemi-socie")
    assert isinstance(own, ff.Result)
    np.testing.assert_allclose(own.life, named.life, rtol=TOLERANCE)


def test_the_counters():
    cycles = ff.rainflow([-2, 1, -3, 5, -1, 3, -4, 4, -2], repeating=False)
    counted = sorted(zip(cycles.range, cycles.count, strict=True))
    assert counted == [(3, 0.5), (4, 0.5), (4, 1), (6, 0.5), (8, 0.5), (8, 0.5), (9, 0.5)]
    for counter in ("chen-shang-liu", "wang-brown", "dong"):
        halves = ff.count_path([[3, 4], [-3, -4]], counter)
        np.testing.assert_allclose(halves.range, [10, 10])


def test_an_own_criterion_sees_all_its_fields():
    # In a process of its own, since a criterion stays registered.
    subprocess.run([sys.executable, "own_criterion.py"], check=True)


@for_each("jobs")
def test_a_stored_job_gives_the_same_fields(key, expected):
    now = observing.fields_of(key)
    for name, values in expected.items():
        relative = 0 if name in ("node_id", "status") else TOLERANCE
        absolute = TOLERANCE if name.startswith("damage_share") else 0
        np.testing.assert_allclose(now[name], np.array(values, float), relative, absolute, err_msg=name)


@for_each("requirements")
def test_stored_requirements_and_baselines_give_the_same_verdicts(key, expected):
    now = observing.requirements_of(key)
    for name, (bound, met) in expected.items():
        assert now[name] == [pytest.approx(bound), met], name


def test_the_other_keys_of_a_job_are_known():
    with pytest.raises(ff.InputError) as refusal:
        ff.run_job("other-keys.toml")
    assert Path(refusal.value.path).name == "absent.vtu"


def test_the_job_that_inspect_wrote_runs():
    summary = observing.printed_json("run written-job.toml --method fatemi-socie")
    assert summary["input"] == "part.h5"
    assert summary["material"]["name"] == "made-up steel"


@pytest.mark.parametrize("name", ["steel.toml", "fitted-curves.toml", "fitted-hybrid.toml"])
def test_a_stored_material_is_read_whole(name):
    stored = tomllib.loads(Path(name).read_text("utf-8"))
    del stored["format_version"]
    (read,) = observing.printed_json(f"materials {name}")
    defaults = {"surface_factor": 1.0}
    assert_holds(defaults | read, stored)


@pytest.mark.parametrize("name", ["smooth.csv", "mixed.csv"])
def test_all_tests_of_a_stored_table_are_read(name):
    rows = csv.DictReader(Path(name).read_text("utf-8").splitlines())
    stored = {row["name"]: float(row["life"]) for row in rows}
    calibration = ff.calibrate(name, "steel.toml", "fatemi-socie", cross_validate=False)
    tests = calibration.summary()["comparisons"]["fatemi-socie"]["tests"]
    assert {test["name"]: test["life"] for test in tests} == stored


@for_each("lives")
def test_lives(key, expected):
    for case, lives in expected.items():
        np.testing.assert_allclose(observing.lives_of(key, case), lives, rtol=TOLERANCE, err_msg=case)
