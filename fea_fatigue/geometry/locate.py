"""Find the cell that holds a place, and the place's natural coordinates in it."""

import numpy as np
from scipy.spatial import KDTree

from ..arrays import FloatArray, IntArray
from .elements import Element
from .vectors import dot, inverse, times

_TOLERANCE = 2e-3
"""How far outside a cell a place may be, as a share of the cell. Files round their coordinates."""
_NEWTON_STEPS = 25
_AT_ONCE = 20_000


def bounding_spheres(coordinates: FloatArray, nodes: IntArray) -> tuple[FloatArray, FloatArray]:
    """Centres and radii, with a margin for a curved face to bulge between its nodes."""
    centre = np.zeros((len(nodes), 3))
    for column in nodes.T:
        centre += coordinates[column] / nodes.shape[1]
    squared = np.zeros(len(nodes))
    for column in nodes.T:
        offset = coordinates[column] - centre
        squared = np.maximum(squared, dot(offset, offset))
    return centre, 1.1 * np.sqrt(squared)


class Locator:
    """For cells of one type."""

    def __init__(self, coordinates: FloatArray, element: Element, nodes: IntArray) -> None:
        self.element, self.nodes, self._coordinates = element, nodes, coordinates
        self._centre, self._radius = bounding_spheres(coordinates, nodes)
        # A tree for each size of cell, or the largest cell of a graded mesh would set every search radius.
        size = np.floor(2 * np.log2(self._radius))
        classes = [np.flatnonzero(size == value) for value in np.unique(size)]
        self._trees = [(cells, KDTree(self._centre[cells])) for cells in classes]

        # The best affine map gives Newton's start, and rules out most candidates before that.
        self._middle = element.natural.mean(axis=0)
        fit = np.linalg.pinv(element.natural - self._middle)
        self._to_natural, self._slack = np.empty((len(nodes), 3, 3)), np.empty(len(nodes))
        for start in range(0, len(nodes), _AT_ONCE):
            cells = slice(start, start + _AT_ONCE)
            local = coordinates[nodes[cells]] - self._centre[cells, None]
            self._to_natural[cells] = inverse(fit @ local)
            mapped = local @ self._to_natural[cells] + self._middle
            misfit = element.beyond_faces(mapped) - element.beyond_faces(element.natural)
            self._slack[cells] = 2 * np.abs(misfit).max(axis=(1, 2)) + _TOLERANCE

    def find(self, places: FloatArray, likely: IntArray) -> tuple[IntArray, FloatArray]:
        """Each place's cell, or -1, and natural coordinates. The `likely` cell, unless it is -1, is tried first."""
        cell = np.full(len(places), -1)
        natural = np.zeros((len(places), 3))

        def attempt(place: IntArray, candidate: IntArray) -> None:
            guess = times(places[place] - self._centre[candidate], self._to_natural[candidate]) + self._middle
            outside = self.element.beyond_faces(guess).max(axis=1)
            pairs = np.flatnonzero(outside <= self._slack[candidate])
            pairs = pairs[np.argsort(outside[pairs], kind="stable")]
            while len(pairs):
                first = np.unique(place[pairs], return_index=True)[1]
                best = pairs[first]
                pairs = np.delete(pairs, first)
                solved = self._invert(places[place[best]], candidate[best], guess[best])
                inside = self.element.beyond_faces(solved).max(axis=1) <= _TOLERANCE
                cell[place[best[inside]]], natural[place[best[inside]]] = candidate[best[inside]], solved[inside]
                pairs = pairs[cell[place[pairs]] < 0]

        attempt(np.flatnonzero(likely >= 0), likely[likely >= 0])
        rest = np.flatnonzero(cell < 0)
        if len(rest):
            place, candidate = self._candidates(places[rest])
            attempt(rest[place], candidate)
        return cell, natural

    def thickness(self, cells: IntArray, directions: FloatArray) -> FloatArray:
        """How far each cell extends along a unit vector."""
        moved = self.element.beyond_faces(times(directions, self._to_natural[cells]))
        return np.asarray(1 / np.abs(moved - self.element.beyond_faces(np.zeros(3))).max(axis=1))

    def _candidates(self, places: FloatArray) -> tuple[IntArray, IntArray]:
        """Every pair of a place and a cell whose sphere holds it."""
        asked = KDTree(places)
        place, cell = [], []
        for cells, tree in self._trees:
            pairs = asked.sparse_distance_matrix(tree, self._radius[cells].max(), output_type="ndarray")
            pairs = pairs[pairs["v"] <= self._radius[cells[pairs["j"]]]]
            place.append(pairs["i"])
            cell.append(cells[pairs["j"]])
        return np.concatenate(place), np.concatenate(cell)

    def _invert(self, places: FloatArray, cells: IntArray, guess: FloatArray) -> FloatArray:
        """Newton's method. NaN where it does not converge."""
        local = self._coordinates[self.nodes[cells]] - places[:, None]
        # From outside a collapsed cell the steps can end at a second root, so they start inside.
        reach = 1 - self.element.beyond_faces(guess) / self.element.beyond_faces(self._middle)
        natural = self._middle + (guess - self._middle) / np.maximum(1, reach.max(axis=1, keepdims=True) / 0.9)
        solved = np.full(guess.shape, np.nan)
        active = np.arange(len(cells))
        for _ in range(_NEWTON_STEPS):
            miss = times(self.element.values(natural), local)
            done = dot(miss, miss) <= (1e-11 * self._radius[cells[active]]) ** 2
            solved[active[done]] = natural[done]
            going = ~done & (self.element.beyond_faces(natural).max(axis=1) < 2 + self._slack[cells[active]])
            active, natural, local, miss = active[going], natural[going], local[going], miss[going]
            if not len(active):
                break
            step = times(miss, inverse(self.element.gradients(natural) @ local))
            # Short steps, as the map is nearly singular beside a collapsed edge.
            natural = natural - step / np.maximum(1, 2 * np.abs(step).max(axis=1, keepdims=True))
        return solved
