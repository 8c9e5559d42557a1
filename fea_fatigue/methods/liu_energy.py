"""Liu's virtual strain energy: normal work plus shear work, on the plane where one of the two is largest.

    range(sn) range(en) + range(tau) range(gamma) = 4 sf^2/E (2N)^2b + 4 sf ef (2N)^(b+c)      tensile mode
                                                  = 4 tf^2/G (2N)^2b0 + 4 tf gf (2N)^(b0+c0)   shear mode

Eqs. 2.10 and 2.11 of Kamal 2015. The right sides are what tension and torsion give. It does not see mean stress.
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
    counts_shear = constants[0]
    for row in range(rows):
        normal = amplitude(cycles, row, NORMAL_STRAIN) if counts_shear else cycles[row, AMPLITUDE]
        shear = cycles[row, AMPLITUDE] if counts_shear else amplitude(cycles, row, SHEAR_STRAIN)
        work = amplitude(cycles, row, NORMAL_STRESS) * normal + amplitude(cycles, row, SHEAR_STRESS) * shear
        cycles[row, DAMAGE] = look_up(tables, 0, 4 * work)


def procedure(setup: Setup) -> Procedure:
    in_shear = setup.option("mode") == "shear"
    counted, other = (SHEAR_STRAIN, NORMAL_STRAIN) if in_shear else (NORMAL_STRAIN, SHEAR_STRAIN)
    kernel = CycleKernel(cycle_damage, counted, extremes_of(NORMAL_STRESS, SHEAR_STRESS, other))
    numbers = own_curve(setup, kernel, [float(in_shear)], "torsion" if in_shear else "tension")
    return counted_on_planes(setup, kernel, numbers)


METHOD = Method(
    name="liu-energy",
    equation="range(sn) range(en) + range(tau) range(gamma) = W(N)",
    source="Liu 1993, as given by Kamal 2015, Eqs. 2.10 and 2.11",
    suits="out-of-phase loads without mean stress; mode=tensile for materials that crack in tension",
    needs=("shear_strain_life",),
    options={**SHEAR_OPTIONS, "plane": ("max-work", "max-range", "max-variance"), "mode": ("shear", "tensile")},
    constants=INTERACTION,
    procedure=procedure,
)
