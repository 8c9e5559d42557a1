"""Score the default method on every published test, each alloy with the weights that are best without it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import part_tests
import published_tests as published
import tuning
from part_tests import Batch, Test
from tube_tests import features_of, life_in_blocks, with_fitted_curves

from fea_fatigue.methods.two_curve import TUNED, Weights

LEFT_OUT = "left out"
"""The key of those lives among a test's predicted ones."""


@dataclass
class Scores:
    best: Weights
    """On all the tubes."""
    excess_misfit: float
    """That of the shipped weights over that of the best, less 1."""
    tubes: list[Test]
    """Each with its `set`, its `features`, and its life in blocks."""
    parts: dict[str, list[Test]]

    @property
    def notched(self) -> list[Test]:
        return self.parts["keyholes"] + [test for test in self.parts["sheets"] if test["path"] != "smooth"]


def score_the_default(
    folder: Path, summaries: Mapping[str, Any], every_method: Sequence[str], a_few_methods: Sequence[str]
) -> Scores:
    """`summaries` are the validations on the three sets of tubes. Only a few methods get the longest histories."""
    collections = {
        "strain": published.strain_controlled(folder),
        "measured": published.measured_stresses(folder),
        "load": published.load_controlled(folder),
    }
    fitted = {name: list(with_fitted_curves(each, summaries[name]["tests"])) for name, each in collections.items()}
    print("Tuning the default ...", flush=True)
    tuned = tuning.tune([series for of_set in fitted.values() for series in of_set])

    tubes, left_out = [], iter(tuned.left_out())
    for name, of_set in fitted.items():
        specimens = [specimen for _, of_material in of_set for specimen in of_material]
        for test, specimen in zip(summaries[name]["tests"], specimens, strict=True):
            described = {"set": name, "features": features_of(specimen), "life": life_in_blocks(specimen)}
            tubes.append(test | described | {"predicted": test["predicted"] | {LEFT_OUT: next(left_out)}})

    def predicted(batches: Iterable[Batch], methods: Sequence[str]) -> list[Test]:
        tests = []
        for batch in batches:
            weights = tuning.GRID[tuned.best(without=tuning.alloy_of(batch.tests[0]["material"]))]
            tests += part_tests.predicted(
                batch, {LEFT_OUT: tuning.register(weights)} | {each: each for each in methods}
            )
        return tests

    print("Validating on parts ...", flush=True)
    aluminium = next(material for material, _ in fitted["measured"] if material.name == "7075-T651")
    stress_controlled = predicted(part_tests.stress_controlled(folder), a_few_methods)
    parts = {
        "keyholes": predicted(part_tests.keyholes(folder), every_method),
        "sheets": predicted(part_tests.sheets(folder), every_method),
        "sheets_on_own_curves": predicted(part_tests.sheets(folder, on_own_curves=True), a_few_methods),
        "random": predicted(part_tests.random_7075(folder, aluminium), a_few_methods),
        "with_both_curves": [test for test in stress_controlled if test["material"] == "LY12CZ"],
        "with_torsion_curve": [test for test in stress_controlled if test["material"] != "LY12CZ"],
    }
    misfits = tuned.misfits()
    excess = misfits[tuning.GRID.index(TUNED)] / misfits.min() - 1
    return Scores(tuning.GRID[tuned.best()], excess, tubes, parts)
