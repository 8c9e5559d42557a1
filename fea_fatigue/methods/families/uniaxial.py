"""The damage of a uniaxial cycle on the axial stress-life or strain-life curve, with a mean stress correction.

Each correction gives the fully reversed stress amplitude that does as much as the cycle:

    goodman  s_a / (1 - s_mean / ultimate)        morrow  s_a / (1 - s_mean / sf)
    gerber   s_a / (1 - (s_mean / ultimate)^2)    walker  s_max^(1 - gamma) s_a^gamma

Goodman and Gerber give no credit for a compressive mean. On a strain-life curve Morrow's correction scales the elastic
term, and the others shorten the life as they would on the curve's elastic part.
"""

from ...arrays import FloatArray
from ...kernels.counting.cycles import AMPLITUDE, DAMAGE, NORMAL_STRAIN, NORMAL_STRESS, amplitude, extremes_of, mean
from ...kernels.jit.decorators import entry_kernel, inline_kernel
from ...kernels.jit.tables import look_up
from ...kernels.procedures.procedure import Procedure
from ...kernels.procedures.signed_scalar import on_signed_scalar
from ...materials.estimates import axial_constants, axial_curve, stress_life_curve
from ..method import Constant, Setup
from .accumulation import ACCUMULATION, INTERACTION
from .morrow_curve import OWN, morrow_damage, morrow_numbers
from .on_planes import CycleKernel, Numbers, criterion_for

_CORRECTIONS = ("goodman", "gerber", "morrow", "walker", "none")
_GOODMAN, _GERBER, _MORROW, _WALKER, _NONE = range(5)

UNIAXIAL_OPTIONS = {"curve": ("stress-life", "strain-life"), "mean-stress": _CORRECTIONS, **ACCUMULATION}
UNIAXIAL_CONSTANTS = {"gamma": Constant(0.05, 1, "the exponent of mean-stress=walker; 0.5 if not given"), **INTERACTION}


@inline_kernel
def _gain(cycles: FloatArray, row: int, correction: float, constant: float) -> float:
    """The fully reversed amplitude over the cycle's own. A mean at the strength leaves a thousandth of it."""
    if correction == _NONE:
        return 1.0
    if correction == _WALKER:
        peak = cycles[row, NORMAL_STRESS]
        return (peak / (amplitude(cycles, row, NORMAL_STRESS) + 1e-9)) ** (1 - constant) if peak > 0 else 0.0
    share = mean(cycles, row, NORMAL_STRESS) / constant
    share = share if correction == _MORROW else max(share, 0.0)
    return 1 / max(1 - (share * share if correction == _GERBER else share), 1e-3)


@entry_kernel
def on_stress_life(cycles: FloatArray, rows: int, constants: FloatArray, tables: FloatArray) -> None:
    for row in range(rows):
        cycles[row, DAMAGE] = look_up(
            tables, 0, cycles[row, AMPLITUDE] * _gain(cycles, row, constants[0], constants[1])
        )


@entry_kernel
def on_strain_life(cycles: FloatArray, rows: int, constants: FloatArray, tables: FloatArray) -> None:
    correction, constant, slope = constants[OWN], constants[OWN + 1], constants[OWN + 2]
    for row in range(rows):
        if correction == _MORROW:
            damage = morrow_damage(cycles[row, AMPLITUDE], mean(cycles, row, NORMAL_STRESS), constants, tables)
        else:
            damage = look_up(tables, 0, cycles[row, AMPLITUDE]) * _gain(cycles, row, correction, constant) ** slope
        cycles[row, DAMAGE] = damage


def uniaxial_kernel(setup: Setup) -> tuple[CycleKernel, Numbers]:
    material = setup.material
    notes = setup.notes
    of_strain = setup.option("curve") == "strain-life"
    name = setup.option("mean-stress", "morrow" if of_strain else "goodman")
    constant = material.ultimate_strength
    correction = "no correction" if name == "none" else f"{name.title()}'s correction"
    notes.assume(f"Life is read from the axial {setup.option('curve')} curve, with {correction} for mean stress.")
    if name == "morrow":
        constant = axial_constants(material, notes).strength_coefficient
    elif name == "walker":
        constant = setup.assumed("gamma", 0.5, "with which Walker's correction is Smith, Watson and Topper's")
    own = (float(_CORRECTIONS.index(name)), constant)
    extremes = extremes_of(NORMAL_STRESS)
    # Rough, since the gate of the search takes the widest extremes for the worst, and their mean is not.
    if not of_strain:
        table = stress_life_curve(material, notes, shear=False).damage_table()
        return CycleKernel(on_stress_life, NORMAL_STRESS, extremes, rough=True), Numbers([*own], [table])
    curve = axial_curve(material, notes)
    numbers = morrow_numbers(curve, curve.elastic * material.youngs_modulus, *own, -1 / curve.elastic_exponent)
    return CycleKernel(on_strain_life, NORMAL_STRAIN, extremes, rough=True), numbers


def counted_as_scalar(setup: Setup, kind: int) -> Procedure:
    kernel, numbers = uniaxial_kernel(setup)
    material = setup.material
    criterion = criterion_for(setup, kernel, numbers)
    setup.notes.assume("The method has no critical plane. The one shown belongs to the largest stress.")
    young, poisson = material.youngs_modulus, material.poisson_ratio
    return on_signed_scalar(criterion, kernel.function, kind, young, poisson, setup.method.name)
