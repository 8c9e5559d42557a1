"""A run's summary as JUnit XML and as Markdown."""

import re
from collections.abc import Mapping
from typing import Any
from xml.etree import ElementTree

from ..io.writers.text import printable_name
from ..report import wording


def junit(summary: Mapping[str, Any]) -> str:
    """A test for each requirement; without any, one that the analysis ran. Names stay the same from run to run."""
    requirements = summary["requirements"]
    failures = sum(not each["met"] for each in requirements)
    counts = {"tests": str(max(len(requirements), 1)), "failures": str(failures), "errors": "0", "skipped": "0"}
    root = ElementTree.Element("testsuites", counts)
    place = printable_name(f"fea-fatigue.{summary['input']}")
    suite = ElementTree.SubElement(root, "testsuite", counts, name=place)
    for each in requirements or [{"kind": "analysis", "group": None, "met": True}]:
        name = printable_name(each["kind"] + (f" in {each['group']}" if each["group"] is not None else ""))
        case = ElementTree.SubElement(suite, "testcase", classname=place, name=name)
        if not each["met"]:
            ElementTree.SubElement(case, "failure", message=printable_name(wording.outcome(each)))
    lines = [wording.verdict(summary), *map(wording.outcome, requirements), *summary["warnings"]]
    ElementTree.SubElement(suite, "system-out").text = "\n".join(map(printable_name, lines))
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def markdown(summary: Mapping[str, Any]) -> str:
    outcomes = [f"{'✅' if each['met'] else '❌'} {_text(wording.outcome(each))}" for each in summary["requirements"]]
    blocks = [
        f"## {_text(wording.verdict(summary))}",
        _list([*outcomes, *map(_text, wording.further_extremes(summary))]),
        summary["warnings"] and "### Warnings\n\n" + _list([*map(_text, summary["warnings"])]),
        summary["hot_spots"] and "### Hot spots\n\n" + _table(wording.nodes_table(summary["hot_spots"])),
        _table(wording.methods_table(summary)) if len(summary["methods"]) > 1 else "",
        _list([f"**{name}**: {_text(text)}" for name, text in wording.what_was_run(summary)]),
        f"<details><summary>Assumptions</summary>\n\n{_list([*map(_text, summary['assumptions'])])}\n\n</details>",
    ]
    return "\n\n".join(filter(None, blocks)) + "\n"


def _text(text: str) -> str:
    """With every mark escaped that could start markup, a link or a mention."""
    return re.sub(
        r"[\\`*_\[\]<>|&~#@$!]|:(?=\S)|(?<=www)\.|^[-+](?!\d)", r"\\\g<0>", printable_name(text) if text.strip() else ""
    )


def _list(items: list[str]) -> str:
    return "\n".join(f"- {item}" for item in items)


def _table(rows: wording.Rows) -> str:
    lines = [f"| {' | '.join(map(_text, row))} |" for row in rows]
    return "\n".join([lines[0], "|---" * len(rows[0]) + "|", *lines[1:]])
