"""Cheap estimates of the damage on every frame of a coarse grid. They only choose where to count.

One is the damage of the largest cycle, from the few samples that stick out farthest: it sees overloads and mean
stress. Another is that of a typical large cycle, from the covariance: it sees many similar cycles. In a long
history the largest cycles of its sections are added up too, which sees one block of a load among others.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import AnyArray, FloatArray, IntArray
from ..counting.approximate_damage import UNIT, approximate_damage
from ..counting.approximate_two_curve import TWO_CURVE_TRACKED, approximate_two_curve
from ..counting.criterion import DYAD_ROWS, Criterion, CycleDamage
from ..counting.cycles import AMPLITUDE, DAMAGE
from ..counting.plane_counter import PlaneCounter, weigh
from ..counting.rainflow import TERMS, padded_rank, weighted_sum
from ..counting.stacks import COLUMN_BITS, MOST_TRACKED, ON_BOTH, ON_CONJUGATE
from ..history.path import MEAN, largest
from ..history.paths import stretch_of, stretches
from ..jit.decorators import ZERO, inline_kernel, kernel
from ..jit.simd import WIDTH, Lanes, add_product, empty_rows, get, larger, load, root, smaller, spread, store
from ..tensor.frame_grid import frame_grid, mirror_images
from ..tensor.vectors import dyad
from .outline import MOST_OUTLIERS, empty_outlier_rows, find_moments, pick_outliers

LARGEST_CYCLE, TYPICAL_CYCLE = range(2)
LONG = 300
"""The samples from which a history is scanned in sections too."""
_SECTION, _MOST_SECTIONS = 100, 24
_DAMAGES, _SUM = 2, 4  # Rows of the estimates.

_TYPICAL_PEAK = 2.0  # in standard deviations
_CEILING = 2


class CoarseScan(NamedTuple):
    frames: FloatArray
    mirrors: IntArray
    """The `mirror_images` of the frames."""
    is_seed: AnyArray
    dyads: FloatArray
    """As `weigh` takes them, for each sixteen frames in turn."""
    outliers: FloatArray
    covariance: FloatArray
    spans: FloatArray
    """For the counted signal and each tracked signal: a row for each kind of cycle, and the ceiling over all frames."""
    estimates: FloatArray
    """(5, frames): the result, as shares of the best of each kind; then scratch."""
    scratch: FloatArray
    evened: FloatArray


def empty_scan(step_degrees: float, counts_shear: bool, samples: int) -> CoarseScan:
    frames = frame_grid(step_degrees, counts_shear)
    padding = (0, -len(frames) % WIDTH), (0, 0)
    frames = np.pad(frames, padding, mode="edge")
    normal, direction = frames.T[:3], frames.T[3:]
    pairs = (normal, direction), (normal, normal), (direction, direction)
    weights = np.concatenate([dyad(*pair) for pair in pairs])  # type: ignore[arg-type]
    dyads = empty_rows(weights.size // WIDTH)
    dyads[:] = weights.reshape(DYAD_ROWS, -1, WIDTH).swapaxes(0, 1).reshape(-1, WIDTH)
    return CoarseScan(
        frames=frames,
        mirrors=np.pad(mirror_images(step_degrees, counts_shear), padding, mode="edge"),
        is_seed=np.zeros(len(frames), bool),
        dyads=dyads,
        outliers=empty_rows(MOST_OUTLIERS + 1),
        covariance=np.zeros((MEAN + 1, MEAN)),
        spans=empty_rows(3 * (1 + MOST_TRACKED)),
        estimates=np.zeros((5, len(frames))),
        scratch=np.zeros(samples),
        evened=empty_outlier_rows(samples),
    )


@kernel
def estimate(
    scan: CoarseScan, counter: PlaneCounter, criterion: Criterion, cycle_damage: CycleDamage
) -> tuple[float, int]:
    """Rate each frame by the stretch that it suits best.

    Returns a damage that some plane has, or nearly, and how often the path repeats a peak.
    """
    estimates = scan.estimates
    frames = len(scan.frames)
    scanned = 0.0
    recurrence = 1
    for which in range(1 + len(criterion.slots)):
        store(scan.spans, 3 * which + _CEILING, spread(-np.inf))
    for frame in range(frames):
        estimates[LARGEST_CYCLE, frame] = estimates[TYPICAL_CYCLE, frame] = 0.0
    for stretch in range(stretches(counter.path)):
        start, stop, closed, times = stretch_of(counter.path, stretch)
        if times < 0:
            continue
        sections = min((stop - start) // _SECTION, _MOST_SECTIONS) if stop - start >= LONG else 0
        for section in range(-1, sections):
            whole = section < 0
            first = start if whole else start + (stop - start) * section // sections
            last = stop if whole else start + (stop - start) * (section + 1) // sections
            find_moments(counter.path, scan.scratch, first, last, closed and whole, scan.covariance)
            outliers, returns = pick_outliers(counter.path, scan.evened, first, last, scan.covariance, scan.outliers)
            recurrence = max(recurrence, returns)
            _estimate_stretch(scan, counter, criterion, cycle_damage, outliers)
            for frame in range(frames if sections else 0):
                estimates[_SUM, frame] = 0.0 if whole else estimates[_SUM, frame] + estimates[_DAMAGES, frame]
            if whole:
                best = _raise_shares(estimates[LARGEST_CYCLE], estimates[_DAMAGES + LARGEST_CYCLE])
                _raise_shares(estimates[TYPICAL_CYCLE], estimates[_DAMAGES + TYPICAL_CYCLE])
                scanned = max(scanned, times * best)
        if sections:
            scanned = max(scanned, times * _raise_shares(estimates[TYPICAL_CYCLE], estimates[_SUM]))
    return scanned, recurrence


@kernel
def _raise_shares(shares: FloatArray, damages: FloatArray) -> float:
    """To each frame's damage over the best, which is returned."""
    best: float = damages[largest(damages, len(damages))]
    for frame in range(len(damages)):
        share = damages[frame] / (best + 1e-300)
        shares[frame] = shares[frame] if shares[frame] > share else share
    return best


