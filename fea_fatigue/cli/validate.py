"""`fea-fatigue validate`"""

from pathlib import Path
from typing import Annotated, Any

import typer

from .._util.options import ANALYSIS, MATERIAL, OUTPUT
from . import options
from .options import option
from .progress_display import progress_display
from .terminal import say, say_json, say_list, say_table


def validate(
    path: Annotated[Path, typer.Argument(metavar="PATH", help="A table of tests, or a folder.", readable=False)],
    method: Annotated[
        list[str] | None, option(ANALYSIS, "--method", "NAME", "All by default; may be repeated.")
    ] = None,
    material: Annotated[
        str | None, option(MATERIAL, "--material", "NAME_OR_FILE", "For the static properties.")
    ] = None,
    report: Annotated[Path | None, option(OUTPUT, "--report", "FILE.html", "With plots and every split.")] = None,
    as_json: options.AsJson = False,
) -> None:
    """Fit each material to its pure tension and torsion tests, and show how well each method predicts the others."""
    from ..methods import REGISTRY
    from ..methods.choice import choices_of
    from ..report.pages import check_page_destination
    from ..validation import workflow
    from ..validation.reading import read_collection

    choices = choices_of(method or REGISTRY)
    collection = read_collection(path, material)
    if report:
        check_page_destination(report, collection.files)
    with progress_display() as progress:
        summary = workflow.validate(collection, choices, progress) | {"input": path.absolute().name}
    if report:
        from ..validation.report import write_validation_report

        write_validation_report(report, summary)
    (say_json if as_json else _say_validation)(summary)


def _say_validation(summary: dict[str, Any]) -> None:
    from ..validation import tables

    say(tables.accounting(summary))
    say_list("Warnings", summary["warnings"])
    sections = [(f"tests: {group}", each, tables.LIVES) for group, each in summary["lives"].items()]
    sections += [("fatigue limits", summary["limits"], tables.LIMITS), ("cracks", summary["angles"], tables.ANGLES)]
    for title, by_method, columns in sections:
        if by_method:
            say()
            say(f"{tables.count_of(by_method)} {title}")
            say_table(tables.table(tables.ranked(by_method), columns), "  ")
    if summary["materials"]:
        say()
        say_table(tables.materials_table(summary))
    say_list("Assumptions", summary["assumptions"])
