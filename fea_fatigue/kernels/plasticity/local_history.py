"""Follow a point's history through the cyclic model until its loop is stable."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...arrays import FloatArray, IntArray
from ..history.path import TIME
from ..jit.decorators import NO, YES, ZERO, entry_kernel, inline_kernel, kernel
from .cyclic_model import AXIAL_STRAIN, ELASTIC_STRESS, WHOLE_STRAIN, CyclicModel
from .deviators import deviator_at, mean_stress_per_deviator, moments, roundness, set_tensor
from .yield_surfaces import LEAD, MOST_SURFACES, RADIUS, SURFACE_STATE, Deviator, blend, dot, drag, within_reach

_PIECES = 10  # Of the largest stress: a non-proportional step is split, since the answer to it is curved.
_STABLE = 3e-4
_LAPS_OF_EVENTS = 2
_DRIFTING = 1e-6  # A count sees so small a drift, and may leave the loop open until the next event.
_DRIFT_SAMPLES = 4096  # samples, for all the events of a duty cycle
_LEAST_SHARE_RECORDED = 0.02  # Of an event's repeats. Fewer would cost time, and change little.
# Out of phase a mean stress can go on relaxing ever more slowly, so the effort is bounded.
_MOST_PASSES, _MOST_LENGTH, _MOST_SAMPLES = 200, 2000, 200_000


LocalHistory = Callable[[CyclicModel, FloatArray, int, IntArray, FloatArray, bool, FloatArray], int]


class _Walk(NamedTuple):
    """What stays the same for one point. The surfaces see the path divided by `hardening`."""

    hardening: float
    notch_surfaces: int
    material_surfaces: int
    law: Deviator
    piece: float
    size: float
    peak: int
    """The sample that has that size."""
    most_passes: int
    drift_samples: int
    """Samples for each event that repeats."""


class _Place(NamedTuple):
    """Where the walk is."""

    driving: Deviator
    mean: float
    strain: Deviator
    stress: Deviator
    lateral: float


def most_local_samples(samples: int, repeats: FloatArray) -> int:
    """The samples that a local history may have. `repeats` are those of a duty cycle's events."""
    return 2 * samples + 1024 + (_DRIFT_SAMPLES if (repeats == 0).any() else 0)


@entry_kernel
def stays_elastic(
    model: CyclicModel,
    tensors: FloatArray,
    samples: int,
    spans: IntArray,
    repeats: FloatArray,
    repeating: bool,
    out: FloatArray,
) -> int:
    """In place of `local_history` where there is no plasticity, which then need not be compiled."""
    return 0


