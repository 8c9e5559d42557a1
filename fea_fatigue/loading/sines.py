"""Unit load cases driven by sines."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass

import numpy as np

from .._util.checks import number, whole_number
from ..errors import InputError
from ..model.model import Model
from ..notes import Notes
from .harmonic import real_and_imaginary
from .plan import Block, Load, unit_cases

_SAMPLES_A_CYCLE = 144  # A peak between two samples is then missed by at most 0.024 %.


@dataclass(frozen=True)
class Sine:
    """One term of `Sines`: a step times `mean + amplitude sin(2 pi cycles t + phase)`, for t from 0 to 1.

    Parameters
    ----------
    step : int
        The index of the unit load case, from 0.
    amplitude : float
        In multiples of the load that the step was solved for.
    mean : float, default 0.0
        In the same multiples.
    phase_degrees : float, default 0.0
        By which the sine leads.
    cycles : int, default 1
        In one block, from 1 to 5000.

    Examples
    --------
    >>> ff.Sine(1, 60, phase_degrees=90)
    Sine(step=1, amplitude=60, mean=0.0, phase_degrees=90, cycles=1)
    """

    step: int
    amplitude: float
    _: KW_ONLY
    mean: float = 0.0
    phase_degrees: float = 0.0
    cycles: int = 1

    def __post_init__(self) -> None:
        whole_number(self.step, "the index of a step")
        whole_number(self.cycles, "the cycles of a sine in one block", 1, 5000)
        for name in ("amplitude", "mean", "phase_degrees"):
            number(getattr(self, name), f"a sine's {name}")


class Sines(Load):
    """A load that is the sum of sines on unit load cases. The model must be linear.

    Life is in repeats of one block, which has 144 samples to each cycle of the fastest sine.

    Parameters
    ----------
    sines : iterable of Sine
        Several may drive the same step.

    Examples
    --------
    Tension and torsion 90 degrees out of phase, with the same von Mises amplitude, go round a circle:

    >>> model = ff.Model.from_arrays([[[1, 0, 0], [0, 0, 1]]], stress_unit="MPa")
    >>> load = ff.Sines([ff.Sine(0, 250), ff.Sine(1, 250 / np.sqrt(3), phase_degrees=90)])
    >>> round(float(ff.analyze(model, "18g2a", load=load).non_proportionality[0]), 2)
    1.0
    """

    def __init__(self, sines: Iterable[Sine]) -> None:
        self._sines = list(sines) if isinstance(sines, Iterable) else []
        if not self._sines or not all(isinstance(sine, Sine) for sine in self._sines):
            raise InputError("these are no sines", "Give a list of ff.Sine.")

    def _blocks(self, model: Model, notes: Notes) -> list[Block]:
        steps = unit_cases(model, tuple(sine.step for sine in self._sines), notes, takes_both_parts=True)
        angle = np.linspace(0, 2 * np.pi, _SAMPLES_A_CYCLE * max(sine.cycles for sine in self._sines), endpoint=False)
        cases, factors = [], []
        for sine, step in zip(self._sines, steps, strict=True):
            phase = sine.cycles * angle + np.radians(sine.phase_degrees)
            parts = real_and_imaginary(model, step)
            if parts and sine.mean:
                cause = f"step {step + 1} is a harmonic response, which has no mean"
                raise InputError(cause, "Give the mean as the preload of a static step.", model.stored.path)
            cases.append(parts[0] if parts else step)
            factors.append(sine.mean + sine.amplitude * np.sin(phase))
            if parts:
                notes.assume("A harmonic response is taken with its real and its imaginary part, as exp(i w t).")
                cases.append(parts[1])
                factors.append(sine.amplitude * np.cos(phase))
        description = " + ".join(
            f"({s.mean:g} + {s.amplitude:g} sin({s.cycles} wt + {s.phase_degrees:g} deg)) x step {step + 1}"
            for s, step in zip(self._sines, steps, strict=True)
        )
        return [Block(steps=tuple(cases), factors=np.array(factors), description=description)]
