"""A folder of tests.csv, materials.csv and paths.npz: the layout of the data set of Chen, Bai, Zhou and Yang 2024."""

import csv
import zipfile
from pathlib import Path

import numpy as np

from .._util.files import naming_the_file
from ..arrays import FloatArray
from ..calibration.specimens import Specimen
from ..errors import InputError
from ..io.tables.decoding import read_text
from ..materials.library import load_material
from ..materials.material import Material
from ..notes import Notes
from .collection import Collection, Series

_PROPERTIES = {
    "youngs_modulus": "E_MPa",
    "poisson_ratio": "nu",
    "yield_strength": "yield_MPa",
    "ultimate_strength": "uts_MPa",
}
_COLUMNS = {
    "strain_amplitude": "eps_a",
    "shear_strain_amplitude": "gamma_a",
    "strain_mean": "eps_m",
    "shear_strain_mean": "gamma_m",
    "life": "life",
}
_ELASTIC_RATIOS = (0.2, 0.4)
_USUAL_RATIO = 0.3
_LAYOUT = "A folder must hold tests.csv, materials.csv and paths.npz; otherwise name a table of tests."


def read_chen_layout(folder: Path) -> Collection:
    found = Collection(files=[folder / name for name in ("tests.csv", "materials.csv", "paths.npz")])
    for file in (file for file in found.files if not file.is_file()):
        raise InputError(f"it has no {file.name}", _LAYOUT, folder)
    rows = _rows(
        found.files[0], ("id", "material", "path_class", "axial_cycles", "shear_cycles", "flag", *_COLUMNS.values())
    )
    properties = {row["material"]: row for row in _rows(found.files[1], ("material", *_PROPERTIES.values()))}
    specimens: dict[str, list[Specimen]] = {}
    for row, path in zip(rows, _paths(found.files[2], [row["id"] for row in rows]), strict=True):
        if row["flag"].strip():
            found.excluded["flagged in the table"] += 1
            continue
        with naming_the_file(found.files[0]):
            specimens.setdefault(row["material"], []).append(_specimen(row, path))
    with naming_the_file(found.files[1]):
        found.series = [Series(_material(name, properties, found.notes), tests) for name, tests in specimens.items()]
    found.notes.assume("A life is in repeats of the test's block, also where that holds several cycles.")
    return found


def _rows(path: Path, columns: tuple[str, ...]) -> list[dict[str, str]]:
    with naming_the_file(path):
        reader = csv.DictReader(read_text(path).splitlines(), restval="")
        for name in (name for name in columns if name not in (reader.fieldnames or ())):
            raise InputError(f"it has no column '{name}'", "Keep the columns and the commas of the published table.")
        return list(reader)


def _paths(file: Path, names: list[str]) -> FloatArray:
    remedy = "It must hold id and path (tests, samples, 2), in the order of tests.csv."
    try:
        with np.load(file) as arrays:
            ids = arrays["id"].tolist()
            paths = arrays["path"].astype(np.float64)
    except (OSError, ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile):
        raise InputError("it cannot be read", remedy, file) from None
    if ids != names or paths.ndim != 3 or paths.shape[::2] != (len(names), 2) or not np.isfinite(paths).all():
        raise InputError("its paths do not match the tests", remedy, file)
    return np.asarray(paths)


def _specimen(row: dict[str, str], path: FloatArray) -> Specimen:
    try:
        values = {key: float(row[column]) for key, column in _COLUMNS.items()}
        cycles = {key: max(int(row[key]), 1) for key in ("axial_cycles", "shear_cycles")}
        specimen = Specimen.checked(
            {"name": row["id"], "material": row["material"], "path": row["path_class"], **values, **cycles}
        )
    except ValueError as error:
        raise InputError(f"the test '{row['id']}': {getattr(error, 'cause', error)}", "Mend it, or flag it.") from None
    specimen._strain_path = path
    return specimen


def _material(name: str, properties: dict[str, dict[str, str]], notes: Notes) -> Material:
    try:
        values = {key: float(properties[name][column]) for key, column in _PROPERTIES.items()}
    except (KeyError, ValueError):
        raise InputError(f"it lacks a property of '{name}'", "Give each material a row of numbers.") from None
    if not _ELASTIC_RATIOS[0] <= values["poisson_ratio"] <= _ELASTIC_RATIOS[1]:
        notes.assume(
            f"The Poisson's ratio of {name}, {values['poisson_ratio']:g}, is no elastic one; it is {_USUAL_RATIO}."
        )
        values["poisson_ratio"] = _USUAL_RATIO
    return load_material({"name": name, **values})