@entry_kernel
def local_history(
    model: CyclicModel,
    tensors: FloatArray,
    samples: int,
    spans: IntArray,
    repeats: FloatArray,
    repeating: bool,
    out: FloatArray,
) -> int:
    """Fill `out` (13, capacity) with the local stress and strain for the elastic ones in `tensors`; return its samples.

    The second half of `spans` holds each event's first and last sample; the first half gets those in `out`.
    The part starts unloaded.

    An event that repeats stands twice: with no `repeats` for its first pass, and then with all the others, of which
    the last is recorded. While its loop drifts, further passes are recorded behind the first. They are taken off both
    `repeats`, so that the first is left negative.
    """
    walk = _plan_walk(model, tensors, samples, spans, repeats, out.shape[1])
    origin = (0.0, 0.0, 0.0, 0.0, 0.0)
    place = _Place(origin, 0.0, origin, origin, 0.0)
    written = ZERO
    events = len(spans) // 2
    laps = 1 if not repeating else _LAPS_OF_EVENTS if len(repeats) else walk.most_passes
    for lap in range(laps):
        before_lap, written = place, ZERO
        for event in range(events):
            first = spans[events + event, 0]
            count = spans[events + event, 1] + 1 - spans[events + event, 0]
            # Loading a block to its peak first makes the result the same wherever the block is said to start.
            shift = walk.peak if repeating and not len(repeats) else 0
            passes = max(int(min(repeats[event], walk.most_passes)), 1) if len(repeats) else 1
            start = written
            for pass_ in range(passes):
                before_pass, written = place, start
                for sample in range(count):
                    # A single pass begins at its first sample, not on the way there.
                    on_the_way = repeating or pass_ > 0 or first + sample > 0
                    target = first + (sample + shift) % count
                    place, written = _go_to(model, walk, place, tensors, target, out, written, on_the_way)
                    if not sample:
                        spans[event, 0] = start if pass_ else written - 1
                if pass_ and _is_back(before_pass, place, _STABLE * walk.size):
                    break
            spans[event, 1] = written - 1
            if len(repeats) and repeats[event] == 0 and lap == laps - 1:
                # A pass takes as many samples as the first one did, and those of the way round.
                fitting = walk.drift_samples // (written - start + 2 * _PIECES + 2)
                is_worthwhile = fitting >= _LEAST_SHARE_RECORDED * repeats[event + 1]
                most = int(min(repeats[event + 1] - 1, fitting)) if is_worthwhile else 0
                place, written, drifted = _record_drift(model, walk, place, tensors, first, count, most, out, written)
                repeats[event], repeats[event + 1] = -drifted, repeats[event + 1] - drifted
        if lap and _is_back(before_lap, place, _STABLE * walk.size):
            break
    if not len(repeats):
        spans[0, 0] = 0
    return written


@kernel
def _record_drift(
    model: CyclicModel,
    walk: _Walk,
    place: _Place,
    tensors: FloatArray,
    first: int,
    count: int,
    most_passes: int,
    out: FloatArray,
    written: int,
) -> tuple[_Place, int, int]:
    """Go through an event until its loop closes. Also returns the passes, which take no time."""
    for pass_ in range(most_passes):
        before, start = place, written
        for sample in range(first, first + count):
            place, written = _go_to(model, walk, place, tensors, sample, out, written, YES)
        if _is_back(before, place, _DRIFTING * walk.size):
            return place, start, pass_
        for sample in range(start, written):
            out[TIME, sample] = 0.0
    return place, written, most_passes


@kernel
def _is_back(before: _Place, now: _Place, tolerance: float) -> bool:
    strain, stress = blend(1.0, now.strain, -1.0, before.strain), blend(1.0, now.stress, -1.0, before.stress)
    return max(dot(strain, strain), dot(stress, stress)) < tolerance**2


@kernel
def _plan_walk(
    model: CyclicModel, tensors: FloatArray, samples: int, spans: IntArray, repeats: FloatArray, capacity: int
) -> _Walk:
    repeating_events = 0
    for event in range(len(repeats)):
        repeating_events += repeats[event] == 0
    capacity -= _DRIFT_SAMPLES if repeating_events else 0
    length = moments(tensors, samples, model.moments)
    # Raising K' by a factor enlarges the whole curve by this much, in stress and in strain.
    factor = 1 + model.non_proportional_hardening * roundness(model.moments, length, YES)
    hardening = factor ** (1 / (1 - model.hardening_exponent))
    size, peak = 0.0, 0
    for sample in range(samples):
        stress = deviator_at(tensors, ZERO, sample, 1 / hardening)[0]
        if dot(stress, stress) > size * (1 + 1e-9):
            size = dot(stress, stress)
            peak = sample
    size = math.sqrt(size)
    # The way round from each event's end to its start is at most a diameter.
    shortest = (length / hardening + size * len(spans)) / (capacity - samples - 1)
    proportional = roundness(model.moments, length, NO) < 1e-5
    piece = np.inf if proportional else max(size / _PIECES, 1.01 * shortest)
    for index in range(LEAD, LEAD + SURFACE_STATE):
        model.notch[index] = model.material[index] = 0.0
    notch_surfaces = within_reach(model.notch, size)
    # Out of phase the local strain outgrows the proportional one, whose knots the two sets share.
    reach = model.material[RADIUS + min(notch_surfaces, MOST_SURFACES - 1)] if model.driver == ELASTIC_STRESS else size
    law = mean_stress_per_deviator(model.moments)
    passes = max(int(min(_MOST_LENGTH * size * hardening / length, _MOST_SAMPLES / samples, _MOST_PASSES)), 2)
    material_surfaces = within_reach(model.material, 2 * reach)
    drift_samples = 0 if proportional else _DRIFT_SAMPLES // max(repeating_events, 1)
    return _Walk(hardening, notch_surfaces, material_surfaces, law, piece, size, peak, passes, drift_samples)


