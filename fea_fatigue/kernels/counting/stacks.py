"""The stacks of open turning points of sixteen rainflow counts.

An entry is a turning point's level and, for each tracked signal, the maximum from there to the next point. Those of
the top entry are the counter's running maxima. The lanes' entries at one depth share their rows, so
all lanes that are equally deep push or pop together; on neighbouring planes most are.
"""

from typing import Any, NamedTuple, cast

import numpy as np

from ...arrays import FloatArray
from ..jit.decorators import inline_kernel, kernel
from ..jit.simd import (
    WIDTH,
    Lanes,
    above,
    add_product,
    at_least,
    empty_rows,
    equal,
    first_lane,
    get,
    held,
    hold,
    larger,
    load,
    magnitude,
    spread,
    store,
    where,
)
from .cycles import AMPLITUDE, OWNER, WEIGHT

MOST_TRACKED = 16

Slots = tuple[int, ...]
"""For each tracked signal, its column of the cycle table plus the flags below. Kernels compile for its length."""
COLUMN_BITS, ON_CONJUGATE = 31, 32
ONE_WAY = 64
"""It is followed only between a loop's two turning points."""
ON_BOTH = 128
"""It is the same on a plane and on its conjugate, so it is followed once."""
Registers = Any
"""A vector for each tracked signal."""

LOWEST = cast(float, np.float32(-np.inf))
EMPTY = 1
"""The depth of a stack without entries. The levels up to it are NaN, and so take part in no loop."""


class Stacks(NamedTuple):
    entries: FloatArray
    """For each depth, a row of levels and a row for each tracked signal."""
    depth: FloatArray
    """One row."""
    loops: FloatArray
    """For those that close together: rows of amplitudes, of each tracked signal, and of weights, 0 for none."""


