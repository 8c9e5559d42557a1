"""Cross-spectra from measured channels, by Welch's method."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from scipy import signal, stats

from .._util.checks import number, whole_number
from ..arrays import FloatArray
from ..errors import InputError
from ..notes import Notes
from .spectrum import Spectrum

_SHORTEST_SEGMENT = 32
_LONGEST_USUAL_SEGMENT = 2**17
_USUAL_SEGMENTS = 16
_FEWEST_CYCLES = 100
_NOTABLE_KURTOSIS, _NOTABLE_SKEWNESS = 0.5, 0.4


def checked_rate(sample_rate: object, seconds: FloatArray | None, file: Path | None) -> float:
    """Against the times that the table gives."""
    rate = number(sample_rate, "a sample rate in Hz", 1e-6, 1e9)
    if seconds is None:
        return rate
    step = (seconds[-1] - seconds[0]) / (len(seconds) - 1)
    if not abs(step * rate - 1) < 0.01:
        cause = f"the sample rate is {rate:g} Hz, and its times are {step:.6g} s apart"
        raise InputError(cause, "Give the true rate; if the times are not in seconds, head them 'time [ms]'.", file)
    if np.abs(seconds - np.linspace(seconds[0], seconds[-1], len(seconds))).max() > 1.01 * step + 1e-5 * seconds[-1]:
        raise InputError("its times are not evenly spaced", "Resample the channels at one rate.", file)
    return rate


def measured_spectrum(
    values: FloatArray, labels: Sequence[str], rate: float, segment: object, file: Path | None, notes: Notes
) -> Spectrum:
    """Of (channels, samples), about their means."""
    samples = values.shape[1]
    if samples < 2 * _SHORTEST_SEGMENT:
        remedy = "Give a longer record, or count this one in the time domain, without a sample rate."
        raise InputError(f"{samples} samples are too few for a spectrum", remedy, file)
    usual = np.clip(2 ** int(np.log2(samples / _USUAL_SEGMENTS)), _SHORTEST_SEGMENT, _LONGEST_USUAL_SEGMENT)
    length = whole_number(usual if segment is None else segment, "a segment's samples", _SHORTEST_SEGMENT, samples)
    varying = values - values.mean(axis=1, keepdims=True)
    # With Hann's window, a hop of a quarter weighs all samples alike but those near the ends.
    settings = {"fs": rate, "nperseg": length, "noverlap": length - length // 4, "detrend": False}
    rows = [signal.csd(channel, varying, **settings) for channel in varying]
    frequencies = rows[0][0]
    densities = np.stack([row.T for _, row in rows], axis=1)
    # The lines at zero and at the Nyquist frequency are half as wide in the trapezoid rule.
    densities[[0, -1] if length % 2 == 0 else 0] *= 2
    origin = f"spectra of {samples} samples at {rate:g} Hz, in segments of {length}"
    spectrum = Spectrum(frequencies, densities, origin, False, tuple(labels), file, notes)
    if samples >= 4 * length:  # With fewer segments the noise would pass for peaks.
        spectrum.check_resolution("Give longer segments.")
    for label, channel, density in zip(labels, varying, spectrum.autospectra, strict=True):
        if np.ptp(channel) > 0:
            _check_channel(label, channel, float(np.trapezoid(density, frequencies)), notes)
    return spectrum


def _check_channel(label: str, channel: FloatArray, area: float, notes: Notes) -> None:
    cycles = max(int(np.count_nonzero((channel[:-1] < 0) & (channel[1:] >= 0))), 1)
    kurtosis = stats.kurtosis(channel, fisher=False)
    skewness = stats.skew(channel)
    # A short Gaussian record strays too, so the bounds widen.
    is_peaked = abs(kurtosis - 3) > max(_NOTABLE_KURTOSIS, 2.5 * np.sqrt(24 / cycles))
    if is_peaked or abs(skewness) > max(_NOTABLE_SKEWNESS, 2.5 * np.sqrt(6 / cycles)):
        side = "too long" if kurtosis > 3 else "too short"
        notes.warn(
            f"{label} is not Gaussian: its kurtosis is {kurtosis:.2f} for 3, and its skewness {skewness:.2f} for 0. "
            f"The life from its spectrum may be far {side}; count it in the time domain."
        )
    if cycles < _FEWEST_CYCLES:
        notes.warn(f"{label} crosses its mean only {cycles} times, too few for a sure spectrum.")
    if abs(area / channel.var() - 1) > 0.1:
        notes.warn(
            f"The spectrum of {label} holds {area / channel.var():.0%} of its variance, so its ends differ from its "
            "middle. Cut the record to a steady part, or give shorter segments."
        )
