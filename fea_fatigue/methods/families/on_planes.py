"""For the methods that count cycles by rainflow on a plane."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ..._util.lookup_tables import stack
from ...arrays import FloatArray
from ...kernels.counting.approximate_damage import Approximable
from ...kernels.counting.criterion import Criterion, CycleDamage, criterion_of
from ...kernels.procedures.bound import bound_for
from ...kernels.procedures.chosen_planes import on_chosen_planes
from ...kernels.procedures.procedure import Procedure
from ...kernels.procedures.searched_planes import on_searched_planes
from ...kernels.search.effort import effort_for
from ..method import Setup
from .accumulation import ACCUMULATION, interaction_exponent

_PLANES = {
    "max-damage": "that of largest damage",
    "max-range": "that of the largest range of the counted signal; of equal ones, that with more damage",
    "max-variance": "that of the counted signal's largest variance over time",
    "weight-function": "the weighted mean over time of the planes of largest shear strain",
    "max-work": "that of the largest stress range times strain range",
}
SHEAR_OPTIONS = {"plane": ("max-damage", "max-range", "max-variance", "weight-function"), **ACCUMULATION}
NORMAL_OPTIONS = {"plane": ("max-damage", "max-range", "max-variance"), **ACCUMULATION}


class CycleKernel(NamedTuple):
    function: CycleDamage
    counted: int
    """A quantity of `counting.cycles`."""
    extremes: Iterable[int]
    """The columns that the function reads."""
    rough: bool = False
    """Small cycles can do much damage through their loops' extremes, so damage jumps between close planes."""
    bounded: bool = False
    """Its ceiling takes only what `procedures.bound` allows, and grows with each."""
    point_data: tuple[str, ...] = ()
    """The names of its first constants, which are each point's own."""


class Numbers(NamedTuple):
    """What the kernel gets."""

    constants: list[float]
    tables: list[FloatArray]
    form: Approximable | None = None
    """What the kernel comes to, if it has such a form. The search is then faster."""
    ceiling: list[float] | None = None
    """Constants that make it give the most for any cycle within a row's extremes, unless it does so anyway."""

    def as_arrays(self) -> tuple[FloatArray, FloatArray]:
        return np.array(self.constants, np.float64), stack(*self.tables)


def criterion_for(setup: Setup, kernel: CycleKernel, numbers: Numbers) -> Criterion:
    young, poisson = setup.material.youngs_modulus, setup.material.poisson_ratio
    criterion = criterion_of(kernel.counted, kernel.extremes, young, poisson, interaction_exponent(setup))
    constants, tables = numbers.as_arrays()
    return criterion._replace(
        constants=constants,
        tables=tables,
        least_damage=setup.least_damage,
        ceiling=constants if numbers.ceiling is None else np.array(numbers.ceiling, np.float64),
    )


def counted_on_planes(setup: Setup, kernel: CycleKernel, numbers: Numbers) -> Procedure:
    criterion = criterion_for(setup, kernel, numbers)
    procedure = _by_rule(setup, kernel, criterion, None if criterion.interaction else numbers.form)
    procedure = replace(procedure, point_data=kernel.point_data)
    if kernel.bounded and not criterion.interaction:
        return replace(procedure, bound=partial(bound_for, criterion, kernel.function))
    return procedure


def _by_rule(setup: Setup, kernel: CycleKernel, criterion: Criterion, form: Approximable | None) -> Procedure:
    rule = setup.option("plane")
    setup.notes.assume(f"The critical plane is {_PLANES[rule]}.")
    if rule != "max-damage":
        return on_chosen_planes(criterion, kernel.function, rule)
    effort = effort_for(criterion.counts_shear, kernel.rough)
    # The gate rests on each cycle's own damage, which Morrow's rule raises.
    gated = effort.gated and not kernel.rough and not criterion.interaction
    effort = effort._replace(gated=gated, monotonic=kernel.bounded and not criterion.interaction)
    return on_searched_planes(criterion, kernel.function, form, effort, setup.exhaustive_degrees)
