"""What each method gives for each test, as `analyze` does."""

from collections.abc import Sequence

from ..calibration.constants import FITTED_CONSTANTS, fit_constant
from ..calibration.hybrid import HybridOptions, fit_hybrid
from ..calibration.plan import HYBRID
from ..calibration.rigs import Predicted, predictions
from ..calibration.specimens import Specimen
from ..errors import InputError
from ..materials.material import Material
from ..methods.automatic import chosen_for
from ..methods.choice import Choice, with_constants
from ..notes import Notes
from .collection import Series
from .sine_dwells import rate_as_sines

_HYBRID_OPTIONS = HybridOptions(model=1, bounds={}, interpolate=False, polish=True, evaluations=7500, seed=0)


def predict(choice: Choice, series: Series, tests: Sequence[Specimen], notes: Notes) -> Predicted:
    """`series` has the fitted material. NaN where the method gives nothing, with a warning that says why."""
    try:
        if choice.is_spectral:
            return _as_sines(choice, series.material, tests)
        choice = chosen_for(choice, series.material).choice
        material = _with_own_constants(choice, series)
        strain_based = choice.set_up(material, Notes(), None).procedure().strain_based
        return predictions(tests, material, choice.label, strain_based, Notes())
    except InputError as error:
        notes.warn(f"{choice.label} gives nothing for {series.material.name}: {error.cause}. {error.remedy}")
        return Predicted.nothing(len(tests))


def _with_own_constants(choice: Choice, series: Series) -> Material:
    material, method = series.material, choice.method
    known = [each for each in series.specimens if each.pure_test] + series.also_fitted
    if method.name == HYBRID:
        return with_constants(material, HYBRID, fit_hybrid(choice, known, material, _HYBRID_OPTIONS, Notes())[0])
    name = next((name for name in method.constants if name in FITTED_CONSTANTS), None)
    if name is None or not series.also_fitted:
        return material
    return with_constants(material, method.name, {name: fit_constant(choice, name, known, material, Notes())})


def _as_sines(choice: Choice, material: Material, tests: Sequence[Specimen]) -> Predicted:
    """Only a smooth specimen with known stresses at one frequency is a sine dwell."""
    found = Predicted.nothing(len(tests))
    fits = [each.is_tube and any(each.stresses) and each.cycles == (1, 1) for each in tests]
    if chosen := [each for each, fit in zip(tests, fits, strict=True) if fit]:
        result = rate_as_sines([(*each.stresses, each.phase_degrees) for each in chosen], material, choice.label)
        found.lives[fits], found.normals[fits] = result.life, result.critical_plane_normal
    return found
