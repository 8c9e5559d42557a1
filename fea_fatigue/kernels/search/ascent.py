"""The planes of the largest variance, and of the largest work: stress range times strain range.

From the best frames of a grid, each step goes to the frame on which the measure's gradient, a tensor, resolves largest.
"""

import math

from ..history.axes import resolved
from ..history.path import STRAIN, STRESS, largest
from ..history.paths import PointPath, find_covariance, project, sample_of
from ..jit.decorators import NO, YES, ZERO, entry_kernel, inline_kernel, kernel
from ..tensor.principal import NOTHING, combined, contracted, set_tensor_at, tensor_at
from ..tensor.vectors import Six, Vector, dyad, frame_at
from .max_range import widest_samples
from .plane_rule import RuleWorkspace
from .widest import TIE, add_frames, difference

_PROMISING = 0.85  # of the best on the grid
_APART = math.cos(math.radians(40))  # between dyads, which turn twice as fast as frames


@entry_kernel
def max_variance(path: PointPath, rule: RuleWorkspace) -> int:
    durations = path.signals[path.rank]
    find_covariance(path.signals[: path.rank], ZERO, durations[1:], durations[0], rule.moments)
    return _peak_frames(path, rule, NO, ZERO)


@entry_kernel
def max_work(path: PointPath, rule: RuleWorkspace) -> int:
    # A path with corners has many small peaks. The widest ranges lead to the highest, exactly so if it is elastic.
    found = ZERO
    for column in (STRESS, STRAIN):
        for pair in range(widest_samples(path, rule, column)):
            found = _climb(path, rule, YES, difference(rule.ties, pair), found)
    return _peak_frames(path, rule, YES, found)


@kernel
def _peak_frames(path: PointPath, rule: RuleWorkspace, by_work: bool, found: int) -> int:
    """Adds the grid's peaks to those `found`, and gives the frames of the highest."""
    grid, scores, peaks = rule.grid, rule.scores, rule.peaks
    for row in range(len(grid)):
        scores[row] = _measure(path, rule, by_work, frame_at(grid, row))[0]
    bar = _PROMISING * scores[largest(scores, len(grid))]
    while scores[largest(scores, len(grid))] > bar:
        frame = frame_at(grid, largest(scores, len(grid)))
        here = _as_tensor(rule, frame)
        for row in range(len(grid)):
            if scores[row] > bar and _are_alike(here, _as_tensor(rule, frame_at(grid, row)), _APART):
                scores[row] = 0.0
        found = _climb(path, rule, by_work, _measure(path, rule, by_work, frame)[1], found)
    count, highest = ZERO, 0.0
    for row in range(found):
        highest = max(highest, peaks[row, 6])
    for row in range(found):
        if peaks[row, 6] >= (1 - TIE) * highest:
            count = add_frames(tensor_at(peaks, row, ZERO), rule.shear, rule.ties.frames, count)
    return count


@kernel
def _climb(path: PointPath, rule: RuleWorkspace, by_work: bool, gradient: Six, found: int) -> int:
    """Add the peak that this gradient leads to, as its last gradient and its height, unless it is known."""
    score, peak, frames, peaks = 0.0, NOTHING, rule.ties.frames, rule.peaks
    for _ in range(200):
        add_frames(gradient, rule.shear, frames[:1], ZERO)
        new_score, new_gradient = _measure(path, rule, by_work, frame_at(frames, ZERO))
        if not new_score > score * (1 + 1e-10):
            break
        score, peak, gradient = new_score, gradient, new_gradient
    for earlier in range(found):
        if _are_alike(peak, tensor_at(peaks, earlier, ZERO), 1 - 1e-6):
            return found
    set_tensor_at(peaks, found, ZERO, peak)
    peaks[found, 6] = score
    return min(found + 1, len(peaks) - 1)


@kernel
def _measure(path: PointPath, rule: RuleWorkspace, by_work: bool, frame: tuple[Vector, Vector]) -> tuple[float, Six]:
    """The measure, as a size that grows in step with the load; and its gradient."""
    weights = dyad(frame[0], frame[1] if rule.shear else frame[0])
    gradient = NOTHING
    if by_work:
        work = 1.0
        for column in (STRESS, STRAIN):
            span, tensor = _range(path, rule, column, weights)
            work = work * span
            gradient = combined(1.0, gradient, 1 / (span + 1e-30), tensor)
        return math.sqrt(work), gradient
    variance = 0.0
    for i in range(path.rank):
        pull = 0.0
        for j in range(path.rank):
            pull += rule.moments[i, j] * resolved(path.basis, j, rule.column, weights)
        variance += pull * resolved(path.basis, i, rule.column, weights)
        gradient = combined(1.0, gradient, pull, tensor_at(path.basis, i, rule.column))
    return math.sqrt(max(variance, 0.0)), gradient


@inline_kernel
def _range(path: PointPath, rule: RuleWorkspace, column: int, weights: Six) -> tuple[float, Six]:
    """Of the resolved value; and the difference of the two tensors that give it."""
    values, samples, low, high = rule.ties.bounds[0], path.samples, ZERO, ZERO
    project(path, column, weights, ZERO, samples, values)
    least = most = values[0]
    for t in range(samples):
        if values[t] < least:
            low, least = t, values[t]
        if values[t] > most:
            high, most = t, values[t]
    return most - least, combined(1.0, sample_of(path, column, high), -1.0, sample_of(path, column, low))


@kernel
def _as_tensor(rule: RuleWorkspace, frame: tuple[Vector, Vector]) -> Six:
    xx, yy, zz, xy, yz, xz = dyad(frame[0], frame[1] if rule.shear else frame[0])
    return xx, yy, zz, xy / 2, yz / 2, xz / 2


@kernel
def _are_alike(a: Six, b: Six, cosine: float) -> bool:
    return contracted(a, b) ** 2 >= cosine**2 * contracted(a, a) * contracted(b, b)
