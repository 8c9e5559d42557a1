"""Which points the rows of a nodal or cell array belong to."""

import re

import numpy as np

from fea_fatigue.arrays import BoolArray, IntArray
from fea_fatigue.errors import InputError, suggest
from fea_fatigue.model.mesh import cell_dimensions, cell_of_each_entry
from fea_fatigue.model.options import ReadOptions
from fea_fatigue.model.points import DEFAULT_GROUP, NodalAverage
from fea_fatigue.notes import Notes

from .choice import Quantity
from .source import ArraySource, CellGroups

_GROUP_ARRAY = re.compile(
    r"(material|mat|part|block|body|geometry|object|group|subdomain)(ids?)?|gmshphysical|celltags"
)


def cell_groups(source: ArraySource, options: ReadOptions, notes: Notes) -> CellGroups:
    scalars = {array.name: array for array in source.arrays if array.location == "cell" and array.columns == 1}
    name = options.group_array
    if name is not None and name not in scalars:
        raise InputError(f"it has no cell array '{name}' to take groups from", suggest(name, scalars))
    if name is None:
        if source.groups is not None:
            return source.groups
        usual = [name for name in scalars if _GROUP_ARRAY.fullmatch(re.sub(r"[\W_]", "", name).lower())]
        if not usual:
            return CellGroups(np.zeros(source.mesh.cell_count, np.int64), (DEFAULT_GROUP,))
        name = min(usual, key=lambda candidate: not candidate.lower().startswith("mat"))
    labels = np.ravel(source.load(0, [scalars[name]])[0])
    if len(labels) != source.mesh.cell_count:
        raise InputError(f"'{name}' does not have one value a cell", "Name another with --group-array.")
    values, index = np.unique(labels, return_inverse=True)
    notes.assume(f"Groups are the values of the cell array '{name}'.")
    return CellGroups(index, tuple(str(value).removesuffix(".0") for value in values.tolist()))


def nodal_average(source: ArraySource, stress: Quantity, groups: CellGroups) -> NodalAverage:
    """For rows as `ColumnReader.read` stacks them: one face after the other."""
    mesh = source.mesh
    at_nodes = stress.location == "node"
    rows_a_face = mesh.node_count if at_nodes else mesh.cell_count
    row, node, group, dimension = _nodal_rows(source, groups) if at_nodes else _cell_rows(source, groups)
    entries = []
    for place, face in enumerate(sorted(stress.faces)):
        keep = covered_rows(source, stress, face)[row]
        faces = np.full(keep.sum(), face)
        entries.append((row[keep] + place * rows_a_face, node[keep], group[keep], faces, dimension[keep]))
    row, node, group, faces, dimension = map(np.concatenate, zip(*entries, strict=True))
    return NodalAverage(
        rows_a_face * len(stress.faces),
        row,
        node,
        group=group,
        face=faces,
        apart=dimension,
        group_names=groups.names or (DEFAULT_GROUP,),
    )


def covered_rows(source: ArraySource, quantity: Quantity, face: int) -> BoolArray:
    """The nodes or cells at which the file holds every component of the quantity."""
    mesh = source.mesh
    covered = np.ones(mesh.node_count if quantity.location == "node" else mesh.cell_count, bool)
    arrays = [a for at, fields in quantity.faces.items() if at == face for field in fields for a in field.arrays]
    masks = [covered if (mask := source.covered(array)) is None else mask for array in arrays]
    every, some = np.logical_and.reduce(masks), np.logical_or.reduce(masks)
    if (every != some).any():
        raise InputError(
            f"{np.sum(every != some)} {quantity.location}s have only some of the components of '{quantity.name}'",
            "Ask the solver to write the same components for every block.",
        )
    return np.asarray(every)


def _nodal_rows(source: ArraySource, groups: CellGroups) -> tuple[IntArray, IntArray, IntArray, IntArray]:
    """A node's own row, once for each group that it touches."""
    mesh = source.mesh
    if len(groups.names) < 2:
        node = np.arange(mesh.node_count)
        group = np.zeros(mesh.node_count, np.int64)
    else:
        loose = np.setdiff1d(np.arange(mesh.node_count), mesh.connectivity)
        node = np.concatenate([mesh.connectivity, loose])
        group = np.concatenate([groups.index[cell_of_each_entry(mesh)], np.zeros_like(loose)])
    return node, node, group, np.zeros_like(node)


def _cell_rows(source: ArraySource, groups: CellGroups) -> tuple[IntArray, IntArray, IntArray, IntArray]:
    """Each cell's row at each of its nodes, and at their copies in other pieces."""
    mesh = source.mesh
    cell = cell_of_each_entry(mesh)
    node = mesh.connectivity
    if source.ghost_cells is not None:
        real = ~source.ghost_cells[cell]
        cell, node = cell[real], node[real]
    if source.same_node is not None:
        copies = np.argsort(source.same_node, kind="stable")
        originals = source.same_node[copies]
        first = np.searchsorted(originals, source.same_node[node])
        count = np.searchsorted(originals, source.same_node[node], side="right") - first
        within = np.arange(count.sum()) - np.repeat(np.cumsum(count) - count, count)
        cell = np.repeat(cell, count)
        node = copies[np.repeat(first, count) + within]
    return cell, node, groups.index[cell], cell_dimensions(mesh)[cell]
