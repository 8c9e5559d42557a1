"""The spellings of a number."""

import re

import numpy as np

from ...arrays import FloatArray

DECIMAL_MARKS = (".", ",")

# The minus sign, the hyphens and dashes that word processors put in its place, and the blanks that do not break.
_TO_ASCII = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\ufe63\uff0d", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f", " ")
    | {"\u2019": "'"}
)
_NOT_FINITE = re.compile(r"[+-]?(?:nan|inf|infinity)", re.ASCII | re.IGNORECASE)


def _grammar(decimal: str, thousands: str) -> re.Pattern[str]:
    return re.compile(
        rf"""(?P<sign>[+-]?) (?=[{decimal}]?\d)
        (?P<whole> \d*+ | [1-9]\d{{0,2}} (?P<gap>[{thousands} ']) \d{{3}} (?:(?P=gap)\d{{3}})*+ (?![eEdD]) )
        (?: [{decimal}] (?P<fraction>\d*+) )?
        # Fortran drops the letter from an exponent of three digits.
        (?: [eEdD] (?P<exponent>[+-]?\d++) | (?(fraction) (?<=\d) (?P<bare>[+-][1-3]\d\d) ) )?""",
        re.ASCII | re.VERBOSE,
    )


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}


def parse_number(cell: str, decimal: str = ".") -> float | None:
    """The cell's value with this decimal mark, or None. The other mark, a blank or ' may group thousands."""
    text = (cell if cell.isascii() else cell.translate(_TO_ASCII)).strip()
    parts = _GRAMMARS[decimal].fullmatch(text)
    if parts is None:
        return float(text) if _NOT_FINITE.fullmatch(text) else None
    whole = parts["whole"].replace(parts["gap"], "") if parts["gap"] else parts["whole"]
    return float(f"{parts['sign']}{whole}.{parts['fraction'] or 0}e{parts['exponent'] or parts['bare'] or 0}")


def is_number(cell: str) -> bool:
    """With either decimal mark."""
    return any(parse_number(cell, decimal) is not None for decimal in DECIMAL_MARKS)


def parse_plain_numbers(lines: str, decimal: str) -> FloatArray | None:
    """`parse_number` of each line, many times faster. None if any line is not a number in a common spelling."""
    text = lines.replace("\u2212", "-")
    # Python's float takes more than `parse_number` does: the digits of other scripts, and 1_000.
    if not text.isascii() or "_" in text or ("," if decimal == "." else ".") in text:
        return None
    cells = text.replace(",", ".").replace("D", "e").replace("d", "e").split("\n")
    try:
        return np.fromiter(map(float, cells), np.float64, len(cells))
    except ValueError:
        return None
