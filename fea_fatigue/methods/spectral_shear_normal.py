"""Macha's criterion of shear and normal stress on the plane of the shear: C2 of Nieslony 2010, Eq. 2.4.

(2 tau + 2 K sn) / (1 + K),   K = 2 t/f - 1
"""

from ..kernels.spectral.criterion import SpectralCriterion
from .families.spectral import CONSTANTS, SOURCE, SPECTRAL_PLANE_OPTIONS, limit_ratio, on_planes
from .method import Setup, SpectralMethod


def criterion(setup: Setup) -> SpectralCriterion:
    k = setup.constants["K"] = 2 * limit_ratio(setup) - 1
    if k < 0:
        setup.notes.warn(
            f"The fatigue limit of '{setup.material.name}' in torsion is under half of that in tension, which this "
            "criterion cannot fit. It gives too short a life in tension."
        )
    return on_planes(setup, shear=2 / (1 + k), normal=2 * k / (1 + k))


METHOD = SpectralMethod(
    name="spectral-shear-normal",
    equation="G_eq = the spectrum of (2 tau + 2 K sn) / (1 + K), K = 2 t/f - 1",
    source=f"{SOURCE}, criterion C2",
    suits="vibration of ductile metals; the paper's choice for 18G2A, but unsafe for Ck45 out of phase",
    needs=("stress_life", "shear_stress_life"),
    options=SPECTRAL_PLANE_OPTIONS,
    constants=CONSTANTS,
    criterion=criterion,
)
