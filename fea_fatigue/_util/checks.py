"""Checks of single values that a user gives."""

import math
from collections.abc import Mapping, Sequence
from numbers import Integral, Real

import numpy as np

from ..arrays import AnyArray
from ..errors import InputError, suggest


def number(value: object, what: str, low: float = -1e30, high: float = 1e30) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not low <= float(value) <= high:
        bounds = "" if low <= -1e30 else f" from {low:g}" + (f" to {high:g}" if high < 1e30 else " up")
        raise InputError(f"{value!r} cannot be {what}", f"Give a finite number{bounds}.")
    return float(value)


def positive(value: object, what: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < math.inf:
        raise InputError(f"{value!r} cannot be {what}", "Give a number above zero.")
    return float(value)


def whole_number(value: object, what: str, low: int = -(10**9), high: int = 10**9) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        bounds = f" from {low} to {high}" if low > -(10**9) else ""
        raise InputError(f"{value!r} cannot be {what}", f"Give a whole number{bounds}.")
    return int(value)


def finite_array(values: object, what: str, kind: type = float) -> AnyArray:
    """A copy, of `float` or `complex`."""
    remedy = f"Give finite {'real ' if kind is float else ''}numbers, with rows of equal length."
    try:
        array: AnyArray = np.ma.filled(np.ma.asarray(values).astype(kind, casting="same_kind"), np.nan)
    except (TypeError, ValueError):
        raise InputError(f"{what} cannot be read as numbers", remedy) from None
    for place in np.argwhere(~(np.abs(np.atleast_1d(array)) < 1e60))[:1]:
        raise InputError(f"row {place[0] + 1} of {what} holds {np.atleast_1d(array)[tuple(place)]:g}", remedy)
    return np.asarray(array)


def checked_mapping(value: object, what: str, example: str) -> Mapping[object, object]:
    if not isinstance(value, Mapping | None):
        raise InputError(f"{what} is not a mapping", f"Give it as in {example}.")
    return value or {}


def one_of(value: object, what: str, valid: Sequence[str]) -> str:
    if value not in valid:
        raise InputError(f"'{value}' is not a {what} option", suggest(str(value), valid))
    return next(each for each in valid if each == value)


def truth(value: object, name: str) -> bool:
    if value not in (True, False):
        raise InputError(f"{name}={value!r} is neither true nor false", "Give True or False.")
    return bool(value)
