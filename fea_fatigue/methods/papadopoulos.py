"""Papadopoulos: Crossland's criterion, with the root mean square of the shear amplitudes on all planes.

    sqrt(5 mean(Ta^2)) + a p_max = t,   a = 3 t/f - sqrt(3)

Eqs. 2.39 and 2.40 of Kamal 2015. Ta is half the range of the shear stress along one direction of one plane.
"""

import math

import numpy as np

from ..arrays import FloatArray
from ..kernels.history.path import STRESS
from ..kernels.history.paths import PointPath, project
from ..kernels.jit.decorators import ZERO, entry_kernel
from ..kernels.procedures.cycle_measures import CycleMeasures, Strengths, Usage, read_without_a_plane
from ..kernels.procedures.one_cycle import Measuring
from ..kernels.procedures.procedure import Procedure
from ..kernels.tensor.enclosures import extremes
from ..kernels.tensor.vectors import dyad, frame_at
from .crossland import usage
from .families.one_cycle import as_one_cycle
from .method import Constant, Method, Setup


@entry_kernel
def measure(
    path: PointPath, start: int, stop: int, measures: CycleMeasures, strengths: Strengths, again: bool, usage: Usage
) -> int:
    mean_square, shear = 0.0, measures.enclosure.gaps
    for row in range(len(measures.grid)):
        normal, direction = frame_at(measures.grid, row)
        project(path, ZERO + STRESS, dyad(normal, direction), start, stop, shear)
        low, high = extremes(shear, stop - start)
        mean_square += measures.grid[row, 6] * ((high - low) / 2) ** 2
    return read_without_a_plane(path, start, stop, measures, math.sqrt(5 * mean_square))


def _quadrature() -> FloatArray:
    """Frames and their weights. The sum is exact for an elliptic path."""
    heights, weights = (half[6:] for half in np.polynomial.legendre.leggauss(12))
    azimuths, spins = np.arange(20) * np.pi / 10, np.arange(8) * np.pi / 8
    ring, azimuth, spin = (a.ravel() for a in np.meshgrid(np.arange(6), azimuths, spins))
    height = heights[ring]
    radius = np.sqrt(1 - heights[ring] ** 2)
    normal = np.column_stack([radius * np.cos(azimuth), radius * np.sin(azimuth), height])
    level = np.column_stack([-np.sin(azimuth), np.cos(azimuth), 0 * azimuth])
    direction = np.cos(spin)[:, None] * level + np.sin(spin)[:, None] * np.cross(normal, level)
    return np.column_stack([normal, direction, weights[ring] / weights[ring].sum()])


def procedure(setup: Setup) -> Procedure:
    a = setup.optional("a")
    measuring = Measuring(measure, 1, "circle", _quadrature(), False, "none")
    return as_one_cycle(setup, measuring, usage, [] if a is None else [a], torsion_only=a is not None)


METHOD = Method(
    name="papadopoulos",
    equation="sqrt(5 mean(Ta^2)) + a p_max = t",
    source="Papadopoulos 1994, as given by Kamal 2015, Eqs. 2.39 and 2.40",
    suits="the fatigue limit of hard metals, in and out of phase",
    needs=("stress_life", "shear_stress_life"),
    constants={"a": Constant(0, 5, "the weight of hydrostatic stress; from the two curves if not given")},
    procedure=procedure,
)
