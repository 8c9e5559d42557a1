"""Life curves: Basquin plus Coffin-Manson, and stress-life curves with a knee."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .._util.lookup_tables import tabulate
from ..arrays import FloatArray

# Far beyond any real life on both sides, so that a plane search still has a slope to climb.
FEWEST_REVERSALS, MOST_REVERSALS = 1e-12, 1e40
LOG_OF_LEAST_DAMAGE = math.log(2 / MOST_REVERSALS)


@dataclass(frozen=True)
class TwoPowerCurve:
    """parameter = elastic (2N)^elastic_exponent + plastic (2N)^plastic_exponent"""

    elastic: float
    elastic_exponent: float
    plastic: float
    plastic_exponent: float

    def terms(self, reversals: FloatArray) -> tuple[FloatArray, FloatArray]:
        return self.elastic * reversals**self.elastic_exponent, self.plastic * reversals**self.plastic_exponent

    def __call__(self, reversals: FloatArray) -> FloatArray:
        elastic, plastic = self.terms(reversals)
        return elastic + plastic

    def reversals(self, parameter: FloatArray) -> FloatArray:
        # The curve is convex in logarithms, so Newton's method rises to the root from either term's own.
        reversals: FloatArray = np.maximum(
            (parameter / self.elastic) ** (1 / self.elastic_exponent),
            (parameter / self.plastic) ** (1 / self.plastic_exponent),
        )
        for _ in range(50):
            elastic, plastic = self.terms(reversals)
            slope = (self.elastic_exponent * elastic + self.plastic_exponent * plastic) / (elastic + plastic)
            correction = np.log(parameter / (elastic + plastic)) / slope
            reversals = reversals * np.exp(correction)
            if np.abs(correction).max() < 1e-11:
                break
        return reversals

    @property
    def fatigue_limit(self) -> float:
        """The parameter at a million cycles."""
        return float(self.amplitude(np.array(1e6)))

    def amplitude(self, cycles: FloatArray) -> FloatArray:
        return self(2 * cycles)

    def damage(self, parameter: FloatArray) -> FloatArray:
        """Of one cycle: 1 / N."""
        return 2 / self.reversals(parameter)

    def damage_table(self) -> FloatArray:
        return tabulate(self.damage, *_whole_range(self))


class StressLifeCurve(NamedTuple):
    """N = knee (fatigue_limit / amplitude)^slope, with another slope below the knee."""

    fatigue_limit: float
    log_knee: float
    """The natural logarithm of its cycles."""
    slope: float
    slope_below_knee: float

    def amplitude(self, cycles: FloatArray) -> FloatArray:
        beyond = np.log(cycles) - self.log_knee
        return np.asarray(
            self.fatigue_limit * np.exp(-beyond / np.where(beyond < 0, self.slope, self.slope_below_knee))
        )

    def damage(self, amplitude: FloatArray) -> FloatArray:
        """Of one cycle."""
        ratio = amplitude / self.fatigue_limit
        return np.asarray(ratio ** np.where(ratio > 1, self.slope, self.slope_below_knee) * np.exp(-self.log_knee))

    def damage_table(self) -> FloatArray:
        return tabulate(self.damage, *_whole_range(self))


LifeCurve = TwoPowerCurve | StressLifeCurve


@lru_cache(maxsize=16)
def log_damage_table(curve: LifeCurve) -> FloatArray:
    """The natural logarithm of a cycle's damage, less `LOG_OF_LEAST_DAMAGE`, since a table gives 0 below its range."""
    return tabulate(lambda amplitude: np.log(curve.damage(amplitude)) - LOG_OF_LEAST_DAMAGE, *_whole_range(curve))


def _whole_range(curve: LifeCurve) -> tuple[float, float]:
    low, high = curve.amplitude(np.array([MOST_REVERSALS, FEWEST_REVERSALS]) / 2)
    return low, high
