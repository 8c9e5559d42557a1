"""Sines: the amplitude of von Mises' shear stress, plus a share of the mean hydrostatic stress.

    sqrt(J2)_a + a p_mean = t,   a = sqrt(3) (2 f / f0 - 1)

Eq. 2.1 of Kamal 2015, whose octahedral stress is sqrt(2/3) of this one. Reversed tension gets sqrt(3) t as its limit.
"""

import math

from ..arrays import FloatArray
from ..kernels.jit.decorators import entry_kernel
from ..kernels.procedures.cycle_measures import Strengths
from ..kernels.procedures.procedure import Procedure
from .families.one_cycle import (
    INVARIANT_OPTIONS,
    REPEATED_LIMIT,
    as_one_cycle,
    of_invariants,
    repeated_over_reversed,
    weigh,
)
from .method import Method, Setup


@entry_kernel
def usage(readings: FloatArray, strengths: Strengths, constants: FloatArray) -> None:
    weigh(readings, 1.0, 0.0, constants[0], strengths.torsion)


def procedure(setup: Setup) -> Procedure:
    a = math.sqrt(3) * (2 / repeated_over_reversed(setup) - 1)
    return as_one_cycle(setup, of_invariants(setup), usage, [a], torsion_only=True)


METHOD = Method(
    name="sines",
    equation="sqrt(J2)_a + a p_mean = t",
    source="Sines 1955, as given by Kamal 2015, Eq. 2.1",
    suits="in-phase loads on ductile metals; unsafe out of phase",
    needs=("stress_life", "shear_stress_life"),
    options=INVARIANT_OPTIONS,
    constants=REPEATED_LIMIT,
    procedure=procedure,
)
