"""Ince and Glinka: elastic strain weighted by the largest stress, plus plastic strain.

    form=energy:  tau_max ge_a + tau_a gp_a + sn_max ee_a + sn_a ep_a = W(N)
    form=strain:  tau_max/tf ge_a + gp_a + sn_max/sf ee_a + ep_a = f(N)

Eqs. 2.31 and 2.32 of Kamal 2015. The right sides are what tension gives. The thesis divides by the stress amplitudes
in place of tf and sf, with which a cycle that shrinks to nothing would go on doing damage.
"""

from ..arrays import FloatArray
from ..kernels.counting.cycles import (
    AMPLITUDE,
    DAMAGE,
    ELASTIC_NORMAL_STRAIN,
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
from ..materials.estimates import axial_constants, shear_constants
from .families.accumulation import INTERACTION
from .families.curve_tests import own_curve
from .families.on_planes import SHEAR_OPTIONS, CycleKernel, counted_on_planes
from .method import Method, Setup


@entry_kernel
def cycle_damage(cycles: FloatArray, rows: int, constants: FloatArray, tables: FloatArray) -> None:
    shear_modulus = constants[0]
    as_strain = len(constants) > 1
    for row in range(rows):
        shear_stress, normal_stress = amplitude(cycles, row, SHEAR_STRESS), amplitude(cycles, row, NORMAL_STRESS)
        elastic_shear = min(shear_stress / shear_modulus, cycles[row, AMPLITUDE])
        elastic_normal = amplitude(cycles, row, ELASTIC_NORMAL_STRAIN)
        plastic_shear = cycles[row, AMPLITUDE] - elastic_shear
        plastic_normal = max(amplitude(cycles, row, NORMAL_STRAIN) - elastic_normal, 0.0)
        sliding = magnitude(cycles, row, SHEAR_STRESS) * elastic_shear
        opening = cycles[row, NORMAL_STRESS] * elastic_normal
        if as_strain:
            parameter = sliding / constants[2] + plastic_shear + opening / constants[1] + plastic_normal
        else:
            parameter = sliding + shear_stress * plastic_shear + opening + normal_stress * plastic_normal
        cycles[row, DAMAGE] = look_up(tables, 0, parameter)


def procedure(setup: Setup) -> Procedure:
    material = setup.material
    constants = [setup.material.shear_modulus]
    if setup.option("form") == "strain":
        constants += [of(material, setup.notes).strength_coefficient for of in (axial_constants, shear_constants)]
    extremes = extremes_of(NORMAL_STRESS, NORMAL_STRAIN, SHEAR_STRESS, ELASTIC_NORMAL_STRAIN)
    kernel = CycleKernel(cycle_damage, SHEAR_STRAIN, extremes, rough=True)
    return counted_on_planes(setup, kernel, own_curve(setup, kernel, constants, "tension"))


METHOD = Method(
    name="ince-glinka",
    equation="tau_max ge_a + tau_a gp_a + sn_max ee_a + sn_a ep_a = W(N)",
    source="Ince and Glinka 2014, as given by Kamal 2015, Eqs. 2.31 and 2.32",
    suits="mixed cracking, where mean stress matters less as plastic strain grows",
    needs=("strain_life",),
    options={**SHEAR_OPTIONS, "form": ("energy", "strain")},
    constants=INTERACTION,
    procedure=procedure,
)
