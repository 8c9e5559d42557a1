"""Sort a document's grids into steps and pieces."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from fea_fatigue.errors import InputError, listing
from fea_fatigue.model.model import Model
from fea_fatigue.model.options import ReadOptions
from fea_fatigue.notes import Notes

from ..files import damaged
from ..vtk.cells import Cells
from ..vtk.history import History
from ..vtk.pieces import Piece, Step
from ..vtk.raw import to_count, to_time
from .document import Document, Unsupported, setting
from .items import heavy_files, item_of
from .uniform import uniform_piece

_DEEPEST = 16


@dataclass(frozen=True)
class _Leaf:
    grid: Element
    time: float | None
    series: tuple[int, ...]
    """Its place in the document, leaving out its place within a temporal collection."""


def read_xdmf(path: Path, options: ReadOptions) -> Model:
    document = Document(path)
    notes = Notes()
    domains = document.children(document.root, "Domain")
    if len(domains) != 1:
        raise Unsupported(f"{len(domains)} domains")
    leaves: list[_Leaf] = []
    for place, grid in enumerate(document.children(domains[0], "Grid")):
        for leaf in _leaves(document, grid, None, (place,), 0, notes):
            leaves.append(leaf)
            if len(leaves) > document.size:
                raise damaged("its includes repeat its grids over and over")
    history = History(_steps(document, _with_results(document, leaves, notes)), notes)
    return history.model("XDMF", [path, *heavy_files(document)], options, order_is_doubtful=True)


def _leaves(
    document: Document, grid: Element, time: float | None, series: tuple[int, ...], depth: int, notes: Notes
) -> Iterator[_Leaf]:
    if depth > _DEEPEST:
        raise damaged("a grid includes itself")
    kind = setting(grid, "GridType", default="collection" if "CollectionType" in grid.attrib else "uniform")
    if kind not in ("uniform", "collection", "tree"):
        raise Unsupported(f"a grid of the type '{grid.get('GridType')}'")
    members = document.children(grid, "Grid")
    if kind != "uniform" and not members:
        raise damaged(f"the collection '{grid.get('Name', '')}' is empty")
    if kind != "uniform" and document.children(grid, "Attribute"):
        notes.warn(f"Attributes of the collection '{grid.get('Name', '')}' itself are not read.")
    if kind != "uniform" and setting(grid, "CollectionType") == "temporal":
        times = _times(document, grid, len(members))
        if times and len(times) != len(members):
            raise damaged(f"it lists {len(times)} times for {len(members)} steps")
        if not times:
            # A step's time may stand on the step, or on the grids within it.
            timed = [
                bool(document.children(member, "Time")) or member.find("Grid/Time") is not None for member in members
            ]
            if any(timed) != all(timed):
                raise damaged("only some of its steps have a time")
            if not any(timed):
                notes.assume("The steps have no times, so they are given the times 1, 2, ...")
        for place, member in enumerate(members):
            yield from _leaves(document, member, times[place] if times else place + 1.0, series, depth + 1, notes)
        return
    own = _times(document, grid, 1)
    if len(own) > 1:
        raise Unsupported("a list of times outside a temporal collection")
    time = own[0] if own else time
    if kind == "uniform":
        yield _Leaf(grid, time, series)
        return
    for place, member in enumerate(members):
        yield from _leaves(document, member, time, (*series, place), depth + 1, notes)


def _times(document: Document, grid: Element, steps: int) -> list[float]:
    for element in document.children(grid, "Time"):
        kind = setting(element, "TimeType", "Type", default="single")
        items = document.children(element, "DataItem")
        if kind == "single" and "Value" in element.attrib:
            return [to_time(element.get("Value"))]
        if kind not in ("single", "list", "hyperslab") or len(items) != 1:
            raise Unsupported(f"a Time of the type '{kind}' with {len(items)} DataItems")
        values = [to_time(value) for value in item_of(document, items[0])().ravel()]
        if kind != "hyperslab":
            return values
        if len(values) != 3 or to_count(str(values[2]).removesuffix(".0"), "the number of times") != steps:
            raise damaged(f"its times are not a start, a stride and a count of {steps}")
        return [to_time(values[0] + step * values[1]) for step in range(steps)]
    return []


def _with_results(document: Document, leaves: list[_Leaf], notes: Notes) -> list[_Leaf]:
    """Beside a time series, a grid without a time is the mesh that the steps include, or tags on it."""
    timed = [leaf for leaf in leaves if leaf.time is not None]
    filled = [leaf for leaf in leaves if leaf.time is None and document.children(leaf.grid, "Attribute")]
    if timed and filled:
        names = listing(f"'{leaf.grid.get('Name', '')}'" for leaf in filled)
        notes.warn(f"The arrays of grids outside the time series are not read: {names}.")
    return (
        timed
        or [leaf for leaf in leaves if len(leaf.series) > 1 or document.children(leaf.grid, "Attribute")]
        or leaves
    )


def _steps(document: Document, leaves: list[_Leaf]) -> list[Step]:
    by_time: dict[float | None, dict[tuple[int, ...], Piece]] = defaultdict(dict)
    for leaf in leaves:
        if leaf.series in by_time[leaf.time]:
            cause = f"two steps of '{leaf.grid.get('Name', '')}' have the time {leaf.time}"
            raise InputError(cause, "Give each step a time of its own.")
        by_time[leaf.time][leaf.series] = uniform_piece(document, leaf.grid)
    # FEniCS writes each function as a series of its own. Those on one mesh are one piece.
    firsts: dict[tuple[int, ...], Piece] = {}
    body_of: dict[tuple[int, ...], tuple[int, ...]] = {}
    steps = []
    for time in sorted(by_time, key=lambda time: time or 0.0):
        bodies: dict[tuple[int, ...], list[Piece]] = defaultdict(list)
        for series, piece in by_time[time].items():
            if series not in body_of:
                others = (other for other in firsts if other[0] != series[0] and _same_mesh(firsts[other], piece))
                body_of[series] = next(others, series)
                firsts.setdefault(body_of[series], piece)
            bodies[body_of[series]].append(piece)
        steps.append(Step(time, [_merged(bodies[body], body) for body in firsts if body in bodies]))
    return steps


def _same_mesh(piece: Piece, other: Piece) -> bool:
    return (
        (piece.node_count, piece.cell_count) == (other.node_count, other.cell_count)
        and np.array_equal(piece.read_coordinates(), other.read_coordinates())
        and piece.read_cells().same_as(other.read_cells())
    )


def _merged(pieces: list[Piece], body: tuple[int, ...]) -> Piece:
    distinct = {piece.cells_place: piece for piece in pieces}
    return replace(
        pieces[0],
        body=body,
        cells=partial(_common_cells, list(distinct.values())),
        cells_place=frozenset(distinct),
        arrays=[array for piece in pieces for array in piece.arrays],
        unread=tuple(text for piece in pieces for text in piece.unread),
    )


def _common_cells(pieces: list[Piece]) -> Cells:
    first, *others = (piece.cells() for piece in pieces)
    if not all(map(first.same_as, others)):
        raise InputError("the mesh changes in one of its series and not in another", "Write all on one mesh.")
    return first
