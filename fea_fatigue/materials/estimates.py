"""The curves that an analysis asks a material for. Whatever has to be estimated is noted."""

import math
from statistics import NormalDist
from typing import NamedTuple

from ..errors import InputError
from ..notes import Notes
from .curves import StressLifeCurve, TwoPowerCurve
from .material import CyclicCurve, Material, StrainLife, StressLife

_KNEE_CYCLES = 1e6
"""Where a surface factor applies in full, and where an estimated stress-life curve is anchored."""


class _UniformLaw(NamedTuple):
    """Baeumel and Seeger 1990. Strength coefficients are multiples of the ultimate strength."""

    family: str
    strength: float
    strength_exponent: float
    ductility: float
    ductility_exponent: float
    cyclic_strength: float
    hardening_exponent: float


_STEEL = _UniformLaw("unalloyed or low-alloy steel", 1.5, -0.087, 0.59, -0.58, 1.65, 0.15)
_LIGHT_ALLOY = _UniformLaw("an aluminium or titanium alloy", 1.67, -0.095, 0.35, -0.69, 1.61, 0.11)
_LAWS_BY_MODULUS = ((185e3, 225e3, _STEEL), (62e3, 82e3, _LIGHT_ALLOY), (100e3, 122e3, _LIGHT_ALLOY))


def axial_constants(material: Material, notes: Notes) -> StrainLife:
    if material.strain_life is not None:
        notes.curves_used.add("strain_life")
        return material.strain_life
    law = _uniform_law(material, "strain_life", notes)
    strength = material.ultimate_strength
    loss_of_ductility = min(1.375 - 125 * strength / material.youngs_modulus, 1.0) if law is _STEEL else 1.0
    if loss_of_ductility < 0.05:
        cause = f"'{material.name}' is too strong for its strain-life curve to be estimated"
        raise InputError(cause, "Add a strain_life table.", material.file)
    return StrainLife.model_construct(
        strength_coefficient=law.strength * strength,
        strength_exponent=law.strength_exponent,
        ductility_coefficient=law.ductility * loss_of_ductility,
        ductility_exponent=law.ductility_exponent,
    )


def shear_constants(material: Material, notes: Notes) -> StrainLife:
    if material.shear_strain_life is not None:
        notes.curves_used.add("shear_strain_life")
        return material.shear_strain_life
    axial = axial_constants(material, notes)
    notes.warn(f"Estimated: the shear strain-life curve of '{material.name}', from its axial one by von Mises.")
    return axial.model_copy(
        update={
            "strength_coefficient": axial.strength_coefficient / math.sqrt(3),
            "ductility_coefficient": axial.ductility_coefficient * math.sqrt(3),
        }
    )


def cyclic_constants(material: Material, notes: Notes) -> CyclicCurve:
    if material.cyclic is not None:
        return material.cyclic
    if material.strain_life is None:
        law = _uniform_law(material, "cyclic", notes)
        strength = law.cyclic_strength * material.ultimate_strength
        exponent = law.hardening_exponent
    else:
        notes.warn(f"Estimated: the cyclic stress-strain curve of '{material.name}', from its strain-life curve.")
        exponent = material.strain_life.strength_exponent / material.strain_life.ductility_exponent
        strength = material.strain_life.strength_coefficient / material.strain_life.ductility_coefficient**exponent
    # No test stands behind an estimate, and its power law would go on rising past what the material can carry.
    return CyclicCurve.model_construct(
        strength_coefficient=strength, hardening_exponent=exponent, largest_stress=material.ultimate_strength
    )


def stress_life_constants(material: Material, notes: Notes, *, shear: bool) -> StressLife:
    given = material.shear_stress_life if shear else material.stress_life
    if given is not None:
        notes.curves_used.add("shear_stress_life" if shear else "stress_life")
        return given
    basquin = shear_constants(material, notes) if shear else axial_constants(material, notes)
    kind = "shear " if shear else ""
    notes.warn(
        f"Estimated: the {kind}stress-life curve of '{material.name}', from the elastic part of its strain-life."
    )
    limit = basquin.strength_coefficient * (2 * _KNEE_CYCLES) ** basquin.strength_exponent
    slope = -1 / basquin.strength_exponent
    return StressLife.model_construct(
        fatigue_limit=limit, slope=slope, knee_cycles=_KNEE_CYCLES, slope_below_knee=slope
    )


