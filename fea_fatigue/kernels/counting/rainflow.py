"""Rainflow counting (ASTM E1049, four-point rule, no binning) of sixteen signals at once.

Each lane counts one weighted sum of the same few signals, and follows the maxima of other such sums, its
tracked signals, through each loop. A loop runs from its first turning point, through the second, to the instant
at which the counted signal is back at the first level; the path is linear between samples, and a dwell at
a turning point belongs to the loop that starts there. A half cycle runs between its two turning points.

All lanes step through the samples together. A lane touches its stack only when it turns or closes a loop.
A repeating block is counted from each lane's own maximum round to that maximum in a second lap.
"""

from typing import NamedTuple

from ...arrays import FloatArray
from ..jit.decorators import inline_kernel, kernel
from ..jit.simd import (
    WIDTH,
    Lanes,
    above,
    add_product,
    at_least,
    empty_rows,
    get,
    held,
    hold,
    larger,
    load,
    registers,
    spread,
    store,
    where,
)
from .stacks import (
    EMPTY,
    LOWEST,
    MOST_TRACKED,
    Registers,
    Slots,
    Stacks,
    closing_level,
    equally_deep,
    new_stacks,
    pop,
    push,
    record_open,
)

MOST_SIGNALS = 12
TERMS = MOST_SIGNALS + 1
"""Rows of `Rainflow.weights` for each sum: a weight for each signal, then a constant."""
BLOCK = 128
"""The most samples that one call of `advance` may take."""
SPARE_LOOPS = 32
"""That may have been written when `advance` is called."""

# Rows of `Rainflow.state`, which holds the lanes between calls. The last three have a row for each tracked signal.
# The extreme since the last turn, and the level at which a loop closes, are times the direction.
_COUNTED, _EXTREME, _DIRECTION, _CLOSING, _MAXIMUM, _VALUES = range(6)
_SINCE_TURN, _SINCE_EXTREME, _STATE_ROWS = (_VALUES + MOST_TRACKED * place for place in (1, 2, 3))


class Rainflow(NamedTuple):
    signals: FloatArray
    """Read as one run of numbers: sample after sample, each padded to `padded_rank` signals."""
    weights: FloatArray
    """`TERMS` rows for the counted signal, and as many for each tracked signal."""
    state: FloatArray
    stacks: Stacks


def empty_rainflow(samples: int, tracked_count: int, depth: int) -> Rainflow:
    """To hold `depth` open turning points in each lane."""
    stacks = new_stacks(tracked_count, depth + BLOCK + EMPTY + 4, SPARE_LOOPS)
    return Rainflow(empty_rows(samples), empty_rows(TERMS * (1 + tracked_count)), empty_rows(_STATE_ROWS), stacks)


@inline_kernel
def padded_rank(rank: int) -> int:
    """The first three signals are always summed."""
    return max(rank, 3)


@inline_kernel
def weighted_sum(signals: FloatArray, padded: int, sample: int, weights: FloatArray, which: int) -> Lanes:
    """Sum 0 is the counted signal, sum 1 the first tracked signal, and so on."""
    total = load(weights, which * TERMS + MOST_SIGNALS)
    at = sample * padded
    row = which * TERMS
    for signal in range(3):
        total = add_product(total, spread(get(signals, at + signal)), load(weights, row + signal))
    for signal in range(3, padded):
        total = add_product(total, spread(get(signals, at + signal)), load(weights, row + signal))
    return total


