"""What a plane rule is given."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...arrays import FloatArray
from ..history.paths import PointPath
from ..tensor.frame_grid import frame_grid
from .widest import MOST_PAIRS, SWEEP, Ties, empty_ties


class RuleWorkspace(NamedTuple):
    shear: bool
    """The plane is sought for shear; otherwise for the normal value."""
    column: int
    """`STRESS` or `STRAIN`: the tensor that is counted."""
    ties: Ties
    grid: FloatArray
    scores: FloatArray
    moments: FloatArray
    peaks: FloatArray
    doubtful: FloatArray
    """One value, which a rule sets to 1 where its plane means little."""


PlaneRule = Callable[[PointPath, RuleWorkspace], int]
"""Fills `rule.ties.frames` with the frames that the rule holds equal, and returns how many they are."""


def empty_rule_workspace(shear: bool, column: int, samples: int) -> RuleWorkspace:
    grid = frame_grid(15.0 if shear else 9.0, shear)
    ties = empty_ties(samples, 6, 16 * SWEEP)
    scratch = np.zeros(len(grid)), np.zeros((13, 12)), np.zeros((3 * MOST_PAIRS, 7)), np.zeros(1)
    return RuleWorkspace(shear, column, ties, grid, *scratch)
