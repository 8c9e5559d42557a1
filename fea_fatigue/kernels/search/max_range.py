"""The plane of the largest range."""

from ..history.paths import PointPath, sample_of
from ..jit.decorators import ZERO, entry_kernel, kernel
from ..tensor.principal import set_tensor_at
from .plane_rule import RuleWorkspace
from .widest import add_frames, difference, widest_pairs


@entry_kernel
def max_range(path: PointPath, rule: RuleWorkspace) -> int:
    frames = ZERO
    for pair in range(widest_samples(path, rule, rule.column)):
        frames = add_frames(difference(rule.ties, pair), rule.shear, rule.ties.frames, frames)
    return frames


@kernel
def widest_samples(path: PointPath, rule: RuleWorkspace, column: int) -> int:
    for sample in range(path.samples):
        set_tensor_at(rule.ties.tensors, sample, ZERO, sample_of(path, column, sample))
    return widest_pairs(rule.ties, path.samples, rule.shear)
