"""Nodes and cells, in the input's own order."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import AnyArray, FloatArray, IntArray
from ..errors import InputError
from .cell_types import SHAPES, dimension


@dataclass(frozen=True, eq=False)
class Mesh:
    """An unstructured mesh in VTK's cell types and node order. Get one from `from_blocks` or `Model.mesh`.

    Attributes
    ----------
    coordinates : ndarray, shape (nodes, 3)
        Undeformed, in the file's unit of length.
    node_ids : ndarray of int, shape (nodes,)
        The solver's node numbers.
    cell_types : ndarray of int, shape (cells,)
        VTK's numbers.
    offsets : ndarray of int, shape (cells + 1,)
        Cell `i` has the nodes `connectivity[offsets[i]:offsets[i + 1]]`.
    connectivity : ndarray of int, shape (entries,)
        The nodes of all cells, as rows of `coordinates`, counted from 0.
    polyhedron_faces : mapping of int to sequence of ndarray
        For each polyhedral cell, by its index, the nodes of each face.

    Examples
    --------
    >>> mesh = ff.Mesh.from_blocks([[0, 0], [1, 0], [0, 1], [1, 1]], [(5, [[0, 1, 2], [1, 3, 2]])])
    >>> mesh.connectivity[mesh.offsets[1] : mesh.offsets[2]].tolist()
    [1, 3, 2]
    """

    coordinates: FloatArray
    node_ids: IntArray
    cell_types: IntArray
    offsets: IntArray
    connectivity: IntArray
    polyhedron_faces: Mapping[int, Sequence[IntArray]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        remedy = "Export the mesh again."
        if self.coordinates.ndim != 2 or self.coordinates.shape[1] != 3 or not self.node_count:
            raise InputError(f"the mesh has coordinates of shape {self.coordinates.shape}", remedy)
        if self.node_ids.shape != (self.node_count,):
            raise InputError(f"the mesh has {self.node_count} nodes but {self.node_ids.size} numbers", remedy)
        sizes = np.diff(self.offsets)
        if (
            len(self.offsets) != self.cell_count + 1
            or (self.offsets[0], self.offsets[-1]) != (0, len(self.connectivity))
            or (sizes < 0).any()
        ):
            raise InputError("the mesh's cells do not fit its connectivity", remedy)
        if ((self.connectivity < 0) | (self.connectivity >= self.node_count)).any():
            raise InputError("a cell names a node that the mesh does not have", remedy)
        for cell_type in np.unique(self.cell_types):
            shape = SHAPES.get(cell_type)
            if shape and (sizes[self.cell_types == cell_type] != shape.nodes).any():
                raise InputError(f"a cell of VTK type {cell_type} does not have {shape.nodes} nodes", remedy)

    @classmethod
    def from_blocks(
        cls,
        coordinates: ArrayLike,
        blocks: Iterable[tuple[int, ArrayLike]] = (),
        node_ids: ArrayLike | None = None,
    ) -> "Mesh":
        """Make a mesh from its nodes and from blocks of cells, each of one type.

        Parameters
        ----------
        coordinates : array_like, shape (nodes, 3)
            In any unit of length. One or two columns are padded with zeros.
        blocks : iterable of (int, array_like of shape (cells, nodes a cell)), optional
            Each has a VTK cell type and its cells' nodes in VTK's order, as rows of `coordinates`, counted from 0. The
            type of a triangle is 5, of a quadrilateral 9, of a tetrahedron 10 and of a hexahedron 12; with mid-side
            nodes they are 22, 23, 24 and 25. There are no cells by default.
        node_ids : array_like of int, shape (nodes,), optional
            The solver's node numbers. They count from 1 by default.

        Returns
        -------
        Mesh

        Raises
        ------
        InputError
            If a cell has the wrong number of nodes for its type, or names a node that is not there.

        Examples
        --------
        >>> mesh = ff.Mesh.from_blocks([[0, 0], [1, 0], [0, 1]], [(5, [[0, 1, 2]])])
        >>> mesh.node_ids.tolist(), mesh.cell_count
        ([1, 2, 3], 1)
        """
        xyz = np.asarray(coordinates, dtype=np.float64)
        if xyz.ndim == 2 and xyz.shape[1] < 3:
            xyz = np.pad(xyz, ((0, 0), (0, 3 - xyz.shape[1])))
        types, sizes, nodes = ([np.zeros(0, np.int64)] for _ in range(3))
        for cell_type, cells in blocks:
            rows = np.asarray(cells, dtype=np.int64)
            if rows.ndim != 2:
                raise InputError(f"a block of cells has the shape {rows.shape}", "Give one row a cell.")
            types.append(np.full(len(rows), cell_type))
            sizes.append(np.full(len(rows), rows.shape[1]))
            nodes.append(rows.ravel())
        return cls(
            coordinates=xyz,
            node_ids=np.arange(1, len(xyz) + 1) if node_ids is None else np.asarray(node_ids, np.int64),
            cell_types=np.concatenate(types).astype(np.uint8),
            offsets=np.concatenate([[0], np.cumsum(np.concatenate(sizes))]),
            connectivity=np.concatenate(nodes),
        )

    @property
    def node_count(self) -> int:
        """The number of nodes."""
        return len(self.coordinates)

    @property
    def cell_count(self) -> int:
        """The number of cells."""
        return len(self.cell_types)


@dataclass(frozen=True)
class MeshArrays:
    """Named arrays with one row a node, and with one row a cell."""

    nodal: Mapping[str, AnyArray] = field(default_factory=dict)
    cell: Mapping[str, AnyArray] = field(default_factory=dict)


def is_plane(mesh: Mesh) -> bool:
    """Whether all nodes have the same z, as in a plane or axisymmetric model."""
    extent = np.ptp(mesh.coordinates, axis=0)
    return bool(extent[2] <= 1e-9 * extent.max())


def cell_blocks(mesh: Mesh) -> Iterator[tuple[int, IntArray, IntArray]]:
    """For each kind of cell: its type, the indices of its cells, and their (cells, nodes a cell) nodes."""
    sizes = np.diff(mesh.offsets)
    for cell_type in np.unique(mesh.cell_types):
        of_type = mesh.cell_types == cell_type
        for size in np.unique(sizes[of_type]):
            cells = np.flatnonzero(of_type & (sizes == size))
            yield int(cell_type), cells, mesh.connectivity[mesh.offsets[cells, None] + np.arange(size)]


def cell_dimensions(mesh: Mesh) -> IntArray:
    types, inverse = np.unique(mesh.cell_types, return_inverse=True)
    return np.array([dimension(cell_type) for cell_type in types], dtype=np.int8)[inverse]


def cell_of_each_entry(mesh: Mesh) -> IntArray:
    """The cell that each entry of the connectivity belongs to."""
    return np.repeat(np.arange(mesh.cell_count), np.diff(mesh.offsets))
