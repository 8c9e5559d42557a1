"""How thoroughly a search looks, and the workspace it needs."""

import math
from typing import NamedTuple

import numpy as np

from ...arrays import FloatArray, IntArray
from ..counting.criterion import Criterion
from ..counting.one_signal import OneSignal
from ..counting.plane_counter import PlaneCounter
from ..jit.simd import WIDTH, empty_rows
from ..tensor.frame_grid import frame_grid
from .coarse_scan import CoarseScan

STENCIL = 8
"""Frames tried around a candidate in one round."""
MOST_ROUNDS = 14
POOL_ROWS = 8
MOST_FOR_SHORT = 4
"""How many times the usual candidates a very short history gets."""


class Effort(NamedTuple):
    scan_degrees: float
    least_promise: float
    """Seeds are the scanned frames with at least this share of the best estimate."""
    least_promise_if_smooth: float
    """Likewise, for a long history of many different cycles."""
    first_radius: float
    """In degrees."""
    margin: float
    """Candidates of the first round are within this of the best, in natural logarithms of damage."""
    most_candidates: int
    gated: bool = True
    """Whether cycles that are small in the counted signal may be left out while searching."""
    monotonic: bool = False
    """Whether the damage takes no other shear than the counted one, and grows with that."""


# Set on the histories of tests/search_cases.py, with other seeds than the tests use.
USUAL = Effort(15.0, 0.35, 0.6, 13.0, 0.4, 28)
ROUGH = Effort(5.0, 0.25, 0.25, 4.0, 0.4, 16, gated=False)
NORMALS_ONLY = Effort(7.5, 0.1, 0.5, 6.0, 0.6, 20)


class Trials(NamedTuple):
    """The frames that a search has counted on."""

    frames: FloatArray
    damage: FloatArray
    candidates: IntArray
    pool: FloatArray
    """Scratch: `POOL_ROWS` for each sixteen frames."""
    stencils: FloatArray
    """(stencils, STENCIL, 3): turns of unit size about the normal, the direction and their cross product."""
    exhaustive: FloatArray
    """The frames of an exhaustive search; none for the fast one."""
    finalists: FloatArray
    """The frames that are counted in full, with spare rows behind them; and"""
    expected: FloatArray
    """their damage while searching."""


def effort_for(counts_shear: bool, rough: bool) -> Effort:
    return NORMALS_ONLY if not counts_shear else ROUGH if rough else USUAL


def empty_trials(effort: Effort, counts_shear: bool, exhaustive_degrees: float | None) -> Trials:
    scanned = len(frame_grid(effort.scan_degrees, counts_shear))
    rows = scanned + MOST_ROUNDS * STENCIL * (MOST_FOR_SHORT * effort.most_candidates + 2) + 3 * WIDTH
    exhaustive = frame_grid(exhaustive_degrees, counts_shear) if exhaustive_degrees else np.zeros((0, 6))
    return Trials(
        np.zeros((rows, 6)),
        np.zeros(max(rows, len(exhaustive))),
        np.zeros(rows, np.int64),
        empty_rows(POOL_ROWS * (rows // WIDTH + 1)),
        _stencils(counts_shear),
        exhaustive,
        np.zeros((2 * WIDTH, 6)),
        np.zeros(WIDTH),
    )


def _stencils(counts_shear: bool) -> FloatArray:
    """Cubes, or two squares about a normal, each turned differently so that no ridge slips between rounds."""
    if not counts_shear:
        angle = np.arange(37)[:, None] * math.pi * (3 - math.sqrt(5)) + np.arange(STENCIL) * math.pi / 4
        reach = np.where(np.arange(STENCIL) % 2, 1.0, 0.55)
        return np.stack([0 * angle, reach * np.cos(angle), reach * np.sin(angle)], axis=-1)
    cube = np.array([[x, y, z] for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)]) / math.sqrt(3)
    frames = frame_grid(10.0, True)[np.arange(37) * 613 % 2000]
    turns = np.stack([frames[:, :3], frames[:, 3:], np.cross(frames[:, :3], frames[:, 3:])], axis=1)
    return np.ascontiguousarray(cube @ turns)


class Search(NamedTuple):
    counter: PlaneCounter
    criterion: Criterion
    scan: CoarseScan
    trials: Trials
    effort: Effort
    approximation: FloatArray
    uncut: Criterion
    """Without the endurance cut-off; and its approximation."""
    uncut_approximation: FloatArray
    one_signal: OneSignal
