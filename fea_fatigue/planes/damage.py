"""The damage on sixteen planes at a time: resolve, count, and add up what the method says of each cycle."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numba.np.unsafe.ndarray import to_fixed_tuple

from ..arrays import FloatArray
from ..compiled.jit import ZERO, entry_kernel, inline_kernel, kernel
from ..compiled.lanes import (
    ALL_LANES,
    WIDTH,
    above,
    add_product,
    get,
    larger,
    load,
    spread,
    store,
    where,
)
from ..counting.cycles import DAMAGE, OWNER, WEIGHT, amplitude
from ..counting.rainflow import BLOCK, SPARE_LOOPS, advance, begin, finish, has_room, padded_rank
from ..counting.stacks import Slots, list_loops
from .counter import Counter, resolve
from .criterion import LEAST_INTERACTING_STRESS, Criterion, CycleDamage
from .one_signal import replay
from .paths import stretch_of, stretches
from .sketch import UNIT, sketched
from .two_curve_sketch import COMPANIONS, sketched_on_two_curves

LOOPS_A_TABLE = 8

# Rows of `Counter.totals`. `ONCE` starts a row for each stretch, counted once.
WORST_CYCLE, _LARGEST_STRESS, TOTAL, LEADING_CYCLE, ONCE = range(5)
"""The damage of the worst single cycle; the whole damage; and that of the worst cycle with all its repeats."""

PlaneDamage = Callable[[Counter, Criterion, CycleDamage, FloatArray, float], bool]
"""(counter, criterion, cycle_damage, up to 16 frames, gate) fills `counter.totals`. False: stacks too shallow."""


@cache
def plane_damage_for(companions: int) -> PlaneDamage:
    """Compiled for this many companions, which then stay in registers."""

    def plane_damage(
        counter: Counter, criterion: Criterion, cycle_damage: CycleDamage, frames: FloatArray, gate: float
    ) -> bool:
        work, padded = counter.rainflow, padded_rank(counter.path.rank)
        slots = to_fixed_tuple(criterion.slots, companions)
        resolve(counter, criterion, frames)
        lanes = ALL_LANES >> (WIDTH - min(len(frames), WIDTH))
        for stretch in range(stretches(counter.path)):
            start, stop, repeating, times_ = stretch_of(counter.path, stretch)
            if times_ < 0:
                continue
            awake, waiting, loops = 0, 0, ZERO
            if len(counter.firsts):
                sample, stop, laps_left = counter.firsts[stretch], counter.firsts[stretch + 1], 0
            else:
                awake, waiting = (0, lanes) if repeating else (lanes, 0)
                sample, laps_left = begin(work, slots, padded, start, stop, repeating), int(repeating)
            is_done = False
            while not is_done:
                block_end = min(sample + BLOCK, stop)
                if len(counter.firsts):
                    loops = replay(work, slots, counter.counted[sample:block_end], lanes, gate)
                    sample, is_done = block_end, block_end == stop
                elif not has_room(work, slots):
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
                        sample, waiting, awake, laps_left = start, lanes * laps_left, awake * laps_left, 0
                    is_done = not awake | waiting
                    if loops <= SPARE_LOOPS and not is_done:
                        continue
                if len(slots) <= COMPANIONS and len(counter.sketch):
                    _add_sketches(counter, criterion, slots, loops, times_)
                    loops = ZERO
                for first in range(0, loops, LOOPS_A_TABLE):
                    rows = list_loops(
                        work.stacks.loops, slots, first, min(first + LOOPS_A_TABLE, loops), counter.cycles
                    )
                    cycle_damage(counter.cycles, rows, criterion.constants, criterion.tables)
                    _add_up(counter.cycles, rows, criterion, counter.totals, stretch, times_)
                loops = ZERO
        if criterion.interaction:
            _relate_to_largest_stress(counter.totals, criterion.interaction)
        return True

    return entry_kernel(plane_damage)


@inline_kernel
def damage_of(totals: FloatArray, lane: int) -> float:
    """On the lane's plane or its conjugate, whichever has more."""
    return float(max(totals[TOTAL, np.uint64(lane)], totals[TOTAL, np.uint64(WIDTH + lane)]))


@inline_kernel
def _add_sketches(counter: Counter, criterion: Criterion, slots: Slots, count: int, times_: float) -> None:
    loops, step, sums, sketch = counter.rainflow.stacks.loops, 2 + len(slots), counter.dyads, counter.sketch
    total = worst = conjugate_total = conjugate_worst = zero = spread(0.0)
    for row in range(0, count * step, step):
        if len(slots) == COMPANIONS:
            damage, on_conjugate = sketched_on_two_curves(sketch, criterion.constants[0], loops, row, ZERO + 1)
        else:
            damage = sketched(sketch, load(loops, row), load(loops, row + 1))
            on_conjugate = sketched(sketch, load(loops, row), load(loops, row + 2)) if len(slots) == 2 else zero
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
        counter.totals[TOTAL, owner] += times_ * UNIT * get(sums, index)
        leading, so_far = times_ * UNIT * get(sums, 2 * WIDTH + index), counter.totals[LEADING_CYCLE, owner]
        counter.totals[LEADING_CYCLE, owner] = leading if leading > so_far else so_far


@kernel
def _add_up(
    cycles: FloatArray, rows: int, criterion: Criterion, totals: FloatArray, stretch: int, times_: float
) -> None:
    total, worst, leading, once = totals[TOTAL], totals[WORST_CYCLE], totals[LEADING_CYCLE], totals[ONCE + stretch]
    for row in range(rows):
        damage, owner = cycles[row, DAMAGE], np.uint32(cycles[row, OWNER])
        worst[owner], matters = max(worst[owner], damage), damage >= criterion.least_damage
        if criterion.interaction:
            stress = max(amplitude(cycles, row, criterion.interacting), LEAST_INTERACTING_STRESS)
            totals[_LARGEST_STRESS, owner] = max(totals[_LARGEST_STRESS, owner], stress)
            damage *= stress**criterion.interaction
        counted = cycles[row, WEIGHT] * damage if matters else 0.0
        once[owner] += counted
        total[owner] += times_ * counted
        leading[owner] = max(leading[owner], times_ * damage)


@kernel
def _relate_to_largest_stress(totals: FloatArray, exponent: float) -> None:
    """Morrow's rule needs each plane's largest stress amplitude, which is known only at the end."""
    for owner in range(2 * WIDTH):
        factor = max(totals[_LARGEST_STRESS, owner], LEAST_INTERACTING_STRESS) ** -exponent
        for row in range(TOTAL, len(totals)):
            totals[row, owner] *= factor
