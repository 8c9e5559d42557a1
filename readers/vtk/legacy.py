"""A legacy .vtk file, ASCII or binary, as one step."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from fea_fatigue.arrays import AnyArray
from fea_fatigue.errors import InputError

from ..files import IndexedFile, damaged
from ..named_arrays import ArrayInfo, Location
from .cells import Cells, counted_lists, polydata_cells, unstructured_cells
from .legacy_scan import LegacyArray, Scanner
from .pieces import TIME_ARRAYS, Loader, Piece, Step
from .raw import to_count, to_time
from .structured import image_coordinates, rectilinear_coordinates, structured_piece

_DATASETS = ("UNSTRUCTURED_GRID", "POLYDATA", "STRUCTURED_GRID", "RECTILINEAR_GRID", "STRUCTURED_POINTS")
_POLYDATA_LISTS = ("VERTICES", "LINES", "POLYGONS", "TRIANGLE_STRIPS")
_AXES = ("X_COORDINATES", "Y_COORDINATES", "Z_COORDINATES")
_HEADINGS = {"DIMENSIONS": 3, "EXTENT": 6, "ORIGIN": 3, "SPACING": 3, "ASPECT_RATIO": 3, "DIRECTION": 9}
_ID_KEYWORDS = ("GLOBAL_IDS", "PEDIGREE_IDS")
_COLUMNS = {"VECTORS": 3, "NORMALS": 3, "TENSORS": 9, "TENSORS6": 6, "EDGE_FLAGS": 1, **dict.fromkeys(_ID_KEYWORDS, 1)}


def legacy_step(path: Path) -> Step:
    with path.open("rb") as stream:
        scan = Scanner(IndexedFile.at(path), stream)
        dataset = scan.word().upper() if scan.takes("DATASET") else ""
        if dataset not in _DATASETS:
            cause = f"it is cut short, or its DATASET '{dataset[:40]}' is not supported"
            raise InputError(cause, "Export it as an unstructured grid.")
        contents = _Contents()
        while keyword := scan.word().upper():
            contents.take(keyword, scan)
    return Step(contents.time(), [contents.piece(path, dataset)])


class _Contents:
    def __init__(self) -> None:
        self.geometry: dict[str, LegacyArray] = {}
        self.headings: dict[str, AnyArray] = {}
        self.cell_counts: dict[str, int] = {}
        self.rows: dict[Location, int] = {}
        self.location: Location | None = None
        self.arrays: list[tuple[ArrayInfo, Loader]] = []
        self.scalars: dict[str, LegacyArray] = {}
        self.id_arrays: list[str] = []
        self.unread: list[str] = []

    def take(self, keyword: str, scan: Scanner) -> None:
        if keyword in ("POINT_DATA", "CELL_DATA"):
            self.location = "node" if keyword == "POINT_DATA" else "cell"
            self.rows[self.location] = scan.count(keyword)
        elif keyword in _HEADINGS:
            self.headings[keyword.replace("ASPECT_RATIO", "SPACING")] = scan.numbers(_HEADINGS[keyword], keyword)
        elif keyword == "POINTS" or keyword in _AXES:
            columns = 3 if keyword == "POINTS" else 1
            self._geometry(scan, keyword, columns * scan.count(keyword), scan.word(), columns)
        elif keyword == "CELL_TYPES":
            self._geometry(scan, keyword, scan.count(keyword), "int")
        elif keyword == "CELLS" or keyword in _POLYDATA_LISTS:
            self._cell_lists(scan, keyword)
        elif keyword == "FIELD":
            scan.word()
            for _ in range(scan.count("the number of arrays in a FIELD")):
                if (name := scan.name()) != "NULL_ARRAY":
                    columns, rows = scan.count(f"the column count of '{name}'"), scan.count(f"the length of '{name}'")
                    self._array(scan, name, columns, rows, scan.word())
        else:
            self._attribute(scan, keyword)

    def _geometry(self, scan: Scanner, key: str, count: int, type_name: str, columns: int = 1) -> None:
        array = scan.array(key, count, type_name)
        if array is None or key in self.geometry:
            raise damaged(f"{key} comes twice or holds no numbers")
        self.geometry[key] = array
        scan.column_names(columns)

    def _cell_lists(self, scan: Scanner, keyword: str) -> None:
        count, size = scan.count(keyword), scan.count(f"the size of {keyword}")
        # From version 5.1 on, the first count is that of the offsets.
        if scan.takes("OFFSETS"):
            self._geometry(scan, f"{keyword} OFFSETS", count, scan.word())
            if not scan.takes("CONNECTIVITY"):
                raise damaged(f"{keyword} has no CONNECTIVITY")
            self._geometry(scan, keyword, size, scan.word())
            count = max(count - 1, 0)
        else:
            self._geometry(scan, keyword, size, "int")
        self.cell_counts[keyword] = count

    def _attribute(self, scan: Scanner, keyword: str) -> None:
        known = keyword in (*_COLUMNS, "SCALARS", "TEXTURE_COORDINATES", "COLOR_SCALARS", "LOOKUP_TABLE")
        if not known or self.location is None:
            raise damaged(f"{keyword[:20]!a} stands where a keyword should")
        name = scan.name()
        rows = self.rows[self.location]
        if keyword == "SCALARS":
            type_name = scan.word()
            rest = scan.line().split()
            columns = to_count(rest[0], f"the column count of '{name}'") if rest[:1] and rest[0][0].isdigit() else 1
            if scan.takes("LOOKUP_TABLE"):
                scan.line()
            self._array(scan, name, columns, rows, type_name, line_is_done=True)
        elif keyword in ("COLOR_SCALARS", "LOOKUP_TABLE"):
            count = scan.count(keyword) * (4 if keyword == "LOOKUP_TABLE" else rows)
            scan.array(keyword, count, "unsigned_char")
            scan.column_names(count // max(rows, 1))
        else:
            self._array(scan, name, _COLUMNS.get(keyword) or scan.count(keyword), rows, scan.word())
            if keyword in _ID_KEYWORDS and self.location == "node":
                self.id_arrays.append(name)

    def _array(
        self, scan: Scanner, name: str, columns: int, rows: int, type_name: str, line_is_done: bool = False
    ) -> None:
        array = scan.array(f"'{name}'", columns * rows, type_name, line_is_done)
        names = scan.column_names(columns)
        if array is None or not columns:
            return
        if self.location and rows == self.rows[self.location]:
            self.arrays.append((ArrayInfo(name, self.location, columns, names), array))
        elif array.count == 1:
            self.scalars[name.lower()] = array
        elif self.location:
            self.unread.append(f"'{name}' ({rows} rows for {self.rows[self.location]} {self.location}s)")

    def time(self) -> float | None:
        return next((to_time(self.scalars[name]()[0]) for name in TIME_ARRAYS if name in self.scalars), None)

    def piece(self, path: Path, dataset: str) -> Piece:
        if dataset in ("UNSTRUCTURED_GRID", "POLYDATA"):
            piece = Piece(
                path=path,
                node_count=self._stored("POINTS").count // 3,
                cell_count=sum(self.cell_counts.values()),
                coordinates=self._stored("POINTS"),
                cells=self._polydata_cells if dataset == "POLYDATA" else self._unstructured_cells,
                arrays=self.arrays,
                id_arrays=tuple(self.id_arrays),
            )
        else:
            piece = self._structured(path, dataset)
        for location, rows in self.rows.items():
            if rows != piece.rows(location):
                raise damaged(f"it has data for {rows} {location}s, and its mesh has {piece.rows(location)}")
        return replace(piece, unread=tuple(self.unread))

    def _structured(self, path: Path, dataset: str) -> Piece:
        extent = self.headings.get("EXTENT", np.zeros(6))
        if not (np.abs(extent) < 2**31).all() or not self.headings.keys() & {"DIMENSIONS", "EXTENT"}:
            raise damaged("it has no DIMENSIONS")
        sizes = self.headings.get("DIMENSIONS", extent[1::2] - extent[::2] + 1)
        shape = [to_count(str(size).removesuffix(".0"), "a dimension") for size in sizes.tolist()]
        coordinates: Loader
        if dataset == "STRUCTURED_GRID":
            coordinates = self._stored("POINTS")
        elif dataset == "RECTILINEAR_GRID":
            coordinates = partial(rectilinear_coordinates, [self._stored(axis) for axis in _AXES], shape)
        else:
            defaults = {"ORIGIN": np.zeros(3), "SPACING": np.ones(3), "DIRECTION": np.eye(3)}
            placing = [self.headings.get(key, default) for key, default in defaults.items()]
            coordinates = partial(image_coordinates, extent[::2].astype(int).tolist(), shape, *placing)
        return structured_piece(path, shape, coordinates, self.arrays, tuple(self.id_arrays))

    def _stored(self, key: str) -> LegacyArray:
        if key not in self.geometry:
            raise damaged(f"it has no {key}")
        return self.geometry[key]

    def _lists(self, key: str) -> tuple[AnyArray, AnyArray] | None:
        if not self.cell_counts.get(key):
            return None
        if offsets := self.geometry.get(f"{key} OFFSETS"):
            return offsets(), self.geometry[key]()
        return counted_lists(self.geometry[key](), self.cell_counts[key])

    def _polydata_cells(self) -> Cells:
        return polydata_cells([self._lists(key) for key in _POLYDATA_LISTS])

    def _unstructured_cells(self) -> Cells:
        lists = self._lists("CELLS")
        return unstructured_cells(self._stored("CELL_TYPES")(), *lists, None) if lists else self._polydata_cells()
