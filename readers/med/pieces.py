"""One step of a MED field: its pieces, one for each cell type and profile, and where their values lie."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import h5py
import numpy as np

from fea_fatigue.arrays import FloatArray, IntArray
from fea_fatigue.errors import InputError
from fea_fatigue.model.cell_types import SHAPES, dimension
from fea_fatigue.notes import Notes

from ..element_rows import Patch, warn_of_skipped
from ..files import damaged
from ..hdf5_files import attribute, member, read_whole, required_dataset, subgroups
from ..integration_points import corner_weights, patch_at_points, reference_corners
from ..numbering import ABSENT
from .fields import Field
from .geometry import Block, Geometry

_NO_PROFILE = "MED_NO_PROFILE_INTERNAL"
_NODES = "NOE"


@dataclass(frozen=True, eq=False)
class Piece:
    entity: str
    """'NOE', or 'MAI.' or 'NOE.' and a cell type."""
    places: IntArray
    """The nodes, or the cells of that type, that have values."""
    points: int
    """Values a place."""
    weights: FloatArray | None
    dataset: str

    def is_like(self, other: "Piece") -> bool:
        return (
            (self.entity, self.points) == (other.entity, other.points)
            and np.array_equal(self.places, other.places)
            and (self.weights is None) == (other.weights is None)
            and (self.weights is None or other.weights is None or np.allclose(self.weights, other.weights))
        )


def read_pieces(file: h5py.File, field: Field, step: tuple[int, int], geometry: Geometry, rank: int) -> list[Piece]:
    """Those at nodes, or in cells of the dimension `rank`."""
    pieces = []
    for entity, group in sorted(subgroups(file, f"CHA/{field.name}/{field.steps[step][0]}").items()):
        kind, _, cell_type = entity.partition(".")
        block = geometry.blocks.get(cell_type) if kind in (_NODES, "MAI") else None
        if entity != _NODES and (block is None or dimension(block.cell_type) != rank):
            continue
        total = geometry.mesh.node_count if block is None else len(block.cells)
        for profile, part in subgroups(group, ".").items():
            places = _places(file, profile, total)
            points = attribute(part, "NGA")
            dataset = required_dataset(part, "CO")
            if not isinstance(points, int) or not 0 < len(places) * points * len(field.components) == dataset.size:
                raise damaged(
                    f"'{dataset.name}' has {dataset.size} values, which does not fit its {len(places)} places"
                )
            rule = member(file, f"GAUSS/{name}") if (name := attribute(part, "GAU")) and block else None
            positions = _positions(rule, block) if rule is not None and block else None
            weights = corner_weights(block.cell_type, positions) if block and positions is not None else None
            if kind == _NODES:
                has_sub_points = points != (1 if block is None else block.nodes.shape[1])
            else:
                has_sub_points = points > 1 and (
                    rule is None or attribute(rule, "NBR") != points or _repeats(positions)
                )
            if has_sub_points:
                raise InputError(
                    f"'{field.name}' has {points} values at each place of {entity}, which it does not locate: it has "
                    "sub-points (layers or fibres), or lacks its Gauss points",
                    "Write SIGM_ELNO of the solid elements.",
                )
            pieces.append(Piece(entity, places, points, weights, dataset.name))
    return sorted(pieces, key=lambda piece: (piece.entity, piece.places[0]))


def read_values(file: h5py.File, field: Field, pieces: Sequence[Piece]) -> FloatArray:
    """(values, components), one piece after the other."""
    return np.concatenate([read_whole(file, p.dataset, "f").reshape(len(field.components), -1).T for p in pieces])


def patches(pieces: Sequence[Piece], geometry: Geometry, rank: int, notes: Notes) -> list[Patch]:
    """Cells of different families are kept apart: materials are assigned by groups, and the file names none."""
    families = np.unique(np.concatenate([block.families for block in geometry.blocks.values()]))
    continua = {key: block for key, block in geometry.blocks.items() if dimension(block.cell_type) == rank}
    skipped = Counter({key: len(block.cells) for key, block in continua.items()})
    found = []
    first = 0
    for piece in pieces:
        stored = first + np.arange(len(piece.places) * piece.points).reshape(-1, piece.points)
        first += stored.size
        if piece.entity == _NODES:
            of_node = np.full(geometry.mesh.node_count, ABSENT)
            of_node[piece.places] = stored[:, 0]
            for key, block in continua.items():
                found.append(Patch(block.cells, block.nodes, of_node[block.nodes], is_nodal=True))
                skipped[key] -= int((of_node[block.nodes] != ABSENT).any(axis=1).sum())
            continue
        kind, _, key = piece.entity.partition(".")
        block = continua[key]
        cells, nodes = block.cells[piece.places], block.nodes[piece.places]
        if kind == _NODES:
            patch = Patch(cells, nodes, stored)
        else:
            patch = patch_at_points(
                key, cells, nodes[:, : SHAPES[block.cell_type].corners], stored, piece.weights, notes
            )
        found.append(replace(patch, apart=np.searchsorted(families, block.families[piece.places])[:, None]))
        skipped[key] -= len(cells)
        if len(families) > 1:
            notes.assume("The file names no materials, so only elements that belong to the same groups are averaged.")
    warn_of_skipped({key: max(count, 0) for key, count in skipped.items()}, "They have no stress in the file.", notes)
    return found


def _places(file: h5py.File, profile: str, total: int) -> IntArray:
    if profile == _NO_PROFILE:
        return np.arange(total)
    places = read_whole(file, f"PROFILS/{profile}/PFL", "iu").ravel().astype(np.int64) - 1
    if ((places < 0) | (places >= total)).any():
        raise damaged(f"the profile '{profile}' names nodes or cells that the mesh does not have")
    return places


def _positions(rule: h5py.Group, block: Block) -> FloatArray | None:
    """The Gauss points in our reference cell. Each writer has its own, and stores that cell's nodes."""
    ours = reference_corners(block.cell_type)
    size = attribute(rule, "DIM")
    nodes, points = (read_whole(rule, name, "f").reshape(size, -1).T for name in ("COO", "GAU"))
    if len(nodes) != block.nodes.shape[1] or not (np.abs(np.vstack([nodes, points])) < 1e3).all():
        return None
    theirs, points = (np.column_stack([places, np.ones(len(places))]) for places in (nodes[: len(ours)], points))
    mapping = np.linalg.lstsq(theirs, ours)[0]
    return points @ mapping if np.allclose(theirs @ mapping, ours, atol=1e-6) else None


def _repeats(positions: FloatArray | None) -> bool:
    return positions is not None and len(np.unique(positions.round(6), axis=0)) < len(positions)
