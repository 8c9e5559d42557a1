"""Run a spectral criterion on one chunk of points."""

from dataclasses import dataclass

import numpy as np

from ..arrays import FloatArray, IntArray
from ..kernels import columns
from ..kernels.procedures.vibrations import evaluate_vibrations
from ..kernels.search.newton import CLIMBS
from ..kernels.spectral.criterion import SpectralCriterion
from ..loading import spectral_moments as spectral
from ..loading.plan import LoadPlan, Vibration
from ..loading.resolution import too_coarse
from ..model.tensors import LARGEST_VALUE, von_mises
from .chunks import RESIDUAL_STRESS, Chunk

RANDOM_PEAK = 3.0
"""The stress that is checked against the strengths, over the RMS."""


@dataclass(eq=False)
class VibrationRunner:
    """From a chunk of the plan's `spectral_tensors` to a row of `columns` for each point."""

    plan: LoadPlan
    criterion: SpectralCriterion
    mpa_per_unit: float
    ultimate_strength: float

    def __post_init__(self) -> None:
        events = self.plan.vibrations
        place = {key: index for index, key in enumerate(self.plan.spectral_tensors)}
        self.places: list[IntArray] = [
            np.array([[place[step, part] for step, part in band] for band in event.response.tensors.tolist()])
            for event in events
        ]
        self._preload, *self._means = (
            np.array([factors.get(step, 0.0) if not part else 0.0 for step, part in place])
            for factors in (self.plan.preload, *(event.means for event in events))
        )
        self._seconds = np.array([event.seconds for event in events])
        self._is_sine = np.array([event.is_sine for event in events])
        lines = sum(event.response.bands.lines[..., 0].size for event in events) * bool(self.criterion.correlation)
        self.cost = (50 + len(self.criterion.frames) // 4) * len(events) + len(place) // 2 + lines // 8
        self(Chunk(np.zeros((len(place), 1, 6)), {}, np.ones(1)))  # Compiles.

    def __call__(self, chunk: Chunk) -> FloatArray:
        out = self.in_detail(chunk)[0]
        return out if self.plan.event_names else out[:, : columns.EVENTS]

    def in_detail(self, chunk: Chunk) -> tuple[FloatArray, FloatArray, FloatArray]:
        """The rows, with a column for each event; and each event's moments of the stress and of the equivalent one."""
        stored, point_data, load_scales = chunk
        points, events = stored.shape[1], self.plan.vibrations
        out = np.zeros((points, columns.EVENTS + len(events)))
        unusable = ~(np.abs(stored) < LARGEST_VALUE)
        out[:, columns.HAS_STRESS] = stored.any(axis=(0, 2))
        count = unusable.sum(axis=(0, 2))
        invalid, absent = count > 0, count == 6 * len(stored)
        tensors = np.where(invalid[:, None, None], 0.0, np.swapaxes(stored, 0, 1)) * self.mpa_per_unit
        still = np.einsum("t,pti->pi", self._preload, tensors) + point_data.get(RESIDUAL_STRESS, 0.0)
        tensors *= load_scales[:, None, None]

        moments, equivalent = np.zeros((points, len(events), 4, 6, 6)), np.zeros((points, len(events), 4))
        gains = np.ones((points, len(events)))
        broken = np.zeros(points, bool)
        for number, event in enumerate(events):
            moving = tensors[:, self.places[number]]
            mean = still + np.einsum("t,pti->pi", self._means[number], tensors)
            moments[:, number], equivalent[:, number] = self._moments(event, moving, mean, out)
            if mean.any():
                # Goodman's line, with the largest principal stress as the mean on every plane.
                share = spectral.principal_stresses(mean)[:, 2].clip(min=0.0) / self.ultimate_strength
                broken |= share >= 1
                gains[:, number] = 1 / (1 - share).clip(min=1e-3)
        self._evaluate(moments, equivalent, gains, out)
        out[broken, columns.STATE] = columns.BROKEN
        out[broken, columns.TOTAL_DAMAGE] = np.maximum(out[broken, columns.TOTAL_DAMAGE], self._seconds.sum())
        invalid |= np.isnan(out[:, columns.TOTAL_DAMAGE])
        out[invalid, columns.STATE] = np.where(absent, columns.ABSENT, columns.INVALID)[invalid]
        return out, moments, equivalent

    def _moments(
        self, event: Vibration, moving: FloatArray, mean: FloatArray, out: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        """Of the stress, and of the equivalent one if that needs no plane. What they say of the input goes to `out`."""
        response, criterion = event.response, self.criterion
        moments = spectral.stress_moments(moving, response.bands)
        shear, normal = (
            np.einsum("ij,pkij->pk", form, moments) for form in (spectral.OCTAHEDRAL_SHEAR, spectral.OCTAHEDRAL_NORMAL)
        )
        equivalent = criterion.shear**2 * shear + criterion.normal**2 * normal
        if weight := 2 * criterion.shear * criterion.normal * criterion.correlation:
            equivalent += weight * spectral.octahedral_cross_moments(moving, response.bands)

        peak = np.sqrt(2.0) if event.is_sine else RANDOM_PEAK
        for column, variance, static in (
            (columns.VIBRATION_PEAK, 4.5 * shear[:, 0], von_mises(mean)),
            (columns.PEAK_PRESSURE, normal[:, 0], np.abs(mean[:, :3].mean(axis=1))),
        ):
            out[:, column] = np.maximum(out[:, column], peak * np.sqrt(variance.clip(min=0.0)) + static)
        if response.input_between is not None and response.input_at is not None:
            squares = spectral.von_mises_by_band(moving, response.bands) / np.maximum(response.input_at, 1e-300)
            out[too_coarse(squares, response.input_between), columns.COARSE] = 1.0
        return moments, equivalent

    def _evaluate(self, moments: FloatArray, equivalent: FloatArray, gains: FloatArray, out: FloatArray) -> None:
        every = np.arange(len(out))
        rates = np.zeros(gains.shape)
        normals = np.zeros((len(out), 3))
        moments *= gains[:, :, None, None, None] ** 2
        equivalent *= gains[:, :, None] ** 2
        workspace = np.empty(len(self.criterion.frames)), np.empty((CLIMBS, 8))
        flat = moments.reshape(*equivalent.shape, 36)
        evaluate_vibrations(flat, self._seconds, self._is_sine, self.criterion, equivalent, rates, normals, *workspace)
        damage = out[:, columns.EVENTS :] = rates * self._seconds
        out[:, columns.TOTAL_DAMAGE] = damage.sum(axis=1)
        out[:, columns.NORMAL : columns.DIRECTION] = normals

        m0, _, m2, m4 = np.moveaxis(equivalent.clip(min=0.0), 2, 0)
        peaks = np.sqrt(m4 / np.maximum(m2, 1e-300))
        out[(rates > columns.ONE_REVERSAL * peaks).any(axis=1), columns.STATE] = columns.BROKEN
        worst = every, damage.argmax(axis=1)
        out[:, columns.RMS_STRESS] = np.sqrt(m0[worst]) / gains[worst]
        out[:, columns.PEAK_RATE] = peaks[worst]
        out[:, columns.IRREGULARITY] = np.minimum(m2 / np.maximum(np.sqrt(m0 * m4), 1e-300), 1.0)[worst]
        shape = spectral.biaxiality_and_roundness(moments[worst][:, 0])
        out[:, columns.BIAXIALITY], out[:, columns.NON_PROPORTIONALITY] = shape
