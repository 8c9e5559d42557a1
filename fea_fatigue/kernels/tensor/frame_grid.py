"""Frames spread evenly over all orientations."""

import math
from functools import cache

import numpy as np
from scipy.spatial import KDTree

from ...arrays import FloatArray, IntArray


@cache
def frame_grid(step_degrees: float, counts_shear: bool) -> FloatArray:
    """(frames, 6): a normal and a direction in its plane, about `step_degrees` apart in each angle.

    A shear count serves the plane normal to the direction too, so only one frame of each such pair is kept.
    """
    rings = max(round(90 / step_degrees), 1)
    spins = np.arange(2 * rings if counts_shear else 1) * math.pi / (2 * rings)
    frames = []
    for polar in np.linspace(0, math.pi / 2, rings + 1):
        # Multiples of four keep each ring symmetric about both axes. Half of the equator is all of it.
        meridians = max(4 * math.ceil(rings * math.sin(polar) - 1e-9), 1)
        count = meridians // 2 if math.isclose(polar, math.pi / 2) else meridians
        azimuth, spin = (a.ravel() for a in np.meshgrid(np.arange(count) * 2 * math.pi / meridians, spins))
        radial = np.column_stack([np.cos(azimuth), np.sin(azimuth), np.zeros_like(azimuth)])
        normal = math.sin(polar) * radial + [0, 0, math.cos(polar)]
        meridian = math.cos(polar) * radial - [0, 0, math.sin(polar)]
        direction = np.cos(spin)[:, None] * meridian + np.sin(spin)[:, None] * np.cross(normal, meridian)
        # The margin keeps the frames along the seam, where neither of a pair is clearly the steeper.
        keep = np.abs(direction[:, 2]) <= normal[:, 2] + math.radians(step_degrees) / 4 if counts_shear else slice(None)
        frames.append(np.hstack([normal, direction])[keep])
    return np.concatenate(frames)


@cache
def mirror_images(step_degrees: float, counts_shear: bool) -> IntArray:
    """(frames, 3): the row of that grid which is each frame's image in each coordinate plane."""
    vectors = frame_grid(step_degrees, counts_shear).reshape(-1, 2, 3)[:, : 1 + counts_shear]

    def unsigned(each: FloatArray) -> FloatArray:
        return (each[..., None] * each[..., None, :]).reshape(len(each), -1)

    tree = KDTree(unsigned(vectors))
    return np.column_stack([tree.query(unsigned(vectors * signs))[1] for signs in 1 - 2 * np.eye(3)]).astype(np.int64)
