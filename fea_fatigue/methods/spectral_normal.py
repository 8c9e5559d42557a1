"""Macha's criterion of the normal stress on the critical plane: C1 of Nieslony 2010, Eq. 2.3."""

from ..kernels.spectral.criterion import SpectralCriterion
from .families.spectral import CONSTANTS, SOURCE, SPECTRAL_PLANE_OPTIONS, on_planes
from .method import Setup, SpectralMethod


def criterion(setup: Setup) -> SpectralCriterion:
    return on_planes(setup, shear=0.0, normal=1.0)


METHOD = SpectralMethod(
    name="spectral-normal",
    equation="G_eq = the spectrum of sn",
    source=f"{SOURCE}, criterion C1",
    suits="vibration of brittle metals, or where the stress is uniaxial; unsafe in torsion of ductile ones",
    needs=("stress_life",),
    options=SPECTRAL_PLANE_OPTIONS,
    constants=CONSTANTS,
    criterion=criterion,
)
