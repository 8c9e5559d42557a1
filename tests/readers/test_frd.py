import struct

import numpy as np
import pytest

import fea_fatigue as ff
from fea_fatigue.model.tensors import von_mises
from tests.histories import CHECK_STEEL, TWO_CUBES, TWO_CUBES_CELLS, all_steps, hooke, random_stress
from tests.running import read_everything

NUMBERS = np.array([7, 3, 11, 40, 41, 2, 90, 91, 99999, 55, 56, 1])
SUFFIXES = ("XX", "YY", "ZZ", "XY", "YZ", "ZX")
STRESS = random_stress(12, 3)
STYLES = {
    "long": {},
    "short": {"flag": 0},
    "windows": {"exponent_digits": 3, "newline": b"\r\n"},
    "float": {"flag": 2},
    "double": {"flag": 3},
}


class Frd:
    """Writes .frd records one by one, sharing nothing with the reader."""

    def __init__(self, flag=1, exponent_digits=2, newline=b"\n", numbers=NUMBERS):
        self.flag, self.exponent_digits, self.newline, self.numbers = flag, exponent_digits, newline, numbers
        self.width = 5 if flag == 0 else 10
        self.data, self.increment = b"", 0
        self.line("    1C")
        self.line("    1UMAT    2STEEL")
        self.line(f"    2C{12:30}{flag:38}")
        self.rows(numbers, TWO_CUBES)
        self.line(f"    3C{2:30}{min(flag, 2):38}")
        for number, (cell, material) in enumerate(zip(numbers[TWO_CUBES_CELLS], (5, 2), strict=True), 1):
            if flag > 1:
                self.data += struct.pack("<12i", number, 1, 0, material, *cell)
            else:
                self.line(f" -1{number:{self.width}}    1    0{material:5}")
                self.line(" -2" + "".join(f"{node:{self.width}}" for node in cell))
        if flag < 2:
            self.line(" -3")

    def line(self, text):
        self.data += text.encode() + self.newline

    def real(self, value):
        mantissa, mark, exponent = f"{value:.5E}".partition("E")
        return f"{mantissa}{mark}{exponent[:1]}{exponent[1:].zfill(self.exponent_digits) if mark else ''}".rjust(12)

    def rows(self, numbers, values):
        for number, row in zip(numbers, values, strict=True):
            if self.flag > 1:
                self.data += struct.pack(f"<i{len(row)}{'fd'[self.flag - 2]}", number, *row)
                continue
            for start in range(0, len(row), 6):
                lead = " -2" + " " * self.width if start else f" -1{number:{self.width}}"
                self.line(lead + "".join(map(self.real, row[start : start + 6])))
        if self.flag < 2:
            self.line(" -3")

    def step(self, time, rows=slice(None), analysis=0, **blocks):
        self.increment += 1
        for name, values in blocks.items():
            numbers, columns = self.numbers[rows], values.shape[1]
            self.line(f"    1PSTEP{1:26}{1:12}{self.increment:12}")
            self.line(f"  100CL  101{time:12.5E}{len(numbers):12}{analysis:22}{self.increment:5}{self.flag:12}")
            self.line(f" -4  {name:8}{columns + (name == 'DISP'):5}    1")
            for column in range(columns):
                label = name[0] + (SUFFIXES[column] if columns == 6 else str(column + 1))
                self.line(f" -5  {label:8}    1    4    1    1")
            if name == "DISP":
                self.line(" -5  ALL         1    2    0    0    1ALL")
            self.rows(numbers, values[rows])
        return self

    def save(self, folder):
        path = folder / "job.out"
        path.write_bytes(self.data + b" 9999" + self.newline)
        return path


def history(**style):
    frd = Frd(**style)
    for step, time in enumerate((1.0, 1.0, 2.5)):
        stress = STRESS[:, step]
        frd.step(time, DISP=stress[:, :3], STRESS=stress, SDV=np.hstack([stress, -stress, stress[:, :2]]))
        frd.increment -= 1
        frd.step(time, TOSTRAIN=hooke(stress))
        frd.step(time + 0.5, DISP=stress[:, :3])
    return frd


