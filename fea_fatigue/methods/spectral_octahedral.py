"""The spectra of shear and normal stress on the octahedral plane: C4 of Nieslony 2010, Eqs. 2.18 to 2.20.

G_eq = A^2 G_t + B^2 G_s + 2 A B r sqrt(G_t G_s),   A = sqrt(3/2) f/t,   B from tension
"""

import math

from ..errors import InputError
from ..kernels.spectral.criterion import SpectralCriterion
from .families.spectral import CONSTANTS, SOURCE, SPECTRAL_OPTIONS, limit_ratio, of_invariants
from .method import Constant, Setup, SpectralMethod


def criterion(setup: Setup) -> SpectralCriterion:
    r = setup.constant("r", lambda: 1.0)
    material = setup.material
    a = setup.constants["A"] = math.sqrt(1.5) / limit_ratio(setup)
    if (square := 9 - 2 * a**2 * (1 - r**2)) < 0:
        cause = f"with r = {r:g}, spectral-octahedral cannot return both fatigue limits of '{material.name}'"
        raise InputError(cause, "Give an r nearer to 1.", material.file)
    b = setup.constants["B"] = math.sqrt(square) - math.sqrt(2) * a * r
    if b < -0.05:
        setup.notes.warn(
            f"The fatigue limit of '{material.name}' in torsion is below von Mises' ratio. Hydrostatic stress then "
            "lengthens the life by this criterion, which is unsafe in notches."
        )
    return of_invariants(setup, shear=a, normal=b, correlation=r)


METHOD = SpectralMethod(
    name="spectral-octahedral",
    equation="G_eq = A^2 G_t + B^2 G_s + 2 A B r sqrt(G_t G_s)",
    source=f"{SOURCE}, criterion C4",
    suits="vibration of metals whose two fatigue limits are not in von Mises' ratio",
    needs=("stress_life", "shear_stress_life"),
    options=SPECTRAL_OPTIONS,
    constants={"r": Constant(0, 1, "the correlation of the two octahedral stresses; 1 if not given"), **CONSTANTS},
    criterion=criterion,
)
