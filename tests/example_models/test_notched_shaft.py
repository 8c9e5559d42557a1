"""The committed result against beam theory and published factors, and the script that makes it."""

import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import fea_fatigue as ff
from fea_fatigue.io.tables.table import read_table

ROOT = Path(__file__).parents[2]
FOLDER = ROOT / "example_models" / "notched_shaft"
CASES = ("bending", "torsion", "tension")
RADIUS, ROOT_RADIUS, GROOVE_RADIUS = 16.0, 12.0, 3.0
XX, YZ, XZ = 0, 4, 5

# Fits to Peterson's charts for a U-groove of depth h and radius r, h / r up to 2 (Pilkey, Table 6-1).
# Row i multiplies (2h / D)^i, and the columns multiply 1, sqrt(h / r) and h / r.
PETERSON = {
    "bending": [[0.594, 2.958, -0.52], [0.422, -10.545, 2.692], [0.501, 14.375, -4.486], [-0.613, -6.573, 2.177]],
    "torsion": [[0.966, 1.056, -0.022], [-0.192, -4.037, 0.674], [0.808, 5.321, -1.231], [-0.567, -2.364, 0.566]],
    "tension": [[0.89, 2.208, -0.094], [-0.923, -6.678, 1.638], [2.893, 6.448, -2.516], [-1.912, -1.944, 0.963]],
}


def published_factor(case):
    depth = RADIUS - ROOT_RADIUS
    sharpness = depth / GROOVE_RADIUS
    return (depth / RADIUS) ** np.arange(4) @ np.array(PETERSON[case]) @ [1, np.sqrt(sharpness), sharpness]


def beam_stress(case, places, radius):
    """Under 1 N m or 1 kN."""
    _, y, z = np.transpose(places)
    second_moment = np.pi * radius**4 / 4
    stress = np.zeros((len(y), 6))
    if case == "torsion":
        stress[:, 3], stress[:, XZ] = -1000 * z / (2 * second_moment), 1000 * y / (2 * second_moment)
    else:
        stress[:, XX] = 1000 * y / second_moment if case == "bending" else 1000 / (np.pi * radius**2)
    return stress


def unit_stress(model, case):
    return model.read_step(CASES.index(case)).stress


def factor(model, case):
    nominal = beam_stress(case, [[0, ROOT_RADIUS, 0]], ROOT_RADIUS).max()
    return np.abs(unit_stress(model, case)).max() / nominal


def error_in_the_shanks(model, case):
    """From 30 mm beside the groove to the loaded and supported ends, as a share of the nominal stress."""
    shank = np.abs(model.mesh.coordinates[:, 0]) > 30
    expected = beam_stress(case, model.mesh.coordinates[shank], RADIUS)
    return np.abs(unit_stress(model, case)[shank] - expected).max() / expected.max()


def peak_von_mises(model, folder):
    """At each node, over the load history."""
    cases = np.stack([unit_stress(model, case) for case in CASES])
    cases[..., :3] -= cases[..., :3].mean(axis=-1, keepdims=True)
    products = np.einsum("anc,bnc,c->nab", cases, cases, [1.5, 1.5, 1.5, 3, 3, 3])
    loads = read_table(folder / "loads.csv").values[:, 1:]
    return np.sqrt(np.einsum("nab,sa,sb->ns", products, loads, loads, optimize=True).max(axis=1))


@pytest.fixture(scope="module")
def model():
    return ff.read(FOLDER / "shaft.frd")


@pytest.mark.parametrize("case", CASES)
def test_the_shanks_and_their_ends_follow_beam_theory(model, case):
    assert error_in_the_shanks(model, case) < 0.01


@pytest.mark.parametrize("case", ["bending", "torsion"])
def test_the_concentration_factor_is_the_published_one(model, case):
    assert factor(model, case) == pytest.approx(published_factor(case), rel=0.02)


def test_the_concentration_factor_in_tension(model):
    # An axisymmetric CalculiX solution (CAX8) gives 2.256 and 2.255 with elements 2 and 4 times as fine.
    assert factor(model, "tension") == pytest.approx(2.255, rel=0.015)
    assert factor(model, "tension") == pytest.approx(published_factor("tension"), rel=0.1)


@pytest.mark.parametrize("case", CASES)
def test_the_root_of_the_groove_is_free_of_traction(model, case):
    root = np.linalg.norm(model.mesh.coordinates - [0, ROOT_RADIUS, 0], axis=1).argmin()
    stress = unit_stress(model, case)[root]
    assert np.abs(stress[[1, 3, YZ]]).max() < 0.01 * np.abs(stress).max()


def test_the_strain_is_that_of_the_stated_material(model):
    stress, strain = model.read_step(0)
    expected = 1.28 * stress
    expected[:, :3] -= 0.28 * stress[:, :3].sum(axis=1, keepdims=True)
    np.testing.assert_allclose(strain * 202400, expected, atol=1e-4)


def test_the_history_peaks_under_yield_at_the_root_of_the_groove(model):
    peaks = peak_von_mises(model, FOLDER)
    assert peaks.max() == pytest.approx(350, abs=0.1)
    np.testing.assert_allclose(model.mesh.coordinates[peaks.argmax()], [0, ROOT_RADIUS, 0], atol=1e-6)


def test_the_history_is_non_proportional_and_closes_on_itself():
    table = read_table(FOLDER / "loads.csv")
    assert table.names == ("time", *CASES)
    np.testing.assert_allclose(table.values[:, 0], np.arange(400) / 100)
    loads = table.values[:, 1:]
    assert np.abs(np.corrcoef(loads.T) - np.eye(3)).max() < 0.2
    # Across the joint the channels bend no more sharply than they do anywhere else.
    joint = np.diff(loads[[-2, -1, 0, 1]], n=2, axis=0)
    assert (np.abs(joint) <= np.abs(np.diff(loads, n=2, axis=0)).max(axis=0)).all()


def test_the_example_is_under_three_megabytes():
    assert sum(file.stat().st_size for file in FOLDER.iterdir()) < 3e6


def test_the_result_names_no_user_host_or_folder():
    header = (FOLDER / "shaft.frd").read_bytes().split(b"    2C")[0].decode("ascii")
    assert {"1UUSER", "1UHOST", "1UDIR", "1UDBN"} <= {line.strip() for line in header.splitlines()}
    assert "/" not in header


@pytest.mark.skipif(not (shutil.which("gmsh") and shutil.which("ccx")), reason="gmsh or ccx is not on PATH")
def test_the_script_makes_the_same_model_on_a_coarse_mesh(model, tmp_path):
    script = ROOT / "scripts" / "make_notched_shaft.py"
    subprocess.run([sys.executable, script, tmp_path, "--section", "0.5", "--sectors", "12"], check=True, cwd=tmp_path)
    assert sorted(file.name for file in tmp_path.iterdir()) == ["loads.csv", "shaft.frd"]
    coarse = ff.read(tmp_path / "shaft.frd")
    assert coarse.mesh.node_count < model.mesh.node_count / 4
    for case in CASES:
        assert factor(coarse, case) == pytest.approx(factor(model, case), rel=0.1)
        assert error_in_the_shanks(coarse, case) < 0.05
    assert peak_von_mises(coarse, tmp_path).max() == pytest.approx(350, abs=0.1)
    made, committed = (read_table(folder / "loads.csv").values for folder in (tmp_path, FOLDER))
    np.testing.assert_allclose(made, committed, rtol=0.1, atol=0.02)
