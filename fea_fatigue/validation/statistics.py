"""From predictions to figures. A test without a prediction counts as a miss in every share."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..arrays import FloatArray
from ..calibration.specimens import Specimen
from ..status import LONGEST_LIFE
from .limits import LimitTest

Figures = dict[str, Any]

NEAR_DEGREES = 15.0

_ONE_REVERSAL = 0.5  # cycles; a shorter life only says that it breaks at once


def life_figures(predicted: FloatArray, tested: FloatArray) -> Figures:
    """A ratio is predicted over tested life. Those that are no shares are of the finite predictions."""
    ratios = np.maximum(predicted, _ONE_REVERSAL) / tested
    finite = predicted < LONGEST_LIFE
    off = np.abs(np.log10(ratios))
    shares = {
        "tests": len(tested),
        "without_life": int(np.sum(~finite)),
        "within_2": float(np.mean(off <= np.log10(2))),
        "within_3": float(np.mean(off <= np.log10(3))),
        "unsafe_beyond_3": float(np.mean(ratios > 3)),
    }
    if not finite.any():
        return shares
    ratios, logs = ratios[finite], np.log10(ratios[finite])
    mean = ratios.mean()
    variation = ratios.std(ddof=1) / mean if len(ratios) > 1 else 0.0
    return shares | {
        "bias": float(10 ** logs.mean()),
        "scatter": float(10 ** logs.std(ddof=1)) if len(logs) > 1 else 1.0,
        "band_90": (10 ** np.quantile(logs, [0.05, 0.95])).tolist(),
        # Eqs. 8 and 9 of Chen, Jin and Kim 2006.
        "mean_ratio": float(mean),
        "coefficient_of_variation": float(variation),
        "mean_absolute_log_error": float(np.abs(logs).mean()),
        "combined_score": float((shares["within_2"] + 1 - abs(1 - mean) + 1 - variation) / 3),
    }


def index_figures(indices: FloatArray) -> Figures:
    """Of error indices in percent; a negative one is unsafe."""
    known = indices[~np.isnan(indices)]
    shares = {
        "tests": len(indices),
        "without_index": len(indices) - len(known),
        **{f"within_{bound}": float(np.mean(np.abs(indices) <= bound)) for bound in (5, 10)},
        "unsafe_beyond_10": float(np.mean(indices < -10)),
    }
    if not len(known):
        return shares
    return shares | {"mean": float(known.mean()), "deviation": float(known.std()), "range": [known.min(), known.max()]}


def angle_figures(errors: FloatArray) -> Figures:
    known = errors[~np.isnan(errors)]
    shares = {
        "tests": len(errors),
        "without_plane": len(errors) - len(known),
        "near": float(np.mean(errors <= NEAR_DEGREES)),
    }
    return shares | ({"median_error": float(np.median(known))} if len(known) else {})


def angle_errors(
    normals: FloatArray, tests: Sequence[Specimen | LimitTest], proportional: Sequence[bool]
) -> FloatArray:
    """In degrees, between the angles that the predicted and the observed normal make with the specimen's axis.

    Under a proportional load the mirror image of a plane in the principal direction is as bad, so the nearer counts.
    """
    errors = []
    for normal, test, is_proportional in zip(normals, tests, proportional, strict=True):
        axial, shear, *_ = test.stresses
        twice = np.arctan2(2 * shear * np.cos(np.radians(test.phase_degrees)), axial)
        mirrored = np.cos(twice) * normal[0] + np.sin(twice) * normal[1]
        along = np.abs([normal[0], mirrored if is_proportional else normal[0]]).clip(max=1.0)
        observed = np.arccos(np.abs(np.cos(np.radians(test.crack_angle_degrees or 0.0))))
        errors.append(np.degrees(np.abs(np.arccos(along) - observed).min()) if np.linalg.norm(normal) > 0.5 else np.nan)
    return np.array(errors)
