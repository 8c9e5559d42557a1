"""A validation's figures as rows of text, for the terminal, the report and the docs alike."""

from collections.abc import Callable, Mapping
from typing import Any

from ..report.wording import Rows
from .statistics import NEAR_DEGREES, Figures

_Columns = Mapping[str, Callable[[Figures], str]]


def _share(key: str) -> Callable[[Figures], str]:
    return lambda figures: f"{100 * figures[key]:.1f} %"


def _number(key: str, form: str = ".2f") -> Callable[[Figures], str]:
    def text(figures: Figures) -> str:
        values = figures.get(key, [])
        each = values if isinstance(values, list) else [values]
        return " to ".join(
            format(value, form if abs(value) < 100 or form == "d" else ".0f" if abs(value) < 1e4 else ".0e")
            for value in each
        )

    return text


LIVES: _Columns = {
    "within 2": _share("within_2"),
    "within 3": _share("within_3"),
    "unsafe by over 3": _share("unsafe_beyond_3"),
    "bias": _number("bias"),
    "scatter": _number("scatter"),
    "90 % band": _number("band_90"),
    "no life": _number("without_life", "d"),
}
CHEN_JIN_KIM: _Columns = {
    "mean ratio": _number("mean_ratio"),
    "CV": _number("coefficient_of_variation"),
    "mean log error": _number("mean_absolute_log_error"),
    "score": _number("combined_score"),
}
LIMITS: _Columns = {
    "within 5 %": _share("within_5"),
    "within 10 %": _share("within_10"),
    "unsafe by over 10 %": _share("unsafe_beyond_10"),
    "mean index": _number("mean", ".1f"),
    "deviation": _number("deviation", ".1f"),
    "range": _number("range", ".0f"),
    "no index": _number("without_index", "d"),
}
ANGLES: _Columns = {
    f"within {NEAR_DEGREES:g} degrees": _share("near"),
    "median error in degrees": _number("median_error", ".0f"),
    "no plane": _number("without_plane", "d"),
}


def ranked(by_method: Mapping[str, Figures]) -> dict[str, Figures]:
    """The best first, by the sum of its shares of hits."""

    def hits(item: tuple[str, Figures]) -> float:
        return -float(sum(value for key, value in item[1].items() if key.startswith(("within", "near"))))

    return dict(sorted(by_method.items(), key=hits))


def table(figures: Mapping[str, Figures], columns: _Columns, first: str = "method") -> Rows:
    counted = {"tests": _number("tests", "d"), **columns} if first != "method" else columns
    return [(first, *counted), *((name, *(text(each) for text in counted.values())) for name, each in figures.items())]


def materials_table(summary: dict[str, Any]) -> Rows:
    keys = ("name", "tension", "torsion", "predicted", "cyclic_curve")
    rows = [tuple(str(each[key]) for key in keys) for each in summary["materials"]]
    return [("material", "tension tests", "torsion tests", "predicted", "cyclic curve"), *rows]


def accounting(summary: dict[str, Any]) -> str:
    """Where every row went."""
    text = f"Of {summary['rows']} tests, {len(summary['tests'])} are predicted"
    if summary["fitted"]:
        text += f" and {summary['fitted']} are fitted to"
    if left_out := "; ".join(f"{count} {reason}" for reason, count in summary["excluded"].items()):
        text += f". Left out: {left_out}"
    return f"{text}."


def count_of(by_method: Mapping[str, Figures]) -> int:
    return int(next(iter(by_method.values()), {"tests": 0})["tests"])
