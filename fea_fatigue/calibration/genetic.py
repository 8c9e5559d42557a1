"""Run pymoo's genetic algorithms on functions that take a whole population."""

from collections.abc import Callable
from importlib.util import find_spec
from typing import Any

import numpy as np

from ..arrays import FloatArray
from ..errors import InputError


def need_pymoo() -> None:
    if find_spec("pymoo") is None:
        remedy = "Install the extra that has it: pip install '.[calibrate]' in the checkout, or pip install pymoo."
        raise InputError("the genetic algorithms need the package pymoo", remedy)
    from pymoo.config import Config

    Config.warnings["not_compiled"] = False


def evolve(
    algorithm: Any,
    costs: Callable[[FloatArray], FloatArray],
    bounds: FloatArray,
    objectives: int,
    evaluations: int,
    seed: int,
) -> tuple[FloatArray, FloatArray]:
    """Every member that was tried, and its (members, objectives) costs. `bounds` has the lower row and the upper."""
    from pymoo.core.problem import Problem

    tried = []
    their_costs = []
    left = evaluations
    algorithm.setup(
        Problem(n_var=bounds.shape[1], n_obj=objectives, xl=bounds[0], xu=bounds[1]),
        seed=seed,
        termination=("n_gen", evaluations),
    )
    while left > 0 and (generation := algorithm.ask()) is not None:
        generation = generation[:left]
        tried.append(generation.get("X"))
        their_costs.append(costs(tried[-1]).reshape(len(generation), objectives))
        generation.set("F", their_costs[-1])
        algorithm.tell(infills=generation)
        left -= len(generation)
    return np.concatenate(tried), np.concatenate(their_costs)
