"""The work on one chunk of points, whichever thread or machine does it."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from ..arrays import FloatArray, IntArray
from ..kernels import columns
from .safety_factor import safety_factors

RESIDUAL_STRESS = "residual_stress"
"""Among the point data: (points, 6) in MPa."""


class Chunk(NamedTuple):
    stored: FloatArray
    """(steps, points, 6 or 12)"""
    point_data: Mapping[str, FloatArray]
    load_scales: FloatArray

    def at(self, points: IntArray, load_scales: FloatArray) -> "Chunk":
        point_data = {name: values[points] for name, values in self.point_data.items()}
        return Chunk(self.stored[:, points], point_data, load_scales)


class Runner(Protocol):
    cost: int
    """Of a point, roughly in samples of the fast plane search."""

    def __call__(self, chunk: Chunk) -> FloatArray:
        """A row of `columns` for each point."""


class ChunkJob(NamedTuple):
    runner: Runner
    read: Callable[[int, int], Chunk]
    """From the first point, and the last one + 1."""
    make_runner: Callable[[], Runner]
    """For another process. It can be pickled."""


def evaluate_chunk(runners: Sequence[Runner], chunks: Sequence[Chunk], allowed_damage: float | None) -> FloatArray:
    """The runners are that of the histories, that of the spectra, or both in this order."""

    def scaled(points: IntArray, scales: FloatArray) -> FloatArray:
        return _added(*(runner(chunk.at(points, scales)) for runner, chunk in zip(runners, chunks, strict=True)))

    out = _added(*(runner(chunk) for runner, chunk in zip(runners, chunks, strict=True)))
    if allowed_damage is not None:
        out[:, columns.SAFETY_FACTOR] = safety_factors(scaled, out, allowed_damage)
    return out


def _added(first: FloatArray, spectra: FloatArray | None = None) -> FloatArray:
    """The plane and the shape of the stress are those of the kind of load that does more damage."""
    if spectra is None:
        return first
    shared = np.maximum(first[:, : columns.EVENTS], spectra[:, : columns.EVENTS])
    shared[:, columns.TOTAL_DAMAGE] = first[:, columns.TOTAL_DAMAGE] + spectra[:, columns.TOTAL_DAMAGE]
    own = [columns.BIAXIALITY, columns.NON_PROPORTIONALITY, *range(columns.NORMAL, columns.DIRECTION)]
    is_worse = (spectra[:, columns.TOTAL_DAMAGE] > first[:, columns.TOTAL_DAMAGE])[:, None]
    shared[:, own] = np.where(is_worse, spectra[:, own], first[:, own])
    state = shared[:, columns.STATE]
    state[state == columns.TOO_MILD] = columns.TOO_SEVERE
    state[(state == columns.ABSENT) & (first[:, columns.STATE] != spectra[:, columns.STATE])] = columns.INVALID
    return np.hstack([shared, first[:, columns.EVENTS :], spectra[:, columns.EVENTS :]])
