"""The genetic plane search of Kamal 2015, section 3.7.2: for the hybrid parameter and the variance of shear."""

import math
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from .._util.checks import whole_number
from ..analysis.chunk_jobs import local_paths
from ..analysis.problem import Problem, set_up
from ..arrays import FloatArray
from ..errors import FatigueWarning, InputError
from ..kernels.columns import INVALID, STATE
from ..kernels.history.path import Sampling
from ..kernels.history.paths import Paths, find_covariance, path_of
from ..kernels.jit.decorators import ZERO, entry_kernel
from ..kernels.search.resultants import Resultants, Stretch, empty_resultants, unit_parameter
from ..kernels.search.simplex import normal_at
from ..loading import Load
from ..materials.library import MaterialSource
from ..model.model import Model
from ..notes import Notes
from ..results.fields import upward
from .genetic import evolve, need_pymoo

_FIRST, _POPULATION = 600, 60


@dataclass(frozen=True, eq=False)
class ParetoPlanes:
    """The planes at one node that no other beats in every objective. Get them from `genetic_planes`.

    The plane with the largest parameter comes first. With one objective it is the only one.

    Attributes
    ----------
    node_id : int
        The solver's number.
    normals : ndarray, shape (planes, 3)
        Unit vectors in the model's axes.
    parameter : ndarray, shape (planes,)
        That of the hybrid model, with unit coefficients.
    shear_variance : ndarray, shape (planes,)
        The variance of the shear stress over time, in MPa^2, along the direction in the plane that has most.
    evaluations : int
        How many planes were tried.

    Examples
    --------
    >>> model = ff.Model.from_arrays([[[250, 0, 0], [-250, 0, 0]]], stress_unit="MPa")
    >>> (planes,) = ff.genetic_planes(model, "s460n", [1], evaluations=600)
    >>> planes.node_id, planes.normals.shape, planes.evaluations
    (1, (1, 3), 600)
    """

    node_id: int
    normals: FloatArray
    parameter: FloatArray
    shear_variance: FloatArray
    evaluations: int


def genetic_planes(
    model: Model,
    material: MaterialSource,
    nodes: Iterable[int],
    load: Load | None = None,
    plasticity: str = "auto",
    *,
    repeating: bool = True,
    preload: Mapping[int, float] | None = None,
    residual_stress: Sequence[float] | None = None,
    objectives: int = 1,
    hybrid_model: int = 1,
    evaluations: int = 1800,
    seed: int = 0,
) -> list[ParetoPlanes]:
    """Search the planes at chosen nodes, by a genetic algorithm, for the largest parameter of the hybrid model.

    That is the model of the method "kamal-rahman". Its coefficients are all 1 here, so it needs no calibration. The
    search needs the package pymoo.

    Parameters
    ----------
    model : Model
        From `read` or `Model.from_arrays`.
    material : str, path or dict
        A built-in name, a TOML file, or that file's content, with stresses in MPa.
    nodes : iterable of int
        The solver's numbers.
    load : Superposition, StoredSteps, DutyCycle or another history, optional
        All stored steps by default. A duty cycle is taken as one history.
    plasticity : {"auto", "none", "neuber", "glinka"}, default "auto"
        The notch rule. The first is Neuber's rule on an elastic result.
    repeating : bool, default True
        Whether the history is a block that repeats.
    preload : mapping of int to float, optional
        The index of a step, from 0, and the factor with which it acts throughout.
    residual_stress : sequence of 6 float, optional
        In MPa, as xx yy zz xy yz xz. It acts at every node.
    objectives : {1, 2}, default 1
        With 2, the largest variance of the shear stress is sought too, by NSGA-II.
    hybrid_model : {1, 2}, default 1
        Model 1 multiplies each range of strain by its stress, and Model 2 adds them.
    evaluations : int, default 1800
        How many planes to try at each node, from 600 to 100,000.
    seed : int, default 0
        Of the random numbers. The same seed gives the same planes.

    Returns
    -------
    list of ParetoPlanes
        One for each node, in the order given. A node with several materials or shell faces gives the one with the
        largest parameter.

    Raises
    ------
    InputError
        If the load is spectral, a node's history is not finite, or pymoo is not installed.

    Examples
    --------
    Shear that goes evenly between 150 and -150 MPa has a variance of 150^2 / 3:

    >>> model = ff.Model.from_arrays([[[0, 0, 150], [0, 0, -150]]], stress_unit="MPa")
    >>> (planes,) = ff.genetic_planes(model, "s460n", [1], plasticity="none", objectives=2)
    >>> round(float(planes.shear_variance.max()), -2)
    7500.0
    """
    options = {"plasticity": plasticity, "repeating": repeating, "residual_stress": residual_stress}
    problem = set_up(model, material, load, preload, None, nodes=[] if nodes is None else nodes, **options)
    found, notes = search_planes(problem, objectives, hybrid_model, evaluations, seed)
    for warning in notes.warnings:
        warnings.warn(warning, FatigueWarning, stacklevel=2)
    return found


