"""What every kind of file is turned into: steps, each made of pieces whose arrays are read on demand."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fea_fatigue._util.files import naming_the_file
from fea_fatigue.arrays import AnyArray, FloatArray
from fea_fatigue.errors import InputError

from ..files import damaged
from ..named_arrays import ArrayInfo, Location
from .cells import Cells

Loader = Callable[[], AnyArray]

TIME_ARRAYS = ("timevalue", "time")

DATA_SECTIONS: dict[str, Location] = {"PointData": "node", "CellData": "cell"}
_MOST_COLUMNS = 100_000


@dataclass(frozen=True, kw_only=True, eq=False)
class Piece:
    path: Path
    node_count: int
    cell_count: int
    coordinates: Loader
    cells: Callable[[], Cells]
    arrays: Sequence[tuple[ArrayInfo, Loader]]
    cells_place: Hashable = None
    """Where the cells are stored, if steps can share them. They are then not compared again."""
    id_arrays: tuple[str, ...] = ()
    """The nodal arrays that the file marks as global or pedigree ids."""
    body: Hashable = None
    """Equal for the partitions of one mesh; different for blocks that may merely touch."""
    unread: tuple[str, ...] = ()
    """Arrays that are stored in a way which is not supported, each with the reason."""

    def __post_init__(self) -> None:
        for array, _ in self.arrays:
            if not 0 < array.columns <= _MOST_COLUMNS:
                raise damaged(f"'{array.name}' is said to have {array.columns} columns", self.path)

    def rows(self, location: Location) -> int:
        return self.node_count if location == "node" else self.cell_count

    def has(self, wanted: ArrayInfo) -> bool:
        return any(array == wanted for array, _ in self.arrays)

    def read(self, wanted: ArrayInfo) -> AnyArray:
        rows = self.rows(wanted.location)
        with naming_the_file(self.path):
            first, *namesakes = (load().ravel() for array, load in self.arrays if array == wanted)
            if first.size != rows * wanted.columns:
                raise damaged(f"'{wanted.name}' holds {first.size} numbers, not {rows * wanted.columns}")
            if not all(np.array_equal(first, other, equal_nan=True) for other in namesakes):
                raise InputError(f"it has different arrays named '{wanted.name}'", "Give each a name of its own.")
        return first if wanted.columns == 1 else first.reshape(rows, wanted.columns)

    def read_coordinates(self) -> FloatArray:
        with naming_the_file(self.path):
            values = self.coordinates()
            if values.size != 3 * self.node_count or not np.isfinite(values).all():
                raise damaged(f"the coordinates are not three numbers for each of {self.node_count} nodes")
        return values.astype(np.float64, copy=False).reshape(-1, 3)

    def read_cells(self) -> Cells:
        with naming_the_file(self.path):
            cells = self.cells()
            if len(cells.types) != self.cell_count:
                raise damaged(f"it holds {len(cells.types)} cells, not {self.cell_count}")
            for nodes in (cells.connectivity, *(np.concatenate(faces) for faces in cells.faces.values())):
                if len(nodes) and not 0 <= nodes.min() <= nodes.max() < self.node_count:
                    raise damaged("a cell names a node that the mesh does not have")
        return cells


@dataclass(frozen=True, eq=False)
class Step:
    time: float | None
    pieces: Sequence[Piece]
