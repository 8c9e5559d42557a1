"""The plane of largest damage: by the fast search, on Mohr's circle, or among all frames of a grid.

While searching, cycles too small to matter are gated out, and the damage may be approximated. The best frames are
then counted in full, and if that gives another damage than expected, the search is repeated without either.

An endurance cut-off can leave damage on only a thin wedge of planes, with no slope that leads there. So the best frames
of a search without the cut-off are counted too.
"""

import math

from ...arrays import FloatArray
from ..counting.criterion import Criterion, CycleDamage
from ..counting.damage import TOO_DEEP, TOTAL, PlaneDamage, count_frames, damage_of
from ..counting.one_signal import count_once, is_proportional
from ..counting.plane_counter import PlaneCounter, counter_in
from ..history.path import largest
from ..jit.decorators import ZERO, inline_kernel
from ..jit.simd import WIDTH
from ..tensor.vectors import frame_at, set_frame
from .effort import Search, Trials
from .fast import search_fast
from .proposals import set_finalist

_MOST_SURPRISE = 0.04
_UNCUT, _QUICK, _CAREFUL = range(3)


@inline_kernel
def worst_plane(
    search: Search, counter: PlaneCounter, noise: float, plane_damage: PlaneDamage, cycle_damage: CycleDamage
) -> int:
    """The column of the counter's totals that holds the plane of largest damage, among the trials' `finalists`.

    `noise` is the range below which the counted signal is only rounding.
    """
    criterion, trials, one_signal = search.criterion, search.trials, search.one_signal
    path = counter.path
    is_exhaustive = len(trials.exhaustive) > 0
    firsts = one_signal.firsts[: 0 if is_exhaustive or path.rank > 1 else len(one_signal.firsts)]
    if len(firsts):
        count_once(path, one_signal)
    exact = counter_in(counter, path, search.approximation[:0], one_signal.cycles, firsts)
    # A gate would stretch the half cycles of a single pass, and with them their extremes.
    gated = search.effort.gated and path.repeating
    others = ZERO
    for attempt in range(_UNCUT if criterion.least_damage > 0 and not is_exhaustive else _QUICK, _CAREFUL + 1):
        steering = search.uncut if attempt == _UNCUT else criterion
        rows = search.uncut_approximation if attempt == _UNCUT else search.approximation
        is_quick = attempt != _CAREFUL
        quick = counter_in(counter, path, rows[: len(rows) if is_quick else 0], one_signal.cycles, firsts)
        if is_exhaustive:
            finalists = ZERO + (
                _best_of(trials.exhaustive, exact, criterion, trials, noise, plane_damage, cycle_damage) != TOO_DEEP
            )
        elif len(firsts) and search.effort.monotonic and is_proportional(path):
            finalists = _on_mohrs_circle(quick, steering, trials, noise, plane_damage, cycle_damage)
        else:
            finalists = search_fast(search, quick, steering, noise, gated and is_quick, plane_damage, cycle_damage)
        if not finalists:
            return TOO_DEEP
        if attempt == _UNCUT:
            others = finalists
            _copy_frames(trials.finalists, ZERO, ZERO + WIDTH, others)
            continue
        _copy_frames(trials.finalists, ZERO + WIDTH, finalists, others)
        if not plane_damage(exact, criterion, cycle_damage, trials.finalists[: finalists + others], noise):
            return TOO_DEEP
        surprise = 0.0
        for lane in range(finalists):
            surprise = max(surprise, abs(damage_of(counter.totals, lane) - trials.expected[lane]))
        if surprise <= _MOST_SURPRISE * trials.expected[0]:
            break
    return largest(counter.totals[TOTAL], 2 * WIDTH)


@inline_kernel
def _best_of(
    frames: FloatArray,
    counter: PlaneCounter,
    criterion: Criterion,
    trials: Trials,
    noise: float,
    plane_damage: PlaneDamage,
    cycle_damage: CycleDamage,
) -> int:
    """Make it the only finalist, and return its row."""
    row = count_frames(counter, criterion, frames, ZERO, len(frames), noise, trials.damage, plane_damage, cycle_damage)[
        0
    ]
    set_finalist(trials, ZERO, frames, row, trials.damage[row])
    return row


@inline_kernel
def _copy_frames(frames: FloatArray, source: int, target: int, count: int) -> None:
    for row in range(count):
        normal, direction = frame_at(frames, source + row)
        set_frame(frames, target + row, normal, direction)


@inline_kernel
def _on_mohrs_circle(
    counter: PlaneCounter,
    criterion: Criterion,
    trials: Trials,
    noise: float,
    plane_damage: PlaneDamage,
    cycle_damage: CycleDamage,
) -> int:
    """Of all planes with one normal stress, those on the largest circle have the most shear."""
    # In tangents of half the angle. The conjugates of the first 45 degrees are the rest.
    first = 0.0
    step = (math.sqrt(2) - 1 if criterion.counts_shear else 1.0) / (WIDTH - 1)
    for _ in range(2):
        for lane in range(WIDTH):
            tangent = first + lane * step
            cosine, sine = (1 - tangent**2) / (1 + tangent**2), 2 * tangent / (1 + tangent**2)
            set_frame(trials.frames, lane, (cosine, 0.0, sine), (-sine, 0.0, cosine))
        first += (
            _best_of(trials.frames[:WIDTH], counter, criterion, trials, noise, plane_damage, cycle_damage) - 7 / 8
        ) * step
        step /= 8
    return 1
