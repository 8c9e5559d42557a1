"""A run that is stopped goes on from its finished chunks, and leaves nothing else behind."""

import errno
import io
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import pyvista as pv

import fea_fatigue as ff
from fea_fatigue.engine import pools, step_store
from tests.histories import CHECK_STEEL, random_stress
from tests.running import analyse, assert_identical, command, write_series

STRESS = random_stress(96, 9)
METHODS = ["fatemi-socie", "smith-watson-topper"]


def interrupted(checkpoint, at, **options):
    def progress(stage, done, total):
        if stage == "Finding lives" and done >= at * total:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        analyse(STRESS, checkpoint=checkpoint, progress=progress, **options)


@pytest.fixture
def rated(monkeypatch):
    """The points of each chunk that is rated from now on."""
    counts, evaluate_chunk = [], pools.evaluate_chunk

    def counting(runners, inputs, allowed):
        counts.append(len(inputs[0].load_scales))
        return evaluate_chunk(runners, inputs, allowed)

    monkeypatch.setattr(pools, "evaluate_chunk", counting)
    return counts


def test_only_the_unfinished_chunks_are_rated(tmp_path, rated):
    options = {"method": METHODS, "target_life": 1e5}
    expected = analyse(STRESS, **options)
    interrupted(tmp_path / "done", 0.75, threads=1, **options)
    rated.clear()
    result = analyse(STRESS, checkpoint=tmp_path / "done", threads=3, memory_budget=0, **options)
    assert sum(rated) == len(STRESS) / 2
    assert_identical(result, expected)


def test_a_file_that_is_torn_or_spoilt_anywhere(tmp_path):
    expected, path = analyse(STRESS).damage, tmp_path / "done"
    interrupted(path, 0.5)
    whole, rng = path.read_bytes(), np.random.default_rng(0)
    first_record = whole.index(b"}\n") + 2
    spoilt = [whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :] for at in range(first_record, first_record + 48, 4)]
    for content in (*(whole[:end] for end in (0, 5, 40, *rng.integers(0, len(whole), 6))), whole + bytes(99), *spoilt):
        path.write_bytes(content)
        np.testing.assert_array_equal(analyse(STRESS, checkpoint=path).damage, expected)


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"stress": STRESS + (np.arange(96) == 95)[:, None, None] * 1e-9}, "the result"),
        ({"material": CHECK_STEEL | {"yield_strength": 381.0}}, "the materials"),
        ({"method": "fatemi-socie:plane=max-range"}, "the methods"),
        ({"load": ff.StoredSteps(range(8))}, "the load"),
        ({"residual_stress": [1, 0, 0, 0, 0, 0]}, "the load"),
        ({"repeating": False}, "the options"),
        ({"plasticity": "neuber"}, "the options"),
    ],
)
def test_it_refuses_to_resume_after_a_change(tmp_path, change, named):
    interrupted(path := tmp_path / "done", 0.5)
    before = path.read_bytes()
    with pytest.raises(ff.InputError, match=f"have changed: {named}"):
        analyse(**{"stress": STRESS, "checkpoint": path} | change)
    assert path.read_bytes() == before


def test_another_file_is_not_taken_for_a_checkpoint(tmp_path):
    (path := tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(ff.InputError, match="no checkpoint"):
        analyse(STRESS, checkpoint=path)
    assert path.read_text() == "mine"


_STOPPED_HALFWAY = """
import os, sys
from fea_fatigue.cli import main
from fea_fatigue.engine.checkpoint import Checkpoint
add, number = Checkpoint.add, int(sys.argv.pop(1))
def add_and_stop(self, method, start, rows):
    add(self, method, start, rows)
    if start == 5:
        os.kill(os.getpid(), number)
Checkpoint.add = add_and_stop
main()
"""


@pytest.mark.skipif(os.name == "nt", reason="Windows has neither signal")
@pytest.mark.parametrize(("stop", "code"), [("SIGKILL", -9), ("SIGINT", 3)])
def test_a_stopped_command_leaves_only_its_checkpoint(tmp_path, rated, stop, code):
    scratch, out = tmp_path / "scratch", tmp_path / "out"
    scratch.mkdir(), out.mkdir()
    words = ["run", write_series(tmp_path, {"stress": STRESS[:12]}), "--material", "s460n", "--stress-unit", "MPa"]
    assert command(*words, "-o", tmp_path / "whole.vtu").exit_code == 0
    words += ["-o", out / "life.vtu", "--checkpoint", out / "done", "--memory-budget", 0]
    program = [sys.executable, "-c", _STOPPED_HALFWAY, str(int(getattr(signal, stop))), *map(str, words)]
    stopped = subprocess.run(program, env=os.environ | {"TMPDIR": str(scratch)}, capture_output=True, text=True)
    assert (stopped.returncode, "Traceback" in stopped.stderr) == (code, False)
    assert [*scratch.iterdir(), *out.iterdir()] == [out / "done"]

    rated.clear()
    assert command(*words).exit_code == 0
    assert sum(rated) == 6
    assert [*out.iterdir()] == [out / "life.vtu"]
    np.testing.assert_array_equal(pv.read(out / "life.vtu")["life"], pv.read(tmp_path / "whole.vtu")["life"])


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no device that is always full")
def test_a_full_scratch_disk(tmp_path, monkeypatch):
    monkeypatch.setattr(
        step_store.tempfile, "TemporaryFile", lambda **_: io.BufferedRandom(io.FileIO("/dev/full", "r+"))
    )
    result = write_series(tmp_path, {"stress": STRESS[:12]})
    before = sorted(tmp_path.iterdir())
    words = ["--material", "s460n", "--stress-unit", "MPa", "--memory-budget", 0, "-o", tmp_path / "life.vtu"]
    outcome = command("run", result, *words)
    assert outcome.exit_code == 3
    assert os.strerror(errno.ENOSPC) in outcome.stderr
    assert "temporary folder" in outcome.stderr
    assert sorted(tmp_path.iterdir()) == before
