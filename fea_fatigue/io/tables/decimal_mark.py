"""Settle whether a table has decimal points or decimal commas. 1,234 and 1.234 alone do not say."""

import re

from ...errors import InputError
from ...notes import Notes
from .body import Body, Cell
from .numbers import DECIMAL_MARKS, parse_number

_HUNDREDS = re.compile(r"\s*[-+]?[1-9]\d\d\s*")


def settle_decimal_mark(body: Body, separator: str | None, notes: Notes) -> str:
    proofs: dict[str, Cell] = {}
    unsettled: dict[str, Cell] = {}
    for mark in DECIMAL_MARKS:
        for cell in body.cells_with(mark):
            possible = [decimal for decimal in DECIMAL_MARKS if parse_number(cell.text, decimal) is not None]
            if len(possible) == 1:
                proofs.setdefault(possible[0], cell)
                unsettled.pop(mark, None)
                break
            if possible:
                unsettled.setdefault(mark, cell)
    if len(proofs) > 1:
        raise InputError(
            f"{proofs['.']} has a decimal point, but {proofs[',']} has a decimal comma", "Use one mark throughout."
        )
    for mark, cell in unsettled.items():
        if mark in proofs:
            continue
        if mark == "," or proofs or _points_may_group(body, separator):
            raise InputError(
                f"{cell} can have a decimal mark or a thousands separator",
                "Save the numbers without thousands separators. If it is a decimal mark, use that mark throughout "
                f"and add a zero to this number: {cell.text.strip()}0.",
            )
        if separator not in (None, ","):
            notes.assume(f"The point of {cell} is read as a decimal point, not as a thousands separator.")
    if "," in proofs:
        notes.assume("The numbers have decimal commas.")
        return ","
    return "."


def _points_may_group(body: Body, separator: str | None) -> bool:
    """Semicolons come from places that write 1.234 for a thousand and more; so does a column with 987 and 1.234."""
    if separator in (None, ",", ";"):
        return separator == ";"
    with_points = {cell.column for cell in body.cells_with(".")}
    return any(cell.column in with_points and _HUNDREDS.fullmatch(cell.text) for cell in body.cells_with(""))
