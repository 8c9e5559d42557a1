"""The triangles that show a result from outside, thinned out to what a page can hold."""

from typing import Any, NamedTuple

import numpy as np
import pyvista as pv

from ..arrays import FloatArray, IntArray
from ..io.writers import Output
from ..model.mesh import Mesh
from .grids import as_grid

_MOST_NODES = 100_000


class Skin(NamedTuple):
    nodes: IntArray
    """Rows of the mesh."""
    places: FloatArray
    triangles: IntArray
    """Rows of `nodes`. A node in none is drawn as a dot."""
    is_thinned: bool


def skin_of(mesh: Mesh, life: FloatArray) -> Skin:
    grid = as_grid(Output(mesh, {"row": np.arange(mesh.node_count)}, {}))
    # PyVista asks for an algorithm from 0.47 on, and had only this one before.
    algorithm: dict[str, Any] = {"algorithm": "dataset_surface"} if pv.version_info >= (0, 47) else {}
    surface = grid.extract_surface(pass_pointid=False, pass_cellid=False, **algorithm).triangulate()
    nodes = np.asarray(surface["row"], np.int64)
    places = np.nan_to_num(np.asarray(surface.points, np.float64))
    triangles = np.asarray(surface.faces, np.int64).reshape(-1, 4)[:, 1:]
    if len(nodes) <= _MOST_NODES:
        return Skin(nodes, places, triangles, False)
    # Of the nodes in each box of a grid the worst stays, so that no short life is lost.
    worst_first = np.argsort(life[nodes], kind="stable")
    size = np.ptp(places, axis=0).max() / 1500 or 1.0
    while True:
        boxes = ((places[worst_first] - places.min(axis=0)) / size).astype(np.int64) @ [1 << 40, 1 << 20, 1]
        _, first, box = np.unique(boxes, return_index=True, return_inverse=True)
        if len(first) <= _MOST_NODES:
            break
        size *= max(np.sqrt(len(first) / _MOST_NODES), 1.15)
    kept = worst_first[first]
    renumbered = np.empty(len(nodes), np.int64)
    renumbered[worst_first] = box
    triangles = renumbered[triangles]
    triangles = triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)]
    distinct = np.unique(np.sort(triangles, axis=1) @ [1 << 40, 1 << 20, 1], return_index=True)[1]
    return Skin(nodes[kept], places[kept], triangles[distinct], True)


def first_view(skin: Skin, towards: FloatArray | None) -> FloatArray:
    """The directions right, up and towards the eye, as rows: aslant, onto the side that has the point `towards`."""
    spans = np.ptp(skin.places, axis=0)
    facing = np.zeros(3)
    if towards is not None and len(skin.triangles):
        nearest = np.linalg.norm(skin.places - np.nan_to_num(towards), axis=1).argmin()
        corners = skin.places[skin.triangles[(skin.triangles == nearest).any(axis=1)]]
        facing = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]).sum(axis=0)
        facing /= np.linalg.norm(facing) or 1.0
    if spans[2] <= 1e-9 * spans.max():
        return np.eye(3)
    eye = facing + 0.4 * np.where(facing < -0.1, -1, 1) * [1.0, 0.9, 0.7]
    eye /= np.linalg.norm(eye)
    right = np.cross([0, 0, 1] if abs(eye[2]) < 0.85 else [0, 1, 0], eye)
    right /= np.linalg.norm(right)
    return np.array([right, np.cross(eye, right), eye])
