"""Calibrate the hybrid model: sections 3.7 and 3.9 of Kamal 2015, and a least-squares polish."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize

from ..arrays import BoolArray, FloatArray
from ..errors import InputError, listing
from ..kernels.history.path import Sampling
from ..materials.material import Material
from ..methods.choice import Choice
from ..methods.kamal_rahman import COEFFICIENTS
from ..notes import Notes
from .genetic import evolve, need_pymoo
from .hybrid_planes import plane_histories
from .hybrid_space import Bounds, Space
from .specimens import Specimen

POPULATION = 150

_BEST_SETS = 10
_GOOD_FIT = np.log10(1.01)  # The thesis's: an error two orders below the damage.
_LEAST_SCATTER, _TEST_SCATTER = 5e-4, 0.05  # decades
_EVEN_SPREAD = 12**-0.5


@dataclass(frozen=True, kw_only=True)
class HybridOptions:
    model: int
    bounds: Bounds
    interpolate: bool
    polish: bool
    evaluations: int
    seed: int


def fit_hybrid(
    choice: Choice, specimens: Sequence[Specimen], material: Material, options: HybridOptions, notes: Notes
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The constants for the material, and a report."""
    need_pymoo()
    step_sum = choice.options.get("integration") == "step-sum"
    everything = np.ones(len(specimens), bool)
    sampling = Sampling.EVERY_SAMPLE if step_sum else Sampling.TIMED
    histories = plane_histories(specimens, material, options.model, sampling, notes)
    space = Space(histories, specimens, material, options.model, step_sum, options.bounds)
    genes, stages = _search(space, everything, space.usual, options)
    constants: dict[str, Any] = {"model": options.model}
    if options.interpolate:
        groups = _levels(specimens, histories.levels)
        # Each level stays as near to the joint fit as its tests allow, or a mean of two levels would fit neither.
        rows = [space.rated(_search(space, group, genes, options)[0][None], group)[0][0] for group in groups]
        levels = [float(histories.levels[group].mean()) for group in groups]
        levels[0], levels[-1] = histories.levels[groups[0]].min(), histories.levels[groups[-1]].max()
        constants |= {name: [row[COEFFICIENTS.index(name)] for row in rows] for name in space.names} | {
            "levels": levels
        }
    else:
        row = space.rated(genes[None], everything)[0][0]
        constants |= {name: row[COEFFICIENTS.index(name)] for name in space.names} | {
            "tested_up_to": histories.levels.max()
        }
    undetermined, at_bounds = _undetermined(space, genes)
    if undetermined:
        notes.warn(
            f"The tests do not determine {listing(undetermined)}. Other values fit them as well, and would give other "
            "lives under other loads: add tests of other paths, means and levels."
        )
    if at_bounds:
        notes.warn(f"The fit pushes {listing(at_bounds)} to a bound; --bound widens it.")
    notes.assume(
        "Only the ratios of the a's and sigma_L matter, with K to match. The bounds of sigma_L set their scale."
    )
    bounds = {name: [space.low[i], space.high[i]] for i, name in enumerate(COEFFICIENTS) if name in space.names}
    return constants, {**stages, "bounds": bounds, "undetermined": undetermined, "at_bounds": at_bounds}


