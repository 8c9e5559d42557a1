"""What `calibrate` gives."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..errors import InputError, listing
from ..io.writers.atomic import atomic_file
from ..io.writers.destination import check_writable
from ..materials.listing import as_file
from ..materials.material import Material
from ..notes import Notes
from ..version import __version__
from .comparison import Comparison
from .specimens import Specimen


class Calibration:
    """A fitted material, and how well it fits."""

    def __init__(
        self,
        material: Material,
        reports: dict[str, Any],
        specimens: Sequence[Specimen],
        comparisons: list[Comparison],
        notes: Notes,
        seed: int,
    ) -> None:
        tables = list(dict.fromkeys(each.table for each in specimens if each.table))
        origin = f"the tests of {listing(path.name for path in tables)}" if tables else "tests"
        earlier = "" if material.source == Material.model_fields["source"].default else f" The rest: {material.source}"
        source = f"Fitted to {origin} by fea-fatigue {__version__} (seed {seed}): {listing(reports)}.{earlier}"
        self.material: dict[str, Any] = material.model_dump(exclude_defaults=True) | {"source": source}
        """As `analyze` takes it."""
        self.assumptions: tuple[str, ...] = tuple(notes.assumptions)
        self.warnings: tuple[str, ...] = tuple(notes.warnings)
        self._reports, self._comparisons = reports, comparisons
        self._inputs = [
            *tables,
            *filter(None, (material.file, *(path for each in specimens for path in (each.file, each.channels)))),
        ]

    def summary(self) -> dict[str, Any]:
        """The fitted constants, and each test's predicted life."""
        return {
            "format_version": 1,
            "fitted": self._reports,
            "comparisons": {each.name: each.as_dict() for each in self._comparisons},
            "assumptions": list(self.assumptions),
            "warnings": list(self.warnings),
        }

    def write(self, path: str | os.PathLike[str]) -> None:
        """As a material file."""
        check_material_destination(Path(path), self._inputs)
        text = as_file(self.material, [f"Warning: {warning}" for warning in self.warnings])
        with atomic_file(Path(path)) as draft:
            draft.write_bytes(text.encode("utf-8", "backslashreplace"))


def check_material_destination(path: Path, inputs: Sequence[Path]) -> None:
    check_writable(path, inputs)
    if path.suffix.lower() != ".toml":
        raise InputError("a material file is TOML", "Give it the suffix .toml.", path)
