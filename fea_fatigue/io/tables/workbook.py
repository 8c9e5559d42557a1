"""The one sheet of an xlsx workbook that holds numbers, as rows of cells."""

import datetime
import warnings
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from itertools import repeat
from pathlib import Path
from typing import Any

from ...errors import InputError, listing
from ...notes import Notes
from .numbers import is_number
from .rows import Row, shown, without_comment_mark
from .workbook_archive import SAVE_AS_CSV, ArchiveSurvey

_RECALCULATE = "Open the workbook in a spreadsheet program, recalculate it and save it."
_MOST_GAPS_A_CELL, _ALWAYS_WALKED = 20, 200_000


def is_zip(head: bytes) -> bool:
    return head.startswith(b"PK\x03\x04")


class Sheet:
    def __init__(self, values: Any, formulas: Any, survey: ArchiveSurvey, notes: Notes, opened: ExitStack) -> None:
        """openpyxl shows either a formula or its stored value, so `formulas` is the sheet opened again, or None."""
        self.name: str = values.title
        self._values, self._formulas, self._survey, self._notes, self._opened = values, formulas, survey, notes, opened
        self._percentage: str | None = None

    def share_of_numbers(self) -> float:
        """In the row that has the most; the search stops above a half."""
        best = 0.0
        for _, cells in self._cells():
            numeric = [is_formula or _is_numeric(cell.value) for cell, is_formula in cells if is_formula or _text(cell)]
            best = max(best, sum(numeric) / max(len(numeric), 1))
            if best > 0.5:
                break
        return best

    def rows(self) -> Iterator[Row]:
        first_formula, any_result = None, False
        for line, cells in self._cells():
            texts = [_text(cell) for cell, _ in cells]
            for cell, is_formula in cells:
                if is_formula:
                    # A formula that gives "" has the type 'str' and no value.
                    if cell.value is None and cell.data_type != "str":
                        raise InputError(f"the formula in cell {cell.coordinate} has no stored value", _RECALCULATE)
                    first_formula, any_result = first_formula or cell.coordinate, any_result or bool(cell.value)
                if isinstance(cell.value, str):
                    if is_number(cell.value):
                        self._notes.assume("Numbers that the sheet stores as text are read as numbers.")
                elif cell.value is not None and self._percentage is None and _shows_percent(cell.number_format):
                    self._percentage = cell.coordinate
            is_comment = bool(texts) and texts[0].lstrip().startswith("#") and cells[0][0].data_type != "e"
            comment = without_comment_mark(texts[0]) if is_comment else None
            yield Row(line, texts) if comment is None else Row(line, [comment, *texts[1:]], is_comment=True)
        if first_formula:
            self._check_results(first_formula, any_result)

    def check_percentages(self, headings: Iterable[str]) -> None:
        """After `rows`. A cell that shows 0.2% holds 0.002, so a unit of % would divide it again."""
        if self._percentage and any("%" in text or "percent" in text.lower() for text in headings):
            raise InputError(
                f"cell {self._percentage} is formatted as a percentage, so it holds a hundredth of what it shows, "
                "and the header has the unit % too",
                "Take the % out of the header, or out of the cells' format.",
            )

    def _check_results(self, first_formula: str, any_result: bool) -> None:
        calculation = self._survey.calculation
        if calculation.get("fullCalcOnLoad") in ("1", "true") and not any_result:
            cause = f"its formulas, from cell {first_formula} on, were never calculated: a script stored 0 for each"
            raise InputError(cause, _RECALCULATE)
        if calculation.get("calcMode") == "manual":
            self._notes.warn(f"The workbook calculates only on demand, so its values may be stale. {_RECALCULATE}")
        self._notes.assume("Formulas are read as the values that were last stored for them.")

    def _cells(self) -> Iterator[tuple[int, list[tuple[Any, bool]]]]:
        """Each row's number and cells, and whether they have formulas."""
        formulas = repeat(()) if self._formulas is None else self._all_rows(self._formulas)
        left = max(_MOST_GAPS_A_CELL * self._survey.cell_count, _ALWAYS_WALKED)
        for line, (cells, twins) in enumerate(zip(self._all_rows(self._values), formulas, strict=False), 1):
            left -= len(cells)
            if left < 0:
                raise InputError(
                    "its cells are spread over millions of empty ones", "Copy the table to a new workbook."
                )
            yield line, [(cell, bool(twins) and twins[i].data_type == "f") for i, cell in enumerate(cells)]

    def _all_rows(self, sheet: Any) -> Any:
        sheet.reset_dimensions()  # Some programs state too small a size, and openpyxl would stop there.
        return self._opened.enter_context(closing(sheet.iter_rows()))