@pytest.mark.parametrize("style", STYLES)
def test_a_history_comes_back_tensor_for_tensor(tmp_path, style):
    model = ff.read(history(**STYLES[style]).save(tmp_path))
    stress, strain = all_steps(model)
    np.testing.assert_allclose(stress, STRESS[model.points.node], rtol=6e-6)
    np.testing.assert_allclose(strain, hooke(STRESS)[model.points.node], rtol=6e-6)
    assert model.times.tolist() == [1.0, 1.0, 2.5]
    assert model.mesh.node_ids.tolist() == NUMBERS.tolist()
    np.testing.assert_array_equal(model.mesh.coordinates, TWO_CUBES)
    np.testing.assert_array_equal(model.mesh.connectivity, TWO_CUBES_CELLS.ravel())
    assert model.points.group_names == ("STEEL", "5")
    assert set(model.points.node[model.points.group == 0]) == set(TWO_CUBES_CELLS[1])
    assert not model.notes.warnings
    continued = model.stored.read_arrays(2).nodal["SDV"]
    np.testing.assert_allclose(continued[:, 6:], np.hstack([-STRESS[:, 2], STRESS[:, 2, :2]]), rtol=6e-6)


@pytest.mark.parametrize("style", ["long", "windows"])
@pytest.mark.parametrize("seed", range(3))
def test_numbers_of_any_size_are_read_as_python_reads_them(tmp_path, style, seed):
    generator = np.random.default_rng(seed)
    values = generator.normal(size=(12, 60)) * 10.0 ** generator.integers(-98, 98, (12, 60))
    values[0, :4] = np.nan, np.inf, -np.inf, -0.0
    path = Frd(**STYLES[style], numbers=np.arange(12, 0, -1)).step(1, STRESS=STRESS[:, 0], SDV=values).save(tmp_path)
    expected = [[float(f"{value:.5E}") for value in row] for row in values]
    np.testing.assert_array_equal(ff.read(path).stored.read_arrays(0).nodal["SDV"], expected)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-1.#IND0E+000", np.nan),
        ("1.#QNANE+000", np.nan),
        ("   -nan(ind)", np.nan),
        ("        -NAN", np.nan),
        ("-1.25000E-120", -1.25e-120),
        ("  -1.2500e+1", -12.5),
    ],
)
def test_other_spellings_of_a_value(tmp_path, text, value):
    stress = STRESS[:, 0].copy()
    stress[0, 2] = 777
    frd = Frd().step(1, STRESS=stress)
    frd.data = frd.data.replace(b" 7.77000E+02", text.encode())
    stress[0, 2] = value
    np.testing.assert_allclose(ff.read(frd.save(tmp_path)).stored.read_rows(0).stress, stress, rtol=6e-6)


def test_mechanical_strain_is_preferred_to_total_strain(tmp_path):
    stress = STRESS[:, 0]
    heated = hooke(stress) + np.repeat([1e-3, 0], 3)
    model = ff.read(Frd().step(1, STRESS=stress, TOSTRAIN=heated, MESTRAIN=hooke(stress)).save(tmp_path))
    np.testing.assert_allclose(model.stored.read_rows(0).strain, hooke(stress), rtol=6e-6)
    model = ff.read(Frd().step(1, STRESS=stress, TOSTRAIN=heated, NDTEMP=stress[:, :1]).save(tmp_path))
    assert "thermal strain" in model.notes.warnings[0]


def test_strain_at_only_some_steps_is_left_out_with_a_warning(tmp_path):
    frd = Frd().step(1, STRESS=STRESS[:, 0], TOSTRAIN=hooke(STRESS[:, 0])).step(2, STRESS=STRESS[:, 1])
    model = ff.read(frd.save(tmp_path))
    assert model.read_step(0).strain is None
    assert "only 1 of the 2 steps" in model.notes.warnings[0]


@pytest.mark.parametrize("style", ["long", "float"])
def test_nodes_outside_the_output_sets_are_not_covered(tmp_path, style):
    frd = Frd(**STYLES[style]).step(1, [4, 0, 3], STRESS=STRESS[:, 0]).step(2, [0, 3, 4, 7], STRESS=STRESS[:, 1])
    model = ff.read(frd.save(tmp_path))
    assert model.points.node.tolist() == [0, 3, 4, 7]
    expected = STRESS[[0, 3, 4, 7], :2]
    expected[3, 0] = np.nan
    np.testing.assert_allclose(all_steps(model)[0], expected, rtol=6e-6)
    assert "more nodes in some steps" in model.notes.warnings[0]


def test_another_block_can_be_named_as_the_stress(tmp_path):
    path = Frd().step(1, STRESS=STRESS[:, 0]).step(2, ZZSTR=STRESS[:, 1]).save(tmp_path)
    model = ff.read(path, stress="zzstr")
    assert model.times.tolist() == [2]
    np.testing.assert_allclose(model.stored.read_rows(0).stress, STRESS[:, 1], rtol=6e-6)


