"""A result pickles, does not change when its input does, and knows what it was made from."""

import copy
import hashlib
import multiprocessing
import os
import pickle
import types
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import h5py
import numpy as np
import pytest

import fea_fatigue as ff
from fea_fatigue.methods import USERS_METHODS
from tests.histories import CHECK_STEEL, random_stress
from tests.running import analyse, assert_identical, write_series

STRESS = random_stress(12, 5)


def as_hdf5(folder, stress=STRESS):
    with h5py.File(folder / "part.h5", "w") as file:
        file["coordinates"] = np.arange(36.0).reshape(12, 3)
        file["stress"] = stress.swapaxes(0, 1)
        file.attrs["stress_unit"] = "MPa"
    return folder / "part.h5"


def as_table(folder, stress=STRESS):
    np.savetxt(folder / "part.csv", stress[0], delimiter=",", header="sxx,syy,szz,sxy,syz,sxz", comments="")
    return folder / "part.csv"


def replaced(write, folder):
    """With a later time, which a coarse clock would not give it."""
    path = write(folder, 2 * STRESS)
    os.utime(path, ns=(0, path.stat().st_mtime_ns + 10**10))


def sha256(*paths):
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()


def again(thing):
    return pickle.loads(pickle.dumps(thing))


@pytest.mark.parametrize("write", [as_hdf5, as_table])
def test_the_checksum_is_that_of_the_file_which_was_read(tmp_path, write):
    expected = sha256(write(tmp_path))
    result = ff.analyze(ff.read(write(tmp_path), stress_unit="MPa"), CHECK_STEEL)
    replaced(write, tmp_path)
    assert result.summary()["input_sha256"] == expected == result.to_pyvista().field_data["input_sha256"][0]


def test_the_checksum_of_a_series_is_that_of_its_files_in_turn(tmp_path):
    model = ff.read(write_series(tmp_path, {"stress": STRESS}), stress_unit="MPa")
    assert ff.analyze(model, CHECK_STEEL).summary()["input_sha256"] == sha256(*model.stored.files)


def test_a_table_is_not_read_again_for_its_checksum(tmp_path, monkeypatch):
    path = as_table(tmp_path)
    expected = sha256(path)
    monkeypatch.setattr("fea_fatigue.model.checksums.Source._slabs", None)
    model = ff.read(path, stress_unit="MPa")
    path.unlink()
    assert ff.analyze(model, CHECK_STEEL).summary()["input_sha256"] == expected


def test_a_file_that_is_replaced_before_its_steps_are_read_is_refused(tmp_path):
    model = ff.read(as_hdf5(tmp_path))
    result = ff.analyze(model, "s460n")
    replaced(as_hdf5, tmp_path)
    for needs_it in (
        lambda: ff.analyze(model, CHECK_STEEL),
        result.explain,
        lambda: result.write(tmp_path / "life.vtu", carry_steps=[0]),
        lambda: result.write_report(tmp_path / "report.html"),
        lambda: result.by_method["fatemi-socie"],
        again(result).explain,
    ):
        with pytest.raises(ff.InputError, match="has changed since") as refusal:
            needs_it()
        assert Path(refusal.value.path).name == "part.h5"


def test_a_file_that_is_rewritten_under_its_old_time_is_noticed(tmp_path):
    path = as_hdf5(tmp_path)
    result, before = ff.analyze(ff.read(path), CHECK_STEEL), path.stat()
    with h5py.File(path, "r+") as file:
        file["stress"][0] *= 2
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    with pytest.raises(ff.InputError, match="has changed since it was analysed"):
        result.explain()


def test_a_copy_of_a_model_needs_no_file_and_a_pickle_needs_the_same_one(tmp_path):
    model = ff.read(as_table(tmp_path), stress_unit="MPa")
    result, pickled = ff.analyze(model, CHECK_STEEL), pickle.dumps(model)
    replaced(as_table, tmp_path)
    for twin in (copy.copy(model), copy.deepcopy(model)):
        assert_identical(ff.analyze(twin, CHECK_STEEL), result)
    assert copy.deepcopy(result).explain().damage == result.damage[0]
    with pytest.raises(ff.InputError, match="has changed since"):
        pickle.loads(pickled)


def test_a_checkpoint_of_several_files_knows_how_they_were_read(tmp_path):
    write_series(tmp_path, {"stress": STRESS[:, :2], "other": 2 * STRESS[:, :2]})
    files = sorted(tmp_path.glob("*.vtu"))
    first, second = (
        ff.read(files, format="vtk-single", stress=name, stress_unit="MPa") for name in ("stress", "other")
    )
    ff.analyze(first, CHECK_STEEL, checkpoint=tmp_path / "done")
    with pytest.raises(ff.InputError, match="have changed: how it is read"):
        ff.analyze(second, CHECK_STEEL, checkpoint=tmp_path / "done")