def new_stacks(tracked_count: int, depth: int, spare_loops: int) -> Stacks:
    entries = empty_rows(depth * (1 + tracked_count))
    entries[: (EMPTY + 1) * (1 + tracked_count)] = np.nan
    return Stacks(entries, empty_rows(1), empty_rows((spare_loops + (WIDTH // 2 + 1) * depth) * (2 + tracked_count)))


@inline_kernel
def equally_deep(stacks: Stacks, slots: Slots, depth: Lanes, lanes: int) -> tuple[int, int]:
    """Those of `lanes` that are as deep as the first of them, and the row of their top entry."""
    store(stacks.depth, 0, depth)
    of_first = get(stacks.depth, first_lane(lanes | 1 << WIDTH - 1))
    return lanes & equal(depth, spread(of_first)), int(of_first) * (1 + len(slots))


@inline_kernel
def push(stacks: Stacks, slots: Slots, lanes: int, top: int, level: Lanes, since_turn: Registers) -> None:
    _set(stacks.entries, top + 1 + len(slots), lanes, level)
    for tracked in range(len(slots)):
        _set(stacks.entries, top + 1 + tracked, lanes, held(since_turn, tracked))


@inline_kernel
def pop(
    stacks: Stacks,
    slots: Slots,
    lanes: int,
    top: int,
    loop: int,
    piece: tuple[Lanes, Lanes],
    tracked_values: tuple[Registers, Registers, Registers],
) -> None:
    """Take off the loop that closes on this piece of the signal, and write it as this `loop`.

    `tracked_values` are their values at the two ends of the piece, and their maxima since the top entry.
    """
    entries = stacks.entries
    step = 1 + len(slots)
    at_start, at_end, since_turn = tracked_values
    first = load(entries, top - step)
    _write_loop(stacks, slots, loop, lanes, first - load(entries, top), 1.0)
    share = (first - piece[0]) / (piece[1] - piece[0])
    for tracked in range(len(slots)):
        row = top + 1 + tracked
        start = held(at_start, tracked)
        reached = larger(load(entries, row - step), held(since_turn, tracked))
        crossing = add_product(start, share, held(at_end, tracked) - start)
        followed = load(entries, row - step) if slots[tracked] & ONE_WAY else larger(reached, crossing)
        store(stacks.loops, loop * (step + 1) + 1 + tracked, followed)
        since_new_top = larger(load(entries, row - 2 * step), reached)
        hold(since_turn, tracked, where(lanes, since_new_top, held(since_turn, tracked)))


@inline_kernel
def closing_level(stacks: Stacks, slots: Slots, top: int, level: Lanes, direction: Lanes) -> Lanes:
    """Times the direction. By the four-point rule, the last two points close only within the one before.

    `level` is that of the top. Loading what was just stored in some lanes would stall the processor.
    """
    entries = stacks.entries
    step = 1 + len(slots)
    within = at_least(direction * level, direction * load(entries, top - 2 * step))
    return where(within, direction * load(entries, top - step), spread(-LOWEST))


@inline_kernel
def _write_loop(stacks: Stacks, slots: Slots, loop: int, lanes: int, span: Lanes, weight: float) -> None:
    store(stacks.loops, loop * (2 + len(slots)), magnitude(span) * spread(0.5))
    store(stacks.loops, (loop + 1) * (2 + len(slots)) - 1, where(lanes, spread(weight), spread(0.0)))


@inline_kernel
def list_loops(loops: FloatArray, slots: Slots, first: int, stop: int, cycles: FloatArray) -> int:
    """Write these loops into the table of cycles, and return its rows."""
    planes, rows = 1, 0
    for slot in slots:
        planes = 2 if slot & ON_CONJUGATE else planes
    for loop in range(first, stop):
        amplitudes, weights = loop * (2 + len(slots)), (loop + 1) * (2 + len(slots)) - 1
        lanes = above(load(loops, weights), spread(0.0))
        while lanes:
            lane = first_lane(lanes)
            lanes = lanes & (lanes - 1)
            for plane in range(2):
                row = np.uint64(rows + plane)
                cycles[row, AMPLITUDE] = get(loops, amplitudes * WIDTH + lane)
                cycles[row, WEIGHT] = get(loops, weights * WIDTH + lane)
                cycles[row, OWNER] = plane * WIDTH + lane
            for tracked in range(len(slots)):
                plane, column = slots[tracked] // ON_CONJUGATE % 2, slots[tracked] & COLUMN_BITS
                maximum = get(loops, (amplitudes + 1 + tracked) * WIDTH + lane)
                cycles[np.uint64(rows + plane), np.uint64(column)] = maximum
                if slots[tracked] & ON_BOTH:
                    cycles[np.uint64(rows + 1), np.uint64(column)] = maximum
            rows += planes
    return rows


@kernel
def record_open(stacks: Stacks, slots: Slots, lanes: int, whole: bool, gate: float, loops: int) -> int:
    """What the stacks hold at the end: the `whole` loop that spans a repeating block, or half cycles."""
    entries = stacks.entries
    step = 1 + len(slots)
    depth = EMPTY + 1
    while True:
        lanes &= at_least(load(stacks.depth, 0), spread(depth + 1 + whole))
        if not lanes:
            return loops
        row = depth * step
        span = load(entries, row + step) - load(entries, row)
        for column in range(1, step):
            at = row + column
            way_back = step if whole else 0
            there, back = load(entries, at), load(entries, at + way_back)
            followed = larger(there, back)
            if slots[column - 1] & ONE_WAY:
                # Neither turning point of this loop is the first, so the way with the wider range counts.
                other = at - 1 if slots[column - 1] % 2 else at + 1
                is_wider = at_least(there - back, load(entries, other + way_back) - load(entries, other))
                followed = where(is_wider, there, back)
            store(stacks.loops, loops * (step + 1) + column, followed)
        large = ~at_least(spread(gate), magnitude(span))
        _write_loop(stacks, slots, loops, lanes & large, span, 1.0 if whole else 0.5)
        depth, loops = depth + 1, loops + 1


@inline_kernel
def _set(rows: FloatArray, row: int, lanes: int, values: Lanes) -> None:
    store(rows, row, where(lanes, values, load(rows, row)))