@contextmanager
def sheet_with_numbers(path: Path, notes: Notes) -> Iterator[Sheet]:
    """Within the block, whatever openpyxl raises becomes an `InputError`, and errors name the sheet."""
    from openpyxl import load_workbook

    place = ""
    with path.open("rb") as file, ExitStack() as opened, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")
        try:
            survey = ArchiveSurvey(file, path.stat().st_size)
            values, *formulas = (
                opened.enter_context(closing(load_workbook(file, True, data_only=stored, keep_links=False))).worksheets
                for stored in ((True, False) if survey.has_formulas else (True,))
            )
            pairs = zip(values, formulas[0] if formulas else repeat(None), strict=False)
            visible = [Sheet(*pair, survey, notes, opened) for pair in pairs if pair[0].sheet_state == "visible"]
            sheet = _choose(visible, notes)
            if hidden := [shown(other.title) for other in values if other.sheet_state != "visible"]:
                notes.assume(f"Hidden sheets are not read: {listing(hidden)}.")
            place = f"in the sheet {shown(sheet.name)}, "
            yield sheet
        except InputError as error:
            raise InputError(place + error.cause, error.remedy) from error
        except Exception as error:  # zipfile, zlib and openpyxl report damage by a dozen kinds of error.
            cause = f"the workbook is cut short or damaged ({shown(str(error.__cause__ or error))})"
            raise InputError(cause, f"Check that the copy finished. {SAVE_AS_CSV}") from error


def _choose(sheets: list[Sheet], notes: Notes) -> Sheet:
    if len(sheets) == 1:
        return sheets[0]
    shares = {sheet: sheet.share_of_numbers() for sheet in sheets}
    with_numbers = [sheet for sheet in sheets if shares[sheet]]
    tables = [sheet for sheet in sheets if shares[sheet] > 0.5] or with_numbers
    if not tables:
        raise InputError("no visible sheet of the workbook holds numbers", "Check that this is the right file.")
    if len(tables) > 1:
        raise InputError(
            f"several sheets hold numbers: {listing(shown(sheet.name) for sheet in tables)}",
            "Hide or delete the others, or save the right one as CSV.",
        )
    notes.assume(f"The table is the sheet {shown(tables[0].name)}.")
    if others := [shown(sheet.name) for sheet in with_numbers if sheet is not tables[0]]:
        notes.warn(
            f"Only the sheet {shown(tables[0].name)} is read. There are numbers among text in {listing(others)}."
        )
    return tables[0]


def _is_numeric(value: object) -> bool:
    return is_number(value) if isinstance(value, str) else not isinstance(value, bool)


def _shows_percent(number_format: str) -> bool:
    """A % in quotes or after a backslash is only a label."""
    return "%" in number_format and "%" in "".join(number_format.replace("\\%", "").split('"')[::2])


def _text(cell: Any) -> str:
    """Dates and times are spelt so that they are refused as such: a spreadsheet turns a typed 1.5 into 1 May."""
    value = cell.value
    if isinstance(value, datetime.timedelta):
        return f"{value.seconds // 3600}:{value.seconds // 60 % 60:02}:{value.seconds % 60:02}"
    return "" if value is None else str(value)
