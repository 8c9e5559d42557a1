"""What an analyst would see in a plot of the channels: times taken for a load, lost samples, and filler."""

from collections.abc import Sequence

import numpy as np

from ..arrays import FloatArray
from ..notes import Notes

_SENTINELS = (999, 999.25, 999.9, 999.99, 6999, 7999, 9999, 9999.9, 99999, 999999, 32767, 32768, 65535, 9.9e37, 9.91e37)
"""What loggers and instruments write for a lost sample, with either sign."""
_OUTSIDE = 0.25  # Of the range of the other samples. A cycle that is wider by this does over twice the damage.
_FEWEST_SAMPLES = 20
_LEAST_RISING, _LEAST_FILLER = 8, 5


def check_signals(values: FloatArray, names: Sequence[str], source: str, notes: Notes, *, by_position: bool) -> None:
    """Of (samples, channels). A channel that the user chose by its name is not suspected to be times."""
    if values.ndim != 2 or not np.isfinite(values).all():
        return
    labels = [f"'{name}' of {source}" for name in names] or [f"{n + 1} of {source}" for n in range(values.shape[1])]
    for number, (label, channel) in enumerate(zip(labels, values.T, strict=True)):
        if by_position and _rises_like_times(channel, number, values.shape[1]):
            notes.warn(f"The channel {label} rises throughout, as times do. If it is no load, name it 'time'.")
        _check_for_sentinels(channel, label, notes)
    _check_for_filler(values, source, notes)


def _rises_like_times(channel: FloatArray, number: int, channels: int) -> bool:
    """Evenly, if it is the first; or at every sample, beside other channels."""
    rises = np.diff(channel)
    if len(rises) < 4 or not (rises > 0).all():
        return False
    is_even = np.allclose(rises, rises[0], rtol=0.02, atol=0)
    return bool((is_even and not number) or (channels > 1 and len(channel) >= _LEAST_RISING))


def _check_for_sentinels(channel: FloatArray, label: str, notes: Notes) -> None:
    for extreme in (channel.min(), channel.max()) if len(channel) >= _FEWEST_SAMPLES else ():
        if not np.isclose(abs(extreme), _SENTINELS, rtol=1e-7).any():
            continue
        is_lost = channel == extreme
        if is_lost.mean() < 0.25 and _lies_outside(extreme, channel[~is_lost]):
            notes.warn(
                f"The channel {label} is {extreme:g} at {is_lost.sum()} of its samples, first at sample "
                f"{is_lost.argmax() + 1}, and far from that at all others. Loggers write so for a lost sample, and it "
                "makes the largest cycle: if it is no load, remove those rows."
            )


def _check_for_filler(values: FloatArray, source: str, notes: Notes) -> None:
    loaded = np.flatnonzero(values.any(axis=1))
    if len(loaded) < _FEWEST_SAMPLES:
        return
    before, behind = loaded[0], len(values) - 1 - loaded[-1]
    record = values[before : len(values) - behind]
    if max(before, behind) >= _LEAST_FILLER and any(_lies_outside(0.0, channel) for channel in record.T):
        notes.warn(
            f"All channels of {source} are exactly zero in the first {before} and the last {behind} samples, and the "
            "load between keeps away from zero. That adds a large cycle to each repeat: if the zeros are only filler, "
            "remove those rows."
        )


def _lies_outside(value: float, others: FloatArray) -> bool:
    margin = _OUTSIDE * np.ptp(others)
    return bool(margin > 0 and not others.min() - margin <= value <= others.max() + margin)
