"""Cut a mesh by a plane, and find the stress that the section carries as a whole."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..arrays import BoolArray, FloatArray, IntArray
from ..model.cell_types import SHAPES, dimension
from ..model.mesh import Mesh
from ..model.tensors import von_mises
from .elements import ordinary_blocks

_BESIDE_THE_NODE = 1e-3  # Of the size of its cells. Else a plane of nodes would cut the cells on neither side.
_LEAST_KNOWN = 0.7  # of the area
_INWARDS = 2 / 3  # Points so far from its centre give one cell the exact figure in bending.


class CrossSection(NamedTuple):
    """Points at which the plane cuts the lines between two corners of a cell."""

    cell: IntArray
    ends: IntArray
    """(points, 2): the two corners."""
    along: FloatArray
    """From 0 at the first corner to 1 at the second."""
    places: FloatArray
    areas: FloatArray
    """That each point stands for, up to a common factor."""

    @property
    def size(self) -> float:
        return float(np.linalg.norm(np.ptp(self.places, axis=0)))

    def is_crushed(self, stress: FloatArray) -> bool:
        """Whether most of what it carries is compression."""
        traces = np.nan_to_num(_between(stress[self.ends], self.along))[:, :3].sum(axis=1)
        return bool(self.areas @ traces / self.areas.sum() < -self.reference_stress(stress) / 2)

    def reference_stress(self, stress: FloatArray) -> float:
        """Of (nodes, 6): the yield strength at which the whole section would flow. NaN if many lack values.

        A linear fit over the section keeps its forces and moments, and drops the peaks of notches. The integral of
        that fit's square over its own integral is the exact limit stress in tension, in bending and in torsion.
        """
        values = _between(stress[self.ends], self.along)
        is_known = np.isfinite(values).all(axis=1)
        if self.areas @ is_known < _LEAST_KNOWN * self.areas.sum():
            return np.nan
        values[~is_known] = 0.0
        centres = _cell_means(self.places, self.cell)[self.cell]
        middle = self.places.mean(axis=0)
        size = float(np.abs(self.places - middle).max())
        roots = np.sqrt(self.areas * is_known)[:, None]

        def linear_terms(places: FloatArray) -> FloatArray:
            return np.column_stack([np.ones(len(places)), (places - middle) / size])

        fit = np.linalg.lstsq(roots * linear_terms(self.places), roots * values, rcond=1e-6)[0]
        fitted = von_mises(linear_terms(centres + _INWARDS * (self.places - centres)) @ fit)
        return float(self.areas @ fitted**2 / max(float(self.areas @ fitted), 1e-300))


class Continuum:
    """The cells of one dimension: the solids, or the plane or shell elements."""

    def __init__(self, mesh: Mesh, rank: int) -> None:
        self._coordinates, self._rank = mesh.coordinates, rank
        blocks = [(kind, nodes) for kind, _, nodes in ordinary_blocks(mesh) if kind in SHAPES]
        self._nodes = [nodes for kind, nodes in blocks if dimension(kind) == rank]
        self._corners = [nodes[:, : SHAPES[kind].corners] for kind, nodes in blocks if dimension(kind) == rank]
        self.has_node = np.zeros(mesh.node_count, bool)
        for nodes in self._nodes:
            self.has_node[nodes] = True

    @cached_property
    def _place(self) -> IntArray:
        """Partitions and blocks have copies of the nodes between them, and still hang together."""
        return _first_at_each_place(self._coordinates)

    def section(self, node: int, normal: FloatArray) -> CrossSection | None:
        """The piece of the plane through a node that hangs together with it: one ligament, one spoke."""
        around = np.concatenate([nodes[(nodes == node).any(axis=1)].ravel() for nodes in self._nodes])
        heights = (self._coordinates - self._coordinates[node]) @ normal
        heights -= _BESIDE_THE_NODE * max(heights[around].min(), heights[around].max(), key=abs)
        cuts = []
        first_cell = 0
        for nodes, corners in zip(self._nodes, self._corners, strict=True):
            is_above = (heights > 0)[corners]
            cut = np.flatnonzero(is_above.any(axis=1) & ~is_above.all(axis=1))
            cell, upper, lower = np.nonzero(is_above[cut, :, None] & ~is_above[cut, None, :])
            ends = np.column_stack([corners[cut[cell], upper], corners[cut[cell], lower]])
            cuts.append((cell + first_cell, ends, (nodes[cut] == node).any(axis=1)[cell]))
            first_cell += len(cut)
        cell, ends, is_at_node = (np.concatenate(parts) for parts in zip(*cuts, strict=True))
        if not is_at_node.any():
            return None
        # Cells hang together within the plane where it cuts a line that they share.
        line = np.unique(self._place[ends] @ [len(heights), 1], return_inverse=True)[1]
        piece = _pieces(line, cell + line.max() + 1, line.max() + cell.max() + 2)[line]
        kept = np.isin(piece, piece[is_at_node])
        cell, ends = np.unique(cell[kept], return_inverse=True)[1], ends[kept]
        along = heights[ends[:, 0]] / (heights[ends[:, 0]] - heights[ends[:, 1]])
        places = _between(self._coordinates[ends], along)
        areas = self._areas(places, cell)
        return CrossSection(cell, ends, along, places, areas) if areas.sum() > 0 else None

    def pieces(self, among: BoolArray) -> IntArray:
        """A label for each node: those `among` share one where cells join them, and any other has its own."""
        count = len(among)
        members, cells = [], []
        for nodes in self._nodes:
            cell, place = np.nonzero(among[nodes])
            members.append(self._place[nodes[cell, place]])
            cells.append(cell + count)
            count += len(nodes)
        return _pieces(np.concatenate(members), np.concatenate(cells), count)[self._place]

    def _areas(self, places: FloatArray, cell: IntArray) -> FloatArray:
        """A cell's cut is as large as the spread of its points in the directions of the section."""
        offsets = places - _cell_means(places, cell)[cell]
        spreads = _cell_means((offsets[:, :, None] * offsets[:, None]).reshape(-1, 9), cell).reshape(-1, 3, 3)
        variances = np.linalg.eigvalsh(spreads).clip(min=0.0)[:, 4 - self._rank :]
        return np.asarray((np.sqrt(variances.prod(axis=1)) / np.bincount(cell))[cell])


def _first_at_each_place(coordinates: FloatArray) -> IntArray:
    # One number a node spares sorting rows. Its weights are in no simple ratio, so no grid gives it twice.
    x, y, z = coordinates.astype(np.float64).T
    _, first, which = np.unique(x + np.pi * y + np.e**2 * z, return_index=True, return_inverse=True)
    is_copy = (coordinates[first[which]] == coordinates).all(axis=1)
    return np.where(is_copy, first[which], np.arange(len(coordinates)))


def _between(at_ends: FloatArray, along: FloatArray) -> FloatArray:
    return at_ends[:, 0] + along[:, None] * (at_ends[:, 1] - at_ends[:, 0])


def _cell_means(values: FloatArray, cell: IntArray) -> FloatArray:
    return np.column_stack([np.bincount(cell, column) for column in values.T]) / np.bincount(cell)[:, None]


def _pieces(first: IntArray, second: IntArray, count: int) -> IntArray:
    """A label for each of `count` things, the same for those that the pairs link."""
    links = sparse.coo_array((np.ones(len(first), bool), (first, second)), shape=(count, count))
    return np.asarray(connected_components(links, directed=False)[1], np.int64)
