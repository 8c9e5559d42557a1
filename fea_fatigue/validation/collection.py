"""The tests that a validation is run on: lives by material, and fatigue limits."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ..calibration.specimens import STATIC_PROPERTIES, Specimen
from ..errors import InputError
from ..materials.library import MaterialSource, load_material
from ..materials.material import Material
from ..notes import Notes
from .limits import LimitTest


@dataclass(eq=False)
class Series:
    """The tests of one material."""

    material: Material
    specimens: list[Specimen]
    also_fitted: list[Specimen] = field(default_factory=list)
    """Tests beside pure tension and torsion that each method may fit its own constants to."""


@dataclass(eq=False)
class Collection:
    series: list[Series] = field(default_factory=list)
    limits: list[LimitTest] = field(default_factory=list)
    excluded: Counter[str] = field(default_factory=Counter)
    """The number of rows that are not in the series, by the reason."""
    files: list[Path] = field(default_factory=list)
    notes: Notes = field(default_factory=Notes)


def by_material(specimens: Sequence[Specimen], default: MaterialSource | None) -> list[Series]:
    groups: dict[str, list[Specimen]] = {}
    for each in specimens:
        groups.setdefault(each.material.casefold(), []).append(each)
    if default is not None and len(groups) > 1:
        raise InputError("--material is given for tests of several materials", "Give their properties in columns.")
    return [Series(_material_of(tests, default), tests) for tests in groups.values()]


def _material_of(tests: list[Specimen], default: MaterialSource | None) -> Material:
    """From the columns; else the option's; else the built-in one, or the file, that the tests name."""
    name, table = tests[0].material, tests[0].table
    given = {key: {getattr(each, key) for each in tests} - {None} for key in STATIC_PROPERTIES}
    for key in (key for key, values in given.items() if len(values) > 1):
        raise InputError(f"the tests of '{name}' differ in their {key}", "Give it once, or give each its own material.")
    own = {key: min(values) for key, values in given.items() if values}
    if len(own) == len(given):
        return load_material({"name": name or "unnamed", **own})
    try:
        base = load_material(default or (table.parent / name if table and name.endswith(".toml") else name or "?"))
    except InputError:
        if default or name.endswith(".toml"):
            raise
        raise InputError(
            f"nothing gives the {' and '.join(key for key in given if key not in own)} of the material '{name}'",
            "Add these columns, or give --material, or put a built-in name or a .toml file in the column material.",
        ) from None
    merged = Material.checked(base.model_dump() | own | {"name": name or base.name})
    merged._file = base.file
    return merged
