"""The damage on sixteen planes at a time: resolve, count, and add up what the method says of each cycle."""

from collections.abc import Callable
from functools import cache

import numpy as np

from ...arrays import FloatArray
from ..history.paths import stretch_of, stretches
from ..jit.decorators import ZERO, entry_kernel, inline_kernel, kernel
from ..jit.simd import ALL_LANES, WIDTH, above, add_product, as_tuple, get, larger, load, spread, store, where
from .approximate_damage import UNIT, approximate_damage
from .approximate_two_curve import TWO_CURVE_TRACKED, approximate_two_curve
from .criterion import LEAST_INTERACTING_STRESS, Criterion, CycleDamage
from .cycles import DAMAGE, OWNER, WEIGHT, amplitude
from .one_signal import replay
from .plane_counter import PlaneCounter, resolve
from .rainflow import BLOCK, SPARE_LOOPS, advance, begin, finish, is_deep_enough, padded_rank
from .stacks import Slots, list_loops

LOOPS_A_TABLE = 8

# Rows of `PlaneCounter.totals`. `ONCE` starts a row for each stretch, counted once.
WORST_ON_PLANE, _LARGEST_STRESS, TOTAL, LEADING_CYCLE, ONCE = range(5)
"""The damage of the worst single cycle; the whole damage; and that of the worst cycle with all its repeats."""

PlaneDamage = Callable[[PlaneCounter, Criterion, CycleDamage, FloatArray, float], bool]
"""(counter, criterion, cycle_damage, up to 16 frames, gate) fills `counter.totals`. False: stacks too shallow."""

TOO_DEEP = -1
"""In place of a row or a column: the counter needs deeper stacks."""


@cache
def plane_damage_for(tracked_count: int) -> PlaneDamage:
    """Compiled for this many tracked signals, which then stay in registers."""

    def plane_damage(
        counter: PlaneCounter, criterion: Criterion, cycle_damage: CycleDamage, frames: FloatArray, gate: float
    ) -> bool:
        work = counter.rainflow
        padded = padded_rank(counter.path.rank)
        slots = as_tuple(criterion.slots, tracked_count)
        resolve(counter, criterion, frames)
        lanes = ALL_LANES >> (WIDTH - min(len(frames), WIDTH))
        for stretch in range(stretches(counter.path)):
            start, stop, repeating, times = stretch_of(counter.path, stretch)
            if times < 0:
                continue
            awake, waiting, loops = 0, 0, ZERO
            if len(counter.firsts):
                sample, stop, laps_left = counter.firsts[stretch], counter.firsts[stretch + 1], 0
            else:
                awake, waiting = (0, lanes) if repeating else (lanes, 0)
                sample = begin(work, slots, padded, start, stop, repeating)
                laps_left = int(repeating)
            is_done = False
            while not is_done:
                block_end = min(sample + BLOCK, stop)
                if len(counter.firsts):
                    loops = replay(work, slots, counter.counted[sample:block_end], lanes, gate)
                    sample = block_end
                    is_done = block_end == stop
                elif not is_deep_enough(work, slots):
                    return False
                else:
                    sample, arrived, loops = advance(
                        work, slots, padded, sample, block_end, gate, awake, waiting, loops
                    )
                    # A lane wakes at its maximum in the first lap, and is done when it is back there in the second.
                    done = arrived & awake if laps_left or sample < stop else awake
                    if done:
                        loops = finish(work, slots, done, repeating, gate, loops)
                    awake, waiting = (awake | arrived) ^ done, waiting ^ arrived
                    if sample == stop:
                        sample = start
                        waiting = lanes * laps_left
                        awake *= laps_left
                        laps_left = 0
                    is_done = not awake | waiting
                    if loops <= SPARE_LOOPS and not is_done:
                        continue
                _add_loops(counter, criterion, cycle_damage, slots, loops, stretch, times)
                loops = ZERO
        if criterion.interaction:
            _relate_to_largest_stress(counter.totals, criterion.interaction)
        return True

    return entry_kernel(plane_damage)


@kernel
def count_frames(
    counter: PlaneCounter,
    criterion: Criterion,
    frames: FloatArray,
    start: int,
    stop: int,
    gate: float,
    damage: FloatArray,
    plane_damage: PlaneDamage,
    cycle_damage: CycleDamage,
) -> tuple[int, float]:
    """Fill in the `damage` of these rows of the frames, sixteen at a time.

    Returns the first row with most damage, or `TOO_DEEP`; and the most that any one cycle does with its repeats.
    """
    worst, leading = start, 0.0
    for first in range(start, stop, WIDTH):
        if not plane_damage(counter, criterion, cycle_damage, frames[first:], gate):
            return ZERO + TOO_DEEP, 0.0
        for lane in range(min(WIDTH, len(frames) - first)):
            damage[first + lane] = damage_of(counter.totals, lane)
            worst = first + lane if damage[first + lane] > damage[worst] else worst
            leading = max(leading, counter.totals[LEADING_CYCLE, lane], counter.totals[LEADING_CYCLE, WIDTH + lane])
    return worst, leading


