"""Give every row a point of its own: ANSYS has done the averaging, and what it lists apart stays apart."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from fea_fatigue.arrays import AnyArray, IntArray
from fea_fatigue.errors import InputError, listing
from fea_fatigue.model.cell_types import SHAPES
from fea_fatigue.model.mesh import cell_blocks
from fea_fatigue.model.points import DEFAULT_GROUP, Face, NodalAverage
from fea_fatigue.notes import Notes

from ..numbering import earlier_copies
from ..separate_mesh import PlacedRows, place_rows
from .sheets import BOTH_FACES, Sheet


def lay_out(parts: Sequence[Sheet], mesh_file: Path | None, notes: Notes) -> tuple[PlacedRows, NodalAverage]:
    """`parts` has a sheet for each shell face; the model's rows are theirs, end to end."""
    counts = [part.rows.count for part in parts]
    numbers = _joined([part.rows.numbers for part in parts])
    placed = place_rows(sum(counts), numbers, _joined([part.rows.coordinates for part in parts]), mesh_file, notes)
    materials = _joined([part.rows.materials for part in parts])
    names, group = np.unique(np.zeros(sum(counts), int) if materials is None else materials, return_inverse=True)
    key = placed.node * len(names) + group
    face = np.repeat([int(part.face) for part in parts], counts)
    if (both := face == BOTH_FACES).any():
        face[both] = _top_then_bottom(key[both])
        notes.assume("Of a shell node's two rows, the first is the top and the second the bottom.")
    copies = earlier_copies(key * len(Face) + face)
    if shared := len(np.unique(placed.node[copies > 0])):
        notes.assume(f"{shared} nodes are listed more than once. Each row is analysed apart, and the worst governs.")
    _report_coverage(placed, notes)
    group_names = [str(name) if name else DEFAULT_GROUP if len(names) == 1 else "other" for name in names]
    rows = np.arange(len(key))
    return placed, NodalAverage(
        len(key), rows, placed.node, group=group, face=face, apart=copies, group_names=group_names
    )


def _joined(arrays: Sequence[AnyArray | None]) -> AnyArray | None:
    if len({None if array is None else array.shape[1:] for array in arrays}) > 1:
        raise InputError("the files of the shell faces have different columns", "Export all with the same options.")
    present = [array for array in arrays if array is not None]
    return np.concatenate(present) if present else None


def _top_then_bottom(keys: IntArray) -> IntArray:
    """A node with an odd number of rows is in a solid, too, and its rows cannot be named."""
    _, node, counts = np.unique(keys, return_inverse=True, return_counts=True)
    return np.where(counts[node] % 2, Face.NONE, np.where(earlier_copies(keys) % 2, Face.BOTTOM, Face.TOP))


def _report_coverage(placed: PlacedRows, notes: Notes) -> None:
    mesh = placed.mesh
    if not mesh.cell_count:
        return
    is_listed, is_drawn, is_corner = np.zeros((3, mesh.node_count), bool)
    is_listed[placed.node] = is_drawn[mesh.connectivity] = True
    for cell_type, _, nodes in cell_blocks(mesh):
        is_corner[nodes[:, : SHAPES[cell_type].corners if cell_type in SHAPES else None]] = True
    if len(bare := mesh.node_ids[is_corner & ~is_listed]):
        notes.warn(
            f"{len(bare)} corner nodes of the mesh ({listing(bare, 3)}) have no row and are not analysed. That is "
            "right for a selection or for PowerGraphics, which lists the surface; otherwise the file is cut short."
        )
    if len(loose := mesh.node_ids[is_listed & ~is_drawn]):
        notes.warn(
            f"{len(loose)} nodes ({listing(loose, 3)}) are in no cell: they are analysed, but no contour shows them."
        )