def _search(
    space: Space, tests: BoolArray, usual: FloatArray, options: HybridOptions
) -> tuple[FloatArray, dict[str, Any]]:
    """The genes, and the root mean square of the errors in log10 life after each stage."""
    from pymoo.algorithms.soo.nonconvex.ga import GA

    def misfit(genes: FloatArray) -> FloatArray:
        return np.asarray(np.sqrt(np.mean(space.rated(np.atleast_2d(genes), tests)[1] ** 2, axis=1)))

    if not len(usual):
        return usual, {"evaluations": 1, "best_set": float(misfit(usual)[0])}
    algorithm = GA(pop_size=POPULATION, eliminate_duplicates=False)
    unit_box = np.outer([0.0, 1.0], np.ones(len(usual)))
    tried, costs = evolve(algorithm, misfit, unit_box, 1, options.evaluations, options.seed)
    distinct = np.unique(tried, axis=0, return_index=True)[1]
    best = distinct[np.argsort(costs[distinct, 0], kind="stable")[:_BEST_SETS]]
    mean = np.average(tried[best], axis=0, weights=1 / (costs[best, 0] + 1e-9))
    mean_fits = bool(misfit(mean)[0] <= max(_GOOD_FIT, 1.05 * costs[best, 0].max()))
    genes = mean if mean_fits else tried[best[0]]
    stages = {
        "evaluations": len(tried),
        "best_set": costs[best[0], 0],
        "weighted_mean": misfit(mean)[0],
        "weighted_mean_fits": mean_fits,
    }
    if options.polish:
        genes = _polished(space, tests, [genes, usual], usual)
        stages["polished"] = misfit(genes)[0]
    return genes, stages


def _polished(space: Space, tests: BoolArray, starts: list[FloatArray], usual: FloatArray) -> FloatArray:
    """Least squares, with a pull towards the usual values that is as strong as the tests scatter.

    So what the tests leave open gets a sober value, and not one by chance.
    """

    def solved(start: FloatArray, scatter: float) -> Any:
        pull = scatter / _EVEN_SPREAD * np.eye(len(usual))
        return optimize.least_squares(
            lambda genes: np.concatenate([space.rated(genes[None], tests)[1][0], pull @ (genes - usual)]),
            np.clip(start, 0, 1),
            lambda genes: np.vstack([space.slopes(genes, tests), pull]),
            bounds=(0, 1),
            max_nfev=200,
        )

    found = min((solved(start, _LEAST_SCATTER) for start in starts), key=lambda each: each.cost)
    freedom = max(np.sum(tests & ~space.runout) - 3, 1)
    scatter = np.sqrt(np.sum(found.fun[: tests.sum()] ** 2) / freedom)
    return np.asarray((solved(found.x, scatter) if scatter > _LEAST_SCATTER else found).x)


def _undetermined(space: Space, genes: FloatArray) -> tuple[list[str], list[str]]:
    """Those that the tests leave more than half as uncertain as their bounds do; and those at a bound."""
    names = [name for name, is_free in zip(COEFFICIENTS, space.free, strict=True) if is_free]
    everything = np.ones(len(space.runout), bool)
    kept = [place for place, name in enumerate(names) if name != "sigma_L"]
    if not kept:
        return [], []
    scatter = max(float(np.std(space.rated(genes[None], everything)[1])), _TEST_SCATTER)
    slopes = space.slopes(genes, everything)[:, kept] * _EVEN_SPREAD / scatter
    left = np.sqrt(np.diag(np.linalg.inv(slopes.T @ slopes + np.eye(len(kept)))))
    undetermined = [names[place] for place, share in zip(kept, left, strict=True) if share > 0.5]
    at_bounds = [names[place] for place in kept if abs(genes[place] - 0.5) > 0.499 and names[place] not in undetermined]
    # K makes up for an open exponent, or for an open size of the weights.
    return undetermined + (["K"] if "R" in undetermined or {"a1", "a2"} <= set(undetermined) else []), at_bounds


def _levels(specimens: Sequence[Specimen], levels: FloatArray) -> list[BoolArray]:
    """Tests of one named level, or else of the same load, belong together. In rising order."""
    keys = np.array([each.level or f"{level:.3g}" for each, level in zip(specimens, levels, strict=True)])
    groups = sorted((keys == key for key in dict.fromkeys(keys)), key=lambda group: levels[group].mean())
    failed = np.array([not each.runout for each in specimens])
    means = [levels[group].mean() for group in groups]
    if len(groups) < 2 or not all((group & failed).any() for group in groups) or (np.diff(np.log(means)) < 0.005).any():
        raise InputError(
            f"too few tests to interpolate: their levels of shear strain are {listing(np.round(means, 6))}",
            "Give a failure at each of two or more distinct levels; the column level groups tests.",
            specimens[0].table,
        )
    return groups