def search_planes(
    problem: Problem, objectives: int, model: int, evaluations: int, seed: int
) -> tuple[list[ParetoPlanes], Notes]:
    whole_number(objectives, "the number of objectives", 1, 2)
    whole_number(model, "the hybrid model's number", 1, 2)
    whole_number(evaluations, "the number of evaluations", _FIRST, 10**5)
    whole_number(seed, "a seed", 0, 2**32 - 1)
    need_pymoo()
    from .plane_operators import plane_algorithm

    best: dict[int, ParetoPlanes] = {}
    for zone, (paths, out, axes) in local_paths(problem, strain_based=True, sampling=Sampling.TIMED):
        workspace = empty_resultants(model, zone.material.yield_strength, paths.layout.samples)
        for point, node in enumerate(problem.node_ids(zone.rows).tolist()):
            if out[point, STATE] >= INVALID:
                raise InputError(
                    f"the history at node {node} has values that are not finite",
                    "Choose another node.",
                    problem.model.stored.path,
                )
            costs = partial(_costs, paths, point, workspace)
            algorithm = plane_algorithm(objectives, _FIRST, _POPULATION, (evaluations - _FIRST) // _POPULATION, seed)
            box = np.outer([-1.0, 1.0], np.ones(3))
            normals, values = evolve(algorithm, partial(costs, objectives), box, objectives, evaluations, seed)
            front = _front(-values)
            scores = -costs(2, normals[front])
            found = ParetoPlanes(node, upward(normals[front] @ axes[point]), scores[:, 0], scores[:, 1], len(normals))
            best[node] = max(found, best.get(node, found), key=lambda each: each.parameter[0])
    return [best[node] for node in dict.fromkeys(problem.options["nodes"] or ())], problem.notes


def _front(scores: FloatArray) -> list[int]:
    """By falling first score. A plane must gain a thousandth in the second to be listed."""
    front: list[int] = []
    for row in np.lexsort(-scores.T[::-1]).tolist():
        if not front or (scores.shape[1] > 1 and scores[row, 1] > 1.001 * scores[front[-1], 1] + 1e-300):
            front.append(row)
    return front


def _costs(paths: Paths, point: int, workspace: Resultants, objectives: int, normals: FloatArray) -> FloatArray:
    scores = np.zeros((len(normals), 2))
    _score(paths, point, workspace, np.ascontiguousarray(normals), np.zeros((3, 2)), scores)
    return -scores[:, :objectives]


@entry_kernel
def _score(
    paths: Paths, point: int, workspace: Resultants, normals: FloatArray, covariance: FloatArray, scores: FloatArray
) -> None:
    path = path_of(paths, point)
    whole = Stretch(0, path.samples, path.repeating, 1.0)
    durations = path.signals[path.rank]
    for row in range(len(normals)):
        scores[row, 0] = unit_parameter(path, whole, normal_at(normals, row), workspace)
        find_covariance(workspace.stress[:2], ZERO, durations[1:], durations[0], covariance)
        xx, yy, xy = covariance[0, 0], covariance[1, 1], covariance[0, 1]
        scores[row, 1] = max((xx + yy) / 2 + math.hypot((xx - yy) / 2, xy), 0.0)
