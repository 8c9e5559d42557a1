"""The plugin, the script that shows a result, and every output format, in the real pvpython."""

import json
import os
import shutil
import subprocess

import netCDF4
import numpy as np
import pytest

import fea_fatigue as ff
from tests.histories import TWO_CUBES, TWO_CUBES_CELLS, hooke, random_stress
from tests.running import command, write_series

STRESS = 2 * random_stress(12, 5)
FIELDS = ("life", "damage", "status", "critical_plane_normal")
needs_paraview = pytest.mark.skipif(not shutil.which("pvpython"), reason="ParaView's pvpython is not installed")

PRELUDE = """
import json
from paraview import servermanager, simple
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkAppendFilter

def arrays_of(source):
    source.UpdatePipeline()
    data = simple.MergeBlocks(source, MergePoints=0)
    data.UpdatePipeline()
    points = data.GetClientSideObject().GetOutputDataObject(0).GetPointData()
    arrays = map(points.GetArray, range(points.GetNumberOfArrays()))
    return {array.GetName().rstrip("_"): vtk_to_numpy(array).tolist() for array in arrays if array}

found = {}
"""


def in_pvpython(folder, script, *before):
    """The script's `found`, and all that it printed."""
    (folder / "check.py").write_text(f"{PRELUDE}\n{script}\njson.dump(found, open('found.json', 'w'))", "utf-8")
    # A virtual environment's programs must not come before the system's Python, whose packages ParaView uses.
    environment = {**os.environ, "PATH": os.pathsep.join([os.defpath, os.environ["PATH"]])}
    words = [*before, shutil.which("pvpython"), "check.py"]
    done = subprocess.run(words, cwd=folder, env=environment, capture_output=True, text=True, timeout=300, check=False)
    assert done.returncode == 0, done.stderr
    return json.loads((folder / "found.json").read_text()), done.stdout + done.stderr


def write_exodus(path, order):
    """Two blocks of one cube each, with stress at the elements."""
    names = [f"stress_{component}" for component in order.split()]
    with netCDF4.Dataset(path, "w", format="NETCDF3_64BIT_OFFSET") as file:
        file.setncatts({"api_version": np.float32(5.22), "version": np.float32(5.22), "title": "two cubes"})
        file.setncatts({"floating_point_word_size": np.int32(8), "file_size": np.int32(1)})
        sizes = {
            "len_name": 33,
            "time_step": None,
            "num_dim": 3,
            "num_nodes": 12,
            "num_elem": 2,
            "num_el_blk": 2,
            "num_elem_var": 6,
        }
        sizes |= {
            f"{name}{block}": size for block in (1, 2) for name, size in (("num_el_in_blk", 1), ("num_nod_per_el", 8))
        }
        for name, size in sizes.items():
            file.createDimension(name, size)

        def put(name, kind, dimensions, values):
            file.createVariable(name, kind, dimensions.split())[:] = values
            return file[name]

        put("time_whole", "f8", "time_step", np.arange(5.0))
        put("eb_status", "i4", "num_el_blk", 1)
        put("eb_prop1", "i4", "num_el_blk", [1, 2]).setncattr("name", "ID")
        put("node_num_map", "i4", "num_nodes", 100 + np.arange(12))
        put("name_elem_var", "S1", "num_elem_var len_name", np.array(names, "S33").view("S1").reshape(6, 33))
        put("elem_var_tab", "i4", "num_el_blk num_elem_var", 1)
        for axis, values in zip("xyz", TWO_CUBES.T, strict=True):
            put(f"coord{axis}", "f8", "num_nodes", values)
        for block, cell in enumerate(TWO_CUBES_CELLS, 1):
            put(f"connect{block}", "i4", f"num_el_in_blk{block} num_nod_per_el{block}", cell + 1).elem_type = "HEX8"
            for column in range(6):
                put(
                    f"vals_elem_var{column + 1}eb{block}",
                    "f8",
                    f"time_step num_el_in_blk{block}",
                    0.4 * STRESS[block, :, column, None],
                )


