"""McDiarmid: on the plane of the largest shear stress amplitude, with the ultimate strength for tension.

    tau_a / t + sn_max / (2 ultimate) = 1

Eq. 2.4 of Kamal 2015. The torsion curve stands for cracks along the surface and into it alike.
"""

from ..arrays import FloatArray
from ..kernels.jit.decorators import entry_kernel
from ..kernels.procedures.cycle_measures import Strengths
from ..kernels.procedures.procedure import Procedure
from .families.one_cycle import PLANE_OPTIONS, as_one_cycle, on_planes, weigh
from .method import Method, Setup


@entry_kernel
def usage(readings: FloatArray, strengths: Strengths, constants: FloatArray) -> None:
    k = strengths.torsion / (2 * constants[0])
    weigh(readings, 1.0, k, k, strengths.torsion)


def procedure(setup: Setup) -> Procedure:
    constants = [setup.material.ultimate_strength]
    return as_one_cycle(setup, on_planes(setup, by_usage=False), usage, constants, torsion_only=True)


METHOD = Method(
    name="mcdiarmid",
    equation="tau_a / t + sn_max / (2 ultimate) = 1",
    source="McDiarmid 1991, as given by Kamal 2015, Eq. 2.4",
    suits="ductile metals with only a torsion curve; unsafe for cast iron and out of phase",
    needs=("shear_stress_life",),
    options=PLANE_OPTIONS,
    procedure=procedure,
)
