"""Cut a mesh by a plane, and find the stress that the section carries as a whole."""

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
_INWARDS = 2 / 3  # Points so far from its centre give one cell the exact figure in bending.


class Section(NamedTuple):
    """Points at which the plane cuts the lines between two corners of a cell."""

    cell: IntArray
    ends: IntArray
    """(points, 2): the two corners."""
    along: FloatArray
    """From 0 at the first corner to 1 at the second."""
    places: FloatArray
    areas: FloatArray
    """That each point stands for, up to a common factor."""

    def reference_stress(self, stress: FloatArray) -> float:
        """Of (nodes, 6): the yield strength at which the whole section would flow. NaN if it lacks values.

        A linear fit over the section keeps its forces and moments, and drops the peaks of notches. The integral of
        that fit's square over its own integral is the exact limit stress in tension, in bending and in torsion.
        """
        values = _between(stress[self.ends], self.along)
        if not np.isfinite(values).all():
            return np.nan
        centres = _cell_means(self.places, self.cell)[self.cell]
        middle = self.places.mean(axis=0)
        size = float(np.abs(self.places - middle).max())
        roots = np.sqrt(self.areas)[:, None]

        def linear_terms(places: FloatArray) -> FloatArray:
            return np.column_stack([np.ones(len(places)), (places - middle) / size])

        fit = np.linalg.lstsq(roots * linear_terms(self.places), roots * values, rcond=1e-6)[0]
        fitted = von_mises(linear_terms(centres + _INWARDS * (self.places - centres)) @ fit)
        return float(self.areas @ fitted**2 / max(float(self.areas @ fitted), 1e-300))


class Body:
    """The cells of one dimension: the solids, or the plane or shell elements."""

    def __init__(self, mesh: Mesh, rank: int) -> None:
        self._coordinates, self._rank = mesh.coordinates, rank
        blocks = [(kind, nodes) for kind, _, nodes in ordinary_blocks(mesh) if kind in SHAPES]
        self._nodes = [nodes for kind, nodes in blocks if dimension(kind) == rank]
        self._corners = [nodes[:, : SHAPES[kind].corners] for kind, nodes in blocks if dimension(kind) == rank]
        self.has_node = np.zeros(mesh.node_count, bool)
        for nodes in self._nodes:
            self.has_node[nodes] = True

    def section(self, node: int, normal: FloatArray) -> Section | None:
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
        line = np.unique(ends @ [len(heights), 1], return_inverse=True)[1]
        piece = _pieces(line, cell + line.max() + 1, line.max() + cell.max() + 2)[line]
        kept = np.isin(piece, piece[is_at_node])
        cell, ends = np.unique(cell[kept], return_inverse=True)[1], ends[kept]
        along = heights[ends[:, 0]] / (heights[ends[:, 0]] - heights[ends[:, 1]])
        places = _between(self._coordinates[ends], along)
        areas = self._areas(places, cell)
        return Section(cell, ends, along, places, areas) if areas.sum() > 0 else None

    def joined_to(self, seeds: IntArray, among: BoolArray) -> BoolArray:
        """The nodes `among` that are reached from the seeds through cells, without leaving those nodes."""
        count = len(among)
        members, cells = [], []
        for nodes in self._nodes:
            cell, place = np.nonzero(among[nodes])
            members.append(nodes[cell, place])
            cells.append(cell + count)
            count += len(nodes)
        piece = _pieces(np.concatenate(members), np.concatenate(cells), count)[: len(among)]
        return np.asarray(among & np.isin(piece, piece[seeds]))

    def _areas(self, places: FloatArray, cell: IntArray) -> FloatArray:
        """A cell's cut is as large as the spread of its points in the directions of the section."""
        offsets = places - _cell_means(places, cell)[cell]
        spreads = _cell_means((offsets[:, :, None] * offsets[:, None]).reshape(-1, 9), cell).reshape(-1, 3, 3)
        variances = np.linalg.eigvalsh(spreads).clip(min=0.0)[:, 4 - self._rank :]
        return np.asarray((np.sqrt(variances.prod(axis=1)) / np.bincount(cell))[cell])


def _between(at_ends: FloatArray, along: FloatArray) -> FloatArray:
    return at_ends[:, 0] + along[:, None] * (at_ends[:, 1] - at_ends[:, 0])


def _cell_means(values: FloatArray, cell: IntArray) -> FloatArray:
    return np.column_stack([np.bincount(cell, column) for column in values.T]) / np.bincount(cell)[:, None]


def _pieces(first: IntArray, second: IntArray, count: int) -> IntArray:
    """A label for each of `count` things, the same for those that the pairs link."""
    links = sparse.coo_array((np.ones(len(first), bool), (first, second)), shape=(count, count))
    return np.asarray(connected_components(links, directed=False)[1], np.int64)
