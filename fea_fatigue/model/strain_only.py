"""Stress for a history that has only strain, as from gauges."""

import numpy as np

from ..arrays import FloatArray
from .stiffness_check import Elasticity
from .stored import StoredResult


def with_elastic_stress(values: FloatArray, stored: StoredResult, material: Elasticity) -> FloatArray:
    """(..., 12) with the stress in MPa filled in, and the strains across the free directions."""
    strain = values[..., 6:].copy()
    poisson = material.poisson_ratio
    if stored.strain_is_axial:
        strain[..., 1] = strain[..., 2] = -poisson * strain[..., 0]
    elif stored.strain_lacks_zz:
        strain[..., 2] = -poisson / (1 - poisson) * (strain[..., 0] + strain[..., 1])
    stress = strain.copy()
    stress[..., :3] += poisson / (1 - 2 * poisson) * strain[..., :3].sum(axis=-1, keepdims=True)
    return np.concatenate([material.youngs_modulus / (1 + poisson) * stress, strain], axis=-1)
