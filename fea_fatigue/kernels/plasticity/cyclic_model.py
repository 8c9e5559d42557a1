"""A material's cyclic model, as the kernels take it."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...arrays import FloatArray
from .knots import RambergOsgood, fit_surfaces
from .yield_surfaces import RADIUS, SURFACE_STATE

# What drives the model. In the last two, strains across the free directions are found so that no stress acts there.
ELASTIC_STRESS, WHOLE_STRAIN, SURFACE_STRAIN, AXIAL_STRAIN = range(4)


class CyclicModel(NamedTuple):
    driver: int
    youngs_modulus: float
    poisson_ratio: float
    hardening_exponent: float
    non_proportional_hardening: float
    notch: FloatArray
    material: FloatArray
    saved: FloatArray
    moments: FloatArray


def new_model(driver: int, curve: RambergOsgood, non_proportional_hardening: float, rule: str) -> CyclicModel:
    constants = curve.youngs_modulus, curve.poisson_ratio, curve.hardening_exponent, non_proportional_hardening
    notch, material = _fitted_surfaces(curve, rule)
    return CyclicModel(driver, *constants, notch.copy(), material.copy(), np.zeros(SURFACE_STATE), np.zeros((10, 7)))


_fitted_surfaces = lru_cache(maxsize=16)(fit_surfaces)


def no_model() -> CyclicModel:
    return CyclicModel(0, 0.0, 0.0, 0.0, 0.0, np.zeros(0), np.zeros(0), np.zeros(0), np.zeros((10, 7)))


def copy_of(model: CyclicModel) -> CyclicModel:
    """For another thread."""
    return CyclicModel(*model[:5], *(array.copy() for array in model[5:]))


def elastic_limit(model: CyclicModel) -> float:
    return float(model.material[RADIUS])
