"""Smith, Watson and Topper: normal strain times the largest normal stress.

    sn_max en_a = sf^2/E (2N)^2b + sf ef (2N)^(b+c)

Eq. 1 of Chen, Jin and Kim 2006. A loop that never opens the plane does no damage.
"""

from ..arrays import FloatArray
from ..kernels.counting.approximate_damage import Product
from ..kernels.counting.cycles import AMPLITUDE, DAMAGE, NORMAL_STRAIN, NORMAL_STRESS
from ..kernels.jit.decorators import entry_kernel
from ..kernels.jit.tables import look_up
from ..kernels.procedures.procedure import Procedure
from ..materials.curves import TwoPowerCurve
from ..materials.estimates import axial_curve
from .families.accumulation import INTERACTION
from .families.on_planes import NORMAL_OPTIONS, CycleKernel, Numbers, counted_on_planes
from .method import Method, Setup


@entry_kernel
def cycle_damage(cycles: FloatArray, rows: int, constants: FloatArray, tables: FloatArray) -> None:
    for row in range(rows):
        cycles[row, DAMAGE] = look_up(tables, 0, cycles[row, NORMAL_STRESS] * cycles[row, AMPLITUDE])


def procedure(setup: Setup) -> Procedure:
    strain = axial_curve(setup.material, setup.notes)
    strength = strain.elastic * setup.material.youngs_modulus
    b = strain.elastic_exponent
    c = strain.plastic_exponent
    curve = TwoPowerCurve(strength * strain.elastic, 2 * b, strength * strain.plastic, b + c)
    kernel = CycleKernel(cycle_damage, NORMAL_STRAIN, [NORMAL_STRESS], bounded=True)
    return counted_on_planes(setup, kernel, Numbers([], [curve.damage_table()], Product(curve, 0.0, 1.0)))


METHOD = Method(
    name="smith-watson-topper",
    equation="sn_max en_a = sf^2/E (2N)^2b + sf ef (2N)^(b+c)",
    source="Smith, Watson and Topper 1970, as given by Chen, Jin and Kim 2006, Eq. 1",
    suits="materials that crack in tension, such as cast iron; long for ductile metals in torsion",
    needs=("strain_life",),
    options=NORMAL_OPTIONS,
    constants=INTERACTION,
    procedure=procedure,
)
