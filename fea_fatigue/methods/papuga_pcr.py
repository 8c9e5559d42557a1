"""Papuga's critical plane criterion, in which shear stress weighs more than normal stress.

    sqrt(a tau_a^2 + b (sn_a + t/f0 sn_mean)) = f

Eqs. 2.24 to 2.26 of Kamal 2015, on the plane where the left side is largest. Usage is not in proportion to load.
"""

import math

from ..arrays import FloatArray
from ..kernels.jit.decorators import entry_kernel
from ..kernels.procedures.cycle_measures import NORMAL_AMPLITUDE, NORMAL_MEAN, SHEAR, USAGE, Strengths
from ..kernels.procedures.procedure import Procedure
from .families.one_cycle import PLANE_OPTIONS, REPEATED_LIMIT, as_one_cycle, on_planes, repeated_over_reversed
from .method import Method, Setup


@entry_kernel
def usage(readings: FloatArray, strengths: Strengths, constants: FloatArray) -> None:
    f = strengths.tension
    squared = (strengths.tension / strengths.torsion) ** 2
    if squared < 4 / 3:
        a = (squared + math.sqrt(max(squared**2 - squared, 0.0))) / 2
        b = f
    else:
        a, b = (4 * squared / (4 + squared)) ** 2, 8 * f * squared * (4 - squared) / (4 + squared) ** 2
    mean_share = strengths.torsion / (f * constants[0])
    for reading in readings:
        square = a * reading[SHEAR] ** 2 + b * (reading[NORMAL_AMPLITUDE] + mean_share * reading[NORMAL_MEAN])
        reading[USAGE] = math.copysign(math.sqrt(abs(square)), square) / f


def procedure(setup: Setup) -> Procedure:
    return as_one_cycle(setup, on_planes(setup, by_usage=True), usage, [repeated_over_reversed(setup)])


METHOD = Method(
    name="papuga-pcr",
    equation="sqrt(a tau_a^2 + b (sn_a + t/f0 sn_mean)) = f",
    source="Papuga and Ruzicka 2008, as given by Kamal 2015, Eqs. 2.24 to 2.26",
    suits="the fatigue limit of ductile and brittle metals, with mean stress, in and out of phase",
    needs=("stress_life", "shear_stress_life"),
    options=PLANE_OPTIONS,
    constants=REPEATED_LIMIT,
    procedure=procedure,
)
