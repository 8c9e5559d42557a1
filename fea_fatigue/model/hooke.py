"""Check how strain is stored against the stress beside it, without knowing the material.

In an isotropic material the deviators of stress and strain are parallel wherever it is elastic or loaded
proportionally. A wrong shear convention or a wrong column turns one of them. Each sample votes, so that
yielded regions and second materials do not spoil the check. A swap of yz and xz in *both* tensors leaves
them parallel and cannot be found this way.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from ..arrays import FloatArray
from .tensors import (
    COMPONENTS,
    LARGEST_VALUE,
    UPPER_TRIANGLE,
    Tensors,
    deviator_vectors,
    scale_shear,
    to_six_columns,
    von_mises,
)

SHEAR_FACTORS = {"tensor": 1.0, "engineering": 0.5}

_MOST_STEPS = 6
_MOST_ROWS = 2000
PARALLEL = 0.02  # sine of the angle between deviators that still agree
_DISTINCT = 0.06  # and between two readings of a sample that can be told apart
_LEAST_SHARE = 0.4


@dataclass(frozen=True, eq=False)
class HookeSample:
    """Well-loaded rows of stress and strain from a few steps."""

    stress: FloatArray
    strain: FloatArray
    lacks_zz: bool

    @classmethod
    def take(cls, read_rows: Callable[[int], Tensors], step_count: int, lacks_zz: bool) -> "HookeSample":
        # Early steps are the likeliest to be elastic; the rest are spread over the history.
        spread = np.linspace(min(2, step_count - 1), step_count - 1, _MOST_STEPS - 2).round().astype(int)
        pairs = [np.zeros((0, 12))]
        for step in sorted({0, min(1, step_count - 1), *spread.tolist()}):
            stress, strain = read_rows(step)
            assert strain is not None
            size = np.abs(stress).max(axis=1)
            usable = (size < LARGEST_VALUE) & (np.abs(strain).max(axis=1) < LARGEST_VALUE)
            rows = np.flatnonzero(usable & (size > 1e-3 * size[usable].max(initial=0.0)))
            rows = rows[:: len(rows) // _MOST_ROWS + 1]
            pairs.append(np.hstack([stress[rows], strain[rows]]))
        both = np.concatenate(pairs)
        both = both[np.abs(both[:, :6]).max(axis=1) > 1e-6 * np.abs(both[:, :6]).max(initial=0.0)]
        # Pure pressure has no deviator to compare.
        both = both[von_mises(both[:, :6]) > 1e-4 * np.abs(both[:, :6]).max(axis=1)]
        padded = not both[:, [2, 8]].any()
        return cls(both[:, :6], both[:, 6:], lacks_zz or padded)

    def deviators(self, tensors: FloatArray) -> FloatArray:
        return deviator_vectors(tensors, self.lacks_zz)

    def misfit(self, strain: FloatArray) -> FloatArray:
        """How far each sample's stress is from parallel to this reading of its strain."""
        return _sine(self.deviators(self.stress), self.deviators(strain))

    def shear_convention(self) -> str | None:
        """'tensor' or 'engineering', or None where the samples cannot tell."""
        readings = {name: scale_shear(self.strain, factor) for name, factor in SHEAR_FACTORS.items()}
        apart = _sine(*(self.deviators(reading) for reading in readings.values())) > _DISTINCT
        votes = {name: np.sum(apart & (self.misfit(strain) < PARALLEL)) for name, strain in readings.items()}
        winner, loser = sorted(votes, key=votes.__getitem__, reverse=True)
        clear = votes[winner] > max(4 * votes[loser], _LEAST_SHARE * apart.sum())
        return winner if clear else None

    def share_that_fits(self) -> float:
        """The share of the samples that are parallel under the better shear convention."""
        # Without zz, equal biaxial stress has no deviator, and so contradicts nothing.
        telling = np.linalg.norm(self.deviators(self.stress), axis=1) > 1e-4 * np.abs(self.stress).max(axis=1)
        fits = [self.misfit(scale_shear(self.strain, factor)) < PARALLEL for factor in SHEAR_FACTORS.values()]
        return max(float(fit[telling].mean()) for fit in fits) if telling.any() else 1.0

    def better_order(self) -> str | None:
        """Another reading of the columns, in words, if that fits Hooke's law and this one does not."""
        share = self.share_that_fits()
        if share > 0.5:
            return None
        stress, strain = (to_six_columns(tensor, UPPER_TRIANGLE) for tensor in (self.stress, self.strain))
        rivals = {f"the columns are {' '.join(UPPER_TRIANGLE)}": HookeSample(stress, strain, False)}
        for shears in list(permutations(COMPONENTS[3:]))[1:]:
            strain = to_six_columns(self.strain, (*COMPONENTS[:3], *shears))
            words = f"the strain's shear columns are {' '.join(shears)} and the stress's are not"
            rivals[words] = HookeSample(self.stress, strain, self.lacks_zz)
        best = max(rivals, key=lambda words: rivals[words].share_that_fits())
        return best if rivals[best].share_that_fits() > share + 0.45 else None


def _sine(first: FloatArray, second: FloatArray) -> FloatArray:
    """Of the angle between the rows; NaN where one is zero."""
    with np.errstate(invalid="ignore", divide="ignore"):
        cosine = (first * second).sum(axis=1) / np.linalg.norm(first, axis=1) / np.linalg.norm(second, axis=1)
    return np.asarray(np.sqrt(np.maximum(1 - cosine**2, 0.0)))
