"""Freeze the installed release. Run this only on a released commit, and once: `python -m tests.release.freeze`.

First copy the last release's `files` into a new folder that is named for the version, and add what is new to its jobs,
its materials and the lists below. This script writes the other files there, and beside them what the tests expect.
A folder that is committed never changes.
"""

import contextlib
import inspect
import json
import shutil
import sys
import tempfile
import warnings
from pathlib import Path

import h5py
import numpy as np

import fea_fatigue as ff
from tests.release import observing

RELEASE = Path(__file__).resolve().parent / ff.__version__
FILES = RELEASE / "files"

# Their constructors are Python's own, or take objects that are not public.
WITHOUT_CONSTRUCTOR = ("Calibration", "Explanation", "FatigueWarning", "Model", "Result", "Status")
ATTRIBUTES = {
    "Model": "mesh times groups stress_unit",
    "Mesh": "coordinates node_ids",
    "Result": "life log10_life damage critical_plane_normal status node_id biaxiality non_proportionality usage "
    "life_spread safety_factor screened surface_normal rms_stress peak_rate irregularity by_method damage_shares "
    "assumptions warnings",
    "Explanation": "node_id damage cycles histories",
    "Cycles": "range mean count start end path_length",
    "ParetoPlanes": "node_id evaluations normals parameter shear_variance",
    "Calibration": "material assumptions warnings",
    "ReadOptions": "stress strain stress_unit component_order shear_strain location group_array mesh",
    "InputError": "path cause remedy",
}

PART = "part.h5 --channels loads.csv --material steel.toml"
SHAKEN = "part.h5 --steps 1-2 --spectrum spectrum.csv --material steel.toml"
FAMILIES = ("fatemi-socie", "smith-watson-topper", "chu", "shang-wang", "findley", "signed-von-mises", "kamal-rahman")
COMMANDS = (
    f"run {PART} --json -o life.vtu",
    f"run {PART} --screen-life 1e9 --target-life 1e4 -o life.vtu",
    f"run {SHAKEN} -o life.vtu",
    *(f"run {PART} -o life.{suffix}" for suffix in ("csv", "vtkhdf", "exo", "e", "ex2", "xdmf", "xmf")),
    "run gate.toml --json",
    "run duty-cycle.toml --json --critical-distance 0.2 --group-material tip=steel.toml",
    "run vibration.toml --json -o life.csv",
    "inspect part.h5 --json --material steel.toml --write-job first.toml",
    "methods --json",
    "materials --json",
    "materials steel.toml --json",
    f"explain {PART} --json -o cycles.csv --histories local.csv",
    f"explain {SHAKEN} -o cycles.csv",
    f"explain {SHAKEN} --method spectral-normal --json -o cycles.csv",
    *(f"explain {PART} --method {method} -o cycles.csv --histories local.csv" for method in FAMILIES),
    f"planes {PART} --node 101 --objectives 2 --evaluations 600 --json",
    "calibrate smooth.csv --material steel.toml --fit cyclic,strain-life,stress-life,wang-brown --json -o fit.toml",
    "calibrate smooth.csv --material steel.toml --evaluations 300 --json",
    "validate smooth.csv --material steel.toml --method fatemi-socie --json",
    "validate limits.csv --method findley --json",
    "paraview",
    "paraview --show baseline.vtu",
)
# What lies below these keys is wording, or depends on a fit; or, in a run without a method, on the default method.
OPEN_KEYS = ("assumptions", "warnings", "remarks", "estimates", "undetermined", "at_bounds")
KEYS_OF_THE_METHOD = ("measured_scatter", "constants", "method_options")

STORING = (
    "calibrate smooth.csv --material steel.toml --fit cyclic,strain-life,stress-life -o fitted-curves.toml",
    "calibrate smooth.csv --material steel.toml --fit kamal-rahman -o fitted-hybrid.toml",
    "inspect part.h5 --material steel.toml --write-job written-job.toml",
)
JOBS = (
    "duty-cycle.toml",
    "gate.toml",
    "vibration.toml",
    "modes.toml",
    "history.toml",
    "gauge.toml",
    "with-curves.toml",
    "with-hybrid.toml",
)
GATES = ("gate.toml", "gate.toml --baseline baseline.vtu", "gate.toml --scale 1.3")
# Where the first case hardly shows what an option does.
FURTHER_CASES = {"curve=strain-life": ["histories neuber"], "accumulation=morrow": ["duty-cycle none"]}


def write_part():
    """Two cubes in a row, with three unit cases that fade towards the far end."""
    corners = [(0, 0), (1, 0), (1, 1), (0, 1)]
    coordinates = np.array([(x, y, z) for x in range(3) for y, z in corners], float)
    x, y, z = coordinates.T
    fading = np.interp(x, [0, 1, 2], [1.0, 0.8, 0.05])
    stress = np.zeros((3, 12, 6), np.float32)
    stress[0, :, 0] = fading * (300 - 40 * y - 15 * z)
    stress[1, :, 3] = fading * (150 - 10 * y + 20 * z)
    stress[2, :, :2] = np.outer(fading, [60, 20])
    with h5py.File("part.h5", "w") as file:
        file.attrs.update(format_version=1, stress_unit="MPa")
        file["stress"] = stress
        file["coordinates"] = coordinates
        file["node_ids"] = np.arange(101, 113)
        file["cells/hexahedron"] = [np.arange(8), np.arange(4, 12)]
        file["cell_groups"] = [0, 1]
        file["cell_groups"].attrs["names"] = ["root", "tip"]
        file["node_arrays/temperature"] = [20 + x]


