"""Text to rows of cells."""

import csv
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

BLANKS = " "
"""As a separator: any run of spaces and tabs."""
ONE_COLUMN = "\n"
"""As a separator: none."""

# A spreadsheet's error value (#N/A, #DIV/0!, #####) stands for a lost number, so it does not begin a comment.
ERROR_VALUE = r"#(?:N/[ADB]|NV|I/T|[^\Wa-z][^\sa-z,;!?]{1,14}[!?]|\u00a1[^\s,;!]{1,14}!)"
_COMMENT = re.compile(rf"\s*+(?!{ERROR_VALUE}\s*(?:[,;|]|$|[-+\d])|#{{2,}}+[,;|\t][-+\d])(?:#++|%++|!|//|\*\*(?!\*))")
_QUOTED_OR_WORD = re.compile(r'"([^"]*)"(?![^ \t])|([^ \t]+(?:[ \t](?:\([^()]*\)|\[[^\[\]]*\]))*)')
_WORD = re.compile(r"(?:\([^()]*\)|\[[^\[\]]*\]|[^ \t])+")
_NUMBER_STARTS = frozenset("0123456789+-.")
_MOST_LINES_IN_A_ROW = 64


class Row(NamedTuple):
    line: int
    """Counted from 1, for messages."""
    cells: list[str]
    is_comment: bool = False

    @property
    def filled(self) -> list[int]:
        """The columns that are not blank."""
        return [index for index, cell in enumerate(self.cells) if cell.strip()]

    @property
    def texts(self) -> list[str]:
        """What those hold."""
        return [cell.strip() for cell in self.cells if cell.strip()]


def without_comment_mark(line: str) -> str | None:
    """What follows the mark, or None if the line is not a comment."""
    mark = _COMMENT.match(line)
    return line[mark.end() :] if mark else None


def split_rows(lines: Sequence[str], separator: str, columns: int) -> Iterator[Row]:
    """Every line as a row. `columns` helps to tell blanks within names from blanks between them."""
    index = 0
    while index < len(lines):
        line = lines[index]
        index += 1
        if line.lstrip()[:1] in _NUMBER_STARTS and '"' not in line and line.isascii():
            yield Row(index, line.split(None if separator == BLANKS else separator))
        elif (comment := without_comment_mark(line)) is not None:
            yield Row(index, split_line(comment, separator, columns), is_comment=True)
        elif line.count('"') % 2 and (wrapped := _wrapped_row(lines, index - 1, separator)):
            yield Row(index, wrapped[0])
            index += wrapped[1]
        else:
            yield Row(index, split_line(line, separator, columns))


def split_line(line: str, separator: str, columns: int = 0) -> list[str]:
    if separator == BLANKS:
        return _split_at_blanks(line.strip(), columns)
    if '"' not in line:
        return line.split(separator)
    if separator != ONE_COLUMN and (cells := _split_as_csv(line, separator)):
        return cells
    return [_unquoted(cell.strip()) for cell in line.split(separator)]


def _split_as_csv(text: str, separator: str) -> list[str] | None:
    try:
        return next(csv.reader([text], delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        return None


def _wrapped_row(lines: Sequence[str], first: int, separator: str) -> tuple[list[str], int] | None:
    """The cells of a row whose quoted names hold line breaks, and how many more lines it takes."""
    text = lines[first]
    for more, line in enumerate(lines[first + 1 : first + _MOST_LINES_IN_A_ROW], 1):
        # A stray quote must not swallow numbers.
        if line.lstrip(' "')[:1] in _NUMBER_STARTS:
            break
        text += f" {line}"
        if text.count('"') % 2 == 0:
            return split_line(text, separator), more
    return None


def _split_at_blanks(line: str, columns: int) -> list[str]:
    """Into `columns` cells if some way does that: by words with their units, by words, or at wide gaps only."""
    with_units = [quoted or word for quoted, word in _QUOTED_OR_WORD.findall(line)]
    if len(with_units) == columns or not columns or '"' in line:
        return with_units
    others = (_WORD.findall(line), re.split(r"[ \t]{2,}|\t", line))
    return next((cells for cells in others if len(cells) == columns), with_units)


def _unquoted(cell: str) -> str:
    return cell[1:-1].replace('""', '"') if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell


def shown(*cells: str) -> str:
    """Cells as a message quotes them: short, and with no character that a terminal would act on."""
    texts = [repr(text if len(text) <= 40 else f"{text[:37]}...") for text in map(str.strip, cells[:6])]
    return ", ".join(texts) + (", ..." if len(cells) > 6 else "")
