"""VTKHDF: unstructured grids, polygonal data and blocks of them, static or transient, in one or more parts."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from fea_fatigue.arrays import AnyArray
from fea_fatigue.errors import InputError

from ..files import IndexedFile, damaged
from ..hdf5_files import attribute, member, open_hdf5
from ..named_arrays import ArrayInfo, Location
from .cells import Cells, polydata_cells, shared_faces, unstructured_cells
from .hdf5_data import holds_numbers, native, whole_dataset
from .pieces import DATA_SECTIONS, TIME_ARRAYS, Loader, Piece, Step
from .raw import to_integers, to_time

_CELL_GROUPS = {"UnstructuredGrid": ("",), "PolyData": ("Vertices/", "Lines/", "Polygons/", "Strips/")}
_COMPOSITES = ("MultiBlockDataSet", "PartitionedDataSetCollection")


@dataclass(frozen=True)
class _Rows:
    file: IndexedFile
    dataset: str
    start: int
    count: int

    def __call__(self) -> AnyArray:
        self.file.check_unchanged()
        with open_hdf5(self.file.path) as hdf5:
            return native(hdf5[self.dataset][self.start : self.start + self.count])


def hdf_steps(path: Path) -> list[Step]:
    file = IndexedFile.at(path)
    with open_hdf5(path) as hdf5:
        root = member(hdf5, "VTKHDF")
        if not isinstance(root, h5py.Group):
            raise damaged("it has no VTKHDF group")
        if (major := _listed(root, "Version", 1)[:1]) not in ([1], [2]):
            raise InputError(f"it is in major version {major} of VTKHDF", "Write version 1 or 2.")
        groups = [root]
        if _type(root) in _COMPOSITES:
            groups = [group for name in root if (group := member(root, name)) is not None and "Type" in group.attrs]
        blocks = [_Block(file, group).steps() for group in groups]
    if len({tuple(step.time for step in steps) for steps in blocks}) != 1:
        raise InputError("it has no blocks, or blocks with different times", "Export one block, or merge them.")
    return [
        Step(steps[0].time, [replace(piece, body=block) for block, step in enumerate(steps) for piece in step.pieces])
        for steps in zip(*blocks, strict=True)
    ]


def _type(group: Any) -> str:
    return "".join(map(str, _listed(group, "Type", "UnstructuredGrid")))


def _listed(owner: Any, name: str, default: object) -> list[Any]:
    stored = attribute(owner, name)
    return stored if isinstance(stored, list) else [default if stored is None else stored]


class _Block:
    def __init__(self, file: IndexedFile, group: Any) -> None:
        if _type(group) not in _CELL_GROUPS:
            raise InputError(f"the VTKHDF type '{_type(group)}' is not supported", "Export an unstructured grid.")
        self.file, self.group, self.cell_groups = file, group, _CELL_GROUPS[_type(group)]
        self.transient = member(group, "Steps") is not None
        self.shapes: dict[str, tuple[int, ...]] = {}
        self.tables: dict[str, AnyArray] = {}
        self.has = {name: member(group, name) is not None for name in ("FaceOffsets", "Steps/NumberOfParts")}
        self.arrays = [
            (section, name, member(group, f"Steps/{section}Offsets/{name}") is not None)
            for section in DATA_SECTIONS
            for name in member(group, section) or ()
            if holds_numbers(member(group, f"{section}/{name}"))
        ]

    def steps(self) -> list[Step]:
        if not self.transient:
            return [Step(self._field_time(), self._pieces(0, 0, self._shape("NumberOfPoints")[0]))]
        times = [to_time(time) for time in whole_dataset(self.group, "Steps/Values")[()].ravel()]
        if _listed(self.group["Steps"], "NSteps", len(times)) != [len(times)] or not times:
            raise damaged(f"NSteps does not match its {len(times)} times")
        meshes = len({self._entry("Steps/PartOffsets", step) for step in range(len(times))})
        steps = []
        for step, time in enumerate(times):
            if self.has["Steps/NumberOfParts"]:
                parts = self._entry("Steps/NumberOfParts", step)
            else:
                parts = self._shape("NumberOfPoints")[0] // meshes
            steps.append(Step(time, self._pieces(step, self._entry("Steps/PartOffsets", step), parts)))
        return steps

    def _field_time(self) -> float | None:
        names = {str(name).lower(): f"FieldData/{name}" for name in member(self.group, "FieldData") or ()}
        for name in (names[key] for key in TIME_ARRAYS if key in names):
            if (dataset := member(self.group, name)) is not None and holds_numbers(dataset) and dataset.size == 1:
                return to_time(np.ravel(whole_dataset(self.group, name)[()])[0])
        return None

    def _shape(self, name: str) -> tuple[int, ...]:
        if name not in self.shapes:
            self.shapes[name] = whole_dataset(self.group, name).shape
        if not self.shapes[name]:
            raise damaged(f"'{name}' is a single number")
        return self.shapes[name]

    def _entry(self, name: str, row: int, column: int = 0) -> int:
        if name not in self.tables:
            self.tables[name] = to_integers(np.atleast_1d(whole_dataset(self.group, name)[()]), f"'{name}'")
        entries = self.tables[name][row : row + 1].ravel()
        if column >= len(entries) or entries[column] < 0:
            raise damaged(f"'{name}' has no valid entry {row + 1}")
        return int(entries[column])

    def _rows(self, name: str, start: int, count: int) -> _Rows:
        if start + count > self._shape(name)[0]:
            raise damaged(f"'{name}' has {self._shape(name)[0]} rows, and {start + count} are needed")
        return _Rows(self.file, f"{self.group.name}/{name}", start, count)

    def _pieces(self, step: int, first_part: int, parts: int) -> list[Piece]:
        # Each dataset holds the parts of a step end to end, from the step's offset on.
        taken: dict[str, int] = {}

        def take(name: str, count: int, offsets: str, column: int = 0, shift: int = 0) -> _Rows:
            if name not in taken:
                taken[name] = (self._entry(f"Steps/{offsets}", step, column) if self.transient else 0) + shift
            taken[name] += count
            return self._rows(name, taken[name] - count, count)

        return [self._piece(part, take, first_part) for part in range(first_part, first_part + parts)]

    def _piece(self, part: int, take: Callable[..., _Rows], first_part: int) -> Piece:
        nodes = self._entry("NumberOfPoints", part)
        counts = [self._entry(f"{prefix}NumberOfCells", part) for prefix in self.cell_groups]
        stored = []
        for column, (prefix, count) in enumerate(zip(self.cell_groups, counts, strict=True)):
            # Every earlier part has one offset more than it has cells.
            stored.append(take(f"{prefix}Offsets", count + 1, "CellOffsets", column, first_part))
            size = self._entry(f"{prefix}NumberOfConnectivityIds", part)
            stored.append(take(f"{prefix}Connectivity", size, "ConnectivityIdOffsets", column))
        if len(counts) == 1:
            stored.append(take("Types", counts[0], "CellOffsets"))
        if self.has["FaceOffsets"] and self._shape("FaceConnectivity")[0]:
            stored += [
                take("FaceOffsets", self._entry("NumberOfFaces", part) + 1, "FaceOffsetsOffsets", 0, first_part),
                take("FaceConnectivity", self._entry("NumberOfFaceConnectivityIds", part), "FaceConnectivityOffsets"),
                take("PolyhedronOffsets", counts[0] + 1, "CellOffsets", 0, first_part),
                take(
                    "PolyhedronToFaces", self._entry("NumberOfPolyhedronToFaceIds", part), "PolyhedronToFaceIdOffsets"
                ),
            ]
        arrays: list[tuple[ArrayInfo, Loader]] = []
        for section, name, has_offsets in self.arrays:
            location = DATA_SECTIONS[section]
            dataset = f"{section}/{name}"
            offsets = f"{section}Offsets/{name}" if has_offsets else self._mesh_offsets(dataset, location)
            info = ArrayInfo(name, location, math.prod(self._shape(dataset)[1:]))
            arrays.append((info, take(dataset, nodes if location == "node" else sum(counts), offsets)))
        return Piece(
            path=self.file.path,
            node_count=nodes,
            cell_count=sum(counts),
            coordinates=take("Points", nodes, "PointOffsets"),
            cells=partial(_unstructured_cells if len(counts) == 1 else _polydata_cells, stored),
            cells_place=tuple(stored),
            arrays=arrays,
        )

    def _mesh_offsets(self, dataset: str, location: Location) -> str:
        """An array without offsets of its own follows the mesh. A longer one would repeat its first step."""
        if location == "node":
            rows = self._shape("Points")[0]
        else:
            rows = sum(int(self.tables[f"{prefix}NumberOfCells"].sum()) for prefix in self.cell_groups)
        if self._shape(dataset)[0] != rows or (self.transient and location == "cell" and len(self.cell_groups) > 1):
            raise damaged(f"'{dataset}' does not match the mesh, and has no offsets for the steps")
        return "PointOffsets" if location == "node" else "CellOffsets"


def _unstructured_cells(stored: list[_Rows]) -> Cells:
    offsets, connectivity, types, *polyhedra = (load() for load in stored)
    faces = shared_faces((polyhedra[0], polyhedra[1]), (polyhedra[2], polyhedra[3])) if polyhedra else {}
    return unstructured_cells(types, offsets, connectivity, faces)


def _polydata_cells(stored: list[_Rows]) -> Cells:
    return polydata_cells([(offsets(), nodes()) for offsets, nodes in zip(stored[::2], stored[1::2], strict=True)])
