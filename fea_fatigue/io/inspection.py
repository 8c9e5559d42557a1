"""What was found in a result file, and what was assumed of it."""

from typing import Any

import numpy as np

from .._util.files import naming_the_file
from .._util.progress import Progress
from ..errors import steps_in_words
from ..model.model import Model
from ..model.points import Face
from ..model.ramps import start_of_ramp
from ..model.tensors import von_mises


def inspect_model(model: Model, progress: Progress) -> dict[str, Any]:
    """Reads every step. Stress is as stored: not averaged, and in the file's unit."""
    stored, convention = model.stored, model.strain_convention
    peaks: dict[str, float] = {}
    unusable = 0
    watched = np.zeros((len(model.times), 6))
    for step in range(len(model.times)):
        with naming_the_file(stored.path):
            stress = stored.read_rows(step).stress
            versions = {f"{stored.stress_name} at {stored.location}": stress, **stored.read_other_stresses(step)}
        for name, rows in versions.items():
            values = von_mises(rows)
            peaks[name] = max(peaks.get(name, 0.0), float(values[np.isfinite(values)].max(initial=0.0)))
        averaged = stored.average(stress)
        unusable = max(unusable, int((~np.isfinite(averaged).all(axis=1)).sum()))
        if not step:
            most_stressed = np.nan_to_num(von_mises(averaged), posinf=0.0).argmax()
        watched[step] = averaged[most_stressed]
        progress("Reading steps", step + 1, len(model.times))
    return {
        "format_version": 1,
        "file": str(stored.path),
        "format": stored.format_name,
        "files": len(stored.files),
        "nodes": model.mesh.node_count,
        "nodes_with_stress": len(np.unique(model.points.node)),
        "points_with_nan": unusable,
        "cells": model.mesh.cell_count,
        "steps": len(model.times),
        "times": [float(time) if np.isfinite(time) else None for time in model.times],
        "steps_are_a_history": len(model.times) > 1 and not stored.not_instants,
        "steps_are_a_ramp": not stored.not_instants and bool(start_of_ramp(watched, model.times)),
        "step_kinds": _step_kinds(model),
        "has_plastic_results": stored.inelastic,
        "groups": list(model.groups),
        "faces": [Face(face).name.lower() for face in np.unique(model.points.face) if face],
        "stress": stored.stress_name,
        "strain": stored.strain_name,
        "location": stored.location,
        "stress_unit": model.stress_unit,
        "component_order": stored.component_order,
        "shear_strain": convention and convention.shear,
        "hooke_check": convention and convention.hooke_check,
        "max_von_mises": max(peaks.values()),
        "max_von_mises_by_field": peaks,
        "assumptions": model.notes.assumptions,
        "warnings": model.notes.warnings,
    }


def _step_kinds(model: Model) -> dict[str, str]:
    """The steps that are no instants, by what they are."""
    kinds = model.stored.not_instants
    return {
        kind: steps_in_words(tuple(sorted(step for step in kinds if kinds[step] == kind)))
        for kind in dict.fromkeys(kinds.values())
    }
