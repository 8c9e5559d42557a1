"""Damage that grows along the path, without counting cycles, by coefficients that may depend on the load's level.

A duty cycle's events each do their own damage (Eq. 3.26 of Kamal 2015). Of the planes that are critical for any of
them, that with the largest sum counts.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...arrays import FloatArray
from ..columns import DOUBTFUL, EVENTS, STATE, TOO_MILD, TOO_SEVERE, TOTAL_DAMAGE, VALID
from ..history.path import NOISE, STRAIN, Sampling
from ..history.paths import Layout, Paths, PointPath, path_of, sample_of, stretches
from ..jit.decorators import YES, ZERO, entry_kernel, kernel
from ..jit.pointers import MATRIX, VECTOR, Pointer
from ..search.resultants import Resultants, Stretch, block_of, critical_normals, empty_resultants, read_plane
from ..search.simplex import normal_at
from ..search.widest import Ties, empty_ties, widest_pairs
from ..tensor.principal import set_tensor_at
from .procedure import Procedure, set_normal

BlockDamage = Callable[[FloatArray, int, FloatArray, bool, FloatArray], float]
"""A method's kernel: (stress on the plane, samples, the plane's summary, closed, coefficients)."""

_MARGIN = 1.001


class HybridCoefficients(NamedTuple):
    model: int
    yield_strength: float
    levels: FloatArray
    """Rising shear strain amplitudes, one for each row of coefficients. With a single row, the highest tested."""
    coefficients: FloatArray


class _Workspace(NamedTuple):
    calibration: HybridCoefficients
    planes: Resultants
    ties: Ties
    of_blocks: FloatArray
    """The coefficients of each stretch."""
    damages: FloatArray


def along_the_path(
    calibration: HybridCoefficients, damage: BlockDamage, sampling: Sampling, degrees: float | None
) -> Procedure:
    def workspace(layout: Layout, growth: int) -> _Workspace:
        planes = empty_resultants(calibration.model, calibration.yield_strength, layout.samples, degrees)
        of_blocks = np.zeros((1 + len(layout.repeats), calibration.coefficients.shape[1]))
        return _Workspace(calibration, planes, empty_ties(layout.samples, 6, 1), of_blocks, np.zeros(len(of_blocks)))

    low, high = calibration.levels[[0, -1]]
    return Procedure(
        kernel=_evaluate,
        workspace=workspace,
        pointers=lambda workspace: (Pointer(damage, float, MATRIX, 0, VECTOR, True, VECTOR),),
        search="the largest parameter with unit coefficients",
        strain_based=True,
        cost=15,
        sampling=sampling,
        doubt=f"The shear strain amplitude is above the {high:.4g} of the most severe calibration test at {{nodes}}.",
        valid_range=f"shear strain amplitudes of {low:.4g} to {high:.4g}" if len(calibration.levels) > 1 else "",
    )


@kernel
def level_of(path: PointPath, block: Stretch, ties: Ties) -> float:
    """The largest amplitude of engineering shear strain on any plane."""
    for sample in range(block.stop - block.start):
        set_tensor_at(ties.tensors, sample, ZERO, sample_of(path, ZERO + STRAIN, block.start + sample))
    return float(ties.pairs[0, 2]) if widest_pairs(ties, block.stop - block.start, YES) else 0.0


@entry_kernel
def _evaluate(paths: Paths, outputs: FloatArray, workspace: _Workspace, block_damage: BlockDamage) -> bool:
    planes = workspace.planes
    for point in range(len(outputs)):
        path = path_of(paths, point)
        output = outputs[point]
        if not path.rank or not _choose_coefficients(path, workspace, output):
            continue
        for leading in range(stretches(path)):
            leader = block_of(path, leading)
            for peak in range(critical_normals(path, leader, planes) if leader.times else 0):
                normal = normal_at(planes.peaks, peak)
                total = 0.0
                for stretch in range(stretches(path)):
                    block = block_of(path, stretch)
                    workspace.damages[stretch] = 0.0
                    if block.times:
                        read_plane(path, block, normal, planes)
                        count = block.stop - block.start
                        coefficients = workspace.of_blocks[stretch]
                        workspace.damages[stretch] = block_damage(
                            planes.stress, count, planes.summary, block.closed, coefficients
                        )
                        total += block.times * workspace.damages[stretch]
                if total > output[TOTAL_DAMAGE] * (1 + 1e-9):
                    output[TOTAL_DAMAGE] = total
                    set_normal(output, normal)
                    for event in range(len(path.repeats)):
                        output[EVENTS + event] = workspace.damages[1 + event]
    return True


@kernel
def _choose_coefficients(path: PointPath, workspace: _Workspace, output: FloatArray) -> bool:
    """Linear between the two levels around each block's own. False if a block lies outside them."""
    _, _, levels, rows = workspace.calibration
    blocks = below = above = 0
    for stretch in range(stretches(path)):
        block = block_of(path, stretch)
        level = level_of(path, block, workspace.ties) if block.times else 0.0
        if level > NOISE * levels[0] if len(levels) > 1 else level > 0:
            blocks += 1
            below += level * _MARGIN < levels[0]
            above += level > _MARGIN * levels[-1]
        lower = 0
        while lower + 2 < len(levels) and level > levels[lower + 1]:
            lower += 1
        upper = min(lower + 1, len(levels) - 1)
        share = min(max((level - levels[lower]) / (levels[upper] - levels[lower]), 0.0), 1.0) if upper else 0.0
        for column in range(rows.shape[1]):
            workspace.of_blocks[stretch, column] = rows[lower, column] + share * (
                rows[upper, column] - rows[lower, column]
            )
    if len(levels) == 1:
        output[DOUBTFUL] = above > 0
        return True
    if (below or above) and output[STATE] == VALID:
        output[STATE] = TOO_MILD if below == blocks else TOO_SEVERE
    return not (below or above)
