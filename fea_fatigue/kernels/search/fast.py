"""The fast search for the plane of largest damage.

It counts on the most promising frames of a coarse scan. Then, in rounds of shrinking radius, it tries frames around
every candidate that could still win. A history with one clear peak takes few counts and one with many rivals takes
many. Damage jumps where two peaks of the counted signal change order, so nothing here relies on gradients.
"""

import math
from typing import NamedTuple

from ..counting.criterion import Criterion, CycleDamage
from ..counting.damage import TOO_DEEP, PlaneDamage, count_frames
from ..counting.plane_counter import PlaneCounter, counter_in
from ..history.paths import PointPath, stretch_of, stretches
from ..jit.decorators import ZERO, inline_kernel
from ..jit.simd import WIDTH
from .coarse_scan import LONG, CoarseScan, estimate, harmless_range
from .effort import MOST_FOR_SHORT, MOST_ROUNDS, STENCIL, Effort, Search, Trials
from .proposals import candidates, seeds, set_finalist, surround

_LAST_RADIUS, _LAST_RADIUS_IF_SMOOTH = math.radians(0.6), math.radians(1.2)
_RADIUS_SHRINKS, _MARGIN_SHRINKS, _FIELD_SHRINKS = 0.55, 0.45, 0.45
_CARE_EXPONENT = 0.7
_SMOOTH = 0.25  # With less care than this, the scan of a long history is trusted further.
_SHORT = 190  # samples
_FIELD_SHRINKS_WALKING = 0.5
_WALKING_GAIN = 1.08  # After a round that gains this much, the radius stays.
_UNLIKE_CYCLES = 0.3
_MOST_GATED = 0.05  # Of the damage, if every cycle were just under the gate and on the worst plane for it.
_GATE_OUTGROWN = 5.0  # The gate is widened if the first count finds this many times the scan's damage.
_RIVAL, _MOST_FINALISTS = 0.85, 4


class _Seeds(NamedTuple):
    """What counting on the scan's best frames has shown so far."""

    counted: int
    """Frames; none if the counter needs deeper stacks."""
    best: float
    leading: float
    """The most damage that one cycle does with its repeats."""
    gate: float
    gated_for: float
    """The damage that the gate was chosen for; infinite once the gate is final."""


@inline_kernel
def search_fast(
    search: Search,
    counter: PlaneCounter,
    criterion: Criterion,
    noise: float,
    gated: bool,
    plane_damage: PlaneDamage,
    cycle_damage: CycleDamage,
) -> int:
    """Returns how many finalists there are; none if the counter needs deeper stacks."""
    scan, trials, effort = search.scan, search.trials, search.effort
    while True:
        scanned, recurrence = estimate(scan, counter, criterion, cycle_damage)
        if scanned > 0 or not len(counter.approximation):
            break
        counter = counter_in(counter, counter.path, counter.approximation[:0], counter.counted, counter.firsts)
    # Unless the path repeats itself, its cycles are not all of one size.
    cycles = _cycles_at_most(counter.path) * (1.0 if recurrence > 2 else _UNLIKE_CYCLES)

    seeded = _Seeds(ZERO, scanned, 0.0, noise, 0.0 if gated else math.inf)
    for _ in range(2):
        proposed = _propose_seeds(scan, trials, effort, counter.path.samples, seeded, scanned * cycles, recurrence)
        seeded = _count_seeds(search, counter, criterion, seeded, proposed, cycles, plane_damage, cycle_damage)
        if not seeded.counted:
            return 0
    counted, best = _refine(search, counter, criterion, seeded, _care(seeded, recurrence), plane_damage, cycle_damage)

    # The rivals lie apart, where the gate may hide more.
    apart = math.radians(effort.first_radius)
    chosen = candidates(trials, counted, best, _RIVAL, apart, ZERO + _MOST_FINALISTS, criterion.counts_shear)
    for place in range(chosen):
        set_finalist(trials, place, trials.frames, trials.candidates[place], trials.damage[trials.candidates[place]])
    return chosen


@inline_kernel
def _propose_seeds(
    scan: CoarseScan, trials: Trials, effort: Effort, samples: int, seeded: _Seeds, most_damage: float, recurrence: int
) -> int:
    """First the most promising frames; then those whose modest largest cycle can win by having many like it."""
    promise = effort.least_promise if samples < LONG else effort.least_promise_if_smooth
    least, below, least_largest = promise, promise, 0.0
    if not seeded.counted:
        below = 1.0
    elif samples < LONG:
        least = 0.0
        least_largest = seeded.best / (most_damage + 1e-300)
    elif _care(seeded, recurrence) >= _SMOOTH:
        least = effort.least_promise
    return seeds(scan, trials, seeded.counted, least, below, least_largest)


