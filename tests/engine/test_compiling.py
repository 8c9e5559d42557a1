"""Compiled code is kept on disk, also for an installation that cannot be written to."""

import os
import re
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import fea_fatigue as ff
from fea_fatigue.kernels.jit.precompile import compiled_meanwhile
from fea_fatigue.kernels.jit.tables import look_up
from fea_fatigue.kernels.tensor.principal import principal_values
from tests.histories import random_stress, uniaxial
from tests.running import analyse

MODULE = """
from fea_fatigue.kernels.jit.decorators import entry_kernel

@entry_kernel
def doubled(number):
    return 2 * number

def double_three():
    return doubled(3)
"""
SCRIPT = """
from fea_fatigue.kernels.jit.decorators import is_yet_to_be_kept
from fea_fatigue.kernels.jit.precompile import compiled_meanwhile
from small import double_three, doubled
print(is_yet_to_be_kept(doubled))
with compiled_meanwhile(double_three):
    pass
print(is_yet_to_be_kept(doubled), double_three(), len(doubled.stats.cache_hits))
"""


def run_read_only(folder, cache_home):
    """A file in place of `__pycache__` stops even root."""
    (folder / "small.py").write_text(MODULE)
    (folder / "script.py").write_text(SCRIPT)
    (folder / "__pycache__").touch()
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    environment["XDG_CACHE_HOME"] = str(cache_home)
    words = [sys.executable, folder / "script.py"]
    return subprocess.run(words, env=environment, capture_output=True, text=True, check=True)


@pytest.mark.skipif(sys.platform != "linux", reason="the user's cache folder is set as on Linux")
def test_a_helper_fills_the_users_cache_folder(tmp_path):
    done = run_read_only(tmp_path, tmp_path / "cache")
    assert (done.stdout.split(), done.stderr) == (["True", "False", "6", "1"], "")


@pytest.mark.skipif(sys.platform != "linux", reason="the user's cache folder is set as on Linux")
def test_without_any_folder_it_runs_and_says_how_to_get_one(tmp_path):
    done = run_read_only(tmp_path, tmp_path / "__pycache__" / "below")
    assert done.stdout.split() == ["False", "False", "6", "0"]
    assert done.stderr.count("Set NUMBA_CACHE_DIR") == 1


def test_a_helper_that_fails_is_silent_and_one_that_is_not_waited_for_is_ended(tmp_path, capfd):
    with compiled_meanwhile(partial(Path.read_text, tmp_path / "absent")):
        pass
    with pytest.raises(KeyboardInterrupt), compiled_meanwhile(partial(time.sleep, 3600)):
        raise KeyboardInterrupt
    assert capfd.readouterr() == ("", "")


def run_script(folder, text, **variables):
    (folder / "small.py").write_text(MODULE)
    (folder / "script.py").write_text(text)
    return subprocess.run(
        [sys.executable, folder / "script.py"], env=os.environ | variables, capture_output=True, text=True
    )


@pytest.mark.skipif(sys.platform != "linux", reason="the longest path is Linux's")
def test_a_cache_folder_whose_path_is_too_long(tmp_path):
    folder = tmp_path
    while len(str(folder)) < 4000 - len(tmp_path.name):
        folder /= "x" * 20
    folder /= "x" * (4030 - len(tmp_path.name) - len(str(folder)))
    done = run_script(tmp_path, "import small; print(small.double_three())", NUMBA_CACHE_DIR=str(folder))
    assert (done.stdout, done.stderr.count("Set NUMBA_CACHE_DIR")) == ("6\n", 1)
    assert "cannot be kept on disk" in done.stderr


def test_the_names_of_cached_kernels_are_short():
    """Windows allows 260 characters, of which site-packages may take 120 and numba's temporary suffix 21."""
    package = Path(ff.__file__).parent
    longest = max(
        len(f"{path.relative_to(package.parent).parent}/__pycache__/{path.stem}.{name}_0123456789-100.py311.1.nbc")
        for path in package.rglob("*.py")
        for name in re.findall(r"@entry_kernel\ndef (\w+)", path.read_text("utf-8"))
    )
    assert longest <= 115


def test_an_inner_kernel_gives_its_value_or_a_clear_error():
    analyse(uniaxial([300, -300]))
    assert principal_values((1.0, 2.0, 3.0, 0.0, 0.0, 0.0)) == pytest.approx((3, 2, 1))
    with pytest.raises(TypeError, match="look_up needs the compiler"):
        look_up(np.zeros((1, 9)), 0, 1.0)


def test_with_the_compiler_switched_off(tmp_path):
    text = """
import fea_fatigue as ff
from fea_fatigue.kernels.tensor.principal import principal_values
print(round(principal_values((1.0, 2.0, 3.0, 0.0, 0.0, 0.0))[0]), *ff.rainflow([0, 5]).range)
ff.analyze(ff.Model.from_arrays([[[300, 0, 0], [0, 0, 0]]]), "s460n")
"""
    done = run_script(tmp_path, text, NUMBA_DISABLE_JIT="1")
    assert done.stdout.split() == ["3", "5.0"]
    assert done.stderr.strip().endswith("NUMBA_DISABLE_JIT is set. Unset that variable.")


WITHOUT_INTERNALS = """
import sys, warnings
import numba.core.registry
kept = vars(numba.core.registry).pop("CPUDispatcher")
import fea_fatigue as ff
from fea_fatigue.kernels.jit import decorators
numba.core.registry.CPUDispatcher = kept
assert decorators.internals is None
warnings.simplefilter("ignore")
"""


def test_a_numba_with_other_internals_compiles_the_plain_way(tmp_path):
    done = run_script(tmp_path, WITHOUT_INTERNALS + "print(*ff.rainflow([0, 5]).range)", NUMBA_CACHE_DIR=str(tmp_path))
    assert done.stdout == "5.0\n", done.stderr


@pytest.mark.slow
def test_the_plain_way_gives_the_same_lives(tmp_path):
    stress = random_stress(3, 8)
    text = f"print(*ff.analyze(ff.Model.from_arrays({stress.tolist()}, stress_unit='MPa'), 's460n').life)"
    done = run_script(tmp_path, WITHOUT_INTERNALS + text, NUMBA_CACHE_DIR=str(tmp_path))
    expected = analyse(stress, None, material="s460n", plasticity="auto").life
    assert [float(word) for word in done.stdout.split()] == pytest.approx(expected, rel=0.01), done.stderr
