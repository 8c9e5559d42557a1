"""Histories made of the stored steps themselves."""

from collections.abc import Iterable

import numpy as np

from .._util.checks import number, whole_number
from ..errors import InputError, steps_in_words
from ..model.model import Model
from ..model.stored import SPECTRA
from ..notes import Notes
from .harmonic import real_and_imaginary
from .plan import Block, Load, step_indices, steps_of, unit_cases
from .sines import Sine, Sines


class StoredSteps(Load):
    """A load whose history is the model's own steps. Two steps give a constant amplitude between them.

    Parameters
    ----------
    steps : iterable of int or slice, optional
        The indices of two steps or more, from 0, in the order in which they occur. All steps by default.
    scale : float, default 1.0
        It multiplies the stress and the strain. Any other value than 1 needs a linear model.
    from_zero : bool, optional
        True puts the unloaded state before the steps, of which one is then enough. Most solvers do not store it.
        False says that none is missing. Without either, steps that only rise get a warning.

    Examples
    --------
    >>> model = ff.Model.from_arrays([[[0, 0, 0], [125, 0, 0], [-125, 0, 0]]], stress_unit="MPa")
    >>> result = ff.analyze(model, "18g2a", load=ff.StoredSteps([1, 2], scale=2))
    >>> round(float(result.life[0]), -3)
    225000.0
    """

    def __init__(
        self, steps: Iterable[int] | slice | None = None, *, scale: float = 1.0, from_zero: bool | None = None
    ) -> None:
        if not isinstance(from_zero, bool | np.bool_ | None):
            raise InputError(f"from_zero is {from_zero!r}", "Give True or False.")
        self._from_zero = from_zero
        self._steps = step_indices(steps)
        self._scale = number(scale, "a load's scale")

    def _blocks(self, model: Model, notes: Notes) -> list[Block]:
        steps = steps_of(model, self._steps)
        kinds = model.stored.not_instants
        if any(kinds.get(step) == SPECTRA for step in steps):
            raise InputError(f"its steps are {SPECTRA}", "They are taken all together: pick none.", model.stored.path)
        if others := tuple(step for step in steps if step in kinds):
            raise InputError(
                f"steps {steps_in_words(others)} are no history: they are {kinds[others[0]]}",
                "Drive them with --spectrum (load=ff.RandomLoad(...)), use them as unit cases with --channels "
                "(load=ff.Superposition(...)), or pick others with --steps.",
                model.stored.path,
            )
        if len(steps) < (1 if self._from_zero else 2):
            raise InputError(
                f"a history needs two steps or more, and {'it has' if len(model.times) < 2 else 'the selection has'} "
                f"{len(steps)}",
                "Cycle a single step with --ratio (load=ff.ConstantAmplitude(...)), or scale it by a history with "
                "--channels (load=ff.Superposition(...)).",
                model.stored.path,
            )
        scaled = f", times {self._scale:g}" if self._scale != 1 else ""
        description = f"stored steps {steps_in_words(steps)} of {len(model.times)}{scaled}, as a history"
        factors = np.full(len(steps), self._scale)
        if self._from_zero:
            description += " from the unloaded state"
            factors = np.append(0.0, factors)
            return [Block(steps=(steps[0], *steps), factors=factors, description=description, from_zero=True)]
        may_lack_zero = self._from_zero is None and not steps[0]
        return [Block(steps=steps, factors=factors, description=description, may_lack_zero=may_lack_zero)]


class ConstantAmplitude(Load):
    """A load of one cycle, between `scale` times a step and `ratio` times that. The model must be linear.

    Parameters
    ----------
    step : int
        The index of the unit load case, from 0.
    ratio : float
        The load ratio R: -1 is fully reversed, and 0 is pulsating.
    scale : float, default 1.0
        The peak, in multiples of the load that the step was solved for.

    Examples
    --------
    >>> model = ff.Model.from_arrays([[[1, 0, 0]]], stress_unit="MPa")
    >>> result = ff.analyze(model, "18g2a", load=ff.ConstantAmplitude(0, ratio=-1, scale=250))
    >>> round(float(result.life[0]), -3)
    225000.0
    """

    def __init__(self, step: int, ratio: float, *, scale: float = 1.0) -> None:
        self._step = whole_number(step, "the index of a step")
        self._ratio, self._scale = number(ratio, "a load ratio"), number(scale, "a load's scale")

    def _blocks(self, model: Model, notes: Notes) -> list[Block]:
        if self._ratio == -1 and real_and_imaginary(model, *steps_of(model, (self._step,))):
            return Sines([Sine(self._step, self._scale)])._blocks(model, notes)
        steps = unit_cases(model, (self._step,), notes)
        ends = [self._scale, self._scale * self._ratio + 0.0]
        description = f"step {steps[0] + 1}, cycled between {ends[0]:g} and {ends[1]:g} times its load"
        return [Block(steps=steps, factors=np.array([ends]), description=description)]
