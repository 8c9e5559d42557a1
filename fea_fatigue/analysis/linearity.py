"""Tell an elastic result from an elastic-plastic one by its stress and strain, as the steps go by."""

import numpy as np

from ..arrays import BoolArray, FloatArray
from ..model.tensors import deviator_vectors
from ..model.units import MPA_PER_UNIT
from .problem import Problem

_VARIES = 1.05
_SOFTER = 1.3
_NOTABLE_SHARE_OF_YIELD = 0.25


class LinearityWatch:
    """A point has yielded if its strain over stress changes from step to step, or is far beyond its material's.

    The first test does not depend on the solver's modulus being the material's.
    """

    def __init__(self, problem: Problem) -> None:
        model, nodes = problem.model, problem.selection.nodes
        unit = MPA_PER_UNIT[problem.stress_unit]
        self._stiffness, self._notable, self._most = np.zeros((3, len(nodes)))
        self._least = np.full(len(nodes), np.inf)
        for zone in problem.zones:
            self._stiffness[zone.rows] = 2 * zone.material.shear_modulus / unit
            self._notable[zone.rows] = _NOTABLE_SHARE_OF_YIELD * zone.material.yield_strength / unit
        self._lacks_zz = model.strain_lacks_zz or model.stored.stress_lacks_zz
        in_two_groups = (np.diff(model.points.node) == 0) & (np.diff(model.points.group) != 0)
        self._mixed = np.isin(nodes, model.points.node[1:][in_two_groups]) & (model.stored.location == "nodes")

    def see(self, values: FloatArray) -> None:
        if values.shape[1] < 12:
            return
        with np.errstate(all="ignore"):
            sizes = [np.linalg.norm(deviator_vectors(half, self._lacks_zz), axis=1) for half in np.hsplit(values, 2)]
            stress = sizes[0]
            as_if_elastic = self._stiffness * sizes[1]
            telling = np.isfinite(stress + as_if_elastic) & (as_if_elastic > self._notable)
            softness = (as_if_elastic / stress)[telling]
        self._least[telling] = np.minimum(self._least[telling], softness)
        self._most[telling] = np.maximum(self._most[telling], softness)

    @property
    def is_nonlinear(self) -> bool:
        return self._anywhere(self._most > _VARIES * self._least)

    @property
    def is_soft(self) -> bool:
        """As in a result that has yielded, or in one of a softer material."""
        return self._anywhere(self._most > _SOFTER)

    def _anywhere(self, points: BoolArray) -> bool:
        # A solver may have averaged two materials' values where they meet.
        return bool((points & ~self._mixed).any())
