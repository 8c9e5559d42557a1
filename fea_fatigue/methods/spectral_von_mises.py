"""Preumont and Piefort's equivalent von Mises spectrum, in three dimensions: C3 of Nieslony 2010, Eq. 2.12."""

import math

from ..kernels.spectral.criterion import SpectralCriterion
from .families.spectral import CONSTANTS, SOURCE, SPECTRAL_OPTIONS, of_invariants
from .method import Setup, SpectralMethod


def criterion(setup: Setup) -> SpectralCriterion:
    return of_invariants(setup, shear=3 / math.sqrt(2), normal=0.0, correlation=0.0)


METHOD = SpectralMethod(
    name="spectral-von-mises",
    equation="G_eq = trace(Q_M G)",
    source=f"Preumont and Piefort 1994, as given by {SOURCE}, criterion C3",
    suits="vibration of ductile metals of which only the tension curve is known",
    needs=("stress_life",),
    options=SPECTRAL_OPTIONS,
    constants=CONSTANTS,
    criterion=criterion,
)