def write_histories():
    """A node each for tension with a mean, torsion, both out of phase, and a random path in three dimensions."""
    phase = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    stress = np.zeros((24, 4, 6), np.float32)
    stress[:, 0, 0] = 90 + 330 * np.sin(phase)
    stress[:, 1, 3] = 220 * np.sin(phase)
    stress[:, 2, 0] = 30 + 340 * np.sin(phase)
    stress[:, 2, 3] = 140 * np.sin(phase - 1.1)
    stress[:, 3] = np.random.default_rng(1).normal(size=(24, 6)) * [130, 90, 60, 60, 40, 30]
    with h5py.File("histories.h5", "w") as file:
        file.attrs.update(format_version=1, stress_unit="MPa")
        file["stress"] = stress
        file["times"] = np.arange(24) / 24


def write_channels():
    channels = np.random.default_rng(2).normal(size=(64, 3)) * [0.5, 0.4, 0.3]
    rows = np.column_stack([np.arange(64) / 100, channels])
    np.savetxt("loads.csv", rows, "%.2f", ",", header="time,bending,torsion,tension", comments="")


def write_stored_files():
    write_part()
    write_histories()
    write_channels()
    for line in STORING:
        code, _ = observing.run_command(line)
        assert code == 0, line
    code, summary = observing.run_command(f"run {PART} --method fatemi-socie --json -o baseline.vtu")
    assert code == 0
    Path("baseline.json").write_text(summary, "utf-8")


@contextlib.contextmanager
def in_a_copy():
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(FILES, folder, dirs_exist_ok=True)
        with contextlib.chdir(folder):
            yield


def observed(function, *arguments):
    with in_a_copy():
        return function(*arguments)


def callables():
    for name in ff.__all__:
        target = getattr(ff, name)
        if callable(target) and name not in WITHOUT_CONSTRUCTOR:
            yield name
        if inspect.isclass(target):
            members = [member for member in vars(target) if not member.startswith("_")]
            yield from (f"{name}.{member}" for member in members if callable(getattr(target, member)))


def promised_outputs(line):
    outputs = observed(observing.outputs_of, line)
    assert outputs["exit_code"] == 0, line
    if "printed" not in outputs["names"]:
        return outputs
    names_no_method = line.split()[1] == "part.h5" and "--method" not in line
    keys = OPEN_KEYS + KEYS_OF_THE_METHOD if names_no_method else OPEN_KEYS
    below = [f".{key}{mark}" for key in keys for mark in ".["]
    below.append(".methods.")  # A material's constants, which have a test of their own.
    paths = [path for path in outputs["names"]["printed"] if not any(part in path for part in below)]
    # A fit decides whether it has a scatter, or null.
    paths = [path for path in paths if not (path.startswith("$.fitted.") and "log10_life_deviation: " in path)]
    typed = {path.partition(": ")[0] for path in paths if ": " in path}
    outputs["names"]["printed"] = [path for path in paths if path not in typed]
    return outputs


def lives():
    """Each method under each load, and each further value of each option under one."""
    cases = {
        "time": ["histories none", "histories neuber", "duty-cycle none", "duty-cycle neuber"],
        "frequency": ["spectrum none", "dwell none"],
    }
    found = {}
    for method in observing.printed_json("methods"):
        name, own = method["name"], cases[method["domain"]]
        found[name] = {case: observing.lives_of(name, case) for case in own}
        for option, values in method["options"].items():
            for value in values[1:]:
                label = f"{name}:{option}={value}"
                chosen = [own[0], *FURTHER_CASES.get(f"{option}={value}", [])]
                found[label] = {case: observing.lives_of(label, case) for case in chosen}
    return found


def store(name, entries):
    """An entry a line."""
    lines = [f"{json.dumps(key)}: {json.dumps(value, default=rounded)}" for key, value in entries.items()]
    text = "{\n" + ",\n".join(lines) + "\n}\n"
    (RELEASE / f"{name}.json").write_text(text, "utf-8", newline="\n")


def rounded(array):
    return [None if np.isnan(value) else float(f"{value:.5g}") for value in array]


def main():
    if (RELEASE / "lives.json").exists():
        sys.exit(f"{ff.__version__} is frozen already.")
    warnings.simplefilter("ignore", ff.FatigueWarning)
    with contextlib.chdir(FILES):
        Path("written-job.toml").unlink(missing_ok=True)
        write_stored_files()
    store("catalogues", observed(observing.catalogues))
    store("signatures", {name: observing.signature_of(name) for name in callables()})
    store("attributes", {name: names.split() for name, names in ATTRIBUTES.items()})
    store("commands", observing.command_signatures())
    store("outputs", {line: promised_outputs(line) for line in COMMANDS})
    store("jobs", {job: observed(observing.fields_of, job) for job in JOBS})
    store("requirements", {job: observed(observing.requirements_of, job) for job in GATES})
    store("lives", observed(lives))


if __name__ == "__main__":
    main()