def test_steps_that_are_no_history_serve_only_as_unit_cases(tmp_path):
    stress = STRESS[:, 0]
    frd = Frd().step(1, STRESS=stress).step(50, analysis=2, STRESS=stress).step(3, analysis=4, STRESS=stress)
    model = ff.read(frd.step(80, analysis=1, STRESS=stress, STRESSI=stress).save(tmp_path), stress_unit="MPa")
    with pytest.warns(ff.FatigueWarning, match="a unit case is only the real part"):
        ff.analyze(model, CHECK_STEEL, load=ff.Superposition([2, -2], [3]))
    for step, kind in enumerate(["mode shapes", "buckling results", "complex harmonic responses"], 1):
        with pytest.raises(ff.InputError, match=f"{step + 1} are no history: they are {kind}"):
            ff.analyze(model, CHECK_STEEL, load=ff.StoredSteps([0, step]))
    static, mode = (ff.analyze(model, CHECK_STEEL, load=ff.Superposition([2, -2], [step])) for step in (0, 1))
    assert static.damage.any()
    np.testing.assert_array_equal(mode.damage, static.damage)


def test_a_file_without_stress_says_what_it_has(tmp_path):
    with pytest.raises(ff.InputError, match=r"no STRESS block \(its results: DISP\).*EL FILE"):
        ff.read(Frd().step(1, DISP=STRESS[:, 0, :3]).save(tmp_path))


def test_steps_are_read_only_when_asked_for(tmp_path):
    last = np.full((12, 6), 777.0)
    frd = Frd().step(1, STRESS=STRESS[:, 0]).step(2, STRESS=last)
    frd.data = frd.data.replace(b"7.77000E+02", b"7.77?00E+02")
    model = ff.read(frd.save(tmp_path))
    model.read_step(0)
    with pytest.raises(ff.InputError, match=r"job\.out.*not a number"):
        model.read_step(1)


def test_a_file_that_changes_after_opening_is_refused(tmp_path):
    model = ff.read(history().save(tmp_path))
    Frd().save(tmp_path)
    with pytest.raises(ff.InputError, match="changed"):
        model.read_step(0)


@pytest.mark.parametrize("style", STYLES)
def test_a_cut_file_is_refused_wherever_it_ends(tmp_path, style):
    path = history(**STYLES[style]).save(tmp_path)
    whole = path.read_bytes().rstrip()
    between_blocks = [at for at in range(len(whole)) if whole.startswith(b"    1PSTEP", at)]
    for size in [*range(6, len(whole), 151), *between_blocks, *range(len(whole) - 8, len(whole))]:
        path.write_bytes(whole[:size])
        with pytest.raises(ff.InputError, match=r"cut short|damaged"):
            ff.read(path)


@pytest.mark.parametrize("style", ["long", "float"])
@pytest.mark.parametrize("header", [b"    2C", b"    3C", b"  100C"])
def test_a_count_that_the_file_cannot_hold_is_refused(tmp_path, style, header):
    frd = Frd(**STYLES[style]).step(1, STRESS=STRESS[:, 0])
    at = frd.data.index(header) + 24
    frd.data = frd.data[:at] + b"9" * 12 + frd.data[at + 12 :]
    with pytest.raises(ff.InputError, match=r"cut short: |announces"):
        ff.read(frd.save(tmp_path)).read_step(0)


@pytest.mark.parametrize("style", STYLES)
def test_a_damaged_file_gives_an_input_error_or_a_model(tmp_path, style, capfd):
    path = history(**STYLES[style]).save(tmp_path)
    whole, generator, refused = path.read_bytes(), np.random.default_rng(1), 0
    for _ in range(80):
        at = int(generator.integers(len(whole) // generator.choice([1, 8])))
        new = generator.choice(list(b"0123456789 -E.\n\0\xff"), generator.integers(3)).astype(np.uint8).tobytes()
        path.write_bytes(whole[:at] + new + whole[at + generator.choice([len(new), 1, 90]) :])
        try:
            read_everything(path)
        except ff.InputError:
            refused += 1
    assert refused > 20
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("name", ["binary_plastic_36steps", "binary_stress_strain", "sc123_14steps"])
def test_real_files_match_their_manifest(solver_files, manifest, name):
    entry = manifest[f"frd/{name}.frd"]
    model = read_everything(solver_files / entry["path"])
    assert (model.mesh.node_count, model.mesh.cell_count) == (entry["n_nodes"], entry["n_cells"])
    assert model.times.tolist() == entry["times"]
    peak = max(von_mises(model.stored.read_rows(step).stress).max() for step in range(entry["n_steps"]))
    assert peak == pytest.approx(entry["max_von_mises"], rel=1e-6)
    if entry["strain_arrays"]:
        assert model.strain_convention.sample.shear_convention() == "tensor"
        assert model.strain_convention.sample.share_that_fits() > 0.95
