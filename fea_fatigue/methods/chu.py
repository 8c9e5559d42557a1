"""Chu: shear work plus normal work, each with the largest stress of the loop.

    tau_max gamma_a + sn_max en_a = W(N)

Eq. 2.12 of Kamal 2015. W(N) is what tension gives: (1 + v^2 / (4 + 4 v)) times stress times strain, in amplitudes.
"""

from ..arrays import FloatArray
from ..kernels.counting.cycles import (
    AMPLITUDE,
    DAMAGE,
    NORMAL_STRAIN,
    NORMAL_STRESS,
    SHEAR_STRAIN,
    SHEAR_STRESS,
    amplitude,
    extremes_of,
    magnitude,
)
from ..kernels.jit.decorators import entry_kernel
from ..kernels.jit.tables import look_up
from ..kernels.procedures.procedure import Procedure
from .families.accumulation import INTERACTION
from .families.curve_tests import own_curve
from .families.on_planes import SHEAR_OPTIONS, CycleKernel, counted_on_planes
from .method import Method, Setup


@entry_kernel
def cycle_damage(cycles: FloatArray, rows: int, constants: FloatArray, tables: FloatArray) -> None:
    for row in range(rows):
        shear_work = magnitude(cycles, row, SHEAR_STRESS) * cycles[row, AMPLITUDE]
        normal_work = cycles[row, NORMAL_STRESS] * amplitude(cycles, row, NORMAL_STRAIN)
        cycles[row, DAMAGE] = look_up(tables, 0, shear_work + normal_work)


def procedure(setup: Setup) -> Procedure:
    extremes = (NORMAL_STRESS, *extremes_of(SHEAR_STRESS, NORMAL_STRAIN))
    kernel = CycleKernel(cycle_damage, SHEAR_STRAIN, extremes, rough=True)
    return counted_on_planes(setup, kernel, own_curve(setup, kernel, [], "tension"))


METHOD = Method(
    name="chu",
    equation="tau_max gamma_a + sn_max en_a = W(N)",
    source="Chu 1995, as given by Kamal 2015, Eq. 2.12",
    suits="mixed cracking, with mean normal and shear stress",
    needs=("strain_life",),
    options=SHEAR_OPTIONS,
    constants=INTERACTION,
    procedure=procedure,
)
