"""Where the fast search counts next."""

import math

import numpy as np

from ...arrays import FloatArray
from ..history.path import largest
from ..jit.decorators import ZERO, inline_kernel, kernel
from ..jit.simd import (
    WIDTH,
    Lanes,
    above,
    add_product,
    at_least,
    equal,
    first_lane,
    get,
    greatest,
    larger,
    load,
    magnitude,
    put,
    smaller,
    spread,
    store,
    where,
)
from ..tensor.vectors import cross, frame_at, mix, set_frame, turned
from .coarse_scan import LARGEST_CYCLE, TYPICAL_CYCLE, CoarseScan
from .effort import POOL_ROWS, STENCIL, Trials

_SAME = 1e-5  # Mirror images of a frame agree to this; only one of them is followed.
_STANDING, _TRIAL = 6, 7  # Rows of `Trials.pool` after the frame's six.


@kernel
def seeds(scan: CoarseScan, trials: Trials, count: int, least: float, below: float, least_largest: float) -> int:
    """Add frames to the `count` in `trials`, and return the new count. The best by each estimate come first.

    Their promise, the higher of the two estimates over the best of all, is from `least` to `below`.
    """
    largest_cycle, typical_cycle = scan.estimates[LARGEST_CYCLE], scan.estimates[TYPICAL_CYCLE]
    frames = len(scan.frames)
    listed = trials.candidates
    size = 0 if count else 2
    listed[0], listed[1] = largest(largest_cycle, frames), largest(typical_cycle, frames)
    # Where no estimate shows damage, a thin wedge of planes may still have some: all are counted.
    best = max(largest_cycle[listed[0]], typical_cycle[listed[1]])
    for row in range(frames):
        first, second = largest_cycle[row], typical_cycle[row]
        promise = first if first > second else second
        listed[np.uint64(size)], scan.is_seed[row] = row, False
        size += (promise >= least * best) & ((promise < below * best) | (not count)) & (first >= least_largest)
    for place in range(size):
        frame = listed[place]
        first, second, is_known = largest_cycle[frame], typical_cycle[frame], scan.is_seed[frame]
        for axis in range(3):
            image = np.uint64(scan.mirrors[frame, axis])
            is_alike = _same(first, largest_cycle[image]) & _same(second, typical_cycle[image])
            is_known |= scan.is_seed[image] & is_alike & (first > 0)
        normal, direction = frame_at(scan.frames, frame)
        set_frame(trials.frames, count, normal, direction)
        scan.is_seed[frame] = True
        count = count + (not is_known)
    return count


@kernel
def candidates(trials: Trials, counted: int, best: float, share: float, apart: float, most: int, shear: bool) -> int:
    """Fill `trials.candidates` with the best that lie `apart`, down to a `share` of the `best`. Returns how many."""
    pool, listed, size = trials.pool, trials.candidates, 0
    for trial in range(counted):
        listed[np.uint64(size)] = trial
        size += trials.damage[trial] >= share * best
    store(pool, size // WIDTH * POOL_ROWS + _STANDING, spread(-1.0))
    for place in range(size):
        trial = listed[place]
        at = place // WIDTH * POOL_ROWS * WIDTH + place % WIDTH
        for row in range(6):
            put(pool, at + row * WIDTH, trials.frames[trial, row])
        put(pool, at + _STANDING * WIDTH, trials.damage[trial] / (best + 1e-300))
        put(pool, at + _TRIAL * WIDTH, trial)
    groups = (size + WIDTH - 1) // WIDTH
    near = math.cos(apart)
    for chosen in range(most):
        highest = spread(-1.0)
        for group in range(groups):
            highest = larger(highest, load(pool, group * POOL_ROWS + _STANDING))
        height = greatest(highest)
        leader = ZERO
        if height < 0:
            return chosen
        for group in range(groups - 1, -1, -1):
            lanes = equal(load(pool, group * POOL_ROWS + _STANDING), spread(height))
            leader = group * POOL_ROWS * WIDTH + first_lane(lanes | 1 << WIDTH) if lanes else leader
        listed[chosen] = int(get(pool, leader + _TRIAL * WIDTH))
        _strike_out_around(pool, groups, leader, near, shear)
    return most


@inline_kernel
def _strike_out_around(pool: FloatArray, groups: int, leader: int, near: float, shear: bool) -> None:
    normal, direction = _spread_vector(pool, leader), _spread_vector(pool, leader + 3 * WIDTH)
    height = get(pool, leader + _STANDING * WIDTH)
    for row in range(0, groups * POOL_ROWS, POOL_ROWS):
        normals, directions = _along(pool, row, normal), _along(pool, row + 3, direction)
        across, back = _along(pool, row + 3, normal), _along(pool, row, direction)
        # The trace of the smallest turn to the other frame, or to its conjugate, is 1 + 2 cos(angle).
        as_is, conjugate = magnitude(normals) + magnitude(directions), magnitude(across) + magnitude(back)
        trace = larger(as_is, conjugate) + magnitude(normals * directions - across * back)
        is_near = above(trace, spread(1 + 2 * near)) if shear else above(magnitude(normals), spread(near))
        standing = load(pool, row + _STANDING)
        is_mirrored = at_least(standing, spread((1 - _SAME) * height))
        store(pool, row + _STANDING, smaller(standing, where(is_near | is_mirrored, spread(-1.0), spread(2.0))))


@inline_kernel
def _spread_vector(pool: FloatArray, at: int) -> tuple[Lanes, Lanes, Lanes]:
    return spread(get(pool, at)), spread(get(pool, at + WIDTH)), spread(get(pool, at + 2 * WIDTH))


@inline_kernel
def _along(pool: FloatArray, row: int, vector: tuple[Lanes, Lanes, Lanes]) -> Lanes:
    in_plane = add_product(load(pool, row) * vector[0], load(pool, row + 1), vector[1])
    return add_product(in_plane, load(pool, row + 2), vector[2])


@kernel
def surround(trials: Trials, centre: int, first_row: int, radius: float) -> None:
    normal, direction = frame_at(trials.frames, centre)
    third = cross(normal, direction)
    stencil = trials.stencils[first_row // STENCIL % len(trials.stencils)]
    for point in range(STENCIL):
        in_plane = mix(stencil[point, 0], normal, stencil[point, 1], direction)
        axis = mix(radius, in_plane, radius * stencil[point, 2], third)
        set_frame(trials.frames, first_row + point, turned(normal, axis), turned(direction, axis))


@inline_kernel
def set_finalist(trials: Trials, place: int, frames: FloatArray, row: int, damage: float) -> None:
    normal, direction = frame_at(frames, row)
    set_frame(trials.finalists, place, normal, direction)
    trials.expected[place] = damage


@inline_kernel
def _same(first: float, second: float) -> bool:
    return abs(first - second) <= _SAME * first
