"""Materials by name, from a file, or from a script's dictionary."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..errors import InputError, listing, suggest
from ..io.tables.toml_files import folded, read_toml
from .material import LIFE_CURVES, MATERIAL_VERSION, Material

MaterialSource = str | os.PathLike[str] | Mapping[str, Any] | Material

_FITTED = re.compile(r"by fea-fatigue \S+ \(seed \d+\): (.*?)\.(?: |$)")
"""What a calibration writes into the `source`, with the list of what it fitted."""


def built_in_files() -> dict[str, Path]:
    return {path.stem: path for path in sorted(Path(__file__).with_name("data").glob("*.toml"))}


def load_material(source: MaterialSource) -> Material:
    if isinstance(source, Material):
        return source
    if isinstance(source, Mapping):
        return _with_base({key: value for key, value in source.items() if key != "format_version"}, None)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"{source!r} is not a material", "Give a built-in name, a TOML file or a dictionary.")
    path = Path(source)
    built_in = built_in_files()
    if isinstance(source, str) and source.lower() in built_in:
        path = built_in[source.lower()]
    elif not path.suffix and not path.exists():
        cause = f"'{source}' is neither a built-in material nor a file"
        raise InputError(cause, suggest(str(source), built_in))
    data = read_toml(path, MATERIAL_VERSION)
    if "name" not in map(str.lower, data):
        data["name"] = path.stem
    material = _with_base(data, path)
    if path in built_in.values():
        material._inherited = _tables_of(material)
    return material


def _with_base(data: dict[str, Any], path: Path | None) -> Material:
    """`based_on` names a built-in material, whose keys hold where `data` has none."""
    inherited: frozenset[str] = frozenset()
    for key in [key for key in data if folded(key) == "based_on"]:
        name = str(data.pop(key)).lower()
        files = built_in_files()
        if name not in files:
            raise InputError(f"based_on = '{name}' is no built-in material", suggest(name, files), path)
        base = load_material(name)
        own = {folded(key): value for key, value in data.items()}
        changed = listing(sorted(own.keys() - {"name", "source"}))
        data = base.model_dump(exclude_none=True) | {"source": f"{base.source} Changed: {changed}."} | own
        inherited = base.inherited - own.keys() - (base.methods.keys() if "methods" in own else set())
    material = Material.checked(data, path)
    material._file, material._inherited = path, inherited
    if calibrations := _FITTED.findall(material.source):
        material._fitted = frozenset(name.partition(":")[0] for names in calibrations for name in names.split(", "))
        material._inherited |= _as_built_in(material) - material.fitted
    return material


def _tables_of(material: Material) -> frozenset[str]:
    return frozenset([*(curve for curve in LIFE_CURVES if getattr(material, curve)), *material.methods])


def _as_built_in(material: Material) -> set[str]:
    """A calibration's file repeats what its base material has, so only the values can tell whose they are."""
    same: set[str] = set()
    for base in map(load_material, built_in_files()):
        curves = {curve for curve in LIFE_CURVES if getattr(base, curve) == getattr(material, curve) is not None}
        same |= curves
        if curves or base.source in material.source:
            same |= {method for method, constants in base.methods.items() if material.methods.get(method) == constants}
    return same
