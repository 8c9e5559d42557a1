"""Glinka, Wang and Plumtree: shear work, made worse by the largest normal and shear stress.

    tau_a gamma_a (sf / (sf - sn_max) + tf / (tf - tau_max)) = W(N)

Eq. 2.13 of Kamal 2015, on the plane of largest shear work. W(N) is what torsion gives.
"""

from ..arrays import FloatArray
from ..kernels.counting.cycles import (
    AMPLITUDE,
    DAMAGE,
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
from ..materials.estimates import axial_constants, shear_constants
from .families.accumulation import INTERACTION
from .families.curve_tests import own_curve
from .families.on_planes import SHEAR_OPTIONS, CycleKernel, counted_on_planes
from .method import Method, Setup


@entry_kernel
def cycle_damage(cycles: FloatArray, rows: int, constants: FloatArray, tables: FloatArray) -> None:
    for row in range(rows):
        # A stress at the strength coefficient would divide by zero.
        opening = 1 / max(1 - cycles[row, NORMAL_STRESS] / constants[0], 1e-3)
        sliding = 1 / max(1 - magnitude(cycles, row, SHEAR_STRESS) / constants[1], 1e-3)
        work = amplitude(cycles, row, SHEAR_STRESS) * cycles[row, AMPLITUDE]
        cycles[row, DAMAGE] = look_up(tables, 0, work * (opening + sliding))


def procedure(setup: Setup) -> Procedure:
    curves = axial_constants(setup.material, setup.notes), shear_constants(setup.material, setup.notes)
    kernel = CycleKernel(cycle_damage, SHEAR_STRAIN, (NORMAL_STRESS, *extremes_of(SHEAR_STRESS)))
    numbers = own_curve(setup, kernel, [curve.strength_coefficient for curve in curves], "torsion")
    return counted_on_planes(setup, kernel, numbers)


METHOD = Method(
    name="glinka",
    equation="tau_a gamma_a (sf / (sf - sn_max) + tf / (tf - tau_max)) = W(N)",
    source="Glinka et al. 1995, as given by Kamal 2015, Eq. 2.13",
    suits="metals that crack in shear, with mean normal and shear stress",
    needs=("strain_life", "shear_strain_life"),
    options={**SHEAR_OPTIONS, "plane": ("max-work", *SHEAR_OPTIONS["plane"])},
    constants=INTERACTION,
    procedure=procedure,
)
