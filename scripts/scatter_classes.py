"""Write the table from which a run quotes the scatter of the tests nearest to its case."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from part_tests import Test

from fea_fatigue.methods.measured_scatter import FEATURES, NOTCH, TABLE, Features, all_of
from fea_fatigue.validation.statistics import life_figures

_FEWEST_TESTS = 8

Entry = dict[str, Any]


def entry_of(tests: list[Test], column: str, kind: str, features: Iterable[str] = ()) -> Entry:
    """`column` is the key of the predicted lives."""
    predicted = np.array([test["predicted"][column] for test in tests], float)
    figures = life_figures(predicted, np.array([test["life"] for test in tests]))
    return {
        "tests": figures["tests"],
        "kind": kind,
        "features": [each for each in FEATURES if each in features],
        **{key: round(figures[key], 3) for key in ("within_2", "within_3", "unsafe_beyond_3")},
        "band_90": [float(f"{ratio:.2g}") for ratio in figures["band_90"]],
    }


def classes_of(tests: list[Test], column: str) -> list[Entry]:
    """Tests with the same features are a class, if there are enough of them."""
    by_features: dict[Features, list[Test]] = {}
    for test in tests:
        if test["predicted"].get(column) is not None:
            by_features.setdefault(test["features"], []).append(test)
    return [
        entry_of(alike, column, _kind_of(features), features)
        for features, alike in by_features.items()
        if len(alike) >= _FEWEST_TESTS
    ]


def _kind_of(features: Features) -> str:
    others = [each for each in FEATURES if each in features and each != NOTCH]
    specimens = "tests of notched parts" if NOTCH in features else "tests of smooth specimens"
    if others:
        return f"{specimens} with {all_of(others)}"
    return f"{specimens} under fully reversed load in phase"


def write_table(by_method: Mapping[str, tuple[Entry, list[Entry]]]) -> None:
    """For each method its figures on all its tubes of one cycle, and its classes. A line holds one of either."""
    blocks = []
    for label, (overall, classes) in by_method.items():
        lines = ",\n".join(f"    {json.dumps(each)}" for each in classes)
        blocks.append(f'  {json.dumps(label)}: {{"overall": {json.dumps(overall)}, "classes": [\n{lines}\n  ]}}')
    TABLE.write_text("{\n" + ",\n".join(blocks) + "\n}\n", "utf-8", newline="\n")
