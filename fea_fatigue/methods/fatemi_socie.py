"""Fatemi and Socie: shear strain, made worse by the stress that opens the crack.

    gamma_a (1 + k sn_max / yield) = tf/G (2N)^b0 + gf (2N)^c0

Eq. 3 of Chen, Jin and Kim 2006.
"""

from ..arrays import FloatArray
from ..kernels.counting.approximate_damage import Product
from ..kernels.counting.cycles import AMPLITUDE, DAMAGE, NORMAL_STRESS, SHEAR_STRAIN
from ..kernels.jit.decorators import entry_kernel
from ..kernels.jit.tables import look_up
from ..kernels.procedures.procedure import Procedure
from ..materials.estimates import shear_curve
from ..materials.material import Material
from .families.accumulation import INTERACTION
from .families.curve_tests import LARGEST_SENSITIVITY, sensitivity_on_planes
from .families.on_planes import SHEAR_OPTIONS, CycleKernel, Numbers, counted_on_planes
from .method import Constant, Method, Setup


@entry_kernel
def cycle_damage(cycles: FloatArray, rows: int, constants: FloatArray, tables: FloatArray) -> None:
    k_over_yield = constants[0]
    for row in range(rows):
        parameter = cycles[row, AMPLITUDE] * (1 + k_over_yield * cycles[row, NORMAL_STRESS])
        cycles[row, DAMAGE] = look_up(tables, 0, parameter)


def procedure(setup: Setup) -> Procedure:
    def numbers(material: Material, k: float) -> Numbers:
        curve = shear_curve(material, setup.notes)
        slope = k / material.yield_strength
        return Numbers([slope], [curve.damage_table()], Product(curve, 1.0, slope))

    kernel = CycleKernel(cycle_damage, SHEAR_STRAIN, [NORMAL_STRESS], bounded=True)
    k = sensitivity_on_planes(setup, "k", kernel, numbers)
    return counted_on_planes(setup, kernel, numbers(setup.material, k))


METHOD = Method(
    name="fatemi-socie",
    equation="gamma_a (1 + k sn_max / yield) = tf/G (2N)^b0 + gf (2N)^c0",
    source="Fatemi and Socie 1988, as given by Chen, Jin and Kim 2006, Eq. 3",
    suits="ductile metals, which crack in shear",
    needs=("shear_strain_life",),
    options=SHEAR_OPTIONS,
    constants={
        "k": Constant(0, LARGEST_SENSITIVITY, "the weight of normal stress; fitted if not given"),
        **INTERACTION,
    },
    procedure=procedure,
)
