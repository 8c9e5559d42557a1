"""Load channels from a table."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..arrays import FloatArray
from ..errors import InputError, listing, suggest
from ..io.tables.table import Table, read_table
from ..notes import Notes

_TIME = re.compile(r"(time|t|zeit|temps|tiempo|tempo)([ _]?(s|sec|ms))?|seconds?", re.IGNORECASE)
_NOT_A_LOAD = re.compile(f"{_TIME.pattern}|sample|step|index|", re.IGNORECASE)
_SECONDS = {"s": 1.0, "sec": 1.0, "ms": 1e-3}


class Channels(NamedTuple):
    values: FloatArray
    """(samples, channels)"""
    names: tuple[str, ...]
    units: tuple[str, ...]
    notes: Notes
    seconds: FloatArray | None = None
    """Of each sample, where the table says."""


def read_channels(path: Path, wanted: Sequence[str] | None) -> Channels:
    """The `wanted` columns, in any letter case; or all but the leading ones of times or row numbers."""
    table = read_table(path)
    columns = _loads(table, path) if wanted is None else [_column(table, str(name), path) for name in wanted]
    if wanted is not None:
        unused = [name for i, name in enumerate(table.names) if i not in columns and not _NOT_A_LOAD.fullmatch(name)]
        if unused:
            table.notes.assume(f"These channels of {path.name} drive no unit case: {listing(unused)}.")
    names, units = (tuple(labels[i] for i in columns if labels) for labels in (table.names, table.units))
    return Channels(table.values[:, columns], names, units, table.notes, _seconds(table))


def _seconds(table: Table) -> FloatArray | None:
    if table.time_step:
        return table.time_step * np.arange(len(table.values))
    for column, (name, unit) in enumerate(zip(table.names, table.units, strict=True)):
        if (match := _TIME.fullmatch(name)) and (factor := _SECONDS.get((unit or match[3] or "s").lower())):
            return factor * table.values[:, column]
    return None


def _column(table: Table, name: str, path: Path) -> int:
    found = [i for i, header in enumerate(table.names) if header.casefold() == name.casefold()]
    if len(found) > 1:
        raise InputError(f"{len(found)} columns are named '{name}'", "Give each a name of its own.", path)
    if not found:
        remedy = suggest(name, table.names) if table.names else "Add a header row that names the columns."
        raise InputError(f"it has no channel '{name}'", remedy, path)
    return found[0]


def _loads(table: Table, path: Path) -> list[int]:
    notes, values = table.notes, table.values
    first = 0
    while first < min(len(table.names), values.shape[1] - 1) and _NOT_A_LOAD.fullmatch(table.names[first]):
        name = table.names[first]
        backwards = np.flatnonzero(~(np.diff(values[:, first]) >= 0))
        if len(backwards):
            raise InputError(
                f"the column '{name}' looks like times, but falls after sample {backwards[0] + 1}",
                "Sort the rows by time or, if it is a load, give it another name.",
                path,
            )
        notes.assume(f"The column '{name}' of {path.name} only orders the samples; it is no load.")
        first += 1
    spacing = np.diff(values[:, first])
    if len(spacing) > 3 and spacing[0] > 0 and np.allclose(spacing, spacing[0], rtol=0.02, atol=0):
        notes.warn(f"The first channel of {path.name} rises evenly, as times do. If it is no load, name it 'time'.")
    return list(range(first, values.shape[1]))
