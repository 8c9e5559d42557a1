"""Exodus II with one time step, in the 64-bit-offset netCDF container that every reader knows."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import AnyArray, IntArray
from ...model.mesh import Mesh, MeshArrays
from .cells import face_table, with_visible_nodes, without_axis_aligned_cells
from .exodus_blocks import ElementBlock, element_blocks
from .named_arrays import named_arrays
from .output import Output

_LONGEST_NAME = 255
_LONGEST_LINE = 80
_ROOM_FOR_ENDINGS = 15


@dataclass
class _Contents:
    """The netCDF variables to be written: for each its values, dimensions and attributes."""

    variables: dict[str, tuple[AnyArray, Sequence[str], Mapping[str, str]]] = field(default_factory=dict)
    sizes: dict[str, int] = field(default_factory=dict)

    def add(self, name: str, values: ArrayLike, dtype: str, /, *dimensions: str, **attributes: str) -> None:
        array = np.asarray(values, dtype)
        self.sizes.update(zip(dimensions, array.shape, strict=True))
        self.variables[name] = (array, dimensions, attributes)

    def add_text(self, name: str, texts: Sequence[str], rows: str, width: str = "len_name") -> None:
        padded = np.array([text.encode() for text in texts], f"S{self.sizes[width]}")
        self.add(name, padded.view("S1").reshape(len(texts), -1), "S1", rows, width)


def write(output: Output, path: Path, stream: BinaryIO) -> None:
    mesh = without_axis_aligned_cells(with_visible_nodes(output.mesh))
    blocks = list(element_blocks(mesh))
    contents = _Contents(sizes={"len_string": 33, "len_line": _LONGEST_LINE + 1, "len_name": _LONGEST_NAME + 1})
    contents.add_text("info_records", _info_records(output.metadata), "num_info", "len_line")
    _add_nodes(contents, mesh)
    _add_blocks(contents, blocks)
    if mesh.polyhedron_faces:
        _add_faces(contents, mesh)
    _add_arrays(contents, named_arrays(output, spell=_variable_name, split=lambda columns: True), blocks)
    stream.write(_file_image(contents))


def _variable_name(name: str) -> str:
    short = name.encode()[: _LONGEST_NAME - _ROOM_FOR_ENDINGS].decode(errors="ignore").rstrip()
    # VTK's reader trims what is not ASCII off both ends, which could leave a result's name.
    return ("" if short[0].isascii() else "_") + short + ("" if short[-1].isascii() else "_")


def _info_records(metadata: Mapping[str, str]) -> list[str]:
    """Lines that give a JSON object when joined. None ends in a blank, which readers would trim."""
    lines = json.dumps(dict(metadata), indent=0).replace("  ", " \\u0020").splitlines()
    return [record for line in lines for record in re.findall(f".{{0,{_LONGEST_LINE - 1}}}[^ ]", line)]


def _add_nodes(contents: _Contents, mesh: Mesh) -> None:
    contents.add_text("coor_names", ["x", "y", "z"], "num_dim")
    for axis, values in zip("xyz", mesh.coordinates.T, strict=True):
        contents.add(f"coord{axis}", values, "f8", "num_nodes")
    if _fit_a_map(mesh.node_ids):
        contents.add("node_num_map", mesh.node_ids, "i4", "num_nodes")


def _fit_a_map(ids: IntArray) -> bool:
    ordered = np.sort(ids)
    return bool(ordered[0] > 0 and ordered[-1] <= np.iinfo(np.int32).max and np.diff(ordered).all())


def _add_blocks(contents: _Contents, blocks: Sequence[ElementBlock]) -> None:
    contents.add("eb_status", np.ones(len(blocks)), "i4", "num_el_blk")
    contents.add("eb_prop1", np.arange(len(blocks)) + 1, "i4", "num_el_blk", name="ID")
    contents.add_text("eb_names", [f"{block.name.lower()}_cells" for block in blocks], "num_el_blk")
    contents.add("elem_num_map", np.concatenate([block.cells for block in blocks]) + 1, "i4", "num_elem")
    for number, block in enumerate(blocks, 1):
        cells = f"num_el_in_blk{number}"
        members = block.members + 1
        if block.sizes is None:
            contents.add(f"connect{number}", members, "i4", cells, f"num_nod_per_el{number}", elem_type=block.name)
            continue
        if block.name == "NFACED":
            contents.add(f"facconn{number}", members, "i4", f"num_fac_per_el{number}", elem_type=block.name)
        else:
            contents.add(f"connect{number}", members, "i4", f"num_nod_per_el{number}", elem_type=block.name)
        entity = "FACE" if block.name == "NFACED" else "NODE"
        contents.add(f"ebepecnt{number}", block.sizes, "i4", cells, entity_type1=entity, entity_type2="ELEM")


def _add_faces(contents: _Contents, mesh: Mesh) -> None:
    _, sizes, nodes = face_table(mesh)
    contents.sizes["num_face"] = len(sizes)
    contents.add("fa_status", [1], "i4", "num_fa_blk")
    contents.add("fa_prop1", [1], "i4", "num_fa_blk", name="ID")
    contents.add_text("fa_names", ["faces"], "num_fa_blk")
    contents.add("fbconn1", nodes + 1, "i4", "num_nod_per_fa1", elem_type="NSIDED")
    contents.add("fbepecnt1", sizes, "i4", "num_fa_in_blk1", entity_type1="NODE", entity_type2="FACE")


def _add_arrays(contents: _Contents, arrays: MeshArrays, blocks: Sequence[ElementBlock]) -> None:
    contents.add("time_whole", [0.0], "f8", "time_step")
    if arrays.nodal:
        contents.add_text("name_nod_var", list(arrays.nodal), "num_nod_var")
    for index, values in enumerate(arrays.nodal.values(), 1):
        contents.add(f"vals_nod_var{index}", values[None], "f8", "time_step", "num_nodes")
    if arrays.cell:
        contents.add_text("name_elem_var", list(arrays.cell), "num_elem_var")
        contents.add("elem_var_tab", np.ones((len(blocks), len(arrays.cell))), "i4", "num_el_blk", "num_elem_var")
    for index, values in enumerate(arrays.cell.values(), 1):
        for number, block in enumerate(blocks, 1):
            name = f"vals_elem_var{index}eb{number}"
            contents.add(name, values[None, block.cells], "f8", "time_step", f"num_el_in_blk{number}")


def _file_image(contents: _Contents) -> memoryview:
    import netCDF4

    # In memory the library meets neither a full disk nor a path that it cannot encode.
    file: Any = netCDF4.Dataset("output", "w", format="NETCDF3_64BIT_OFFSET", memory=1)
    try:
        file.set_fill_off()
        file.setncatts(
            {
                "title": "fea-fatigue result",
                "api_version": np.float32(8.0),
                "version": np.float32(8.0),
                "floating_point_word_size": np.int32(8),
                "file_size": np.int32(1),
                "maximum_name_length": np.int32(_LONGEST_NAME),
                "int64_status": np.int32(0),
            }
        )
        for dimension, size in contents.sizes.items():
            file.createDimension(dimension, None if dimension == "time_step" else size)
        # Each definition shifts the data of all before it. Variables in time take none yet, so they go first.
        for name, (values, dimensions, attributes) in sorted(
            contents.variables.items(), key=lambda item: 0 if "time_step" in item[1][1] else item[1][0].nbytes
        ):
            variable = file.createVariable(name, values.dtype, dimensions)
            if attributes:
                variable.setncatts(attributes)
        for name, (values, _, _) in contents.variables.items():
            file[name][:] = values
    finally:
        image: memoryview = file.close()
    return image
