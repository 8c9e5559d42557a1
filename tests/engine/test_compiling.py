"""Compiled code is kept on disk, also for an installation that cannot be written to."""

import os
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import pytest

from fea_fatigue.kernels.jit.precompile import compiled_meanwhile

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
