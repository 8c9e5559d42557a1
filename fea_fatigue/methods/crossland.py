"""Crossland: the amplitude of von Mises' shear stress, plus a share of the largest hydrostatic stress.

    sqrt(J2)_a + a p_max = t,   a = 3 t/f - sqrt(3)

Eq. 2.2 of Kamal 2015, whose octahedral stress is sqrt(2/3) of this one.
"""

import math

from ..arrays import FloatArray
from ..kernels.jit.decorators import entry_kernel
from ..kernels.procedures.cycle_measures import Strengths
from ..kernels.procedures.procedure import Procedure
from .families.one_cycle import INVARIANT_OPTIONS, as_one_cycle, of_invariants, weigh
from .method import Constant, Method, Setup


@entry_kernel
def usage(readings: FloatArray, strengths: Strengths, constants: FloatArray) -> None:
    a = constants[0] if len(constants) else 3 * strengths.torsion / strengths.tension - math.sqrt(3)
    # Where t/f is below von Mises' ratio, a is negative. A tensile mean must not then count as a help.
    weigh(readings, 1.0, a, max(a, 0.0), strengths.torsion)


def procedure(setup: Setup) -> Procedure:
    a = setup.optional("a")
    return as_one_cycle(setup, of_invariants(setup), usage, [] if a is None else [a], torsion_only=a is not None)


METHOD = Method(
    name="crossland",
    equation="sqrt(J2)_a + a p_max = t",
    source="Crossland 1956, as given by Kamal 2015, Eq. 2.2",
    suits="in-phase loads on hard metals; unsafe out of phase",
    needs=("stress_life", "shear_stress_life"),
    options=INVARIANT_OPTIONS,
    constants={"a": Constant(0, 5, "the weight of hydrostatic stress; from the two curves if not given")},
    procedure=procedure,
)
