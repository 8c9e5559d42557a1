"""The rows of numbers: gathered, checked for their shape, and converted."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import numpy as np

from ...arrays import FloatArray
from ...errors import InputError, listing
from ...notes import Notes
from .numbers import is_number, parse_number, parse_plain_numbers
from .rows import Row, shown

_BATCH_CELLS = 8192
_DATE_OR_TIME = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{2,4}\b|\d\d?:\d\d")


class Cell(NamedTuple):
    line: int
    column: int
    text: str

    def __str__(self) -> str:
        return f"{shown(self.text)} in line {self.line}, column {self.column + 1}"


@dataclass(frozen=True)
class Body:
    lines: list[int]
    columns: list[int]
    """The columns that hold numbers, counted from 0. Any others are empty."""
    batches: list[str]
    """Whole rows, one cell a line: far smaller than a string for each cell, and quick to search."""

    def cells_with(self, mark: str) -> Iterator[Cell]:
        start = 0
        for batch in self.batches:
            if mark in batch:
                yield from (self._cell(i, text) for i, text in enumerate(batch.split("\n"), start) if mark in text)
            start += batch.count("\n") + 1

    def values(self, decimal: str) -> FloatArray:
        values = np.empty(len(self.lines) * len(self.columns))
        start = 0
        for batch in self.batches:
            numbers = parse_plain_numbers(batch, decimal)
            if numbers is None:
                numbers = np.array([self._number(i, text, decimal) for i, text in enumerate(batch.split("\n"), start)])
            values[start : start + len(numbers)] = numbers
            start += len(numbers)
        return values.reshape(len(self.lines), len(self.columns))

    def _number(self, index: int, text: str, decimal: str) -> float:
        value = parse_number(text, decimal)
        if value is None:
            raise not_a_number(*self._cell(index, text))
        return value

    def _cell(self, index: int, text: str) -> Cell:
        row, column = divmod(index, len(self.columns))
        return Cell(self.lines[row], self.columns[column], text)


def gather(first: Row, rest: Iterable[Row], notes: Notes) -> Body:
    """Every row must fill the same columns as `first`."""
    columns = first.filled
    span = columns[-1] + 1
    gaps = sorted(set(range(span)) - set(columns))
    body = Body([], columns, [])
    batch: list[str] = []
    skipped = []
    for line, cells, is_comment in chain([first], rest):
        end = len(cells)
        while end and not cells[end - 1].strip():
            end -= 1
        if is_comment or not end:
            skipped.append(line)
            continue
        if end != span:
            raise _ragged(Row(line, cells), end, first, span)
        for gap in gaps:
            if cells[gap].strip():
                raise not_a_number(first.line, gap, "")
        if len(batch) >= _BATCH_CELLS:
            body.batches.append(_joined(batch))
            batch.clear()
        batch += [cells[index] for index in columns] if gaps else cells[:span]
        body.lines.append(line)
    body.batches.append(_joined(batch))
    if among := [line for line in skipped if line < body.lines[-1]]:
        # In one column, an empty line may be a lost sample.
        report = notes.warn if len(columns) == 1 else notes.assume
        report(f"Empty lines and comments skipped among the numbers: {listing(among)}.")
    return body


def not_a_number(line: int, column: int, text: str) -> InputError:
    cell = Cell(line, column, text)
    if not text.strip():
        return InputError(f"line {line}, column {column + 1} is empty", "Fill in the number, or delete the row.")
    if is_number(text):
        return InputError(f"{cell} has another decimal mark than the numbers before it", "Use one mark throughout.")
    if _DATE_OR_TIME.match(text.strip()):
        return InputError(f"{cell} is a date or a time of day", "Write a plain number, such as seconds from the start.")
    return InputError(f"{cell} is not a number", "Write a plain number there, or delete the row or the column.")


def _ragged(row: Row, end: int, first: Row, span: int) -> InputError:
    if all(is_number(cell) for cell in row.cells[:end]) and end < span <= len(row.cells):
        return not_a_number(row.line, end, "")
    count = f"{end} cells" if end > 1 else "1 cell"
    return InputError(
        f"line {row.line} has {count} ({shown(*row.cells[:end])}), but line {first.line} has {span}",
        "Give every row the same columns and separator, and begin any line of text with #.",
    )


def _joined(cells: list[str]) -> str:
    text = "\n".join(cells)
    if text.count("\n") >= len(cells):  # A workbook's cell can hold a line break.
        return "\n".join(cell.replace("\n", "\v") for cell in cells)
    return text
