"""The amplitude of a path of several coordinates: by the smallest sphere, the largest box or the longest chord."""

import math
from typing import NamedTuple

import numpy as np

from ...arrays import FloatArray, IntArray
from ..jit.decorators import ZERO, inline_kernel, kernel, nanless_kernel
from .chords import Polyline, empty_polyline, enclose_runs, longest_chord

MEASURES = ("circle", "chord", "hull")
CIRCLE, CHORD, HULL = range(3)

_HULL_ANGLES = 12


class Enclosure(NamedTuple):
    measure: int
    polyline: Polyline
    """Its points are the path."""
    centre: FloatArray
    gaps: FloatArray
    support: IntArray
    """The samples on the sphere."""
    system: FloatArray
    """Scratch; the last two rows hold the weights with which those samples give the centre."""


def empty_enclosure(measure: str, coordinates: int, samples: int) -> Enclosure:
    most = coordinates + 2
    scratch = np.zeros(samples), np.zeros(most, np.int64), np.zeros((most + 2, most + 1))
    return Enclosure(MEASURES.index(measure), empty_polyline(coordinates, samples), np.zeros(coordinates), *scratch)


@kernel
def amplitude_of(workspace: Enclosure, count: int) -> float:
    """Of the first `count` points. The hull is that of the first two coordinates."""
    if workspace.measure == CIRCLE:
        return smallest_sphere(workspace, count)
    if workspace.measure == HULL:
        return _largest_hull(workspace.polyline.points, count)
    enclose_runs(workspace.polyline, count)
    return longest_chord(workspace.polyline, ZERO, count)[1] / 2


@kernel
def smallest_sphere(workspace: Enclosure, count: int) -> float:
    """Its radius; `workspace.centre` gets its centre. The farthest point joins the support until none lies outside."""
    points = workspace.polyline.points
    support = workspace.support
    weights = workspace.system[-1]
    wanted = workspace.system[-2]
    support[0] = 0
    weights[0] = 1.0
    size = ZERO + 1
    inner = -1.0
    outer = 0.0
    for _ in range(200):
        before, inner = inner, 0.0
        for axis in range(len(points)):
            workspace.centre[axis] = 0.0
            for member in range(size):
                workspace.centre[axis] += weights[member] * points[axis, support[member]]
            for member in range(size):
                inner += weights[member] * (points[axis, support[member]] - workspace.centre[axis]) ** 2
        farthest, outer = _farthest(points, count, workspace.centre, workspace.gaps)
        if outer <= inner * (1 + 1e-9) or inner <= before or size == len(support):
            break
        support[size] = farthest
        weights[size] = 0.0
        size = size + 1
        while True:
            _weigh_to_equal_distances(workspace, size)
            step, leaving = 1.0, -1
            for member in range(size):
                share = weights[member] / (weights[member] - wanted[member])
                if wanted[member] < 0 and share < step:
                    step, leaving = share, member
            for member in range(size):
                weights[member] += step * (wanted[member] - weights[member])
            if leaving < 0:
                break
            size -= 1
            support[leaving], weights[leaving] = support[size], weights[size]
    return math.sqrt(outer)


@inline_kernel
def _weigh_to_equal_distances(workspace: Enclosure, size: int) -> None:
    points = workspace.polyline.points
    support = workspace.support
    system = workspace.system
    wanted = workspace.system[-2]
    for i in range(1, size):
        for j in range(1, size):
            system[i, j] = 0.0
            for axis in range(len(points)):
                origin = points[axis, support[0]]
                system[i, j] += (points[axis, support[i]] - origin) * (points[axis, support[j]] - origin)
        # With more points than the space allows, this trifle makes the weights run off the way that drops one.
        system[i, 0], system[i, i] = system[i, i] / 2, system[i, i] * (1 + 1e-13) + 1e-300
    for pivot in range(1, size):
        for i in range(1, size):
            factor = system[i, pivot] / system[pivot, pivot] if i != pivot else 0.0
            for j in range(size):
                system[i, j] -= factor * system[pivot, j]
    wanted[0] = 1.0
    for i in range(1, size):
        wanted[i] = system[i, 0] / system[i, i]
        wanted[0] -= wanted[i]


@nanless_kernel
def _farthest(points: FloatArray, count: int, centre: FloatArray, gaps: FloatArray) -> tuple[int, float]:
    for t in range(count):
        gaps[t] = 0.0
    for axis in range(len(points)):
        values, middle = points[axis], centre[axis]
        for t in range(count):
            gaps[t] += (values[t] - middle) ** 2
    most = extremes(gaps, count)[1]
    first = count
    for t in range(count):
        first = min(first, t if gaps[t] == most else count)
    return first, most


@nanless_kernel
def extremes(values: FloatArray, count: int) -> tuple[float, float]:
    low = high = values[0]
    for t in range(count):
        low, high = values[t] if values[t] < low else low, values[t] if values[t] > high else high
    return low, high


@kernel
def _largest_hull(points: FloatArray, count: int) -> float:
    """Half the diagonal of the enclosing rectangle, turned so that it is longest (Eq. 2.36 of Kamal 2015)."""
    step = math.pi / 2 / _HULL_ANGLES
    best = 0.0
    longest = 0.0
    for turn in range(_HULL_ANGLES + 10):
        if turn >= _HULL_ANGLES and not turn % 2:
            step /= 2
        angle = turn * step if turn < _HULL_ANGLES else best + (step if turn % 2 else -step)
        diagonal = _diagonal(points, count, math.cos(angle), math.sin(angle))
        if diagonal > longest:
            best, longest = angle, diagonal
    return longest / 2


@nanless_kernel
def _diagonal(points: FloatArray, count: int, cosine: float, sine: float) -> float:
    x, y = points[0], points[1]
    left = right = cosine * x[0] + sine * y[0]
    bottom = top = cosine * y[0] - sine * x[0]
    for t in range(count):
        u, v = cosine * x[t] + sine * y[t], cosine * y[t] - sine * x[t]
        left, right = u if u < left else left, u if u > right else right
        bottom, top = v if v < bottom else bottom, v if v > top else top
    return math.sqrt((right - left) ** 2 + (top - bottom) ** 2)
