"""Shang and Wang: shear strain and normal strain excursion, added as by von Mises. It has no constant of its own.

    sqrt(en*^2 + gamma_a^2 / 3) = (sf - 2 sn_mean)/E (2N)^b + ef (2N)^c

Eq. 5 of Chen, Shang and Liu 2011, for each half cycle on its plane of largest shear strain range.
"""

import math

from ..arrays import FloatArray
from ..kernels.jit.decorators import entry_kernel
from ..kernels.procedures.procedure import Procedure
from ..kernels.procedures.shear_plane import on_shear_plane
from ..kernels.search.widest import Ties
from ..materials.estimates import axial_curve
from .families.accumulation import INTERACTION
from .families.morrow_curve import morrow_damage, morrow_numbers
from .families.on_half_cycles import counted_in_half_cycles, counter_options
from .method import Method, Setup


@entry_kernel
def cycle_damage(half: Ties, samples: int, constants: FloatArray, tables: FloatArray) -> float:
    shear, excursion, mean_stress = on_shear_plane(half, samples)
    return morrow_damage(math.sqrt(excursion**2 + shear**2 / 3), 2 * mean_stress, constants, tables)


def procedure(setup: Setup) -> Procedure:
    curve = axial_curve(setup.material, setup.notes)
    numbers = morrow_numbers(curve, curve.elastic * setup.material.youngs_modulus)
    return counted_in_half_cycles(setup, cycle_damage, numbers)


METHOD = Method(
    name="shang-wang",
    equation="sqrt(en*^2 + gamma_a^2 / 3) = (sf - 2 sn_mean)/E (2N)^b + ef (2N)^c",
    source="Chen, Shang and Liu 2011, Eq. 5",
    suits="random multiaxial strain in ductile metals for which only axial tests exist",
    needs=("strain_life",),
    options=counter_options("chen-shang-liu"),
    constants=INTERACTION,
    procedure=procedure,
)