def test_changing_the_arrays_changes_nothing_and_is_noticed():
    stress, coordinates = STRESS.copy(), np.arange(36.0).reshape(12, 3)
    material = CHECK_STEEL | {"methods": {"two-curve": {"gamma": 0.7}}}
    model = ff.Model.from_arrays(stress, mesh=ff.Mesh.from_blocks(coordinates), stress_unit="MPa")
    result = ff.analyze(model, material)
    before = result.summary()
    stress[0] *= 0.5
    coordinates += 1
    material["methods"]["two-curve"]["gamma"] = 0.3
    result.summary()["warnings"].append("mine")
    assert result.summary() == before
    with pytest.raises(ff.InputError, match="has changed since it was analysed"):
        result.explain()
    assert ff.analyze(model, material).summary()["input_sha256"] != before["input_sha256"]
    stress[0] = STRESS[0]
    assert result.explain().cycles["damage"].sum() == pytest.approx(result.damage.max(), rel=1e-3)


def test_a_pickle_holds_everything():
    duty = ff.DutyCycle([ff.Event("a", ff.StoredSteps([0, 1]), 5), ff.Event("b", ff.StoredSteps([2, 3, 4]))])
    result = analyse(STRESS, "auto,findley", load=duty, target_life=1e4)
    restored = again(again(result))
    assert_identical(restored, result)
    assert restored.summary() == result.summary()
    np.testing.assert_array_equal(restored.by_method["auto"].life, result.by_method["auto"].life)
    np.testing.assert_array_equal(restored.explain().cycles["damage"], again(result.explain()).cycles["damage"])


def test_a_pickle_opens_and_is_written_without_its_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = ff.analyze(ff.read(as_hdf5(tmp_path).name), CHECK_STEEL)
    pickled = pickle.dumps(result)
    monkeypatch.chdir(tmp_path.parent)
    assert pickle.loads(pickled).explain().damage == result.damage.max()
    (tmp_path / "part.h5").unlink()
    restored = pickle.loads(pickled)
    restored.write(tmp_path / "life.csv")
    assert restored.summary() == result.summary()
    with pytest.raises(ff.InputError, match="no such file"):
        restored.explain()


@pytest.mark.parametrize(
    ("model", "load"),
    [
        (ff.Model.from_arrays(STRESS[..., [0, 1, 3]] * 1e6, stress_unit="Pa"), None),
        (ff.Model.from_harmonic([9, 10, 11, 12, 13], STRESS * (1 + 0.5j), stress_unit="MPa"), ff.SineDwell(10, [1])),
        (ff.Model.from_spectra([9, 10, 11, 12, 13], STRESS[..., None] * STRESS[..., None, :] / 99), None),
    ],
)
def test_a_model_pickles(model, load):
    assert_identical(*(ff.analyze(each, CHECK_STEEL, load=load) for each in (again(model), model)))


def test_a_result_comes_back_from_a_process_pool():
    model = ff.Model.from_arrays(STRESS, stress_unit="MPa")
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        result = pool.submit(ff.analyze, model, CHECK_STEEL).result()
    assert_identical(result, ff.analyze(model, CHECK_STEEL))


OUTSIDE = types.ModuleType("outside")


def register(share, default=1.0, nested=1.0):
    OUTSIDE.factor = nested

    @ff.plane_criterion("mine", counts="normal-strain", calibrated_on="tension", constants={"weight": default})
    def parameter(cycle, material):
        def opening(stress):
            return OUTSIDE.factor * stress / 1000

        return cycle.normal_strain_amplitude * (1 + share * material.weight * opening(cycle.normal_stress_mean))


def test_a_criterion_that_is_registered_anew_is_not_taken_for_the_earlier_one(tmp_path):
    try:
        register(0.1)
        result = analyse(STRESS, "mine", checkpoint=tmp_path / "done")
        for changed in ({"share": 0.5}, {"share": 0.1, "default": 2.0}, {"share": 0.1, "nested": 1.01}):
            register(**changed)
            with pytest.raises(ff.InputError, match="have changed: the methods"):
                analyse(STRESS, "mine", checkpoint=tmp_path / "done")
        assert result.explain().cycles["damage"].sum() == pytest.approx(result.damage.max(), rel=1e-3)
        with pytest.raises(ff.InputError, match="not the one that the run had"):
            again(result).explain()
        register(0.1)
        assert_identical(analyse(STRESS, "mine", checkpoint=tmp_path / "done"), result)
    finally:
        USERS_METHODS.clear()
