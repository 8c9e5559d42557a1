"""What the columns of an export from Mechanical hold, in the languages of its interface."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from fea_fatigue.io.tables.units import name_and_unit
from fea_fatigue.model.tensors import symmetric_name

_NODE_NUMBER = re.compile(r"node number|knotennummer|num.{1,2}ro d[eu] n.{1,3}ud|節点番号|节点编号", re.I)
_LOCATION = re.compile(
    r"([xyz])[- ]?(?:location|position|位置|座標|坐标)|(?:position|emplacement) (?:en )?([xyz])", re.I
)
_LABEL = re.compile(r"(S|EPEL|EPPL|EPCR|EPTO)(X|Y|Z|XY|YZ|XZ)")
_TABLE_COLUMN = re.compile(r"time|zeit|temps|step|^t$|(?<![a-z])(s|e|sig|eps|sigma)?(xx|yy|zz)\b", re.I)
_NORMAL = re.compile(r"normal|垂直|法向", re.I)
_SHEAR = re.compile(r"shear|schub|scher|cisaillement|せん断|剪切", re.I)
_TENSOR = re.compile(r"stress|strain|spannung|dehnung|contrainte|formation .{0,2}lastique|応力|应力|ひずみ|应变", re.I)
_INVARIANT = re.compile(
    r"quivalent|mises|vergleich|principal|haupt|intensit|maxim|minim|相当|等效|主|最大|^(S|EP..)(EQV|INT|[123])$", re.I
)
_STRAINS = {
    "EPTH": re.compile(r"therm|熱|热", re.I),
    "EPPL": re.compile(r"plasti|塑性", re.I),
    "EPCR": re.compile(r"creep|kriech|fluage", re.I),
    "EPTO": re.compile(r"total|gesamt", re.I),
    "EPEL": re.compile(r"lasti|弾性|弹性", re.I),
}


class Columns(NamedTuple):
    node: int | None
    locations: list[int]
    results: list[int]


def find_columns(names: Sequence[str]) -> Columns:
    """`names` are without units. An index column, which has no name, is left out."""
    node = next((at for at, name in enumerate(names) if _NODE_NUMBER.fullmatch(name)), None)
    axes = {
        found[found.lastindex or 0].lower(): at for at, name in enumerate(names) if (found := _LOCATION.fullmatch(name))
    }
    locations = [axes[axis] for axis in sorted(axes)] if "".join(sorted(axes)) in ("xy", "xyz") else []
    if node is None and len(locations) == 3 and min(locations) == 1 and len(names) == 5 and names[0]:
        node = 0  # In a language that is not known here.
    return Columns(node, locations, [at for at, name in enumerate(names) if name and at not in (node, *locations)])


def are_mechanicals(headings: Sequence[str]) -> bool:
    names = [name_and_unit(heading)[0] for heading in headings]
    node, locations, results = find_columns(names)
    if (node is None and not locations) or any(map(_TABLE_COLUMN.search, names)):
        return False
    return len(results) == 1 or any(labelled(names[at]) or is_single_result(names[at]) for at in results)


def is_single_result(heading: str) -> bool:
    """A whole line that is the heading of one normal or shear component."""
    name = name_and_unit(heading)[0]
    return len(name) < 60 and not re.search(r"[\t;,\d]", name) and bool(_TENSOR.search(name) and direction(name))


def labelled(name: str) -> tuple[str, str] | None:
    """The quantity and component of one of ANSYS's own labels: 'EPELXY' gives ('EPEL', 'xy')."""
    found = _LABEL.fullmatch(name.upper())
    return found and (found[1], symmetric_name((2 * found[2].lower())[:2]))


def is_invariant(name: str) -> bool:
    return _INVARIANT.search(name) is not None


def direction(name: str) -> str | None:
    return "shear" if _SHEAR.search(name) else "normal" if _NORMAL.search(name) else None


def strain_kind(name: str) -> str | None:
    return next((kind for kind, words in _STRAINS.items() if words.search(name)), None)
