"""A mesh from the listings of NLIST, ELIST and ETLIST."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from fea_fatigue._util.files import naming_the_file
from fea_fatigue.arrays import FloatArray, IntArray
from fea_fatigue.errors import InputError, listing
from fea_fatigue.io.tables.decoding import head_of, read_text
from fea_fatigue.io.tables.rows import shown
from fea_fatigue.model.ansys_cells import AUXILIARY_TYPES, ELEMENT_TYPES, corner_count, element_name, vtk_cells
from fea_fatigue.model.cell_types import SHAPES
from fea_fatigue.model.mesh import Mesh
from fea_fatigue.notes import Notes

from ..numbering import Places
from ..separate_mesh import whole_numbers
from .kinds import MESH_HEADINGS, mesh_listings_in
from .names import parse_name
from .scan import LIST_AGAIN, Run, cells_of, numbers_of, runs_of

_NODES_IN_A_LINE = 8
_ATTRIBUTES = ("ELEM", "MAT", "TYP", "REL", "ESY", "SEC")
_WRAP_INDENT = 16
_TYPE_BY_NODE_COUNT = {10: 187, 20: 186}  # Four or eight nodes may be a solid's or a shell's.


@dataclass
class _Listed:
    files: list[Path] = field(default_factory=list)
    nodes: list[FloatArray] = field(default_factory=list)
    elements: dict[tuple[int, int], list[str]] = field(default_factory=dict)
    """By type and number of nodes; each element's nodes are one string, to save memory."""
    types: dict[int, int] = field(default_factory=dict)

    def lacks(self, command: str) -> bool:
        return not {"NLIST": self.nodes, "ELIST": self.elements, "ETLIST": self.types}[command]


def node_listing_for(path: Path) -> Path | None:
    """The file that begins the mesh of a result listing: itself, or one beside it."""
    return path if mesh_listings_in(head_of(path)) else _beside(path, "NLIST")


def read_mesh_listings(path: Path, notes: Notes) -> tuple[Mesh, tuple[Path, ...]]:
    """`path` has any of the three listings. Those that it lacks are looked for beside it."""
    listed = _Listed()
    _add(path, listed, notes)
    for command in MESH_HEADINGS:
        if listed.lacks(command) and (other := _beside(path, command)) and other not in listed.files:
            _add(other, listed, notes)
    if not listed.nodes:
        raise InputError(
            "there is no listing of nodes in it or beside it", "Write NLIST to a file in its folder.", path
        )
    nodes = np.concatenate(listed.nodes)
    numbers = whole_numbers(nodes[:, 0])
    if len(np.unique(numbers)) < len(numbers) or not np.isfinite(nodes).all():
        raise InputError("its NLIST has a node twice, or one without a location", LIST_AGAIN, path)
    notes.assume(f"The mesh listings are {listing(file.name for file in listed.files)}.")
    if not listed.elements:
        notes.assume("There is no listing of elements (ELIST), so the output is a cloud of points.")
    return Mesh.from_blocks(nodes[:, 1:], _cells(listed, numbers, notes), numbers), tuple(listed.files)


def _beside(path: Path, command: str) -> Path | None:
    found = [other for other in sorted(path.parent.iterdir()) if command in _listings_in(other)]
    family = parse_name(path, False).family
    alike = [other for other in found if parse_name(other, False).family == family]
    if len(alike or found) > 1:
        raise InputError(
            f"several files beside it hold an {command} listing ({listing(other.name for other in found)})",
            "Name the nodes with --mesh (mesh=), and keep each mesh's listings in a folder of their own.",
            path,
        )
    return next(iter(alike or found), None)


def _listings_in(path: Path) -> set[str]:
    try:
        return mesh_listings_in(head_of(path)) if path.is_file() else set()
    except OSError:  # ANSYS locks files in its folder.
        return set()


def _add(path: Path, listed: _Listed, notes: Notes) -> None:
    wanted = {command for command in MESH_HEADINGS if listed.lacks(command)}
    listed.files.append(path)
    with naming_the_file(path):
        text = read_text(path, notes)
        if "ETLIST" in wanted:
            listed.types = {int(own): int(number) for own, number in MESH_HEADINGS["ETLIST"].findall(text)}
        for run in runs_of(text):
            if run.is_unfinished and run.heading.item in wanted:
                raise InputError(f"it is cut short after line {run.lines[-1] - 1}", LIST_AGAIN)
            if run.heading.item == "NLIST" and "NLIST" in wanted:
                if run.heading.frame != "0":
                    raise InputError("its locations are not global Cartesian ones", "Give DSYS,0 before NLIST.")
                width = max(4, len(run.heading.columns) or len(cells_of(run.rows[0])))
                listed.nodes.append(numbers_of(run, width)[:, :4])
            elif run.heading.item == "ELIST" and "ELIST" in wanted:
                _add_elements(run, listed.elements)


def _add_elements(run: Run, elements: dict[tuple[int, int], list[str]]) -> None:
    attributes = len(run.heading.columns[:-1] or _ATTRIBUTES)
    kind = 0
    nodes = list[str]()
    for line, row in zip(run.lines, run.rows, strict=True):
        cells = row.split()
        is_wrapped = len(cells) <= attributes or row.expandtabs()[:_WRAP_INDENT].isspace()
        is_valid = row.isascii() and "".join(cells).isdigit() and max(map(len, cells)) <= 10
        if not is_valid or (is_wrapped and (not nodes or len(nodes) % _NODES_IN_A_LINE)):
            raise InputError(f"it is cut short or damaged: line {line} ({shown(*cells)}) is no element", LIST_AGAIN)
        if is_wrapped:
            nodes += cells
            continue
        if nodes:
            elements.setdefault((kind, len(nodes)), []).append(" ".join(nodes))
        kind = int(cells[2])
        nodes = cells[attributes:]
    elements.setdefault((kind, len(nodes)), []).append(" ".join(nodes))


def _cells(listed: _Listed, numbers: IntArray, notes: Notes) -> list[tuple[int, IntArray]]:
    blocks = []
    places = Places(numbers)
    left_out = Counter[str]()
    for (kind, count), rows in listed.elements.items():
        number = listed.types.get(kind) or _TYPE_BY_NODE_COUNT.get(count)
        if number is None or number not in ELEMENT_TYPES:
            if number not in AUXILIARY_TYPES:
                left_out[element_name(number) if number else f"of type {kind}, which no ETLIST explains"] += len(rows)
            continue
        corners = corner_count(number, count)
        if not corners <= count <= SHAPES[ELEMENT_TYPES[number].shape].nodes:
            cause = (
                f"ELIST has a {element_name(number)} with {count} nodes: it is cut short, or ETLIST is another mesh's"
            )
            raise InputError(cause, LIST_AGAIN)
        nodes = np.fromstring(" ".join(rows), np.int64, sep=" ").reshape(-1, count)
        is_absent = (nodes > 0) & (places.find(nodes) < 0)
        nodes[is_absent] = 0
        is_whole = (nodes[:, :corners] > 0).all(axis=1)
        left_out["whose corners NLIST lacks"] += int((~is_whole).sum())
        if is_absent[is_whole].any():
            notes.assume("NLIST lacks mid-side nodes that ELIST names, so those elements have their linear shape.")
        types, cells = vtk_cells(number, nodes[is_whole])
        blocks += [
            (cell_type, places.find(cells[types == cell_type, : SHAPES[cell_type].nodes]))
            for cell_type in np.unique(types).tolist()
        ]
    if +left_out:
        notes.warn(f"Elements left out of the mesh: {listing(f'{n} {why}' for why, n in (+left_out).items())}.")
    return blocks
