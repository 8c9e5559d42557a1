"""Far points and longest chords of a path, without looking at every pair of samples.

Runs of 8, 64, 512, ... samples each have a sphere around them, so that a search skips the runs that lie too near.
"""

import math
from typing import NamedTuple

import numpy as np

from ...arrays import FloatArray, IntArray
from ..jit.decorators import ZERO, inline_kernel, kernel, nanless_kernel

SAME = 1e-7
"""Distances that differ by this share are equal."""

_LEVELS, _REMEMBERED, _FEW = 12, 64, 12


class Polyline(NamedTuple):
    points: FloatArray
    """(coordinates, samples)"""
    spheres: FloatArray
    """A row for each: its centre, then its radius."""
    first_spheres: IntArray
    """Of each level; the runs of level 1 have 8 samples."""
    place: FloatArray
    middle: FloatArray
    squares: FloatArray
    scanned: FloatArray
    """Samples, each with its distance to the one farthest from it."""


def empty_polyline(coordinates: int, samples: int) -> Polyline:
    first_spheres = np.cumsum([0, 0, *(samples >> 3 * level for level in range(1, _LEVELS))], dtype=np.int64)
    spheres, (place, middle) = np.zeros((first_spheres[-1] + 1, coordinates + 1)), np.zeros((2, coordinates))
    return Polyline(
        np.zeros((coordinates, samples)),
        spheres,
        first_spheres,
        place,
        middle,
        np.zeros(512),
        np.zeros((_REMEMBERED, 2)),
    )


@nanless_kernel
def enclose_runs(polyline: Polyline, count: int) -> None:
    """Set the spheres for the first `count` points."""
    coordinates = len(polyline.points)
    squares = polyline.squares
    for level in range(1, _LEVELS):
        length = 1 << 3 * level
        for run in range(count // length):
            sphere, squared = polyline.spheres[polyline.first_spheres[level] + run], 0.0
            for axis in range(coordinates):
                values = polyline.points[axis, run * length :]
                low = high = values[0]
                for at in range(length):
                    low, high = values[at] if values[at] < low else low, values[at] if values[at] > high else high
                sphere[axis] = (low + high) / 2
            for first in range(run * length, (run + 1) * length, len(squares)):
                some = min(length, len(squares))
                for at in range(some):
                    squares[at] = 0.0
                for axis in range(coordinates):
                    values, middle = polyline.points[axis, first:], sphere[axis]
                    for at in range(some):
                        squares[at] += (values[at] - middle) ** 2
                for at in range(some):
                    squared = squares[at] if squares[at] > squared else squared
            sphere[coordinates] = math.sqrt(squared)


@inline_kernel
def squared_distance(polyline: Polyline, at: int, place: FloatArray) -> float:
    total = 0.0
    for axis in range(len(polyline.points)):
        total += (polyline.points[axis, np.uint64(at)] - place[axis]) ** 2
    return total


@inline_kernel
def place_of(polyline: Polyline, at: int, place: FloatArray) -> FloatArray:
    """`place`, filled with the sample's coordinates."""
    for axis in range(len(polyline.points)):
        place[axis] = polyline.points[axis, at]
    return place


@kernel
def first_beyond(polyline: Polyline, place: FloatArray, radius: float, start: int, stop: int) -> int:
    """The first sample that is at least `radius` from `place`; `stop` if there is none."""
    while start < stop:
        level = _longest_run(start, stop)
        while _reach(polyline, level, start, place) >= radius:
            if not level:
                return start
            level -= 1
        start += 1 << 3 * level
    return stop


@kernel
def longest_chord(polyline: Polyline, start: int, stop: int) -> tuple[int, float]:
    """Its earlier end and its length. Of equally long ones it is one that starts early."""
    first, second, longest = start, start, 0.0
    if stop - start <= _FEW:
        for one in range(start, stop):
            place = place_of(polyline, one, polyline.place)
            for other in range(one + 1, stop):
                length = math.sqrt(squared_distance(polyline, other, place))
                if length > longest * (1 + SAME):
                    first, longest = one, length
        return first, longest
    for _ in range(4):
        other, length = _farthest(polyline, second, start, stop)
        if length <= longest * (1 + SAME):
            break
        first, second, longest = second, other, length
    # A longer chord has an end outside the sphere that this one spans.
    middle = polyline.middle
    radius = longest / 2 * (1 + SAME) + 1e-300
    scanned = ZERO
    at = start - 1
    for axis in range(len(polyline.points)):
        middle[axis] = (polyline.points[axis, first] + polyline.points[axis, second]) / 2
    while True:
        at = first_beyond(polyline, middle, radius, at + 1, stop)
        if at == stop:
            break
        if not _is_ruled_out(polyline, at, scanned, longest * (1 + SAME)):
            other, length = _farthest(polyline, at, start, stop)
            polyline.scanned[scanned % _REMEMBERED, 0], polyline.scanned[scanned % _REMEMBERED, 1] = at, length
            scanned += 1
            if length > longest * (1 + SAME):
                first, second, longest = at, other, length
    earliest = first_beyond(polyline, place_of(polyline, second, polyline.place), longest * (1 - SAME), start, stop)
    return first_beyond(
        polyline, place_of(polyline, first, polyline.place), longest * (1 - SAME), start, earliest
    ), longest


@inline_kernel
def _is_ruled_out(polyline: Polyline, at: int, scanned: int, longest: float) -> bool:
    """By the triangle inequality. A block that repeats comes by the same samples again and again."""
    place = place_of(polyline, at, polyline.place)
    for back in range(1, min(scanned, _REMEMBERED) + 1):
        known = polyline.scanned[(scanned - back) % _REMEMBERED]
        if math.sqrt(squared_distance(polyline, int(known[0]), place)) + known[1] <= longest:
            return True
    return False


@kernel
def _farthest(polyline: Polyline, origin: int, start: int, stop: int) -> tuple[int, float]:
    # Going down into the most promising run gives a distance that rules out most others.
    place = place_of(polyline, origin, polyline.place)
    best = start
    best_level = ZERO + _LEVELS
    end = stop
    distance = 0.0
    while best_level:
        at = best
        below = best_level - 1
        distance = -1.0
        while at < end:
            level = min(_longest_run(at, end), below)
            reach = _reach(polyline, level, at, place)
            if reach > distance:
                best, best_level, distance = at, level, reach
            at += 1 << 3 * level
        end = best + (1 << 3 * best_level)
    at = start - 1
    while True:
        at = first_beyond(polyline, place, distance * (1 + SAME / 8) + 1e-300, at + 1, stop)
        if at == stop:
            return best, distance
        best = at
        distance = math.sqrt(squared_distance(polyline, at, place))


@inline_kernel
def _longest_run(start: int, stop: int) -> int:
    level = 0
    while not start & ((8 << 3 * level) - 1) and start + (8 << 3 * level) <= stop:
        level += 1
    return level


@inline_kernel
def _reach(polyline: Polyline, level: int, start: int, place: FloatArray) -> float:
    """No sample of the run is farther from `place`. A run of level 0 is one sample."""
    if not level:
        return math.sqrt(squared_distance(polyline, start, place))
    sphere, squared = polyline.spheres[polyline.first_spheres[level] + (start >> 3 * level)], 0.0
    for axis in range(len(polyline.points)):
        squared += (sphere[axis] - place[axis]) ** 2
    return math.sqrt(squared) + float(sphere[len(polyline.points)])
