"""Dang Van: at no instant may the shear stress in a shaken-down grain, plus a share of the pressure, pass the limit.

    tau(t) + a p(t) = t,   a = 3 t/f - 3/2

Eq. 2.5 of Kamal 2015. tau(t) is Tresca's shear stress, after the centre of the smallest sphere around the
deviator's path is taken off.
"""

import numpy as np

from ..arrays import FloatArray
from ..kernels.history.path import STRESS
from ..kernels.history.paths import PointPath, from_coordinates, project_tensor, sample_of
from ..kernels.jit.decorators import YES, ZERO, entry_kernel
from ..kernels.procedures.cycle_measures import (
    NORMAL_AMPLITUDE,
    NORMAL_MEAN,
    SHEAR,
    CycleMeasures,
    Strengths,
    Usage,
    set_plane,
)
from ..kernels.procedures.one_cycle import Measuring
from ..kernels.procedures.procedure import Procedure
from ..kernels.search.widest import largest_resolved
from ..kernels.tensor.enclosures import smallest_sphere
from ..kernels.tensor.principal import combined, hydrostatic, shear_normal
from .families.one_cycle import as_one_cycle, weigh
from .method import Constant, Method, Setup


@entry_kernel
def usage(readings: FloatArray, strengths: Strengths, constants: FloatArray) -> None:
    a = constants[0] if len(constants) else 3 * strengths.torsion / strengths.tension - 1.5
    weigh(readings, 1.0, a, a, strengths.torsion)


@entry_kernel
def measure(
    path: PointPath, start: int, stop: int, measures: CycleMeasures, strengths: Strengths, again: bool, usage: Usage
) -> int:
    project_tensor(path, ZERO + STRESS, start, stop, measures.enclosure.polyline.points)
    smallest_sphere(measures.enclosure, stop - start)
    centre = from_coordinates(measures.enclosure.centre)
    for sample in range(start, stop):
        stress = combined(1.0, sample_of(path, ZERO + STRESS, sample), -1.0, centre)
        reading = measures.readings[sample - start]
        reading[SHEAR] = largest_resolved(stress, YES)
        reading[NORMAL_AMPLITUDE] = 0.0
        reading[NORMAL_MEAN] = hydrostatic(stress)
        set_plane(reading, shear_normal(stress))
    return stop - start


def procedure(setup: Setup) -> Procedure:
    a = setup.optional("a")
    measuring = Measuring(measure, 5, "circle", np.zeros((0, 1)), False, "none")
    return as_one_cycle(setup, measuring, usage, [] if a is None else [a], torsion_only=a is not None)


METHOD = Method(
    name="dang-van",
    equation="tau(t) + a p(t) = t",
    source="Dang Van 1993, as given by Kamal 2015, Eq. 2.5",
    suits="the fatigue limit under long load sequences; unsafe under compression and out of phase",
    needs=("stress_life", "shear_stress_life"),
    constants={"a": Constant(0, 5, "the weight of hydrostatic stress; from the two curves if not given")},
    procedure=procedure,
)
