"""Fit each material's curves to its pure tests, predict its others by each method, and count the hits."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .._util.progress import Progress, silent
from ..arrays import FloatArray
from ..calibration.curves import LEAST_FAILURES
from ..calibration.rigs import Predicted
from ..calibration.specimens import Specimen
from ..errors import InputError
from ..methods.choice import Choice
from ..notes import Notes
from ..version import __version__
from .collection import Collection, Series
from .limits import LimitTest, error_indices, suits_limits
from .own_curves import has_enough, own_curves
from .predictions import predict
from .statistics import Figures, angle_errors, angle_figures, index_figures, life_figures

VALIDATION_VERSION = 1
ONE_CYCLE, SEVERAL_CYCLES, UNIAXIAL = GROUPS = (
    "combined, one cycle a block",
    "combined, several cycles a block",
    "one amplitude, with a mean or several cycles",
)
_STAGE = "Predicting tests (the first run compiles each method)"


def validate(collection: Collection, choices: Sequence[Choice], progress: Progress = silent) -> dict[str, Any]:
    """docs/validating.md has the keys."""
    notes, excluded = collection.notes.copy(), collection.excluded.copy()
    rows = excluded.total() + len(collection.limits) + sum(len(each.specimens) for each in collection.series)
    if collection.limits:
        found = _of_limits(collection.limits, choices, notes, progress)
    else:
        found = _of_lives(collection, choices, excluded, notes, progress)
    return {
        "format_version": VALIDATION_VERSION,
        "version": __version__,
        "rows": rows,
        "excluded": dict(excluded),
        **{"fitted": 0, "materials": [], "lives": {}, "limits": {}},
        **found,
        "assumptions": notes.assumptions,
        "warnings": notes.warnings,
    }


def _of_lives(
    collection: Collection, choices: Sequence[Choice], excluded: Counter[str], notes: Notes, progress: Progress
) -> dict[str, Any]:
    fitted = [each for series in collection.series if (each := _fitted(series, excluded, notes))]
    if not fitted:
        reasons = "; ".join(f"{count} {reason}" for reason, count in excluded.items())
        remedy = f"Each material needs {LEAST_FAILURES} failures in pure tension, as many in pure torsion, and others."
        raise InputError(f"no test can be predicted ({reasons})", remedy, next(iter(collection.files), None))
    # A crack's angle is not fitted, so that of a pure test counts too.
    wanted = [[t for t in series.specimens if _is_scored(t, series) or _has_crack(t)] for series, _ in fitted]
    tests = [test for each in wanted for test in each]
    scored = np.array([_is_scored(t, series) for (series, _), each in zip(fitted, wanted, strict=True) for t in each])
    found: dict[str, Predicted] = {}
    for done, choice in enumerate(choices):
        progress(_STAGE, done, len(choices))
        parts = [predict(choice, series, each, notes) for (series, _), each in zip(fitted, wanted, strict=True)]
        found[choice.label] = Predicted(*map(np.concatenate, zip(*parts, strict=True)))
    progress(_STAGE, len(choices), len(choices))
    for label in [
        choice.label for choice in choices if choice.is_spectral and np.isnan(found[choice.label].lives).all()
    ]:
        notes.assume("The spectral methods are left out: they need tests with known stresses at one frequency.")
        del found[label]

    tested, groups = np.array([test.life for test in tests]), np.array([_group(test) for test in tests])
    labels = {"by_material": [test.material for test in tests], "by_path": [test.kind_of_path for test in tests]}
    lives = {
        group: {
            label: _split(lambda rows, of=each.lives: life_figures(of[rows], tested[rows]), chosen, labels)  # type: ignore[misc]
            for label, each in found.items()
        }
        for group in GROUPS
        if (chosen := scored & (groups == group)).any()
    }
    return {
        "fitted": sum(entry["tension"] + entry["torsion"] + entry["also_fitted"] for _, entry in fitted),
        "materials": [entry for _, entry in fitted],
        "lives": lives,
        "angles": _angles({label: each.normals for label, each in found.items()}, tests),
        "tests": [
            {
                **test.model_dump(include={"name", "material", "life"}),
                "path": test.kind_of_path,
                "group": _group(test),
                "cycles_a_block": max(test.cycles),
                "predicted": {label: _or_none(each.lives[row]) for label, each in found.items()},
            }
            for row, test in enumerate(tests)
            if scored[row]
        ],
    }


def _fitted(series: Series, excluded: Counter[str], notes: Notes) -> tuple[Series, dict[str, Any]] | None:
    """The series with the curves of its pure tests, and what there is to say of it."""
    pure = [each for each in series.specimens if each.pure_test]
    name = series.material.name
    scored = sum(_is_scored(each, series) for each in series.specimens)
    reason = None if scored else "of materials with nothing to predict"
    if not has_enough(pure):
        reason = f"of materials with fewer than {LEAST_FAILURES} failures in pure tension or in pure torsion"
    try:
        curves = None if reason else own_curves(pure, series.material)
    except InputError as error:
        curves, reason = None, "of materials whose curves cannot be fitted"
        notes.warn(f"The curves of {name} cannot be fitted: {error.cause}. {error.remedy}")
    if curves is None:
        excluded[str(reason)] += len(series.specimens)
        return None
    if runouts := len(series.specimens) - len(pure) - len(series.also_fitted) - scored:
        excluded["run-outs, whose life is not known"] += runouts
    if curves.cyclic_from.startswith("estimated"):
        notes.warn("Estimated: the cyclic curve of some materials, and with it the stress or strain that a test lacks.")
    entry = {
        "name": name,
        **{kind: sum(each.pure_test == kind for each in pure) for kind in ("tension", "torsion")},
        "also_fitted": len(series.also_fitted),
        "predicted": scored,
        "cyclic_curve": curves.cyclic_from,
        "constants": curves.material.model_dump(exclude_none=True, exclude_defaults=True, exclude={"name"}),
    }
    others = [each for each in series.specimens if not each.pure_test]
    return replace(series, material=curves.material, specimens=curves.tests + others), entry


def _is_scored(test: Specimen, series: Series) -> bool:
    return not (test.pure_test or test.runout or any(test is each for each in series.also_fitted))


def _has_crack(test: Specimen | LimitTest) -> bool:
    return test.crack_angle_degrees is not None


def _group(test: Specimen) -> str:
    if test.is_tube and not all(test.amplitudes):
        return UNIAXIAL
    return ONE_CYCLE if test.is_tube and test.cycles == (1, 1) else SEVERAL_CYCLES


def _of_limits(tests: list[LimitTest], choices: Sequence[Choice], notes: Notes, progress: Progress) -> dict[str, Any]:
    suited = [choice for choice in choices if suits_limits(choice)]
    if not suited:
        raise InputError("no method that is named rates a fatigue limit", "Name one that needs stress_life.")
    indices, normals = {}, {}
    for done, choice in enumerate(suited):
        progress(_STAGE, done, len(suited))
        indices[choice.label], normals[choice.label] = error_indices(choice, tests, notes)
    progress(_STAGE, len(suited), len(suited))
    if any(np.isnan(each).any() for each in indices.values()):
        notes.assume("A method gives no index where it needs an ultimate strength that the table does not have.")
    paths = [_kind_of_path(test) for test in tests]
    labels = {"by_material": [test.material for test in tests], "by_path": paths}
    every = np.ones(len(tests), bool)
    return {
        "limits": {
            label: _split(lambda rows, of=each: index_figures(of[rows]), every, labels)  # type: ignore[misc]
            for label, each in indices.items()
        },
        "angles": _angles(normals, tests),
        "tests": [
            {
                **test.model_dump(include={"name", "material"}),
                "path": paths[row],
                "error_index": {label: _or_none(each[row]) for label, each in indices.items()},
            }
            for row, test in enumerate(tests)
        ],
    }


def _kind_of_path(test: LimitTest) -> str:
    phase = "in phase" if _is_in_phase(test) else "out of phase"
    return f"{phase}, with a mean" if any(test.stresses[2:]) else phase


def _is_in_phase(test: Specimen | LimitTest) -> bool:
    return test.phase_degrees % 180 == 0 or not all(test.stresses[:2])


def _angles(normals: dict[str, FloatArray], tests: Sequence[Specimen | LimitTest]) -> dict[str, Figures]:
    rows = [row for row, test in enumerate(tests) if _has_crack(test)]
    cracked = [tests[row] for row in rows]
    proportional = [
        _is_in_phase(test)
        and any(test.stresses[:2])
        and not any(test.stresses[2:])
        and len(set(getattr(test, "cycles", [1]))) == 1
        for test in cracked
    ]
    return {
        label: angle_figures(angle_errors(each[rows], cracked, proportional)) for label, each in normals.items() if rows
    }


def _split(figures: Callable[[Any], Figures], chosen: Any, labels: dict[str, list[str]]) -> Figures:
    """Of the `chosen` tests, and of those that share each label."""
    return figures(chosen) | {
        key: {
            name: figures(chosen & (np.array(names) == name))
            for name in dict.fromkeys(np.array(names)[chosen].tolist())
        }
        for key, names in labels.items()
    }


def _or_none(value: float) -> float | None:
    return None if np.isnan(value) else float(value)
