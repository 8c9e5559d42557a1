"""`calibrate`: from a table of tests to a material that `analyze` takes."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

import numpy as np

from .._util.checks import checked_mapping, number, whole_number
from .._util.files import blaming
from ..errors import FatigueWarning, InputError, listing
from ..materials.library import MaterialSource, load_material
from ..materials.material import Material
from ..notes import Notes
from .comparison import Comparison, check_consistency
from .hybrid import POPULATION, HybridOptions
from .outcome import Calibration
from .plan import HYBRID, Plan, plan_of
from .specimens import STATIC_PROPERTIES, TestSource, read_specimens

_FOLDS = 5


def calibrate(
    tests: TestSource | Iterable[TestSource],
    material: MaterialSource,
    fit: str | Sequence[str] = HYBRID,
    *,
    hybrid_model: int = 1,
    bounds: Mapping[str, tuple[float, float]] | None = None,
    interpolate: bool = False,
    polish: bool = True,
    evaluations: int = 7500,
    seed: int = 0,
    cross_validate: bool = True,
) -> Calibration:
    """Fit curves, or a method's constants, to fatigue tests. docs/calibration.md describes each argument.

    `material` gives the static properties, and whatever is not fitted.
    """
    notes = Notes()
    base = load_material(material)
    limits = {str(key): _bounds(key, pair) for key, pair in checked_mapping(bounds, "bounds", "{'R': (0, 2)}").items()}
    options = HybridOptions(
        model=whole_number(hybrid_model, "the hybrid model's number", 1, 2),
        bounds=limits,
        interpolate=bool(interpolate),
        polish=bool(polish),
        evaluations=whole_number(evaluations, "the number of evaluations", POPULATION, 10**7),
        seed=whole_number(seed, "a seed", 0, 2**32 - 1),
    )
    plan = plan_of(fit, options)
    specimens = read_specimens(tests, notes)
    if len(names := {each.material for each in specimens}) > 1:
        raise InputError(
            f"the tests are of several materials: {listing(sorted(names))}",
            "Calibrate one at a time.",
            specimens[0].table,
        )
    if any(getattr(each, key) not in (None, getattr(base, key)) for each in specimens for key in STATIC_PROPERTIES):
        notes.warn(f"The table's static properties differ from those of {base.name}, which are the ones used.")
    if base.surface_factor != 1:
        notes.assume("The tests are taken as polished. The material's surface factor stays, and applies on top.")

    used = np.array([each.use == "calibrate" for each in specimens])
    polished = base.model_copy(update={"surface_factor": 1.0})
    with blaming(specimens[0].table):
        fitted, reports = plan.fitted([each for each in specimens if each.use == "calibrate"], polished, notes)
    comparisons = []
    for name, lives in plan.lives(specimens, fitted, notes).items():
        comparisons.append(Comparison(name, specimens, used, lives, np.where(used, np.nan, lives)))
        check_consistency(comparisons[-1], notes)
    if used.all() and cross_validate and comparisons:
        _cross_validate(plan, comparisons, polished, notes)
    if any(np.isnan(each.left_out).all() for each in comparisons):
        notes.warn("No test could be left out of the fit, so nothing shows how well it predicts.")
    for warning in notes.warnings:
        warnings.warn(warning, FatigueWarning, stacklevel=2)
    return Calibration(
        fitted.model_copy(update={"surface_factor": base.surface_factor}),
        reports,
        specimens,
        comparisons,
        notes,
        options.seed,
    )


def _bounds(name: object, pair: object) -> tuple[float, float]:
    if not isinstance(pair, Sequence) or len(pair) != 2:
        raise InputError(f"{pair!r} are not the bounds of {name}", "Give the lower and the upper, as in (0, 2).")
    return number(pair[0], f"a bound of {name}"), number(pair[1], f"a bound of {name}")


def _cross_validate(plan: Plan, comparisons: list[Comparison], material: Material, notes: Notes) -> None:
    """Leave out each share of the tests in turn, fit to the others, and fill in what that predicts."""
    specimens = comparisons[0].specimens
    ranks = np.argsort(np.argsort([each.life for each in specimens], kind="stable"))
    for fold in range(min(_FOLDS, len(specimens))):
        left_out = ranks % _FOLDS == fold
        rest, others = (
            [each for each, out in zip(specimens, left_out, strict=True) if out == side] for side in (False, True)
        )
        with suppress(InputError):  # The rest may be too few.
            lives = plan.lives(others, plan.fitted(rest, material, Notes())[0], Notes())
            for comparison in comparisons:
                comparison.left_out[left_out] = lives[comparison.name]
    notes.assume(f"No test has the use check, so each was predicted by a fit without it, in up to {_FOLDS} turns.")
