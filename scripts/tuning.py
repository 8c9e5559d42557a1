"""Choose the default method's weights on the published tubes, and score each alloy with weights chosen without it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product

import numpy as np
from tube_tests import life_in_blocks

from fea_fatigue.calibration.rigs import paths_of_tests
from fea_fatigue.calibration.specimens import Specimen
from fea_fatigue.engine.evaluator import DamageEvaluator
from fea_fatigue.kernels.columns import TOTAL_DAMAGE
from fea_fatigue.kernels.history.path import Sampling
from fea_fatigue.materials.material import Material
from fea_fatigue.methods import USERS_METHODS, two_curve
from fea_fatigue.methods.choice import Choice
from fea_fatigue.methods.two_curve import Weights
from fea_fatigue.notes import Notes

GRID = [
    Weights(*values)
    for values in product(
        (0.2, 0.25, 0.3, 0.35),  # Above 0.375 the cap on normal stress would act in plain tension.
        (0.6, 0.75, 0.9, 1.05),
        (0.15, 0.25, 0.4),
        (1.0, 1.3),  # Above 1.3 the lives would leave Walker's equation.
        (1.3, 1.8, 2.5),
    )
]
_UNSAFE_WEIGHT = 2.0
_SAME_ALLOY = {
    **dict.fromkeys(("1045HR", "SAE1045", "S45C", "SM45C"), "1045"),
    **dict.fromkeys(("SS304", "X5CrNi18-10"), "304"),
    **dict.fromkeys(("7075-T651", "7075-T6 sheet"), "7075"),
}


def alloy_of(material: str) -> str:
    return _SAME_ALLOY.get(material, material)


@dataclass
class Tuning:
    alloys: np.ndarray
    tested: np.ndarray
    """In blocks."""
    lives: np.ndarray
    """(weights, tests)"""

    def misfits(self, without: str = "") -> np.ndarray:
        """For each setting, the sum of squares in log life, a life that is too long counting twice."""
        errors = np.log10(np.maximum(self.lives, 0.5) / self.tested)[:, self.alloys != without]
        return np.asarray(np.sum(np.where(errors > 0, _UNSAFE_WEIGHT, 1.0) * errors**2, axis=1))

    def best(self, without: str = "") -> int:
        return int(self.misfits(without).argmin())

    def left_out(self) -> np.ndarray:
        """Each test's life, by the weights that are best without its alloy."""
        best = {alloy: self.best(alloy) for alloy in set(self.alloys)}
        return self.lives[[best[alloy] for alloy in self.alloys], np.arange(len(self.alloys))]


def tune(series: Sequence[tuple[Material, list[Specimen]]]) -> Tuning:
    """Each material has its fitted curves, and comes with the tests that are to be predicted."""
    tests = [test for _, specimens in series for test in specimens]
    return Tuning(
        alloys=np.array([alloy_of(test.material) for test in tests]),
        tested=np.array([life_in_blocks(test) for test in tests]),
        lives=np.hstack([list(_lives(material, specimens)) for material, specimens in series]),
    )


def _lives(material: Material, specimens: list[Specimen]) -> Iterator[np.ndarray]:
    groups = list(paths_of_tests(specimens, material, True, Sampling.CORNERS, Notes()))
    for weights in GRID:
        procedure = two_curve.procedure(Choice(two_curve.METHOD, {}).set_up(material, Notes(), None), weights)
        damage = np.zeros(len(specimens))
        for tests, found in groups:
            evaluate = DamageEvaluator(procedure, found.paths.layout)
            damage[tests] = evaluate(*found.with_data_for(procedure, {}))[:, TOTAL_DAMAGE]
        yield 1 / damage


def register(weights: Weights) -> str:
    """The name of the default method with these weights."""
    name = f"two-curve-{GRID.index(weights)}"
    USERS_METHODS[name] = replace(two_curve.METHOD, name=name, procedure=partial(two_curve.procedure, weights=weights))
    return name