@inline_kernel
def damage_of(totals: FloatArray, lane: int) -> float:
    """On the lane's plane or its conjugate, whichever has more."""
    return float(max(totals[TOTAL, np.uint64(lane)], totals[TOTAL, np.uint64(WIDTH + lane)]))


@inline_kernel
def _add_loops(
    counter: PlaneCounter,
    criterion: Criterion,
    cycle_damage: CycleDamage,
    slots: Slots,
    loops: int,
    stretch: int,
    times: float,
) -> None:
    if len(slots) <= TWO_CURVE_TRACKED and len(counter.approximation):
        _add_approximations(counter, criterion, slots, loops, times)
        return
    for first in range(0, loops, LOOPS_A_TABLE):
        rows = list_loops(
            counter.rainflow.stacks.loops, slots, first, min(first + LOOPS_A_TABLE, loops), counter.cycles
        )
        cycle_damage(counter.cycles, rows, criterion.constants, criterion.tables)
        _add_up(counter.cycles, rows, criterion, counter.totals, stretch, times)


@inline_kernel
def _add_approximations(counter: PlaneCounter, criterion: Criterion, slots: Slots, count: int, times: float) -> None:
    loops = counter.rainflow.stacks.loops
    step = 2 + len(slots)
    sums = counter.dyads
    approximation = counter.approximation
    total = worst = conjugate_total = conjugate_worst = zero = spread(0.0)
    for row in range(0, count * step, step):
        if len(slots) == TWO_CURVE_TRACKED:
            damage, on_conjugate = approximate_two_curve(approximation, criterion.constants[0], loops, row, ZERO + 1)
        else:
            damage = approximate_damage(approximation, load(loops, row), load(loops, row + 1))
            on_conjugate = (
                approximate_damage(approximation, load(loops, row), load(loops, row + 2)) if len(slots) == 2 else zero
            )
        weight = load(loops, row + step - 1)
        has_loop = above(weight, zero)
        damage, on_conjugate = where(has_loop, damage, zero), where(has_loop, on_conjugate, zero)
        total, conjugate_total = add_product(total, weight, damage), add_product(conjugate_total, weight, on_conjugate)
        worst, conjugate_worst = larger(worst, damage), larger(conjugate_worst, on_conjugate)
    store(sums, 0, total)
    store(sums, 1, conjugate_total)
    store(sums, 2, worst)
    store(sums, 3, conjugate_worst)
    for index in range(2 * WIDTH):
        owner = np.uint64(index)
        counter.totals[TOTAL, owner] += times * UNIT * get(sums, index)
        leading = times * UNIT * get(sums, 2 * WIDTH + index)
        so_far = counter.totals[LEADING_CYCLE, owner]
        counter.totals[LEADING_CYCLE, owner] = leading if leading > so_far else so_far


@kernel
def _add_up(
    cycles: FloatArray, rows: int, criterion: Criterion, totals: FloatArray, stretch: int, times: float
) -> None:
    total, worst, leading, once = totals[TOTAL], totals[WORST_ON_PLANE], totals[LEADING_CYCLE], totals[ONCE + stretch]
    for row in range(rows):
        damage = cycles[row, DAMAGE]
        owner = np.uint32(cycles[row, OWNER])
        worst[owner] = max(worst[owner], damage)
        matters = damage >= criterion.least_damage
        if criterion.interaction:
            stress = max(amplitude(cycles, row, criterion.interacting), LEAST_INTERACTING_STRESS)
            totals[_LARGEST_STRESS, owner] = max(totals[_LARGEST_STRESS, owner], stress)
            damage *= stress**criterion.interaction
        counted = cycles[row, WEIGHT] * damage if matters else 0.0
        once[owner] += counted
        total[owner] += times * counted
        leading[owner] = max(leading[owner], times * damage)


@kernel
def _relate_to_largest_stress(totals: FloatArray, exponent: float) -> None:
    """Morrow's rule needs each plane's largest stress amplitude, which is known only at the end."""
    for owner in range(2 * WIDTH):
        factor = max(totals[_LARGEST_STRESS, owner], LEAST_INTERACTING_STRESS) ** -exponent
        for row in range(TOTAL, len(totals)):
            totals[row, owner] *= factor
