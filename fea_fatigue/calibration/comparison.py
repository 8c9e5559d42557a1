"""Predicted lives beside the tested ones."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..arrays import BoolArray, FloatArray
from ..errors import InputError, listing
from ..notes import Notes
from .likelihood import misses
from .specimens import Specimen

_ODD, _CONTRADICTORY = 3.0, 10.0  # factors in life


class Comparison(NamedTuple):
    name: str
    """The method or the kind of curve."""
    specimens: Sequence[Specimen]
    used: BoolArray
    """For the fit."""
    predicted: FloatArray
    left_out: FloatArray
    """What a fit without each test predicts for it; NaN where there is none."""

    def errors(self, lives: FloatArray) -> FloatArray:
        """log10 of predicted over tested life."""
        tested = [each.life for each in self.specimens]
        runout = np.array([each.runout for each in self.specimens])
        return misses(np.log10(lives), np.log10(tested), runout)

    def as_dict(self) -> dict[str, Any]:
        rows = zip(self.specimens, self.predicted.tolist(), self.left_out.tolist(), strict=True)
        return {
            "fit": _statistics(self.errors(self.predicted)[self.used]),
            "left_out": _statistics(self.errors(self.left_out)),
            "tests": [
                {
                    **each.model_dump(include={"name", "life", "runout", "use"}),
                    "predicted": None if np.isnan(predicted) else predicted,
                    "predicted_without_it": None if np.isnan(without) else without,
                }
                for each, predicted, without in rows
            ],
        }


def _statistics(errors: FloatArray) -> dict[str, Any] | None:
    errors = errors[~np.isnan(errors)]
    if not len(errors):
        return None
    return {
        "tests": len(errors),
        "within_factor_2": int(np.sum(np.abs(errors) <= np.log10(2))),
        "within_factor_3": int(np.sum(np.abs(errors) <= np.log10(3))),
        "rms_factor": float(10 ** np.sqrt(np.mean(errors**2))),
        "mean_ratio": float(10 ** errors.mean()),
        "worst_ratio": float(10 ** errors[np.abs(errors).argmax()]),
    }


def check_consistency(comparison: Comparison, notes: Notes) -> None:
    """Of the tests that were fitted to."""
    factors = 10 ** np.where(comparison.used, np.nan_to_num(comparison.errors(comparison.predicted)), 0.0)
    names = np.array([each.name for each in comparison.specimens])
    misfit = np.maximum(factors, 1 / factors)
    # One stray test among many is scatter, or a slip. Where most are far off, no fit means anything.
    if (
        np.sum(misfit > _ODD) >= np.sum(comparison.used & ~np.isnan(comparison.predicted)) / 2
        and misfit.max() > _CONTRADICTORY / 2
    ):
        raise InputError(
            f"the tests contradict each other, or {comparison.name}: the best fit gives '{names[factors.argmax()]}' "
            f"{factors.max():.3g} times its life and '{names[factors.argmin()]}' {factors.min():.3g} times",
            "Check their loads, units and run-outs. Fit unlike series apart, or widen the bounds.",
            comparison.specimens[0].table,
        )
    failed = comparison.used & ~np.isnan(comparison.predicted) & [not each.runout for each in comparison.specimens]
    tested = np.log10([each.life for each in comparison.specimens])[failed]
    predicted = np.log10(comparison.predicted[failed])
    if (
        len(tested)
        and np.ptp(tested) > np.log10(2)
        and np.ptp(predicted) > 0.01
        and np.cov(tested, predicted)[0, 1] < 0
    ):
        raise InputError(
            f"the tests contradict each other: by {comparison.name}, the more severe ones lived longer "
            f"('{names[failed][tested.argmax()]}' longest, '{names[failed][tested.argmin()]}' shortest)",
            "Check their loads and lives, or add tests.",
            comparison.specimens[0].table,
        )
    if odd := names[misfit > _ODD].tolist():
        notes.warn(
            f"{comparison.name} misses these tests by more than a factor of {_ODD:g}: {listing(odd)}. Check them."
        )
    if uncovered := names[np.isnan(comparison.predicted)].tolist():
        notes.assume(f"{comparison.name} does not cover these tests: {listing(uncovered)}.")
