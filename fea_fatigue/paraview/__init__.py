"""Files for ParaView's own Python, which has neither this package nor numba."""

import re
import sys
from pathlib import Path

from .._util.files import naming_the_file
from ..analysis.options import PLASTICITY
from ..errors import InputError
from ..io.writers.atomic import atomic_file
from ..io.writers.destination import check_writable
from ..materials.library import built_in_files
from ..methods import REGISTRY
from ..model.units import MPA_PER_UNIT

_MARK = "# Written by `fea-fatigue paraview`, which may write it anew.\n"
_SHOWN = (".vtu", ".vtkhdf", ".e", ".exo", ".ex2", ".xdmf", ".xmf")


def write_plugin(folder: Path) -> tuple[Path, Path]:
    """The plugin, and a script that loads it."""
    choices = {
        "materials": [*built_in_files()],
        "methods": [*REGISTRY],
        "units": [*MPA_PER_UNIT],
        "rules": [*PLASTICITY],
    }
    plugin = _write("fatigue_life.py", folder, {"python": sys.executable, **choices})
    return plugin, _write("load_fatigue_life.py", folder, {"plugin": str(plugin.absolute())})


def write_view_script(folder: Path, result: Path) -> Path:
    with naming_the_file(result):
        result.stat()
    if result.suffix.lower() not in _SHOWN:
        raise InputError(
            "it is no contour", f"Name the output of `run`: a file that ends in {', '.join(_SHOWN)}.", result
        )
    return _write("show_life.py", folder, {"result": str(result.absolute())})


def _write(name: str, folder: Path, settings: dict[str, object]) -> Path:
    path = folder / name
    source = (Path(__file__).with_name("scripts") / name).read_text("utf-8")
    with naming_the_file(path):
        folder.mkdir(parents=True, exist_ok=True)
        check_writable(path, [])
        if path.exists() and not path.read_bytes().startswith(_MARK.strip().encode()):
            raise InputError("it is not a file of fea-fatigue's, and would be replaced", "Choose another folder.")
    filled = re.sub(r"(?m)^SETTINGS\b.*", lambda _: f"SETTINGS = {settings!a}", source)
    with atomic_file(path) as draft:
        draft.write_text(_MARK + filled, "utf-8")
    return path
