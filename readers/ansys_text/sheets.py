"""A sheet is some components of one quantity at one step. Sheets are paired row by row."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fea_fatigue.arrays import FloatArray, IntArray
from fea_fatigue.errors import InputError, listing
from fea_fatigue.model.points import Face

from ..files import changed
from ..separate_mesh import misfits

BOTH_FACES = -1
"""As a sheet's face: each node has a row for the top and then one for the bottom."""

_KEPT_BYTES = 256 << 20
_SAME_ROWS = "Write all files of a set for the same bodies of one mesh, and move the files of other runs away."


@dataclass(frozen=True, eq=False)
class Rows:
    count: int
    numbers: IntArray | None
    coordinates: FloatArray | None = None
    materials: IntArray | None = None

    def same_as(self, other: "Rows") -> bool:
        pairs = (self.numbers, other.numbers), (self.coordinates, other.coordinates), (self.materials, other.materials)
        return self.count == other.count and all(np.array_equal(np.asarray(a), np.asarray(b)) for a, b in pairs)


@dataclass(frozen=True, eq=False, kw_only=True)
class Sheet:
    path: Path
    quantity: str
    """ANSYS's label: 'S', 'EPEL', 'EPPL', 'EPCR' or 'EPTO'."""
    components: tuple[str, ...]
    rows: Rows
    load: Callable[[], FloatArray]
    step: tuple[int, int] = (0, 0)
    """The file's number, and the place among its steps."""
    face: int = Face.NONE
    unit: str | None = None
    label: str = ""
    """What a listing calls the step."""
    time: float | None = None
    not_an_instant: str | None = None


class Shelf:
    """Keeps the sheets of a set within bounds: equal rows once, and values only while they are few."""

    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self._rows: list[Rows] = []
        self._bytes = 0

    def add(self, parse: Callable[[], list[Sheet]]) -> None:
        """`parse` reads one file. A file of several steps is always kept, or each step would parse it all."""
        sheets = parse()
        self._bytes += sum(sheet.load().nbytes for sheet in sheets)
        is_kept = self._bytes <= _KEPT_BYTES or len({sheet.step for sheet in sheets}) > 1
        for at, sheet in enumerate(sheets):
            rows = next((rows for rows in self._rows if rows.same_as(sheet.rows)), sheet.rows)
            self._rows = [rows, *(other for other in self._rows[:8] if other is not rows)]
            load = sheet.load if is_kept else _reloader(parse, at, rows, sheet.path)
            self.sheets.append(replace(sheet, rows=rows, load=load))


def _reloader(parse: Callable[[], list[Sheet]], at: int, rows: Rows, path: Path) -> Callable[[], FloatArray]:
    def load() -> FloatArray:
        sheets = parse()
        if len(sheets) <= at or not sheets[at].rows.same_as(rows):
            raise changed(path)
        return sheets[at].load()

    return load


def pairing(sheet: Sheet, first: Sheet) -> IntArray | slice:
    """The rows of `sheet` in the order of those of `first`."""
    own, wanted = sheet.rows, first.rows
    if own is wanted:
        return slice(None)
    other = first.path.name if first.path != sheet.path else "its first listing"
    if own.count != wanted.count:
        cause = f"it has {own.count} rows where {other} has {wanted.count}: one is cut short, or the mesh changes"
        raise InputError(cause, _SAME_ROWS, sheet.path)
    order: IntArray | slice = slice(None)
    if own.numbers is not None and wanted.numbers is not None:
        if len(extra := np.setdiff1d(own.numbers, wanted.numbers)):
            raise InputError(f"it has nodes that {other} lacks ({listing(extra, 5)})", _SAME_ROWS, sheet.path)
        keys, wanted_keys = _keys(own), _keys(wanted)
        if not np.array_equal(keys, wanted_keys):
            order = np.empty(own.count, np.int64)
            order[np.lexsort(wanted_keys)] = np.lexsort(keys)
            if np.unique(keys, axis=1).shape != keys.shape or not np.array_equal(keys[:, order], wanted_keys):
                cause = f"its rows are not in the order of {other}, so those of a shared node cannot be paired"
                raise InputError(cause, f"Do not sort the rows. {_SAME_ROWS}", sheet.path)
    elif (own.numbers is None, own.coordinates is None) != (wanted.numbers is None, wanted.coordinates is None):
        cause = f"only one of it and {other} has node numbers or locations, so their rows cannot be paired"
        raise InputError(cause, "Export all files with the same options.", sheet.path)
    if own.coordinates is not None and wanted.coordinates is not None:
        places = own.coordinates[order]
        if places.shape != wanted.coordinates.shape or misfits(places, wanted.coordinates).any():
            raise InputError(f"its nodes are not at the locations that {other} gives", _SAME_ROWS, sheet.path)
    return order


def _keys(rows: Rows) -> IntArray:
    assert rows.numbers is not None
    return np.stack([rows.numbers, np.zeros_like(rows.numbers) if rows.materials is None else rows.materials])
