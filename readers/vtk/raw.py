"""Bytes and numbers from files, checked before they are believed."""

import math
import os
from pathlib import Path

import numpy as np

from fea_fatigue.arrays import AnyArray, IntArray
from fea_fatigue.errors import InputError

from ..files import damaged

_LARGEST_COUNT = 2**48


def linked_file(owner: Path, name: str) -> Path:
    """The file that `owner` names, with either kind of path separator."""
    path = owner.parent / name.strip().replace("\\", "/")
    # Unlike Path.is_file, this does not raise for a name that is too long.
    if not os.path.isfile(path):  # noqa: PTH113
        raise InputError(f"the file '{name}' that it names is missing", "Copy all files of the result together.", owner)
    return path


def to_count(text: str | None, what: str) -> int:
    digits = (text or "").strip()
    if not (digits.isascii() and digits.isdigit() and len(digits) < 30 and int(digits) < _LARGEST_COUNT):
        raise damaged(f"{what} is '{digits[:40]}', not a count")
    return int(digits)


def to_time(value: object) -> float:
    try:
        time = float(str(value))
    except ValueError:
        time = math.nan
    if not math.isfinite(time):
        raise damaged(f"the time '{str(value)[:40]}' is not a number")
    return time


def text_numbers(text: bytes, count: int | None, what: str, dtype: np.dtype[np.generic] | None = None) -> AnyArray:
    """Numbers set apart by white space, as floats or, for an integer `dtype`, as int64."""
    integers = dtype is not None and dtype.kind in "iu"
    # Some writers put 1.0 in an integer array.
    plain = integers and not text.translate(None, b"0123456789 \t\r\n")
    try:
        values = np.fromstring(text, np.int64 if plain else np.float64, sep=" ") if text.strip() else np.zeros(0)
    except ValueError as error:
        raise damaged(f"{what} holds text that is not a number") from error
    if count is not None and len(values) != count:
        raise damaged(f"{what} holds {len(values)} numbers, not {count}")
    if integers:
        return to_integers(values, what)
    with np.errstate(over="ignore"):
        return values.astype(np.float32) if dtype is not None and dtype.itemsize == 4 else values


def binary_numbers(data: bytes, dtype: np.dtype[np.generic]) -> AnyArray:
    return np.frombuffer(data, dtype).astype(dtype.newbyteorder("="))


def are_integers(values: AnyArray) -> bool:
    with np.errstate(invalid="ignore"):
        return values.dtype.kind in "iu" or bool((values.astype(np.int64) == values).all())


def to_integers(values: AnyArray, what: str) -> IntArray:
    if not are_integers(values):
        raise damaged(f"{what} holds numbers that are not whole")
    return values.astype(np.int64, copy=False)
