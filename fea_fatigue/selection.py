"""Which points an analysis covers, with which material, and where their tensors are taken."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .arrays import BoolArray, FloatArray, IntArray
from .errors import InputError, listing, suggest
from .geometry.critical_distance import critical_distance_weights
from .geometry.surface import find_surface
from .materials.material import Material
from .model.model import Model
from .model.tensors import Tensors
from .notes import Notes
from .settings import Settings


@dataclass(frozen=True, eq=False)
class Part:
    """The points that have one material."""

    material: Material
    group: str | None
    """None for the points that no group's own material covers."""
    rows: slice
    """Of `Selection.points`."""


@dataclass(frozen=True, eq=False)
class Selection:
    points: IntArray
    """Indices of the model's points, part after part. A point in two named groups is there twice."""
    parts: tuple[Part, ...]
    named: BoolArray
    """Of the model's points: those in the chosen groups and nodes, on the surface or not."""
    surface_normal: FloatArray | None
    weights: Any | None
    """A sparse matrix from the model's points to these, for a critical distance."""

    def part_of(self, row: int) -> Part:
        return next(part for part in self.parts if row < part.rows.stop)

    def take(self, tensors: Tensors) -> FloatArray:
        """(points, 6 or 12) of a step."""
        values = tensors.stress if tensors.strain is None else np.hstack(tensors)  # type: ignore[arg-type]
        if self.weights is not None:
            return np.asarray(self.weights @ values)
        everything = len(self.parts) == 1 and len(self.points) == len(values)
        return np.ascontiguousarray(values) if everything else values[self.points]


def select(
    model: Model, default: Material | None, by_group: Mapping[str, Material], settings: Settings, notes: Notes
) -> Selection:
    chosen = np.ones(len(model.points), bool)
    if settings.groups is not None:
        chosen = np.any([np.zeros_like(chosen), *(members(model, name) for name in settings.groups)], axis=0)
        notes.assume(f"Only the groups {listing(settings.groups)} are analysed.")
    if settings.nodes is not None:
        wanted, node_ids = np.array([*settings.nodes], np.int64), model.mesh.node_ids[model.points.node]
        if absent := np.setdiff1d(wanted, node_ids).tolist():
            remedy = "Give the solver's numbers, as in the field node_id."
            raise InputError(f"it has no stress at a node numbered {listing(absent)}", remedy, model.stored.path)
        chosen &= np.isin(node_ids, wanted)
        notes.assume(f"Only the nodes {listing(wanted)} are analysed.")
    named = chosen.copy()
    surface = find_surface(model.mesh) if settings.surface or settings.critical_distance else None
    if surface is not None:
        chosen &= surface.on_surface[model.points.node]
        notes.assume("Only the nodes on the surface are analysed.")
    if not chosen.any():
        raise InputError(
            "no node with a stress is selected", "Widen the groups, or leave out --surface.", model.stored.path
        )

    masks = {name: members(model, name) & chosen for name in by_group}
    rest = chosen & ~np.any([np.zeros_like(chosen), *masks.values()], axis=0)
    if rest.any() and default is None:
        bare = [model.points.group_names[group] for group in np.unique(model.points.group[rest])]
        remedy = "Give --material (material=) for them, or narrow the analysis with --group (groups=)."
        raise InputError(f"there is no material for nodes of the groups {listing(bare)}", remedy, model.stored.path)
    assigned = [(default, None, rest), *((by_group[name], name, mask) for name, mask in masks.items())]
    parts, points = [], np.zeros(0, np.int64)
    for material, name, mask in assigned:
        if material is not None and mask.any():
            parts.append(Part(material, name, slice(len(points), len(points) + int(mask.sum()))))
            points = np.concatenate([points, np.flatnonzero(mask)])
    if default is not None and len(shared := np.unique(model.points.group[rest])) > 1:
        names = listing(model.points.group_names[group] for group in shared)
        notes.assume(f"The groups {names} are all of {default.name}; --group-material gives one its own.")

    weights = None
    if surface is not None and settings.critical_distance:
        length, method = float(settings.critical_distance), settings.critical_distance_method
        weights = critical_distance_weights(model, points, surface, length, method, notes)
    return Selection(points, tuple(parts), named, surface and surface.normal, weights)


def members(model: Model, name: str) -> BoolArray:
    # Letter case counts only where it tells two groups apart.
    folded = [group for group in model.groups if group.casefold() == str(name).casefold()]
    found = name if name in model.groups else folded[0] if len(folded) == 1 else None
    if found is None:
        raise InputError(f"it has no group '{name}' with stress", suggest(str(name), model.groups), model.stored.path)
    mask = np.zeros(len(model.points), bool)
    mask[model.group_points[found]] = True
    return mask
