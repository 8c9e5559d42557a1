"""Tests that give a fatigue limit under tension and torsion, and a method's error index for each."""

from collections.abc import Sequence
from pathlib import Path
from typing import Self

import numpy as np
from pydantic import model_validator

from ..analysis.problem import set_up
from ..analysis.solve import solve
from ..arrays import FloatArray
from ..calibration.rigs import tube_tensors
from ..calibration.specimens import STRESSES, Amplitude, AnyText, CrackAngle, Version, checked_row
from ..errors import InputError
from ..io.tables.records import read_records
from ..io.tables.toml_files import Section
from ..materials.material import Material, Strength
from ..methods import DEFAULT_METHOD
from ..methods.choice import Choice
from ..model.model import Model
from ..notes import Notes
from ..results.fields import NodeFields
from ..results.lives import lives_from
from .sine_dwells import rate_as_sines

_KNEE, _SLOPE = 1e6, 10.0  # Neither changes an error index.
_TRIED_STRENGTHS = (1.7, 2.6)  # times the fatigue limit
_UNITS: dict[str, dict[str, float]] = {
    **{name: {"mpa": 1.0} for name in (*STRESSES, "fatigue_limit", "shear_fatigue_limit", "ultimate_strength")},
    **{name: {"deg": 1.0, "\u00b0": 1.0} for name in ("phase_degrees", "crack_angle_degrees")},
    "format_version": {},
}


class LimitTest(Section):
    name: AnyText = ""
    material: AnyText = ""
    note: AnyText = ""
    format_version: Version = 1
    fatigue_limit: Strength
    shear_fatigue_limit: Strength
    ultimate_strength: Strength | None = None
    stress_amplitude: Amplitude = None
    shear_stress_amplitude: Amplitude = None
    stress_mean: float | None = None
    shear_stress_mean: float | None = None
    phase_degrees: float = 0.0
    crack_angle_degrees: CrackAngle = None

    @model_validator(mode="after")
    def _is_loaded(self) -> Self:
        if not (self.stress_amplitude or self.shear_stress_amplitude):
            raise ValueError("it has no amplitude. Give the stresses at which the specimen just lasts.")
        return self

    @property
    def stresses(self) -> tuple[float, ...]:
        return tuple(getattr(self, key) or 0.0 for key in STRESSES)


def read_limits(path: Path, notes: Notes) -> list[LimitTest]:
    records = read_records(path, "fatigue_limit", ("name", "material", "note"), _UNITS, notes)
    if not records:
        raise InputError("it has no tests", "Add a row for each below the header.", path)
    return [checked_row(LimitTest, row, f"line {line}", path) for line, row in records.items()]


def suits_limits(choice: Choice) -> bool:
    """Whether it can work on stress-life curves, which are all that a table of limits gives."""
    takes_either = choice.is_automatic or choice.method.name == DEFAULT_METHOD
    takes_stress_life = takes_either or any("stress_life" in table for table in choice.method.needs)
    return takes_stress_life and choice.options.get("curve") != "strain-life"


def error_indices(choice: Choice, tests: Sequence[LimitTest], notes: Notes) -> tuple[FloatArray, FloatArray]:
    """100 (usage - 1), and the planes. NaN where it depends on an ultimate strength that is not given."""
    indices, normals = np.full(len(tests), np.nan), np.full((len(tests), 3), np.nan)
    keys = [(each.fatigue_limit, each.shear_fatigue_limit, each.ultimate_strength) for each in tests]
    for tension, torsion, strength in dict.fromkeys(keys):
        rows = [row for row, key in enumerate(keys) if key == (tension, torsion, strength)]
        strengths = [strength] if strength else [factor * tension for factor in _TRIED_STRENGTHS]
        try:
            tried = [
                _usage(choice, [tests[row] for row in rows], _material(tension, torsion, each)) for each in strengths
            ]
        except InputError as error:
            notes.warn(f"{choice.label} gives nothing for {tests[rows[0]].material or 'some tests'}: {error.cause}.")
            continue
        known = np.isclose(tried[0][0], tried[-1][0], rtol=1e-4)
        indices[rows] = np.where(known, 100 * (tried[0][0] - 1), np.nan)
        normals[rows] = np.where(known[:, None], tried[0][1], np.nan)
    return indices, normals


def _material(tension: float, torsion: float, strength: float) -> Material:
    curves = {
        name: {"fatigue_limit": limit, "slope": _SLOPE, "knee_cycles": _KNEE}
        for name, limit in (("stress_life", tension), ("shear_stress_life", torsion))
    }
    statics = {"youngs_modulus": 2e5, "poisson_ratio": 0.3, "yield_strength": strength, "ultimate_strength": strength}
    return Material.checked(statics | curves)


def _usage(choice: Choice, tests: Sequence[LimitTest], material: Material) -> tuple[FloatArray, FloatArray]:
    """A method that gives only a life has the usage of the amplitude with that life."""
    if choice.is_spectral:
        result: NodeFields = rate_as_sines(
            [(*each.stresses, each.phase_degrees) for each in tests], material, choice.label
        )
    else:
        stress = np.array([tube_tensors(each.stresses, each.phase_degrees) for each in tests])
        result = lives_from(*solve(set_up(Model.from_arrays(stress, stress_unit="MPa"), material), [choice])).fields
    usage = (_KNEE / result.life) ** (1 / _SLOPE) if result.usage is None else result.usage
    return usage, result.critical_plane_normal