def completed(material: Material, notes: Notes) -> Material:
    """With every curve, given or estimated."""
    return material.model_copy(
        update={
            "strain_life": axial_constants(material, notes),
            "shear_strain_life": shear_constants(material, notes),
            "cyclic": cyclic_constants(material, notes),
            "stress_life": stress_life_constants(material, notes, shear=False),
            "shear_stress_life": stress_life_constants(material, notes, shear=True),
        }
    )


def axial_curve(material: Material, notes: Notes) -> TwoPowerCurve:
    """Strain amplitude against reversals, for the material's surface."""
    return _curve(axial_constants(material, notes), material.youngs_modulus, material)


def shear_curve(material: Material, notes: Notes) -> TwoPowerCurve:
    """Engineering shear strain amplitude against reversals, for the material's surface."""
    return _curve(shear_constants(material, notes), material.shear_modulus, material)


def stress_life_curve(material: Material, notes: Notes, *, shear: bool) -> StressLifeCurve:
    """Stress amplitude against cycles, for the material's surface."""
    given = stress_life_constants(material, notes, shear=shear)
    # As for strain: the factor applies in full at the knee, and not at all at one reversal.
    flatness = 1 / given.slope - math.log(material.surface_factor) / math.log(2 * given.knee_cycles)
    if flatness < 0.009:
        raise _no_sensible_curve(material)
    limit = given.fatigue_limit * material.surface_factor
    below = given.slope_below_knee or given.slope
    return StressLifeCurve(limit, math.log(given.knee_cycles), 1 / flatness, below)


def life_factor(material: Material, survival_probability: float) -> float:
    """The life that this share of parts reaches, over the median; life is log-normal."""
    if survival_probability == 0.5:
        return 1.0
    if material.log10_life_deviation is None:
        raise InputError(
            f"'{material.name}' does not give its scatter, so its curves hold only for a survival probability of 0.5",
            "Add log10_life_deviation to the material.",
            material.file,
        )
    return float(10 ** (-NormalDist().inv_cdf(survival_probability) * material.log10_life_deviation))


def _curve(constants: StrainLife, modulus: float, material: Material) -> TwoPowerCurve:
    # A rough surface starts cracks early at long lives, and does not matter at one reversal.
    exponent = constants.strength_exponent + math.log(material.surface_factor) / math.log(2 * _KNEE_CYCLES)
    if not constants.ductility_exponent + 0.04 < exponent < -0.009:
        raise _no_sensible_curve(material)
    elastic = constants.strength_coefficient / modulus
    return TwoPowerCurve(elastic, exponent, constants.ductility_coefficient, constants.ductility_exponent)


def _no_sensible_curve(material: Material) -> InputError:
    cause = f"a surface factor of {material.surface_factor:g} leaves '{material.name}' no sensible life curve"
    return InputError(cause, "Give a factor nearer to 1.", material.file)


def _uniform_law(material: Material, table: str, notes: Notes) -> _UniformLaw:
    law = next((law for low, high, law in _LAWS_BY_MODULUS if low <= material.youngs_modulus <= high), None)
    if law is None:
        raise InputError(
            f"'{material.name}' has no {table} table, and by its modulus it is no steel, aluminium or titanium alloy, "
            "for which one could be estimated",
            "Add the table; `fea-fatigue materials sae-1045` shows how.",
            material.file,
        )
    notes.warn(
        f"Estimated: the {table} table of '{material.name}', from its ultimate strength by the uniform material law, "
        f"taking it by its modulus for {law.family}. Such lives can be off by a factor of ten."
    )
    return law
