"""A harmonic response under a load that is a sine: its real and its imaginary part are two unit cases."""

from ..model.model import Model
from ..model.stored import HARMONIC


def is_instant(model: Model, step: int) -> bool:
    """Whether a plan's step is a state of the part, and no mode or part of a harmonic response."""
    return step < len(model.times) and step not in model.stored.not_instants


def real_and_imaginary(model: Model, step: int) -> tuple[int, int] | None:
    """The two steps, or None for a step that is not harmonic.

    Where one stored step holds both parts, the imaginary one is numbered as if it followed all stored steps.
    """
    if model.stored.not_instants.get(step) == HARMONIC:
        return step, step + len(model.times)
    return next((pair for pair in model.stored.harmonic_pairs if step in pair), None)
