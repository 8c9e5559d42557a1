"""Which of a model's points carry the field inside its solid cells."""

from typing import NamedTuple

import numpy as np

from ..arrays import BoolArray, FloatArray, IntArray
from ..model.cell_types import dimension
from ..model.model import Model
from ..model.points import Face
from .elements import ordinary_blocks, solid_blocks

_PROBED_STEPS = 8


class Probe(NamedTuple):
    empty: BoolArray
    """The points at mid-side nodes for which the file holds only a placeholder: NaN, or zeros throughout a group."""
    peak: FloatArray
    """Each point's largest tensor norm in the probed steps."""


def probe(model: Model) -> Probe:
    """Read a few steps spread over the history, and more only while some group has shown no load."""
    is_mid_side, is_corner = np.zeros((2, model.mesh.node_count), bool)
    for element, nodes in solid_blocks(model.mesh):
        corners = element.shape.corners
        is_corner[nodes[:, :corners]] = is_mid_side[nodes[:, corners:]] = True
    mid_side = (is_mid_side & ~is_corner)[model.points.node]
    group = model.points.group

    def any_in_group(chosen: BoolArray) -> BoolArray:
        return np.asarray(np.bincount(group, chosen)[group] > 0)

    steps = np.arange(len(model.times))
    spread = np.unique(np.linspace(0, steps[-1], _PROBED_STEPS).round().astype(int))
    peak = np.zeros(len(group))
    absent = np.ones(len(group), bool)
    for done, step in enumerate([*spread, *np.setdiff1d(steps, spread)]):
        if done >= len(spread) and peak.any() and any_in_group(peak > 0)[mid_side].all():
            break
        stress, strain = model.read_step(int(step))
        tensors = stress if model.stored.stress_name or strain is None else strain
        absent &= np.isnan(tensors).any(axis=1)
        with np.errstate(over="ignore", invalid="ignore"):
            norm = np.sqrt(np.square(tensors, dtype=np.float64) @ [1, 1, 1, 2, 2, 2])
        peak = np.maximum(peak, np.where(np.isfinite(norm), norm, 0))
    only_zeros = any_in_group(peak > 0) & ~any_in_group(mid_side & (peak > 0))
    return Probe(mid_side & (absent | only_zeros), peak)


def solid_points(model: Model) -> BoolArray:
    """The points of solid cells, at most one for each node and group."""
    points = model.points
    in_solid = np.zeros(model.mesh.node_count, bool)
    for cell_type, _, nodes in ordinary_blocks(model.mesh):
        in_solid[nodes] |= dimension(cell_type) == 3
    plain = points.face == Face.NONE
    twins = (np.diff(points.node) == 0) & (np.diff(points.group) == 0) & plain[1:] & plain[:-1]
    # Nothing says which of two such points is the solid's and which a membrane's, or another solid's.
    doubtful = np.append(twins, False) | np.append(False, twins)
    return np.asarray(plain & in_solid[points.node] & ~doubtful)


def cell_groups(model: Model, usable: BoolArray, corners: IntArray) -> IntArray:
    """The one group in which all of a cell's corners have a usable point; -1 if there is none, or several."""
    node, group = model.points.node[usable], model.points.group[usable]
    groups_at = np.bincount(node, minlength=model.mesh.node_count)
    first = np.cumsum(groups_at) - groups_at
    found = np.full(len(corners), -1)
    matches = np.zeros(len(corners), int)
    for rank in range(groups_at.max()):
        cells = np.flatnonzero(groups_at[corners[:, 0]] > rank)
        tried = group[first[corners[cells, 0]] + rank]
        fits = (point_at(model, usable, corners[cells], tried[:, None]) >= 0).all(axis=1)
        found[cells[fits]] = tried[fits]
        matches[cells[fits]] += 1
    return np.where(matches == 1, found, -1)


def point_at(model: Model, usable: BoolArray, nodes: IntArray, groups: IntArray) -> IntArray:
    """The usable point of each node in a group, or -1."""
    points = np.append(np.flatnonzero(usable), -1)
    width = len(model.points.group_names)
    keys = np.append(model.points.node[usable] * width + model.points.group[usable], np.iinfo(np.int64).max)
    wanted = nodes.astype(np.int64) * width + groups
    place = np.searchsorted(keys, wanted)
    return np.where(keys[place] == wanted, points[place], -1)
