"""Counting half cycles along a path of several coordinates.

A half cycle follows the parts of the path on which the distance from its start reaches every earlier value, up to
the farthest point. Each piece that it skips, and what comes after it, is counted in the same way, until every part
of the path has been used once. The counters differ in where they start:

- Chen, Shang and Liu 2011: the whole path at an end of its longest chord, and each piece at its first point.
- Wang and Brown: the whole path at its point farthest from zero, and each piece at its first point.
- Dong's maximum range: the whole path and each piece at the first end of its own longest chord.

Where a path does not repeat, what lies before the start is counted backwards from there. With one coordinate that
gives the residue of ASTM E1049.
"""

import math
from typing import NamedTuple

import numpy as np

from ...arrays import FloatArray, IntArray
from ..jit.decorators import ZERO, inline_kernel, kernel
from ..tensor.chords import (
    SAME,
    Polyline,
    empty_polyline,
    enclose_runs,
    first_beyond,
    longest_chord,
    place_of,
    squared_distance,
)

COUNTERS = ("chen-shang-liu", "wang-brown", "dong")
CHEN_SHANG_LIU, WANG_BROWN, DONG = range(3)


class HalfCycles(NamedTuple):
    polyline: Polyline
    """The path in the order in which it is counted. A position is an index of it, with a fraction."""
    samples: IntArray
    """The sample at each index."""
    ranges: FloatArray
    first_parts: IntArray
    """Of each half cycle, and of the one after the last."""
    parts: FloatArray
    """The positions from and to."""
    waiting: FloatArray
    """Likewise, for the pieces that are still to be counted."""
    saved: FloatArray


def empty_half_cycles(coordinates: int, samples: int) -> HalfCycles:
    size = samples + 2
    return HalfCycles(
        empty_polyline(coordinates, size),
        np.zeros(size, np.int64),
        np.zeros(size),
        np.zeros(size + 1, np.int64),
        np.zeros((2 * size, 2)),
        np.zeros((size, 2)),
        np.zeros(coordinates),
    )


@kernel
def count_half_cycles(
    points: FloatArray, start: int, stop: int, closed: bool, counter: int, workspace: HalfCycles
) -> int:
    """Of the samples `start` to `stop` of `points` (coordinates, samples). Returns how many there are."""
    polyline = workspace.polyline
    waiting = workspace.waiting
    count = stop - start
    origin = _origin(points, start, stop, counter, polyline) if closed or counter != DONG else ZERO
    onward = count if closed else count - origin - 1
    for at in range(count + 1):
        sample = start + ((origin + at) % count if at <= onward else count - at)
        workspace.samples[at] = sample
        for axis in range(len(points)):
            polyline.points[axis, at] = points[axis, sample]
    enclose_runs(polyline, count + 1)
    waiting[0, 0] = onward + 1
    waiting[0, 1] = count
    waiting[1, 0] = 0
    waiting[1, 1] = onward
    found = ZERO
    pieces = ZERO + 2
    while pieces:
        pieces -= 1
        first = int(waiting[pieces, 0])
        end = waiting[pieces, 1]
        if first >= end:
            continue
        # A piece may end between two samples. For now, the second is moved to that end.
        last = math.ceil(end)
        for axis in range(len(points)):
            workspace.saved[axis] = polyline.points[axis, last]
            polyline.points[axis, last] -= (last - end) * (
                polyline.points[axis, last] - polyline.points[axis, last - 1]
            )
        if counter == DONG:
            chord = longest_chord(polyline, first, last + 1)[0]
            waiting[pieces, 1] = chord
            pieces = pieces + (chord > first)
            first = chord
        pieces = _follow(workspace, found, first, last, end, pieces)
        found += workspace.ranges[found] > 0
        for axis in range(len(points)):
            polyline.points[axis, last] = workspace.saved[axis]
    return found


@kernel
def gather_signals(counted: HalfCycles, half: int, signals: FloatArray, out: FloatArray) -> int:
    """Fill the flat `out` with each of the signals in turn, along a half cycle's own parts. Returns its samples."""
    written = ZERO
    for signal in range(len(signals)):
        for part in range(counted.first_parts[half], counted.first_parts[half + 1]):
            start, end = counted.parts[part, 0], counted.parts[part, 1]
            for index in range(math.floor(start), math.ceil(end) + 1):
                position = min(max(index, start), end)
                before, after = counted.samples[math.floor(position)], counted.samples[math.ceil(position)]
                out[written] = signals[signal, before] + position % 1 * (
                    signals[signal, after] - signals[signal, before]
                )
                written += 1
    return written // len(signals)


@kernel
def _origin(points: FloatArray, start: int, stop: int, counter: int, polyline: Polyline) -> int:
    origin, farthest = ZERO, 0.0
    for at in range(stop - start):
        squared = 0.0
        for axis in range(len(points)):
            polyline.points[axis, at] = points[axis, start + at]
            squared += points[axis, start + at] ** 2
        if squared > farthest * (1 + SAME):
            origin, farthest = at, squared
    if counter == WANG_BROWN:
        return origin
    enclose_runs(polyline, stop - start)
    return longest_chord(polyline, ZERO, stop - start)[0]


@inline_kernel
def _follow(workspace: HalfCycles, half: int, first: int, last: int, end: float, pieces: int) -> int:
    """Record the half cycle that starts at `first`. Returns how many pieces wait then."""
    polyline, part = workspace.polyline, workspace.first_parts[half]
    place = place_of(polyline, first, polyline.place)
    at = first
    workspace.parts[part, 0] = first
    while True:
        while at < last and _along(polyline, at, place)[0] >= 0:
            at += 1
        reach = math.sqrt(squared_distance(polyline, at, place))
        workspace.parts[part, 1] = min(at, end)
        part = part + 1
        if at == last:
            break
        back = first_beyond(polyline, place, reach * (1 - SAME), at + 1, last + 1)
        workspace.waiting[pieces, 0] = at
        workspace.waiting[pieces, 1] = end
        pieces = pieces + 1
        if back > last:
            break
        outward, step = _along(polyline, back - 1, place)
        left_over = max(reach**2 - squared_distance(polyline, back - 1, place), 0.0)
        share = min((math.sqrt(outward**2 + step * left_over) - outward) / (step + 1e-300), 1.0)
        crossing = back - 1 + share * (min(back, end) - (back - 1))
        workspace.waiting[pieces - 1, 1] = workspace.parts[part, 0] = crossing
        at = back
    workspace.ranges[half], workspace.first_parts[half + 1] = reach, part
    return pieces


@inline_kernel
def _along(polyline: Polyline, at: int, place: FloatArray) -> tuple[float, float]:
    """The step after this sample, times the way from `place` to the sample; and times itself."""
    outward = squared = 0.0
    for axis in range(len(polyline.points)):
        step = polyline.points[axis, at + 1] - polyline.points[axis, at]
        outward += step * (polyline.points[axis, at] - place[axis])
        squared += step * step
    return outward, squared
