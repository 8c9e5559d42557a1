"""What displacements show: a finite rotation, the order of the components, and stress that has yielded."""

import pickle
import shutil
import subprocess

import meshio
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import fea_fatigue as ff
from fea_fatigue.model.cell_types import CellType
from tests.geometry.meshes import block, moved

YOUNG, POISSON = 208_500.0, 0.3
SIX = ([0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2])
STRESS = np.array([[150.0, 20, 90], [20, -60, 0], [90, 0, 10]])
AXIS = np.array([1, 2, 2]) / 3
TURNS = Rotation.from_rotvec(np.outer(np.radians(np.arange(0, 360, 20)), AXIS)).as_matrix()
needs_calculix = pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX (ccx) is not installed")


def hooke(stress):
    return ((1 + POISSON) * stress - POISSON * np.trace(stress) * np.eye(3)) / YOUNG


def written(folder, steps, kind="hexahedron", name="displacement"):
    """A series of uniform fields. Each step is a deformation gradient, and its arrays."""
    mesh = block({"hexahedron": CellType.HEXAHEDRON, "tetra10": CellType.TETRA10}.get(kind, CellType.HEXAHEDRON))
    places, cells = mesh.coordinates, mesh.connectivity.reshape(mesh.cell_count, -1)
    if kind == "quad":
        places, cells = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]], float), [[0, 1, 2, 3]]
    for number, (gradient, arrays) in enumerate(steps):
        data = {key: np.tile(values, (len(places), 1)) for key, values in arrays.items()}
        data[name] = places @ gradient.T - places
        meshio.write(folder / f"part_{number}.vtu", meshio.Mesh(places, [(kind, cells)], point_data=data))
    return ff.read([folder / f"part_{number}.vtu" for number in range(len(steps))], stress_unit="MPa")


def life_of(history):
    return ff.analyze(ff.Model.from_arrays([[each[SIX] for each in history]], stress_unit="MPa"), "s460n").life[0]


def says(texts, words):
    return any(words in text for text in texts)


@pytest.mark.parametrize("kind", ["hexahedron", "tetra10", "quad"])
@pytest.mark.parametrize("is_cauchy", [True, False])
def test_a_part_that_turns_under_a_fixed_stress(tmp_path, kind, is_cauchy):
    if kind == "quad":
        turns, fixed = (
            Rotation.from_euler("z", np.arange(0, 360, 20)[:, None], True).as_matrix(),
            np.diag([300, 0, 0]),
        )
    else:
        turns, fixed = TURNS, STRESS
    history = [turn.T @ fixed @ turn for turn in turns]
    steps = [
        (turn @ (np.eye(3) + hooke(own)), {"stress": (fixed if is_cauchy else own)[SIX] * 1.0})
        for turn, own in zip(turns, history, strict=True)
    ]
    result = ff.analyze(written(tmp_path, steps, kind), "s460n")
    assert result.life == pytest.approx(life_of(history), rel=0.01)
    assert says(result.assumptions, "unturned mesh") == is_cauchy
    account = pickle.loads(pickle.dumps(result)).explain(1)
    assert np.sum(account.cycles["damage"]) == pytest.approx(result.damage[0], rel=1e-3)


@pytest.mark.parametrize("strain_turns", [True, False])
def test_a_stress_that_turns_with_the_part_does_no_damage(tmp_path, strain_turns):
    steps = []
    for turn in TURNS:
        stress = turn @ STRESS @ turn.T
        arrays = {"stress": stress[SIX], "strain": hooke(stress if strain_turns else STRESS)[SIX]}
        steps.append((turn @ (np.eye(3) + hooke(STRESS)), arrays))
    result = ff.analyze(written(tmp_path, steps, name="U"), "s460n", plasticity="none")
    assert (result.status == ff.Status.NO_DAMAGE).all()
    assert says(result.assumptions, "stress and the strain and the planes") == strain_turns


def test_a_linear_result_is_not_turned_however_far_it_moves(tmp_path):
    spin = np.array([[0, -0.5, 0], [0.5, 0, 0], [0, 0, 0]])
    steps = [(np.eye(3) + sign * (spin + hooke(STRESS)), {"stress": sign * STRESS[SIX]}) for sign in (1, -1)]
    assert ff.analyze(written(tmp_path, steps), "s460n").life == pytest.approx(life_of([STRESS, -STRESS]), rel=1e-3)


def test_steps_that_turn_cannot_be_scaled(tmp_path):
    steps = [(TURNS[3] @ (np.eye(3) + hooke(STRESS)), {"stress": (TURNS[3] @ STRESS @ TURNS[3].T)[SIX]})]
    result = ff.analyze(written(tmp_path, steps), "s460n", load=ff.ConstantAmplitude(0, -1))
    assert says(result.warnings, "the model is not linear")


@pytest.mark.parametrize("columns", [[0, 1, 2, 3, 4, 5], [0, 1, 2, 3, 5, 4], [0, 1, 2, 4, 5, 3], [0, 3, 5, 1, 4, 2]])
def test_the_order_of_columns_without_names(tmp_path, columns):
    model = written(tmp_path, [(np.eye(3) + hooke(STRESS), {"stress": STRESS[SIX][columns]})])
    assert model.read_step(0).stress[0] == pytest.approx(STRESS[SIX])


def test_displacements_that_fit_no_order_settle_nothing(tmp_path):
    model = written(tmp_path, [(np.eye(3) + hooke(np.diag([0, 0, 100])), {"stress": STRESS[SIX]})])
    assert model.read_step(0).stress[0] == pytest.approx(STRESS[SIX])


