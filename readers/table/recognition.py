"""Claim any table, also a faulty one or one of loads, so that the user learns what is wrong with it."""

import re
import zipfile
from itertools import pairwise
from pathlib import Path

from fea_fatigue.io.tables.decoding import decode_start, head_of
from fea_fatigue.io.tables.numbers import is_number
from fea_fatigue.io.tables.rpc3 import is_rpc3
from fea_fatigue.io.tables.workbook import is_zip

_SAMPLE_BYTES = 1 << 18  # A wide table has a long header.
_MOST_CELLS = 40
_OFFICE_97 = b"\xd0\xcf\x11\xe0"
# Markup, and the keywords of solvers' input decks and meshes, which have rows of numbers too.
_ANOTHER_FORMAT = re.compile(r"\A\s*[<{]|^(?:\*[A-Za-z]|\$MeshFormat|BEGIN BULK)", re.MULTILINE)
_CELL = re.compile(r'[^\s,;|"]+')
_DATE_OR_TIME = re.compile(r"\d[-\d/.:TZ+]+")


def recognises(path: Path, head: bytes) -> bool:
    if is_rpc3(head):
        return True
    if head.startswith(_OFFICE_97):
        return path.suffix.lower() in (".xls", ".xlsx")
    try:
        if is_zip(head):
            with zipfile.ZipFile(path) as archive:
                return path.suffix.lower() == ".ods" or any(name.startswith("xl/") for name in archive.namelist())
        text = decode_start(head_of(path, _SAMPLE_BYTES))
    except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
        return False
    if _ANOTHER_FORMAT.search(text):
        return False
    if path.suffix.lower() in (".csv", ".tsv"):  # Also one with a header and nothing else.
        return True
    numeric = (_is_mostly_numbers(cells) for line in text.split("\n") if (cells := _CELL.findall(line)))
    # Two such lines in a row, or one that ends the file.
    return any(first and second for first, second in pairwise([*numeric, True]))


def _is_mostly_numbers(cells: list[str]) -> bool:
    cells = cells[:_MOST_CELLS]
    return 2 * sum(is_number(cell) or bool(_DATE_OR_TIME.fullmatch(cell)) for cell in cells) > len(cells)
