"""A genetic algorithm whose members are plane normals. Angles as genes would have poles and a seam."""

from typing import Any

import numpy as np
from pymoo.algorithms.base.genetic import GeneticAlgorithm
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.survival import Survival
from pymoo.operators.selection.rnd import RandomSelection

from ..arrays import FloatArray

_FIRST_STEP, _LAST_STEP = np.radians(5), np.radians(0.15)
_NICHE = np.cos(np.radians(5))


def plane_algorithm(objectives: int, first: int, population: int, generations: int, seed: int) -> Any:
    """It starts with `first` normals, spread evenly."""
    height, angle = (np.arange(first) + 0.5) / first, np.arange(first) * np.pi * (3 - np.sqrt(5))
    spread = np.column_stack([np.sqrt(1 - height**2) * np.cos(angle), np.sqrt(1 - height**2) * np.sin(angle), height])
    random = np.random.default_rng(seed)
    operators = {
        "sampling": spread,
        "crossover": _Blend(random),
        "mutation": _Tilt(random, generations),
        "eliminate_duplicates": False,
    }
    if objectives == 2:
        return NSGA2(pop_size=population, **operators)
    return GeneticAlgorithm(
        pop_size=population, selection=RandomSelection(), survival=_Niches(generations), **operators
    )


def _unit(vectors: FloatArray) -> FloatArray:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True))


class _Blend(Crossover):  # type: ignore[misc]
    """A child lies on the line through its parents, if they are neighbours. That is the way along a ridge."""

    def __init__(self, random: np.random.Generator) -> None:
        super().__init__(2, 1, prob=1.0)
        self._random = random

    def _do(self, problem: Any, parents: FloatArray, *_: Any, **__: Any) -> FloatArray:
        one, other = parents
        cosine = np.sum(one * other, axis=1, keepdims=True)
        share = self._random.uniform(-1, 1, cosine.shape) * (np.abs(cosine) > _NICHE)
        return _unit(one + share * (np.sign(cosine) * other - one))[None]


class _Tilt(Mutation):  # type: ignore[misc]
    """By an angle that shrinks from generation to generation."""

    def __init__(self, random: np.random.Generator, generations: int) -> None:
        super().__init__(prob=1.0)
        self._random = random
        self._step = _FIRST_STEP
        self._shrink = (_LAST_STEP / _FIRST_STEP) ** (1 / max(generations, 1))

    def _do(self, problem: Any, normals: FloatArray, *_: Any, **__: Any) -> FloatArray:
        self._step *= self._shrink
        sizes = self._step * 10 ** self._random.uniform(-1, 0, (len(normals), 1))
        return _unit(normals + sizes * self._random.normal(size=normals.shape))


class _Niches(Survival):  # type: ignore[misc]
    """The best few of each neighbourhood live on, as long as it may still overtake the leader."""

    def __init__(self, generations: int) -> None:
        super().__init__(filter_infeasible=False)
        self._margin = 0.08
        self._shrink = 0.04 ** (1 / max(generations, 1))

    def _do(self, problem: Any, members: Any, *_: Any, **__: Any) -> Any:
        costs = members.get("F")[:, 0]
        normals = members.get("X")
        order = np.argsort(costs, kind="stable")
        kept = list[int]()
        for member in order[costs[order] <= costs.min() + self._margin * abs(costs.min())].tolist():
            if np.sum(np.abs(normals[kept] @ normals[member]) > _NICHE) < 2:
                kept.append(member)
        self._margin *= self._shrink
        return members[kept[:30]]