@inline_kernel
def _care(seeded: _Seeds, recurrence: int) -> float:
    """From 0 where damage changes smoothly from plane to plane, to 1 where it jumps.

    A jump is at most as large as the cycles involved, and the repeats of one cycle jump together.
    """
    return min(recurrence * seeded.leading / seeded.best, 1.0) ** _CARE_EXPONENT if seeded.best > 0 else 1.0


@inline_kernel
def _count_seeds(
    search: Search,
    counter: PlaneCounter,
    criterion: Criterion,
    seeded: _Seeds,
    proposed: int,
    cycles: float,
    plane_damage: PlaneDamage,
    cycle_damage: CycleDamage,
) -> _Seeds:
    """The count of the first sixteen also fixes the hysteresis gate."""
    frames, damage = search.trials.frames[:proposed], search.trials.damage
    first, best, leading, gate, gated_for = seeded
    while first < proposed:
        if best > _GATE_OUTGROWN * gated_for:
            gated_for = best
            gate = max(gate, harmless_range(search.scan, counter, criterion, cycle_damage, _MOST_GATED * best / cycles))
            first = ZERO  # Damages are comparable only under one gate, so the first frames are counted again.
        row, its_leading = count_frames(
            counter, criterion, frames, first, first + 1, gate, damage, plane_damage, cycle_damage
        )
        if row == TOO_DEEP:
            return _Seeds(ZERO, 0.0, 0.0, 0.0, 0.0)
        best = max(best, damage[row]) if first else damage[row]
        leading = max(leading, its_leading)
        gated_for = math.inf if first else gated_for
        first += WIDTH
    return _Seeds(proposed, best, leading, gate, gated_for)


@inline_kernel
def _refine(
    search: Search,
    counter: PlaneCounter,
    criterion: Criterion,
    seeded: _Seeds,
    care: float,
    plane_damage: PlaneDamage,
    cycle_damage: CycleDamage,
) -> tuple[int, float]:
    """Count around the candidates in rounds of shrinking radius. Returns the frames counted, and the best damage."""
    trials, effort = search.trials, search.effort
    counted, best, _, gate, _ = seeded
    radius = math.radians(effort.first_radius)
    margin = effort.margin * care
    # A short history has the most jumps, and is cheap to count.
    most = effort.most_candidates * care * min(max(_SHORT / counter.path.samples, 1.0), MOST_FOR_SHORT)
    for _ in range(MOST_ROUNDS):
        if radius < (_LAST_RADIUS_IF_SMOOTH if care < _SMOOTH else _LAST_RADIUS):
            break
        chosen = candidates(trials, counted, best, math.exp(-margin), radius, int(most + 1), criterion.counts_shear)
        first = counted
        # An odd candidate would leave half of the lanes idle; the best takes them.
        for place in range(chosen + chosen % 2):
            surround(trials, trials.candidates[place % chosen], counted, radius)
            counted += STENCIL
        row = count_frames(
            counter, criterion, trials.frames[:counted], first, counted, gate, trials.damage, plane_damage, cycle_damage
        )[0]
        if row == TOO_DEEP:
            return ZERO, 0.0
        if trials.damage[row] > _WALKING_GAIN * best:
            most *= _FIELD_SHRINKS_WALKING
        else:
            radius *= _RADIUS_SHRINKS
            margin *= _MARGIN_SHRINKS
            most *= _FIELD_SHRINKS
        best = max(best, trials.damage[row])
    return counted, best


@inline_kernel
def _cycles_at_most(path: PointPath) -> float:
    """Half the turns of the busiest signal, in all stretches with their repeats."""
    cycles = 0.0
    for stretch in range(stretches(path)):
        start, stop, _, times = stretch_of(path, stretch)
        most = 0
        for signal in range(path.rank):
            values, turns = path.signals[signal, start:stop], 2
            for t in range(stop - start - 2):
                turns += (values[t + 1] - values[t]) * (values[t + 2] - values[t + 1]) < 0
            most = max(most, turns)
        cycles += max(times, 0.0) * most / 2
    return cycles
