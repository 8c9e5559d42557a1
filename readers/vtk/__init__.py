"""The VTK family: XML, legacy and VTKHDF files, and the lists and numbered series of them.

The files are decoded with NumPy. For a cut file, VTK's own readers return uninitialised memory as stress or
an empty mesh, and checking a file well enough to prevent that amounts to reading it.
"""

from pathlib import Path

from fea_fatigue.model.model import Model
from fea_fatigue.model.options import ReadOptions

from .flavours import flavour


def recognises(path: Path, head: bytes) -> bool:
    return flavour(path, head) is not None


def read(path: Path, options: ReadOptions) -> Model:
    from .opening import read_vtk

    return read_vtk(path, options, with_siblings=True)
