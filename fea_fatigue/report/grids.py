"""Results as PyVista's grids."""

import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pyvista as pv

from ..errors import InputError
from ..io.writers import Output, vtu
from .colours import COLOUR_MAP, NO_LIFE, log_life_range

_PROBE = "import pyvista; pyvista.Plotter(off_screen=True, window_size=[8, 8]).show(screenshot=True)"


def as_grid(output: Output) -> pv.UnstructuredGrid:
    """Through our own writer, which knows every kind of cell."""
    with tempfile.TemporaryDirectory(prefix="fea-fatigue-") as scratch:
        path = Path(scratch) / "grid.vtu"
        with path.open("wb") as stream:
            vtu.write(output, path, stream)
        return pv.UnstructuredGrid(path)


def plot_life(grid: pv.UnstructuredGrid, unit: str, options: dict[str, Any]) -> Any:
    if not _can_render():
        raise InputError(
            "PyVista finds no OpenGL here",
            "Install EGL or OSMesa; or use write_image or write_report, which need neither.",
        )
    usual = {
        "scalars": "log10_life",
        "cmap": COLOUR_MAP,
        "clim": log_life_range(np.asarray(grid["log10_life"])),
        "nan_color": NO_LIFE,
        "scalar_bar_args": {"title": f"log10 of life in {unit}"},
    }
    return pv.plot(grid, **(options if "scalars" in options else usual | options))


@cache
def _can_render() -> bool:
    """In a process of its own, since VTK ends the one in which it fails."""
    return not subprocess.run([sys.executable, "-c", _PROBE], capture_output=True, check=False).returncode
