"""VTKHDF unstructured grids: https://docs.vtk.org/en/latest/vtk_file_formats/vtkhdf_file_format/"""

from pathlib import Path
from typing import BinaryIO

import numpy as np

from ...arrays import AnyArray
from ...model.mesh import Mesh
from .cells import face_table, offsets_of, with_visible_nodes
from .hdf5 import hdf5_file
from .named_arrays import named_arrays
from .output import ACTIVE_SCALAR, Output
from .text import storable_metadata


def write(output: Output, path: Path, stream: BinaryIO) -> None:
    mesh = with_visible_nodes(output.mesh)
    arrays = named_arrays(output, spell=_dataset_name)
    with hdf5_file(stream) as file:
        root = file.create_group("VTKHDF")
        # The oldest version that holds the mesh: ParaView 5.11 knows only 1.0.
        root.attrs["Version"] = np.array((2, 5) if mesh.polyhedron_faces else (1, 0), np.int64)
        root.attrs["Type"] = np.bytes_("UnstructuredGrid")
        root.update(_geometry(mesh))
        root.create_group("PointData").update(arrays.nodal)
        root.create_group("CellData").update(arrays.cell)
        if ACTIVE_SCALAR in arrays.nodal:
            # The specification has both ways to say it.
            root["PointData"].attrs["Scalars"] = np.bytes_(ACTIVE_SCALAR)
            root["PointData"][ACTIVE_SCALAR].attrs["Attribute"] = np.bytes_("Scalars")
        field_data = root.create_group("FieldData")
        for key, text in storable_metadata(output.metadata).items():
            # As bytes: VTK asks for the ASCII character set, and passes UTF-8 through it.
            field_data[_dataset_name(key)] = [text.encode()]


def _dataset_name(name: str) -> str:
    return "_" if name == "." else name.replace("/", "_")


def _geometry(mesh: Mesh) -> dict[str, AnyArray]:
    counts = {"Points": mesh.node_count, "Cells": mesh.cell_count, "ConnectivityIds": len(mesh.connectivity)}
    datasets: dict[str, AnyArray] = {
        "Points": np.asarray(mesh.coordinates, np.float64),
        "Types": np.asarray(mesh.cell_types, np.uint8),
        "Offsets": np.asarray(mesh.offsets, np.int64),
        "Connectivity": np.asarray(mesh.connectivity, np.int64),
    }
    if mesh.polyhedron_faces:
        faces_a_cell, sizes, nodes = face_table(mesh)
        counts |= {"Faces": len(sizes), "PolyhedronToFaceIds": len(sizes), "FaceConnectivityIds": len(nodes)}
        datasets |= {
            "FaceConnectivity": nodes,
            "FaceOffsets": offsets_of(sizes),
            "PolyhedronToFaces": np.arange(len(sizes), dtype=np.int64),
            "PolyhedronOffsets": offsets_of(faces_a_cell),
        }
    return datasets | {f"NumberOf{name}": np.array([count], np.int64) for name, count in counts.items()}
