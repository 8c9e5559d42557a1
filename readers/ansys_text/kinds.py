"""Tell ANSYS's text files apart, and from other text, by how they begin."""

import re
from pathlib import Path

from fea_fatigue.errors import InputError
from fea_fatigue.io.tables.decoding import decode
from fea_fatigue.io.tables.rows import split_line

from .headings import are_mechanicals, is_single_result
from .names import parse_name

MESH_HEADINGS = {
    "NLIST": re.compile(r"^ *+LIST\b[^\n]{0,60}?\bNODES\b[^\n]{0,80}?DSYS", re.I | re.M),
    "ELIST": re.compile(r"^ *+(LIST\b[^\n]{0,80}\(LIST NODES\)|ELEM +MAT +TYP\b)", re.I | re.M),
    "ETLIST": re.compile(r"^ *+ELEMENT TYPE +(\d{1,9}) +IS +[A-Z]+(\d{1,3})\b", re.I | re.M),
}
_RESULT_HEADING = re.compile(
    r"^\W*?(PRINT +\w+ +(NODAL|ELEMENT) SOLUTION|POST1 [A-Z ]+ LISTING|(ANSYS|MAPDL) - ENGINEERING ANALYSIS)"
    # Without a title, only ANSYS's own columns in its own layout: 'node,sx,sy' is a table.
    r"|^ +(?-i:NODE +(S|EP[A-Z]{2})(X +\w+Y +\w+Z +\w+XY +\w+YZ +\w+XZ|1 +\w+2 +\w+3 +\w+INT +\w+EQV)) *$",
    re.I | re.M,
)
_MOST_TITLES = 12


def is_listing(head: bytes) -> bool:
    return bool(_RESULT_HEADING.search(_text(head)) or mesh_listings_in(head))


def mesh_listings_in(head: bytes) -> set[str]:
    text = _text(head)
    return {command for command, heading in MESH_HEADINGS.items() if heading.search(text)}


def is_export(path: Path, head: bytes, is_expected: bool = False) -> bool:
    """One column of values may as well be a load history, so it counts only under a name such as sx.txt."""
    for line in _text(head).split("\n")[:_MOST_TITLES]:
        for separator in "\t;,":
            cells = [cell.strip() for cell in split_line(line, separator) if cell.strip()]
            if len(cells) > 1 and are_mechanicals(cells):
                return True
        if is_single_result(line.strip(' \t"')) and (is_expected or parse_name(path).component):
            return not is_listing(head)
    return False


def _text(head: bytes) -> str:
    # The head may end within a character.
    for end in range(len(head), len(head) - 4, -1):
        try:
            return decode(head[:end])
        except InputError:
            continue
    return head.decode("latin-1")  # Reading it will then say what is wrong with it.
