"""The package as users get it: from a wheel and from a git URL, used outside the checkout."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import numpy as np
import pytest
import pyvista as pv

ROOT = Path(__file__).resolve().parents[1]
OFFLINE = ["--quiet", "--no-deps", "--no-build-isolation", "--no-index"]


def run(*words, cwd=None):
    outcome = subprocess.run([str(word) for word in words], cwd=cwd, capture_output=True, text=True)
    assert outcome.returncode == 0, outcome.stdout + outcome.stderr
    return outcome.stdout


@pytest.fixture
def sources(tmp_path):
    copy = tmp_path / "sources"
    for folder in ("fea_fatigue", "readers", "example_models"):
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, copy)
    return copy


def installed(target, folder):
    """The `fea-fatigue` program of a new environment, which borrows only its dependencies from this one."""
    venv.create(folder, symlinks=os.name != "nt")
    paths = sysconfig.get_paths("venv", {"base": folder, "platbase": folder})
    Path(paths["purelib"], "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    run(Path(paths["scripts"], "python"), "-m", "pip", "install", *OFFLINE, "--ignore-installed", target)
    assert Path(paths["purelib"], "fea_fatigue_readers", "py.typed").exists()
    return Path(paths["scripts"], "fea-fatigue")


def lend_compiled_kernels(package):
    """numba takes them if the source has the same time and size; their names hold a digest of it."""
    for source in (ROOT / "fea_fatigue").rglob("*.py"):
        twin = package / source.relative_to(ROOT / "fea_fatigue")
        os.utime(twin, ns=(source.stat().st_atime_ns, source.stat().st_mtime_ns))
        (twin.parent / "__pycache__").mkdir(exist_ok=True)
        for compiled in source.parent.glob(f"__pycache__/{source.stem}.*.nb[ci]"):
            shutil.copy(compiled, twin.parent / "__pycache__")


@pytest.mark.slow
def test_the_example_runs_from_a_wheel(sources, tmp_path):
    run(sys.executable, "-m", "pip", "wheel", *OFFLINE, "--wheel-dir", tmp_path / "dist", sources)
    shutil.rmtree(sources)
    program = installed(next((tmp_path / "dist").glob("*.whl")), tmp_path / "env")
    lend_compiled_kernels(next((tmp_path / "env").rglob("site-packages/fea_fatigue")))
    assert "at node 1 (0, 12, 0)" in run(program, "example", cwd=tmp_path)
    contour = pv.read(tmp_path / "fea-fatigue-example" / "life.vtu")
    assert np.isfinite(contour["log10_life"]).all()
    in_the_groove = np.abs(contour.points[:, 0]) < 3.1
    assert contour["life"][in_the_groove].min() < 1e-3 * contour["life"][~in_the_groove].min()


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_a_git_url_gives_the_readers_and_the_data(sources, tmp_path):
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    for words in (["init"], ["add", "."], ["commit", "-m", "All"]):
        run(*git, *words, cwd=sources)
    program = installed(f"git+{sources.as_uri()}", tmp_path / "env")
    shaft = next((tmp_path / "env").rglob("notched_shaft/shaft.frd"))
    assert json.loads(run(program, "inspect", shaft, "--json", cwd=tmp_path))["steps"] == 3
    assert "sae-1045" in run(program, "materials", cwd=tmp_path)
