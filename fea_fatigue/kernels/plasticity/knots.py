"""Fit the two sets of surfaces to a cyclic curve and a notch rule.

Deviators are scaled so that their length is a von Mises stress; a strain's is 3 G times the equivalent strain.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...arrays import FloatArray
from .yield_surfaces import MOST_SURFACES, new_surfaces

_NEGLIGIBLE_PLASTIC_SHARE = 0.004
"""Of the elastic strain. Below it the material counts as elastic."""
_TOLERANCE = 0.002
_LARGEST_PLASTIC_STRAIN = 1.0


@dataclass(frozen=True)
class RambergOsgood:
    youngs_modulus: float
    poisson_ratio: float
    strength_coefficient: float
    hardening_exponent: float
    largest_stress: float = np.inf
    """The curve is flat from here on."""


def _neuber(stress: FloatArray, plastic_strain: FloatArray, curve: RambergOsgood) -> FloatArray:
    """S^2 / E = stress strain"""
    return np.sqrt(stress**2 + curve.youngs_modulus * stress * plastic_strain)


def _glinka(stress: FloatArray, plastic_strain: FloatArray, curve: RambergOsgood) -> FloatArray:
    """S^2 / 2E = the area under the cyclic curve"""
    exponent = curve.hardening_exponent
    while_hardening = np.minimum(plastic_strain, (stress / curve.strength_coefficient) ** (1 / exponent))
    plastic_work = stress * (while_hardening / (1 + exponent) + plastic_strain - while_hardening)
    return np.sqrt(stress**2 + 2 * curve.youngs_modulus * plastic_work)


NOTCH_RULES: dict[str, Callable[[FloatArray, FloatArray, RambergOsgood], FloatArray]] = {
    "neuber": _neuber,
    "glinka": _glinka,
}
"""The elastic stress S that gives a local stress and plastic strain."""


def fit_surfaces(curve: RambergOsgood, rule: str) -> tuple[FloatArray, FloatArray]:
    """The notch's and the material's."""
    young, strength, exponent = curve.youngs_modulus, curve.strength_coefficient, curve.hardening_exponent
    onset = (_NEGLIGIBLE_PLASTIC_SHARE * strength / young) ** (1 / (1 - exponent))
    plastic_strain = np.geomspace(max(onset, 1e-9), _LARGEST_PLASTIC_STRAIN, 1500)
    stress = np.minimum(strength * plastic_strain**exponent, curve.largest_stress)
    plastic_strain[0] = 0.0
    strain = stress + 1.5 * young / (1 + curve.poisson_ratio) * plastic_strain
    elastic_stress = NOTCH_RULES[rule](stress, plastic_strain, curve)

    tolerance = _TOLERANCE
    while len(knots := _knots(elastic_stress, strain, stress, tolerance)) > MOST_SURFACES + 1:
        tolerance *= 1.2
    return _surfaces(elastic_stress[knots], strain[knots]), _surfaces(strain[knots], stress[knots])


def _knots(elastic_stress: FloatArray, strain: FloatArray, stress: FloatArray, tolerance: float) -> list[int]:
    """As few points as keep the chords of both curves within `tolerance`."""

    def fits(x: FloatArray, y: FloatArray, first: int, last: int) -> bool:
        chord = np.interp(x[first:last], x[[first, last]], y[[first, last]])
        return bool(np.abs(chord / y[first:last] - 1).max() <= tolerance)

    knots = [0]
    for last in range(4, len(strain), 4):
        if not (fits(elastic_stress, strain, knots[-1], last) and fits(strain, stress, knots[-1], last)):
            knots.append(max(last - 4, knots[-1] + 1))
    return [*knots, len(strain) - 1]


def _surfaces(x: FloatArray, y: FloatArray) -> FloatArray:
    """Under a rising load a surface of radius r moves by x - r, so each weight is the change of slope at its knot."""
    return new_surfaces(x[:-1], np.diff(np.diff(y) / np.diff(x), prepend=1.0))
