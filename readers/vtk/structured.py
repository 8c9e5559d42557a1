"""Image data, rectilinear grids and structured grids, as unstructured pieces."""

import math
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from fea_fatigue.arrays import FloatArray
from fea_fatigue.errors import InputError
from fea_fatigue.model.cell_types import CellType

from ..files import damaged
from ..named_arrays import ArrayInfo
from .cells import Cells
from .pieces import Loader, Piece

_TYPES_BY_DIMENSION = (CellType.VERTEX, CellType.LINE, CellType.QUAD, CellType.HEXAHEDRON)
_CORNERS = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]])


def grid_counts(shape: Sequence[int]) -> tuple[int, int]:
    """Nodes and cells."""
    nodes = math.prod(shape)
    return nodes, math.prod(size - 1 for size in shape if size > 1) if nodes else 0


def structured_piece(
    path: Path,
    shape: Sequence[int],
    coordinates: Loader,
    arrays: Sequence[tuple[ArrayInfo, Loader]],
    id_arrays: tuple[str, ...],
) -> Piece:
    node_count, cell_count = grid_counts(shape)

    def proven_coordinates() -> FloatArray:
        # A few bytes can declare any size of grid. An array that decodes to that size shows that it is real.
        if not arrays:
            raise InputError("it has a grid but no arrays", "Ask the solver to write stress.")
        piece.read(arrays[0][0])
        return coordinates()

    piece = Piece(
        path=path,
        node_count=node_count,
        cell_count=cell_count,
        coordinates=proven_coordinates,
        cells=partial(_grid_cells, shape),
        cells_place=tuple(shape),
        arrays=arrays,
        id_arrays=id_arrays,
    )
    return piece


def rectilinear_coordinates(axes: Sequence[Loader], shape: Sequence[int]) -> FloatArray:
    ticks = [load().ravel() for load in axes]
    if [len(axis) for axis in ticks] != list(shape):
        raise damaged("the axes do not have the grid's dimensions")
    z, y, x = np.meshgrid(*ticks[::-1], indexing="ij")
    return np.stack([x, y, z], -1).reshape(-1, 3)


def image_coordinates(
    first: Sequence[int], shape: Sequence[int], origin: FloatArray, spacing: FloatArray, direction: FloatArray
) -> FloatArray:
    axes = [partial(np.arange, start, start + size) for start, size in zip(first, shape, strict=True)]
    with np.errstate(over="ignore", invalid="ignore"):
        return np.asarray(origin + (rectilinear_coordinates(axes, shape) * spacing) @ direction.reshape(3, 3).T)


def _grid_cells(shape: Sequence[int]) -> Cells:
    sizes = [size for size in shape if size > 1]
    strides = np.cumprod([1, *sizes])[:-1]
    first = np.arange(math.prod(sizes)).reshape(sizes[::-1])[(slice(-1),) * len(sizes)].ravel()
    corners = _CORNERS[: 2 ** len(sizes), : len(sizes)] @ strides
    types = np.full(len(first), _TYPES_BY_DIMENSION[len(sizes)], np.uint8)
    return Cells(types, np.arange(len(first) + 1) * len(corners), (first[:, None] + corners).ravel())
