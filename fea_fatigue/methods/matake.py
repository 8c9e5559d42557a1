"""Matake: as Findley, but on the plane of the largest shear stress amplitude.

tau_a + k sn_max = t,   k = 2 t/f - 1
"""

from ..arrays import FloatArray
from ..kernels.jit.decorators import entry_kernel
from ..kernels.procedures.cycle_measures import Strengths
from ..kernels.procedures.procedure import Procedure
from .families.one_cycle import PLANE_OPTIONS, as_one_cycle, on_planes, weigh
from .method import Constant, Method, Setup


@entry_kernel
def usage(readings: FloatArray, strengths: Strengths, constants: FloatArray) -> None:
    k = constants[0] if len(constants) else 2 * strengths.torsion / strengths.tension - 1
    weigh(readings, 1.0, k, k, strengths.torsion)


def procedure(setup: Setup) -> Procedure:
    k = setup.optional("k")
    return as_one_cycle(
        setup, on_planes(setup, by_usage=False), usage, [] if k is None else [k], torsion_only=k is not None
    )


METHOD = Method(
    name="matake",
    equation="tau_a + k sn_max = t",
    source="Matake 1977, as in code_aster's validation case SSLV135",
    suits="long lives of ductile metals",
    needs=("stress_life", "shear_stress_life"),
    options=PLANE_OPTIONS,
    constants={"k": Constant(0, 5, "the weight of normal stress; from the two curves if not given")},
    procedure=procedure,
)