@kernel
def begin(work: Rainflow, slots: Slots, padded: int, start: int, stop: int, repeating: bool) -> int:
    """Empty the stacks. Returns the sample to start at: for a repeating block, before every lane's maximum."""
    signals, weights, state = work.signals, work.weights, work.state
    first = start
    if repeating:
        maximum, reached_in = spread(LOWEST), spread(0.0)
        for group in range((stop - start + 7) // 8):
            before = maximum
            for sample in range(start + 8 * group, min(start + 8 * group + 8, stop)):
                maximum = larger(maximum, weighted_sum(signals, padded, sample, weights, 0))
            reached_in = where(above(maximum, before), spread(group), reached_in)
        store(state, _MAXIMUM, reached_in)
        first = stop
        for lane in range(WIDTH):
            first = min(first, start + 8 * int(get(state, _MAXIMUM * WIDTH + lane)))
        store(state, _MAXIMUM, maximum)

    counted = weighted_sum(signals, padded, first, weights, 0)
    store(state, _COUNTED, counted)
    store(state, _EXTREME, counted)
    store(state, _DIRECTION, spread(1.0))
    store(state, _CLOSING, spread(-LOWEST))
    for tracked in range(len(slots)):
        store(state, _SINCE_TURN + tracked, spread(LOWEST))
        store(state, _SINCE_EXTREME + tracked, spread(LOWEST))
    # A single pass starts with a turning point. If the signal falls first, that is one of no range.
    store(work.stacks.entries, (EMPTY + 1) * (1 + len(slots)), counted)
    store(work.stacks.depth, 0, spread(EMPTY if repeating else EMPTY + 1))
    return first


@kernel
def advance(
    work: Rainflow, slots: Slots, padded: int, start: int, stop: int, gate: float, awake: int, waiting: int, loops: int
) -> tuple[int, int, int]:
    """Count from the sample `start` in the `awake` lanes, adding to the `loops`.

    It goes on to `stop`, or through a sample at which `waiting` lanes are at their maximum. A reversal smaller
    than `gate` is no turning point, which leaves all larger cycles as they are.
    Returns the next sample, those lanes, and the loops.
    """
    signals, weights, state, stacks = work
    before, extreme, direction = load(state, _COUNTED), load(state, _EXTREME), load(state, _DIRECTION)
    never = spread(-LOWEST)
    depth = load(stacks.depth, 0)
    gates, closing = where(awake, spread(gate), never), where(awake, load(state, _CLOSING), never)
    goal = where(waiting, load(state, _MAXIMUM), never)
    near, earlier, values, since_turn, since_extreme = registers(), registers(), registers(), registers(), registers()
    for which in range(1 + len(slots)):
        for term in range(4):
            hold(near, 4 * which + term, load(weights, which * TERMS + (term if term < 3 else MOST_SIGNALS)))
    for tracked in range(len(slots)):
        hold(earlier, tracked, load(state, _VALUES + tracked))
        hold(since_turn, tracked, load(state, _SINCE_TURN + tracked))
        hold(since_extreme, tracked, load(state, _SINCE_EXTREME + tracked))

    sample, arrived = start, 0
    while sample < stop and not arrived:
        counted = _all_sums(signals, slots, padded, sample, weights, near, values)
        level = direction * counted
        turned = above(extreme - gates, level)
        if turned | at_least(level, closing) | at_least(counted, goal):
            arrived = at_least(counted, goal)
            turning_point = direction * extreme
            direction = where(turned, spread(0.0) - direction, direction)
            level = direction * counted
            extreme = where(turned, spread(LOWEST), extreme)
            depth, closing = _stack_turning_point(
                stacks, slots, turned, turning_point, direction, depth, closing, since_turn
            )
            for tracked in range(len(slots)):
                hold(since_turn, tracked, where(turned, held(since_extreme, tracked), held(since_turn, tracked)))
            while at_least(level, closing):
                lanes, top = equally_deep(stacks, slots, depth, at_least(level, closing))
                pop(stacks, slots, lanes, top, loops, (before, counted), (earlier, values, since_turn))
                top -= 2 * (1 + len(slots))
                depth = where(lanes, depth - spread(2.0), depth)
                loops += 1
                closing = where(lanes, closing_level(stacks, slots, top, load(stacks.entries, top), direction), closing)

        _follow_maxima(slots, above(level, extreme), values, earlier, since_turn, since_extreme)
        before = counted
        extreme = larger(level, extreme)
        sample += 1

    store(stacks.depth, 0, depth)
    for row, vector in enumerate((before, extreme, direction, closing)):
        store(state, row, vector)
    for tracked in range(len(slots)):
        store(state, _VALUES + tracked, held(earlier, tracked))
        store(state, _SINCE_TURN + tracked, held(since_turn, tracked))
        store(state, _SINCE_EXTREME + tracked, held(since_extreme, tracked))
    return sample, arrived, loops


@inline_kernel
def _stack_turning_point(
    stacks: Stacks,
    slots: Slots,
    turned: int,
    level: Lanes,
    direction: Lanes,
    depth: Lanes,
    closing: Lanes,
    since_turn: Registers,
) -> tuple[Lanes, Lanes]:
    """In the lanes that have `turned`. Returns the new depth, and the level at which the next loop closes."""
    pushing = turned
    while True:
        lanes, top = equally_deep(stacks, slots, depth, pushing)
        push(stacks, slots, lanes, top, level, since_turn)
        closing = where(lanes, closing_level(stacks, slots, top + 1 + len(slots), level, direction), closing)
        pushing ^= lanes
        if not pushing:
            return where(turned, depth + spread(1.0), depth), closing


@inline_kernel
def _follow_maxima(
    slots: Slots,
    is_extreme: int,
    values: Registers,
    earlier: Registers,
    since_turn: Registers,
    since_extreme: Registers,
) -> None:
    for tracked in range(len(slots)):
        value = held(values, tracked)
        hold(earlier, tracked, value)
        hold(since_turn, tracked, larger(held(since_turn, tracked), value))
        hold(since_extreme, tracked, where(is_extreme, value, larger(held(since_extreme, tracked), value)))


@inline_kernel
def _all_sums(
    signals: FloatArray, slots: Slots, padded: int, sample: int, weights: FloatArray, near: Registers, values: Registers
) -> Lanes:
    """Each `weighted_sum`, to the last bit, with its first weights `near`. The tracked signals go to `values`."""
    at = sample * padded
    counted = len(slots)
    x, y, z = spread(get(signals, at)), spread(get(signals, at + 1)), spread(get(signals, at + 2))
    for which in range(1 + len(slots)):
        total = add_product(held(near, 4 * which + 3), x, held(near, 4 * which))
        total = add_product(add_product(total, y, held(near, 4 * which + 1)), z, held(near, 4 * which + 2))
        hold(values, which - 1 if which else counted, total)
    for signal in range(3, padded):
        for which in range(1 + len(slots)):
            place = which - 1 if which else counted
            weight = load(weights, which * TERMS + signal)
            hold(values, place, add_product(held(values, place), spread(get(signals, at + signal)), weight))
    return held(values, counted)


@kernel
def finish(work: Rainflow, slots: Slots, lanes: int, repeating: bool, gate: float, loops: int) -> int:
    """Count what is still open in these lanes, which have reached the end of their history."""
    since_turn = registers()
    pushing = lanes
    depth = load(work.stacks.depth, 0)
    for tracked in range(len(slots)):
        hold(since_turn, tracked, load(work.state, _SINCE_TURN + tracked))
    while pushing:
        group, top = equally_deep(work.stacks, slots, depth, pushing)
        push(work.stacks, slots, group, top, load(work.state, _DIRECTION) * load(work.state, _EXTREME), since_turn)
        pushing ^= group
    store(work.stacks.depth, 0, where(lanes, depth + spread(1.0), depth))
    return record_open(work.stacks, slots, lanes, repeating, gate, loops)


@inline_kernel
def is_deep_enough(work: Rainflow, slots: Slots) -> bool:
    """Whether the stacks can take another block."""
    deepest = len(work.stacks.entries) // (1 + len(slots)) - BLOCK - 2
    return not above(load(work.stacks.depth, 0), spread(deepest))