@pytest.mark.parametrize("across", [0.0, 30.0])
def test_a_plane_tensor_that_is_padded_with_zeros(tmp_path, across):
    model = written(tmp_path, [(np.eye(3), {"stress": np.diag([100, 0, across]).ravel()})], "quad")
    result = ff.analyze(model, "s460n", load=ff.ConstantAmplitude(0, -1))
    assert says(result.warnings, "padded with zeros") == (not across)


def solved(folder, mesh, element, steps, plastic=""):
    lines = ["*NODE,NSET=NALL", *(f"{n},{x:.9f},{y:.9f},{z:.9f}" for n, (x, y, z) in enumerate(mesh.coordinates, 1))]
    lines.append(f"*ELEMENT,TYPE={element},ELSET=EALL")
    cells = mesh.connectivity.reshape(mesh.cell_count, -1) + 1
    lines += [",".join(map(str, [n, *cell])) for n, cell in enumerate(cells, 1)]
    lines += ["*MATERIAL,NAME=STEEL", "*ELASTIC", f"{YOUNG},{POISSON}", *plastic.split()]
    lines.append("*SOLID SECTION,ELSET=EALL,MATERIAL=STEEL")
    for held, forces in steps:
        lines += ["*STEP,NLGEOM", "*STATIC", "*BOUNDARY"]
        lines += [f"{n + 1},{a},{a},{value:.9f}" for n, vector in held.items() for a, value in enumerate(vector, 1)]
        lines += ["*CLOAD", *(f"{n + 1},{a},{x:.6f}" for n, force in forces.items() for a, x in enumerate(force, 1))]
        lines += ["*NODE FILE,FREQUENCY=999", "U", "*EL FILE", "S", "*END STEP"]
    folder.mkdir(exist_ok=True)
    (folder / "job.inp").write_text("\n".join([*lines, ""]))
    subprocess.run(["ccx", "job"], cwd=folder, check=True, capture_output=True, timeout=120)
    return ff.read(folder / "job.frd", stress_unit="MPa")


def cantilever(counts):
    mesh = moved(block(CellType.HEXAHEDRON, counts), lambda x, y, z: (10 * x - 5, 10 * y - 5, 60 * z))
    return mesh, np.flatnonzero(mesh.coordinates[:, 2] == 0), np.flatnonzero(mesh.coordinates[:, 2] == 60)


@needs_calculix
def test_rotating_bending_against_the_load_turned_about_the_fixed_bar(tmp_path):
    mesh, root, tip = cantilever((2, 2, 6))
    turns = Rotation.from_euler("z", np.arange(0, 360, 15)[:, None], True).as_matrix()
    force, places = np.array([550.0, 0, 0]) / len(tip), mesh.coordinates
    turning = [({n: turn @ places[n] - places[n] for n in root}, dict.fromkeys(tip, force)) for turn in turns]
    standing = [(dict.fromkeys(root, np.zeros(3)), dict.fromkeys(tip, turn.T @ force)) for turn in turns]
    turned = ff.analyze(solved(tmp_path / "a", mesh, "C3D8I", turning), "s460n")
    fixed = ff.analyze(solved(tmp_path / "b", mesh, "C3D8I", standing), "s460n")
    matters = fixed.life < 1e9
    print(f"Shortest lives: {turned.life.min():.5g} and {fixed.life.min():.5g}")
    assert matters.sum() > 8
    assert turned.life[matters] == pytest.approx(fixed.life[matters], rel=0.02)


@needs_calculix
@pytest.mark.parametrize("plastic", ["", "*PLASTIC 300,0 500,0.01"])
def test_stress_that_has_yielded(tmp_path, plastic):
    mesh, root, tip = cantilever((6, 2, 24))
    step = dict.fromkeys(root, np.zeros(3)), dict.fromkeys(tip, np.array([1450.0, 0, 0]) / len(tip))
    model = solved(tmp_path, mesh, "C3D8I", [step], plastic)
    result = ff.analyze(model, "s460n", load=ff.ConstantAmplitude(-1, 0))
    assert says(result.warnings, "seems to have yielded") == bool(plastic)


@needs_calculix
@pytest.mark.parametrize(("element", "force", "is_doubtful"), [("CPS4", "1,50", False), ("S4", "3,1", True)])
def test_a_plane_model_is_not_taken_for_a_shell(tmp_path, element, force, is_doubtful):
    section, held = ("SHELL", 6) if is_doubtful else ("SOLID", 2)
    deck = f"""*NODE 1,0,0,0 2,10,0,0 3,10,10,0 4,0,10,0 *ELEMENT,TYPE={element},ELSET=E 1,1,2,3,4
        *MATERIAL,NAME=M *ELASTIC 2e5,0.3 *{section}_SECTION,ELSET=E,MATERIAL=M 1 *BOUNDARY 1,1,{held} 4,1,{held}
        *STEP *STATIC *CLOAD 2,{force} *NODE_FILE,OUTPUT=2D U *EL_FILE S *END_STEP"""
    (tmp_path / "job.inp").write_text("\n".join(deck.split()).replace("_", " ") + "\n")
    subprocess.run(["ccx", "job"], cwd=tmp_path, check=True, capture_output=True, timeout=60)
    assert says(ff.read(tmp_path / "job.frd").notes.warnings, "If they are shells") == is_doubtful
