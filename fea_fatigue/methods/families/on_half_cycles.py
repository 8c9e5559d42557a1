"""For the methods that rate the half cycles of a path-dependent counter."""

from ...kernels.counting.path_dependent import COUNTERS
from ...kernels.procedures.half_cycles import HalfCycleDamage, HalfCycleRule, on_half_cycles
from ...kernels.procedures.procedure import Procedure
from ..method import Setup
from .accumulation import ACCUMULATION, interaction_exponent
from .on_planes import Numbers


def counter_options(usual: str) -> dict[str, tuple[str, ...]]:
    return {"counter": (usual, *(other for other in COUNTERS if other != usual)), **ACCUMULATION}


def counted_in_half_cycles(setup: Setup, damage: HalfCycleDamage, numbers: Numbers) -> Procedure:
    setup.notes.assume(
        "Each half cycle is rated on a plane of its own, and their damage is added up as if on one. "
        "The plane shown is that of the worst."
    )
    rule = HalfCycleRule(
        COUNTERS.index(setup.option("counter")),
        *numbers.as_arrays(),
        setup.least_damage,
        interaction_exponent(setup),
        0.5 / setup.material.shear_modulus,
    )
    return on_half_cycles(rule, damage)