@inline_kernel
def _estimate_stretch(
    scan: CoarseScan, counter: PlaneCounter, criterion: Criterion, cycle_damage: CycleDamage, outliers: int
) -> None:
    spans, cycles, slots = scan.spans, counter.cycles, criterion.slots
    # The table gets two kinds of cycle for each lane, and as many again on the conjugate planes.
    conjugate = 2 * WIDTH if criterion.counts_shear else 0
    for first in range(0, len(scan.frames), WIDTH):
        weigh(counter, criterion, scan.dyads, first // WIDTH * DYAD_ROWS)
        for which in range(1 + len(slots)):
            _spans(scan, counter, outliers, which)
        if len(counter.approximation):
            for kind in range(2):
                store(spans, kind, _approximate_span(counter.approximation, criterion, spans, kind))
                for lane in range(WIDTH):
                    scan.estimates[_DAMAGES + kind, np.uint64(first + lane)] = UNIT * get(spans, kind * WIDTH + lane)
            continue
        for which in range(1 + len(slots)):
            slot = slots[which - 1] if which else AMPLITUDE + ON_BOTH
            if not slot & ON_CONJUGATE:
                _fill(cycles, ZERO, slot & COLUMN_BITS, spans, 3 * which)
            if slot & (ON_CONJUGATE | ON_BOTH):
                _fill(cycles, conjugate, slot & COLUMN_BITS, spans, 3 * which)
        cycle_damage(cycles, 2 * WIDTH + conjugate, criterion.constants, criterion.tables)
        for lane in range(WIDTH):
            for kind in range(2):
                row, other = np.uint64(kind * WIDTH + lane), np.uint64(conjugate + kind * WIDTH + lane)
                scan.estimates[_DAMAGES + kind, np.uint64(first + lane)] = max(
                    cycles[row, DAMAGE], cycles[other, DAMAGE]
                )


@inline_kernel
def _approximate_span(approximation: FloatArray, criterion: Criterion, spans: FloatArray, kind: int) -> Lanes:
    """On each frame's plane or its conjugate, whichever has more."""
    if len(criterion.slots) == TWO_CURVE_TRACKED:
        on_plane, on_conjugate = approximate_two_curve(approximation, criterion.constants[0], spans, kind, ZERO + 3)
        return larger(on_plane, on_conjugate)
    worse = larger(load(spans, 3 + kind), load(spans, 3 * len(criterion.slots) + kind))
    return approximate_damage(approximation, load(spans, kind), worse)


@kernel
def _spans(scan: CoarseScan, counter: PlaneCounter, outliers: int, which: int) -> None:
    """The amplitude of the counted signal, or a tracked signal's maximum, in both kinds of cycle."""
    weights = counter.rainflow.weights
    zero = spread(0.0)
    mean = weighted_sum(scan.outliers, padded_rank(counter.path.rank), ZERO, weights, which)
    highest = mean
    lowest_negated = zero - mean
    for outlier in range(1, outliers):
        value = weighted_sum(scan.outliers, padded_rank(counter.path.rank), outlier, weights, which)
        highest, lowest_negated = larger(highest, value), larger(lowest_negated, zero - value)
    if not which:
        highest = add_product(highest * spread(0.5), lowest_negated, spread(0.5))
    variance = zero
    for i in range(counter.path.rank):
        for j in range(counter.path.rank):
            product = load(weights, which * TERMS + i) * load(weights, which * TERMS + j)
            variance = add_product(variance, spread(scan.covariance[i, j]), product)
    typical = add_product(mean if which else zero, spread(_TYPICAL_PEAK), root(larger(variance, zero)))
    store(scan.spans, 3 * which + LARGEST_CYCLE, highest)
    store(scan.spans, 3 * which + TYPICAL_CYCLE, smaller(typical, highest))
    store(scan.spans, 3 * which + _CEILING, larger(highest, load(scan.spans, 3 * which + _CEILING)))


@inline_kernel
def _fill(cycles: FloatArray, first_row: int, column: int, spans: FloatArray, span_row: int) -> None:
    for index in range(2 * WIDTH):
        cycles[np.uint64(first_row + index), np.uint64(column)] = get(spans, span_row * WIDTH + index)


@kernel
def harmless_range(
    scan: CoarseScan, counter: PlaneCounter, criterion: Criterion, cycle_damage: CycleDamage, harmless: float
) -> float:
    """The largest range with which a cycle does at most `harmless`, with the worst tracked signals of any plane."""
    cycles, slots, spans = counter.cycles, criterion.slots, scan.spans
    steps = 32
    for column in range(cycles.shape[1]):
        ceiling = -np.inf
        for which in range(1 + len(slots)):
            for lane in range(WIDTH if column == (slots[which - 1] & COLUMN_BITS if which else AMPLITUDE) else 0):
                ceiling = max(ceiling, spans[3 * which + _CEILING, lane])
        for row in range(steps):
            cycles[row, column] = ceiling * (row + 1) / steps if column == AMPLITUDE else ceiling
    cycle_damage(cycles, steps, criterion.ceiling, criterion.tables)
    amplitude = 0.0
    for row in range(steps):
        if cycles[row, DAMAGE] > harmless:
            break
        amplitude = cycles[row, AMPLITUDE]
    return 2 * amplitude
