"""The frames in which Nastran writes an element's tensors, as (elements, places, 3, 3) with one axis a column."""

import numpy as np

from fea_fatigue.arrays import BoolArray, FloatArray, IntArray
from fea_fatigue.errors import InputError
from fea_fatigue.model.tensors import from_matrices, to_matrices

from .systems import RECTANGULAR, Systems, unit

_ELEMENT_SYSTEM = -1
_HEXAHEDRON_SIDES = np.array([[-1, 1, 1, -1] * 2, [-1, -1, 1, 1] * 2, [-1] * 4 + [1] * 4])
_SAME_AXES = 0.01  # radians
_SAME_SURFACE = np.cos(np.radians(30))


def to_basic(tensors: FloatArray, frames: FloatArray) -> FloatArray:
    """With tensor shear."""
    return from_matrices(frames @ to_matrices(tensors) @ frames.swapaxes(-1, -2))


def solid_frames(card: str, numbers: IntArray, corners: FloatArray, systems: Systems) -> FloatArray | None:
    """From each element's CID. None where all are the basic system."""
    if not numbers.any():
        return None
    frames = np.empty((len(numbers), 1, 3, 3))
    for number in np.unique(numbers).tolist():
        chosen = numbers == number
        if number >= 0 and systems[number].kind == RECTANGULAR:
            frames[chosen] = systems[number].axes
        elif number == _ELEMENT_SYSTEM and (axes := _brick_axes(corners[chosen])) is not None:
            frames[chosen, 0] = axes
        else:
            frame = "their element systems" if number < 0 else f"the cylindrical or spherical system {number}"
            raise InputError(
                f"{chosen.sum()} {card} elements have their stress in {frame}, which cannot be turned to the basic "
                "system with certainty",
                "Set CORDM to 0, or to a rectangular system, on their PSOLID entries.",
            )
    return frames


def flat_shell_frames(corners: FloatArray) -> FloatArray:
    """CTRIA3: x runs from G1 to G2. CQUAD4: x bisects the diagonals."""
    if corners.shape[1] == 3:
        x = corners[:, 1] - corners[:, 0]
        return _frame(x, np.cross(x, corners[:, 2] - corners[:, 0]))[:, None]
    first, second = unit(corners[:, 2] - corners[:, 0]), unit(corners[:, 3] - corners[:, 1])
    return _frame(first - second, np.cross(first, second))[:, None]


def curved_shell_frames(corners: FloatArray, middles: FloatArray) -> FloatArray:
    """At each corner. CTRIA6: x is tangent to the first natural direction. CQUAD8: x and y straddle the two alike."""
    following = np.roll(corners, -1, axis=1)
    # The tangents of the two edges that meet at each corner, pointing away from it.
    ahead = 4 * middles - 3 * corners - following
    behind = np.roll(4 * middles - 3 * following - corners, 1, axis=1)
    normal = np.cross(ahead, behind)
    if corners.shape[1] == 3:
        return _frame(np.stack([ahead[:, 0], -behind[:, 1], behind[:, 2] - ahead[:, 2]], 1), normal)
    xi = unit(np.stack([ahead[:, 0], -behind[:, 1], -ahead[:, 2], behind[:, 3]], 1))
    eta = unit(np.stack([behind[:, 0], ahead[:, 1], -behind[:, 2], -ahead[:, 3]], 1))
    return _frame(unit(xi + eta) + unit(xi - eta), normal)


def same_axes(first: FloatArray, second: FloatArray) -> BoolArray:
    """For each element."""
    return np.asarray(np.abs(first - second).max(axis=(1, 2, 3)) < _SAME_AXES)


def surfaces(nodes: IntArray, normals: FloatArray) -> IntArray:
    """Numbers, from 1, the smooth surfaces that meet at each node; one entry for each corner of each shell.

    Across a fold the tensors lie in different planes, and where the normal flips, top meets bottom.
    """
    labels = np.zeros(len(nodes), np.int64)
    left = np.arange(len(nodes))
    label = 0
    while len(left):
        label += 1
        _, first, of_node = np.unique(nodes[left], return_index=True, return_inverse=True)
        # A degenerate element has a NaN normal and joins anything, so that this ends.
        differs = (normals[left] * normals[left[first]][of_node]).sum(axis=1) < _SAME_SURFACE
        differs[first] = False
        labels[left[~differs]] = label
        left = left[differs]
    return labels


def _frame(x: FloatArray, z: FloatArray) -> FloatArray:
    x, z = unit(x), unit(z)
    return np.stack([x, np.cross(z, x), z], axis=-1)


def _brick_axes(corners: FloatArray) -> FloatArray | None:
    """The lines between a CHEXA's opposite faces, if they are perpendicular: all definitions agree only then."""
    if corners.shape[1] != 8:
        return None
    axes = unit(_HEXAHEDRON_SIDES @ corners)
    frames = _frame(axes[:, 0], np.cross(axes[:, 0], axes[:, 1]))
    return frames if same_axes(frames[:, None], axes.swapaxes(1, 2)[:, None]).all() else None
