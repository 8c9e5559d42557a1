"""Decode rows of a node number and its values, from fixed-width text or from binary records."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fea_fatigue.arrays import AnyArray, BoolArray, FloatArray, IntArray

from ..files import damaged

KEY_WIDTH = 3
"""Each line of text starts with ' -1', or with ' -2' where it continues the one before."""
VALUES_A_LINE = 6

_VALUE_WIDTH = 12
_BLANK, _ZERO = ord(" "), ord("0")
_LONGEST_LINE = 128
_FIELDS_IN_CACHE = 1 << 15
_EXACT_POWERS = np.array([float(10**power) for power in range(23)])


@dataclass(frozen=True)
class Encoding:
    number_width: int = 0
    """Characters of a node number; 0 in a binary block."""
    binary_value: str = ""

    def binary_row(self, columns: int) -> np.dtype[np.void]:
        return np.dtype([("node", "<i4"), ("values", self.binary_value, (columns,))])


ENCODINGS = {0: Encoding(5), 1: Encoding(10), 2: Encoding(binary_value="<f4"), 3: Encoding(binary_value="<f8")}
"""By the format flag that ends a block's first line."""


class Lines:
    """Whole lines of text, from which the same columns of many lines are cut at once."""

    def __init__(self, text: bytes) -> None:
        self._characters = np.frombuffer(text + b" " * _LONGEST_LINE, np.uint8)
        self._ends = np.flatnonzero(self._characters == ord("\n"))
        self._starts = np.concatenate([[0], self._ends + 1])[:-1]
        keys = sliding_window_view(self._characters, KEY_WIDTH)[self._starts].view("S3")[:, 0]
        if not ((keys == b" -1") | (keys == b" -2")).all() or (keys[:1] != b" -1").any():
            raise damaged("a block has a line that is not a row of numbers")
        self.first = np.flatnonzero(keys == b" -1")
        """The lines that begin a node or an element."""
        self.counts = np.diff(self.first, append=len(keys))
        """How many lines each of those has."""

    def cut(self, lines: IntArray, width: int, *, whole: bool = True) -> AnyArray:
        """(lines, width) characters after the key. With `whole`, nothing else may follow them."""
        starts = self._starts[lines] + KEY_WIDTH
        too_short = starts + width > self._ends[lines]
        if too_short.any() or (whole and (self._characters[starts + width] > _BLANK).any()):
            raise damaged("a block has a line of the wrong length")
        return np.asarray(sliding_window_view(self._characters, width)[starts])


def whole_numbers(characters: AnyArray) -> IntArray:
    """Of the right-aligned digits along the last axis."""
    numbers = np.zeros(characters.shape[:-1], np.int64)
    for column in np.moveaxis(characters, -1, 0):
        digits = np.where((column == _BLANK) & (numbers == 0), np.uint8(0), column - np.uint8(_ZERO))
        if (digits > 9).any():
            raise damaged("a node or element number is not a number")
        numbers *= 10
        numbers += digits
    return numbers


def decode_rows(data: bytes, encoding: Encoding, columns: int) -> tuple[IntArray, FloatArray]:
    """Node numbers, and their (nodes, columns) values."""
    if encoding.binary_value:
        rows = np.frombuffer(data, encoding.binary_row(columns))
        return rows["node"].astype(np.int64), rows["values"]
    lines = Lines(_without_wide_values(data))
    first_columns = range(0, columns, VALUES_A_LINE)
    if (lines.counts != len(first_columns)).any():
        raise damaged(f"a node does not have the {columns} values that its block announces")
    width = encoding.number_width
    parts = [
        lines.cut(lines.first + line, width + _VALUE_WIDTH * min(VALUES_A_LINE, columns - column))
        for line, column in enumerate(first_columns)
    ]
    values = _real_numbers(np.hstack([part[:, width:] for part in parts]).reshape(-1, _VALUE_WIDTH))
    return whole_numbers(parts[0][:, :width]), values.reshape(-1, columns)


def _without_wide_values(text: bytes) -> bytes:
    """Some Windows builds write -1.23456E+002, which is one character wider than its field."""
    characters = np.frombuffer(text, np.uint8)
    marks = np.flatnonzero(characters[8:-5] == ord("E")) + 8
    marks = marks[characters[marks + 4] - np.uint8(_ZERO) <= 9]
    marks = marks[(characters[marks - 8] == ord("-")) & (characters[marks + 5] != ord("."))]
    if not len(marks):
        return text
    # Drop the exponent's leading zero or, beyond 1e99, the mantissa's last digit.
    return np.delete(characters, np.where(characters[marks + 2] == _ZERO, marks + 2, marks - 1)).tobytes()


def _real_numbers(fields: AnyArray) -> FloatArray:
    values = np.empty(len(fields))
    for start in range(0, len(fields), _FIELDS_IN_CACHE):
        chunk = slice(start, start + _FIELDS_IN_CACHE)
        values[chunk], usual = _usual_numbers(fields[chunk])
        if not usual.all():
            values[chunk][~usual] = _any_numbers(fields[chunk][~usual])
    return values


def _usual_numbers(fields: AnyArray) -> tuple[FloatArray, BoolArray]:
    """Values spelt as -1.23456E+02, and which those are. Several times as fast as parsing, and as exact."""
    characters = np.ascontiguousarray(fields.T)
    negative, small = characters[0] == ord("-"), characters[9] == ord("-")
    digits = characters[[1, 3, 4, 5, 6, 7, 10, 11]] - np.uint8(_ZERO)
    usual = (digits.max(axis=0) <= 9) & (characters[2] == ord(".")) & (characters[8] == ord("E"))
    usual &= (negative | (characters[0] == _BLANK)) & (small | (characters[9] == ord("+")))
    mantissa = sum(digits[place] * np.int32(10 ** (5 - place)) for place in range(6))
    power = np.where(small, -1, 1) * (digits[6] * np.int32(10) + digits[7]) - 5
    usual &= np.abs(power) < len(_EXACT_POWERS)
    sizes = mantissa * _EXACT_POWERS.take(power, mode="clip") / _EXACT_POWERS.take(-power, mode="clip")
    return np.where(negative, -sizes, sizes), usual


def _any_numbers(fields: AnyArray) -> FloatArray:
    texts = np.ascontiguousarray(fields).view(f"S{_VALUE_WIDTH}")[:, 0]
    # Windows spells what is not a number as 1.#QNANE+000, -1.#IND0E+000 or -nan(ind).
    texts[np.flatnonzero((fields == ord("#")) | (fields == ord("("))) // _VALUE_WIDTH] = b"nan"
    try:
        with np.errstate(over="ignore"):
            return texts.astype(np.float64)
    except ValueError as error:
        raise damaged("a value is not a number") from error
