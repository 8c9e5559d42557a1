"""Short ways to run the product from a test."""

import numpy as np
import pyvista as pv
from typer.testing import CliRunner

import fea_fatigue as ff
from fea_fatigue.cli import app
from fea_fatigue.kernels.plasticity import cyclic_model
from fea_fatigue.kernels.plasticity.local_history import local_history, most_local_samples
from tests.histories import CHECK_STEEL, TWO_CUBES, TWO_CUBES_CELLS


def analyse(stress, method="fatemi-socie", strain=None, material=CHECK_STEEL, **options):
    """Of (samples, 6) or (nodes, samples, 6) in MPa; without plasticity unless that is asked for."""
    options.setdefault("plasticity", "none")
    stress = np.asarray(stress, float)
    if stress.ndim == 2:
        stress, strain = stress[None], None if strain is None else np.asarray(strain)[None]
    return ff.analyze(ff.Model.from_arrays(stress, strain, stress_unit="MPa"), material, method, **options)


def own_warnings(result):
    """Without those on unused curves and on the default's lives, of which the check steel gives many."""
    return [text for text in result.warnings if not text.startswith("Not used:") and "the default, gives" not in text]


def assert_identical(first, second):
    for name, values in second.to_pyvista().point_data.items():
        np.testing.assert_array_equal(first.to_pyvista()[name], values, name)
    assert first.warnings == second.warnings


def without_plasticity(*arguments, **options):
    return ff.analyze(*arguments, plasticity="none", **options)


def local_loop(elastic, curve, rule="neuber", repeating=True, driver=cyclic_model.ELASTIC_STRESS, hardening=0.0):
    """The stable loop's stress and strain, each (samples, 6)."""
    tensors, out = np.zeros((2, 13, most_local_samples(len(elastic), np.zeros(0))))
    tensors[:6, : len(elastic)] = np.transpose(elastic)
    model, spans = cyclic_model.new_model(driver, curve, hardening, rule), np.array([[0, len(elastic) - 1]] * 2)
    samples = local_history(model, tensors, len(elastic), spans, np.zeros(0), repeating, out)
    return out[:6, :samples].T, out[6:12, :samples].T


def command(*words):
    return CliRunner().invoke(app, [str(word) for word in words], catch_exceptions=False)


def read_everything(path):
    model = ff.read(path)
    for step in range(len(model.times)):
        model.read_step(step)
        model.stored.read_arrays(step)
    return model


def two_cubes():
    return pv.UnstructuredGrid({pv.CellType.HEXAHEDRON: TWO_CUBES_CELLS}, TWO_CUBES)


def write_series(folder, nodal=None, cell=None, grid=None, constant_cell=None):
    """A .pvd with a step for each index of the second axis of the arrays. Returns its path."""
    nodal, cell, entries = nodal or {}, cell or {}, []
    for step in range(next(iter((nodal | cell).values())).shape[1]):
        mesh = (grid or two_cubes()).copy()
        for data, arrays in ((mesh.point_data, nodal), (mesh.cell_data, cell)):
            for name, values in arrays.items():
                data[name] = values[:, step]
        for name, values in (constant_cell or {}).items():
            mesh.cell_data[name] = values
        mesh.save(folder / f"step_{step}.vtu")
        entries.append(f'<DataSet timestep="{step}" file="step_{step}.vtu"/>')
    path = folder / "result.pvd"
    path.write_text(f'<VTKFile type="Collection"><Collection>{"".join(entries)}</Collection></VTKFile>')
    return path
