"""The life contour as a picture, drawn without OpenGL."""

from pathlib import Path

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.collections import TriMesh
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from ..arrays import FloatArray, IntArray
from ..errors import InputError
from ..io.writers.atomic import atomic_file
from ..results.lives import Lives
from .colours import COLOUR_MAP, NO_LIFE, log_life_range
from .pages import as_png, check_named, plain
from .skin import first_view, skin_of
from .wording import verdict


def write_still(path: Path, lives: Lives) -> None:
    check_named(path, "an image", (".png",), lives.input_files)
    mesh = lives.mesh
    summary = lives.summary()
    if mesh.node_count > 1 and not np.ptp(np.nan_to_num(mesh.coordinates), axis=0).any():
        raise InputError(
            "the nodes have no places, so there is nothing to draw", "Give --mesh, or leave out the image.", path
        )
    skin = skin_of(mesh, lives.fields.life)
    spots = mesh.coordinates[lives.hot_spots]
    view = first_view(skin, spots[0] if len(spots) else None)
    low, high = log_life_range(lives.fields.log10_life)
    scale = ScalarMappable(LogNorm(10.0**low, 10.0**high), colormaps[COLOUR_MAP].with_extremes(bad=NO_LIFE))
    seen = skin.places @ view.T
    colours = scale.to_rgba(np.ma.masked_invalid(lives.fields.life[skin.nodes]))

    figure = Figure(figsize=(12, 8), dpi=100, layout="constrained")
    axes = figure.add_subplot(aspect="equal", adjustable="datalim")
    if len(skin.triangles):
        axes.add_collection(_shaded(skin.triangles, seen, colours), autolim=False)
    dots = np.setdiff1d(np.arange(len(seen)), skin.triangles)
    dots = dots[seen[dots, 2].argsort()]
    axes.scatter(seen[dots, 0], seen[dots, 1], c=colours[dots], s=np.clip(3e5 / len(seen), 4, 60))
    axes.update_datalim(seen[:, :2])
    axes.autoscale_view()
    if len(spots):
        spot = view @ spots[0]
        axes.plot(*spot[:2], "o", markersize=14, fillstyle="none", color="black")
        if _is_hidden(spot, seen, skin.triangles):
            box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8}
            axes.annotate("behind this face", tuple(spot[:2]), (12, 12), textcoords="offset points", bbox=box)
    axes.set_axis_off()
    figure.suptitle(plain(verdict(summary)), fontsize=13)
    figure.colorbar(scale, ax=axes, shrink=0.7, extend="max", label=plain(f"life in {summary['units']['life']}"))
    with atomic_file(path) as draft:
        draft.write_bytes(as_png(figure))


def _shaded(triangles: IntArray, seen: FloatArray, colours: FloatArray) -> TriMesh:
    """The far ones are painted first, each with corners of its own so that it has one shade."""
    triangles = triangles[seen[triangles, 2].sum(axis=1).argsort()]
    corners = seen[triangles]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    light = np.abs(normals @ [0.27, 0.36, 0.89]) / np.maximum(np.linalg.norm(normals, axis=1), 1e-300)
    shaded = colours[triangles]
    shaded[..., :3] *= (0.55 + 0.45 * light)[:, None, None].clip(max=1.0)
    x, y, _ = corners.reshape(-1, 3).T
    separate = Triangulation(x, y, np.arange(triangles.size).reshape(-1, 3))
    return TriMesh(separate, facecolors=shaded.reshape(-1, 4))


def _is_hidden(spot: FloatArray, seen: FloatArray, triangles: IntArray) -> bool:
    """In the view's axes, of which the third points at the eye."""
    x, y, height = (seen - spot)[triangles].T
    shares = np.roll(x, 1, axis=0) * np.roll(y, 2, axis=0) - np.roll(x, 2, axis=0) * np.roll(y, 1, axis=0)
    over = (shares.min(axis=0) * shares.max(axis=0) >= 0) & shares.any(axis=0)
    heights = (shares * height)[:, over].sum(axis=0) / shares[:, over].sum(axis=0)
    return bool((heights > 0.01 * np.ptp(seen, axis=0).max()).any())
