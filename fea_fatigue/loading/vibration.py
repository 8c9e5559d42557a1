"""Loads in the frequency domain."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from .._util.checks import finite_array, number, positive
from .._util.files import blaming
from ..arrays import FloatArray
from ..errors import InputError, steps_in_words
from ..model.frequency_steps import check_frequencies
from ..model.model import Model
from ..model.stored import HARMONIC, SPECTRA
from ..notes import Notes
from .break_points import break_point_spectrum
from .modes import Modes
from .plan import Block, Load, Vibration, step_indices, steps_of, unit_cases
from .responses import Response, of_modes, of_solved_frequencies, of_unit_cases
from .spectrum import Spectrum, given_spectrum
from .superposition import PerChannel, Superposition

StepChoice = Iterable[int] | slice | None

_LEAST_GRAVITY = 9.0


class _Vibrating(Load):
    """An input that drives unit cases, modes or harmonic responses."""

    def _set(
        self, spectrum: Spectrum, steps: StepChoice, modes: Modes | None, scale: float, duration: float | None
    ) -> Self:
        if not isinstance(modes, Modes | None):
            raise InputError(
                f"a {type(modes).__name__} is not a set of modes", "Give ff.Modes(participation, damping)."
            )
        self._scale = number(scale, "a load's scale")
        self._duration = _checked(duration)
        self._spectrum = replace(spectrum, densities=spectrum.densities * self._scale**2)
        self._levels = spectrum.levels
        self._steps = None if steps is None else step_indices(steps)
        self._modes = modes
        self._means: FloatArray = np.zeros(spectrum.channels)
        return self

    def _blocks(self, model: Model, notes: Notes) -> list[Block | Vibration]:
        spectrum = self._spectrum
        steps = self._chosen_steps(model)
        notes.extend(spectrum.notes)
        if not spectrum.densities.any():
            notes.warn("A spectral load is zero throughout. Check its values and its scale.")
        if self._modes and self._scale < _LEAST_GRAVITY and re.search(r" in \(?g\b", spectrum.origin, re.IGNORECASE):
            notes.warn(f"The spectrum is in g, and its scale of {self._scale:g} is no g in any unit of length.")
        response, driven = self._response(model, steps, notes)
        means = dict(zip(steps, self._means.tolist(), strict=True)) if driven == "unit cases" else {}
        if not means and self._means.any():
            notes.assume("The means of the channels are left out.")
        scaled = f", times {self._scale:g}" * (self._scale != 1)
        description = f"{self._duration or 1:g} s of {spectrum.origin} ({self._levels}){scaled}"
        description += f", on the {driven} of steps {steps_in_words(steps)}"
        return [
            Vibration(
                response=response,
                duration=self._duration,
                is_sine=spectrum.is_sine,
                means=means,
                description=description,
                files=(spectrum.file,) if spectrum.file else (),
            )
        ]

    def _chosen_steps(self, model: Model) -> tuple[int, ...]:
        """By default the modes or the harmonic responses, where the file marks any."""
        kinds = model.stored.not_instants
        if self._steps is None:
            wanted = "mode shapes" if self._modes else HARMONIC
            if marked := tuple(sorted(step for step, kind in kinds.items() if kind.startswith(wanted))):
                return marked
        steps = steps_of(model, slice(None) if self._steps is None else self._steps)
        harmonic = {kinds.get(step) == HARMONIC for step in steps}
        if len(harmonic) != 1 or (True in harmonic and self._modes):
            remedy = "Pick only unit cases, only modes, or only harmonic responses."
            raise InputError(f"the steps '{steps_in_words(steps)}' do not suit this load", remedy, model.stored.path)
        return steps

    def _response(self, model: Model, steps: tuple[int, ...], notes: Notes) -> tuple[Response, str]:
        spectrum = self._spectrum
        if model.stored.not_instants.get(steps[0]) == HARMONIC:
            notes.assume("Each channel is in multiples of the load that its harmonic response was solved for.")
            return of_solved_frequencies(model, steps, spectrum, notes), "harmonic responses"
        if self._modes:
            return of_modes(model, steps, self._modes, spectrum, notes), "modes"
        if len(unit_cases(model, steps, notes)) != spectrum.channels:
            raise InputError(
                f"there are spectra of {spectrum.channels} channels for {len(steps)} unit load cases",
                "Give a channel for each case, or pick the cases with --steps (steps=). Modes under an input need "
                "their participation and damping.",
                spectrum.file or model.stored.path,
            )
        if not set(steps) <= model.stored.not_instants.keys():
            notes.assume("The stress follows the channels at once: the part has no resonance in their band.")
        return of_unit_cases(steps, spectrum), "unit cases"


class RandomLoad(_Vibrating):
    """A stationary Gaussian load. `frequencies` are in Hz; `spectra` is (frequencies, channels, channels), one-sided.

    Entry i, j is the mean of conj(X_i) X_j, as `scipy.signal.csd` gives it. Each channel drives a step as its unit
    case, or a sweep of harmonic responses; or all of them drive the `modes`. `scale` multiplies the signals, and so
    their spectra by its square. Life is in seconds, and damage is that of the `duration`, 1 s by default.
    """

    def __init__(
        self,
        frequencies: ArrayLike,
        spectra: ArrayLike,
        steps: StepChoice = None,
        *,
        modes: Modes | None = None,
        scale: float = 1.0,
        duration: float | None = None,
    ) -> None:
        self._set(given_spectrum(frequencies, spectra), steps, modes, scale, duration)

    @classmethod
    def from_break_points(
        cls,
        points: ArrayLike | os.PathLike[str],
        steps: StepChoice = None,
        *,
        correlation: ArrayLike = 0.0,
        modes: Modes | None = None,
        scale: float = 1.0,
        duration: float | None = None,
    ) -> Self:
        """Rows of a frequency and a density for each channel, or the path of such a table; straight on log-log axes."""
        return cls.__new__(cls)._set(break_point_spectrum(points, correlation), steps, modes, scale, duration)

    @classmethod
    def from_channels(
        cls,
        channels: ArrayLike | os.PathLike[str],
        steps: StepChoice | Mapping[str, int] = None,
        *,
        sample_rate: float,
        segment: int | None = None,
        modes: Modes | None = None,
        scale: PerChannel = 1.0,
        offset: PerChannel = 0.0,
        duration: float | None = None,
    ) -> Self:
        """By Welch's method, from channels as `Superposition` takes them. `sample_rate` is in Hz.

        The `duration` is that of the record by default.
        """
        from .welch import checked_rate, measured_spectrum  # scipy.signal is slow to import.

        given = Superposition(channels, steps, scale=scale, offset=offset)
        values = given._factors()
        labels = [given._label(number) for number in range(len(given._scale))]
        rate = checked_rate(sample_rate, given._table.seconds, given._file)
        duration = values.shape[1] / rate if duration is None else duration
        spectrum = measured_spectrum(values, labels, rate, segment, given._file, given._table.notes.copy())
        load = cls.__new__(cls)._set(spectrum, None if steps is None else given._steps, modes, 1.0, duration)
        load._means = values.mean(axis=1)
        return load


class SineDwell(_Vibrating):
    """Channels that go as `amplitude sin(2 pi frequency t + phase)`. The rest is as for `RandomLoad`."""

    def __init__(
        self,
        frequency: float,
        amplitudes: ArrayLike,
        steps: StepChoice = None,
        *,
        phases_degrees: ArrayLike | None = None,
        modes: Modes | None = None,
        scale: float = 1.0,
        duration: float | None = None,
    ) -> None:
        line = np.array([positive(frequency, "a frequency in Hz")])
        sizes = finite_array(amplitudes, "the amplitudes")
        phases = np.zeros(sizes.shape) if phases_degrees is None else finite_array(phases_degrees, "the phases")
        if sizes.ndim > 1 or not sizes.size or phases.size != sizes.size:
            cause = f"there are {sizes.size} amplitudes and {phases.size} phases"
            raise InputError(cause, "Give a list of each, with one number a channel.")
        phasors = sizes.ravel() * np.exp(1j * np.radians(phases.ravel()))
        spectrum = Spectrum(line, np.outer(phasors.conj(), phasors)[None] / 2, f"a sine at {line[0]:g} Hz", True)
        self._set(spectrum, steps, modes, scale, duration)


class StoredSpectra(Load):
    """The spectral matrices of stress that the model holds at its nodes, with the stress times `scale`."""

    def __init__(self, *, scale: float = 1.0, duration: float | None = None) -> None:
        self._scale = number(scale, "a load's scale")
        self._duration = _checked(duration)

    def _blocks(self, model: Model, notes: Notes) -> list[Block | Vibration]:
        steps = tuple(sorted(step for step, kind in model.stored.not_instants.items() if kind == SPECTRA))
        if not steps:
            remedy = "Give its steps a load, such as a spectrum; only then is there a duration."
            raise InputError("it holds no spectra of stress", remedy, model.stored.path)
        with blaming(model.stored.path):
            check_frequencies(model.times[list(steps)])
        ends = np.unique(model.times[[steps[0], steps[-1]]])
        flat = Spectrum(ends, np.full((len(ends), 1, 1), self._scale**2), "", notes=notes)
        flat.check_resolution()
        scaled = f", times {self._scale:g}" * (self._scale != 1)
        return [
            Vibration(
                response=of_solved_frequencies(model, steps, flat, notes),
                duration=self._duration,
                description=f"{self._duration or 1:g} s of the stored spectra, at {len(steps)} frequencies{scaled}",
            )
        ]


def _checked(duration: float | None) -> float | None:
    return None if duration is None else positive(duration, "a duration in seconds")
