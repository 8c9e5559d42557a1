"""The steps and pieces of a serial VTK XML file: .vtu, .vtp, .vts, .vtr or .vti."""

from collections import defaultdict
from functools import partial
from xml.etree.ElementTree import Element

import numpy as np

from fea_fatigue.arrays import AnyArray

from ..files import damaged
from ..named_arrays import ArrayInfo
from .pieces import DATA_SECTIONS, TIME_ARRAYS, Loader, Piece, Step
from .raw import text_numbers, to_count, to_integers, to_time
from .structured import grid_counts, image_coordinates, rectilinear_coordinates, structured_piece
from .xml_arrays import NUMBER_TYPES, XmlArray
from .xml_cells import read_polydata, read_unstructured
from .xml_index import ARRAY_TAGS, XmlIndex

GRID_TYPES = ("UnstructuredGrid", "PolyData", "StructuredGrid", "RectilinearGrid", "ImageData")

_POLYDATA_LISTS = ("Verts", "Lines", "Polys", "Strips")
_MOST_NAMED_COLUMNS = 100
_EVERY_STEP = -1


def grid_steps(index: XmlIndex, grid: Element) -> list[Step]:
    times: list[float | None] = [to_time(word) for word in grid.get("TimeValues", "").split()]
    times = times or [field_time(index, grid)]
    pieces = [_XmlPiece(index, grid, element, len(times)) for element in grid.findall("Piece")]
    return [Step(time, [piece.at(step) for piece in pieces]) for step, time in enumerate(times)]


def field_time(index: XmlIndex, grid: Element) -> float | None:
    scalars = {
        element.get("Name", "").lower(): element
        for element in grid.iterfind("FieldData/*")
        if element.get("type") in NUMBER_TYPES and element.get("NumberOfTuples", "1").strip() == "1"
    }
    name = next((name for name in TIME_ARRAYS if name in scalars), None)
    return to_time(XmlArray.of(index, scalars[name]).read(1)[0]) if name else None


class _XmlPiece:
    def __init__(self, index: XmlIndex, grid: Element, element: Element, step_count: int) -> None:
        self.index, self.grid, self.element = index, grid, element
        self.sections: dict[tuple[str, int], list[Element]] = defaultdict(list)
        for section in element:
            for array in section:
                if array.tag not in ARRAY_TAGS or array.get("type") in ("String", "Bit"):
                    continue
                steps = [to_count(word, "a TimeStep") for word in array.get("TimeStep", "").split()]
                if max(steps, default=0) >= step_count:
                    raise damaged(f"it has arrays for step {max(steps) + 1} but only {step_count} TimeValues")
                for step in steps or [_EVERY_STEP]:
                    self.sections[section.tag, step].append(array)

    def at(self, step: int) -> Piece:
        marks = (data.get(mark) for data in self.element.findall("PointData") for mark in ("PedigreeIds", "GlobalIds"))
        id_arrays = tuple(name for name in marks if name)
        if self.grid.tag not in ("UnstructuredGrid", "PolyData"):
            return self._structured(step, id_arrays)
        nodes = self._count("Points")
        if self.grid.tag == "PolyData":
            counts = [self._count(tag, "0") for tag in _POLYDATA_LISTS]
            cells = partial(read_polydata, [self._section(tag, step) for tag in _POLYDATA_LISTS], counts)
        else:
            counts = [self._count("Cells")]
            cells = partial(read_unstructured, self._section("Cells", step), counts[0])
        return Piece(
            path=self.index.file.path,
            node_count=nodes,
            cell_count=sum(counts),
            coordinates=self._points(step, nodes),
            cells=cells,
            arrays=self._arrays(step, nodes, sum(counts)),
            id_arrays=id_arrays,
        )

    def _structured(self, step: int, id_arrays: tuple[str, ...]) -> Piece:
        extent = to_integers(_numbers(self.element, "Extent", "", 6), "the extent").tolist()
        shape = [max(last - first + 1, 0) for first, last in zip(extent[::2], extent[1::2], strict=True)]
        nodes, cells = grid_counts(shape)
        coordinates: Loader
        if self.grid.tag == "StructuredGrid":
            coordinates = self._points(step, nodes)
        elif self.grid.tag == "RectilinearGrid":
            stored = zip(self._elements("Coordinates", step), shape, strict=False)
            axes = [partial(XmlArray.of(self.index, axis).read, size) for axis, size in stored]
            coordinates = partial(rectilinear_coordinates, axes, shape)
        else:
            origin, spacing = _numbers(self.grid, "Origin", "0 0 0", 3), _numbers(self.grid, "Spacing", "1 1 1", 3)
            direction = _numbers(self.grid, "Direction", "1 0 0 0 1 0 0 0 1", 9)
            coordinates = partial(image_coordinates, extent[::2], shape, origin, spacing, direction)
        return structured_piece(self.index.file.path, shape, coordinates, self._arrays(step, nodes, cells), id_arrays)

    def _count(self, what: str, default: str | None = None) -> int:
        return to_count(self.element.get(f"NumberOf{what}", default), f"NumberOf{what}")

    def _elements(self, section: str, step: int) -> list[Element]:
        return self.sections[section, step] + self.sections[section, _EVERY_STEP]

    def _section(self, tag: str, step: int) -> dict[str, XmlArray]:
        return {element.get("Name", ""): XmlArray.of(self.index, element) for element in self._elements(tag, step)}

    def _points(self, step: int, nodes: int) -> Loader:
        stored = list(self._section("Points", step).values())
        return partial(stored[0].read, 3 * nodes) if stored else partial(np.zeros, 0)

    def _arrays(self, step: int, nodes: int, cells: int) -> list[tuple[ArrayInfo, Loader]]:
        arrays: list[tuple[ArrayInfo, Loader]] = []
        for section, location in DATA_SECTIONS.items():
            for element in self._elements(section, step):
                name = element.get("Name", "")
                columns = to_count(element.get("NumberOfComponents") or "1", f"the column count of '{name}'")
                named = range(columns if columns <= _MOST_NAMED_COLUMNS else 0)
                names = tuple(element.get(f"ComponentName{column}", "") for column in named)
                count = columns * (nodes if location == "node" else cells)
                info = ArrayInfo(name, location, columns, names if any(names) else ())
                arrays.append((info, partial(XmlArray.of(self.index, element).read, count)))
        return arrays


def _numbers(element: Element, attribute: str, default: str, count: int) -> AnyArray:
    return text_numbers(element.get(attribute, default).encode(), count, f"the {attribute}")
