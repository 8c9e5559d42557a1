"""The report of `fea-fatigue validate`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..report.pages import as_data_url, write_page
from . import tables
from .plots import index_plots, life_plots
from .statistics import Figures


def write_validation_report(path: Path, summary: dict[str, Any]) -> None:
    sections = []
    for group, by_method in summary["lives"].items():
        methods = tables.ranked(by_method)
        tests = [test for test in summary["tests"] if test["group"] == group]
        title = f"{len(tests)} tests: {group}"
        plot = life_plots(tests, list(methods))
        sections.append(_section(title, methods, {**tables.LIVES, **tables.CHEN_JIN_KIM}, as_data_url(plot)))
    if methods := tables.ranked(summary["limits"]):
        title = f"{len(summary['tests'])} fatigue limits"
        plot = index_plots(summary["tests"], list(methods))
        sections.append(_section(title, methods, tables.LIMITS, as_data_url(plot)))
    write_page(
        path,
        "validation.html",
        summary=summary,
        accounting=tables.accounting(summary),
        sections=sections,
        materials=tables.materials_table(summary),
        cracks=tables.count_of(summary["angles"]),
        angles=tables.table(tables.ranked(summary["angles"]), tables.ANGLES),
    )


def _section(title: str, methods: Mapping[str, Figures], columns: Any, plot: str) -> dict[str, Any]:
    details = {
        method: [tables.table(figures[f"by_{key}"], columns, key) for key in ("path", "material")]
        for method, figures in methods.items()
    }
    return {"title": title, "table": tables.table(methods, columns), "plot": plot, "details": details}
