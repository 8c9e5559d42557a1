"""All of a material's curves, from its tests in pure tension and pure torsion alone."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..calibration.curves import LEAST_FAILURES, fit_cyclic_curve, fit_life_curves
from ..calibration.plan import with_curves
from ..calibration.specimens import Specimen
from ..errors import InputError
from ..materials.curves import TwoPowerCurve
from ..materials.estimates import cyclic_constants
from ..materials.material import CyclicCurve, Material
from ..notes import Notes

_STATIC = {"name", "youngs_modulus", "poisson_ratio", "yield_strength", "ultimate_strength"}


class OwnCurves(NamedTuple):
    material: Material
    cyclic_from: str
    """In words."""
    tests: list[Specimen]
    """Each with stress and strain."""


def has_enough(pure: Sequence[Specimen]) -> bool:
    return all(
        sum(each.pure_test == kind and not each.runout for each in pure) >= LEAST_FAILURES
        for kind in ("tension", "torsion")
    )


def own_curves(pure: Sequence[Specimen], given: Material) -> OwnCurves:
    """Of the `given` material only the static properties count, and its cyclic curve if the tests give none.

    What a test lacks, stress or strain, comes from the cyclic curve. The life curves then agree with the plasticity
    model that the combined tests go through, which a method that rests on stress needs.
    """
    bare = Material.checked(given.model_dump(include=_STATIC))
    cyclic, origin = _cyclic_curve(pure, bare, given)
    bare = bare.model_copy(update={"cyclic": cyclic})
    whole = [_completed(each, bare, cyclic) for each in pure]
    curves = fit_life_curves("strain", whole, bare, Notes())
    try:
        curves += fit_life_curves("stress", whole, bare, Notes())
    except InputError:
        # On the flat end of an estimated cyclic curve all tests get one stress. Those curves are then estimated too.
        if all(any(each.stresses) for each in pure):
            raise
    return OwnCurves(with_curves(bare, curves, Notes())[0], origin, whole)


def _cyclic_curve(pure: Sequence[Specimen], bare: Material, given: Material) -> tuple[CyclicCurve, str]:
    try:
        return CyclicCurve.checked(fit_cyclic_curve(pure, given).constants), "fitted to measured stress and strain"
    except InputError:
        if given.cyclic:
            return given.cyclic, "given"
    if all(any(each.strains) for each in pure):
        axial = fit_life_curves("strain", [each for each in pure if each.pure_test == "tension"], bare, Notes())
        return cyclic_constants(with_curves(bare, axial, Notes())[0], Notes()), "estimated from the strain-life curve"
    return cyclic_constants(bare, Notes()), "estimated from the ultimate strength"


def _completed(test: Specimen, material: Material, cyclic: CyclicCurve) -> Specimen:
    """Torsion follows the cyclic curve by von Mises."""
    shear = test.pure_test == "torsion"
    stress = test.stresses[shear]
    strain = test.strains[shear]
    root = math.sqrt(3) if shear else 1.0
    modulus = material.shear_modulus if shear else material.youngs_modulus
    power = 1 / cyclic.hardening_exponent
    # Against K' over the stress, strain is a sum of two falling powers, as a life curve is.
    unit = cyclic.strength_coefficient / root
    curve = TwoPowerCurve(unit / modulus, -1.0, root, -power)
    if not stress:
        stress = unit / float(curve.reversals(np.array([strain]))[0])
        stress = min(stress, (cyclic.largest_stress or math.inf) / root)
    strain = strain or float(curve(np.array([unit / stress]))[0])
    prefix = "shear_" if shear else ""
    whole = test.model_copy(update={f"{prefix}stress_amplitude": stress, f"{prefix}strain_amplitude": strain})
    whole._strain_path = None
    return whole
