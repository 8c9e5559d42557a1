"""How a result came about: what goes into every output so that it can be checked and made again."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .evaluation import Evaluation
from .method_runs import MethodRun
from .methods.measured_scatter import measured_scatter
from .notes import Notes
from .version import __version__

FORMAT_VERSION = 1


@dataclass(frozen=True, eq=False)
class Record:
    evaluation: Evaluation
    methods: tuple[MethodRun, ...]
    notes: Notes

    @property
    def input_files(self) -> tuple[Path, ...]:
        return self.evaluation.input_files

    def as_dict(self) -> dict[str, Any]:
        run, settings = self.evaluation, self.evaluation.settings
        path, first, methods = run.model.stored.path, run.selection.parts[0], self.methods
        materials = {
            part: {
                "material": part.material.model_dump(exclude_none=True),
                "constants": self._of_each([method.settled(part, "constants") for method in methods]),
            }
            for part in run.selection.parts
        }
        factors = b"".join(block.factors.tobytes() for block in run.plan.blocks if block.superposed)
        factors += b"".join(event.response.bands.moments.tobytes() for event in run.plan.vibrations)
        distance = settings.critical_distance
        return {
            "format_version": FORMAT_VERSION,
            "version": __version__,
            "input": path.name if path else "arrays",
            "input_sha256": run.input_sha256,
            "load": run.plan.description,
            "channels_sha256": hashlib.sha256(factors).hexdigest() if factors else None,
            "repeating": bool(settings.repeating),
            "method": "; ".join(method.label for method in methods),
            "method_choice": " ".join(reason for method in methods for reason in method.reasons) or None,
            "method_options": self._of_each([method.settled(first, "options") for method in methods]),
            **materials[first],
            "group_materials": {part.group: entry for part, entry in materials.items() if part.group} or None,
            "survival_probability": float(settings.survival_probability),
            "plasticity": _distinct(text for method in methods for text in method.plasticity),
            "critical_distance": distance and {"length": float(distance), "method": settings.critical_distance_method},
            "target_life": settings.target_life and float(settings.target_life),
            "screen_life": settings.screen_life and float(settings.screen_life),
            "search": _distinct(method.search for method in methods),
            "measured_scatter": {
                label: measured_scatter(label, method.features) for method in methods for label in method.labels
            },
            "units": {
                "input_stress": run.stress_unit,
                "constants": "MPa",
                "life": settings.unit,
                "life_per_repeat": settings.per_repeat,
                "damage": "per repeat",
            },
            "assumptions": list(self.notes.assumptions),
            "warnings": list(self.notes.warnings),
        }

    def as_texts(self) -> dict[str, str]:
        """For a mesh file's field data: lists as lines, tables as JSON."""
        return {key: _as_text(value) for key, value in self.as_dict().items() if value is not None}

    def _of_each(self, tables: list[dict[str, Any]]) -> dict[str, Any]:
        """As one table. With several methods, each key starts with its method."""
        prefixes = [f"{method.label} " if len(self.methods) > 1 else "" for method in self.methods]
        return {
            start + key: value for start, table in zip(prefixes, tables, strict=True) for key, value in table.items()
        }


def _distinct(texts: Iterable[str]) -> str:
    return "; ".join(dict.fromkeys(texts))


def _as_text(value: object) -> str:
    if isinstance(value, list):
        return "\n".join(value)
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