@needs_paraview
def test_the_plugin_gives_the_arrays_of_the_command_line(tmp_path):
    folder = tmp_path / 'it\'s "here" & <now>'
    folder.mkdir()
    series = write_series(folder, {"sigma": STRESS, "other": 0.5 * STRESS, "strain": hooke(STRESS)})
    orders = {"cubes.e": "xx yy zz xy yz zx", "sorted.e": "xx xy yy yz zx zz"}
    for name, order in orders.items():
        write_exodus(folder / name, order)
    (folder / "job.toml").write_text('material = "sae-1045"\nmin_life = 1e30\n[load]\nsteps = 2\nratio = -1\n')
    assert "inspect.getargspec" in command("paraview", folder).stdout
    found, printed = in_pvpython(
        folder,
        """
exec(open("load_fatigue_life.py").read())
stages, series = [], simple.OpenDataFile("result.pvd")
life = simple.FatigueLife(series, Material="s460n")
life.GetClientSideObject().AddObserver("ProgressEvent", lambda caller, _: stages.append(caller.GetProgressText()))
found["series"], found["stages"] = arrays_of(life), stages
life.StressArray, life.Method, life.StressUnit = "other", "smith-watson-topper", "MPa"
life.Material, life.JobFile = "automatic", "job.toml"
found["job"] = arrays_of(life)
life.JobFile = ""
found["failed"] = arrays_of(life)
for name in ("cubes.e", "sorted.e"):
    found[name] = arrays_of(simple.FatigueLife(simple.OpenDataFile(name), Material="s460n", StressUnit="MPa"))
""",
    )
    other = ff.read(series, stress="other", stress_unit="MPa")
    for name, result in {
        "series": ff.analyze(ff.read(series), "s460n"),
        "job": ff.analyze(other, "sae-1045", "smith-watson-topper", ff.ConstantAmplitude(1, -1)),
    }.items():
        assert result.damage.all()
        for field in FIELDS:
            np.testing.assert_array_equal(found[name][field], getattr(result, field))
    assert {"Gathering time steps", "Finding lives"} <= set(found["stages"])
    assert ("life" in found["failed"], "no material is given" in printed, "is NOT MET" in printed) == (
        False,
        True,
        True,
    )

    for name in orders:
        of_file = ff.analyze(ff.read(folder / name, stress_unit="MPa"), "s460n")
        rows = np.searchsorted(of_file.node_id, found[name]["node_id"])
        assert len(set(of_file.life)) == 2
        for field in FIELDS:
            np.testing.assert_array_equal(found[name][field], getattr(of_file, field)[rows])


@needs_paraview
@pytest.mark.skipif(not shutil.which("xvfb-run"), reason="xvfb-run is not installed")
def test_every_mesh_format_is_shown_with_short_lives_in_red_and_the_planes(tmp_path):
    result = ff.analyze(ff.read(write_series(tmp_path, {"stress": STRESS}), stress_unit="MPa"), "s460n")
    suffixes = ("vtu", "vtkhdf", "exo", "xdmf")
    for suffix in (*suffixes, "csv"):
        result.write(tmp_path / f"life.{suffix}")
        assert command("paraview", tmp_path / suffix, "--show", tmp_path / f"life.{suffix}").exit_code == 2 * (
            suffix == "csv"
        )
    found, printed = in_pvpython(
        tmp_path,
        f"""
for suffix in {suffixes}:
    exec(open(suffix + "/show_life.py").read())
    colours, planes = simple.GetColorTransferFunction("life"), simple.FindSource("Critical planes")
    cells = planes.GetDataInformation().GetNumberOfCells()
    found[suffix] = arrays_of(contour), colours.UseLogScale, list(colours.RGBPoints), cells
    for source in reversed(list(simple.GetSources().values())):
        simple.Delete(source)
found["csv"] = vtk_to_numpy(servermanager.Fetch(simple.OpenDataFile("life.csv")).GetColumnByName("life")).tolist()
""",
        "xvfb-run",
        "-a",
        "--server-args=-screen 0 640x480x24 -noreset",  # A server that resets between clients refuses the next.
    )
    np.testing.assert_allclose(found.pop("csv"), result.life)
    for arrays, is_log, points, glyph_cells in found.values():
        rows = np.array(arrays["node_id"], int) - 1
        for field in FIELDS:
            np.testing.assert_allclose(arrays[field], getattr(result, field)[rows], rtol=1e-6, atol=1e-7)
        assert (is_log, points[0] <= result.life.min(), points[1] > points[3], glyph_cells > 0) == (1, True, True, True)
    assert "ERR" not in printed


def test_a_file_of_someone_else_is_not_replaced(tmp_path):
    assert [command("paraview", tmp_path).exit_code for _ in range(2)] == [0, 0]
    (tmp_path / "fatigue_life.py").write_text("mine")
    assert (command("paraview", tmp_path).exit_code, (tmp_path / "fatigue_life.py").read_text()) == (2, "mine")
