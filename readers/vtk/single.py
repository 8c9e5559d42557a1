"""`--format vtk-single`: one VTK file, without the files that are numbered like it."""

from pathlib import Path

from fea_fatigue.model.model import Model
from fea_fatigue.model.options import ReadOptions


def recognises(path: Path, head: bytes) -> bool:
    return False


def read(path: Path, options: ReadOptions) -> Model:
    from .opening import read_vtk

    return read_vtk(path, options, with_siblings=False)
