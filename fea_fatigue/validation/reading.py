"""Read tests from a table, or from a folder in the layout of a published data set."""

from pathlib import Path

from .._util.files import blaming
from ..calibration.specimens import read_specimens
from ..io.tables.records import has_column
from ..materials.library import MaterialSource
from .chen_layout import read_chen_layout
from .collection import Collection, by_material
from .limits import read_limits


def read_collection(path: Path, material: MaterialSource | None) -> Collection:
    if path.is_dir():
        return read_chen_layout(path)
    found = Collection(files=[path])
    if has_column(path, "fatigue_limit"):
        found.limits = read_limits(path, found.notes)
        return found
    specimens = read_specimens(path, found.notes)
    with blaming(path):
        found.series = by_material(specimens, material)
    found.files += [file for each in specimens for file in (each.file, each.channels) if file]
    found.files += [each.material.file for each in found.series if each.material.file]
    return found
