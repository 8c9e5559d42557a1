"""How far each method's lives were from those of published tests. scripts/validate.py writes the table."""

import json
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

TABLE = Path(__file__).with_suffix(".json")

MEAN_STRESS, OUT_OF_PHASE, VARIABLE_AMPLITUDE, NOTCH = FEATURES = (
    "mean stress",
    "out-of-phase load",
    "variable amplitude",
    "a notch",
)
Features = frozenset[str]
"""Those of `FEATURES` that a case, or a class of tests, has."""

OUT_OF_PHASE_FROM = 0.15
"""The non-proportionality from which a load counts as out of phase."""


@cache
def _table() -> dict[str, dict[str, Any]]:
    return dict(json.loads(TABLE.read_text("utf-8")))


def measured_scatter(label: str, features: Features | None = None) -> dict[str, Any] | None:
    """Of the method with these options; else with its usual ones; None for a user's own.

    It is that of the class of tests nearest to the `features`, or without them that of all tubes of one cycle.
    """
    found = next((each for each in (label, label.partition(":")[0]) if each in _table()), None)
    if found is None:
        return None

    if features is None:
        return {"method": found, **_table()[found]["overall"], "untested": []}

    def distance(tests: dict[str, Any]) -> tuple[int, int, int]:
        return len(features - {*tests["features"]}), len({*tests["features"]} - features), -tests["tests"]

    nearest = min(_table()[found]["classes"], key=distance)
    untested = [each for each in FEATURES if each in features and each not in nearest["features"]]
    return {"method": found, **nearest, "untested": untested}


def in_words(scatter: dict[str, Any]) -> str:
    low, high = scatter["band_90"]
    lacking = f"no tests are like this case, and the nearest lack {all_of(scatter['untested'])}: "
    return (lacking if scatter["untested"] else "") + (
        f"on {scatter['tests']} {scatter['kind']}, {scatter['method']} gave {scatter['within_2']:.0%} within a "
        f"factor of 2 and {scatter['within_3']:.0%} within 3; nine in ten at {low:g} to {high:g} times the life"
    )


def all_of(features: Iterable[str]) -> str:
    *first, last = [*features] or [""]
    return f"{', '.join(first)} and {last}" if first else last
