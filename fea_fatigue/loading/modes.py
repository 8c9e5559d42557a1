"""How normal modes respond to an input."""

import numpy as np
from numpy.typing import ArrayLike

from .._util.checks import finite_array
from ..arrays import AnyArray, FloatArray
from ..errors import InputError
from ..model.model import Model
from ..model.stored import MODE_SHAPES
from ..notes import Notes

_MOST_USUAL_DAMPING = 0.15  # Bolted and riveted structures have up to about 0.07.
_STEP = 0.04  # of the distance to the nearest pole


class Modes:
    """How normal modes respond to the input of a `RandomLoad` or a `SineDwell`.

    The model's steps are the stresses of modes of unit modal mass. Under the input x, each obeys
    q'' + 2 damping w q' + w^2 q = participation x. Modes that are not stored add nothing. All is in the model's units,
    so in a model in mm a load in g needs `scale=9806.65`.

    Parameters
    ----------
    participation : array_like, shape (modes,) or (modes, channels)
        For a base acceleration, the participation factors; for a force, each mode's displacement along it.
    damping : float or array_like, shape (modes,)
        The share of critical damping, from 1e-5 to below 1: 0.02 for 2 %, or for a Q of 25.
    frequencies : array_like, shape (modes,), optional
        The natural frequencies in Hz. By default they are those that the result file gives for its modes.

    Examples
    --------
    A steady input of 1 would give 1 MPa here. At resonance it gives an amplitude of 25 MPa:

    >>> model = ff.Model.from_arrays([[[(2 * np.pi * 50) ** 2, 0, 0]]], stress_unit="MPa")
    >>> load = ff.SineDwell(50, [1], modes=ff.Modes([1], damping=0.02, frequencies=[50]))
    >>> round(ff.analyze(model, "18g2a", load=load).rms_stress[0] * np.sqrt(2))
    25
    """

    def __init__(self, participation: ArrayLike, damping: ArrayLike, frequencies: ArrayLike | None = None) -> None:
        given = finite_array(participation, "the participation")
        self._participation = given[:, None] if given.ndim == 1 else given
        if self._participation.ndim != 2 or not given.size:
            cause = f"the participation has the shape {given.shape}"
            raise InputError(cause, "Give a number for each mode, or a row with one for each channel.")
        self._damping = self._one_a_mode(damping, "damping")
        if not ((self._damping >= 1e-5) & (self._damping < 1)).all():
            cause = f"a damping of {damping!r} cannot be right"
            raise InputError(cause, "Give the share of critical damping, above zero: 0.02 for 2 %, or for a Q of 25.")
        self._frequencies = None if frequencies is None else self._one_a_mode(frequencies, "frequencies")

    def _one_a_mode(self, given: ArrayLike, what: str) -> FloatArray:
        values = finite_array(given, f"the {what}")
        count = len(self._participation)
        if values.shape != (count,) and (values.ndim or (what != "damping" and count > 1)):
            cause = f"there are {values.size} values of the {what}, and {count} of the participation"
            raise InputError(cause, "Give one for each mode.")
        return np.broadcast_to(values, count)

    def _natural_frequencies(self, model: Model, steps: tuple[int, ...], notes: Notes) -> FloatArray:
        stored = model.stored
        count = len(self._participation)
        if len(steps) != count:
            cause = f"there is a participation for {count} modes, and {len(steps)} steps are taken as modes"
            raise InputError(cause, "Give one for each mode, or pick the modes with steps.", stored.path)
        if self._frequencies is None and any(stored.not_instants.get(step) != MODE_SHAPES for step in steps):
            cause = "it does not say that these steps are modes, or gives no frequencies in Hz for them"
            raise InputError(cause, "Give the modes' frequencies.", stored.path)
        natural = model.times[list(steps)] if self._frequencies is None else self._frequencies
        if not (natural > 0).all():
            cause = f"a mode has the frequency {natural.min():g} Hz"
            raise InputError(cause, "Leave out rigid-body modes, which have no stress.", stored.path)
        if (damping := self._damping.max()) > _MOST_USUAL_DAMPING:
            notes.warn(
                f"A damping of {damping:g} is {100 * damping:g} % of critical, far more than a metal structure has. "
                f"If {damping:g} % is meant, give {damping / 100:g}."
            )
        notes.assume(
            "The modes have unit modal mass, and the participation and the scaled input are in the model's units. "
            "Modes that are not stored add nothing, not even their static response."
        )
        return natural

    def _grid(self, natural: FloatArray, low: float, high: float) -> FloatArray:
        """Fine enough for every resonance."""
        grid = [low]
        while grid[-1] < high:
            grid.append(grid[-1] + _STEP * np.hypot(grid[-1] - natural, self._damping * natural).min())
        return np.array(grid)

    def _transfer(self, natural: FloatArray, frequencies: FloatArray) -> AnyArray:
        """(frequencies, channels, modes), for inputs that go as exp(i w t)."""
        own, driving = 2 * np.pi * natural, 2 * np.pi * frequencies[:, None, None]
        return np.asarray(self._participation.T / (own**2 - driving**2 + 2j * self._damping * own * driving))
