"""Findley: shear stress amplitude plus a share of the largest normal stress, on the plane where that is largest.

    tau_a + k sn_max = t sqrt(1 + k^2),   k = (2 - f/t) / (2 sqrt(f/t - 1))

Eq. 2.3 of Kamal 2015. f and t are the strengths in tension and torsion.
"""

import math

from ..arrays import FloatArray
from ..kernels.jit.decorators import entry_kernel
from ..kernels.procedures.cycle_measures import Strengths
from ..kernels.procedures.procedure import Procedure
from .families.one_cycle import PLANE_OPTIONS, as_one_cycle, on_planes, weigh
from .method import Constant, Method, Setup


@entry_kernel
def usage(readings: FloatArray, strengths: Strengths, constants: FloatArray) -> None:
    # As the cosine and sine of arctan k, which stay finite for f = t.
    opening = 2 * strengths.torsion / strengths.tension - 1
    if len(constants):
        opening = constants[0] / math.sqrt(1 + constants[0] ** 2)
    weigh(readings, math.sqrt(max(1 - opening**2, 0.0)), opening, opening, strengths.torsion)


def procedure(setup: Setup) -> Procedure:
    k = setup.optional("k")
    return as_one_cycle(
        setup, on_planes(setup, by_usage=True), usage, [] if k is None else [k], torsion_only=k is not None
    )


METHOD = Method(
    name="findley",
    equation="tau_a + k sn_max = t sqrt(1 + k^2)",
    source="Findley 1959, as given by Kamal 2015, Eq. 2.3",
    suits="long lives of ductile metals; errs safe under tensile mean stress",
    needs=("stress_life", "shear_stress_life"),
    options=PLANE_OPTIONS,
    constants={"k": Constant(0, 5, "the weight of normal stress; from the two curves if not given")},
    procedure=procedure,
)