@kernel
def _go_to(
    model: CyclicModel,
    walk: _Walk,
    place: _Place,
    tensors: FloatArray,
    sample: int,
    out: FloatArray,
    written: int,
    record_way: bool,
) -> tuple[_Place, int]:
    twice_shear = model.youngs_modulus / (1 + model.poisson_ratio)
    thrice_bulk = model.youngs_modulus / (1 - 2 * model.poisson_ratio)
    # A strain path comes with its elastic stress, so that is what drives the model in every case.
    target, target_mean = deviator_at(tensors, ZERO, sample, 1 / walk.hardening)
    start, start_mean = place.driving, place.mean
    step = blend(1.0, target, -1.0, start)
    pieces = max(math.ceil(math.sqrt(dot(step, step)) / walk.piece), 1)
    for piece in range(1, pieces + 1):
        share = piece / pieces
        driving = blend(1 - share, start, share, target)
        mean = (1 - share) * start_mean + share * target_mean
        if model.driver == ELASTIC_STRESS:
            strain = drag(model.notch, walk.notch_surfaces, place.driving, driving)
            lateral = 0.0
            stress = drag(model.material, walk.material_surfaces, place.strain, strain)
            local_mean = mean + dot(walk.law, blend(1.0, stress, -1.0, driving))
        else:
            stress, local_mean, strain, lateral = _free_surface(model, walk, place, driving, mean)
        place = _Place(driving, mean, strain, stress, lateral)
        if record_way or piece == pieces:
            set_tensor(out, ZERO, written, stress, local_mean, walk.hardening)
            set_tensor(
                out, ZERO + 6, written, strain, local_mean * twice_shear / thrice_bulk, walk.hardening / twice_shear
            )
            out[TIME, written] = tensors[TIME, sample] / pieces
            written += 1
    return place, written


@inline_kernel
def _free_surface(
    model: CyclicModel, walk: _Walk, place: _Place, driving: Deviator, mean: float
) -> tuple[Deviator, float, Deviator, float]:
    """Stress, mean stress, strain, and the lateral strain beyond the elastic one (times 2 G) that leaves zz free."""
    bulk_per_shear = (1 + model.poisson_ratio) / (1 - 2 * model.poisson_ratio)  # 3 K / 2 G
    axial = model.driver == AXIAL_STRAIN
    # The deviator and the mean of a unit strain in zz, or in yy and zz.
    direction = (-math.sqrt(0.75) if axial else 0.0, -0.5 if axial else -1.0, 0.0, 0.0, 0.0)
    volume = bulk_per_shear * (2 if axial else 1) / 3
    # Midway between the stiffness in yielding and the elastic one, so that the iteration contracts for both.
    stiffness = volume - direction[1] / 3
    for index in range(SURFACE_STATE):
        model.saved[index] = model.material[LEAD + index]
    lateral = place.lateral
    for _ in range(60):
        strain = blend(1.0, driving, lateral, direction)
        local_mean = mean + volume * lateral
        stress = drag(model.material, walk.material_surfaces, place.strain, strain)
        unbalanced = local_mean - 2 * stress[1] / 3
        if model.driver == WHOLE_STRAIN or abs(unbalanced) < 1e-8 * walk.size:
            break
        lateral -= unbalanced / stiffness
        for index in range(SURFACE_STATE):
            model.material[LEAD + index] = model.saved[index]
    return stress, local_mean, strain, lateral
