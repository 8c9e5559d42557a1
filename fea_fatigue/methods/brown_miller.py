"""Brown and Miller: shear strain plus a share of the normal strain range, with Morrow's mean stress.

    gamma_a + S range(en) = A (sf - 2 sn_mean)/E (2N)^b + B ef (2N)^c
    A = 1 + v + (1 - v) S,  B = 1.5 + 0.5 S

Eq. 2 of Chen, Jin and Kim 2006. The mean stress counts twice because a shear plane sees half of an axial one.
Their Kandil-Brown-Miller form takes the excursion of en between the two shear turning points, not the loop's range.
"""

from ..arrays import FloatArray
from ..kernels.counting.cycles import (
    AMPLITUDE,
    DAMAGE,
    NORMAL_STRAIN,
    NORMAL_STRESS,
    SHEAR_STRAIN,
    amplitude,
    extremes_of,
    mean,
)
from ..kernels.counting.stacks import ONE_WAY
from ..kernels.jit.decorators import entry_kernel
from ..kernels.procedures.procedure import Procedure
from ..materials.curves import TwoPowerCurve
from ..materials.estimates import axial_curve
from ..materials.material import Material
from .families.accumulation import INTERACTION
from .families.curve_tests import LARGEST_SENSITIVITY, sensitivity_on_planes
from .families.morrow_curve import OWN, morrow_damage, morrow_numbers
from .families.on_planes import SHEAR_OPTIONS, CycleKernel, Numbers, counted_on_planes
from .method import Constant, Method, Setup


@entry_kernel
def cycle_damage(cycles: FloatArray, rows: int, constants: FloatArray, tables: FloatArray) -> None:
    for row in range(rows):
        parameter = cycles[row, AMPLITUDE] + constants[OWN] * 2 * amplitude(cycles, row, NORMAL_STRAIN)
        cycles[row, DAMAGE] = morrow_damage(parameter, 2 * mean(cycles, row, NORMAL_STRESS), constants, tables)


def procedure(setup: Setup) -> Procedure:
    def numbers(material: Material, s: float) -> Numbers:
        strain = axial_curve(material, setup.notes)
        v = material.poisson_ratio
        elastic, plastic = (1 + v + (1 - v) * s) * strain.elastic, (1.5 + 0.5 * s) * strain.plastic
        curve = TwoPowerCurve(elastic, strain.elastic_exponent, plastic, strain.plastic_exponent)
        return morrow_numbers(curve, strain.elastic * material.youngs_modulus, s)

    followed = NORMAL_STRAIN + (ONE_WAY if setup.option("normal-strain") == "excursion" else 0)
    kernel = CycleKernel(cycle_damage, SHEAR_STRAIN, extremes_of(NORMAL_STRESS, followed), rough=True, bounded=True)
    s = sensitivity_on_planes(setup, "S", kernel, numbers)
    return counted_on_planes(setup, kernel, numbers(setup.material, s))


METHOD = Method(
    name="brown-miller",
    equation="gamma_a + S range(en) = A (sf - 2 sn_mean)/E (2N)^b + B ef (2N)^c",
    source="Kandil, Brown and Miller 1982, as given by Chen, Jin and Kim 2006, Eq. 2",
    suits="ductile metals for which only axial tests exist",
    needs=("strain_life",),
    options={**SHEAR_OPTIONS, "normal-strain": ("range", "excursion")},
    constants={
        "S": Constant(0, LARGEST_SENSITIVITY, "the weight of normal strain; fitted if not given"),
        **INTERACTION,
    },
    procedure=procedure,
)
