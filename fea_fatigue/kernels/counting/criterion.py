"""What is counted on a plane and what is followed through each loop, as numbers for the kernels."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from ...arrays import FloatArray, IntArray
from ..jit.decorators import inline_kernel
from .cycles import (
    ELASTIC_NORMAL_STRAIN,
    HYDROSTATIC_STRESS,
    NORMAL_STRAIN,
    NORMAL_STRESS,
    SHEAR_STRAIN,
    SHEAR_STRESS,
    extremes_of,
)
from .stacks import COLUMN_BITS, MOST_TRACKED, ON_BOTH, ON_CONJUGATE, ONE_WAY

SHEAR_DYAD, NORMAL_DYAD, DYAD_ROWS = 0, 6, 18
"""Six rows of lanes each for the shear values, the normal values on the plane, and those on its conjugate."""

LEAST_INTERACTING_STRESS = 1.0
"""MPa. In Morrow's rule a smaller amplitude counts as this one, or its weight would know no bound."""

_COMPILED_COUNTS = (1, 2, 8, MOST_TRACKED)  # Tracked signals are padded to these, so that methods share a counter.

CycleDamage = Callable[[FloatArray, int, FloatArray, FloatArray], None]
"""A method's kernel: (cycles, rows, constants, tables). It fills the damage column of the first rows."""


class Criterion(NamedTuple):
    """A method and a material, as numbers."""

    counts_shear: bool
    """The counted signal is a shear value, and serves two conjugate planes at once."""
    counts_strain: bool
    slots: IntArray
    mixes: FloatArray
    """For the counted signal and each tracked signal, its shares of stress, strain and the stress's trace."""
    dyads: IntArray
    """For each of those, its first row of dyads."""
    per_mpa: float
    """The counted signal's size for one MPa."""
    constants: FloatArray
    tables: FloatArray
    least_damage: float
    """A cycle that does less is below the material's endurance cut-off."""
    interaction: float
    """The exponent of Morrow's rule; 0 for Miner's."""
    interacting: int
    """The stress whose amplitude that rule weighs by."""
    ceiling: FloatArray
    """Constants with which the method gives the most that a cycle within a row's extremes can do."""


def with_own_constants(criterion: Criterion) -> Criterion:
    """For one thread, which may then `set_point_data`."""
    return criterion._replace(constants=criterion.constants.copy(), ceiling=criterion.ceiling.copy())


@inline_kernel
def set_point_data(criterion: Criterion, of_point: FloatArray) -> None:
    """A point's own data are the first of the constants."""
    for column in range(len(of_point)):
        criterion.constants[column] = criterion.ceiling[column] = of_point[column]


def criterion_of(
    counted: int, extremes: Iterable[int], young: float, poisson: float, interaction: float = 0.0
) -> Criterion:
    """Still without a method's constants and tables. An extreme may carry the flag `ONE_WAY`."""
    mix_of = {
        NORMAL_STRESS: (1, 0, 0),
        SHEAR_STRESS: (1, 0, 0),
        NORMAL_STRAIN: (0, 1, 0),
        SHEAR_STRAIN: (0, 2, 0),
        ELASTIC_NORMAL_STRAIN: ((1 + poisson) / young, 0, -poisson / young),
        HYDROSTATIC_STRESS: (0, 0, 1 / 3),
    }
    shears = (SHEAR_STRESS, SHEAR_STRAIN)
    interacting = SHEAR_STRESS if counted in shears else NORMAL_STRESS
    columns = sorted({*extremes, *(extremes_of(interacting) if interaction else ())})
    slots = _on_conjugate_planes(columns) if counted in shears else columns
    compiled = next(count for count in _COMPILED_COUNTS if count >= len(slots))
    slots = (slots + slots[-2:] * compiled)[:compiled]  # By pairs, since a one-way maximum looks at its minimum.
    mixes, dyads = [], []
    for slot in (counted, *slots):
        quantity, negative = slot & COLUMN_BITS & ~1, slot % 2
        mixes.append(np.multiply(mix_of[quantity], -1.0 if negative else 1.0))
        dyads.append(SHEAR_DYAD if quantity in shears else NORMAL_DYAD + 6 * bool(slot & ON_CONJUGATE))
    counts_strain = counted in (NORMAL_STRAIN, SHEAR_STRAIN)
    return Criterion(
        counts_shear=counted in shears,
        counts_strain=counts_strain,
        slots=np.array(slots, np.int64),
        mixes=np.array(mixes),
        dyads=np.array(dyads, np.int64),
        per_mpa=(1 + poisson) / young if counts_strain else 1.0,
        constants=np.zeros(0),
        tables=np.zeros((0, 0)),
        least_damage=0.0,
        interaction=interaction,
        interacting=interacting,
        ceiling=np.zeros(0),
    )


def _on_conjugate_planes(columns: list[int]) -> list[int]:
    """The slots of a plane, and then those that differ on its conjugate."""
    has_one_way = any(column & ONE_WAY for column in columns)  # Those must stay in pairs.
    shared = () if has_one_way else extremes_of(SHEAR_STRESS, SHEAR_STRAIN, HYDROSTATIC_STRESS)
    on_plane = [column + ON_BOTH if column in shared else column for column in columns]
    return on_plane + [column + ON_CONJUGATE for column in columns if column not in shared]
