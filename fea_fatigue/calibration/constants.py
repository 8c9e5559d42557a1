"""A method's one constant, such as k, S or eta, from tests of any kind."""

from collections.abc import Sequence

import numpy as np
from scipy import optimize

from ..arrays import FloatArray
from ..engine.evaluator import DamageEvaluator
from ..errors import InputError
from ..kernels.columns import TOTAL_DAMAGE
from ..kernels.procedures.procedure import Procedure
from ..materials.material import Material
from ..methods.choice import Choice, with_constants
from ..notes import Notes
from .likelihood import misses
from .rigs import paths_of_tests
from .specimens import Specimen

FITTED_CONSTANTS = ("k", "S", "eta", "a", "m", "gamma")

_LEAST_EFFECT = 0.01  # decades of life, over the constant's whole range


def fit_constant(choice: Choice, name: str, specimens: Sequence[Specimen], material: Material, notes: Notes) -> float:
    """Least squares in log life."""

    def procedure(value: float) -> Procedure:
        trial = with_constants(material, choice.method.name, {name: value}, choice.method.constants)
        return choice.set_up(trial, Notes(), None).procedure()

    bounds = choice.method.constants[name][:2]
    first = procedure(bounds[0])
    groups = list(paths_of_tests(specimens, material, first.strain_based, first.sampling, notes))
    log_life = np.log10([each.life for each in specimens])
    runout = np.array([each.runout for each in specimens])

    def errors(value: float) -> FloatArray:
        damage = np.full(len(specimens), 1e-20)
        tried = procedure(value)
        for tests, found in groups:
            out = DamageEvaluator(tried, found.paths.layout)(*found.with_data_for(tried, {}))
            np.maximum.at(damage, tests, out[:, TOTAL_DAMAGE])
        return misses(-np.log10(damage), log_life, runout)

    values = np.linspace(*bounds, 9)
    tried = np.array([errors(value) for value in values])
    if np.ptp(tried, axis=0).max() < _LEAST_EFFECT:
        raise InputError(
            f"these tests do not determine {name} of {choice.label}: their lives do not depend on it",
            "Add tests that do: of the other kind of load, with a mean stress, or out of phase with plastic strain.",
            specimens[0].table,
        )
    best = int(np.sum(tried**2, axis=1).argmin())
    around = values[max(best - 1, 0)], values[min(best + 1, len(values) - 1)]
    value = optimize.minimize_scalar(lambda x: np.sum(errors(x) ** 2), bounds=around, options={"xatol": 2e-4}).x
    if min(abs(value - bound) for bound in bounds) < 1e-3:
        notes.warn(
            f"{name} of {choice.label} ends at its bound, {round(value, 2):g}: the tests ask for more than it can give."
        )
    return round(float(value), 3)
