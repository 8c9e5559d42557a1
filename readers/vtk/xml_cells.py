"""The cells of .vtu and .vtp files."""

from collections.abc import Mapping, Sequence

import numpy as np

from fea_fatigue.arrays import AnyArray

from ..files import damaged
from .cells import Cells, Faces, faces_of_stream, polydata_cells, shared_faces, unstructured_cells
from .raw import to_integers
from .xml_arrays import XmlArray

Section = Mapping[str, XmlArray]


def read_unstructured(section: Section, count: int) -> Cells:
    lists = _lists(section, "offsets", "connectivity", count)
    faces: Faces | None = None
    if "polyhedron_offsets" in section:
        cell_lists = _lists(section, "polyhedron_offsets", "polyhedron_to_faces", count)
        face_count = int(cell_lists[1].max()) + 1 if len(cell_lists[1]) else 0
        faces = shared_faces(_lists(section, "face_offsets", "face_connectivity", face_count), cell_lists)
    elif "faceoffsets" in section:
        # Before version 2.3: each polyhedron's stream of faces, and -1 for other cells.
        ends = _integers(section, "faceoffsets", count)
        before = np.maximum.accumulate(np.concatenate([[0], ends]))
        stream = _integers(section, "faces", int(before[-1]))
        polyhedra = np.flatnonzero(ends > before[:-1]).tolist()
        faces = {cell: faces_of_stream(stream[before[cell] : ends[cell]]) for cell in polyhedra}
    return unstructured_cells(_integers(section, "types", count), *lists, faces)


def read_polydata(sections: Sequence[Section], counts: Sequence[int]) -> Cells:
    pairs = zip(sections, counts, strict=True)
    return polydata_cells([_lists(section, "offsets", "connectivity", count) for section, count in pairs])


def _lists(section: Section, offsets: str, entries: str, count: int) -> tuple[AnyArray, AnyArray]:
    starts = np.concatenate([[0], _integers(section, offsets, count)])
    return starts, _integers(section, entries, int(starts[-1]))


def _integers(section: Section, name: str, count: int) -> AnyArray:
    if not count:
        return np.zeros(0, np.int64)
    if name not in section:
        raise damaged(f"its cells have no '{name}'")
    return to_integers(section[name].read(count), f"'{name}'")
