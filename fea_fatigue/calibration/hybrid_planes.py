"""The hybrid model's damage in each test, for a whole population of coefficients at once.

Its critical planes do not depend on the coefficients, so they are found once and their histories kept.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import FloatArray, IntArray
from ..errors import InputError
from ..kernels.history.path import Sampling
from ..kernels.history.paths import Paths, path_of
from ..kernels.jit.decorators import entry_kernel
from ..kernels.procedures.continuous_damage import level_of
from ..kernels.search.resultants import (
    SUMMARY,
    Resultants,
    Stretch,
    block_of,
    critical_normals,
    empty_resultants,
    read_plane,
)
from ..kernels.search.simplex import normal_at
from ..kernels.search.widest import Ties, empty_ties
from ..materials.material import Material
from ..methods.kamal_rahman import damage_of_block
from ..notes import Notes
from .rigs import paths_of_tests
from .specimens import Specimen


class PlaneHistories(NamedTuple):
    """A row for each block on each plane of each test, in that order."""

    blocks: IntArray
    """Its test, its plane, its start in `stress`, its samples, and whether it is closed."""
    times: FloatArray
    summaries: FloatArray
    stress: FloatArray
    levels: FloatArray
    """One for each test: its largest shear strain amplitude."""

    def damage(self, coefficients: FloatArray) -> FloatArray:
        """(sets, tests). Where there is none, the highest parameter instead, which is not above zero."""
        out = np.full((len(coefficients), len(self.levels)), -np.inf)
        _population_damage(self, np.ascontiguousarray(coefficients), out)
        return out


def plane_histories(
    specimens: Sequence[Specimen], material: Material, model: int, sampling: Sampling, notes: Notes
) -> PlaneHistories:
    blocks, times, summaries, stresses = [], [], [], []
    levels = np.zeros(len(specimens))
    planes = 0
    used = 0
    for tests, (paths, _, _) in paths_of_tests(specimens, material, True, sampling, notes):
        workspace = empty_resultants(model, material.yield_strength, paths.layout.samples)
        ties = empty_ties(paths.layout.samples, 6, 1)
        for point in np.flatnonzero(paths.shapes[:, 0]).tolist():
            test = tests[point]
            counted = []
            normals = []
            seen = list[FloatArray]()
            for stretch in range(1 + len(paths.layout.repeats)):
                block, level, peaks = _critical_planes(paths, point, stretch, workspace, ties)
                counted += [block] if block.times else []
                normals += workspace.peaks[:peaks].tolist()
                levels[test] = max(levels[test], level)
            for normal in normals:
                read = [_read(paths, point, block, np.array([normal]), workspace) for block in counted]
                # Mirror images of a plane have the same history.
                marks = np.concatenate([summary for summary, _ in read])
                if any(np.allclose(marks, other, rtol=1e-4, atol=1e-9) for other in seen):
                    continue
                seen.append(marks)
                for block, (summary, stress) in zip(counted, read, strict=True):
                    blocks.append((test, planes, used, stress.shape[1], block.closed))
                    times.append(block.times)
                    summaries.append(summary)
                    stresses.append(stress.ravel())
                    used += stress.size
                planes += 1
    if idle := [each for each, level in zip(specimens, levels, strict=True) if not level]:
        raise InputError(
            f"the test '{idle[0].name}' has no cycle of shear strain", "Check its node and its load.", idle[0].table
        )
    return PlaneHistories(
        np.array(blocks, np.int64),
        np.array(times),
        np.reshape(summaries, (-1, SUMMARY)),
        np.concatenate(stresses),
        levels,
    )


def _read(
    paths: Paths, point: int, block: Stretch, normal: FloatArray, workspace: Resultants
) -> tuple[FloatArray, FloatArray]:
    _read_plane(paths, point, block, normal, workspace)
    return workspace.summary.copy(), workspace.stress[:, : block.stop - block.start].copy()


@entry_kernel
def _critical_planes(
    paths: Paths, point: int, stretch: int, workspace: Resultants, ties: Ties
) -> tuple[Stretch, float, int]:
    path = path_of(paths, point)
    block = block_of(path, stretch)
    if not block.times:
        return block, 0.0, 0
    return block, level_of(path, block, ties), critical_normals(path, block, workspace)


@entry_kernel
def _read_plane(paths: Paths, point: int, block: Stretch, normal: FloatArray, workspace: Resultants) -> None:
    read_plane(path_of(paths, point), block, normal_at(normal, np.int64(0)), workspace)  # type: ignore[arg-type]


@entry_kernel
def _population_damage(histories: PlaneHistories, coefficients: FloatArray, out: FloatArray) -> None:
    blocks = histories.blocks
    for member in range(len(coefficients)):
        total, highest = 0.0, -np.inf
        for row in range(len(blocks)):
            test, start, samples = blocks[row, 0], blocks[row, 2], blocks[row, 3]
            stress = histories.stress[start : start + 3 * samples].reshape(3, samples)
            damage = damage_of_block(
                stress, samples, histories.summaries[row], blocks[row, 4] > 0, coefficients[member]
            )
            total = total + histories.times[row] * max(damage, 0.0)
            highest = max(highest, damage)
            if row + 1 == len(blocks) or blocks[row + 1, 1] != blocks[row, 1]:
                out[member, test] = max(out[member, test], total if total > 0 else highest)
                total, highest = 0.0, -np.inf
