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
    """Fit a material's curves, or a method's constants, to fatigue tests.

    Parameters
    ----------
    tests : str, path, dict, or an iterable of these
        A path names a table (CSV, text or xlsx) with one test a row, and a dict is one test. Notes has the columns.
    material : str, path or dict
        A built-in name, a TOML file, or that file's content. It gives the static properties, and all that is not
        fitted.
    fit : str or sequence of str, default "kamal-rahman"
        What to fit, curves first. "strain-life", "stress-life" and "cyclic" are curves, from fully reversed tension and
        torsion; a life curve needs three failures. "kamal-rahman" is the hybrid model, which needs the package pymoo.
        Another method, such as "fatemi-socie", has its one constant fitted.
    hybrid_model : {1, 2}, default 1
        Model 1 multiplies each range of strain by its stress, and Model 2 adds them.
    bounds : mapping of str to (float, float), optional
        The lower and upper bound of coefficients of the hybrid model, as in {"R": (0, 2)}. Equal bounds hold one fixed.
        They are a1, a2, K, R, V, m and sigma_L (in MPa), and in Model 2 also a3 and a4.
    interpolate : bool, default False
        Fit the hybrid model at each level of load. Its coefficients are then interpolated, and never extrapolated.
    polish : bool, default True
        Refine the hybrid model by least squares, after the genetic algorithm.
    evaluations : int, default 7500
        How many sets of coefficients the genetic algorithm tries, from 150 up.
    seed : int, default 0
        Of its random numbers. The same seed gives the same material.
    cross_validate : bool, default True
        If no test has the use "check", leave out a fifth of the tests in turn, and predict it from the others.

    Returns
    -------
    Calibration
        Each of its warnings is also issued as a `FatigueWarning`.

    Raises
    ------
    InputError
        If the tests are too few, contradict each other, are of several materials, or do not determine a method's
        constant.

    Notes
    -----
    Each test has a `life`, in cycles or in repeats of its history. `runout` is "yes" if it was stopped unbroken, and
    `use` is "check" to keep it out of the fit. `name` labels it, and `level` groups tests for `interpolate`.

    A smooth specimen under sines has `stress_amplitude`, `stress_mean`, `shear_stress_amplitude` and
    `shear_stress_mean` in MPa; or the same with `strain`, as fractions and with engineering shear; or both. The shear
    lags by `phase_degrees`, and one block has `axial_cycles` and `shear_cycles`, 1 by default.

    Any other test has a `file`, which is a history, a result or a job, with the `node` where the crack started. Its
    load is given by `steps` (counted from 1), `channels`, `ratio` and `scale`, and its unit by `stress_unit`. A dict
    may have a `model` and a `load` in place of the file.

    Examples
    --------
    >>> tests = [{"stress_amplitude": s, "life": n} for s, n in [(400, 3e4), (250, 3e5), (200, 1e6)]]
    >>> calibration = ff.calibrate(tests, "s460n", fit="stress-life")
    >>> round(calibration.material["stress_life"]["fatigue_limit"], -1)
    200.0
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
