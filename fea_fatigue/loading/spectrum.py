"""The cross-spectra of load channels: checked, and cut into lines for the trapezoid rule."""

from dataclasses import dataclass, field
from itertools import repeat
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .._util.checks import finite_array
from .._util.covariance_factors import ROUNDING, balanced_factors
from ..arrays import AnyArray, FloatArray
from ..errors import InputError, listing
from ..model.frequency_steps import check_frequencies
from ..notes import Notes
from .resolution import too_coarse

_WIDE, _PARTS = 0.2, 32
"""An interval wider than this share of its upper frequency is cut up, as f^4 is far from straight across it."""


class Lines(NamedTuple):
    frequencies: FloatArray
    covariances: AnyArray
    """(lines, channels, channels), complex."""


@dataclass(frozen=True, eq=False)
class Spectrum:
    frequencies: FloatArray
    densities: AnyArray
    """(frequencies, channels, channels): one-sided, a Hz, and straight in between. At one frequency, the covariance."""
    origin: str
    """In words."""
    is_sine: bool = False
    names: tuple[str, ...] = ()
    file: Path | None = None
    notes: Notes = field(default_factory=Notes)

    @property
    def channels(self) -> int:
        return int(self.densities.shape[1])

    @property
    def autospectra(self) -> FloatArray:
        """(channels, frequencies)"""
        return np.asarray(np.einsum("fii->if", self.densities).real)

    @property
    def loaded_band(self) -> tuple[float, float]:
        loaded = self.frequencies[self.autospectra.any(axis=0)]
        return (loaded[0], loaded[-1]) if len(loaded) else (self.frequencies[0], self.frequencies[-1])

    @property
    def levels(self) -> str:
        """In words."""
        sizes = np.sqrt(np.einsum("fii->i", self.lines().covariances).real * (2 if self.is_sine else 1))
        labelled = [f"{name} {size:.4g}".strip() for name, size in zip(self.names or repeat(""), sizes, strict=False)]
        return f"{'amplitude' if self.is_sine else 'RMS'} {listing(labelled)}"

    def lines(self, also_at: FloatArray | None = None, low: float = 0.0, high: float = np.inf) -> Lines:
        """Those from `low` to `high` that carry anything."""
        own = self.frequencies
        if len(own) == 1:
            return Lines(*(each[(own >= low) & (own <= high)] for each in (own, self.densities)))
        wide = np.flatnonzero(np.diff(own) > _WIDE * own[1:])
        cuts = np.linspace(own[wide], own[wide + 1], _PARTS, endpoint=False).ravel()
        grid = np.unique(np.concatenate([own, cuts, [low, high], [] if also_at is None else also_at]))
        grid = grid[(grid >= max(low, own[0])) & (grid <= min(high, own[-1]))]
        below, share = between(own, grid)
        densities = self.densities[below] + share[:, None, None] * np.diff(self.densities, axis=0)[below]
        widths = (np.diff(grid, prepend=grid[:1]) + np.diff(grid, append=grid[-1:])) / 2
        kept = densities.any(axis=(1, 2))
        return Lines(grid[kept], (densities * widths[:, None, None])[kept])

    def check_resolution(
        self, remedy: str = "Give a resonance four steps or more across its half-power width."
    ) -> None:
        if len(self.frequencies) == 1:
            self.notes.warn("The spectrum has one frequency and so no width. Its value is taken as a variance.")
        elif (coarse := too_coarse(self.autospectra, np.diff(self.frequencies))).any():
            channel = int(coarse.argmax())
            self.notes.warn(
                f"The frequency grid is too coarse for the spectrum of channel {channel + 1}, which peaks at "
                f"{self.frequencies[self.autospectra[channel].argmax()]:g} Hz: its area depends on the step, and the "
                f"life may be far off. {remedy}"
            )


def between(grid: FloatArray, frequencies: FloatArray) -> tuple[AnyArray, FloatArray]:
    """The interval of the `grid` that each frequency is in, and the share of it that lies below."""
    below = (np.searchsorted(grid, frequencies, "right") - 1).clip(0, max(len(grid) - 2, 0))
    widths = np.diff(grid, append=np.inf)[below]
    return below, ((frequencies - grid[below]) / np.where(widths > 0, widths, np.inf)).clip(0, 1)


def given_spectrum(frequencies: object, spectra: object) -> Spectrum:
    grid = check_frequencies(frequencies)
    given = finite_array(spectra, "the spectra", complex)
    densities = given.reshape(-1, 1, 1) if given.shape in ((len(grid),), (len(grid), 1)) else given
    if densities.ndim != 3 or densities.shape[::2] != (len(grid), densities.shape[1]) or not densities.size:
        raise InputError(
            f"the spectra have the shape {given.shape}, and there are {len(grid)} frequencies",
            "Give (frequencies, channels, channels), with the autospectra on the diagonal.",
        )
    spectrum = Spectrum(grid, densities, f"cross-spectra at {len(grid)} frequencies")
    check_densities(spectrum)
    spectrum.check_resolution()
    return spectrum


def check_densities(spectrum: Spectrum) -> None:
    own, densities = spectrum.autospectra, spectrum.densities
    peaks = np.abs(own).max(axis=1)

    def refuse(at: int, cause: str, remedy: str) -> InputError:
        return InputError(f"at {spectrum.frequencies[at]:g} Hz {cause}", remedy, spectrum.file)

    for channel, at in np.argwhere(own < -1e-12 * peaks[:, None])[:1]:
        cause = f"the density of channel {channel + 1} is negative ({own[channel, at]:g})"
        raise refuse(at, cause, "Give densities themselves, in the channel's unit squared a Hz, not decibels.")
    size = np.sqrt(np.where(peaks > 0, peaks, peaks.max() or 1.0))
    balanced = densities / np.outer(size, size)
    largest = np.abs(balanced).max(axis=(1, 2))
    skew = np.abs(balanced - np.swapaxes(balanced, 1, 2).conj())
    for at, row, column in np.argwhere(skew > ROUNDING * largest[:, None, None] + 1e-12)[:1]:
        cause = f"the matrix is not Hermitian, in row {row + 1} and column {column + 1}"
        raise refuse(at, cause, "Fill both triangles, one with the conjugates of the other; the diagonal is real.")
    for at in np.flatnonzero(balanced_factors(densities)[1] * largest > ROUNDING * largest + 1e-12)[:1]:
        cause = "the matrix is not positive semi-definite, so no signals can have it"
        raise refuse(at, cause, "No coherence may pass 1. Estimate all entries from the same segments of one record.")
