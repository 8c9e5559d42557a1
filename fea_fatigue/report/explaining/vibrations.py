"""Explain the damage of a point's spectral events."""

import numpy as np

from ...engine.chunks import Chunk
from ...engine.vibration_runner import VibrationRunner
from ...kernels import columns
from ...loading.spectral_moments import ORDERS, von_mises_by_line
from .histories import frames_of_the_map
from .items import Items, joined, lives_of, rows_of


def explain_vibration(runner: VibrationRunner, chunk: Chunk) -> Items:
    """Of one point. The moments are those of the equivalent stress, after any correction for its mean."""
    (out,), (moments,), (equivalent,) = runner.in_detail(chunk)
    events = runner.plan.vibrations
    damages = out[columns.EVENTS :]
    tables = []
    for event, of_stress, damage in zip(events, equivalent.clip(min=0.0), damages, strict=True):
        peaks = event.seconds * np.sqrt(of_stress[3] / max(of_stress[2], 1e-300))
        given = {f"moment_{order}": moment for order, moment in zip(ORDERS, of_stress, strict=True)}
        life = lives_of(np.array([damage / max(peaks, 1e-300)]))
        tables.append(
            rows_of(
                event.name or "vibration", np.array([damage]), seconds=event.seconds, **given, cycles=peaks, life=life
            )
        )

    of_shear = runner.criterion.on_planes and runner.criterion.shear > 0
    normal, direction = np.split(frames := frames_of_the_map(16), 2, axis=2)
    product = np.einsum("ndi,ndj->ndij", normal, direction if of_shear else normal)
    weights = (product + product.swapaxes(2, 3))[..., [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]] * [0.5, 0.5, 0.5, 1, 1, 1]
    variance = np.einsum("ndi,ij,ndj->nd", weights, moments[damages.argmax(), 0], weights).max(axis=1)
    items = Items(
        joined(tables),
        {},
        frames[:, 0, :3],
        np.sqrt(variance.clip(min=0.0)),
        f"RMS {'shear' if of_shear else 'normal'} stress",
    )
    for event, places in zip(events, runner.places, strict=True):
        frequencies, variances = von_mises_by_line(runner.mpa_per_unit * chunk.stored[places, 0], event.response.bands)
        items.spectra[event.name or "vibration"] = frequencies, np.sqrt(np.cumsum(variances))
    return items
