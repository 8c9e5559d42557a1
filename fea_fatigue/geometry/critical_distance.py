"""The theory of critical distances: the point and line methods (D. Taylor, The Theory of Critical Distances, 2007).

    point:  effective tensor = tensor(L / 2)
    line:   effective tensor = the mean of tensor(depth) over 0 < depth < 2 L

Both are linear in the stored tensors, so one sparse matrix serves every step, for stress and strain alike.
"""

import numpy as np
from scipy import sparse

from ..arrays import BoolArray, FloatArray, IntArray
from ..errors import InputError
from ..model.model import Model
from ..notes import Notes
from .elements import solid_blocks
from .faces import outer_faces
from .normals import node_normals
from .paths import Rule, follow_paths
from .solid_points import probe, solid_points
from .surface import Surface

# As shares of the diagonal of the box around the solids.
_SHORTEST, _DOUBTFUL, _LONGEST = 5e-6, 0.05, 0.25
_HIGHLY_STRESSED = 0.8
"""Of the peak. Far from a notch a coarse mesh or an untreated point does no harm."""
_NEGLIGIBLE = 1e-10


def critical_distance_weights(
    model: Model, points: IntArray, surface: Surface, length: float, method: str, notes: Notes
) -> sparse.csr_array:
    """(len(points), len(model.points)): row i times a step's tensors is the effective tensor of point `points[i]`.

    `length` is L in the mesh's unit. The row of a point that cannot be treated picks that point's own value.
    """
    _check(model, length, notes)
    rule = _rule(method, length)
    node = model.points.node[points]
    empty, peak = probe(model)
    solid = solid_points(model)
    on_edge = node_normals(model.mesh.coordinates, outer_faces(model.mesh)).on_convex_edge

    # A mid-side point without a value keeps its placeholder, so that it is filled from its corners later.
    treated = ~empty[points]
    kept = {}
    for reason, applies in (
        ("below the surface", ~surface.on_surface[node]),
        ("of shells, or shared with other elements", ~solid[points]),
        ("on a sharp convex edge", on_edge[node]),
        ("without a normal", ~surface.normal[node].any(axis=1)),
    ):
        kept[reason], treated = treated & applies, treated & ~applies

    rows = np.flatnonzero(treated)
    below = sparse.coo_array((0, len(model.points)))
    spacing = np.zeros(len(points))
    if len(rows):
        paths = follow_paths(model, solid & ~empty, points[rows], -surface.normal[node[rows]], rule)
        kept["whose path leaves the part or the group"] = np.isin(np.arange(len(points)), rows[~paths.inside])
        treated[rows] = paths.inside
        rows = rows[paths.inside]
        below = paths.weights[np.flatnonzero(paths.inside)].tocoo()
        spacing[rows] = paths.spacing[paths.inside]
    _report(model.mesh.node_ids[node], peak[points], kept, spacing, length, method, notes)

    # Zero times NaN is NaN, so a point that has no say must not be named at all.
    used = np.abs(below.data) > _NEGLIGIBLE
    row, column, weight = rows[below.row[used]], below.col[used], below.data[used]
    weight = weight / np.bincount(row, weight)[row]
    own = np.flatnonzero(~treated)
    entries = np.append(weight, np.ones(len(own))), (np.append(row, own), np.append(column, points[own]))
    return sparse.csr_array(entries, shape=(len(points), len(model.points)))


def _rule(method: str, length: float) -> Rule:
    if method == "point":
        return Rule(length / 2 * np.array([0.25, 0.5, 0.75, 1]), np.array([0.0, 0, 0, 1]))
    # Two Gauss points in each of eight stretches, which are shortest at the surface, where the field is steepest.
    ends = np.linspace(0, 1, 9) ** 1.5
    depths = ends[:-1, None] + np.diff(ends)[:, None] * (0.5 + np.array([-0.5, 0.5]) / np.sqrt(3))
    return Rule(2 * length * np.append(depths, 1), np.append(np.repeat(np.diff(ends) / 2, 2), 0))


def _check(model: Model, length: float, notes: Notes) -> None:
    path = model.stored.path
    if not (np.isfinite(length) and length > 0):
        raise InputError(f"the critical distance is {length}", "Give a positive length, in the mesh's unit.")
    in_solid = np.zeros(model.mesh.node_count, bool)
    for _, nodes in solid_blocks(model.mesh):
        in_solid[nodes] = True
    if not in_solid.any():
        cause = "a critical distance needs a solid mesh, and this has no tetrahedra, hexahedra, wedges or pyramids"
        raise InputError(cause, "Leave the critical distance out, or export the solid elements too.", path)
    size = float(np.linalg.norm(np.ptp(model.mesh.coordinates[in_solid], axis=0)))
    if not np.isfinite(size):
        raise InputError("some node's coordinates are not finite", "Export the mesh again.", path)
    comparison = f"critical distance is {length:g} and the part measures {size:.4g} across"
    if not _SHORTEST * size <= length <= _LONGEST * size:
        raise InputError(f"the {comparison}", "Give the distance in the unit of the mesh's coordinates.", path)
    if length > _DOUBTFUL * size:
        notes.warn(f"The {comparison}. Check that both are in one unit: too long a distance overstates the life.")


def _report(
    node_ids: IntArray,
    peak: FloatArray,
    kept: dict[str, BoolArray],
    spacing: FloatArray,
    length: float,
    method: str,
    notes: Notes,
) -> None:
    where = f"those at {length / 2:g}" if method == "point" else f"their means over the first {2 * length:g}"
    notes.assume(f"Stress and strain are {where} below the surface ({method} method, critical distance {length:g}).")
    if counts := [f"{chosen.sum()} {reason}" for reason, chosen in kept.items() if chosen.any()]:
        notes.assume(f"Points that keep their own value despite the critical distance: {', '.join(counts)}.")

    high = (peak > 0) & (peak >= _HIGHLY_STRESSED * peak.max(initial=0))
    for reason, chosen in kept.items():
        if (chosen & high).any():
            notes.warn(
                f"The critical distance is not applied at {(chosen & high).sum()} highly stressed points {reason}, "
                f"such as node {node_ids[np.argmax(peak * chosen)]}. They keep their own value, and may set the life."
            )
    coarse = high & (spacing > 1.01 * length / 2)
    if coarse.any():
        worst = np.argmax(peak * coarse)
        notes.warn(
            f"The mesh is too coarse for a critical distance of {length:g} at {coarse.sum()} highly stressed points: "
            f"below node {node_ids[worst]} the values are {spacing[worst]:.3g} apart. "
            f"Refine it until they are at most {length / 2:g} apart."
        )
